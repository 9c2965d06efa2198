"""One reader to a format. A new one is a module with NAME, `recognises` and `read`, listed in _FORMATS."""

from typing import Protocol

from lagrangian.motion.channel import Channel
from lagrangian.motion.formats import (
    at2,
    at2_old,
    csmip,
    deepsoil,
    esm,
    flac_history,
    flac_table,
    itaca,
    jma,
    knet,
    plain,
    smc,
)

_HEAD_LINES = 100


class _Format(Protocol):
    NAME: str

    def recognises(self, head: list[str]) -> bool: ...

    def read(self, lines: list[str]) -> list[Channel]: ...


# The formats with the most telling headers come first.
_FORMATS: tuple[_Format, ...] = (
    knet,
    jma,
    smc,
    csmip,
    esm,
    itaca,
    at2_old,
    at2,
    flac_history,
    deepsoil,
    flac_table,
)


def read_channels(text: str) -> tuple[str, list[Channel]]:
    """The name of the format that `text` is in, and its channels."""
    lines = text.replace("\u00a0", " ").split("\n")
    head = [line[:500] for line in lines[:_HEAD_LINES] if line.strip()]
    for reader in _FORMATS:
        if head and reader.recognises(head):
            return reader.NAME, reader.read(lines)
    return plain.read(lines)
