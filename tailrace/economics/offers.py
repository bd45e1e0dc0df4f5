"""The jobs that are valued at a plant: the owner's, and generic ones on what those leave."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

from tailrace.economics.components import (
    AUXILIARIES,
    RENEWED_BY,
    RUNNER,
    WINDING,
    Component,
    History,
    rerating_year,
)
from tailrace.economics.jobs import Amount, Job
from tailrace.economics.site import Site
from tailrace.plants.plant import Plant
from tailrace.plants.unit_edits import names_of
from tailrace.settings.refurbishment import PlantRefurbishment, RefurbishmentSettings
from tailrace.settings.scenario import TODAY
from tailrace.units import KW_PER_MW

#: hydroAMP's scores below this are poor.
_POOR_CONDITION = 3
#: Units whose parts' years, and whose sizes, are within these of each other are alike.
_LIKE_YEARS, _LIKE_SIZES = 10, 1.1
_UNITS_NAMED = 3
_BOTH, _BOTH_NAME = "runner_rewind", "Runners and rewind"
_Units = tuple[int, ...]


def jobs_at(site: Site, projects: Sequence[Job], *, generic: bool = True) -> list[Job]:
    """List the jobs that the site can value. An owner's replaces generic work on the same parts."""
    plant = site.energy.plant
    own = [
        job for job in (*quoted_jobs(plant, site.refurbishment), *projects) if site.can_value(job)
    ]
    offered: list[Job] = []
    if generic and site.energy.energy_basis != "none":
        taken = {claim for job in own for claim in job.claims}
        offered += [*_additions(site), *_renewals(site, taken)]
    return list({job.id: job for job in (*filter(site.can_value, offered), *own)}.values())


def quoted_jobs(plant: Plant, settings: RefurbishmentSettings) -> Iterator[Job]:
    """Yield a job for each quote under ``[refurbishment.plants]``.

    A rewind's is for all the units, and a runner's for those that are due, if any are.
    """
    known = settings.plants.get(plant.id, PlantRefurbishment())
    for component, usd in ((RUNNER, known.runner_cost_usd), (WINDING, known.rewind_cost_usd)):
        if not (usd and known.dollar_year) or plant.out_of_service:
            continue
        histories = list(enumerate(_histories_today(plant, component)))
        free = tuple(at for at, history in histories if not history.committed)
        due = tuple(at for at, history in histories if _is_due(component, history, settings, TODAY))
        if units := (due if component is RUNNER else ()) or free:
            job = _renewal(plant, settings, component.kind, component.kind, units, TODAY)
            yield replace(job, quote=Amount(usd, known.dollar_year))


def _additions(site: Site) -> Iterator[Job]:
    kind = site.method.addition_kind
    for pct, mw in zip(site.energy.increments_pct, site.energy.added_mw, strict=True):
        name = f"{kind.replace('_', ' ').capitalize()} +{pct:.10g}%"
        yield Job(f"uprate_{pct:.10g}", name, kind, added_kw=float(mw * KW_PER_MW))


def _renewals(site: Site, taken: set[tuple[str, int]]) -> Iterator[Job]:
    """Yield, for each group of like units, each renewal that is due, and an uprate with both."""
    plant, settings, now = site.energy.plant, site.refurbishment, site.scenario.base_year
    if plant.out_of_service:
        return
    units, numbers = plant.logical_units, _unit_numbers(plant)

    def free(group: _Units, components: Sequence[Component]) -> _Units:
        return tuple(
            at
            for at in group
            if not units[at].out_of_service
            and not any(
                (c.kind, at) in taken or site.histories(c)[at].committed for c in components
            )
        )

    def due(group: _Units, component: Component, histories: Sequence[History], year: int) -> bool:
        told = component is WINDING and _stated_gain_pct(plant, settings) is not None
        return told or any(_is_due(component, histories[at], settings, year) for at in group)

    offered = [(kind, kind, all) for kind in (RUNNER.kind, WINDING.kind, _BOTH)]
    offered += [(f"{_BOTH}_uprate", _BOTH, any)] * bool(site.method.uprate_share)
    machines = _like_units(plant, RENEWED_BY[_BOTH])
    groups_of = dict.fromkeys((RUNNER.kind, WINDING.kind, _BOTH), machines)
    for each in filter(site.curve, AUXILIARIES):
        if known := {at for at, history in enumerate(site.histories(each)) if history.is_on_record}:
            offered.append((f"new_{each.kind}", each.kind, all))
            groups_of[each.kind] = [g for g in _like_units(plant, [each]) if known.issuperset(g)]
    today = {c: _histories_today(plant, c) for kind in groups_of for c in RENEWED_BY[kind]}
    for name, kind, enough in offered:
        components, groups = RENEWED_BY[kind], groups_of[kind]
        # The plain name goes to the same group in every scenario: the largest that is due today.
        due_today = (g for g in groups if enough(due(g, c, today[c], TODAY) for c in components))
        leading = next(due_today, groups[0])
        for group in groups:
            own = free(group, components)
            if own and enough(due(own, c, site.histories(c), now) for c in components):
                id_ = name if group is leading else f"{name}_{numbers[group[0]]}"
                share = site.method.uprate_share if enough is any else None
                yield _renewal(plant, settings, id_, kind, own, now, share)


def _renewal(
    plant: Plant,
    settings: RefurbishmentSettings,
    id_: str,
    kind: str,
    units: _Units,
    now: int,
    uprate_share: float | None = None,
) -> Job:
    """Make a generic job. Without an `uprate_share`, a rewind adds what the settings say."""
    name = _BOTH_NAME if kind == _BOTH else RENEWED_BY[kind][0].job_name
    share = uprate_share or 0.0
    if uprate_share is None and WINDING in RENEWED_BY[kind]:
        usual_pct = 0 if rerating_year(plant, now) else settings.rewind_capacity_gain_pct
        stated_pct = _stated_gain_pct(plant, settings)
        share = (usual_pct if stated_pct is None else stated_pct) / 100
    if share:
        name += f", uprated {share:.0%}"
    names, logical = names_of(plant.units), plant.logical_units
    added_kw = share * sum(logical[at].capacity_kw for at in units)
    return Job(id_, f"{name} ({_in_words([names[at] for at in units])})", kind, units, added_kw)


def _stated_gain_pct(plant: Plant, settings: RefurbishmentSettings) -> float | None:
    known = settings.plants.get(plant.id)
    return known.rewind_capacity_gain_pct if known else None


def _is_due(
    component: Component, history: History, settings: RefurbishmentSettings, now: int
) -> bool:
    """A part is due if it is, or may be, past its least age, or scores poor, or tests worn."""
    old = now - history.year > component.terms(settings).min_age_years
    poor = history.condition is not None and history.condition < _POOR_CONDITION
    return not history.committed and (old or poor or bool(history.tested_gain))


def _histories_today(plant: Plant, component: Component) -> list[History]:
    return [component.history(plant, unit, TODAY) for unit in plant.logical_units]


def _like_units(plant: Plant, components: Sequence[Component]) -> list[_Units]:
    """Group units by their size, type and parts as they are today, largest group first.

    No scenario changes the groups, so a job's id means the same units in all of them.
    """
    units = plant.logical_units
    records = list(zip(*(_histories_today(plant, each) for each in components), strict=True))

    def alike(one: int, other: int) -> bool:
        if shared_as := records[one][0].shared_as:
            return bool(shared_as == records[other][0].shared_as)
        smaller, larger = sorted((units[one].capacity_kw, units[other].capacity_kw))
        return (
            units[one].turbine_type == units[other].turbine_type
            and larger <= _LIKE_SIZES * smaller
            and all(map(_same_state, records[one], records[other]))
        )

    groups: list[list[int]] = []
    for place in range(len(units)):
        if group := next((each for each in groups if alike(each[0], place)), None):
            group.append(place)
        else:
            groups.append([place])
    return sorted(map(tuple, groups), key=lambda own: -sum(units[at].capacity_kw for at in own))


def _same_state(one: History, other: History) -> bool:
    near = all(
        abs((first or 0) - (second or 0)) <= _LIKE_YEARS
        for first, second in ((one.year, other.year), (one.overhaul_year, other.overhaul_year))
    )
    return near and other._replace(year=one.year, overhaul_year=one.overhaul_year) == one


def _unit_numbers(plant: Plant) -> list[int]:
    """Return the numbers that the units are named by. Any others are numbered on from those."""
    names = [unit.name for unit in plant.logical_units]
    own = [int(name) if name.isdecimal() else 0 for name in names]
    own = [number if own.count(number) == 1 else 0 for number in own]
    spare = count(max(own) + 1)
    return [number or next(spare) for number in own]


def _in_words(names: Sequence[str]) -> str:
    """Name some units briefly: unit 3, units 1-4, units A, B or 12 units, from A1."""
    if len(names) == 1:
        return f"unit {names[0]}"
    first = int(names[0]) if names[0].isdecimal() else 0
    if list(names) == [str(first + step) for step in range(len(names))]:
        return f"units {names[0]}\N{EN DASH}{names[-1]}"
    return (
        f"units {', '.join(names)}"
        if len(names) <= _UNITS_NAMED
        else f"{len(names)} units, from {names[0]}"
    )
