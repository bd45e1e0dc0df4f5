"""The columns that say what waits on a study, and what a job is worth if unscored parts last.

Queries may use them. No action, plan or page does.
"""

from typing import Any

import numpy as np

from tailrace.decision.actions import Action
from tailrace.decision.assessment import Assessment, exposures_usd
from tailrace.decision.sampling import percentiles
from tailrace.streams import INPUTS, Input
from tailrace.units import Floats

_MEASUREMENTS: dict[Input, str] = {
    "capital": "a quote",
    "failure": "a condition assessment of the units",
}


def information(informed_usd: Floats) -> tuple[Floats, Floats]:
    """Return what it is worth to learn an input first, and the chance that this flips the choice.

    The worth is ``E[max(NPV | x, 0)] - max(E[NPV], 0)``, from mean NPVs at the input's equally
    likely levels along the last axis.
    """
    mean_usd = informed_usd.mean(axis=-1, keepdims=True)
    regret_usd = np.maximum(np.where(mean_usd > 0, -informed_usd, informed_usd), 0)
    return regret_usd.mean(axis=-1), (regret_usd > 0).mean(axis=-1)


def at_stake_usd(
    npv_usd: Floats | float, information_usd: Floats | float, by_failures_usd: Floats | float
) -> Floats:
    """Return the mean NPV of studying a job, then doing it if it pays, less `by_failures_usd`."""
    return np.asarray(np.maximum(np.maximum(npv_usd, 0) + information_usd - by_failures_usd, 0))


def stake_columns(job: Assessment, action: Action) -> dict[str, Any]:
    """Return those of ``option_uncertainty``, leaving out the ones that are null."""
    if action.name not in ("required", "go", "develop"):
        return {}
    columns: dict[str, Any] = {}
    if action.missing:
        worth_usd = {x: information(job.informed_usd[INPUTS.index(x)])[0] for x in action.missing}
        unknown = max(worth_usd, key=lambda name: float(worth_usd[name]))
        columns = {
            "unknown": unknown,
            "measurement": _MEASUREMENTS[unknown],
            "information_usd": float(worth_usd[unknown]),
            "failure_stake_usd": 0.0,
        }
    if not job.unscored:
        return columns
    present = job.if_unscored_parts_last.at(0).discounted(job.site.calendar.discount_factors())
    if (lasting_usd := float(present.net_usd)) >= job.npv_usd:
        return columns
    low_usd, _, high_usd = percentiles(job.drawn_npv_usd(job.if_unscored_parts_last))
    columns |= {
        "lasting_npv_mean_usd": lasting_usd,
        "lasting_npv_p10_usd": low_usd,
        "lasting_npv_p90_usd": high_usd,
    }
    if action.missing:
        by_quote_usd = exposures_usd(present)["capital"] * (job.drawn["capital"].levels - 1)
        proven_usd = np.maximum(
            lasting_usd + by_quote_usd * ("capital" in action.missing), 0
        ).mean()
        if lasting_usd <= 0 and proven_usd < job.site.uncertainty.least_study_usd:
            proven_usd = 0
        whole_usd = at_stake_usd(job.npv_usd, columns["information_usd"], 0)
        columns["failure_stake_usd"] = float(max(whole_usd - proven_usd, 0))
    return columns
