"""TOML files read into checked models, with errors that name the field and the fix."""

import codecs
import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, TypeVar, get_args, get_origin

import tomli
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from tailrace.config.measures import Alias, Converted, aliases
from tailrace.config.suggestions import suggest as suggest
from tailrace.config.suggestions import suggest_field
from tailrace.errors import InputError
from tailrace.stray_bytes import foreign_word, mostly_unicode

MAX_TOML_BYTES = 5_000_000
_MOST_PROBLEMS_SHOWN = 5
_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")
#: TOML's words for what pydantic calls by Python's.
_SHAPES = {
    "tuple_type": "should be a list in [ ]",
    "dict_type": "should be a table",
    "model_type": "should be a table",
}
_COMMENT = re.compile(rb"""^((?:[^"'#\n]|"[^"\n]*"|'[^'\n]*')*+)#[^\r\n]*""", re.M)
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


def words_in(text: str) -> list[str]:
    """Split a name into lower-case words, without accents or punctuation."""
    plain = re.sub("['\u2019\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return re.findall(r"[a-z0-9]+", plain.lower())


def id_from_text(text: str) -> str:
    """Make a valid id of any name: ``Smith's Ferry #2`` is smiths_ferry_2."""
    made = "_".join(words_in(text))[:48].rstrip("_")
    return made if made and not _WINDOWS_DEVICES.fullmatch(made) else f"{made}_plant".lstrip("_")


Id = Annotated[str, AfterValidator(check_id)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Month = Annotated[int, Field(ge=1, le=12)]
Year = Annotated[int, Field(ge=1800, le=2200)]


class Model(BaseModel):
    """Base of everything that users write in TOML: immutable, finite, no unknown names."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        defer_build=True,
    )

    #: Names that a file may hold beside the fields, which a validator turns into fields.
    shorthands: ClassVar[Mapping[str, Any]] = {}
    #: Whether the fields, and those of the tables inside, may be named in other units.
    any_units: ClassVar[bool] = False

    @model_validator(mode="before")
    @classmethod
    def _known_names(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        table = in_own_units(cls, given) if cls.any_units else given
        names = _names(cls)
        for name in table:
            if name not in names:
                raise ValueError(f"unknown setting {name!r}; {cls._hint(str(name))}")
        return cls._expanded(table)

    @classmethod
    def _expanded(cls, table: Mapping[str, Any]) -> Mapping[str, Any]:
        """Turn the shorthands into fields."""
        return table

    @classmethod
    def _hint(cls, name: str) -> str:
        for section, annotation in _names(cls).items():
            for inner in _models_in(annotation):
                if name in inner.model_fields or (cls.any_units and name in _aliases(inner)):
                    return f"it belongs under {section!r}"
        return suggest_field(name, [*_names(cls), *(_aliases(cls) if cls.any_units else ())])


class Description(Model):
    """A plant or a piece of work: in metric or US units, and alike in a file and in Python."""

    any_units = True

    if not TYPE_CHECKING:

        def __init__(self, /, **fields):
            try:
                super().__init__(**fields)
            except ValidationError as error:
                raise _RefusedError(_problems(error)) from None

        # Spares `parse` the round trip through this constructor.
        __init__.__pydantic_base_init__ = True


class _RefusedError(InputError, ValueError):
    """Programs that catch a model's ValueError catch this too."""


@cache
def _names(model: type[Model]) -> dict[str, Any]:
    return {name: field.annotation for name, field in model.model_fields.items()} | dict(
        model.shorthands
    )


@cache
def _aliases(model: type[Model]) -> dict[str, Alias]:
    return aliases(_names(model))


def own_name(model: type[Model], path: str) -> str:
    """Name a field, such as ``units.capacity_mw``, as the model does: ``units.capacity_kw``."""
    *tables, name = path.split(".")
    if tables and (inner := _inner_models(model).get(tables[0])):
        model = inner[0]
    alias = _aliases(model).get(name)
    return ".".join([*tables, alias.field]) if alias else path


def in_own_units(model: type[Model], given: Mapping[str, Any]) -> dict[str, Any]:
    """Rename and convert whatever is given in another unit than the model's, at any depth.

    Raises
    ------
    ValueError
        If one quantity is given twice, or what should be converted is not a number.
    """
    others, inner = _aliases(model), _inner_models(model)
    table: dict[str, Any] = {}
    written: dict[str, str] = {}
    for name, value in given.items():
        field = others[name].field if name in others else name
        if written.setdefault(field, name) != name:
            raise ValueError(f"{written[field]} and {name} are one quantity: keep one of them")
        if name in others:
            value = others[name].convert(value)
        elif name in inner:
            try:
                value = _tables_in_own_units(*inner[name], value)
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
        table[field] = value
    return table


def _tables_in_own_units(model: type[Model], by_name: bool, value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_tables_in_own_units(model, False, item) for item in value]
    if not isinstance(value, Mapping):
        return value
    if by_name:
        return {key: _tables_in_own_units(model, False, item) for key, item in value.items()}
    return in_own_units(model, value)


@cache
def _inner_models(model: type[Model]) -> dict[str, tuple[type[Model], bool]]:
    """Return the model of each field that holds tables, and whether they are kept by name."""
    return {
        name: (inner, get_origin(annotation) is dict)
        for name, annotation in _names(model).items()
        for inner in _models_in(annotation)
    }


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
        text = _decode(path.read_bytes()).replace("\r\n", "\n").replace("\r", "\n")
        try:
            return tomli.loads(text)
        except tomli.TOMLDecodeError:
            # Text that is copied from a web page brings its no-break spaces.
            return tomli.loads(text.replace("\xa0", " "))
    except UnicodeError as error:
        raise InputError(
            "is in a code page that is not read; save it as UTF-8", file=path
        ) from error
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
        # Another alphabet would be garbled, which does no harm in a comment.
        if foreign_word(raw) and foreign_word(raw := _COMMENT.sub(rb"\1", raw)):
            raise
        return mostly_unicode(raw) or raw.decode("cp1252")


def parse(model: type[M], given: Mapping[str, Any], file: Path | str | None = None) -> M:
    """Check `given` against `model`; raise an InputError that names each offending field."""
    try:
        return model.model_validate(given)
    except ValidationError as error:
        raise InputError(_problems(error), file=file) from None


def _problems(error: ValidationError) -> str:
    details = [detail for detail in error.errors() if not _is_echo(detail)]
    return "; ".join(_describe(detail) for detail in details[:_MOST_PROBLEMS_SHOWN])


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
    if isinstance(detail["input"], Converted):
        problem += f" (from {detail['input'].written})"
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
