"""The best set of dated options under any number of limits, found exactly."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tailrace.decision.knapsack import Flags, Indices
from tailrace.units import Floats

#: The search stops here, and gives its best with the gap that is left. Unlike a limit on time, this
#: gives the same answer on every machine.
MOST_NODES = 20_000
_SLACK = 1e-9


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
        The most by which a better choice could exceed it: zero, unless `MOST_NODES` ran out.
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
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("mip_max_nodes", MOST_NODES)
    # Scaled so that the solver's absolute tolerances are far below a dollar in a million.
    scale, column = 1e4 / value[possible].max(), possible.cumsum() - 1
    solver.addBinaries(int(possible.sum()), obj=(-scale * value[possible]).tolist())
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
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        return chosen, 0.0
    return chosen, max(-solver.getInfo().mip_dual_bound / scale - value[chosen].sum(), 0.0)
