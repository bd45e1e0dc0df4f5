"""Figures in a project file that look to be in the wrong unit."""

from collections.abc import Iterable, Iterator

from tailrace.plants.plant import Plant
from tailrace.plants.project import Project

#: The name of a check, its severity and its message.
Finding = tuple[str, str, str]

#: Estimated: dollars for each kW added, or else worked on. Real runners and rewinds have cost $30
#: to $420, and small machines cost more.
_USUAL_USD_PER_KW = {
    "new_unit": (500, 20_000),
    "uprate": (50, 20_000),
    "runner": (15, 5_000),
    "rewind": (15, 5_000),
    "repair": (1, 10_000),
}
#: A figure this many times past the usual is taken for a slip, and blocks the plan.
_SLIP = 10
_MOST_ADDED_PER_EXISTING = 2
#: Megawatts written as kilowatts come to a small number, and to a tiny share of the plant.
_SMALL_KW, _TINY_SHARE = 300, 0.001
_USUAL_GAIN_PCT = (0.15, 12)


def project_checks(plant: Plant, projects: Iterable[Project]) -> list[Finding]:
    """Return what looks wrong in the sizes, quotes and gains of a plant's projects."""
    return [
        (f"{name}:{project.id}", severity, f"Project {project.id}: {message}")
        for project in projects
        for check in (_size, _quote, _gain)
        for name, severity, message in check(project, plant)
    ]


def _size(project: Project, plant: Plant) -> Iterator[Finding]:
    share = project.added_kw / plant.capacity_kw
    adds = f"it adds {project.added_kw:,.10g} kW to a plant of {plant.capacity_kw:,.0f} kW."
    if share > _MOST_ADDED_PER_EXISTING:
        severity = "blocking" if share > _SLIP * _MOST_ADDED_PER_EXISTING else "warning"
        yield "size", severity, f"{adds} Is that watts, or kilowatts written as added_mw?"
    elif 0 < project.added_kw < _SMALL_KW and share <= _TINY_SHARE:
        yield "size", "warning", f"{adds} For megawatts, write added_mw = {project.added_kw:g}."


def _quote(project: Project, plant: Plant) -> Iterator[Finding]:
    if project.kind in ("new_unit", "uprate"):
        kw, verb = project.added_kw, "added"
    else:
        units = plant.logical_units
        kw, verb = sum(units[at].capacity_kw for at in project.unit_indexes(plant)), "worked on"
    if not project.capital_usd:
        return
    if project.adds_storage:
        kw, verb = plant.capacity_kw + kw, "of the plant"
    low, high = _USUAL_USD_PER_KW["repair" if project.adds_storage else project.kind]
    usd_per_kw = project.capital_usd / kw
    if low <= usd_per_kw <= high:
        return
    slip = "Is it in thousands or millions? Write it in dollars."
    if usd_per_kw > high:
        slip = "Has it too many zeros, or is a size in megawatts written as kilowatts?"
    yield (
        "quote",
        "warning" if low / _SLIP <= usd_per_kw <= high * _SLIP else "blocking",
        f"capital_usd of ${project.capital_usd:,.0f} is ${usd_per_kw:,.2f} for each kW {verb}, "
        f"where ${low:,} to ${high:,} is usual. {slip}",
    )


def _gain(project: Project, _plant: Plant) -> Iterator[Finding]:
    low, high = _USUAL_GAIN_PCT
    gain = project.efficiency_gain_pct
    if gain and gain < low:
        fix = f"for {100 * gain:g}%, write {100 * gain:g}"
        yield "gain", "warning", f"efficiency_gain_pct is a percentage, and says {gain:g}%; {fix}."
    elif gain and gain > high:
        yield "gain", "warning", f"efficiency_gain_pct is {gain:g}%; new runners gain 3% to 4%."
