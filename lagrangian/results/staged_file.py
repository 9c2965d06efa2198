"""A file that changes only in whole, ordered commits.

HDF5 has no journal: a kill or a full disk in the middle of its writes can leave an index that points past the
end of the file. So HDF5 writes to this object instead, and `commit` puts new space on disk before any of the
old bytes that will point to it are changed.
"""

import io
from pathlib import Path
from typing import Any


class StagedFile(io.RawIOBase):
    """A new file whose writes wait in memory until `commit`."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self._disk = path.open("w+b", buffering=0)
        self._committed = 0
        self._size = 0
        self._position = 0
        self._pending: list[tuple[int, bytes]] = []

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._size)[whence]
        return self._position

    def truncate(self, size: int | None = None) -> int:
        self._size = max(self._size, size or 0)
        return self._size

    def write(self, buffer: Any) -> int:
        data = bytes(buffer)
        self._pending.append((self._position, data))
        self._position += len(data)
        self._size = max(self._size, self._position)
        return len(data)

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        start, stop = self._position, self._position + len(view)
        self._disk.seek(start)
        view[:] = self._disk.read(len(view)).ljust(len(view), b"\0")
        for offset, data in self._pending:
            low, high = max(start, offset), min(stop, offset + len(data))
            if low < high:
                view[low - start : high - start] = data[low - offset : high - offset]
        self._position = stop
        return len(view)

    def commit(self) -> None:
        """Put the waiting writes on disk. If there is no room, the file stays as it was and they wait on."""
        end = self._committed
        try:
            for offset, data in self._pending:
                if offset + len(data) > end:
                    self._put(max(offset, end), memoryview(data)[max(end - offset, 0) :])
            self._disk.truncate(self._size)
        except OSError:
            self._disk.truncate(end)
            raise
        changed = {(offset, min(len(data), end - offset)) for offset, data in self._pending if offset < end}
        # By address: the superblock, which admits the new space, comes first, and an index's root before its
        # leaves, so that what a leaf gives up when it splits can already be found in its new place.
        for offset, length in sorted(changed):
            latest = bytearray(length)
            self.seek(offset)
            self.readinto(latest)
            self._put(offset, memoryview(latest))
        self._committed, self._pending = self._size, []

    def _put(self, offset: int, data: memoryview) -> None:
        self._disk.seek(offset)
        while data:
            data = data[self._disk.write(data) :]

    def move_to(self, path: Path) -> None:
        """Take the place of another file at once."""
        self._disk.close()  # Windows does not rename an open file.
        try:
            self._path = self._path.replace(path)
        finally:
            self._disk = self._path.open("r+b", buffering=0)

    def close(self) -> None:
        """Close, dropping what was not committed."""
        self._disk.close()
        super().close()
