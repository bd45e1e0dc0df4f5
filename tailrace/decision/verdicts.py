"""Whether to fund an option, to drop it, or first to find out the one thing that could flip it."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tailrace.decision.inputs import Input
from tailrace.settings.uncertainty import UncertaintySettings
from tailrace.units import Floats

#: What an owner can find out before committing, and how. Prices and the weather are not among them.
MEASUREMENTS: dict[Input, str] = {
    "capital": "a quote",
    "runner_gain": "an efficiency test of the turbines",
    "failure": "a condition assessment of the units",
    "spill": "a daily record of turbine flow and spill",
    "model_error": "a flow record checked against recorded generation",
}
_GUESSES: dict[Input, str] = {
    "capital": "no real project is like enough to price it",
    "runner_gain": "the runners' age is a guess, and they may have been replaced already",
    "failure": "only through failures avoided, and no condition score says how near they are",
    "spill": "its energy is the 2010 study's, which counted all spill as there to be caught",
}


class Information(NamedTuple):
    """What comes of learning one input exactly, and only then choosing whether to build."""

    #: The rise in the mean NPV of the choice.
    value_usd: float
    #: The chance that the choice is then the other one.
    flip_chance: float


class Verdict(NamedTuple):
    verdict: Literal["fund", "study", "no"]
    reason: str
    #: Of an option to study: what to learn, how, and what that is worth.
    unknown: Input | None = None
    measurement: str | None = None
    information_usd: float | None = None
    #: And how much of what is at stake comes only of failure curves that have no data behind them.
    failure_stake_usd: float | None = None
    #: Of one to fund or study, where those curves raise its mean: its NPV without them.
    lasting_npv_mean_usd: float | None = None
    lasting_npv_p10_usd: float | None = None
    lasting_npv_p90_usd: float | None = None


def information(informed_usd: Floats) -> tuple[Floats, Floats]:
    """Return the fields of `Information`, from mean NPVs given equally likely values of an input.

    The value is ``E[max(NPV | x, 0)] - max(E[NPV], 0)``, along the last axis.
    """
    mean_usd = informed_usd.mean(axis=-1, keepdims=True)
    regret_usd = np.maximum(np.where(mean_usd > 0, -informed_usd, informed_usd), 0)
    return regret_usd.mean(axis=-1), (regret_usd > 0).mean(axis=-1)


def stake_usd(information_usd: ArrayLike, mean_usd: ArrayLike) -> Floats:
    """Return what waits on a study: the plan has none of it, and then has it wherever it pays."""
    return np.asarray(np.add(information_usd, np.maximum(mean_usd, 0)))


def judge(
    mean_usd: float,
    capital_usd: float,
    learnable: Mapping[Input, Information],
    settings: UncertaintySettings,
    *,
    guessed: Input | None = None,
    wait_until: int | None = None,
    measurements: Mapping[Input, str] = MEASUREMENTS,
) -> Verdict:
    """Give the verdict on an option that no check has barred.

    Parameters
    ----------
    guessed
        An input that has no evidence at all behind it, so that nothing is funded on it.
    wait_until
        Its best year, if that lies beyond the programme.
    """

    def study(name: Input, reason: str) -> Verdict:
        return Verdict("study", reason, name, measurements[name], learnable[name].value_usd, 0.0)

    outcome = "pays on average" if mean_usd > 0 else "loses on average"
    if guessed == "failure":
        outcome = "pays only at estimated rates of failure"
    cost_usd = settings.study_cost_share * capital_usd
    # A small job that pays is not funded merely because it is too small to be worth a study.
    if mean_usd <= 0:
        cost_usd = max(cost_usd, settings.least_study_usd)
    deciding = [
        name
        for name, (value_usd, flip_chance) in learnable.items()
        if flip_chance >= settings.study_chance - 1e-9 and value_usd > cost_usd
    ]
    if deciding and guessed in ("spill", "runner_gain"):
        return study(guessed, f"It may pay, but {_GUESSES[guessed]}.")
    if deciding:
        name = max(deciding, key=lambda name: learnable[name].value_usd)
        chance = f"the chance that {MEASUREMENTS[name]} would show otherwise is"
        return study(name, f"It {outcome}, but {chance} {learnable[name].flip_chance:.0%}.")
    if wait_until:
        return Verdict("no", f"Not yet: it is worth more if it waits until {wait_until}.")
    if mean_usd <= 0:
        return Verdict("no", "It loses on average, and no one finding is likely to change that.")
    if guessed:
        return study(guessed, f"It pays on average, but {_GUESSES[guessed]}.")
    return Verdict("fund", "It pays on average, and no one finding is likely to change that.")
