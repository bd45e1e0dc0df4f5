"""The ``[reading]`` table of ``tailrace.toml``."""

from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_validator

from tailrace.config import Id, Model, Year, id_from_name, merged
from tailrace.plants.series import FlowVariable


class ReadingOptions(Model):
    """What settles a file that can be read in two ways. What a file says of itself comes first."""

    #: Code page of text that is not Unicode; Windows-1252 unless set.
    encoding: str | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    #: The last year that two digits can stand for; 2049 unless set.
    latest_year: Year | None = None
    #: Whether the years of a table of months are calendar years or end in the year named.
    year_type: Literal["calendar", "water"] | None = None
    decimal_mark: Literal[".", ","] | None = None
    #: Words or numbers that mean "no value", besides the usual ones.
    missing_values: tuple[str | float, ...] = ()
    #: Which value stands where a day or month is given twice. ``sum`` adds the rows up, as parts.
    repeated_dates: Literal["first", "last", "mean", "sum"] | None = None
    flow_unit: Literal["cfs", "kcfs", "m3/s", "l/s", "mgd", "af", "kaf", "m3", "hm3"] | None = None
    level_unit: Literal["ft", "m"] | None = None
    storage_unit: Literal["af", "kaf", "maf", "m3", "dam3", "hm3"] | None = None
    energy_unit: Literal["kwh", "mwh", "gwh", "kw", "mw"] | None = None
    #: The local clock of prices that are stamped in UTC alone, and of flows that name any zone.
    time_zone: (
        Literal["eastern", "central", "mountain", "arizona", "pacific", "alaska", "hawaii", "utc"]
        | None
    ) = None
    #: The workbook sheet to read.
    sheet: str | None = None
    #: The heading of the column that holds each thing, such as ``total_outflow_cfs = "Gauge B"``.
    #: Flows or generation named as ``"A + B"`` are added up.
    columns: dict[str, str] = Field(default_factory=dict)
    #: Reads only the rows that have this text under this heading, such as ``Scenario = "Base"``.
    only_rows: dict[str, str | int] = Field(default_factory=dict)
    #: What a file of one unnamed series holds.
    variable: FlowVariable | None = None
    #: The gauge, site or node to take from a file that holds several.
    station: str | None = None
    #: The plant of a generation file that holds one, whatever the file calls it.
    plant: Id | None = None
    #: The HEC-DSS path of each variable.
    dss_paths: dict[FlowVariable, str] = Field(default_factory=dict)

    @field_validator("flow_unit", "level_unit", "storage_unit", "energy_unit", mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.lower() if isinstance(given, str) else given

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, given: str | None) -> str | None:
        try:
            "a".encode(given or "utf-8")
        except LookupError:
            raise ValueError(f"{given!r} is not a text encoding; one is 'cp1252'") from None
        return given


class ReadingSettings(ReadingOptions):
    """How ambiguous files are read: options for all files, and for some."""

    #: By plant id, file name or the end of a path, which may hold ``*``. Later entries win.
    files: dict[str, ReadingOptions] = Field(default_factory=dict)

    def for_file(self, path: Path) -> ReadingOptions:
        """Return the options of one file, so that a change to another's does not reread it."""
        options = self.model_dump(exclude={"files"}, exclude_unset=True)
        for pattern, own in self.files.items():
            if _matches(pattern, path):
                options = merged(options, own.model_dump(exclude_unset=True))
        return ReadingOptions.model_validate(options)


def _matches(pattern: str, path: Path) -> bool:
    pattern, whole = pattern.lower().replace("\\", "/"), f"/{path.as_posix().lower()}"
    return (
        pattern in (id_from_name(path), id_from_name(path.parent))
        or whole.endswith(f"/{pattern}")
        or fnmatchcase(whole, f"*/{pattern}")
    )


def setting_hint(path: Path, setting: str) -> str:
    """Return the clause of a message that says where `setting` goes for this file."""
    return f'set {setting} under [reading.files."{path.name}"] in tailrace.toml'
