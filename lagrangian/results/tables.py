"""Histories: tables of named columns against time.

A table is a group of blocks, `0`, `1`, ..., each with its column names as JSON in `0.columns` and so on.
A new block starts when a new column appears. The group's `rows` attribute counts the finished rows.
"""

import json
from collections.abc import Sequence

import h5py
import numpy as np

from lagrangian.arrays import Floats
from lagrangian.results.layout import Growing, read_text, write_text
from lagrangian.results.strict_json import encode

Rows = tuple[tuple[str, ...], Floats]
"""Column names and their values, (columns, rows)."""

CHUNK_VALUES = 16384


def joined(parts: Sequence[Rows], names: Sequence[str] = ()) -> Rows:
    """Parts one after another, under `names` and then any others, with NaN where a part lacks a column."""
    layouts = dict.fromkeys([tuple(names), *(columns for columns, _ in parts)])
    places = {name: k for k, name in enumerate(dict.fromkeys(name for each in layouts for name in each))}
    indices = {layout: np.array([places[name] for name in layout], dtype=int) for layout in layouts}
    whole = np.full((len(places), sum(values.shape[1] for _, values in parts)), np.nan)
    start = 0
    for columns, values in parts:
        whole[indices[columns], start : start + values.shape[1]] = values
        start += values.shape[1]
    return tuple(places), whole


def as_columns(parts: Sequence[Rows]) -> dict[str, Floats]:
    """A whole table by column, `time_s` first."""
    return dict(zip(*joined(parts, ["time_s"]), strict=True))


class TableStore:
    """Writes one table."""

    def __init__(self, group: h5py.Group) -> None:
        self._group = group
        group.attrs["rows"] = 0
        self._names: tuple[str, ...] = ("time_s",)
        self._blocks: list[Growing] = []

    @property
    def block_count(self) -> int:
        return len(self._blocks)

    def append(self, parts: Sequence[Rows]) -> None:
        """Write rows, which readers ignore until `publish_count`."""
        names, values = joined(parts, self._names)
        if names != self._names or not self._blocks:
            self._names, number = names, len(self._blocks)
            write_text(self._group, f"{number}.columns", encode(names))
            chunk = max(1, CHUNK_VALUES // len(names))
            self._blocks.append(Growing(self._group, str(number), np.float64, chunk, (len(names),)))
        self._blocks[-1].append(values.T)

    def publish_count(self) -> None:
        self._group.attrs.modify("rows", sum(block.length for block in self._blocks))


def read_parts(group: h5py.Group, limit: int | None = None) -> list[Rows]:
    """A table's finished rows, or the first `limit` of them, block by block."""
    left = int(group.attrs["rows"]) if limit is None else min(limit, int(group.attrs["rows"]))
    parts: list[Rows] = []
    while left > 0:
        values = group[str(len(parts))][:left]
        parts.append((tuple(json.loads(read_text(group[f"{len(parts)}.columns"]))), values.T))
        left -= len(values)
    return parts
