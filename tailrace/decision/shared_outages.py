"""Jobs on one unit in one year take one outage: the longest. The others are done within it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

import numpy as np

from tailrace.decision.candidates import Candidate, UnitAt
from tailrace.decision.solver import Excess, Limit
from tailrace.settings.portfolio import PortfolioSettings
from tailrace.units import Floats


class OutageTerms(NamedTuple):
    """What outages add to the solver's problem.

    Attributes
    ----------
    pooled_usd
        Each candidate's losses that `excesses` now count, and so are to be given back to it.
    excesses
        The largest loss, and the longest outage, of each unit and year that jobs may share.
    limits
        On the units that are out at once.
    """

    pooled_usd: Floats
    excesses: list[Excess]
    limits: list[Limit]


def outage_terms(
    candidates: Sequence[Candidate], shared: Set[UnitAt], settings: PortfolioSettings
) -> OutageTerms:
    """State the outages of `candidates` for the solver."""
    terms = OutageTerms(np.zeros(len(candidates)), [], [])
    is_limited = settings.max_units_out is not None or settings.max_units_out_per_plant is not None
    out: dict[tuple[int, str | None], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for (unit, year), lost_usd in _slots(candidates).items():
        season = {at: candidates[at].job.season_share for at in lost_usd}
        if unit in shared and len(rivals := _rivals(candidates, list(lost_usd))) > 1:
            if settings.objective == "npv" and any(lost_usd.values()):
                terms.pooled_usd[list(lost_usd)] += list(lost_usd.values())
                terms.excesses.append(_largest(rivals, lost_usd, cost=1.0))
            if is_limited:
                terms.excesses.append(_largest(rivals, season, cost=0.0))
                season = {len(candidates) + len(terms.excesses) - 1: 1.0}
        for place, share in season.items():
            for scope in (None, unit[0]):
                out[year, scope][place] += share
    for (_, plant_id), uses in out.items():
        most = settings.max_units_out_per_plant if plant_id else settings.max_units_out
        if most is not None:
            terms.limits.append(Limit(np.array(list(uses)), np.array(list(uses.values())), most))
    return terms


def borne_shares(chosen: Sequence[Candidate], shared: Set[UnitAt]) -> Floats:
    """Return the share of its outages' loss that each job bears. The largest loss bears it all."""
    own_usd, borne_usd = np.zeros((2, len(chosen)))
    for (unit, _), lost_usd in _slots(chosen).items():
        own_usd[list(lost_usd)] += list(lost_usd.values())
        for at in [max(lost_usd, key=lost_usd.__getitem__)] if unit in shared else lost_usd:
            borne_usd[at] += lost_usd[at]
    return np.divide(borne_usd, own_usd, out=np.ones(len(chosen)), where=own_usd > 0).clip(0, 1)


def units_out(chosen: Sequence[Candidate]) -> dict[int, int]:
    """Count the units that have a planned outage in each calendar year."""
    years, counts = np.unique([year for _, year in _slots(chosen)], return_counts=True)
    return dict(zip(years.tolist(), counts.tolist(), strict=True))


def _slots(candidates: Sequence[Candidate]) -> dict[tuple[UnitAt, int], dict[int, float]]:
    """Return, for each unit and year, what each candidate that takes it out then would lose."""
    slots: dict[tuple[UnitAt, int], dict[int, float]] = defaultdict(dict)
    for place, each in enumerate(candidates):
        for unit, year, lost_usd in each.outages:
            slots[unit, year][place] = lost_usd
    return slots


def _rivals(candidates: Sequence[Candidate], places: list[int]) -> list[tuple[int, ...]]:
    """Cover `places` with groups of which at most one is chosen, as they make the same claim."""
    claimed: dict[str, set[int]] = defaultdict(set)
    for place in places:
        job = candidates[place].job
        for claim in [job.option] if job.is_required else job.claims.splitlines():
            claimed[claim].add(place)
    groups = {frozenset(group) for group in claimed.values()}
    return sorted(tuple(sorted(one)) for one in groups if not any(one < other for other in groups))


def _largest(rivals: list[tuple[int, ...]], amounts: dict[int, float], cost: float) -> Excess:
    def sums() -> Iterator[Limit]:
        for group in rivals:
            yield Limit(np.array(group), np.array([amounts[at] for at in group]), 0.0)

    return Excess(list(sums()), cost)
