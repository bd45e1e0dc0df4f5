"""A comparison in words."""

from collections import Counter
from collections.abc import Sequence

from tailrace.comparison.changes import CHANGES, PARTS, Change, total_usd
from tailrace.report import words


def headline(changes: Sequence[Change], earlier: str) -> str:
    """Say how one fleet's plan differs from the plan that is called `earlier`."""
    counts = Counter(row.change for row in changes)
    jobs = ", ".join(f"{counts[change]:,} {change}" for change in CHANGES)
    was, now, change_usd = (total_usd(changes, name) for name in ("was_npv", "npv", "npv_change"))
    return (
        f"{words.fleet_name(changes[0].fleet)}: NPV is {words.usd(now)}, against {words.usd(was)} "
        f"for {earlier} ({_moved(change_usd)}). Jobs: {jobs}."
    )


def split(changes: Sequence[Change]) -> str:
    """Say what moved the NPV; the text is empty if nothing did."""
    parts = [
        f"{'the rest' if part == 'rest' else part} {_moved(usd)}"
        for part in PARTS
        if (usd := total_usd(changes, part))
    ]
    return f"By cause: {', '.join(parts)}." if parts else ""


def _moved(usd: int) -> str:
    return f"{'up' if usd > 0 else 'down'} {words.usd(abs(usd))}" if usd else "no change"
