"""The runners and windings now in place: how old they are, and which units are alike."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from tailrace.data import bundled_csv
from tailrace.hydraulics.runners import (
    FIRST_MODERN_YEAR,
    MODERN_DESIGN_GAIN,
    REALISED_SHARE,
    replacement_gain,
)
from tailrace.hydraulics.turbines import best_load, turbine_efficiency
from tailrace.plants.plant import Plant
from tailrace.plants.units import Renewal, Unit
from tailrace.settings.scenario import Scenario

#: Estimated: an overhaul takes back this share of the years that a runner has run.
_OVERHAUL_RENEWS = 0.5
#: Units within these of each other are alike.
_LIKE_YEARS, _LIKE_SIZES = 10, 1.1


class Part(NamedTuple):
    """A runner or a winding in the scenario's base year."""

    age_years: float
    #: Its age less what an overhaul took back.
    worn_years: float
    #: False where its age is the plant's, for want of any record of the part itself.
    dated: bool
    condition: float | None
    committed: bool
    #: Of a runner: whether its shape is outdated, and what a test says that a new one would gain.
    outdated: bool = False
    tested_gain: float | None = None

    @property
    def has_history(self) -> bool:
        """Whether anything is on record of the part itself: a date, an overhaul or a score."""
        return self.dated or self.worn_years < self.age_years or self.condition is not None


class Alike(NamedTuple):
    """Units that are valued as so many of their mean."""

    #: Places in `Plant.logical_units`.
    units: tuple[int, ...]
    unit_kw: float
    parts: dict[Renewal, Part]


def runner_year(plant: Plant, unit: Unit, scenario: Scenario) -> int:
    """Return the year of the runner that a scenario finds in place; its base year if unknown."""
    year = unit.runner_year
    if not scenario.follows_study:
        year = unit.runner_replaced_year or year or plant.in_service_year
    return min(year or scenario.base_year, scenario.base_year)


def runner_gain(plant: Plant, scenario: Scenario) -> float:
    """Return the share of energy gained by replacing every runner, from their ages.

    Physical units share the work about equally, so each counts by its capacity.
    """
    years = [runner_year(plant, unit, scenario) for unit in plant.units]
    kw = np.array([unit.capacity_kw * unit.count for unit in plant.units])
    gain = float(replacement_gain(years, scenario.base_year) @ kw / kw.sum())
    return gain if scenario.follows_study else REALISED_SHARE * gain


def rerating_year(plant: Plant, scenario: Scenario) -> int | None:
    """Return the year of the plant's last uprate or registered rewind."""
    years = [uprate.year for uprate in plant.uprates] + _rewind_years().get(plant.id, [])
    return max((year for year in years if year <= scenario.base_year), default=None)


def like_units(plant: Plant, scenario: Scenario, places: Iterable[int]) -> list[Alike]:
    """Group units by their size, type, ages and whatever the owner knows of them."""
    units = [unit for unit in plant.units for _ in range(unit.count)]
    parts = {place: _parts(plant, units[place], scenario) for place in places}
    groups: list[list[int]] = []
    for place, own in parts.items():
        for group in groups:
            states = map(_same_state, parts[group[0]].values(), own.values())
            if _same_machine(units[group[0]], units[place]) and all(states):
                group.append(place)
                break
        else:
            groups.append([place])
    return [
        Alike(
            tuple(group),
            sum(units[at].capacity_kw for at in group) / len(group),
            {r: _mean([parts[at][r] for at in group]) for r in parts[group[0]]},
        )
        for group in groups
    ]


def _same_machine(one: Unit, other: Unit) -> bool:
    smaller, larger = sorted((one.capacity_kw, other.capacity_kw))
    return one.turbine_type == other.turbine_type and larger <= _LIKE_SIZES * smaller


def _same_state(one: Part, other: Part) -> bool:
    ageless = {"age_years": 0, "worn_years": 0}
    near = abs(one.worn_years - other.worn_years) <= _LIKE_YEARS
    return near and one._replace(**ageless) == other._replace(**ageless)  # type: ignore[arg-type]


def _mean(parts: list[Part]) -> Part:
    return parts[0]._replace(
        age_years=sum(part.age_years for part in parts) / len(parts),
        worn_years=sum(part.worn_years for part in parts) / len(parts),
    )


def _has_dated_runner(plant: Plant, unit: Unit) -> bool:
    """The 2010 study and Reclamation's register bear out the estimated ages of their own plants."""
    if unit.runner_replaced_year or plant.study_2010:
        return True
    sourced = f"unit.{unit.name}.runner_year", "units.runner_year"
    return bool(unit.runner_year) and not plant.is_estimated(*sourced)


def _parts(plant: Plant, unit: Unit, scenario: Scenario) -> dict[Renewal, Part]:
    now, made = scenario.base_year, runner_year(plant, unit, scenario)
    overhauled = unit.overhaul_year if unit.overhaul_year and unit.overhaul_year <= now else made
    committed = () if scenario.follows_study else unit.committed
    tested_gain = None
    if unit.tested_efficiency:
        peak = float(turbine_efficiency(unit.turbine_type, best_load(unit.turbine_type)))
        tested_gain = max(peak * (1 + MODERN_DESIGN_GAIN) / unit.tested_efficiency - 1, 0)
    runner = Part(
        now - made,
        now - made - _OVERHAUL_RENEWS * max(overhauled - made, 0),
        _has_dated_runner(plant, unit),
        unit.turbine_condition,
        "runner" in committed,
        outdated=made < FIRST_MODERN_YEAR,
        tested_gain=tested_gain,
    )
    own = unit.rewind_year if unit.rewind_year and unit.rewind_year <= now else None
    wound = own or rerating_year(plant, scenario)
    age = max(now - (wound or plant.in_service_year or unit.runner_year or now), 0)
    # A rewind that is dated after today is one that has been decided on.
    planned = "rewind" in committed or (not scenario.follows_study and unit.rewind_year != own)
    return {
        "runner": runner,
        "rewind": Part(age, age, wound is not None, unit.generator_condition, planned),
    }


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
