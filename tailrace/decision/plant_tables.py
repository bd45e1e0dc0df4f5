"""The rows that describe a whole plant with its planned jobs: its risk, its log and its futures."""

from collections.abc import Iterator, Sequence
from typing import Any

from tailrace.decision.assessment import Assessment
from tailrace.economics import logged_outages
from tailrace.economics.components import COMPONENTS, RUNNER
from tailrace.economics.futures import future_rows
from tailrace.economics.risk import risk_of
from tailrace.economics.site import Site

_Pieces = Iterator[tuple[str, dict[str, Any]]]


def plant_rows(site: Site, planned: Sequence[Assessment]) -> _Pieces:
    """Yield them under a scenario in which parts fail, for a plant with energy or planned work."""
    has_energy = site.energy.energy_basis != "none"
    if not site.curve(RUNNER) or not (planned or has_energy):
        return
    risk, years = risk_of(site, [(each.job, each.year) for each in planned]), site.calendar.years
    for strategy, yearly in (("plan", risk.plan), ("run_to_failure", risk.required_only)):
        yield "plant_risk", {"strategy": strategy, "year": years.astype(int)} | yearly._asdict()
    if has_energy and not site.plant.pumping:
        jobs_npv_usd = sum(each.npv_usd for each in planned)
        for row in future_rows(site, risk.nothing_done.expected_cost_usd, jobs_npv_usd):
            yield "plant_futures", row
    yield from _logged(site)


def _logged(site: Site) -> _Pieces:
    if not (log := site.plant.outage_log):
        return
    components, units = {each.cause: each for each in COMPONENTS}, len(site.plant.logical_units)
    for cause in logged_outages.CAUSES:
        row = {
            "component": cause,
            "logged_outages": sum(event.component == cause for event in log.events),
            "logged_failures": logged_outages.logged_failures(log, cause),
            "trip_share": logged_outages.expected_trip_share(log, units, cause),
        }
        if component := components.get(cause):
            row["prior_failures"] = site.prior_failures(component)
            row["hazard_factor"] = site.hazard_factor(component)
        yield "outage_rates", row
