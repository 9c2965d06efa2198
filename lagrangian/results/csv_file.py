"""Tables as CSV, quickly, with users' names kept as text."""

import codecs
import csv
import io
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from lagrangian.arrays import Floats

_NUMBER = np.dtype(
    [("sign", "u1"), ("lead", "S2"), ("high", "S4"), ("low", "S4"), ("power", "S4"), ("end", "u1")]
)
_BATCH_VALUES = 16384


def as_text(cell: str) -> str:
    """`cell`, with an apostrophe first if a spreadsheet would take it for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(tuple("=+-@＝＋－＠")) else cell


class _Scientific:
    """Formats whole arrays as `%.8e` by table look-up, several times faster than one number at a time."""

    def __init__(self) -> None:
        digits = np.arange(10000)[:, None] // [1000, 100, 10, 1] % 10 + ord("0")
        self._fours = digits.astype(np.uint8).view("S4").ravel()
        self._leads = np.array([b"%d." % digit for digit in range(10)])
        self._powers = np.array([b"e%+03d" % power for power in range(-99, 100)])
        self._scales = 10.0 ** (8 - np.arange(-99, 100))

    def lines(self, rows: Floats) -> list[bytes]:
        size = np.abs(rows)
        usual = (size > 1e-98) & (size < 1e98)
        size = np.where(usual, size, 1.0)
        power = np.floor(np.log10(size)).astype(np.intp) + 99
        digits = np.rint(size * self._scales[power]).astype(np.int32)
        carried = digits >= 10**9
        digits[carried] //= 10
        power += carried
        upper = digits // 10000
        lead = upper // 10000
        cells = np.empty(rows.shape, _NUMBER)
        cells["sign"], cells["lead"] = (rows < 0) * np.uint8(ord("-")), self._leads[lead]
        cells["high"], cells["low"] = self._fours[upper - lead * 10000], self._fours[digits - upper * 10000]
        cells["power"] = self._powers[power]
        text = cells.view("S16")
        text[rows == 0], text[np.isnan(rows)] = b"0", b"nan"
        extreme = ~usual & (np.abs(rows) > 0)
        text[extreme] = [b"%.7e" % value for value in rows[extreme]]
        cells["end"] = ord(",")
        cells["end"][:, -1] = ord("\n")
        return cells.tobytes().replace(b"\0", b"").splitlines()


def write_csv(path: Path, table: Mapping[str, Floats]) -> None:
    """Write a table: its first column, time, with twelve significant digits, and the others with nine."""
    heading = io.StringIO()
    csv.writer(heading, lineterminator="\r\n").writerow(map(as_text, table))
    names = heading.getvalue().removesuffix("\r\n")
    times, *columns = table.values()
    formatter, step = _Scientific(), max(1, _BATCH_VALUES // len(table))
    values = np.column_stack(columns) if columns else None
    with path.open("wb") as file:
        # Excel needs the mark to read UTF-8, but plain scripts trip on it, so it is there only when needed.
        file.write((b"" if names.isascii() else codecs.BOM_UTF8) + names.encode(errors="replace") + b"\n")
        for start in range(0, len(times), step):
            lines = [b"%.12g" % time for time in times[start : start + step].tolist()]
            if values is not None:
                rest = formatter.lines(values[start : start + step])
                lines = [time + b"," + line for time, line in zip(lines, rest, strict=True)]
            file.write(b"\n".join(lines) + b"\n")
