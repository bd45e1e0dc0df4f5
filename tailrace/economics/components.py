"""The parts of a unit that wear, fail and can be renewed.

To add one, declare it here, give `plants.units.Unit` its year and condition, and give
`RefurbishmentSettings` its failure curve. Jobs, costs, cash flows and tables follow from this list.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from tailrace.data import bundled_csv
from tailrace.economics import cost_estimates
from tailrace.economics.cost_estimates import (
    CostEquation,
    Estimate,
    runner_estimate,
    winding_estimate,
)
from tailrace.economics.uprate_costs import ineel_runner_costs, ornl_rewind_costs
from tailrace.finance.costs import Costs
from tailrace.hydraulics.runners import MODERN_DESIGN_GAIN
from tailrace.hydraulics.turbines import TurbineType, best_load, turbine_efficiency
from tailrace.plants.outage_log import Cause
from tailrace.plants.plant import Plant
from tailrace.plants.units import Auxiliary, Renewal, Unit
from tailrace.settings.refurbishment import Failures, RefurbishmentSettings


class History(NamedTuple):
    """What is on record of one unit's part.

    Attributes
    ----------
    year
        When it was made; or, if it is not `dated`, the earliest that it can have been.
    dated
        Whether that year is the part's own. Otherwise it may have been renewed since, unrecorded.
    condition
        Its hydroAMP score, from 0 to 10.
    committed
        Whether its renewal has been decided on already.
    overhaul_year
        The last overhaul that kept the part.
    tested_gain
        The share of output that a test says a new one would gain.
    cost_usd
        The owner's estimate for a new one, in dollars of the plant's `dollar_year`.
    shared_as
        The name of a part that serves several units.
    """

    year: int
    dated: bool
    condition: float | None
    committed: bool
    overhaul_year: int | None = None
    tested_gain: float | None = None
    cost_usd: float | None = None
    shared_as: str = ""

    @property
    def is_on_record(self) -> bool:
        return self.dated or self.condition is not None


class Terms(NamedTuple):
    """A component's settings under ``[refurbishment]``."""

    min_age_years: float
    #: Of planned work on one unit; None if that follows from the unit's size.
    outage_months: int | None
    failures: Failures
    #: The share of output that a new one gains, whatever the old one's age.
    efficiency_gain: float = 0.0


@dataclass(frozen=True, eq=False)
class Component:
    """A kind of part.

    Attributes
    ----------
    kind
        The `kind` of the job that renews it.
    noun, job_name
        What the part is called, and that job.
    cause
        What an outage log calls it.
    history
        Reads it from a plant and one of its units, as they stand in a year.
    terms
        Picks its settings.
    estimate
        The fitted cost of one, from the unit's MW, the head in feet, the turbine's type and the
        number of units in the job.
    published_cost
        The cost by the equation that the 2010 study would use, from the MW and the head.
    usual_outage_months
        Estimated: how long planned work keeps a unit of up to 100 MW out.
    usual_renewal_years
        Estimated: the age by which owners have chosen to renew 63% of those that have not failed.
    wears
        Whether it loses efficiency with age, as in `hydraulics.runners`.
    """

    kind: Renewal
    noun: str
    job_name: str
    cause: Cause
    history: Callable[[Plant, Unit, int], History]
    terms: Callable[[RefurbishmentSettings], Terms]
    estimate: Callable[[float, float, TurbineType, int], Estimate]
    published_cost: Callable[[float, float], Costs]
    usual_outage_months: int
    usual_renewal_years: float
    wears: bool = False


def _runner_history(plant: Plant, unit: Unit, now: int) -> History:
    made = unit.runner_replaced_year or unit.runner_year or plant.in_service_year or now
    estimated = plant.is_estimated(f"unit.{unit.name}.runner_year", "units.runner_year")
    # The 2010 study and Reclamation's register bear out the estimated ages of their own plants.
    dated = unit.runner_replaced_year or plant.study_2010 or (unit.runner_year and not estimated)
    tested_gain = None
    if unit.tested_efficiency:
        peak = float(turbine_efficiency(unit.turbine_type, best_load(unit.turbine_type)))
        tested_gain = max(peak * (1 + MODERN_DESIGN_GAIN) / unit.tested_efficiency - 1, 0)
    return History(
        min(made, now),
        bool(dated),
        unit.turbine_condition,
        committed="runner" in unit.committed,
        overhaul_year=unit.overhaul_year if (unit.overhaul_year or 0) <= now else None,
        tested_gain=tested_gain,
        cost_usd=unit.runner_cost_usd,
    )


def _winding_history(plant: Plant, unit: Unit, now: int) -> History:
    # A rewind that is dated after today is one that has been decided on.
    is_planned = (unit.rewind_year or 0) > now
    wound = (None if is_planned else unit.rewind_year) or rerating_year(plant, now)
    return History(
        min(wound or plant.in_service_year or unit.runner_year or now, now),
        wound is not None,
        unit.generator_condition,
        committed="rewind" in unit.committed or is_planned,
        cost_usd=unit.rewind_cost_usd,
    )


def rerating_year(plant: Plant, now: int) -> int | None:
    """Return the year of the plant's last uprate or registered rewind, up to `now`."""
    years = [uprate.year for uprate in plant.uprates] + _rewind_years().get(plant.id, [])
    return max((year for year in years if year <= now), default=None)


@cache
def _rewind_years() -> dict[str, list[int]]:
    """Return the years of the rewinds in Reclamation's registers, by plant."""
    gains = bundled_csv("generation_gains.csv").query("work == 'rewind' and status == 'completed'")
    years: dict[str, list[int]] = {}
    for rows in (bundled_csv("unit_rewinds.csv"), gains[["plant_id", "completed_year"]].dropna()):
        for plant_id, year in rows.itertuples(index=False):
            years.setdefault(plant_id, []).append(int(year))
    return years


#: The real jobs on record replaced runners of about 45 to 70 years, and windings of 30 to 55.
RUNNER = Component(
    "runner",
    noun="runner",
    job_name="New runners",
    cause="turbine",
    history=_runner_history,
    terms=lambda s: Terms(s.runner_min_age_years, s.runner_outage_months, s.runner_failures),
    estimate=runner_estimate,
    published_cost=ineel_runner_costs,
    usual_outage_months=9,
    usual_renewal_years=65,
    wears=True,
)
WINDING = Component(
    "rewind",
    noun="winding",
    job_name="Rewind",
    cause="generator",
    history=_winding_history,
    terms=lambda s: Terms(
        s.winding_min_age_years,
        s.rewind_outage_months,
        s.winding_failures,
        s.rewind_efficiency_gain_pct / 100,
    ),
    estimate=winding_estimate,
    published_cost=ornl_rewind_costs,
    usual_outage_months=6,
    usual_renewal_years=50,
)


def _auxiliary(
    kind: Auxiliary, equation: CostEquation, outage_months: int, renewal_years: float
) -> Component:
    """Declare a part whose fields in `Unit` and in the settings are all named for its kind."""

    def history(plant: Plant, unit: Unit, now: int) -> History:
        shared_as = unit.transformer if kind == "transformer" else ""
        served = [each for each in plant.units if each.transformer == shared_as and shared_as]
        year, condition, cost_usd = (
            next((v for each in served or [unit] if (v := getattr(each, name)) is not None), None)
            for name in (f"{kind}_year", f"{kind}_condition", f"{kind}_cost_usd")
        )
        committed = any(kind in each.committed for each in served or [unit]) or (year or 0) > now
        made = min(year or plant.in_service_year or unit.runner_year or now, now)
        return History(made, bool(year), condition, committed, None, None, cost_usd, shared_as)

    def terms(settings: RefurbishmentSettings) -> Terms:
        names = "min_age_years", "outage_months", "failures"
        return Terms(*(getattr(settings, f"{kind}_{name}") for name in names))

    return Component(
        kind,
        noun=kind,
        job_name=f"New {kind}",
        cause=kind,
        history=history,
        terms=terms,
        estimate=lambda mw, head_ft, turbine_type, units: equation.estimate(mw),
        published_cost=lambda mw, head_ft: Costs(
            equation.estimate(mw).usd, 0.0, 0.0, cost_estimates.DOLLAR_YEAR
        ),
        usual_outage_months=outage_months,
        usual_renewal_years=renewal_years,
    )


#: Every unit's runner and winding count. These count only where the owner has a year or a score.
AUXILIARIES = (
    _auxiliary("transformer", cost_estimates.TRANSFORMER, outage_months=2, renewal_years=55),
    _auxiliary("governor", cost_estimates.GOVERNOR, outage_months=1, renewal_years=40),
    _auxiliary("exciter", cost_estimates.EXCITER, outage_months=1, renewal_years=35),
    _auxiliary("breaker", cost_estimates.BREAKER, outage_months=1, renewal_years=45),
)
COMPONENTS = (RUNNER, WINDING, *AUXILIARIES)
#: The components that each kind of job renews. The other kinds renew none.
RENEWED_BY: dict[str, tuple[Component, ...]] = {
    **{component.kind: (component,) for component in COMPONENTS},
    "runner_rewind": (RUNNER, WINDING),
}
KINDS = ("uprate", "new_unit", *RENEWED_BY, "repair", "other")
