"""Dotted keys, which TOML hands over as tables within tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from lagrangian import InputError

_DEEPEST = 12


def dotted(table: object, leaf_mark: str | None = None) -> object:
    """Nested tables as one table of dotted keys.

    A table stays whole if its own key has a dot in quotes, or if it holds the key `leaf_mark`.
    """
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for key, value in _leaves(table, (), leaf_mark):
        if key in flat:
            raise InputError(f"'{key}' is given twice; keep one")
        flat[key] = value
    return flat


def _leaves(table: Mapping[Any, Any], path: tuple[str, ...], mark: str | None) -> Iterator[tuple[str, Any]]:
    if len(path) > _DEEPEST:
        raise InputError(f"'{'.'.join(path):.60}' is nested too deeply; check the key")
    for key, value in table.items():
        if isinstance(value, Mapping) and value and "." not in str(key) and mark not in value:
            yield from _leaves(value, (*path, str(key)), mark)
        else:
            yield ".".join((*path, str(key))), value
