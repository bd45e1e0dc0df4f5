"""Running the steps as Dagster ops, and telling Dagster of everything that they did.

The warehouse's tables must agree with each other, so a run of a few assets still brings all of them
up to date. The assets that were selected are the op's outputs. The rest are logged as events of the
same run, with the same versions, pages and checks.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import Any

import dagster as dg

from assets.recording.pages import problems_metadata, problems_summary
from assets.recording.step import Call, Finding, Result, Step
from assets.running.refresh import Refresh
from tailrace.errors import TailraceError

# Dagster calls an asset unsynced when these tags of its last event differ from the graph's state.
_DATA_VERSION = "dagster/data_version"
_CODE_VERSION = "dagster/code_version"
_INPUT_VERSION = "dagster/input_data_version/"
#: It must be there for each input, but its value is read only for partitioned ones.
_INPUT_EVENT = "dagster/input_event_pointer/"

Event = (
    dg.MaterializeResult[Any]
    | dg.AssetCheckResult
    | dg.AssetMaterialization
    | dg.AssetCheckEvaluation
)


def asset_definitions(steps: Sequence[Step]) -> list[dg.AssetsDefinition]:
    """Make an op of each step. They share the resource ``refresh``, a `Recorder`."""
    makers = {spec.key: step for step in steps for spec in step.specs}
    upstream = {
        step: [m for spec in step.specs for d in spec.deps if (m := makers[d.asset_key]) != step]
        for step in steps
    }
    chain = list(TopologicalSorter(upstream).static_order())

    def definition(step: Step) -> dg.AssetsDefinition:
        @dg.multi_asset(
            name=step.name,
            description=step.description,
            specs=step.specs,
            check_specs=step.checks,
            config_schema=dict(step.config_schema) or None,
            required_resource_keys={"refresh"},
            can_subset=True,
            # This keeps the chain's order among selected steps that have no edge between them.
            op_tags={"dagster/priority": str(-chain.index(step))},
        )
        def op(context: dg.AssetExecutionContext) -> Iterator[Event]:
            try:
                yield from context.resources.refresh.run_through(context, chain, step)
            except TailraceError as error:
                raise dg.Failure(str(error), allow_retries=False) from None

        return op

    return [definition(step) for step in chain]


class Recorder:
    """One Dagster run's way through the chain.

    A whole run of one of `own_jobs` records only the tables that changed. Any other run records
    each table that it selects, since Dagster would skip a user's asset that depends on it.
    """

    def __init__(self, refresh: Refresh, own_jobs: Collection[str]) -> None:
        self._refresh, self._own_jobs = refresh, own_jobs
        self._done: set[Step] = set()
        self._versions: dict[dg.AssetKey, str] = {}

    def run_through(
        self, context: dg.AssetExecutionContext, chain: Sequence[Step], own: Step
    ) -> Iterator[Event]:
        """Run an op's step, after any skipped before it. The run's last op also runs the rest."""
        in_run = context.run.step_keys_to_execute or context.job_def.graph.node_names()
        after = chain.index(own) + 1
        is_last = not any(step.name in in_run for step in chain[after:])
        for step in chain if is_last else chain[:after]:
            if step is own or not (step in self._done or step.optional):
                self._done.add(step)
                yield from self._run(context, step, step is own)
        if is_last and self._refresh.fails_because:
            raise TailraceError(self._refresh.fails_because)

    def _run(self, context: dg.AssetExecutionContext, step: Step, is_own: bool) -> Iterator[Event]:
        config = (context.op_execution_context.op_config or {}) if is_own else {}
        specs = {spec.key: spec for spec in step.specs}
        selected = context.selected_asset_keys & specs.keys()
        whole_job = len(selected) == len(specs) and context.job_def.name in self._own_jobs
        asked_for = set() if whole_job else selected
        recorded: dict[dg.AssetKey, Mapping[str, str]] | None = None
        told = len(self._refresh.notices)

        for result in step.run(Call(self._refresh, config, context)):
            self._versions[result.key] = result.version
            tags = self._version_tags(specs[result.key])
            if not (result.always_recorded or result.key in asked_for):
                if recorded is None:
                    recorded = _recorded_tags(context.instance, list(specs))
                if tags.items() <= recorded.get(result.key, {}).items():
                    continue
            if result.key in selected:
                version = dg.DataVersion(result.version)
                yield dg.MaterializeResult(
                    asset_key=result.key, metadata=result.page(), data_version=version, tags=tags
                )
            else:
                inputs = (dep.asset_key.to_user_string() for dep in specs[result.key].deps)
                tags |= {f"{_INPUT_EVENT}{name}": "NULL" for name in inputs}
                yield dg.AssetMaterialization(result.key, metadata=result.page(), tags=tags)
            for finding in result.findings:
                yield from _checked(context, result, finding)
        for notice in self._refresh.notices[told:]:
            context.log.warning(notice)

    def _version_tags(self, spec: dg.AssetSpec) -> dict[str, str]:
        """Say which version of an asset this is, and which versions it was made from."""
        inputs = (dep.asset_key for dep in spec.deps)
        return {
            _DATA_VERSION: self._versions[spec.key],
            _CODE_VERSION: spec.code_version or "none",
            **{f"{_INPUT_VERSION}{key.to_user_string()}": self._versions[key] for key in inputs},
        }


def _recorded_tags(
    instance: dg.DagsterInstance, keys: Sequence[dg.AssetKey]
) -> dict[dg.AssetKey, Mapping[str, str]]:
    """Return the tags of each asset's last event, unless the UI shows a failed run in its place."""
    entries = [record.asset_entry for record in instance.get_asset_records(keys)]
    unfinished = dg.RunsFilter(
        run_ids=list({entry.last_run_id or "" for entry in entries} or {""}),
        statuses=[dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED],
    )
    failed = {record.dagster_run.run_id for record in instance.get_run_records(unfinished)}
    return {
        entry.asset_key: event.asset_materialization.tags or {}
        for entry in entries
        if (event := entry.last_materialization)
        and event.asset_materialization
        and entry.last_run_id not in failed
    }


def _checked(
    context: dg.AssetExecutionContext, result: Result, finding: Finding
) -> Iterator[Event]:
    outcome: dict[str, Any] = {
        "asset_key": result.key,
        "check_name": finding.check,
        "passed": not finding.problems,
        "severity": finding.severity,
        "description": problems_summary(finding.problems),
        "metadata": problems_metadata(finding.problems),
    }
    if dg.AssetCheckKey(result.key, finding.check) in context.selected_asset_check_keys:
        yield dg.AssetCheckResult(**outcome)
    else:
        yield dg.AssetCheckEvaluation(**outcome)
