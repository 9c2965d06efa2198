"""A digest of kernel code and of all that it refers to, found without tracing it."""

import dataclasses
import dis
import functools
import hashlib
import inspect
import sys
import types
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

_LOAD_GLOBAL = dis.opmap["LOAD_GLOBAL"]
_STABLE_PACKAGES = sys.stdlib_module_names | {"numpy", "taichi"}


def fingerprint(value: object) -> str:
    """Changes when a function's code does, or any function, class or constant that it names."""
    return hashlib.sha256("\0".join(_parts(value, set())).encode()).hexdigest()[:32]


remembered_fingerprint = functools.lru_cache(maxsize=1024)(fingerprint)
"""For hashable values whose code does not change while the process runs."""


def _parts(value: Any, seen: set[int]) -> Iterator[str]:
    if isinstance(value, types.FunctionType | type | functools._lru_cache_wrapper):
        yield from _definition_parts(inspect.unwrap(value), seen)
    elif isinstance(value, types.CodeType):
        yield value.co_code.hex() + repr(value.co_names)
        yield from _parts(value.co_consts, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype}{value.shape}{value.tobytes().hex()}"
    elif isinstance(value, Mapping):
        yield from _parts(list(value.items()), seen)
    elif isinstance(value, list | tuple):
        yield f"[{getattr(value, '_fields', len(value))}"
        for item in value:
            yield from _parts(item, seen)
    elif isinstance(value, set | frozenset):
        yield repr(sorted(map(repr, value)))
    elif dataclasses.is_dataclass(value):
        fields = [getattr(value, field.name) for field in dataclasses.fields(value)]
        yield from _parts((type(value), fields), seen)
    else:
        # An unknown object shows its address, which never matches an earlier run: slow, but not wrong.
        yield repr(value)


def _definition_parts(value: Any, seen: set[int]) -> Iterator[str]:
    yield value.__qualname__
    if id(value) in seen or (value.__module__ or "").split(".")[0] in _STABLE_PACKAGES:
        return
    seen.add(id(value))
    if isinstance(value, type):
        for name, member in vars(value).items():
            member = getattr(member, "fget", None) or getattr(member, "func", None) or member
            generated = name.startswith("__") and dataclasses.is_dataclass(value)
            if isinstance(member, types.FunctionType | int | float) and not generated:
                yield from _parts(member, seen)
        return
    cells = [cell.cell_contents for cell in value.__closure__ or ()]
    yield from _parts((value.__code__, value.__defaults__, cells), seen)
    names, global_names = _names(value.__code__)
    for name in global_names:
        if name in value.__globals__:
            yield from _global_parts(value.__globals__[name], names, seen)


def _global_parts(value: Any, names: list[str], seen: set[int]) -> Iterator[str]:
    if not isinstance(value, types.ModuleType):
        yield from _parts(value, seen)
    elif value.__name__.split(".")[0] not in _STABLE_PACKAGES:
        used = [vars(value)[name] for name in names if name in vars(value)]
        yield from _parts([item for item in used if not isinstance(item, types.ModuleType)], seen)


@functools.cache
def _names(code: types.CodeType) -> tuple[list[str], list[str]]:
    """All the names in a piece of code, and those of them that are globals."""
    names = list(code.co_names)
    operations = zip(code.co_code[::2], code.co_code[1::2], strict=True)
    global_names = [names[argument >> 1] for operation, argument in operations if operation == _LOAD_GLOBAL]
    if len(names) > 127:  # their numbers no longer fit one byte
        global_names = list(names)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            inner, inner_globals = _names(constant)
            names, global_names = names + inner, global_names + inner_globals
    return names, list(dict.fromkeys(global_names))
