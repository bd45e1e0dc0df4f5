"""The TOML file of a cascade study."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, TypeAdapter, model_validator

from tailrace.config import Id, Model, Month
from tailrace.plants.waterway import Head
from tailrace.settings.scenario import Rate
from tailrace.studies.fields import (
    ONE_OR_MORE,
    Charge,
    Described,
    DollarYear,
    FieldError,
    HeatRate,
    LbPerMmbtu,
    Name,
    PositiveFraction,
    YearSpan,
    check_name,
    exactly_one,
)
from tailrace.units import AF_PER_CFS_DAY, KW_PER_CFS_FT, GwpSet

Operation = Literal["schedule", "rule", "optimized"]
MOST_PROJECTS = 50

#: Bounded far above any river or cost, and far below what the solver takes for infinite.
Amount = Annotated[float, Field(ge=0, le=1e12)]
Size = Annotated[float, Field(gt=0, le=1e12)]
#: One number for every period, a list with one for each, or a table by period name.
#: A period that a table omits is 0, except that flows and weights need every period.
ByPeriod = float | tuple[float, ...] | dict[str, float]


class FlowFile(Model):
    """A dated record of daily or monthly flows."""

    file: str
    #: The heading to read, in a table that holds several sites.
    column: str | None = None
    #: Multiplies the record, as by a ratio of drainage areas.
    scale: Size = 1.0


_NUMBER: TypeAdapter[float] = TypeAdapter(Amount)
_LIST: TypeAdapter[tuple[float, ...]] = TypeAdapter(tuple[Amount, ...])
_TABLE: TypeAdapter[dict[str, float]] = TypeAdapter(dict[str, Amount])


def _by_period(given: Any) -> ByPeriod:
    """Choose the form by the value's shape, so that an error speaks of that form alone."""
    if isinstance(given, dict):
        return _TABLE.validate_python(given)
    return (_LIST if isinstance(given, list | tuple) else _NUMBER).validate_python(given)


def _flow(given: Any) -> ByPeriod | FlowFile:
    if isinstance(given, str):
        return FlowFile(file=given)
    if isinstance(given, dict) and given.keys() & FlowFile.model_fields.keys():
        return FlowFile.model_validate(given)
    return _by_period(given)


Seasonal = Annotated[ByPeriod, PlainValidator(_by_period)]
Flow = Annotated[ByPeriod | FlowFile, PlainValidator(_flow)]


class Periods(Model):
    """The year: its periods, its refill season and what energy is worth in each."""

    #: The year starts on the first of this month.
    first_month: Month = 1
    #: Calendar months unless given.
    days: Annotated[tuple[Size, ...], Field(min_length=2, max_length=366)] | None = None
    #: Jan to Dec for calendar months; otherwise numbered, unless given.
    names: tuple[Name, ...] | None = None
    #: The refill season: by default the periods with no `draft_share`, else those of high flow.
    refill: tuple[str, ...] | None = None
    #: The rule's target: each period's part of the year's generation from storage, in any unit.
    #: By default, even outside the refill season.
    draft_share: Seasonal | None = None
    #: The value of energy in each period, in any unit, such as $/MWh.
    relative_value: Seasonal = 1.0
    #: What each period counts for in average output and benefits; its length unless given.
    average_weights: Seasonal | None = None


class Record(Model):
    """How dated flows are used."""

    #: First and last, each named for the calendar year in which it ends.
    years: YearSpan | None = None
    #: Runs the record's mean year in place of each of its years.
    average_year: bool = False


class Schedule(Model):
    """A project's drafts and refills. Those given in different units add up."""

    draft_cfs: Seasonal = 0.0
    draft_af: Seasonal = 0.0
    #: Energy that the draft makes here and at every project below, at full pool.
    draft_mw_days: Seasonal = 0.0
    refill_cfs: Seasonal = 0.0
    refill_af: Seasonal = 0.0


class Project(Model):
    name: str | None = None
    #: The project that it releases into.
    downstream: str | None = None
    #: One of these: all the flow at the site, or what enters below the projects above.
    natural_flow_cfs: Flow | None = None
    local_inflow_cfs: Flow | None = None
    minimum_release_cfs: Seasonal = 0.0
    usable_storage_af: Amount = 0.0
    #: Full unless set, so begin the year when the reservoirs are full.
    initial_storage_af: Amount | None = None
    #: The storage only evens out the day or week, and is never drafted from period to period.
    pondage: bool = False
    #: Output at full pool, or 0 for a dam without a plant. Or give head and efficiency.
    kw_per_cfs: Amount | None = None
    gross_head_ft: Head | None = None
    efficiency: PositiveFraction = 0.85
    #: Points of (usable storage in acre-feet, gross head in feet).
    head_curve: tuple[tuple[Amount, Head], ...] | None = None
    #: One number, or the total in each stage; absent until it has some. No limit unless set.
    installed_kw: Annotated[tuple[Amount, ...], ONE_OR_MORE, Field(min_length=1)] | None = None
    #: A limit on turbine flow, if lower than capacity sets.
    max_turbine_cfs: Size | None = None
    #: Of the capacity first built, dam included; then any lump sum besides.
    cost_usd_per_kw: Amount | None = None
    other_cost_usd: Amount = 0.0
    schedule: Schedule | None = None

    @property
    def draftable_af(self) -> float:
        return 0.0 if self.pondage else self.usable_storage_af

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        exactly_one(self, "natural_flow_cfs", "local_inflow_cfs")
        if self.kw_per_cfs is None and self.gross_head_ft is None:
            raise ValueError("give kw_per_cfs (0 for a dam without a plant) or gross_head_ft")
        if (self.initial_storage_af or 0) > self.usable_storage_af:
            raise ValueError("initial_storage_af is more than usable_storage_af")
        if self.schedule and not self.draftable_af:
            raise ValueError("schedule needs usable_storage_af that is not pondage")
        if any(later < kw for kw, later in pairwise(self.installed_kw or ())):
            raise ValueError("installed_kw is the total in each stage, so it cannot fall")
        if self.installed_kw and not any(self.installed_kw) and self.kw_per_cfs != 0:
            raise ValueError("installed_kw is 0; for a dam without a plant, set kw_per_cfs = 0")
        if self.kw_per_cfs and self.kw_per_cfs > KW_PER_CFS_FT * (self.gross_head_ft or math.inf):
            raise ValueError("kw_per_cfs is more than water gives by falling gross_head_ft")
        if self.kw_per_cfs == 0 and any(self.installed_kw or ()):
            raise ValueError("installed_kw needs a plant, and kw_per_cfs is 0")
        if (curve := self.head_curve) is not None:
            if len(curve) < 2 or any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(curve)):
                raise ValueError("head_curve needs two or more rising [storage_af, head_ft] points")
            if curve[0][0] > 0 or curve[-1][0] < self.usable_storage_af:
                raise ValueError("head_curve must reach from 0 to usable_storage_af")
        return self


class Thermal(Model):
    """A kind of plant that the cascade could stand in for."""

    energy_usd_per_mwh: Amount | None = None
    heat_rate_btu_per_kwh: HeatRate | None = None
    fuel_mmbtu_per_ton: Size | None = None
    co2_lb_per_mmbtu: LbPerMmbtu | None = None
    ch4_lb_per_mmbtu: LbPerMmbtu = 0.0
    n2o_lb_per_mmbtu: LbPerMmbtu = 0.0


class Financing(Model):
    interest_rate: Rate
    power_plant_tax_rate: Charge = 0.0
    other_tax_rate: Charge = 0.0
    #: The yearly fixed cost of each competing thermal plant under this financing.
    capacity_usd_per_kw_yr: Annotated[dict[str, Amount], Field(min_length=1)]


class Costs(Model):
    """What every project has in common. Rates are yearly shares of the investment."""

    #: Also the cost of capacity added in a later stage.
    power_plant_usd_per_kw: Amount
    om_usd_per_kw_yr: Amount
    life_years: Annotated[int, Field(ge=1, le=200)] = 100
    power_plant_replacement_rate: Charge = 0.0
    other_replacement_rate: Charge = 0.0
    power_plant_insurance_rate: Charge = 0.0
    other_insurance_rate: Charge = 0.0


class Study(Described):
    #: The schedule if any project has one, and otherwise the rule, unless set.
    operation: Operation | None = None
    #: The other ways of operating to set beside it; all that are possible unless set.
    compare: tuple[Operation, ...] | None = None
    #: ``storage`` reads head from each reservoir's `head_curve`.
    head: Literal["full_pool", "storage"] = "full_pool"
    #: Older reports use 2.
    af_per_cfs_day: Annotated[float, Field(ge=1.9, le=2.1)] = AF_PER_CFS_DAY
    #: How far a schedule may miss empty, full or its own start, as a share of usable storage.
    schedule_tolerance: Annotated[float, Field(ge=0, le=0.02)] = 0.001
    #: ``zero`` ignores a reach's losses, which raises the flow below it.
    negative_local_inflow: Literal["refuse", "zero"] = "refuse"
    #: How many projects have none below them. It tells separate rivers from a forgotten link.
    outlets: Annotated[int, Field(ge=1)] = 1
    #: Projects to replace with open river throughout the study.
    leave_out: tuple[str, ...] = ()
    #: Sets of projects whose joint marginal worth is wanted.
    groups: dict[Id, tuple[str, ...]] = Field(default_factory=dict, max_length=MOST_PROJECTS)
    #: The length of each stage of development.
    stage_years: Annotated[
        tuple[Annotated[int, Field(ge=1, le=200)], ...], Field(min_length=1, max_length=10)
    ] = (50,)
    #: For present worth, besides each financing's own rate.
    discount_rates: tuple[Rate, ...] = ()
    #: Chooses the thermal alternative at a whole per cent.
    round_capacity_factor: bool = False
    #: Only a label for the money.
    dollar_year: DollarYear | None = None
    gwp: GwpSet = "ar5"
    periods: Periods = Field(default_factory=Periods)
    record: Record | None = None
    projects: Annotated[dict[Id, Project], Field(min_length=1, max_length=MOST_PROJECTS)]
    costs: Costs | None = None
    thermal: dict[Id, Thermal] = Field(default_factory=dict)
    financing: dict[Id, Financing] = Field(default_factory=dict)

    @property
    def has_schedule(self) -> bool:
        return any(project.schedule for project in self.projects.values())

    @property
    def operations(self) -> tuple[Operation, ...]:
        """The ways to operate, the study's own first."""
        possible: tuple[Operation, ...] = ("schedule", "rule", "optimized")
        possible = possible if self.has_schedule else possible[1:]
        others = possible if self.compare is None else self.compare
        return tuple(dict.fromkeys((self.operation or possible[0], *others)))

    def path_from(self, project_id: str) -> list[str]:
        """Return a project and those below it, in order."""
        path = [project_id]
        while (below := self.projects[path[-1]].downstream) is not None:
            field = f"projects.{path[-1]}.downstream"
            check_name(field, below, "project", self.projects)
            if below in path:
                loop = " -> ".join([*path[path.index(below) :], below])
                raise FieldError(f"{field}: the river runs in a loop, {loop}")
            path.append(below)
        return path

    @model_validator(mode="after")
    def _check_projects(self) -> Self:
        for key, project in self.projects.items():
            self.path_from(key)
            installed, stages = project.installed_kw, len(self.stage_years)
            if installed is not None and len(installed) not in (1, stages):
                raise FieldError(
                    f"projects.{key}.installed_kw: give one number, or one for each of the "
                    f"{stages} in stage_years, not {len(installed)}"
                )
            head_varies = self.head == "storage" and project.draftable_af > 0
            if head_varies and project.kw_per_cfs != 0 and not project.head_curve:
                raise FieldError(f'projects.{key}.head_curve: is required with head = "storage"')
        lowest = [key for key, project in self.projects.items() if project.downstream is None]
        if len(lowest) != self.outlets:
            raise FieldError(
                f"projects: those without a downstream are {', '.join(lowest)}; link them, or "
                f"set outlets = {len(lowest)}"
            )
        for name in self.leave_out:
            check_name("leave_out", name, "project", self.projects)
        if set(self.leave_out) == set(self.projects):
            raise FieldError("leave_out: leaves no project")
        for group, names in self.groups.items():
            if group in self.projects or not names:
                raise FieldError(f"groups.{group}: needs a name of its own and one project or more")
            for name in names:
                check_name(f"groups.{group}", name, "project", self.projects)
        if "schedule" in self.operations and not self.has_schedule:
            field = "operation" if self.operation == "schedule" else "compare"
            raise FieldError(f"{field}: no project has a schedule; add [projects.<id>.schedule]")
        return self

    @model_validator(mode="after")
    def _check_economics(self) -> Self:
        if bool(self.financing) != bool(self.costs):
            absent, given = ("costs", "financing") if self.financing else ("financing", "costs")
            raise FieldError(f"{absent}: is required with {given}")
        for key, financing in self.financing.items():
            for name in financing.capacity_usd_per_kw_yr:
                field = f"financing.{key}.capacity_usd_per_kw_yr"
                check_name(field, name, "thermal plant", self.thermal)
                if self.thermal[name].energy_usd_per_mwh is None:
                    raise FieldError(f"thermal.{name}.energy_usd_per_mwh: is required to compete")
        if self.costs:
            for key, project in self.projects.items():
                _check_cost(f"projects.{key}", project, self.costs)
        return self


def _check_cost(field: str, project: Project, costs: Costs) -> None:
    if project.installed_kw is None and project.kw_per_cfs != 0:
        raise FieldError(f"{field}.installed_kw: is required with financing")
    if project.cost_usd_per_kw is None:
        if not project.other_cost_usd:
            raise FieldError(f"{field}: give cost_usd_per_kw or other_cost_usd, with financing")
    elif project.cost_usd_per_kw < costs.power_plant_usd_per_kw:
        raise FieldError(
            f"{field}.cost_usd_per_kw: is less than costs.power_plant_usd_per_kw, which it includes"
        )
