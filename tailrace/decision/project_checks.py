"""Figures in a project file that look to be in the wrong unit."""

from collections.abc import Iterable, Iterator

from tailrace.economics.quotes import quote_slip
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project

#: The largest addition that is simulated, as a multiple of the plant.
_MOST_ADDED = 2
#: Megawatts written as kilowatts come to a small number, and to a tiny share of the plant.
_SMALL_KW, _TINY_SHARE = 300, 0.001
_USUAL_GAIN_PCT = (0.15, 12)


def project_checks(plant: Plant, projects: Iterable[Project]) -> list[tuple[str, str, str]]:
    """Return the name, severity and message of each slip in a plant's projects.

    None blocks the plant: the valuation refuses such a quote itself, and the rest can be right.
    """
    return [
        (f"{name}:{project.id}", "warning", f"Project {project.id}: {message}")
        for project in projects
        for name, message in _slips(project, plant)
    ]


def _slips(project: Project, plant: Plant) -> Iterator[tuple[str, str]]:
    added_kw, share = project.added_kw, project.added_kw / plant.capacity_kw
    adds = f"It adds {added_kw:,.10g} kW to a plant of {plant.capacity_kw:,.0f} kW."
    if share > _MOST_ADDED:
        yield "size", f"{adds} Is that watts, or kilowatts written as added_mw?"
    elif 0 < added_kw < _SMALL_KW and share <= _TINY_SHARE:
        yield "size", f"{adds} For megawatts, write added_mw = {added_kw:g}."

    units, usd = project.unit_indexes(plant), project.capital_usd
    if usd and (slip := quote_slip(plant, project.kind, units, added_kw, usd)):
        yield "quote", slip

    gain, (low, high) = project.efficiency_gain_pct, _USUAL_GAIN_PCT
    if gain and gain < low:
        yield (
            "gain",
            f"efficiency_gain_pct says {gain:g}%; for {100 * gain:g}%, write {100 * gain:g}.",
        )
    elif gain and gain > high:
        yield "gain", f"efficiency_gain_pct says {gain:g}%, where new runners gain 3% to 4%."
