"""The best set of jobs for each of several total budgets.

A general solver takes seconds over these. But jobs compete only with the few that want the same
parts or spill, so each such cluster offers a short list of bundles, and choosing one bundle from
each within a budget is a knapsack problem.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tailrace.decision.knapsack import best_choice
from tailrace.units import Floats, Indices


class Bundle(NamedTuple):
    """Jobs that can all be done, by their places, with their total cost and worth."""

    cost_usd: float
    worth: float
    jobs: tuple[int, ...]


def best_portfolios(
    worth: Floats, cost_usd: Floats, claims: Sequence[str], budgets_usd: Iterable[float]
) -> Iterator[tuple[Indices, float]]:
    """Yield the places of the best jobs for each budget, and what a better choice could add.

    Each job's `claims` are a line apiece, and no two chosen jobs have one in common.
    """
    own = {job: frozenset(claims[job].splitlines()) for job in np.flatnonzero(worth > 0).tolist()}
    offers = [_bundles(cluster, own, worth, cost_usd) for cluster in _clusters(own)]
    bundles = [bundle for offer in offers for bundle in offer]
    group = np.repeat(np.arange(len(offers)), [len(offer) for offer in offers])
    costs, worths = np.reshape([bundle[:2] for bundle in bundles], (-1, 2)).T
    for budget_usd in budgets_usd:
        chosen, gap = best_choice(worths, costs, group, budget_usd)
        jobs = sorted(job for at in np.flatnonzero(chosen) for job in bundles[at].jobs)
        yield np.array(jobs, dtype=np.intp), gap


def _clusters(claims: dict[int, frozenset[str]]) -> list[list[int]]:
    """Group the jobs that are linked by claims in common."""
    cluster_of: dict[str, frozenset[int]] = {}
    for job, own in claims.items():
        merged = frozenset({job}).union(*(cluster_of.get(claim, ()) for claim in own))
        cluster_of.update((claim, merged) for member in merged for claim in claims[member])
    return sorted(map(sorted, set(cluster_of.values())))


def _bundles(
    cluster: list[int], claims: dict[int, frozenset[str]], worth: Floats, cost_usd: Floats
) -> list[Bundle]:
    """Return a cluster's bundles, less any that another beats on both cost and worth.

    Jobs are added one at a time. Bundles are compared only with those that hold the same claims
    among the ones that a later job wants.
    """
    cluster = sorted(cluster, key=lambda job: max(claims[job]))  # Unit by unit, so few are held.
    by_claims = {frozenset[str](): [Bundle(0.0, 0.0, ())]}
    for place, job in enumerate(cluster):
        wanted = frozenset().union(*(claims[later] for later in cluster[place + 1 :]))
        usd, gain = float(cost_usd[job]), float(worth[job])
        grown: dict[frozenset[str], list[Bundle]] = {}
        for held, bundles in by_claims.items():
            grown.setdefault(held & wanted, []).extend(bundles)
            if held.isdisjoint(claims[job]):
                grown.setdefault((held | claims[job]) & wanted, []).extend(
                    Bundle(b.cost_usd + usd, b.worth + gain, (*b.jobs, job)) for b in bundles
                )
        by_claims = {held: _unbeaten(bundles) for held, bundles in grown.items()}
    return [bundle for bundle in by_claims[frozenset()] if bundle.jobs]


def _unbeaten(bundles: list[Bundle]) -> list[Bundle]:
    kept: list[Bundle] = []
    for bundle in sorted(bundles):
        if not kept or bundle.worth > kept[-1].worth:
            kept.append(bundle)
    return kept
