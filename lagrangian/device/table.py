"""Named columns of numbers, laid out for SIMD lanes and GPU warps alike."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lagrangian.errors import InputError

LANES = 16
MAX_ENTRIES = 2**31 - 1
_CACHE_LINE = 64

Rows = slice | NDArray[np.integer[Any]]


@dataclass(frozen=True)
class Layout:
    """The columns of a table: each a name and how many numbers it holds in a row (0 for a plain scalar).

    Rows are stored in blocks of `lanes`, a column's values side by side, so that neighbouring rows load as
    one vector. With `lanes` = 1 each row is contiguous, which suits a long row that is indexed at run time.
    """

    columns: tuple[tuple[str, int], ...]
    lanes: int = LANES

    @classmethod
    def of(cls, scalars: str = "", arrays: Mapping[str, int] | None = None, lanes: int = LANES) -> "Layout":
        """From blank-separated names of scalars, and the lengths of arrays."""
        return cls((*((name, 0) for name in scalars.split()), *(arrays or {}).items()), lanes)

    @cached_property
    def places(self) -> dict[str, tuple[int, int]]:
        """Each column's offset in a row, and its length."""
        places, offset = {}, 0
        for name, length in self.columns:
            places[name] = (offset, length)
            offset += max(length, 1)
        return places

    @cached_property
    def width(self) -> int:
        """Numbers in a row."""
        return sum(max(length, 1) for _, length in self.columns)


def whole_blocks(rows: int) -> int:
    """How many blocks hold `rows` rows."""
    return -(-rows // LANES)


class Table:
    """Rows of a `Layout` in one array, zero at first. Whole numbers are stored as reals too.

    A GPU works on a mirror of the array, which is copied only when the other side has changed it.
    """

    def __init__(self, layout: Layout, rows: int, dtype: type[np.floating[Any]]) -> None:
        self.layout = layout
        self.rows = max(whole_blocks(rows), 1) * LANES
        size = self.rows * max(layout.width, 1)
        if size > MAX_ENTRIES:
            raise InputError(f"one array would hold {size:,} numbers, over the limit of {MAX_ENTRIES:,}")
        padded = np.zeros(size + _CACHE_LINE, dtype)
        start = -padded.ctypes.data % _CACHE_LINE // padded.itemsize
        self.flat = padded[start : start + size]
        self._blocks = self.flat.reshape(self.rows // layout.lanes, -1, layout.lanes)
        self.mirror: Any = None
        self.mirror_is_newer = False
        self.mirror_is_stale = True

    def fetch(self) -> None:
        """Bring the host's array up to date."""
        if self.mirror_is_newer:
            self.flat[:] = self.mirror.to_numpy()
            self.mirror_is_newer = False

    def blocks(self, name: str) -> NDArray[Any]:
        """A view of a column, (blocks, lanes) or (blocks, lanes, length), for reading."""
        self.fetch()
        offset, length = self.layout.places[name]
        if length == 0:
            return self._blocks[:, offset]
        return self._blocks[:, offset : offset + length].transpose(0, 2, 1)

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A column, (rows,) or (rows, length). It may be a view: copy what has to last."""
        column = self.blocks(name)
        return column.reshape(self.rows, *column.shape[2:])

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """Fill a column with one number or with a value for every row."""
        column = self.blocks(name)
        column[...] = np.reshape(values, column.shape) if np.ndim(values) else values
        self.mirror_is_stale = True

    def put(self, name: str, rows: Rows, values: ArrayLike) -> None:
        """Write some rows of a column."""
        column = self.blocks(name)
        if self.layout.lanes == 1:
            column[rows, 0] = values
        else:
            block, lane = np.divmod(np.arange(self.rows)[rows], LANES)
            column[block, lane] = values
        self.mirror_is_stale = True

    def snapshot(self) -> NDArray[Any]:
        """A copy of everything, for `restore`."""
        self.fetch()
        return self.flat.copy()

    def restore(self, snapshot: NDArray[Any]) -> None:
        """Return to a `snapshot`."""
        self.flat[:] = snapshot
        self.mirror_is_newer, self.mirror_is_stale = False, True
