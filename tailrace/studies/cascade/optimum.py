"""The course of storage of highest value, by linear programming with HiGHS.

The unknowns are each project's end storage S, release R and turbine flow Q in each step t::

    maximize    sum of value[t] x days[t] x kW per cfs x Q
    subject to  S[t] - S[t-1] = (local inflow + releases from above - R) x days[t]
                Q <= R,  Q <= turbine limit,  R >= minimum release,  0 <= S <= storage

Where head follows storage, output is a product of unknowns. The program is then solved repeatedly,
linearized about the best course so far, within a trust region (successive linear
programming). That finds a local optimum.
"""

from dataclasses import dataclass, replace

import numpy as np

from tailrace.errors import TailraceError
from tailrace.studies.cascade.routing import River, head_ratio, route
from tailrace.units import Floats

_MOST_LINEARIZATIONS = 40
#: The trust region's first and last half-widths, as shares of each project's storage.
_WIDEST_REGION, _NARROWEST_REGION = 0.5, 0.002
_NEGLIGIBLE_GAIN = 1e-5
_INFEASIBLE = 2


def valued_kw(river: River, storage_af: Floats, relative_value: Floats) -> Floats:
    """Return each project's average output, with each step weighted by the value of its energy."""
    return river.mean(relative_value[:, None] * route(river, storage_af).power_kw)


def optimize(river: River, relative_value: Floats, reference_af: Floats, end_af: Floats) -> Floats:
    """Return a course of storage that is worth at least as much as `reference_af`.

    It starts where the reference does, ends with at least `end_af`, and meets every minimum release
    as fully as the reference does. A hand-made reference may stray a little past empty or full, or
    short of `end_af`; only if it cannot be matched otherwise is the result allowed the same.
    """

    def worth(storage_af: Floats) -> float:
        return float(valued_kw(river, storage_af, relative_value).sum())

    low_af = np.zeros_like(reference_af[1:])
    high_af = low_af + river.storage_af
    low_af[-1] = np.clip(end_af, 0.0, river.storage_af)
    released_cfs = route(river, reference_af).release_cfs
    least_cfs = np.clip(released_cfs, 0.0, river.minimum_release_cfs)
    strict = _Program(river, relative_value, reference_af[0], least_cfs, low_af, high_af)
    lenient = replace(
        strict,
        low_af=np.minimum(low_af, reference_af[1:]),
        high_af=np.maximum(high_af, reference_af[1:]),
    )
    for program in (strict, lenient):
        best_af = program.solve()
        if best_af is not None and any(curve is not None for curve in river.head_curves):
            starts = [best_af, reference_af] if program.allows(reference_af) else [best_af]
            best_af = program.climb(max(starts, key=worth))
        if best_af is not None and worth(best_af) >= worth(reference_af):
            return best_af
    # The reference is one of the lenient program's solutions, so it is the best to rounding.
    return reference_af


@dataclass(frozen=True, eq=False)
class _Program:
    river: River
    relative_value: Floats
    start_af: Floats
    least_release_cfs: Floats
    low_af: Floats
    high_af: Floats

    def allows(self, storage_af: Floats) -> bool:
        return bool(((self.low_af <= storage_af[1:]) & (storage_af[1:] <= self.high_af)).all())

    def climb(self, best_af: Floats) -> Floats:
        """Improve a course of storage, judging each step by its true value."""
        best = valued_kw(self.river, best_af, self.relative_value).sum()
        region = _WIDEST_REGION
        for _ in range(_MOST_LINEARIZATIONS):
            reach_af = region * self.river.storage_af
            near = replace(
                self,
                low_af=np.maximum(self.low_af, best_af[1:] - reach_af),
                high_af=np.minimum(self.high_af, best_af[1:] + reach_af),
            )
            if (tried_af := near.solve(about_af=best_af)) is None:
                break
            gain = valued_kw(self.river, tried_af, self.relative_value).sum() - best
            if gain > 0:
                best_af, best = tried_af, best + gain
            if gain <= _NEGLIGIBLE_GAIN * best:
                region /= 4
                if region < _NARROWEST_REGION or gain >= 0:
                    break
        return best_af

    def solve(self, about_af: Floats | None = None) -> Floats | None:
        """Solve at full pool, or linearized about a course of storage. None if infeasible."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csc_array

        river = self.river
        cell = np.arange(self.low_af.size).reshape(self.low_af.shape)
        storage, release, turbine = cell, cell + cell.size, cell + 2 * cell.size
        balance, turbine_within_release = cell, cell + cell.size
        above = [project for project, below in enumerate(river.downstream) if below is not None]
        below = [below for below in river.downstream if below is not None]
        days = river.days[:, None]
        terms = [
            np.broadcast_arrays(rows, columns, factor)
            for rows, columns, factor in (
                (balance, storage, 1.0),
                (balance[1:], storage[:-1], -1.0),
                (balance, release, days),
                (balance[:, below], release[:, above], -days),
                (turbine_within_release, turbine, 1.0),
                (turbine_within_release, release, -1.0),
            )
        ]
        rows, columns, factors = (
            np.concatenate(part, axis=None) for part in zip(*terms, strict=True)
        )
        matrix = csc_array((factors, (rows, columns)), shape=(2 * cell.size, 3 * cell.size))

        # Storage is in cfs-days, which keeps the coefficients near one another in size.
        unit_af = river.af_per_cfs_day
        supply = river.local_inflow_cfs * days
        supply[0] += self.start_af / unit_af
        zero, unlimited = np.zeros(cell.shape), np.full(cell.shape, np.inf)
        per_af, per_cfs = self._gains(about_af)
        result = milp(
            -np.ravel([per_af * unit_af, zero, per_cfs]),
            constraints=LinearConstraint(
                matrix, np.ravel([supply, -unlimited]), np.ravel([supply, zero])
            ),
            bounds=Bounds(
                np.ravel([self.low_af / unit_af, self.least_release_cfs, zero]),
                np.ravel([self.high_af / unit_af, unlimited, zero + river.turbine_limit_cfs]),
            ),
        )
        if result.status == _INFEASIBLE:
            return None
        if not result.success:
            raise TailraceError(f"the schedule could not be optimized: {result.message}")
        ends_af = np.clip(result.x[storage] * unit_af, self.low_af, self.high_af)
        return np.vstack([self.start_af, ends_af])

    def _gains(self, about_af: Floats | None) -> tuple[Floats, Floats]:
        """Return the value of one more acre-foot of end storage, and of one more turbine cfs."""
        river = self.river
        per_cfs = (self.relative_value * river.days)[:, None] * river.kw_per_cfs
        per_af = np.zeros_like(per_cfs)
        if about_af is None:
            return per_af, per_cfs
        routing, mean_af = route(river, about_af), (about_af[:-1] + about_af[1:]) / 2
        lower_af = np.clip(mean_af - 0.5, 0.0, np.maximum(river.storage_af - 1.0, 0.0))
        slope = head_ratio(river, lower_af + 1.0) - head_ratio(river, lower_af)
        # An end storage is half of the mean of its own step and half of the next one's.
        half = per_cfs * routing.turbine_cfs * slope / 2
        per_af += half
        per_af[:-1] += half[1:]
        return per_af, per_cfs * routing.head_ratio
