"""An invented plant with three projects, whose inputs can be changed one kind at a time."""

from datetime import UTC, datetime
from functools import cache

from tailrace.comparison.saved import SavedPlan
from tailrace.comparison.today import Today
from tailrace.config import parse
from tailrace.settings import Settings
from tests.decision.small import mill, project, valued

SAVED_AT = datetime(2026, 6, 1, tzinfo=UTC)


@cache
def today(
    usd_per_mwh=45, quote_usd=4e6, score=2, rate=0.03, inflation=0.02, life=30, hours=0, fixed=True
):
    """With `fixed`, every job is required in a year of its own, so no input changes the plan."""

    def dated(year):
        return {"online_year": year, "required_by": year} if fixed else {}

    projects = [
        project("rewind", (0,), quote_usd, "p1", **dated(2031)),
        project("runner", (0,), 5e6, "p2", **dated(2031)),
        project("rewind", (1,), 4e6, "p3", **dated(2033)),
    ]
    scenario = {"real_discount_rate": rate, "inflation_rate": inflation, "life_years": life}
    settings = {
        "scenarios": {"current": scenario},
        "uncertainty": {"draws": 10},
        "portfolio": {"generic_options": False},
    }
    outage = {"unit": 1, "component": "generator", "start": "2020-03-01", "hours": hours}
    log = {"first_year": 2016, "last_year": 2025, "events": [outage] * bool(hours)}
    plant = mill(units=[{"generator_condition": score, "turbine_condition": 2}], outage_log=log)
    tables = valued(plant, projects=projects, usd_per_mwh=usd_per_mwh, **settings)
    npvs = tables["option_uncertainty"][["option", "npv_mean_usd"]]
    cases = {plant.id: tables.cases[0][0]}
    return Today(parse(Settings, settings), cases, tables["option_years"].merge(npvs))


def saved(plan):
    """Return a plan as it is read back from its file."""
    return SavedPlan.model_validate_json(plan.as_saved(SAVED_AT).model_dump_json())
