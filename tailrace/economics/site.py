"""A plant under one scenario: everything that its jobs are valued on, worked out once."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from tailrace import streams
from tailrace.economics import logged_outages, outputs
from tailrace.economics.components import Component, History
from tailrace.economics.jobs import Job
from tailrace.economics.methods import Method, method_of
from tailrace.economics.outage_losses import COVERS, cheapest_start
from tailrace.economics.parts import Hazard, Parts, parts_of, runner_gain, survival_by_age
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.economics.scenario_energy import Fleet
from tailrace.economics.spreads import HAZARD_LEVELS, factors
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.settings.refurbishment import Failures, RefurbishmentSettings
from tailrace.settings.scenario import Scenario
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.streams import Stream
from tailrace.units import MONTHS_PER_YEAR, Floats

_T = TypeVar("_T")


class Worth(NamedTuple):
    """What an output earns or an outage loses.

    Attributes
    ----------
    yearly
        Each stream if it falls in each year, with shape (..., year).
    firm_kw
        The added capacity that earns value.
    start_month
        When a planned outage starts; None if the plant's energy has no known seasons.
    """

    yearly: dict[Stream, Floats]
    firm_kw: Floats | float = 0.0
    start_month: int | None = None


@dataclass(frozen=True, eq=False)
class Site:
    """A plant under one scenario.

    Attributes
    ----------
    calendar
        Prices for each year from the scenario's base year. Every yearly array covers its `years`.
    hourly_prices
        The scenario's rows of ``scenario_hourly_prices``, at a pumped-storage plant with projects.
    """

    calendar: Market
    energy: PlantEnergy
    refurbishment: RefurbishmentSettings
    given_uncertainty: UncertaintySettings
    hourly_prices: pd.DataFrame | None = None
    _known: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def scenario(self) -> Scenario:
        return self.calendar.scenario

    @cached_property
    def method(self) -> Method:
        return method_of(self.scenario)

    @cached_property
    def plant(self) -> Plant:
        """The plant as the scenario's method sees it."""
        return self.method.plant_as_seen(self.energy.plant, self.scenario.base_year)

    @cached_property
    def uncertainty(self) -> UncertaintySettings:
        return self.method.uncertainty(self.given_uncertainty)

    @cached_property
    def hazard(self) -> Hazard:
        """The assumption about failure on which the mean cash flows rest."""
        return Hazard.doubted(factors(self.uncertainty.failure, HAZARD_LEVELS).tolist())

    @cached_property
    def wear_scale(self) -> float:
        """The share of the study's curve of runner wear that a new runner recovers here.

        Where the study's printed gain is used, the curve is scaled to give that.
        """
        by_age_mwh = self.energy.monthly_mwh.sum() * runner_gain(self.plant, self.scenario)
        printed = self.energy.efficiency_mwh / by_age_mwh if by_age_mwh else 1.0
        return float(self.method.runner_gain_share * printed)

    @cached_property
    def efficiency(self) -> Worth:
        """What the plant would gain if all its units' efficiency doubled, were gains linear."""
        output = outputs.efficiency_output(self.energy)
        return Worth(outputs.yearly_worth(self.calendar, self.energy, output))

    @cached_property
    def increments(self) -> Worth:
        """What each of the plant's increments earns, with a first axis of sizes."""
        return self.sizes(self.energy)

    def sizes(self, energy: PlantEnergy) -> Worth:
        """Return the same for the increments of `energy`."""
        output = outputs.added_output(self.scenario, energy)
        return Worth(outputs.yearly_worth(self.calendar, energy, output), output.firm_kw)

    def remembered(self, key: Hashable, work_out: Callable[[], _T]) -> _T:
        """Work something out once, however many jobs or cases ask for it."""
        if key not in self._known:
            self._known[key] = work_out()
        known: _T = self._known[key]
        return known

    @cached_property
    def without_energy(self) -> "Site":
        """The same plant if nothing were known of its energy, so that a job has only its costs."""
        return replace(self, energy=_no_energy(self.energy.plant))

    def can_value(self, job: Job) -> bool:
        """Say whether the scenario's years and the plant's records allow it."""
        years = job.online_year or self.scenario.online_year, job.required_by
        if any(year not in self.calendar.years for year in years if year):
            return False
        if self._is_storage(job):
            prices, region = self.hourly_prices, self.plant.price_region
            return prices is not None and bool((prices["price_region"] == region).any())
        if not job.needs_energy or job.on_bypass:
            return True
        if self.energy.energy_basis == "none":
            return False
        return self.energy.curve is not None or not (job.added_kw or self.plant.pumping)

    def histories(self, component: Component) -> list[History]:
        """Return the record of a component at each of the plant's logical units."""
        plant, now = self.plant, self.scenario.base_year
        return self.remembered(
            component, lambda: [component.history(plant, unit, now) for unit in plant.logical_units]
        )

    def curve(self, component: Component) -> Failures | None:
        """Return the curve by which a component fails; None if it never does."""
        return self.method.failures(component.terms(self.refurbishment).failures)

    def parts(self, job: Job) -> list[Parts]:
        """Return the parts that a job renews."""
        return [parts for each in job.components for parts in self.parts_at(each, job.units)]

    def parts_at(self, component: Component, units: tuple[int, ...]) -> list[Parts]:
        """Return one component of some of the logical units."""

        def work_out() -> list[Parts]:
            factor = self.hazard_factor(component)
            return [p._replace(hazard_factor=factor) for p in self._as_in_fleet(component, units)]

        return self.remembered((component, units), work_out)

    def hazard_factor(self, component: Component) -> float:
        """Return the factor that the plant's outage log, if any, puts on a component's hazard."""
        if not (log := self.plant.outage_log):
            return 1.0
        failures = logged_outages.logged_failures(log, component.cause)
        return logged_outages.hazard_factor(failures, self.prior_failures(component))

    def prior_failures(self, component: Component) -> float:
        """Return the failures of today's parts that the fleet's curve expects in the log's time."""

        def in_a_year() -> float:
            every = self._as_in_fleet(component, tuple(range(len(self._unit_kw))))
            lasting = (survival_by_age(p, self.curve(component), (self.hazard,), 1) for p in every)
            return sum(
                parts.number * (1 - float(survival[0, :, 1].mean()))
                for parts, (survival, _) in zip(every, lasting, strict=True)
            )

        years = self.plant.outage_log.years if self.plant.outage_log else 0
        return years * self.remembered((component, "failures"), in_a_year)

    def outage_groups(self, job: Job) -> list[tuple[int, ...]]:
        """Return the job's units as they go out: singly, or with those that share the part."""
        shared = [parts.units for parts in self.parts(job) if parts.shared_as]
        alone = [(place,) for place in job.units if not any(place in group for group in shared)]
        return sorted(shared + alone)

    def unit_kw(self, job: Job) -> list[float]:
        """Return the rating of each unit that a job works on."""
        return [self._unit_kw[place] for place in job.units]

    def outage_kw(self, job: Job) -> list[float]:
        """Return the capacity of each of `outage_groups`."""
        return [sum(self._unit_kw[place] for place in group) for group in self.outage_groups(job)]

    def added(self, job: Job) -> Worth:
        """Return what the capacity that a job adds earns in a year of service."""
        sizes = job.added_kw, job.added_pump_kw, job.added_storage_mwh

        def of_storage() -> Worth:
            assert self.hourly_prices is not None
            output = outputs.storage_output(self.scenario, self.plant, self.hourly_prices, *sizes)
            return Worth(outputs.yearly_worth(self.calendar, self.energy, output), output.firm_kw)

        def of_bypass() -> Worth:
            output = outputs.bypass_output(self.scenario, self.energy, job.added_kw)
            return Worth(outputs.yearly_worth(self.calendar, self.energy, output), output.firm_kw)

        def of_water() -> Worth:
            pct = np.array([100 * job.added_kw / self.energy.capacity_kw])
            listed = np.flatnonzero(np.abs(self.energy.increments_pct - pct) < 1e-9)
            every = self.increments if len(listed) else self.sizes(self.energy.resized(pct))
            size = listed[0] if len(listed) else 0
            yearly = {stream: amounts[size] for stream, amounts in every.yearly.items()}
            return Worth(yearly, np.asarray(every.firm_kw)[size])

        work_out = of_storage if self._is_storage(job) else of_bypass if job.on_bypass else of_water
        return self.remembered((work_out.__name__, sizes), work_out)

    def outage(self, out_kw: float, months: float, *, planned: bool) -> Worth:
        """Return what one outage loses.

        A planned one starts in the month that loses least, and a forced one in any month.
        """

        def work_out() -> Worth:
            output = outputs.lost_output(self.energy, out_kw)
            monthly = outputs.monthly_worth(self.calendar, self.energy, output)
            covered, start = np.full(MONTHS_PER_YEAR, months / MONTHS_PER_YEAR), None
            if planned and self.energy.energy_basis != "published":
                whole_years, rest = divmod(round(months), MONTHS_PER_YEAR)
                covers = whole_years + COVERS[rest - 1] * bool(rest)
                lost_usd = sum(usd for stream, usd in monthly.items() if stream is not streams.MWH)
                start = int(cheapest_start(covers @ (self._operating_weights @ lost_usd))) + 1
                covered = covers[start - 1]
            return Worth({stream: each @ covered for stream, each in monthly.items()}, 0.0, start)

        return self.remembered((out_kw, months, planned), work_out)

    def _as_in_fleet(self, component: Component, units: tuple[int, ...]) -> list[Parts]:
        own = {place: self.histories(component)[place] for place in units}
        return parts_of(self.plant, component, own, self.curve(component), self.scenario.base_year)

    def _is_storage(self, job: Job) -> bool:
        return bool(job.is_project and self.plant.pumping and job.adds_capacity)

    @cached_property
    def _unit_kw(self) -> list[float]:
        return [unit.capacity_kw for unit in self.plant.units for _ in range(unit.count)]

    @cached_property
    def _operating_weights(self) -> Floats:
        """Weights that levelize a yearly amount over the years of service."""
        calendar = self.calendar
        weights = calendar.discount_factors() * (calendar.years >= self.scenario.online_year)
        return np.asarray(weights / weights.sum())


def sites(
    markets: Sequence[Market],
    fleet: Fleet,
    refurbishment: RefurbishmentSettings,
    uncertainty: UncertaintySettings,
    hourly_prices: pd.DataFrame | None,
) -> Iterator[Site]:
    """Yield the one plant of `fleet` under each scenario, with no energy if none is known."""
    for market in markets:
        energy, prices = next(fleet.energies(market.scenario), None), None
        if hourly_prices is not None:
            prices = hourly_prices[hourly_prices["scenario"] == market.scenario.name]
            # Pumped storage needs no flows.
            energy = energy or PlantEnergy.without_water(fleet.plants[0], "simulated", np.zeros(12))
        energy = energy or _no_energy(fleet.plants[0])
        yield Site(market.calendar, energy, refurbishment, uncertainty, prices)


def _no_energy(plant: Plant) -> PlantEnergy:
    return PlantEnergy.without_water(plant, "none", np.zeros(MONTHS_PER_YEAR))
