"""What Tailrace knows about one plant: the model behind ``inputs/plants/<id>.toml``."""

from collections import Counter
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from tailrace.config import Curve, Fraction, Id, Model, Month, NonNegative, Positive, Year
from tailrace.hydraulics.reservoirs import Reservoir
from tailrace.hydraulics.turbines import MOST_OFF_HEAD_LOSS
from tailrace.hydraulics.turbines import TurbineType as TurbineType

MAX_UNITS = 500

FlowVariable = Literal[
    "total_outflow_cfs",
    "turbine_flow_cfs",
    "inflow_cfs",
    "pool_elevation_ft",
    "tailwater_ft",
    "gross_head_ft",
    "storage_af",
]


def _for_every_month(given: Any) -> Any:
    if isinstance(given, list | tuple) and len(given) != 12:
        raise ValueError("needs one value, or twelve from January")
    return given if isinstance(given, list | tuple) else (given,) * 12


MonthlyFlows = Annotated[tuple[NonNegative, ...], BeforeValidator(_for_every_month)]
Head = Annotated[float, Field(gt=0, le=7000)]


class Unit(Model):
    """A turbine and its generator, or `count` alike."""

    name: str = ""
    capacity_kw: Annotated[float, Field(gt=0, le=1e8)]
    count: Annotated[int, Field(ge=1, le=200)] = 1
    turbine_type: TurbineType = "francis"
    #: Year of the runner that was in place in 2010, or of the first runner of a newer unit.
    runner_year: Year | None = None
    #: Year of a runner replacement since 2010.
    runner_replaced_year: Year | None = None


class Uprate(Model):
    """A past rise in the plant's capacity, which `units` already include."""

    #: The first year at the higher capacity.
    year: Year
    added_kw: Positive


class Series(Model):
    """Where ``--fetch`` finds one variable of the plant's record."""

    variable: FlowVariable
    service: Literal["usgs", "rise", "hydromet_pn", "hydromet_gp", "hydrodata", "hdb", "cdec"]
    #: Gauge number, catalog item, station, site or series id, as the service calls it.
    station: str
    #: Parameter, datatype, sensor or database, where the service needs one.
    code: str = ""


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


class Plant(Model):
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

    #: Net head. Without it, the median of the record's is taken.
    rated_head_ft: Head | None = None
    #: Flow of all units, fully open, at the rated head. Without it, that which yields the capacity.
    rated_flow_cfs: Positive | None = None
    #: Friction at the rated flow. Without it, 2% of the rated head.
    head_loss_ft: NonNegative | None = None
    #: The whole release passes the plant's conduit, so water that bypasses the units costs head.
    shared_conduit: bool = False
    #: A constant gross head, for a plant whose record gives no levels.
    gross_head_ft: Head | None = None
    tailwater_ft: float | None = None
    #: Points of (release in cfs, tailwater in ft). It takes precedence over `tailwater_ft`.
    tailwater_curve: Curve | None = None
    minimum_pool_ft: float | None = None
    reservoir: Reservoir = Field(default_factory=Reservoir)

    #: Releases and diversions that cannot pass the turbines.
    bypass_cfs: MonthlyFlows = (0.0,) * 12
    #: Plants on the same release that take their water first.
    shares_release_after: tuple[Id, ...] = ()
    #: What those plants can take. The catalog works it out unless it is given.
    prior_claim_cfs: MonthlyFlows = (0.0,) * 12
    shutdown_months: tuple[Month, ...] = ()
    #: The units can run for part of a day, so a low daily flow is used at their best efficiency.
    peaking: bool = False
    #: The plant is off below this flow, as well as below its first unit's minimum load.
    minimum_flow_cfs: NonNegative = 0.0

    # Calibration adjusts these four, `rated_flow_cfs` and `bypass_cfs`.
    head_offset_ft: float = 0.0
    efficiency_scale: Annotated[float, Field(ge=0.3, le=1.1)] = 1.0
    #: The share of capacity that is in service on an ordinary day.
    availability: Annotated[float, Field(gt=0, le=1)] = 1.0
    #: Efficiency falls by this times the square of the head's relative departure from rated.
    off_head_loss: Annotated[float, Field(ge=0, le=MOST_OFF_HEAD_LOSS)] = 0.0
    #: In past years, runners since replaced are less efficient than today's. Calibration sets it.
    past_runner_wear: bool = False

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
        if self.head_loss_ft and self.gross_head_ft and self.head_loss_ft >= self.gross_head_ft:
            raise ValueError("head_loss_ft must be less than gross_head_ft")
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
