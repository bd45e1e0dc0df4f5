"""A saved plan: its jobs and what they rested on. These models are the format of its file.

Later releases must open what this one writes, so a field may be added, with a default, but never
renamed or removed. docs/how-to/comparing.md describes the format.
"""

from dataclasses import asdict
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from tailrace.config import Fraction, Model, NonNegative, Positive, Year
from tailrace.economics.jobs import Amount, Job
from tailrace.plants.outage_log import OutageLog
from tailrace.plants.units import Unit
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.settings.scenario import Scenario
from tailrace.settings.uncertainty import UncertaintySettings

FORMAT_VERSION = 1
_AMOUNTS = ("quote", "yearly_om", "yearly_benefit")


class SavedAmount(Model):
    """Dollars, with the year whose dollars they are."""

    usd: float
    dollar_year: Year


class SavedWork(Model):
    """What a job does, and what the owner said of it. The fields are those of `Job`."""

    id: str
    name: str
    kind: str
    units: tuple[Annotated[int, Field(ge=0)], ...] = ()
    added_kw: NonNegative = 0.0
    added_pump_kw: NonNegative = 0.0
    added_storage_mwh: NonNegative = 0.0
    gain_pct: float | None = None
    quote: SavedAmount | None = None
    spending: tuple[tuple[Year, float], ...] = ()
    online_year: Year | None = None
    outage_months: NonNegative | None = None
    yearly_om: SavedAmount | None = None
    is_project: bool = False
    required_by: Year | None = None
    outage_share: Fraction = 1.0
    on_bypass: bool = False
    yearly_benefit: SavedAmount | None = None

    @classmethod
    def of(cls, job: Job) -> Self:
        amounts = {name: given._asdict() for name in _AMOUNTS if (given := getattr(job, name))}
        return cls(**asdict(job) | amounts)

    def as_job(self) -> Job:
        fields: dict[str, Any] = dict(self)
        fields.update({name: Amount(**dict(fields[name])) for name in _AMOUNTS if fields[name]})
        return Job(**fields)


class SavedJob(Model):
    """A job of the plan, with its first year in service and its mean NPV in that year."""

    work: SavedWork
    year: Year
    npv_usd: float


class SavedPlant(Model):
    """A plant at which the plan has work. Its `units` are listed one by one."""

    name: str
    fleet: str
    price_region: str
    egrid_subregion: str
    dollar_year: Year
    units: tuple[Unit, ...]
    outage_log: OutageLog | None = None
    jobs: tuple[SavedJob, ...]

    @model_validator(mode="after")
    def _jobs_are_on_its_units(self) -> Self:
        for job in self.jobs:
            if any(place >= len(self.units) for place in job.work.units):
                raise ValueError(f"the job {job.work.id!r} is on a unit that is not listed")
        return self


class SavedPrices(Model):
    """Rows of the tables of these names, with the columns in `prices.COLUMNS`."""

    energy_prices: tuple[tuple[str, int, int, float, float], ...]
    cost_levels: Annotated[tuple[tuple[int, Positive, Positive], ...], Field(min_length=1)]
    offset_rates: tuple[tuple[str, str, int, float, float], ...]
    reference_capacity_values: tuple[tuple[str, str, float, int], ...] = ()


class SavedPlan(Model):
    """The plan of every fleet under one scenario. `plants` is keyed by id."""

    format_version: int
    saved_at: datetime
    scenario: Scenario
    refurbishment: RefurbishmentSettings
    uncertainty: UncertaintySettings
    plants: dict[str, SavedPlant]
    prices: SavedPrices
