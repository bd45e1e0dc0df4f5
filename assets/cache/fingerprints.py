"""A task's arguments: how they are fingerprinted and traced."""

import dataclasses
import datetime
from collections.abc import Iterable, Mapping
from pathlib import Path

from pydantic import BaseModel

from assets.cache.digests import digest, stamp
from tailrace.home import Home, checksum
from tailrace.wiring.task import Rows


class Fingerprinter:
    """Digests arguments by content, so that touching a file or moving the home changes nothing."""

    def __init__(self, home: Home) -> None:
        self._home = home
        self._files: dict[Path, str] = {}
        self._stamps: dict[str, tuple[Path, object]] = {}
        # Holding each model keeps its id from being reused.
        self._models: dict[int, tuple[BaseModel, str]] = {}

    def __call__(self, code: str, arguments: object) -> tuple[str, list[tuple[str, str, str, str]]]:
        """Return the fingerprint of a call and the inputs that went into it."""
        inputs: list[tuple[str, str, str, str]] = []
        return digest([code, self._plain(arguments, inputs)]), inputs

    def without_data(self, code: str, arguments: object) -> str:
        """Fingerprint a call's code and settings, whatever its files and upstream rows hold."""
        return digest([code, self._plain(arguments, [], with_data=False)])

    def edited(self, inputs: Iterable[tuple[str, str, str, str]]) -> list[Path]:
        """Return the files among `inputs` that were written to since they were fingerprinted."""
        stamps = [self._stamps[name] for kind, name, _, _ in inputs if kind == "file"]
        return [path for path, before in stamps if stamp(path) != before]

    def _plain(
        self, value: object, inputs: list[tuple[str, str, str, str]], with_data: bool = True
    ) -> object:
        if value is None or isinstance(value, str | int | float):
            return value
        if not with_data and isinstance(value, Rows | Path):
            return None
        if isinstance(value, Rows):
            inputs.append(("table", value.table, value.selection, value.version))
            return value.version
        if isinstance(value, Path):
            if value not in self._files:
                self._stamps[self._home.name_of(value)] = value, stamp(value)
                self._files[value] = checksum(value)
            inputs.append(("file", self._home.name_of(value), "", self._files[value]))
            return [self._home.name_of(value), self._files[value]]
        if isinstance(value, BaseModel):
            if id(value) not in self._models:
                self._models[id(value)] = value, digest(value.model_dump_json())
            version = self._models[id(value)][1]
            label = getattr(value, "id", None) or getattr(value, "name", "")
            inputs.append(("settings", type(value).__name__, str(label), version))
            return version
        if isinstance(value, datetime.date | datetime.time):
            return value.isoformat()
        if dataclasses.is_dataclass(value):
            value = [getattr(value, field.name) for field in dataclasses.fields(value)]
        if isinstance(value, Mapping):
            return [[str(key), self._plain(item, inputs, with_data)] for key, item in value.items()]
        if isinstance(value, list | tuple):
            return [self._plain(item, inputs, with_data) for item in value]
        raise TypeError(f"a task cannot take a {type(value).__name__} as an argument")
