"""The published tables of the inventory, under one set of names."""

from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["eia_generators", "eia_retired", "eia_plants", "eha_units", "eha_plants", "hilarri"]


@dataclass(frozen=True, slots=True)
class Row:
    """A plant, a unit or a link to a gauge. Each table fills in what it has."""

    eia_code: int | None = None
    eha_id: str = ""
    name: str = ""
    operator: str = ""
    #: ORNL's type of owner, or EIA's sector.
    owner_class: str = ""
    state: str = ""
    latitude: float | None = None
    longitude: float | None = None
    river: str = ""
    balancing_authority: str = ""
    mode: str = ""
    licence_expires: str = ""

    unit: str = ""
    #: ``HY``, or ``PS`` for pumped storage.
    prime_mover: str = ""
    capacity_mw: float | None = None
    #: Of a whole plant, beside its conventional `capacity_mw`.
    pumped_mw: float | None = None
    status: str = ""
    first_year: int | None = None
    rehabilitation_year: int | None = None
    turbine_type: str = ""
    head_ft: float | None = None

    gauge: str = ""
    gauge_flag: str = ""
    project_type: str = ""


@dataclass(frozen=True)
class Edition:
    """One table as it was published on one date."""

    kind: Kind
    #: As a plant file cites it, such as "EIA-860M, May 2016".
    citation: str
    #: The date in years, or for HILARRI the version; 0 if the file does not say.
    number: float
    rows: list[Row]
    #: What could not be read, and was taken as unknown.
    notes: list[str] = field(default_factory=list)
