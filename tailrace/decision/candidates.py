"""A fleet's stored options as the optimiser sees them, and the best choice among them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.decision.knapsack import Indices, best_choice
from tailrace.decision.packing import unpacked
from tailrace.decision.programme import Limit, best_programme
from tailrace.settings.portfolio import Objective, PortfolioSettings
from tailrace.units import Floats

#: Of two dates that are worth the same, the nearer to an option's own wins by this share a year.
_TIE_BREAK = 1e-7
#: No money goes to an option that avoids less than this in a year, even where there is no budget.
_LEAST_TONNES = 1.0


class Choice(NamedTuple):
    """Rows of the options that are funded, and the place of each one's date among its dates."""

    rows: Indices
    dates: Indices
    #: What a better choice could add, in the unit of the aim; zero where it is proved the best.
    gap: float = 0.0


class Dates(NamedTuple):
    """One option at each date that the programme allows it. Years run from the base year."""

    #: The change in central and in mean NPV from its own date.
    shift_usd: Floats
    spending_usd: Floats
    units_out: Floats


@dataclass(frozen=True)
class Candidates:
    """The joined rows of ``investment_options``, ``option_uncertainty`` and ``option_arrays``."""

    rows: pd.DataFrame
    base_year: int
    _columns: dict[str, NDArray[Any]] = field(default_factory=dict, init=False)
    _dates: dict[int, Dates] = field(default_factory=dict, init=False)

    def column(self, name: str) -> NDArray[Any]:
        if name not in self._columns:
            self._columns[name] = self.rows[name].to_numpy()
        return self._columns[name]

    def dates(self, row: int) -> Dates:
        if row not in self._dates:
            npv_usd = unpacked(self.column("dated_npv")[row]).reshape(-1, 2)
            self._dates[row] = Dates(
                npv_usd - npv_usd[self._own_date[row]],
                unpacked(self.column("spending")[row]).reshape(len(npv_usd), -1),
                unpacked(self.column("units_out")[row], "<f4").reshape(len(npv_usd), -1),
            )
        return self._dates[row]

    def best(
        self, objective: Objective, budget_usd: float, yearly: PortfolioSettings | None = None
    ) -> Choice:
        """Choose within a budget, and within the yearly limits of `yearly` if it is given.

        The knapsack is far quicker than the general problem, and where its answer keeps every other
        limit as well, that is the answer.
        """
        if objective == "npv":
            value = self.column("npv_mean_usd") * (self.column("verdict") == "fund")
        else:
            tonnes = self.column("tonnes_co2e")
            value = tonnes * (tonnes > _LEAST_TONNES) * ~self.column("barred")
        chosen, gap = best_choice(value, self.column("capital_usd"), self._groups, budget_usd)
        rows = np.flatnonzero(chosen)
        dates = self._own_date[rows]
        limits = self._limits(rows, dates, budget_usd, yearly)
        if all(limit.allows(np.ones(len(rows), dtype=bool)) for limit in limits):
            return Choice(rows, dates, gap)

        rows = np.flatnonzero(value > 0)
        dates = self._own_date[rows]
        if yearly and yearly.has_yearly_limits:
            counts = [len(self.dates(row).shift_usd) for row in rows.tolist()]
            rows = np.repeat(rows, counts)
            dates = np.concatenate([np.arange(count) for count in counts])
        worth = value[rows]
        if objective == "npv":
            # Nothing is put off for its own sake: it has its own date unless a limit moves it.
            worth = worth + np.minimum(self.shifts_usd(Choice(rows, dates))[:, 1], 0)
        worth = worth * (1 - _TIE_BREAK * np.abs(dates - self._own_date[rows]))
        chosen, gap = best_programme(worth, list(self._limits(rows, dates, budget_usd, yearly)))
        return Choice(rows[chosen], dates[chosen], gap)

    def shifts_usd(self, choice: Choice) -> Floats:
        """Return what each option's date in `choice` does to its central and its mean NPV."""
        shifts = np.zeros((len(choice.rows), 2))
        for at in np.flatnonzero(choice.dates != self._own_date[choice.rows]):
            shifts[at] = self.dates(choice.rows[at]).shift_usd[choice.dates[at]]
        return shifts

    def by_year(self, choice: Choice) -> tuple[Floats, Floats]:
        """Return each chosen option's spending and units out, as options by years."""
        found = [self.dates(row) for row in choice.rows]
        years = max((each.spending_usd.shape[1] for each in found), default=0)
        both = np.zeros((2, len(found), years))
        for at, (each, date) in enumerate(zip(found, choice.dates, strict=True)):
            both[:, at, : each.spending_usd.shape[1]] = (
                each.spending_usd[date],
                each.units_out[date],
            )
        return both[0], both[1].round(3)

    def _limits(
        self, rows: Indices, dates: Indices, budget_usd: float, yearly: PortfolioSettings | None
    ) -> Iterator[Limit]:
        every, claimed = np.arange(len(rows)), dict[str, list[int]]()
        for at, row in enumerate(rows):
            for claim in self.claims[row]:
                claimed.setdefault(claim, []).append(at)
        distinct = {tuple(members) for members in claimed.values() if len(members) > 1}
        yield from map(Limit.one_of, sorted(distinct))
        if math.isfinite(budget_usd):
            yield Limit(every, self.column("capital_usd")[rows], budget_usd)
        if not (yearly and yearly.has_yearly_limits):
            return
        spending_usd, units_out = self.by_year(Choice(rows, dates))
        plants = self.column("plant_id")[rows]
        for year, (usd, out) in enumerate(zip(spending_usd.T, units_out.T, strict=True)):
            if (most_usd := yearly.budget_of(self.base_year + year)) is not None:
                yield Limit(every, usd, most_usd)
            if yearly.max_units_out is not None:
                yield Limit(every, out, yearly.max_units_out)
            if yearly.max_units_out_per_plant is not None:
                for plant in np.unique(plants[out > 0]):
                    own = np.flatnonzero(plants == plant)
                    yield Limit(own, out[own], yearly.max_units_out_per_plant)

    @cached_property
    def _own_date(self) -> Indices:
        return np.asarray(self.column("online_year") - self.column("first_year"), dtype=np.intp)

    @cached_property
    def _groups(self) -> Indices:
        return np.asarray(pd.factorize(self.rows["exclusion_group"])[0])

    @cached_property
    def claims(self) -> list[list[str]]:
        """What each option takes that no other can have: its group, and the parts it renews."""
        columns = (self.column(name) for name in ("exclusion_group", "plant_id", "claims"))
        return [
            [group, *(f"{plant} {claim}" for claim in claims.split())]
            for group, plant, claims in zip(*columns, strict=True)
        ]
