"""The model behind a study file with ``kind = "benefits_foregone"``."""

from typing import Annotated, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from tailrace.config import Fraction, Id, Model, Month, NonNegative, Positive, Year
from tailrace.markets.blocks import block_hours, mean_month_totals
from tailrace.plants.waterway import MonthlyFlows as Monthly
from tailrace.settings.scenario import Rate
from tailrace.studies.fields import (
    ONE_OR_MORE,
    Charge,
    Described,
    DollarYear,
    Name,
    PositiveFraction,
    TonnesPerMwh,
    Years,
    YearSpan,
    at_most_one,
    check_name,
    exactly_one,
    needs,
    refuse_repeats,
)
from tailrace.units import HOURS_PER_DAY, Floats

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Form = Literal["daily", "summary", "rule"]
#: Files, or folders of them.
Files = Annotated[tuple[Name, ...], ONE_OR_MORE, Field(min_length=1)]
#: Bounded to catch an index written as 106.2.
Multiplier = Annotated[float, Field(gt=0, le=50)]
Forecast = Annotated[dict[Year, NonNegative], Field(min_length=1)]

#: The calendar repeats after these 28 years, so every weekday falls evenly on every date.
_CALENDAR = np.arange("2001-01-01", "2029-01-01", dtype="datetime64[D]")


class Alternative(Model):
    """One way to operate: a reservoir model's days, their summaries, or a rule for a plant."""

    description: str = ""
    #: A table or DSS file of daily energy and capability, and the columns or pathnames to read.
    daily: str | None = None
    energy_series: str | None = None
    capability_series: str | None = None
    #: Tables of mean energy by month and block, and of each year's peak season.
    blocks: str | None = None
    seasons: str | None = None
    #: Flow that must pass outside the turbines, besides what the plant passes already.
    bypass_cfs: Monthly | None = None
    max_pool_elevation_ft: Monthly | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        needs(self, "daily", "energy_series", "capability_series")
        needs(self, "blocks", "seasons")
        needs(self, "seasons", "blocks")
        for rule in ("bypass_cfs", "max_pool_elevation_ft"):
            at_most_one(self, "daily", "blocks", rule)
        return self

    @property
    def form(self) -> Form:
        if self.daily is not None:
            return "daily"
        return "rule" if self.blocks is None else "summary"


class Schedule(Model):
    """The hours of a weekday in each block. The rest are off-peak."""

    contract_hours: Monthly = (0.0,) * 12
    #: On-peak hours, contract hours among them.
    on_peak_hours: Monthly = (16.0,) * 12
    weekend_days: Annotated[tuple[Weekday, ...], Field(max_length=6)] = ("saturday", "sunday")

    @model_validator(mode="after")
    def _fits_a_day(self) -> Self:
        if max(self.on_peak_hours) > HOURS_PER_DAY:
            raise ValueError("on_peak_hours cannot be more than 24")
        if any(c > p for c, p in zip(self.contract_hours, self.on_peak_hours, strict=True)):
            raise ValueError("contract_hours cannot be more than on_peak_hours, which include them")
        return self

    def hours(self, dates: ArrayLike) -> Floats:
        """Return the hours that each of `dates` has in each block."""
        peak = [p - c for c, p in zip(self.contract_hours, self.on_peak_hours, strict=True)]
        weekend = [get_args(Weekday).index(day) for day in self.weekend_days]
        return block_hours(dates, self.contract_hours, peak, weekend)

    def mean_month_hours(self) -> Floats:
        """Return the hours of a mean year by month and block."""
        return mean_month_totals(_CALENDAR, self.hours(_CALENDAR))


class Prices(Model):
    """The level of energy prices over the years, and their shape over months and blocks."""

    #: Annual $/MWh by case and year, in the study's dollars.
    forecast: Annotated[dict[str, Forecast], Field(min_length=1)] | None = None
    forecast_file: str | None = None
    #: Annual Energy Outlook files, for their price of generation in `price_region`.
    outlooks: Files | None = None
    scenario: Id | None = None
    price_region: Id | None = None
    #: The case that values the alternatives: by default one that starts "ref", else the first.
    reference_case: str | None = None
    scale: Multiplier = 1.0

    ratios: str | None = None
    hourly: Files | None = None
    hourly_series: str | None = None
    #: What the forecast's series stood at in each year of the hourly prices.
    hourly_base_usd_per_mwh: dict[Year, Positive] | None = None

    @model_validator(mode="after")
    def _one_source_each(self) -> Self:
        exactly_one(self, "forecast", "forecast_file", "outlooks", "scenario")
        needs(self, "price_region", "outlooks")
        if self.price_region and not (self.scenario or self.outlooks):
            raise ValueError("price_region needs scenario or outlooks")
        needs(self, "hourly", "hourly_series", "hourly_base_usd_per_mwh")
        at_most_one(self, "ratios", "hourly")
        return self


class ThermalPlant(Model):
    """A kind of plant that could replace lost capacity."""

    overnight_usd_per_kw: Positive
    fixed_om_usd_per_kw_yr: NonNegative
    variable_om_usd_per_mwh: NonNegative
    fuel_usd_per_mwh: NonNegative
    life_years: Years
    #: By default the study's discount rate.
    interest_rate: Rate | None = None
    depreciation_rate: Charge = 0.0
    availability: PositiveFraction
    flexibility_premium: Fraction = 0.0
    #: Brings the costs above to the study's dollars.
    cost_index: Multiplier = 1.0


class Capacity(Model):
    """What makes capacity dependable, and what it is worth."""

    peak_months: Annotated[tuple[Month, ...], Field(min_length=1)] = (6, 7, 8, 9)
    #: By default the baseline's season of least energy.
    critical_year: Year | None = None
    #: By default the baseline's capability in the critical year; its mean power, if not peaking.
    marketable_mw: Positive | None = None

    value_usd_per_kw_yr: NonNegative | None = None
    thermal: Annotated[dict[Id, ThermalPlant], Field(min_length=1)] | None = None
    #: By default the screening curve's choice at the baseline's capacity factor.
    replacement: str | None = None
    hydro_availability: PositiveFraction = 0.98

    @model_validator(mode="after")
    def _one_value(self) -> Self:
        exactly_one(self, "value_usd_per_kw_yr", "thermal")
        needs(self, "thermal", "replacement")
        check_name("replacement", self.replacement, "thermal plant", self.thermal or ())
        refuse_repeats(self.peak_months, "peak_months")
        return self


class Revenue(Model):
    """The marketing agency's rates."""

    energy_usd_per_mwh: NonNegative
    capacity_usd_per_kw_month: NonNegative
    energy_sold: Literal["all", "contract"] = "all"
    #: Years in which the agency must still buy power to honour its contracts.
    contract_years_left: Annotated[int, Field(ge=0, le=100)] = 0


class Emissions(Model):
    """What the replacement energy emits."""

    tonnes_co2e_per_mwh: TonnesPerMwh | None = None
    scenario: Id | None = None
    egrid_subregion: str | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        exactly_one(self, "tonnes_co2e_per_mwh", "scenario")
        needs(self, "scenario", "egrid_subregion")
        return self


class Study(Described):
    """A benefits-foregone study."""

    dollar_year: DollarYear
    #: Of the period of analysis, by default `dollar_year`.
    first_year: Year | None = None
    period_years: Years = 50
    discount_rate: Rate

    #: The plant that rules apply to. Its regions are the default of `prices` and `emissions`.
    plant_id: Id | None = None
    #: Simulate it as fitted to its recorded generation, where it has been.
    calibrated: bool = True
    #: False for a plant that cannot hold water back within the day, and so generates evenly.
    peaking: bool = True
    #: First and last calendar year of the hydrology, by default all of it.
    record_years: YearSpan | None = None
    #: By default the first alternative.
    baseline: str | None = None
    alternatives: Annotated[dict[Id, Alternative], Field(min_length=2, max_length=200)]

    schedule: Schedule = Field(default_factory=Schedule)
    prices: Prices
    capacity: Capacity
    revenue: Revenue | None = None
    emissions: Emissions | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_name("baseline", self.baseline, "alternative", self.alternatives)
        if self.record_years and (summaries := self.of_form("summary")):
            raise ValueError(
                f"record_years: cannot be applied to alternatives.{next(iter(summaries))}, whose "
                "blocks are means over a record already"
            )
        if self.plant_id is None:
            self._needs_no_plant()
        return self

    def _needs_no_plant(self) -> None:
        if rules := self.of_form("rule"):
            raise ValueError(
                f"alternatives.{next(iter(rules))}: needs daily, or blocks and seasons; or set "
                "plant_id, to simulate it as a rule"
            )
        if self.prices.scenario and not self.prices.price_region:
            raise ValueError("prices.price_region: is required without plant_id")
        if self.emissions and self.emissions.scenario and not self.emissions.egrid_subregion:
            raise ValueError("emissions.egrid_subregion: is required without plant_id")

    def of_form(self, form: Form) -> dict[str, Alternative]:
        return {name: given for name, given in self.alternatives.items() if given.form == form}

    @property
    def names(self) -> list[str]:
        """The alternatives, the baseline first."""
        return sorted(self.alternatives, key=lambda name: name != self.baseline)

    @property
    def period(self) -> range:
        first = self.first_year or self.dollar_year
        return range(first, first + self.period_years)
