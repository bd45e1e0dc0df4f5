"""Why the NPV on the plan's page has moved, from the plan that the page last showed."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from assets.running.refresh import Refresh
from tailrace.errors import TailraceError
from tailrace.home import write_whole

_NPV = "npv_mean_usd"
#: A larger fleet is a screen, and valuing its plan several times over would slow every run.
_MOST_PLANTS = 100


def causes(refresh: Refresh, fleet: str, was: Mapping[str, Any], now: Mapping[str, Any]) -> str:
    """Split the change in a fleet's NPV between two pages, and keep today's plan for the next.

    The text is empty unless the plan that was kept is the one that the earlier page showed.
    """
    from tailrace.comparison.changes import against_saved, total_usd
    from tailrace.comparison.files import read_plan
    from tailrace.comparison.summary import split
    from tailrace.comparison.today import today_of

    kept, said = refresh.home.cache / "last-plan.json", ""
    if _NPV not in now or (was.get(_NPV) == now[_NPV] and kept.exists()):
        return said
    # The page must be shown even if the cache is damaged, or a narrowed run left the plan behind.
    with suppress(TailraceError, OSError):
        refresh.run.begin(None)
        today = today_of(refresh.run).of_fleets([fleet])
        if not 0 < len(today.cases) <= _MOST_PLANTS:
            return said
        with suppress(TailraceError):
            changes = against_saved(read_plan(kept), today)
            # Each job's NPV is rounded to a dollar.
            if _NPV in was and abs(total_usd(changes, "was_npv") - was[_NPV]) <= len(changes):
                said = split(changes)
        write_whole(kept, today.as_saved(refresh.started_at).model_dump_json().encode())
    return said
