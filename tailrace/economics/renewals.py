"""New runners and rewinds of like units: cost, gain, failures avoided, and the outage needed."""

from typing import NamedTuple

import numpy as np

from tailrace.economics.failures import (
    OldPart,
    condition_factor,
    least_age_share,
    planned_replacement,
    survival,
)
from tailrace.economics.ledger import Line
from tailrace.economics.outage_losses import COVERS, cheapest_start
from tailrace.economics.parts import Alike, Part, runner_gain
from tailrace.economics.plant_energy import EVEN_MONTHS, PlantEnergy
from tailrace.economics.timing import Timing
from tailrace.hydraulics.runners import MODERN_DESIGN_GAIN, REALISED_SHARE, runner_wear
from tailrace.markets.market import Market
from tailrace.plants.units import Renewal
from tailrace.settings.refurbishment import Failures, RefurbishmentSettings
from tailrace.settings.scenario import Scenario
from tailrace.units import HOURS_PER_YEAR, KW_PER_MW, MONTHS_PER_YEAR, Floats

#: A part that has outlived its curve is evidence against the curve, so it counts as no older than
#: this share of the curve's life: one with a date, and one that may have been renewed unseen.
_OLDEST_DATED, _OLDEST_UNDATED = 1.0, 2 / 3
#: Estimated: the months that a unit of up to `_USUAL_KW` is out.
_USUAL_MONTHS: dict[Renewal, int] = {"runner": 9, "rewind": 6}
#: Fitted to one case: Grand Coulee's units of 805 MW were each out for three years.
_USUAL_KW, _OUTAGE_EXPONENT = 100_000, 2 / 3


class Outage(NamedTuple):
    """What one unit's outage loses: energy, and the values of it and of capacity in each year."""

    lost_mwh: float
    energy_usd: Floats
    capacity_usd: Floats
    #: None where it has no one start, or the plant's energy no known seasons.
    start_month: int | None = None

    def lines(self, avoided: Floats) -> dict[Line, Floats]:
        """Return the lines of avoiding so many of these in each year."""
        return {
            Line.KEPT_MWH: avoided * self.lost_mwh,
            Line.KEPT_ENERGY: avoided * self.energy_usd,
            Line.KEPT_CAPACITY: avoided * self.capacity_usd,
        }


def planned_months(
    settings: RefurbishmentSettings, scenario: Scenario, renewal: Renewal, unit_kw: float
) -> int:
    """Return how long the work keeps one unit out."""
    given = settings.runner_outage_months if renewal == "runner" else settings.rewind_outage_months
    size = 1 if scenario.follows_study else max(unit_kw / _USUAL_KW, 1)
    return given or round(float(_USUAL_MONTHS[renewal] * size**_OUTAGE_EXPONENT))


def outage(
    calendar: Market, energy: PlantEnergy, out_kw: float, months: float, *, planned: bool
) -> Outage:
    """Value an outage. A planned one starts in the cheapest month, and any other at random."""
    lost_mwh, price = energy.lost_mwh(out_kw), calendar.price_usd_per_mwh(energy.plant)
    season, capacity_usd = EVEN_MONTHS, np.zeros_like(calendar.years)
    if energy.firm:
        season = np.bincount(np.array(energy.firm.peak_months) - 1, minlength=12).astype(float)
        season /= season.sum()
        lost_kw = energy.lost_firm_mw(out_kw) * KW_PER_MW
        capacity_usd = lost_kw * _capacity_usd_per_kw(calendar, energy)
    covered, start = np.full(12, months / MONTHS_PER_YEAR), None
    whole_years, rest = divmod(round(months), MONTHS_PER_YEAR)
    if planned and months and energy.energy_basis != "published":
        factors = calendar.discount_factors() * (calendar.years >= calendar.scenario.online_year)
        monthly_usd = lost_mwh * (factors @ price) + season * (factors @ capacity_usd)
        covers = whole_years + (COVERS[rest - 1] if rest else np.zeros((12, 12)))
        start = int(cheapest_start(covers @ monthly_usd / factors.sum())) + 1
        covered = covers[start - 1]
    lost_mwh = lost_mwh * covered
    return Outage(lost_mwh.sum(), price @ lost_mwh, capacity_usd * (season @ covered), start)


def efficiency_lines(
    calendar: Market, energy: PlantEnergy, worked_kw: float, gain: Floats
) -> dict[Line, Floats]:
    """Return the lines of a `gain` in efficiency, by year, at units that share the work equally."""
    share = worked_kw / energy.plant.capacity_kw
    monthly_mwh, firm_kw = (
        share * energy.below_limit_mwh,
        share * energy.water_limited_mw * KW_PER_MW,
    )
    return {
        Line.GAIN_CAPACITY: gain * (firm_kw * _capacity_usd_per_kw(calendar, energy)),
        Line.GAIN_MWH: gain * monthly_mwh.sum(),
        Line.GAIN_ENERGY: gain * (calendar.price_usd_per_mwh(energy.plant) @ monthly_mwh),
    }


def _capacity_usd_per_kw(calendar: Market, energy: PlantEnergy) -> Floats:
    """Return the value of the existing plant's dependable capacity in each year."""
    full_mwh = energy.capacity_kw / KW_PER_MW * HOURS_PER_YEAR
    return calendar.capacity_usd_per_kw_year(energy.monthly_mwh.sum() / full_mwh)


class Renewed(NamedTuple):
    """One part of like units renewed. Arrays are hazards by dates by years."""

    #: All but the cost of the work and of its outage.
    lines: list[dict[Line, Floats]]
    #: The share of the units that is done in each year; the rest have failed before.
    done: Floats
    #: In the first year that it could be done.
    first_gain_mwh: float
    failure_chance: float


def renewed(
    calendar: Market,
    energy: PlantEnergy,
    settings: RefurbishmentSettings,
    group: Alike,
    renewal: Renewal,
    *,
    when: Timing,
    hazard_factors: Floats,
    usual_usd: Floats,
    gain_pct: float | None = None,
) -> Renewed:
    """Compare renewing a part with running it to failure, given that it lasts to the first date.

    Parameters
    ----------
    hazard_factors
        Cases of the old part's hazard, in rising order, for a part whose condition is not known.
    usual_usd
        What the planned work costs on all these units, at each year's prices.
    gain_pct
        The owner's figure for the gain in efficiency at the first date.
    """
    scenario, part, count = calendar.scenario, group.parts[renewal], len(group.units)
    curve = settings.failures(renewal)
    first, years = int(when.online_years[0]) - scenario.base_year, len(calendar.years)
    if renewal == "runner":
        wear_scale = _wear_scale(calendar, energy)
        wear = runner_wear(part.worn_years + np.arange(years))
        loss = wear_scale * (wear + MODERN_DESIGN_GAIN * part.outdated)
        if part.tested_gain is not None:
            loss += part.tested_gain - loss[0]
    else:
        wear_scale, loss = 0.0, np.full(years, settings.rewind_efficiency_gain_pct / 100)
    if gain_pct is not None:
        loss += gain_pct / 100 - loss[first]

    if scenario.follows_study:
        old = OldPart(np.ones((len(hazard_factors), years + 1)), loss, 0.0)
        change = planned_replacement(old, None, wear_scale, when.finished)
    else:
        old = _old_part(part, curve, hazard_factors, loss, first)
        change = planned_replacement(old, curve, wear_scale, when.finished)
    # Whatever makes the planned work longer than usual makes that after a failure longer too.
    longer = planned_months(settings, scenario, renewal, group.unit_kw) - _USUAL_MONTHS[renewal]
    months = curve.outage_months + (
        0 if settings.has_own_forced_outage(renewal) else max(longer, 0)
    )
    forced = outage(calendar, energy, group.unit_kw, months, planned=False)
    residual_usd = np.zeros_like(change.done)
    residual_usd[..., -1] = change.life_gained * usual_usd[-1]
    gain = efficiency_lines(calendar, energy, count * group.unit_kw, change.efficiency_gained)
    money = {
        Line.AVOIDED: change.failures_avoided * curve.cost_ratio * usual_usd,
        Line.RESIDUAL: residual_usd,
    }
    return Renewed(
        [gain, forced.lines(count * change.failures_avoided), money],
        change.done,
        loss[first]
        * energy.below_limit_mwh.sum()
        * count
        * group.unit_kw
        / energy.plant.capacity_kw,
        1 - old.survival[len(hazard_factors) // 2, first + 1],
    )


def _old_part(part: Part, curve: Failures, factors: Floats, loss: Floats, first: int) -> OldPart:
    """A condition score moves the hazard, and halves the doubt about it."""
    oldest = _OLDEST_DATED if part.dated else _OLDEST_UNDATED
    age = min(part.worn_years, curve.life_years * oldest)
    if part.condition is not None:
        factors = condition_factor(part.condition) * np.sqrt(factors)
        age = max(age, curve.life_years * least_age_share(part.condition))
    ages = age + np.maximum(np.arange(len(loss) + 1), first)
    return OldPart(survival(curve, ages, factors), loss, max(1 - ages[-1] / curve.life_years, 0))


def _wear_scale(calendar: Market, energy: PlantEnergy) -> float:
    """Scale the study's curve to real gains, or in the study's own case to its printed gain."""
    if not calendar.scenario.follows_study:
        return REALISED_SHARE
    by_age_mwh = energy.monthly_mwh.sum() * runner_gain(energy.plant, calendar.scenario)
    return energy.efficiency_mwh / by_age_mwh if by_age_mwh else 1.0
