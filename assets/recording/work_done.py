"""What a step recomputed and what it reused, by plant, for its page."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from assets.cache.lake import Part
from assets.cache.planning import Plan
from assets.recording.pages import folded_table
from tailrace.report import words
from tailrace.wiring.stage import Stage

_HEADINGS = {
    "computed": "Recomputed",
    "failed": "Failed",
    "left_out": "Left out",
    "removed": "Removed",
    "reused": "Reused",
}


def work_done(plans: Mapping[Stage, Plan]) -> dict[str, Any]:
    """Name the plants, scenarios, studies and files under what was done for them."""
    stages_by_subject: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for stage, plan in plans.items():
        for name, action in plan.actions.items():
            stages_by_subject[_subject(stage, name, plan.parts[name])][action].append(stage.name)
        for name in plan.removed:
            stages_by_subject[name]["removed"].append(stage.name)

    # A plant counts as reused only if every stage reused it. The table has the detail.
    named: dict[str, list[str]] = defaultdict(list)
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for subject, stages in sorted(stages_by_subject.items()):
        for done in stages.keys() - {"reused"} or {"reused"}:
            named[done].append(subject)
        alike[tuple(", ".join(stages.get(action, ())) for action in _HEADINGS)].append(subject)

    page: dict[str, Any] = {"Recomputed": "Nothing: all that this step reads is as it was."}
    if named.keys() - {"reused"}:
        page["Recomputed"] = "Nothing."
    page |= {head: words.some(named[done]) for done, head in _HEADINGS.items() if done in named}
    if alike:
        rows = [
            {"For": ", ".join(subjects), **dict(zip(_HEADINGS.values(), stages, strict=True))}
            for stages, subjects in sorted(alike.items(), reverse=True)
        ]
        used = ["For", *(head for head in _HEADINGS.values() if any(row[head] for row in rows))]
        page["By plant and stage"] = folded_table([{h: row[h] for h in used} for row in rows])
    seconds = sum((sum(plan.seconds.values()) for plan in plans.values()), 0.0)
    return page | {"Seconds computing": round(seconds, 2)}


def _subject(stage: Stage, name: str, part: Part) -> str:
    """Name what a part is about."""
    if part.fleet_size:
        return f"scenario {name} (all {words.count(part.fleet_size, 'plant')})"
    if part.scenario:
        return f"scenario {name}"
    return name if part.plant_id else f"{name} ({stage.name})"
