"""A plant file in the making: values with their sources, and what is not known."""

import json
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

_WIDTH = 100


@dataclass
class Draft:
    heading: str
    #: By field; one inside a table is named as in ``finances.owner_type``.
    values: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    #: By a few words for what is unknown or doubtful, a sentence on what follows from that.
    gaps: dict[str, str] = field(default_factory=dict)

    def give(self, name: str, value: Any, source: str) -> None:
        self.values[name], self.sources[name] = value, source

    def toml(self) -> str:
        """Write the file: the gaps as comments, the plain values, then the tables."""
        blocks = [_comment(self.heading)]
        if self.gaps:
            notes = [_comment(text, "- ") for text in self.gaps.values()]
            blocks.append("\n".join(["# To check or fill in:", *notes]))
        tables: dict[str, dict[str, Any]] = {"": {}}
        for name, value in self.values.items():
            table, _, key = name.rpartition(".")
            tables.setdefault(table, {})[key] = value
        for table, values in (tables | {"sources": self.sources}).items():
            lines = [f"{_key(key)} = {_value(value)}" for key, value in values.items()]
            blocks.append("\n".join([f"[{table}]", *lines] if table else lines))
        return "\n\n".join(blocks) + "\n"


def _comment(text: str, mark: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=f"# {mark}", subsequent_indent="# " + " " * len(mark)
    )


def _key(name: str) -> str:
    return f'"{name}"' if "." in name else name


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list) and isinstance(value[0], Mapping):
        return "[\n" + "".join(f"    {_value(item)},\n" for item in value) + "]"
    if isinstance(value, float):
        value = round(value, 5)
        return f"{value:_.0f}" if value.is_integer() and value >= 10_000 else f"{value:.10g}"
    return json.dumps(value, ensure_ascii=False)
