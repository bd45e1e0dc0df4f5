"""A job's expected amounts year by year, kept apart by what they are and why they arise."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from tailrace.streams import STREAMS, Benefit, Stream
from tailrace.units import Floats


class Line(NamedTuple):
    """One stream that arises for one reason."""

    benefit: Benefit
    stream: Stream


@dataclass(frozen=True)
class CashFlows:
    """Amounts in nominal dollars, or in MWh, against running to failure.

    Attributes
    ----------
    lines
        What each row of `amounts` is.
    amounts
        With shape (line, case, date, year). A case is an assumption about failure, or a size of new
        unit. Costs are above zero. Indexing or discounting drops axes after the first.
    """

    lines: tuple[Line, ...]
    amounts: Floats

    @classmethod
    def of(cls, entries: Iterable[tuple[Line, Floats]], shape: tuple[int, ...]) -> "CashFlows":
        """Add up entries, whose amounts broadcast to `shape`, line by line."""
        entries = list(entries)
        rows = {line: row for row, line in enumerate(dict.fromkeys(line for line, _ in entries))}
        amounts = np.zeros((len(rows), *shape))
        for line, amount in entries:
            amounts[rows[line]] += amount
        return cls(tuple(rows), amounts)

    def at(self, *index: int | slice) -> "CashFlows":
        """Pick a case, and then a date."""
        return CashFlows(self.lines, self.amounts[:, *index])

    def discounted(self, discount_factors: Floats) -> "CashFlows":
        """Return present values, given factors with shape (year,) or (year, rate)."""
        return CashFlows(self.lines, self.amounts @ discount_factors)

    def total(self, weight: Callable[[Line], float]) -> Floats:
        """Sum the lines, each times its weight. A weight of True or False picks lines."""
        return self._weighted(np.array([weight(line) for line in self.lines], dtype=float))

    def of_column(self, column: str) -> Floats:
        """Sum the streams that make one column of ``option_cash_flows``."""
        return self._weighted(_weights(self.lines)[column])

    @cached_property
    def net_usd(self) -> Floats:
        """Benefits less costs: the net present value, once discounted."""
        return self.of_column("net_usd")

    @cached_property
    def cost_usd(self) -> Floats:
        return self.of_column("cost_usd")

    @property
    def benefit_usd(self) -> Floats:
        return self.net_usd + self.cost_usd

    @property
    def bcr(self) -> Floats:
        """The benefit-cost ratio, once discounted."""
        return self.benefit_usd / self.cost_usd

    def _weighted(self, weights: Floats) -> Floats:
        return (weights @ self.amounts.reshape(len(weights), -1)).reshape(self.amounts.shape[1:])


@cache
def _weights(lines: tuple[Line, ...]) -> dict[str, Floats]:
    """Return what each line counts for in each column, in the costs and in the net amount."""
    signs = np.array([line.stream.sign for line in lines], dtype=float)
    columns = np.array([line.stream.column for line in lines])
    by_column = {stream.column: (columns == stream.column).astype(float) for stream in STREAMS}
    return by_column | {"net_usd": signs, "cost_usd": (signs < 0).astype(float)}
