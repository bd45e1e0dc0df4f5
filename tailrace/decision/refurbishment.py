"""New runners and generator rewinds at one plant: cost, gain, and the energy lost to the work."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from tailrace.data import bundled_csv
from tailrace.economics.outage_losses import COVERS, cheapest_start, outage_totals
from tailrace.economics.scenario_energy import EVEN_MONTHS, PlantEnergy, runner_gain, runner_year
from tailrace.economics.uprate_costs import job_costs, rewind_costs, runner_costs
from tailrace.economics.uprates import capacity_benefit_usd
from tailrace.finance.cash_flows import Costs
from tailrace.hydraulics.runners import replacement_gain, runner_wear
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant
from tailrace.settings.refurbishment import PlantRefurbishment, RefurbishmentSettings
from tailrace.units import KW_PER_MW, Floats


@dataclass(frozen=True)
class Job:
    """One piece of work. Energy is by operating year and month."""

    kind: str
    units: int
    age_years: float
    costs: Costs
    added_mw: float
    gained_mwh: Floats
    capacity_usd: Floats
    outage_months: int
    #: None where the plant's energy is published, and so has no seasons.
    start_month: int | None
    #: By calendar month, over all units.
    lost_mwh: Floats

    @property
    def net_mwh(self) -> Floats:
        """The gain, less the whole loss in the first year."""
        net_mwh = self.gained_mwh.copy()
        net_mwh[0] -= self.lost_mwh
        return net_mwh


def jobs(market: Market, energy: PlantEnergy, settings: RefurbishmentSettings) -> Iterator[Job]:
    """Yield the work that the plant is old enough for, or that its owner has priced."""
    known = settings.plants.get(energy.plant.id, PlantRefurbishment())
    for find in (_runners, _rewind):
        if job := find(market, energy, settings, known):
            yield job


def _runners(
    market: Market, energy: PlantEnergy, settings: RefurbishmentSettings, known: PlantRefurbishment
) -> Job | None:
    """The old runner would go on wearing, and the new one starts to, so the gain fades."""
    plant, scenario = energy.plant, market.scenario
    made = np.array([runner_year(unit, scenario) for unit in plant.logical_units])
    age = scenario.base_year - made
    old = age > settings.runner_min_age_years
    if known.runner_cost_usd and not old.any():
        old = ~old
    unit_mw = np.array([unit.capacity_kw for unit in plant.logical_units])[old] / KW_PER_MW
    if known.runner_cost_usd:
        costs = job_costs(known.runner_cost_usd, known.dollar_year or scenario.base_year)
    elif head_ft := plant.rated_head_ft or plant.gross_head_ft:
        costs = runner_costs(unit_mw, head_ft)
    else:
        return None
    if not old.any():
        return None
    years = market.years[:, None]
    new_wear = runner_wear(years - scenario.online_year)
    gain = (replacement_gain(made[old], years) - new_wear) @ unit_mw
    # Where the study's own gain is the plant's figure, it sets the scale; elsewhere this is 1.
    by_age_mwh = energy.monthly_mwh.sum() * runner_gain(plant, scenario)
    gain *= energy.efficiency_mwh / by_age_mwh if by_age_mwh else 0.0
    gained_mwh = np.outer(gain * KW_PER_MW / plant.capacity_kw, _below_limit_mwh(energy))
    return Job(
        "runner",
        len(unit_mw),
        float(np.average(age[old], weights=unit_mw)),
        costs,
        0.0,
        gained_mwh,
        np.zeros_like(market.years),
        *_outage(market, energy, settings.runner_outage_months, unit_mw),
    )


def _rewind(
    market: Market, energy: PlantEnergy, settings: RefurbishmentSettings, known: PlantRefurbishment
) -> Job | None:
    """Only a plant that has never been rerated is taken to have turbine power to spare."""
    plant, base_year = energy.plant, market.scenario.base_year
    rerated = [year for year in _rerating_years(plant) if year <= base_year]
    runner_years = [unit.runner_year or base_year for unit in plant.units]
    age = base_year - max(rerated, default=plant.in_service_year or min(runner_years))
    asked = known.rewind_cost_usd or known.rewind_capacity_gain_pct is not None
    if age <= settings.winding_min_age_years and not asked:
        return None
    gain_pct = known.rewind_capacity_gain_pct
    if gain_pct is None:
        gain_pct = 0.0 if rerated else settings.rewind_capacity_gain_pct
    monthly_mwh = energy.monthly_mwh * settings.rewind_efficiency_gain_pct / 100
    capacity_usd = np.zeros_like(market.years)
    if gain_pct:
        uprate = energy.resized(np.array([gain_pct]))
        monthly_mwh = monthly_mwh + uprate.incremental_monthly_mwh[0]
        capacity_usd = capacity_benefit_usd(market, uprate)[0]
    unit_mw = np.array([unit.capacity_kw for unit in plant.logical_units]) / KW_PER_MW
    return Job(
        "rewind",
        len(unit_mw),
        max(age, 0),
        job_costs(known.rewind_cost_usd, known.dollar_year or base_year)
        if known.rewind_cost_usd
        else rewind_costs(unit_mw * (1 + gain_pct / 100)),
        energy.capacity_kw / KW_PER_MW * gain_pct / 100,
        np.outer(np.ones_like(market.years), monthly_mwh),
        capacity_usd,
        *_outage(market, energy, settings.rewind_outage_months, unit_mw),
    )


def _below_limit_mwh(energy: PlantEnergy) -> Floats:
    """Return the monthly energy made below full output, where a better runner can add to it.

    At full output it only spills more. Energy made there grows in step with capacity, so the
    smallest addition measures it; and since that water is the uprate's, none is counted twice.
    """
    sizes_pct, gained_mwh = energy.curve
    at_limit_mwh = gained_mwh[0] * 100 / sizes_pct[0]
    return np.asarray(np.maximum(energy.monthly_mwh - at_limit_mwh, 0))


def _outage(
    market: Market, energy: PlantEnergy, months: int, worked_mw: Floats
) -> tuple[int, int | None, Floats]:
    """Return the length, cheapest start and monthly loss of taking each unit out in turn."""
    if energy.unit_monthly_mwh is None:
        return months, None, len(worked_mw) * energy.outage_mwh * months / 12 * EVEN_MONTHS
    # The others take the water first, so a unit takes away its own size from the top of the stack.
    unit_mw = np.array([unit.capacity_kw for unit in energy.plant.logical_units]) / KW_PER_MW
    above_mw = unit_mw[::-1].cumsum()[::-1] - unit_mw
    lost_shares = np.clip((worked_mw[:, None] - above_mw) / unit_mw, 0, 1).sum(axis=0)
    lost_mwh = lost_shares @ energy.unit_monthly_mwh
    lost_usd = outage_totals(lost_mwh * market.levelized_usd_per_mwh(energy.plant))
    start = int(cheapest_start(lost_usd[months - 1]))
    return months, start + 1, lost_mwh * COVERS[months - 1, start]


def _rerating_years(plant: Plant) -> list[int]:
    return [uprate.year for uprate in plant.uprates] + _rewind_years().get(plant.id, [])


@cache
def _rewind_years() -> dict[str, list[int]]:
    register = bundled_csv("generation_gains.csv").query(
        "work == 'rewind' and status == 'completed'"
    )
    years: dict[str, list[int]] = {}
    for rows in (
        bundled_csv("unit_rewinds.csv"),
        register[["plant_id", "completed_year"]].dropna(),
    ):
        for plant_id, year in rows.itertuples(index=False):
            years.setdefault(plant_id, []).append(int(year))
    return years
