"""The two ways of valuing a job: today's, and that of Reclamation's 2010 study.

`method_of` is the one place that chooses between them. Everything else reads the method's fields.
"""

from collections.abc import Callable
from dataclasses import dataclass

from tailrace.economics import cost_estimates
from tailrace.economics.components import Component
from tailrace.economics.timing import AT_ONCE, STAGED, Pace
from tailrace.finance.costs import Costs
from tailrace.hydraulics.runners import REALISED_SHARE
from tailrace.plants.plant import Plant
from tailrace.settings.refurbishment import Failures
from tailrace.settings.scenario import Scenario
from tailrace.settings.uncertainty import Spread, UncertaintySettings

_STUDY_YEAR = 2010


@dataclass(frozen=True)
class Method:
    """The rules by which a scenario values its jobs.

    Attributes
    ----------
    plant_as_seen
        Leaves out of a plant what the method does not know of.
    failures
        Takes the curve of the settings, and gives that by which parts fail; None if they never do.
    part_cost
        The cost of a component, from its fitted estimate, the unit's MW and the head in feet.
    uncertainty
        Takes the spreads of the settings, and gives those that are drawn.
    expects_skew
        Whether cash flows take each input at its mean, such as a cost with its expected overrun.
        Otherwise they take it as stated.
    capital_year
        The year in whose dollars a job's cost is stated.
    pace
        When work is paid for and how long it takes.
    runner_gain_share
        The share of the study's curve of runner wear that a new runner is taken to recover.
    printed_year
        The base year for which the study's printed gains from new runners hold, if they are used.
    addition_kind
        What capacity that comes without new parts is called.
    uprate_share
        The share of their rating that units are offered along with new parts.
    shares_outages
        Whether jobs on one unit in one year take one outage between them.
    """

    plant_as_seen: Callable[[Plant, int], Plant]
    failures: Callable[[Failures], Failures | None]
    part_cost: Callable[[Component, cost_estimates.Estimate, float, float], Costs]
    uncertainty: Callable[[UncertaintySettings], UncertaintySettings]
    expects_skew: bool
    capital_year: Callable[[Scenario], int]
    pace: Pace
    runner_gain_share: float
    printed_year: int | None
    addition_kind: str
    uprate_share: float
    shares_outages: bool


def _as_the_study_saw_it(plant: Plant, base_year: int) -> Plant:
    """Leave out later work, work under way, and what today's inventory says of the owner."""
    units = tuple(
        unit.model_copy(
            update={
                "runner_year": unit.runner_year or base_year,
                "runner_replaced_year": None,
                "rewind_year": unit.rewind_year if (unit.rewind_year or 0) <= base_year else None,
                "committed": (),
            }
        )
        for unit in plant.units
    )
    finances = plant.finances.model_copy(update={"owner_type": None, "licence_end_year": None})
    return plant.model_copy(update={"units": units, "finances": finances})


CURRENT = Method(
    plant_as_seen=lambda plant, base_year: plant,
    failures=lambda curve: curve,
    part_cost=lambda part, fitted, mw, ft: Costs(fitted.usd, 0.0, 0.0, cost_estimates.DOLLAR_YEAR),
    uncertainty=lambda settings: settings,
    expects_skew=True,
    capital_year=lambda scenario: scenario.base_year,
    pace=STAGED,
    runner_gain_share=REALISED_SHARE,
    printed_year=None,
    addition_kind="new_unit",
    uprate_share=cost_estimates.MOST_UPRATE_SHARE,
    shares_outages=True,
)
STUDY_2010 = Method(
    plant_as_seen=_as_the_study_saw_it,
    failures=lambda curve: None,
    part_cost=lambda part, fitted, mw, ft: part.published_cost(mw, ft),
    uncertainty=lambda settings: settings.model_copy(
        update=dict.fromkeys(("runner_gain", "spill"), Spread())
    ),
    expects_skew=False,
    capital_year=lambda scenario: scenario.online_year,
    pace=AT_ONCE,
    runner_gain_share=1.0,
    printed_year=_STUDY_YEAR,
    addition_kind="uprate",
    uprate_share=0.0,
    shares_outages=False,
)


def method_of(scenario: Scenario) -> Method:
    return STUDY_2010 if scenario.basis == "study_2010" else CURRENT
