"""A step that runs a group of the library's stages, with its page and its checks."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import dagster as dg

from assets.cache.digests import digest
from assets.cache.planning import Plan, stage_version
from assets.cache.run import LakeRun
from assets.recording.lineage import stages_of, step_inputs, step_key
from assets.recording.step import Call, Finding, Result, Step
from assets.recording.work_done import work_done
from tailrace.report.rows import Rows
from tailrace.wiring.stage import Stage

_CHECKS = {
    "schema": "Pandera passed every row that this step computed. Rows that fail are not stored.",
    "no_failures": "No plant, project, study or file failed in this step.",
}
_LEFT_OUT = "nothing_left_out"


def stage_step(
    name: str,
    description: str,
    *,
    details: Callable[[LakeRun], Mapping[str, Any]] = lambda _: {},
    narrowed: bool = False,
) -> Step:
    """Declare the step `name`, whose stages are those of the group of that name.

    Parameters
    ----------
    details
        Gives what its page shows besides what was recomputed and reused.
    narrowed
        True if a narrowed run holds new data back here, which a further check then reports.
    """
    stages, key = stages_of(name), step_key(name)
    listing = "\n".join(f"- `{stage.name}`: {stage.description}" for stage in stages)
    spec = dg.AssetSpec(
        key,
        deps=step_inputs(name),
        description=f"{description}\n\n{listing}",
        group_name=name,
        code_version=digest([stage_version(stage) for stage in stages])[:16],
    )
    checks = _CHECKS | ({_LEFT_OUT: "No narrowed run has held back new data."} if narrowed else {})

    def run(call: Call) -> Iterator[Result]:
        refresh = call.refresh
        refresh.execute(stages)
        plans = {stage: refresh.plans[stage] for stage in stages}
        failed = _parts(plans, "failed")
        parts = {stage.name: plan.parts for stage, plan in plans.items()}
        invalid = [row for row in failed if parts[row["stage"]][row["part"]].invalid_table]
        findings = [Finding("schema", invalid), Finding("no_failures", failed)]
        if narrowed:
            findings.append(Finding(_LEFT_OUT, _parts(plans, "left_out")))
        tables = [refresh.run.version(table) for stage in stages for table in stage.writes]
        yield Result(
            key, digest(tables), lambda: {**work_done(plans), **details(refresh.run)}, findings
        )

    check_specs = [dg.AssetCheckSpec(n, asset=key, description=d) for n, d in checks.items()]
    return Step(name, description, [spec], run, check_specs)


def _parts(plans: Mapping[Stage, Plan], action: str) -> Rows:
    return [
        {"part": name, "stage": stage.name, "message": plan.message(name)}
        for stage, plan in plans.items()
        for name, done in sorted(plan.actions.items())
        if done == action
    ]
