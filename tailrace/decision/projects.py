"""An owner's project, and what became of it under each scenario."""

from collections.abc import Sequence

import pandas as pd

from tailrace.errors import InputError
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project
from tailrace.settings.scenario import Scenario
from tailrace.units import KW_PER_MW


def project_tables(
    project: Project,
    plant: Plant,
    scenarios: Sequence[Scenario],
    options: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Describe a project. One that no scenario of today could value is an error.

    Parameters
    ----------
    options
        The plant's rows of ``investment_options``.
    """
    valued = set(options["scenario"][options["option"] == project.id])
    reasons = {
        scenario.name: _why_not(project, plant, scenario, options)
        for scenario in scenarios
        if scenario.name not in valued
    }
    todays = [s.name for s in scenarios if s.basis == "current"] or [s.name for s in scenarios]
    if todays and valued.isdisjoint(todays):
        raise InputError(reasons[todays[0]], file=f"projects/{project.id}.toml")
    rows = {
        "scenario": [scenario.name for scenario in scenarios],
        "plant_id": plant.id,
        "option": project.id,
        "project_name": project.name or project.id,
        "kind": project.kind,
        "added_mw": project.added_kw / KW_PER_MW,
        "efficiency_gain_pct": project.efficiency_gain_pct,
        "quote_usd": project.capital_usd,
        "quote_year": project.dollar_year if project.capital_usd else None,
        "why_not_valued": [reasons.get(scenario.name) for scenario in scenarios],
    }
    return {"projects": pd.DataFrame(rows)}


def _why_not(project: Project, plant: Plant, scenario: Scenario, options: pd.DataFrame) -> str:
    first, last = scenario.base_year, scenario.operating_years[-1]
    for field, year in (("online_year", project.online_year), ("required_by", project.required_by)):
        if year and not first <= year <= last:
            return (
                f"{field}: {year} is outside the years of the scenario "
                f"{scenario.name}; give one from {first} to {last}"
            )
    if plant.pumping and project.kind in ("new_unit", "uprate"):
        return f"plant: pumped storage is valued on hourly prices; add {plant.price_region}'s"
    bases = set(options["energy_basis"][options["scenario"] == scenario.name])
    if bases <= {"none"} or (project.added_kw and "recorded" in bases):
        return (
            f"plant: {plant.id} has no flow record that could be simulated; put one in "
            f"inputs/flows/{plant.id}.csv, or see the tables data_quality and plant_checks"
        )
    return f"the scenario {scenario.name} could not value it; see the table last_run"
