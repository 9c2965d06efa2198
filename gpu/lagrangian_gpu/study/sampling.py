"""Latin-hypercube samples of a scenario's keys."""

import math
import re
import zlib
from collections.abc import Mapping
from statistics import NormalDist
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from lagrangian.model import KeyedError, Parameters
from lagrangian_gpu.study.keys import dotted
from lagrangian_gpu.study.member import Choice

_NEEDED = {"uniform": ("low", "high"), "normal": ("mean", "deviation"), "lognormal": ("median", "dispersion")}
_WITH_UNIT = re.compile(r"\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(.*?)\s*")
_STANDARD = NormalDist()


class Distribution(Parameters):
    """Uniform from `low` to `high`, normal, or lognormal with `dispersion` the deviation of the logarithm.

    `low` and `high` truncate the other two. Values may carry a unit, the same on each.
    """

    distribution: Literal["uniform", "normal", "lognormal"]
    low: float | None = None
    high: float | None = None
    mean: float | None = None
    deviation: Annotated[float, Field(gt=0)] | None = None
    median: Annotated[float, Field(gt=0)] | None = None
    dispersion: Annotated[float, Field(gt=0, le=5)] | None = None
    unit: str = ""

    @model_validator(mode="before")
    @classmethod
    def _without_units(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        values, units = dict(given), set()
        for key in values.keys() & {"low", "high", "mean", "deviation", "median"}:
            if parts := _WITH_UNIT.fullmatch(str(values[key])):
                values[key] = parts[1]
                units.add(parts[2])
        if len(units) > 1:
            raise KeyedError("", "give every value the same unit, or give none a unit")
        return {"unit": units.pop() if units else ""} | values

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        needed = _NEEDED[self.distribution]
        if not set(needed) <= self.model_fields_set <= {*needed, "low", "high", "distribution", "unit"}:
            raise KeyedError("", f"a {self.distribution} distribution takes {' and '.join(needed)}")
        first, last = self._range
        if not last - first > 1e-9:
            raise KeyedError("", "nothing is left between low and high; move them apart")
        return self

    def _share_below(self, value: float) -> float:
        if self.median and self.dispersion:
            return _STANDARD.cdf(math.log(value / self.median) / self.dispersion) if value > 0 else 0.0
        return _STANDARD.cdf((value - (self.mean or 0.0)) / (self.deviation or 1.0))

    @property
    def _range(self) -> tuple[float, float]:
        """The shares of the whole distribution that lie below `low` and below `high`."""
        if self.distribution == "uniform":
            return 0.0, float((self.low or 0.0) < (self.high or 0.0))
        return (
            0.0 if self.low is None else self._share_below(self.low),
            1.0 if self.high is None else self._share_below(self.high),
        )

    def quantile(self, share: float) -> float | str:
        """The value with that share below it, to six figures, so that `runs.csv` shows just what ran."""
        first, last = self._range
        normal = _STANDARD.inv_cdf(min(max(first + share * (last - first), 1e-15), 1 - 1e-15))
        if self.median and self.dispersion:
            value = self.median * math.exp(self.dispersion * normal)
        elif self.deviation:
            value = (self.mean or 0.0) + self.deviation * normal
        else:
            value = (1 - share) * (self.low or 0.0) + share * (self.high or 0.0)
        return f"{value:.6g} {self.unit}" if self.unit else float(f"{value:.6g}")


class Sample(Parameters):
    """`count` sets of values. Each key takes one value from each of `count` equally likely strata."""

    count: Annotated[int, Field(ge=1, strict=True)]
    seed: Annotated[int, Field(ge=0, strict=True)] = 0
    keys: dict[str, Distribution]

    @classmethod
    def from_table(cls, table: object) -> object:
        """From `[sample]`, where the sampled keys stand beside `count` and `seed`."""
        keys = dotted(table, leaf_mark="distribution")
        if not isinstance(keys, dict):
            return keys
        own = {name: keys.pop(name) for name in ("count", "seed") if name in keys}
        example = '{ distribution = "lognormal", median = 0.02, dispersion = 0.2 }'
        if not keys:
            raise KeyedError("", f"name a key to sample, as in soils.12.alpha = {example}")
        for key, value in keys.items():
            if not isinstance(value, Mapping):
                raise KeyedError(key, f"beside count and seed, each key takes a table such as {example}")
            try:
                keys[key] = Distribution(**value)
            except KeyedError as error:
                raise KeyedError(f"{key}.{error.key}".rstrip("."), error.problem) from None
        return cls(**own, keys=keys)

    def _shares(self, key: str) -> list[float]:
        # Each key has a stream of its own, so that adding a key leaves the values of the others alone.
        order, place = np.random.default_rng([self.seed, zlib.crc32(key.encode())]).random((2, self.count))
        return list(map(float, (np.argsort(order) + place) / self.count))

    def choices(self) -> list[Choice]:
        """The sets, numbered from 1."""
        columns = [map(law.quantile, self._shares(key)) for key, law in self.keys.items()]
        sets = (dict(zip(self.keys, values, strict=True)) for values in zip(*columns, strict=True))
        return [Choice({"sample": number} | values, values) for number, values in enumerate(sets, 1)]
