"""Numbers that may carry a unit, such as "50 MPa". Bare numbers are SI, and angles are degrees."""

import re
import unicodedata
from functools import cache
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from lagrangian.errors import InputError

_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
# Names with small powers: pint would evaluate any arithmetic, however long it took.
_UNIT = re.compile(r"(?:1?[*/() ]*(?:[^\W\d]+|[%°])(?:\*\*-?\d)?[*/() ]*){1,6}")
_LONGEST_UNIT = 24
# Starting pint takes about as long as a short run.
COMMON_UNITS: dict[str, dict[str, float]] = {
    "Pa": {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "kN/m2": 1e3, "MN/m2": 1e6, "tf/m2": 9806.65},
    "kg/m3": {"kg/m3": 1, "t/m3": 1e3, "g/cm3": 1e3},
    "m": {"m": 1, "cm": 0.01, "mm": 0.001},
    "m/s": {"m/s": 1, "cm/s": 0.01},
    "s": {"s": 1, "min": 60, "h": 3600, "day": 86400, "days": 86400, "year": 31557600, "years": 31557600},
}


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def in_unit(value: object, unit: str, kind: str) -> float:
    """A number, or text with a unit, as a number of `unit`. `kind` names the quantity in messages."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    example = f'give {kind} as a number or with its unit, such as "2.5 {unit}"' if unit else f"give {kind}"
    parts = (
        _NUMBER_AND_UNIT.fullmatch(unicodedata.normalize("NFKC", value)) if isinstance(value, str) else None
    )
    if parts is None:
        raise InputError(f"{value!r:.60} is not a number: {example}")
    number, given = float(parts[1]), parts[2]
    if not given:
        return number
    if (factor := COMMON_UNITS.get(unit, {}).get(given)) is not None:
        return number * factor
    spelt = re.sub(r"(?<=[a-zA-Z])(?:\^|\*\*)?(-?\d)", r"**\1", re.sub("[·.]", "*", given))
    try:
        if len(spelt) > _LONGEST_UNIT or not _UNIT.fullmatch(spelt):
            raise ValueError(spelt)
        quantity = _registry().Quantity(number, spelt)
    except Exception:  # pint's parser raises many kinds
        raise InputError(f"'{given:.40}' in {value!r:.60} is not a unit: {example}") from None
    target = re.sub(r"(?<=[a-z])(\d)", r"**\1", unit)
    if not quantity.is_compatible_with(target):
        raise InputError(f"{value!r} is not {kind}: {example}")
    return float(quantity.m_as(target))


def measured(unit: str, kind: str) -> BeforeValidator:
    """For `Annotated[float, ...]`: read the field in `unit`."""
    return BeforeValidator(lambda value: in_unit(value, unit, kind))


Number = Annotated[float, measured("", "a plain number")]
Length = Annotated[float, measured("m", "a length")]
Time = Annotated[float, measured("s", "a time")]
Frequency = Annotated[float, measured("Hz", "a frequency")]
Speed = Annotated[float, measured("m/s", "a speed")]
Acceleration = Annotated[float, measured("m/s2", "an acceleration")]
Density = Annotated[float, measured("kg/m3", "a density")]
Stress = Annotated[float, measured("Pa", "a stress")]
Angle = Annotated[float, measured("degree", "an angle")]

POSITIVE = Field(gt=0)
NOT_NEGATIVE = Field(ge=0)
