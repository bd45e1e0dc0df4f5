"""The best set of dated options under any number of limits, found exactly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tailrace.decision.knapsack import Flags, Indices
from tailrace.units import Floats

#: The search gives its best, with the gap that is left, after this many nodes times candidates.
#: That is the same on every machine; the limit on time is a last resort.
_MOST_WORK, _MOST_SECONDS = 400_000, 60.0
#: With more candidates than this, it also stops once no choice could be better by this share.
_MANY_CANDIDATES, _NEAR_ENOUGH = 1000, 0.005
#: Relative tolerances, of a limit and of the gap.
_SLACK, _ROUNDING = 1e-9, 1e-6


class Limit(NamedTuple):
    """The chosen among `members` may use no more than `most` between them."""

    members: Indices
    uses: Floats
    most: float

    @classmethod
    def one_of(cls, members: Sequence[int] | Indices) -> "Limit":
        return cls(np.asarray(members, dtype=np.intp), np.ones(len(members)), 1)

    def allows(self, chosen: Flags) -> bool:
        return bool(self.uses @ chosen[self.members] <= self.most * (1 + _SLACK))


def best_programme(value: Floats, limits: Sequence[Limit]) -> tuple[Flags, float]:
    """Maximize the sum of `value` with HiGHS.

    Returns
    -------
    chosen
        Of each candidate.
    gap
        The most by which a better choice could exceed it: zero, unless the search was cut short.
    """
    # HiGHS's own binding: the copy inside SciPy prints debugging lines while it solves these.
    import highspy

    possible = value > 0
    for limit in limits:
        possible[limit.members[limit.uses > limit.most * (1 + _SLACK)]] = False
    if not possible.any():
        return possible, 0.0
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.silent()
    size = int(possible.sum())
    solver.setOptionValue("mip_rel_gap", _NEAR_ENOUGH if size > _MANY_CANDIDATES else 0.0)
    solver.setOptionValue("mip_max_nodes", _MOST_WORK // size + 1)
    solver.setOptionValue("time_limit", _MOST_SECONDS)
    # Scaled so that the solver's absolute tolerances are far below a dollar in a million.
    scale, column = 1e4 / value[possible].max(), possible.cumsum() - 1
    solver.addBinaries(size, obj=(-scale * value[possible]).tolist())
    for members, uses, most in limits:
        kept = possible[members] & (uses > 0)
        if uses[kept].sum() > most:
            weight = 1e4 / uses[kept].max()
            columns = column[members[kept]].astype(np.int32)
            solver.addRow(
                0, weight * most * (1 + _SLACK), len(columns), columns, weight * uses[kept]
            )
    solver.run()
    chosen = possible.copy()
    chosen[possible] = np.asarray(solver.getSolution().col_value) > 0.5
    total = value[chosen].sum()
    gap = min(-solver.getInfo().mip_dual_bound / scale, value[possible].sum()) - total
    return chosen, gap if gap > _ROUNDING * total else 0.0
