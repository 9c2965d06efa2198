"""Reading the header values and the blocks of samples that the networks' formats share."""

import math
import re

import numpy as np

from lagrangian.arrays import Floats
from lagrangian.errors import InputError
from lagrangian.motion.motion import MOST_SAMPLES

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_AGAIN = "copy or download the record again"


def find(lines: list[str], pattern: str, what: str) -> tuple[int, re.Match[str]]:
    """The index of the first header line that holds `pattern`, in any case, and the match."""
    for index, line in enumerate(lines[:200]):
        if match := re.search(pattern, line[:500], re.IGNORECASE):
            return index, match
    raise InputError(f"the header has no readable {what}; {_AGAIN}")


def positive(lines: list[str], label: str, what: str) -> float:
    """The positive number that follows `label` in the header."""
    index, match = find(lines, rf"{label}[\s:=]*({NUMBER})(?![\d.]|,\d)", what)
    if not 0 < float(match[1]) < math.inf:
        raise InputError(f"line {index + 1}: the {what} must be positive, not {match[1]}; correct it")
    return float(match[1])


def samples(lines: list[str], start: int, count: int, width: int | None = None) -> Floats:
    """Exactly `count` numbers from `lines[start:]`, parted by blanks or in fields of `width` characters."""
    if count > MOST_SAMPLES:
        raise InputError(f"{count:,} samples are over the limit of {MOST_SAMPLES:,}; keep the part you need")
    values: list[float] = []
    last_cells: list[str] = []
    for number, line in enumerate(lines[start:], start + 1):
        cells = _cells(line.rstrip(), width)
        values += [_number(cell, number) for cell in cells]
        last_cells = [*last_cells[-4:], *cells]
        if len(values) > count + MOST_SAMPLES:
            break
    check_count(np.array(values), count)
    if _ends_inside_number(last_cells):
        raise InputError(f"the file is cut short inside its last number, '{last_cells[-1]}'; {_AGAIN}")
    return np.array(values[:count])


def check_count(values: Floats, count: int) -> None:
    """Zeros that fill the last line are no fault."""
    if len(values) < count:
        raise InputError(f"the file is cut short: it has {len(values)} of its {count} samples; {_AGAIN}")
    if values[count:].any():
        raise InputError(
            f"the file has more than the {count} samples that its header says; correct the header"
        )


def _cells(line: str, width: int | None) -> list[str]:
    if width is None:
        # A minus sign may touch the number before it.
        return re.sub(r"(?<=\d)-(?=\d*\.)", " -", line.replace("−", "-")).split()
    return [line[start : start + width].strip() for start in range(0, len(line), width)]


def _number(cell: str, line: int) -> float:
    try:
        value = float(cell.replace("D", "E"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"line {line}: '{cell[:40]}' is not a number; correct it, or {_AGAIN}")
    return value


def _ends_inside_number(cells: list[str]) -> bool:
    """A number that has lost its exponent still reads, but as a spike."""
    shapes = [re.sub(r"[-+\d]", "0", cell.upper().partition(".")[2]) for cell in cells]
    if len(shapes) < 3 or len(set(shapes[:-1])) > 1 or "E" not in shapes[0]:
        return False
    return shapes[-1] != shapes[0] and shapes[0].startswith(shapes[-1]) and float(cells[-1]) != 0
