"""TOML files read into checked models, with errors that name the field and the fix."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from tailrace.errors import InputError

MAX_TOML_BYTES = 5_000_000
_MOST_PROBLEMS_SHOWN = 5
_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")
#: TOML's words for what pydantic calls by Python's.
_SHAPES = {
    "tuple_type": "should be a list in [ ]",
    "dict_type": "should be a table",
    "model_type": "should be a table",
}
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def check_id(text: str) -> str:
    """Return `text` if it is safe as a file name everywhere; raise ValueError otherwise."""
    if not _ID.fullmatch(text) or _WINDOWS_DEVICES.fullmatch(text):
        raise ValueError(
            f"{text!r} is not a valid id: use up to 64 lower-case letters, digits, _ and -"
        )
    return text


def id_from_name(path: Path) -> str:
    """Return the id that a file or folder is named for: ``Canyon Ferry.csv`` is canyon_ferry."""
    name = path.name if path.is_dir() else path.stem
    return "_".join(name.lower().split())


Id = Annotated[str, AfterValidator(check_id)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Month = Annotated[int, Field(ge=1, le=12)]
Year = Annotated[int, Field(ge=1800, le=2200)]


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return a clause that offers the valid name nearest to `name`."""
    nearest = difflib.get_close_matches(name.lower(), sorted(valid), n=1, cutoff=0)
    return f"the nearest valid name is {nearest[0]!r}" if nearest else "there are no valid names"


class Model(BaseModel):
    """Base of everything that users write in TOML: immutable, finite, no unknown names."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_names(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            for name in given:
                if name not in cls.model_fields:
                    raise ValueError(f"unknown setting {name!r}; {cls._hint(str(name))}")
        return given

    @classmethod
    def _hint(cls, name: str) -> str:
        for section, field in cls.model_fields.items():
            if any(name in inner.model_fields for inner in _models_in(field.annotation)):
                return f"it belongs under {section!r}"
        return suggest(name, cls.model_fields)


def _models_in(annotation: Any) -> Iterator[type[Model]]:
    if isinstance(annotation, type) and issubclass(annotation, Model):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


M = TypeVar("M", bound=BaseModel)


def read_toml(path: Path) -> dict[str, Any]:
    """Parse a TOML file saved as UTF-8, UTF-16 or Windows-1252, with any line ends."""
    try:
        if path.stat().st_size > MAX_TOML_BYTES:
            raise InputError(f"larger than the limit of {MAX_TOML_BYTES:,} bytes", file=path)
        return tomllib.loads("\n".join(re.split(r"\r\n?|\n", _decode(path.read_bytes()))))
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", file=path) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}", file=path) from error


def _decode(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252")


def parse(model: type[M], given: Mapping[str, Any], file: Path | str | None = None) -> M:
    """Check `given` against `model`; raise an InputError that names each offending field."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        details = [detail for detail in error.errors() if not _is_echo(detail)]
        problems = [_describe(detail) for detail in details[:_MOST_PROBLEMS_SHOWN]]
        raise InputError("; ".join(problems), file=file) from None


def _is_echo(detail: ErrorDetails) -> bool:
    """Whether a list is called too short only because its bad entries were not counted."""
    return detail["type"] == "too_short" and len(detail["input"]) >= detail["ctx"]["min_length"]


def _describe(detail: ErrorDetails) -> str:
    field = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in detail["loc"])
    if detail["type"] == "missing":
        problem = "is required"
    elif detail["type"] == "value_error":
        problem = detail["msg"].removeprefix("Value error, ")
    elif detail["type"] == "too_short":
        problem = f"needs {detail['ctx']['min_length']} or more entries, not {len(detail['input'])}"
    elif detail["type"] == "too_long":
        problem = f"takes up to {detail['ctx']['max_length']} entries, not {len(detail['input'])}"
    else:
        wanted = _SHAPES.get(detail["type"]) or detail["msg"][0].lower() + detail["msg"][1:]
        problem = f"{wanted}, not {detail['input']!r:.60}{_percent_hint(detail)}"
    field = field.removesuffix(".[key]").lstrip(".")
    return f"{field}: {problem}" if field else problem


def _percent_hint(detail: ErrorDetails) -> str:
    limits, given = detail.get("ctx", {}), detail["input"]
    most = limits.get("le", limits.get("lt", 0))
    if isinstance(given, int | float) and 0 < most <= 1 and most < given <= 100 * most:
        return f" (write {given:g}% as {given / 100:g})"
    return ""


def merged(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Lay `overrides` over `base`: tables merge by key, and anything else is replaced."""
    result = dict(base)
    for name, value in overrides.items():
        both_tables = isinstance(value, Mapping) and isinstance(base.get(name), Mapping)
        result[name] = merged(base[name], value) if both_tables else value
    return result


_Points = tuple[tuple[float, float], ...]


def _rising(points: _Points) -> _Points:
    if len(points) < 2 or any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(points)):
        raise ValueError("needs two or more points, with both values rising")
    return points


Curve = Annotated[_Points, AfterValidator(_rising)]
