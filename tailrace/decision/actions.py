"""What to do about a job, why, and the next step."""

from typing import Literal, NamedTuple

from tailrace.decision.assessment import Assessment
from tailrace.economics.job_costs import job_cost
from tailrace.economics.job_dates import LEAST_NPV_USD, needs_a_running_plant
from tailrace.economics.spreads import P10
from tailrace.economics.valuation import idle_units
from tailrace.streams import Input

Name = Literal["required", "go", "develop", "later", "no", "not_assessed"]
#: The older and coarser word for each action.
VERDICTS: dict[Name, str] = {
    "required": "fund",
    "go": "fund",
    "develop": "study",
    "later": "no",
    "no": "no",
    "not_assessed": "no",
}
#: A losing job is worth a condition score if it needs no higher a ten-year chance of failure.
_PLAUSIBLE_FAILURE_CHANCE = 0.5


class Action(NamedTuple):
    """What to do about a job. `missing` names what a job to develop still lacks."""

    name: Name
    reason: str
    next_step: str
    missing: tuple[Input, ...] = ()


def not_assessed(problem: str) -> Action:
    return Action("not_assessed", problem, "mend that, and run again")


def action_of(job: Assessment, break_even_usd: float, *, in_programme: bool) -> Action:
    """Decide on a job that has been valued in its year.

    Parameters
    ----------
    break_even_usd
        The quote at which its mean NPV is zero.
    in_programme
        Whether the plan holds it. A plan that aims at emissions may hold a job that loses money.
    """
    site, scenario = job.site, job.site.scenario
    if required_by := job.job.required_by:
        step = "schedule it" if job.job.quote else "get a quote, and schedule it"
        return Action("required", f"It must be in service by {required_by}.", step)
    if needs_a_running_plant(site, job.job):
        idle = "The plant is" if site.plant.out_of_service else "One of its units is"
        return Action("no", f"{idle} out of service.", "enter a repair as a project")
    pays = job.npv_usd >= LEAST_NPV_USD
    if not (pays or in_programme):
        return _losing(job, break_even_usd)
    if not job.job.online_year and job.year >= scenario.online_year + scenario.programme_years:
        return Action(
            "later",
            f"It pays best in {job.year}, after the programme ends.",
            _steps(_scores(job)) or "value it again each year",
        )
    return _worth_doing(job, pays=pays, in_programme=in_programme)


def _worth_doing(job: Assessment, *, pays: bool, in_programme: bool) -> Action:
    needs: dict[Input, list[str]] = {}
    reason = "It pays"
    if not pays:
        reason = "It loses money, but the plan does better with it, for its emissions or its outage"
    elif job.job.outage_share < 1:
        reason = "It pays, in an outage shared with other work"
    if job.job.quote:
        reason += ", at its quote."
    else:
        reason += ", at an estimated cost."
        needs["capital"] = ["get a quote"]
    if pays and job.pays_only_on_unscored_parts:
        reason += " That rests on the chance of failure of parts that have no condition score."
        needs["failure"] = _scores(job)
    steps = [step for each in needs.values() for step in each] or ["approve it"]
    next_step = _steps([*_checks(job), *steps])
    if not in_programme:
        reason += " The plan does better with other work, on the same units, water or budget."
        next_step = "keep it in reserve, in case the plan's other work or its limits change"
    return Action("develop" if needs else "go", reason, next_step, tuple(needs))


def _losing(job: Assessment, break_even_usd: float) -> Action:
    if job.job.kind == "repair" and not idle_units(job.site, job.job):
        return Action(
            "no",
            "Its units are running, so there is no output for a repair to restore.",
            "if they cannot run, set out_of_service = true for them in the plant's file",
        )
    if job.job.kind == "other":
        return Action(
            "no",
            "It is not required, and what it is said to earn does not pay for it.",
            "give required_by if it must be done, or benefit_usd_per_year if it earns more",
        )
    steps, cost = [], job_cost(job.site, job.job)
    if not job.job.quote and break_even_usd > cost.usd[0] * cost.levels[P10]:
        steps.append("get a quote if you expect one below its break-even cost")
    if job.break_even_failure_chance <= _PLAUSIBLE_FAILURE_CHANCE:
        steps += _scores(job)
    leave = "run the parts until they fail" if job.can_fail else "leave it"
    cost_basis = "its quote" if job.job.quote else "its estimated cost"
    return Action("no", f"It does not pay at {cost_basis}.", _steps(steps) or leave)


def _scores(job: Assessment) -> list[str]:
    nouns = " and ".join(f"{component.noun}'s" for component in job.unscored)
    return [f"score the {nouns} condition"] if nouns else []


def _checks(job: Assessment) -> list[str]:
    """List the records that would cheaply confirm what the job's gain rests on."""
    site, steps = job.site, []
    if job.job.takes_spill and site.energy.energy_basis == "published":
        steps.append("add the plant's daily flows")
    for parts in site.parts(job.job) if job.job.gain_pct is None else ():
        if parts.component.wears and not parts.dated and parts.tested_gain is None:
            steps.append(f"confirm the {parts.component.noun}'s age")
    return list(dict.fromkeys(steps))


def _steps(steps: list[str]) -> str:
    return ", and ".join(filter(None, (", ".join(steps[:-1]), *steps[-1:])))
