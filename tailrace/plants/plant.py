"""What Tailrace knows about one plant: the model behind ``inputs/plants/<id>.toml``."""

from collections import Counter
from typing import Annotated, Self

from pydantic import Field, model_validator

from tailrace.config import Fraction, Id, Model, NonNegative, Positive, Year
from tailrace.hydraulics.turbines import TurbineType
from tailrace.plants.series import Series
from tailrace.plants.units import Unit, Uprate
from tailrace.plants.waterway import Waterway

MAX_UNITS = 500


class Study2010(Model):
    """The plant as Reclamation's 2010 study had it. Its energies stand in for a missing record."""

    capacity_kw: Positive
    price_region: Id
    egrid_subregion: str
    existing_mwh: NonNegative
    efficiency_mwh: NonNegative
    outage_mwh: NonNegative
    #: Energy gained by adding 10, 20, 30, 40 and 50% of `capacity_kw`.
    incremental_mwh: tuple[NonNegative, NonNegative, NonNegative, NonNegative, NonNegative]


class Plant(Waterway):
    """One hydropower plant."""

    id: Id
    name: str
    region: str = "Other"
    #: Totals and rankings are kept apart by fleet.
    fleet: str = "user"
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None
    state: str | None = None
    eia_codes: tuple[int, ...] = ()
    price_region: Id
    egrid_subregion: str
    on_peak_share: Fraction = 0.65
    pump_generating: bool = False
    #: In logical order: each takes all the flow it can before the next takes any.
    units: Annotated[tuple[Unit, ...], Field(min_length=1)]
    #: The official rating, where it is not the sum of the units that are modelled.
    nameplate_kw: Positive | None = None
    in_service_year: Year | None = None
    uprates: tuple[Uprate, ...] = ()

    series: tuple[Series, ...] = ()
    study_2010: Study2010 | None = None
    #: Where each field's value comes from, by field name. An estimate's starts "Estimated".
    sources: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(unit.count for unit in self.units) > MAX_UNITS:
            raise ValueError(f"units: a plant can have up to {MAX_UNITS}")
        if sum(uprate.added_kw for uprate in self.uprates) >= self.capacity_kw:
            raise ValueError("uprates: they add up to the whole capacity or more")
        return self

    @property
    def capacity_kw(self) -> float:
        """Generating capacity of the units that are modelled."""
        return sum(unit.capacity_kw * unit.count for unit in self.units)

    @property
    def logical_units(self) -> tuple[Unit, ...]:
        """The units one by one, in logical order."""
        return tuple(
            unit if unit.count == 1 else unit.model_copy(update={"count": 1, "name": ""})
            for unit in self.units
            for _ in range(unit.count)
        )

    @property
    def turbine_type(self) -> TurbineType:
        """The type that has most of the capacity. Its curve stands for every unit's."""
        capacities: Counter[TurbineType] = Counter()
        for unit in self.units:
            capacities[unit.turbine_type] += round(unit.capacity_kw * unit.count)
        return capacities.most_common(1)[0][0]

    def physical(self) -> "Plant":
        """Return the plant less whatever cannot change its energy, such as its price region."""
        blank = {"name": "", "price_region": "none", "egrid_subregion": "", "sources": {}}
        described = ("region", "fleet", "latitude", "longitude", "state", "eia_codes", "series")
        defaults = {name: Plant.model_fields[name].default for name in (*described, "study_2010")}
        return self.model_copy(update=blank | defaults)

    def regions(self, basis: str) -> tuple[str, str]:
        """Return the price region and eGRID subregion that apply on a scenario's basis."""
        source = self.study_2010 if basis == "study_2010" and self.study_2010 else self
        return source.price_region, source.egrid_subregion
