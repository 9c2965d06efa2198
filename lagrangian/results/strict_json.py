"""JSON that any parser accepts."""

import json
import math
from collections.abc import Mapping

import numpy as np


def plain(value: object) -> object:
    """`value` in JSON's own types: arrays become lists, NaN and infinity None, and anything else text."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def encode(value: object, indent: int | None = None) -> bytes:
    """`value` as ASCII JSON, which reads the same whatever encoding its reader assumes."""
    return json.dumps(plain(value), indent=indent, allow_nan=False).encode()
