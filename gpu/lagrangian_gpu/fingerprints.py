"""Digests of a run's inputs: equal digests mean equal answers."""

import dataclasses
import hashlib
import inspect
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from lagrangian import Model, MotionSource, Scenario, Shaking

# Of `Shaking`, these say only how it is stepped and recorded, so the stages before it cannot depend on them.
_STEPPING = ("damping", "duration", "frame_interval", "sample_interval", "time_step_factor")


class Fingerprints:
    """A file counts by its bytes, so it may be moved or renamed. A `section_file` counts by what it describes."""

    def __init__(self, section_file: Path | None = None) -> None:
        self._files: dict[Path, str] = {} if section_file is None else {section_file: ""}
        self._sources: dict[type, str] = {}

    def of_run(self, scenario: Scenario, *more: object) -> str:
        """Of all of a scenario, and of anything `more`."""
        return _digest([self._source(type(scenario)), self._described([scenario, *more], shaking=True)])

    def of_ground(self, scenario: Scenario, model: Model | None = None) -> str:
        """Of what decides the state before the earthquake."""
        built = [] if model is None else [model, model.zone_soil]
        return _digest([self._source(type(scenario)), self._described([scenario, *built], shaking=False)])

    def _source(self, kind: type[Scenario]) -> str:
        """A user's own class is an input too. The bundled ones change with the program's version."""
        if kind not in self._sources:
            try:
                is_bundled = kind.__module__.startswith("lagrangian_scenarios.")
                self._sources[kind] = "" if is_bundled else inspect.getsource(kind)
            except (OSError, TypeError):
                self._sources[kind] = ""
        return self._sources[kind]

    def _file(self, path: Path) -> str:
        if path not in self._files:
            self._files[path] = f"unreadable: {path}"
            try:
                if path.is_file():
                    with path.open("rb") as file:
                        self._files[path] = hashlib.file_digest(file, "sha256").hexdigest()
            except OSError:
                pass  # the run reports it
        return self._files[path]

    def _described(self, value: Any, shaking: bool) -> Any:
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if isinstance(value, MotionSource) and not shaking:
            return None
        if isinstance(value, BaseModel):
            left_out = _STEPPING if isinstance(value, Shaking) and not shaking else ()
            fields = {name: getattr(value, name) for name in type(value).model_fields if name not in left_out}
            return [type(value).__name__, self._described(fields, shaking)]
        if dataclasses.is_dataclass(value):
            value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        if isinstance(value, Mapping):
            return {str(key): self._described(item, shaking) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [self._described(item, shaking) for item in value]
        if isinstance(value, np.ndarray):
            return [value.shape, hashlib.sha256(value.tobytes()).hexdigest()]
        return self._file(value) if isinstance(value, Path) else repr(value)


def _digest(described: object) -> str:
    return hashlib.sha256(json.dumps(described, sort_keys=True).encode()).hexdigest()[:24]
