"""The work that is considered at a plant whose owner has proposed none."""

from collections.abc import Iterator
from itertools import count

from tailrace.decision.work import Kind, Quote, Work
from tailrace.economics.parts import Alike, Part, like_units, rerating_year
from tailrace.economics.plant_energy import PlantEnergy
from tailrace.plants.plant import Plant
from tailrace.plants.units import Renewal
from tailrace.settings.refurbishment import PlantRefurbishment, RefurbishmentSettings
from tailrace.settings.scenario import Scenario

#: hydroAMP's scores below this are poor.
_POOR_CONDITION = 3


def uprates(energy: PlantEnergy) -> list[Work]:
    return [
        Work(f"uprate_{pct:.10g}", "uprate", added_kw=energy.capacity_kw * pct / 100)
        for pct in energy.increments_pct
    ]


def renewals(plant: Plant, scenario: Scenario, settings: RefurbishmentSettings) -> Iterator[Work]:
    """Yield a runner, a rewind and both at once for each group of like units that is due.

    The group with most capacity has the plain name, and each other adds its first unit's number.
    A quote under ``[refurbishment]`` is for all the units that are due, which are then one job.
    """
    known = settings.plants.get(plant.id, PlantRefurbishment())
    groups = like_units(plant, scenario, range(sum(unit.count for unit in plant.units)))
    groups.sort(key=lambda group: -group.unit_kw * len(group.units))
    gain_pct = known.rewind_capacity_gain_pct
    if gain_pct is None:
        gain_pct = 0 if rerating_year(plant, scenario) else settings.rewind_capacity_gain_pct

    def work(kind: Kind, name: str, of: list[Alike], quote: Quote | None = None) -> Work:
        units = tuple(sorted(at for group in of for at in group.units))
        kw = sum(group.unit_kw * len(group.units) for group in of)
        return Work(name, kind, units, 0 if kind == "runner" else kw * gain_pct / 100, quote=quote)

    terms: dict[Renewal, tuple[float, float | None]] = {
        "runner": (settings.runner_min_age_years, known.runner_cost_usd),
        "rewind": (settings.winding_min_age_years, known.rewind_cost_usd),
    }
    due: dict[Kind, list[Alike]] = {}
    for kind, (least_years, quote_usd) in terms.items():
        free = [group for group in groups if not group.parts[kind].committed]
        due[kind] = [group for group in free if _is_due(group.parts[kind], least_years)]
        if quote_usd or (kind == "rewind" and known.rewind_capacity_gain_pct is not None):
            due[kind] = (due[kind] if kind == "runner" else []) or free
        if quote_usd and due[kind]:
            yield work(kind, kind, due[kind], Quote(quote_usd, known.dollar_year))
            due[kind] = []
    due["runner_rewind"] = [group for group in due["runner"] if group in due["rewind"]]
    numbers = _unit_numbers(plant)
    for name, found in due.items():
        for rank, group in enumerate(found):
            yield work(name, f"{name}_{numbers[group.units[0]]}" if rank else name, [group])


def _unit_numbers(plant: Plant) -> list[int]:
    """Return the numbers that the units are named by. Any others are numbered on from those."""
    names = [unit.name for unit in plant.logical_units]
    own = [int(name) if name.isdecimal() else 0 for name in names]
    own = [number if own.count(number) == 1 else 0 for number in own]
    spare = count(max(own) + 1)
    return [number or next(spare) for number in own]


def _is_due(part: Part, least_years: float) -> bool:
    poor = part.condition is not None and part.condition < _POOR_CONDITION
    return part.age_years > least_years or poor or bool(part.tested_gain)
