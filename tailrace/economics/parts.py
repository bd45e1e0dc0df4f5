"""The parts now in place: how old they are, what they lose, and how likely they are to last."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tailrace.economics import failures
from tailrace.economics.components import RUNNER, Component, History, Terms
from tailrace.economics.failures import OldPart
from tailrace.economics.methods import method_of
from tailrace.hydraulics.runners import (
    FIRST_MODERN_YEAR,
    MODERN_DESIGN_GAIN,
    replacement_gain,
    runner_wear,
)
from tailrace.hydraulics.turbines import TurbineType
from tailrace.plants.plant import Plant
from tailrace.settings.refurbishment import Failures
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

#: Estimated: an overhaul takes back this share of the years that a part has run.
_OVERHAUL_RENEWS = 0.5


class Parts(NamedTuple):
    """One component of some units that have the same size and the same kind of record.

    Attributes
    ----------
    units
        Places in `Plant.logical_units`.
    unit_kw
        The capacity behind one of these parts.
    made_years
        Equally likely years in which one of these parts was made.
    worn_years
        For each of those, the part's age in the base year less what an overhaul took back.
    dated, condition, tested_gain, cost_usd, shared_as
        As in `History`.
    hazard_factor
        What the plant's outage log says of their hazard, against the fleet's.
    """

    component: Component
    units: tuple[int, ...]
    unit_kw: float
    turbine_type: TurbineType
    made_years: tuple[int, ...]
    worn_years: tuple[float, ...]
    dated: bool
    condition: float | None
    tested_gain: float | None
    cost_usd: float | None = None
    shared_as: str = ""
    hazard_factor: float = 1.0

    @property
    def number(self) -> int:
        """How many parts there are: one for each unit, unless the units share one."""
        return 1 if self.shared_as else len(self.units)

    @property
    def kw(self) -> float:
        return self.unit_kw * self.number


class Hazard(NamedTuple):
    """An assumption about old parts: equally likely factors on the hazard of their curves."""

    unscored: tuple[float, ...]
    scored: tuple[float, ...]

    @classmethod
    def doubted(cls, factors: Sequence[float]) -> "Hazard":
        """Take these factors, of whose doubt a condition score leaves half (an estimate)."""
        return cls(tuple(factors), tuple(factor**0.5 for factor in factors))


def parts_of(
    plant: Plant,
    component: Component,
    histories: dict[int, History],
    curve: Failures | None,
    base_year: int,
) -> list[Parts]:
    """Group a component of some units, whose `histories` are given by their places.

    A part with no date of its own is spread over the ages that a fleet which renews would have. If
    parts never fail (`curve` is None), it is as old as its unit.
    """
    units, groups = plant.logical_units, dict[Parts, list[int]]()
    for place, history in histories.items():
        unit, record = units[place], (history.dated, history.condition, history.tested_gain)
        like = Parts(component, (), unit.capacity_kw, unit.turbine_type, (), (), *record)
        like = like._replace(cost_usd=history.cost_usd)
        if history.shared_as:
            served = [units[at] for at in histories if histories[at].shared_as == history.shared_as]
            like = like._replace(
                unit_kw=sum(each.capacity_kw for each in served),
                turbine_type=served[0].turbine_type,
                shared_as=history.shared_as,
            )
        groups.setdefault(like, []).append(place)

    def made_and_worn(history: History) -> list[tuple[int, float]]:
        ages: Sequence[int] = [base_year - history.year]
        if curve and not history.dated:
            ages = failures.ages_in_a_renewing_fleet(curve, component.usual_renewal_years, ages[0])
        since_overhaul = base_year - (history.overhaul_year or 0)
        return [(base_year - a, a - _OVERHAUL_RENEWS * max(a - since_overhaul, 0)) for a in ages]

    found = []
    for like, places in groups.items():
        own = [histories[place] for place in places]
        distinct = own if len(set(own)) > 1 else own[:1]
        made, worn = zip(*(pair for each in distinct for pair in made_and_worn(each)), strict=True)
        found.append(like._replace(units=tuple(places), made_years=made, worn_years=worn))
    return found


def efficiency_loss(parts: Parts, terms: Terms, wear_scale: float, years: int) -> Floats:
    """Return the share of output lost against a new part, with shape (age, year).

    A runner loses `wear_scale` times its wear and its outdated shape (Reclamation 2010, chapter 9).
    A test of its efficiency sets the loss in the base year, from which it goes on wearing.
    """
    loss = np.full((len(parts.worn_years), years), terms.efficiency_gain)
    if parts.component.wears:
        outdated = np.array(parts.made_years)[:, None] < FIRST_MODERN_YEAR
        wear = runner_wear(np.add.outer(parts.worn_years, np.arange(years)))
        loss += wear_scale * (wear + MODERN_DESIGN_GAIN * outdated)
    if parts.tested_gain is not None:
        loss += parts.tested_gain - loss[:, :1]
    return loss


def left_alone(
    parts: Parts, curve: Failures | None, hazards: tuple[Hazard, ...], loss: Floats
) -> OldPart:
    """Follow `parts` until they fail, averaged over their ages. `loss` is by (age, year)."""
    survival, unused = survival_by_age(parts, curve, hazards, loss.shape[1])
    ages = len(loss)
    return OldPart(
        survival.sum(axis=1) / ages,
        np.einsum("cay,ay->cy", survival[..., :-1], loss) / ages,
        survival[..., -1] @ unused / ages,
    )


@lru_cache(maxsize=256)
def survival_by_age(
    parts: Parts, curve: Failures | None, hazards: tuple[Hazard, ...], years: int
) -> tuple[Floats, Floats]:
    """Return the chance of lasting from the base year, and the share of life then left.

    Returns
    -------
    survival
        At the start of each year and the end of the last, with shape (hazard, age, year + 1).
    unused
        The share of its life that a part which lasts them all has left, with shape (age,).
    """
    count = len(parts.worn_years)
    if curve is None:
        return np.ones((len(hazards), count, years + 1)), np.zeros(count)
    first = failures.failing_age_years(curve, np.array(parts.worn_years), parts.condition)
    ages = np.add.outer(first, np.arange(years + 1))
    cases = [each.unscored if parts.condition is None else each.scored for each in hazards]
    factors = (
        parts.hazard_factor * failures.condition_factor(parts.condition) * np.concatenate(cases)
    )
    sizes = np.array([len(case) for case in cases])
    summed = np.add.reduceat(failures.survival(curve, ages, factors), sizes.cumsum() - sizes)
    return summed / sizes[:, None, None], np.maximum(1 - ages[:, -1] / curve.life_years, 0)


def runner_gain(plant: Plant, scenario: Scenario) -> float:
    """Return the share of energy gained by replacing every runner, from the years on record.

    Physical units share the work about equally, so each counts by its capacity.
    """
    method, now = method_of(scenario), scenario.base_year
    plant = method.plant_as_seen(plant, now)
    years = [RUNNER.history(plant, unit, now).year for unit in plant.units]
    kw = np.array([unit.capacity_kw * unit.count for unit in plant.units])
    return method.runner_gain_share * float(replacement_gain(years, now) @ kw / kw.sum())
