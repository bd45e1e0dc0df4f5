"""Saving today's plan, and comparing it with an earlier one."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipelines import console
from pipelines.commands import CsvOption, HomeOption, command, home_of
from pipelines.commands.refresh import _exit_on_failures, _refresh
from tailrace.errors import TailraceError
from tailrace.export import write_csv
from tailrace.home import Home, files_in

if TYPE_CHECKING:
    from tailrace.comparison.changes import Change
    from tailrace.comparison.today import Today

_JOB_HEADINGS = ("change", "plant", "job", "year before", "year now", "NPV before, $", "NPV now, $")


@command
def save(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="For example budget-2027.")],
    home: HomeOption = None,
) -> None:
    """Keep today's plan and what it rests on, to compare later plans with."""
    from tailrace.comparison.files import new_plan_path, write_plan

    folder = home_of(context, home)
    path = new_plan_path(folder, name)
    with _today(context, folder) as today:
        plan = today.as_saved(datetime.now(UTC).replace(microsecond=0))
    write_plan(folder, path, plan)
    jobs = sum(len(plant.jobs) for plant in plan.plants.values())
    console.say(f"Saved the plan, of {jobs:,} job{'s' * (jobs != 1)}, in {path}")
    console.say(f"`tailrace compare {path.stem}` will say what has changed since.")
    _exit_on_failures(folder)


@command
def compare(
    context: typer.Context,
    name: Annotated[str, typer.Argument(help="A saved plan, or a sheet of projects and years.")],
    csv: CsvOption = False,
    home: HomeOption = None,
) -> None:
    """List the jobs added, dropped and moved since an earlier plan, and what moved the NPV."""
    from tailrace.comparison.changes import Change, against_saved
    from tailrace.comparison.files import read_plan
    from tailrace.comparison.sheet import read_sheet
    from tailrace.comparison.sheet_plan import against_sheet
    from tailrace.settings import load_settings

    folder = home_of(context, home)
    path = _find(folder, name)
    if is_saved := path.suffix.lower() == ".json":
        saved = read_plan(path)
        earlier = f"{path.stem}, saved on {saved.saved_at:%Y-%m-%d}"
        with _today(context, folder) as today:
            changes, notes = against_saved(saved, today), list[str]()
    else:
        rows = read_sheet(path, load_settings(folder.settings_file).reading.for_file(path))
        earlier = f"{path.name} on today's inputs"
        with _today(context, folder) as today:
            changes, notes = against_sheet(rows, today)
    if csv:
        write_csv(sys.stdout, Change._fields, changes)
    elif not changes:
        console.say("Neither plan has any job.")
    else:
        for _, own in groupby(changes, lambda row: row.fleet):
            _show(list(own), earlier, with_parts=is_saved)
    for note in notes:
        console.warn(note)
    _exit_on_failures(folder)


@contextmanager
def _today(context: typer.Context, home: Home) -> Iterator["Today"]:
    """Bring the plan up to date, and keep other runs from changing it while it is read."""
    from assets.cache.run import LakeRun
    from assets.running.lock import locked
    from tailrace.comparison.today import today_of
    from tailrace.stages import all_stages

    _refresh(context, home)
    with locked(home):
        yield today_of(LakeRun(home, all_stages()))


def _find(home: Home, name: str) -> Path:
    """Take a saved plan of that name, else that file, else a file in ``inputs/register``."""
    from tailrace.comparison.files import saved_plans

    saved = saved_plans(home)
    if path := saved.get(name) or saved.get(name.lower()):
        return path
    with suppress(OSError):
        if Path(name).is_file():
            return Path(name)
    sheets = files_in(home.inputs / "register")
    found = [path for path in sheets if name.lower() in (path.name.lower(), path.stem.lower())]
    if len(found) > 1:
        raise TailraceError(f"{name!r} could be {' or '.join(map(str, found))}: give its path")
    if not found:
        known = f"saved plans: {', '.join(saved)}" if saved else "`tailrace save NAME` saves one"
        raise TailraceError(f"no saved plan or file is called {name!r}; {known}")
    return found[0]


def _show(changes: Sequence["Change"], earlier: str, *, with_parts: bool) -> None:
    from tailrace.comparison.changes import PARTS, total_usd
    from tailrace.comparison.summary import headline

    def dollars(usd: int | None) -> str:
        return "" if usd is None else f"{usd:,}"

    console.say(f"{headline(changes, earlier)}\n", "bold")
    jobs = [
        (
            r.change,
            r.name,
            r.job_name,
            r.was_year,
            r.year,
            *map(dollars, (r.was_npv_usd, r.npv_usd)),
        )
        for r in changes
    ]
    console.show_table(_JOB_HEADINGS, jobs, numeric=_JOB_HEADINGS[3:])
    if with_parts:
        labels = {part: part for part in PARTS} | {"rest": "the rest", "npv_change": "in all"}
        parts = [(label, dollars(total_usd(changes, part))) for part, label in labels.items()]
        console.say("")
        console.show_table(("cause", "change in NPV, $"), parts, numeric=["change in NPV, $"])
    console.say("")
