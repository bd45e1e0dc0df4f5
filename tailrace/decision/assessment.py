"""One job in its year: its mean cash flows, and how far its NPV may lie from their value."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain
from math import prod

import numpy as np

from tailrace import streams
from tailrace.decision.draws import Drawn, picked_levels
from tailrace.economics import break_even
from tailrace.economics.cash_flows import CashFlows
from tailrace.economics.components import Component
from tailrace.economics.jobs import Job
from tailrace.economics.parts import Hazard
from tailrace.economics.site import Site
from tailrace.economics.spreads import LEVELS, change, even_scores
from tailrace.economics.timing import Timing
from tailrace.economics.valuation import cash_flows, job_timing
from tailrace.streams import INPUTS, Input, inputs_of
from tailrace.units import Floats


@dataclass(frozen=True, eq=False)
class Assessment:
    """A job that enters service in `year`, with the draws of its inputs.

    `best_year` is that of its highest NPV, or NaN if it pays in none.
    """

    site: Site
    job: Job
    year: int
    best_year: float
    drawn: dict[Input, Drawn]

    @cached_property
    def flows(self) -> CashFlows:
        """The mean cash flows, with shape (line, year). All the job's figures rest on them."""
        return self._cases["mean"].at(0)

    @cached_property
    def present(self) -> CashFlows:
        """Their present values, with shape (line,)."""
        return self.flows.discounted(self.site.calendar.discount_factors())

    @property
    def npv_usd(self) -> float:
        return float(self.present.net_usd)

    @cached_property
    def when(self) -> Timing:
        return job_timing(self.site, self.job, range(self.year, self.year + 1))

    @cached_property
    def can_fail(self) -> bool:
        """Whether the job renews any part that could fail."""
        return any(self.site.curve(component) for component in self.job.components)

    @cached_property
    def unscored(self) -> list[Component]:
        """The components of which it renews a part that could fail and has no condition score."""
        found = (parts.component for parts in self.site.parts(self.job) if parts.condition is None)
        return list(dict.fromkeys(found)) if self.can_fail else []

    @cached_property
    def if_unscored_parts_last(self) -> CashFlows:
        """The cash flows if no part that lacks a score ever failed, with shape (line, 1, year)."""
        return self._cases["lasting"]

    @cached_property
    def pays_only_on_unscored_parts(self) -> bool:
        """Whether its paying rests on the chance of failure of a part that has no score."""
        factors = self.site.calendar.discount_factors()
        return bool(self.unscored and self.if_unscored_parts_last.net_usd @ factors <= 0)

    @cached_property
    def break_even_failure_chance(self) -> float:
        """See `break_even.break_even_failure_chance`."""
        if not self.can_fail:
            return np.nan
        npv_usd = self._cases["trials"].net_usd @ self.site.calendar.discount_factors()
        return break_even.break_even_failure_chance(self.site, self.job, npv_usd)

    @cached_property
    def npv_draws_usd(self) -> Floats:
        """NPV in each draw, with shape (draw,)."""
        return self.drawn_npv_usd(self._by_hazard)

    def drawn_npv_usd(self, by_hazard: CashFlows) -> Floats:
        """Return NPV in each draw, from flows with shape (line, equally likely hazard, year)."""
        present = by_hazard.discounted(self._discount_levels)
        return self._drawn(present, [line.stream.sign for line in present.lines], "discount_rate")

    @property
    def mwh_draws(self) -> Floats:
        """The energy gained over the job's whole life in each draw, with shape (draw,)."""
        totals = self._by_hazard.discounted(np.ones((len(self.site.calendar.years), 1)))
        return self._drawn(totals, [line.stream is streams.MWH for line in totals.lines], None)

    @cached_property
    def informed_usd(self) -> Floats:
        """Mean NPV if one input were known to be at each of its levels, with shape (input, level).

        The inputs are independent, and NPV is linear in each of those that multiply cash flows.
        """
        by_input = {
            "failure": self._by_hazard.net_usd @ self.site.calendar.discount_factors(),
            "discount_rate": self.flows.net_usd @ self._discount_levels,
        }
        informed = np.empty((len(INPUTS), LEVELS))
        exposed_usd = exposures_usd(self.present)
        for row, name in zip(informed, INPUTS, strict=True):
            if name in by_input:
                row[:] = by_input[name].repeat(LEVELS // len(by_input[name]))
            else:
                row[:] = self.npv_usd + exposed_usd[name] * (self.drawn[name].levels - 1)
        return informed

    @cached_property
    def _cases(self) -> dict[str, CashFlows]:
        """The cash flows under each assumption about failure, with shape (line, hazard, year)."""
        hazard = self.site.hazard
        cases: dict[str, tuple[Hazard, ...]] = {"mean": (hazard,)}
        if self.can_fail:
            cases["levels"] = tuple(Hazard((u,), (s,)) for u, s in zip(*hazard, strict=True))
            cases["lasting"] = (hazard._replace(unscored=(0.0,)),)
            cases["trials"] = break_even.TRIAL_HAZARDS
        hazards, year = tuple(chain(*cases.values())), range(self.year, self.year + 1)
        every = cash_flows(self.site, self.job, year, hazards)
        ends = accumulate(map(len, cases.values()))
        return {
            name: every.at(slice(end - len(own), end), 0)
            for (name, own), end in zip(cases.items(), ends, strict=True)
        }

    @property
    def _by_hazard(self) -> CashFlows:
        """The cash flows at each equally likely hazard, with shape (line, hazard, year)."""
        return self._cases["levels" if self.can_fail else "mean"]

    @cached_property
    def _discount_levels(self) -> Floats:
        """Discount factors with shape (year, level); one level unless the rate is drawn."""
        calendar, spread = self.site.calendar, self.site.uncertainty.discount_rate
        if spread.low == spread.high:
            return calendar.discount_factors()[:, None]
        rates = np.maximum(self.site.scenario.discount_rate + change(spread, even_scores()), 0)
        return self.site.remembered(spread, lambda: calendar.discount_factors(rates[:, None]).T)

    def _drawn(self, values: CashFlows, weights: list[int], last_axis: Input | None) -> Floats:
        """Sum lines with shape (line, hazard, level of `last_axis`) in each draw."""
        picked = picked_levels(self.site.uncertainty, self.site.plant.id)
        _, hazards, others = values.amounts.shape
        cell = picked["failure"] * hazards // LEVELS * others
        if last_axis and others > 1:
            cell = cell + picked[last_axis]
        alike: dict[tuple[Input, ...], Floats] = defaultdict(lambda: np.zeros(hazards * others))
        for line, weight, amounts in zip(values.lines, weights, values.amounts, strict=True):
            if weight:
                alike[inputs_of(*line)] += weight * amounts.ravel()
        total = np.zeros(len(cell))
        for inputs, amounts in alike.items():
            total += prod((self.drawn[name].factors for name in inputs), start=amounts[cell])
        return total


def exposures_usd(present: CashFlows) -> dict[Input, float]:
    """Return, for each input, the part of NPV that is proportional to it."""
    exposed = dict.fromkeys(INPUTS, 0.0)
    for line, usd in zip(present.lines, present.amounts.tolist(), strict=True):
        for name in inputs_of(*line):
            exposed[name] += line.stream.sign * usd
    return exposed
