"""A saved plan's jobs valued again, as its inputs give way to today's one kind at a time.

Every step keeps the jobs in their saved years, and takes the plants' energy as it is today.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from tailrace.comparison.prices import has_prices, repriced, saved_market
from tailrace.comparison.saved import SavedPlan, SavedPlant
from tailrace.comparison.today import Today
from tailrace.economics.job_dates import PlantCase
from tailrace.economics.jobs import Job
from tailrace.economics.valuation import cash_flows
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.plants.unit_edits import names_of
from tailrace.plants.units import Unit

#: The kinds of input, in the order in which they give way.
STEPS = ("prices", "quotes", "condition", "settings")
_UNIT_COSTS = tuple(name for name in Unit.model_fields if name.endswith("_cost_usd"))
_MACHINE = ("name", "capacity_kw", "count", "turbine_type")
_UNIT_CONDITION = tuple(name for name in Unit.model_fields if name not in _MACHINE + _UNIT_COSTS)
#: What a job is. A quote for another scope is not a new price for the same work.
_SCOPE = ("kind", "units", "added_kw", "added_pump_kw", "added_storage_mwh", "on_bypass")
_QUOTED = ("quote", "yearly_om", "yearly_benefit", "gain_pct", "outage_months")
#: Each job, and its first year in service.
Dated = Sequence[tuple[Job, int]]


def step_changes_usd(saved: SavedPlan, today: Today) -> dict[tuple[str, str], list[int]]:
    """Return what each of `STEPS` does to the NPV of each saved job, in whole dollars.

    The keys are (plant id, option). A job whose plant or unit is gone is left out, and a step
    before or after which a job cannot be valued changes nothing.
    """
    water = {name: getattr(today.market.scenario, name) for name in ("name", "hydrology")}
    market = saved_market(saved.scenario.model_copy(update=water), saved.prices)
    markets, changes = (market, repriced(market, today.market)), {}
    for plant_id in saved.plants.keys() & today.plants.keys():
        steps = list(_steps(saved, today, plant_id, *markets))
        levels = [npvs_usd(*steps[0])]
        for before, (case, jobs) in pairwise(steps):
            same = _is_same(before[0], case) and before[1] == jobs
            levels.append(levels[-1] if same else npvs_usd(case, jobs))
        for option in levels[0]:
            changes[plant_id, option] = [
                round(after[option]) - round(before[option])
                if option in before and option in after
                else 0
                for before, after in pairwise(levels)
            ]
    return changes


def npvs_usd(case: PlantCase, jobs: Dated) -> dict[str, float]:
    """Return the mean NPV of each job in its year, by id, less those that cannot be valued."""
    if not has_prices(case.markets[0], case.fleet.plants[0]):
        return {}
    whole = next(case.sites())
    site, found = whole.without_energy if case.blocked_by else whole, {}
    for job, year in jobs:
        if site.can_value(job) and year in site.calendar.years:
            flows = cash_flows(site, job, range(year, year + 1)).at(0).at(0)
            found[job.id] = float(flows.net_usd @ site.calendar.discount_factors())
    return found


def _steps(
    saved: SavedPlan, today: Today, plant_id: str, market: Market, new_prices: Market
) -> Iterator[tuple[PlantCase, Dated]]:
    """Yield a plant and its jobs as they were saved, and then after each of `STEPS`."""
    was, now, case = saved.plants[plant_id], today.plants[plant_id], today.case(plant_id)
    settings = {"refurbishment": saved.refurbishment.at(plant_id), "uncertainty": saved.uncertainty}

    def earlier(prices: Market, plant: Plant) -> PlantCase:
        fleet = replace(case.fleet, plants=[plant])
        changes: dict[str, Any] = {"markets": [prices], "fleet": fleet, **settings}
        return replace(case, **changes)

    old_condition = _with_saved(now, was, ["outage_log"], _UNIT_CONDITION)
    old_costs = _with_saved(old_condition, was, ["dollar_year"], _UNIT_COSTS)
    old_regions = _with_saved(old_costs, was, ["price_region", "egrid_subregion"], [])
    jobs = list(_on_todays_units(was, now))
    requoted = [(_requoted(job, today.jobs(plant_id)), year) for job, year in jobs]
    yield earlier(market, old_regions), jobs
    yield earlier(new_prices, old_costs), jobs
    yield earlier(new_prices, old_condition), requoted
    yield earlier(new_prices, now), requoted
    yield case, requoted


def _is_same(one: PlantCase, other: PlantCase) -> bool:
    """Say whether two neighbouring steps of `_steps` value a job alike."""
    return one.markets[0] is other.markets[0] and one.fleet.plants == other.fleet.plants


def _with_saved(
    plant: Plant, was: SavedPlant, fields: Sequence[str], unit_fields: Sequence[str]
) -> Plant:
    """Give a plant the saved values of some fields. Its units are known by their names."""
    saved_units = dict(zip(names_of(was.units), was.units, strict=True))
    units = tuple(
        unit.model_copy(update={f: getattr(saved_units.get(name, unit), f) for f in unit_fields})
        for name, unit in zip(names_of(plant.units), plant.logical_units, strict=True)
    )
    changes = {name: getattr(was, name) for name in fields}
    return plant.model_copy(
        update=changes | ({"units": units} if units != plant.logical_units else {})
    )


def _on_todays_units(was: SavedPlant, now: Plant) -> Iterator[tuple[Job, int]]:
    """Yield the saved jobs whose units the plant still has, with the places that those have now."""
    old_names, names = names_of(was.units), names_of(now.units)
    for each in was.jobs:
        job = each.work.as_job()
        own = [old_names[place] for place in job.units]
        if old_names == names:
            yield job, each.year
        elif set(own) <= set(names):
            yield replace(job, units=tuple(sorted(map(names.index, own)))), each.year


def _requoted(job: Job, offered: Mapping[str, Job]) -> Job:
    """Give a saved job what the owner says today of the same work."""
    now = offered.get(job.id)
    if now is None or any(getattr(now, name) != getattr(job, name) for name in _SCOPE):
        return job
    # Spending is by calendar year, so that of a job which has been moved does not apply.
    terms = (*_QUOTED, "spending") if now.online_year == job.online_year else _QUOTED
    return replace(job, **{name: getattr(now, name) for name in terms})
