"""What Tailrace knows about one plant: the model behind ``inputs/plants/<id>.toml``."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, field_serializer, model_validator

from tailrace.config import (
    Description,
    Fraction,
    Id,
    M,
    Model,
    NonNegative,
    Positive,
    Year,
    id_from_text,
    own_name,
    suggest,
)
from tailrace.hydraulics.turbines import TurbineType
from tailrace.plants.flexibility import Limits, Pumping
from tailrace.plants.origins import ESTIMATED, source_of
from tailrace.plants.outage_log import OutageLog
from tailrace.plants.ownership import Finances
from tailrace.plants.series import Series
from tailrace.plants.unit_edits import SHORTHANDS, one_by_one, with_edited_units
from tailrace.plants.units import Unit, Uprate
from tailrace.plants.waterway import Waterway
from tailrace.regions import EGRID_NATION, EGRID_SUBREGIONS, NATION, PRICE_REGIONS

MAX_UNITS = 500
#: An amount with no year is taken to be of today: the base year of the scenario ``current``.
USUAL_DOLLAR_YEAR = 2026
_Dollars = Annotated[float, Field(ge=0, le=1e11)]
#: What a simulation may read.
_PHYSICAL = (
    *Waterway.model_fields,
    *("id", "on_peak_share", "pump_generating", "nameplate_kw", "in_service_year", "uprates"),
)
_PHYSICAL_UNIT = (
    *("name", "capacity_kw", "count", "turbine_type"),
    *("runner_year", "runner_replaced_year"),
)


def _one_of(regions: Collection[str]) -> AfterValidator:
    """Spell a region as the price tables do. A mistyped one would take the nation's figures."""
    spelling = {region.lower(): region for region in regions}

    def spelled(name: str) -> str:
        if name.lower() not in spelling:
            raise ValueError(f"{name!r} is not known; {suggest(name, regions)}")
        return spelling[name.lower()]

    return AfterValidator(spelled)


PriceRegion = Annotated[str, _one_of(PRICE_REGIONS)]
Subregion = Annotated[str, _one_of(EGRID_SUBREGIONS)]


class Study2010(Model):
    """The plant as Reclamation's 2010 study had it. Its energies stand in for a missing record."""

    capacity_kw: Positive
    price_region: PriceRegion
    egrid_subregion: Subregion
    existing_mwh: NonNegative
    efficiency_mwh: NonNegative
    outage_mwh: NonNegative
    #: Energy gained by adding 10, 20, 30, 40 and 50% of `capacity_kw`.
    incremental_mwh: tuple[NonNegative, NonNegative, NonNegative, NonNegative, NonNegative]


class Plant(Waterway, Description):
    """One hydropower plant. ``Plant(...)`` takes whatever a plant file may hold."""

    shorthands = SHORTHANDS

    id: Id
    name: str
    region: str = "Other"
    #: Totals and rankings are kept apart by fleet.
    fleet: str = "user"
    operator: str | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None
    state: str | None = None
    eia_codes: tuple[int, ...] = ()
    price_region: PriceRegion
    egrid_subregion: Subregion
    #: Left out, or None, it is estimated from hourly prices, and 0.65 stands in without them.
    on_peak_share: Fraction = 0.65
    pump_generating: bool = False
    #: The plant is shut. Nothing is funded there but a repair.
    out_of_service: bool = False
    #: In logical order: each takes all the flow it can before the next takes any.
    units: Annotated[tuple[Unit, ...], Field(min_length=1)]
    #: The official rating, where it is not the sum of the units that are modelled.
    nameplate_kw: Positive | None = None
    in_service_year: Year | None = None
    uprates: tuple[Uprate, ...] = ()

    #: Limits on the release, hour by hour.
    limits: Limits = Limits()
    pumping: Pumping | None = None
    finances: Finances = Finances()
    outage_log: OutageLog | None = None
    #: What it costs to run, to relicense and to remove, and what it would sell for.
    om_usd_per_year: _Dollars | None = None
    relicensing_usd: _Dollars | None = None
    removal_usd: _Dollars | None = None
    sale_usd: _Dollars | None = None
    #: The year in whose dollars those amounts and the units' costs are.
    dollar_year: Annotated[Year, Field(ge=1950)] = USUAL_DOLLAR_YEAR

    series: tuple[Series, ...] = ()
    study_2010: Study2010 | None = None
    #: Where each field's value comes from, by field name. An estimate's starts "Estimated".
    sources: dict[str, str] = Field(default_factory=dict)

    @classmethod
    def _expanded(cls, table: Mapping[str, Any]) -> Mapping[str, Any]:
        named = {"name": table.get("id", "Plant")}
        if "id" not in table:
            named["id"] = id_from_text(str(table.get("name", "")))
        if isinstance(sources := table.get("sources"), Mapping):
            table = {**table, "sources": {own_name(cls, str(k)): v for k, v in sources.items()}}
        fields = named | with_edited_units(table)
        if fields.get("on_peak_share") is None:
            fields.pop("on_peak_share", None)
        return fields

    @field_serializer("on_peak_share")
    def _share_if_set(self, share: float) -> float | None:
        """Dump a share that was left out as None, so that it is not read back as the owner's."""
        return share if "on_peak_share" in self.model_fields_set else None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(unit.count for unit in self.units) > MAX_UNITS:
            raise ValueError(f"units: a plant can have up to {MAX_UNITS}")
        if sum(uprate.added_kw for uprate in self.uprates) >= self.capacity_kw:
            raise ValueError("uprates: they add up to the whole capacity or more")
        if self.pumping and self.limits != Limits():
            raise ValueError("limits: a plant with [pumping] is bound by its storage alone")
        return self

    @property
    def capacity_kw(self) -> float:
        """Generating capacity of the units that are modelled."""
        return sum(unit.capacity_kw * unit.count for unit in self.units)

    @property
    def logical_units(self) -> tuple[Unit, ...]:
        """The units one by one, in logical order."""
        return one_by_one(self.units)

    @property
    def turbine_type(self) -> TurbineType:
        """The type that has most of the capacity. Its curve stands for every unit's."""
        capacities: Counter[TurbineType] = Counter()
        for unit in self.units:
            capacities[unit.turbine_type] += round(unit.capacity_kw * unit.count)
        return capacities.most_common(1)[0][0]

    @property
    def has_own_on_peak_share(self) -> bool:
        """Whether `on_peak_share` was given, and not as an estimate. It then always applies."""
        return "on_peak_share" in self.model_fields_set and not self.is_estimated("on_peak_share")

    def is_estimated(self, *fields: str) -> bool:
        """Return whether the first of `fields` that has a source is marked as an estimate."""
        return source_of(self.sources, fields, is_set=True).origin == "estimated"

    def physical(self, *also: str) -> "Plant":
        """Return only what can change the plant's energy, and the fields named in `also`.

        A task that takes this is not run again for a new name, price, licence or condition.
        """
        units = tuple(_only(unit, _PHYSICAL_UNIT) for unit in self.units)
        blank = {
            "name": "",
            "price_region": NATION,
            "egrid_subregion": EGRID_NATION,
            "sources": {"on_peak_share": ESTIMATED} if self.is_estimated("on_peak_share") else {},
        }
        others = {name: value for name, value in blank.items() if name not in also}
        return _only(self, (*_PHYSICAL, *also), **others, units=units)

    def regions(self, basis: str) -> tuple[str, str]:
        """Return the price region and eGRID subregion that apply on a scenario's basis."""
        source = self.study_2010 if basis == "study_2010" and self.study_2010 else self
        return source.price_region, source.egrid_subregion


def _only(model: M, names: Iterable[str], **others: Any) -> M:
    """Copy those of `names` that are set in a model, and leave the rest at their defaults."""
    fields = {name: getattr(model, name) for name in names if name in model.model_fields_set}
    defaults: M = _defaults(type(model))
    return defaults.model_copy(update=fields | others)


@cache
def _defaults(model: type[M]) -> M:
    return model.model_construct(
        **{n: None for n, f in model.model_fields.items() if f.is_required()}
    )
