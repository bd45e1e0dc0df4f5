"""Telling what an upgrade changes: to one user after their first run, and to all in the manual."""

import sys
from pathlib import Path

from assets.publishing.changes import CHANGES
from assets.publishing.concerns import User
from tailrace.home import FORMAT_VERSION
from tailrace.report.words import some
from tailrace.wiring.run import Run

_HEADING = "## What acts otherwise than in format"


def upgrade_notices(run: Run, earlier_format: int) -> list[str]:
    """Say which of this user's settings, projects and defaults act otherwise than they did."""
    user = User(run)
    lines = [
        f"- {change.subject}{f' ({some(names)})' if names else ''} {change.now}."
        for change in CHANGES
        if change.since > earlier_format and (names := change.concerns(user)) is not None
    ]
    upgraded = f"This home folder was upgraded from format {earlier_format} to {FORMAT_VERSION}."
    return ["\n".join([f"{upgraded} These now act otherwise:", *lines]) if lines else upgraded]


def with_changes(page: str) -> str:
    """Return the manual's page on upgrading, ending in a table of the changes from each format."""
    sections = [
        f"{_HEADING} {since - 1}\n\n| | now |\n| --- | --- |\n"
        + "".join(f"| {c.subject} | {c.now} |\n" for c in CHANGES if c.since == since)
        for since in sorted({change.since for change in CHANGES}, reverse=True)
    ]
    return page.partition(_HEADING)[0] + "\n".join(sections)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(with_changes(path.read_text(encoding="utf-8")), encoding="utf-8")
