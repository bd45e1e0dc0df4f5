"""A step of the chain: the assets and checks that it declares, and the results that it gives."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import dagster as dg

from assets.running.refresh import Refresh
from tailrace.report.rows import Rows


@dataclass(frozen=True)
class Finding:
    """The outcome of one check, which passes if it has no problems."""

    check: str
    #: A row for each problem. Its ``message`` gives the cause in words.
    problems: Rows
    severity: dg.AssetCheckSeverity = dg.AssetCheckSeverity.ERROR


@dataclass(frozen=True)
class Result:
    """The state in which a run left one asset."""

    key: dg.AssetKey
    #: Changes only when the asset's content does.
    version: str
    #: Makes the metadata that its page shows. It is called only if the result is recorded.
    page: Callable[[], Mapping[str, Any]]
    findings: Sequence[Finding] = ()
    #: False where Dagster need not be told again of a version that it already has.
    always_recorded: bool = True


@dataclass(frozen=True)
class Call:
    """What a step is given when it runs."""

    refresh: Refresh
    #: Its settings from the launchpad; empty if it runs only because another step needs it.
    config: Mapping[str, Any]
    #: Of the Dagster op that is running.
    context: dg.AssetExecutionContext


@dataclass(frozen=True, eq=False)
class Step:
    """One op of the Dagster graph."""

    name: str
    description: str
    specs: Sequence[dg.AssetSpec]
    #: Does the work, and yields each asset's result after those of the assets that it depends on.
    run: Callable[[Call], Iterable[Result]]
    checks: Sequence[dg.AssetCheckSpec] = ()
    config_schema: Mapping[str, dg.Field] = field(default_factory=dict)
    #: True if it runs only when it is selected.
    optional: bool = False
