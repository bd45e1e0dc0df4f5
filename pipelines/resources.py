"""The one resource: a run over the home folder, holding its lock."""

from collections.abc import Iterator

import dagster as dg

from assets.cores import worker_count
from assets.planning import Selection
from assets.refresh import Refresh, refreshing
from tailrace.errors import TailraceError
from tailrace.home import Home


def _log(step: str, done: int = 0, total: int = 0, unit: str = "") -> None:
    if not total:  # Dagster shows each stage as a step of its own.
        dg.get_dagster_logger().info(step)


def refresh_resource(home: Home) -> dg.ResourceDefinition:
    @dg.resource(
        description=f"The home folder {home.root}.",
        config_schema={
            "plants": dg.Field(
                [str], default_value=[], description="Recompute only these plants; empty is all."
            ),
            "scenarios": dg.Field(
                [str], default_value=[], description="Recompute only these scenarios; empty is all."
            ),
        },
    )
    def refresh(context: dg.InitResourceContext) -> Iterator[Refresh]:
        chosen = context.resource_config
        selection = Selection(frozenset(chosen["plants"]), frozenset(chosen["scenarios"]))
        try:
            with refreshing(home, selection, _log, cores=worker_count()) as started:
                yield started
        except TailraceError as error:
            raise dg.Failure(str(error)) from None

    return refresh
