"""A plant's options under its uncertain inputs: each one's best date, and its spread of NPV."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, get_args

import numpy as np

from tailrace.decision.inputs import HAZARD_LEVELS, RATE_LEVELS, Input, Inputs
from tailrace.decision.options import Option
from tailrace.decision.sampling import sorted_rows
from tailrace.decision.site import Site
from tailrace.economics.ledger import MWH, Line, worth
from tailrace.units import HOURS_PER_YEAR, KW_PER_MW, Floats

INPUTS: tuple[Input, ...] = get_args(Input)
CENTRAL_HAZARD = HAZARD_LEVELS // 2
#: The places, after their equally likely levels, of the mean of the levels.
_MEANS: dict[Input, int] = {"failure": HAZARD_LEVELS, "discount_rate": RATE_LEVELS}
_CENTRES: dict[Input, int] = {"failure": CENTRAL_HAZARD, "discount_rate": RATE_LEVELS + 1}
#: An input's range is cut into this many equally likely steps, to find the mean NPV in each.
_STEPS = 50
#: Estimated: where spill is a multiple of its central figure, capacity is at most this multiple.
_MOST_CAPACITY_FACTOR = 2.0


class Dated(NamedTuple):
    """An option's NPV at each of its dates, and the one chosen."""

    central_usd: Floats
    mean_usd: Floats
    #: Those two at other discount rates, as dates by rates.
    central_at_rates_usd: Floats
    mean_at_rates_usd: Floats
    chosen: int


@dataclass(frozen=True)
class Assessment:
    """Arrays have a row for each option, which is at its chosen date."""

    site: Site
    options: Sequence[Option]
    drawn: Inputs
    #: From `discount_levels`, and the factors at rates to compare, as years by rates.
    discount_levels: Floats
    compared: Floats

    @cached_property
    def dates(self) -> list[Dated]:
        """The date of highest mean NPV in the programme; the first, if none pays.

        An addition keeps the first, at which `uprate_economics` has it too.
        """
        scenario, found = self.site.calendar.scenario, []
        rates = np.column_stack([self.discount_levels[:, RATE_LEVELS:], self.compared])
        for option, mean_worth in zip(self.options, self._mean_worth, strict=True):
            ledger = option.ledger
            centre = ledger[len(ledger) // 2]
            average = centre if len(ledger) == 1 else ledger.sum(axis=0) / len(ledger)
            central = np.einsum("tly,ly->ty", centre, self._worth) @ rates
            mean = np.einsum("tly,ly->ty", average, mean_worth) @ rates
            best = int(mean[: scenario.programme_years, 0].argmax())
            chosen = best if option.work.renewals and mean[best, 0] > 0 else 0
            found.append(Dated(central[:, 1], mean[:, 0], central[:, 2:], mean[:, 2:], chosen))
        return found

    @cached_property
    def ledger(self) -> Floats:
        """As options by hazards by lines by years."""
        ledger = np.empty((len(self.options), HAZARD_LEVELS, *self._worth.shape))
        for own, option, dated in zip(ledger, self.options, self.dates, strict=True):
            own[:] = option.ledger[:, dated.chosen]
        return ledger

    @cached_property
    def npv_draws(self) -> Floats:
        return self.npv_usd(self.drawn)

    @property
    def mwh_draws(self) -> Floats:
        """The energy gained over the whole life."""
        totals = self.ledger[:, :, MWH].sum(axis=-1).transpose(2, 0, 1)
        level = self.drawn["failure"][0].astype(int)
        factors = _energy_factors(self.drawn)
        return np.asarray(sum(f * mwh[:, level] for f, mwh in zip(factors, totals, strict=True)))

    def npv_usd(self, inputs: Inputs) -> Floats:
        """Return the NPV of each option in each case."""
        cell = (inputs["failure"][0] * (RATE_LEVELS + 2) + inputs["discount_rate"][0]).astype(int)
        terms = zip(self._line_factors(inputs), self._present, self._used, strict=True)
        total_usd = np.zeros((len(self.options), len(cell)))
        for factor, usd, used in terms:
            if used:
                total_usd += factor * usd.take(cell, axis=1)
        return total_usd

    def mean_usd_of(self, row: int, variant: Option) -> float:
        """Return the mean NPV of another valuation of an option, at that option's date."""
        usd = variant.ledger[:, self.dates[row].chosen].mean(axis=0) * self._mean_worth[row]
        return float(usd.sum(axis=0) @ self.discount_levels[:, RATE_LEVELS])

    def of_variant(self, row: int, variant: Option) -> "Assessment":
        """Assess another valuation of an option alone, on that option's draws."""
        own = {name: each[[row]] if len(each) > 1 else each for name, each in self.drawn.items()}
        return replace(self, options=[variant], drawn=own)

    def swings(self) -> Floats:
        """Return NPV with each input at its P10 and P90 and the rest central; options by inputs."""
        centre = {name: np.full((1, 1), _CENTRES.get(name, 1.0)) for name in INPUTS}
        return self._one_at_a_time(centre, self._quantiles(np.array([0.1, 0.9])))

    def informed(self) -> Floats:
        """Return the mean NPV given equally likely values of each input; options by inputs.

        The inputs are independent and NPV is linear in each factor, so that mean is the NPV with
        the other inputs at their means. It has none of the noise of averaging draws in bins.
        """
        fine = self._quantiles((np.arange(_STEPS * 8) + 0.5) / (_STEPS * 8))
        steps = {name: values.reshape(-1, _STEPS, 8).mean(axis=2) for name, values in fine.items()}
        return self._one_at_a_time(self._means, steps)

    def _quantiles(self, chances: Floats) -> Inputs:
        return {
            name: ordered[:, (chances * ordered.shape[1]).astype(int)]
            for name, ordered in self._ordered.items()
        }

    def _one_at_a_time(self, others: Inputs, varied: Inputs) -> Floats:
        cases: Inputs = {}
        for place, name in enumerate(INPUTS):
            rows, steps = varied[name].shape
            values = np.empty((rows, len(INPUTS), steps))
            values[:] = others[name][..., None]
            values[:, place] = varied[name]
            cases[name] = values.reshape(rows, -1)
        return self.npv_usd(cases).reshape(len(self.options), len(INPUTS), -1)

    def _line_factors(self, inputs: Inputs) -> list[Floats]:
        """Return the factor on each line of the ledger."""
        added, gain, kept = _energy_factors(inputs)
        price, cost, capacity = inputs["price"], inputs["capital"], inputs["capacity_value"]
        factors = {
            Line.ADDED_MWH: added,
            Line.GAIN_MWH: gain,
            Line.KEPT_MWH: kept,
            Line.ADDED_ENERGY: added * price,
            Line.GAIN_ENERGY: gain * price,
            Line.KEPT_ENERGY: kept * price,
            Line.ADDED_CAPACITY: capacity * self._capacity_factor(added),
            Line.GAIN_CAPACITY: capacity * gain,
            Line.KEPT_CAPACITY: capacity,
            Line.FLEXIBILITY: inputs["flexibility"] * price,
            Line.AVOIDED: cost,
            Line.RESIDUAL: cost,
            Line.CAPITAL: cost,
            Line.OM: np.ones((1, 1)),
        }
        return [factors[line] for line in Line]

    def _capacity_factor(self, added: Floats) -> Floats:
        """More energy from an addition raises the value of its capacity, or its firm part."""
        calendar, firm = self.site.calendar, self.site.energy.firm
        added_mw, credited_mw, added_mwh = self._sizes
        factor = np.ones((1, 1))
        if not calendar.scenario.has_capacity_price:
            capacity_factor = added_mwh / np.maximum(added_mw * HOURS_PER_YEAR, 1e-9)
            usual = calendar.capacity_weight(capacity_factor)
            factor = calendar.capacity_weight(capacity_factor * added) / np.where(
                usual > 0, usual, 1
            )
        if firm and not firm.stores:
            most_mw = np.minimum(added_mw, calendar.scenario.most_credited_mw)
            room = np.clip(most_mw / np.maximum(credited_mw, 1e-9), 1, _MOST_CAPACITY_FACTOR)
            factor = factor * np.minimum(added, room)
        return factor

    @cached_property
    def _sizes(self) -> Floats:
        sizes = [(o.work.added_kw / KW_PER_MW, o.credited_mw, o.added_mwh) for o in self.options]
        return np.transpose(sizes)[..., None]

    @cached_property
    def _worth(self) -> Floats:
        return worth(self.site.calendar.carbon_usd_per_mwh(self.site.energy.plant))

    @cached_property
    def _mean_worth(self) -> Floats:
        """That, times the mean factor on each line; as options by lines by years."""
        rows = np.ones(len(self.options))
        factors = np.transpose([rows * each[:, 0] for each in self._line_factors(self._means)])
        return factors[..., None] * self._worth

    @cached_property
    def _present(self) -> Floats:
        """Present values, as lines by options by each pair of a hazard and a rate."""
        by_line = self.ledger.transpose(2, 0, 1, 3).reshape(len(Line), -1, self._worth.shape[1])
        present = np.empty((len(Line), len(self.options), HAZARD_LEVELS + 1, RATE_LEVELS + 2))
        levels = present[:, :, :-1]
        levels[:] = (by_line @ (self._worth[..., None] * self.discount_levels)).reshape(
            levels.shape
        )
        present[:, :, -1] = np.einsum("lohr->lor", levels) / HAZARD_LEVELS
        return present.reshape(len(Line), len(self.options), -1)

    @cached_property
    def _used(self) -> list[bool]:
        return [bool(usd.any()) for usd in self._present]

    @cached_property
    def _means(self) -> Inputs:
        return {
            name: np.full((1, 1), _MEANS[name])
            if name in _MEANS
            else draws.mean(axis=1, keepdims=True)
            for name, draws in self.drawn.items()
        }

    @cached_property
    def _ordered(self) -> Inputs:
        return {name: sorted_rows(draws) for name, draws in self.drawn.items()}


def _energy_factors(inputs: Inputs) -> tuple[Floats, Floats, Floats]:
    """Return the factors on the three lines of energy, in their order."""
    kept = inputs["hydrology"] * inputs["model_error"]
    return kept * inputs["spill"], kept * inputs["runner_gain"], kept
