"""The commands that bring a home folder up to date."""

from pathlib import Path
from typing import Annotated

import typer

from pipelines import console
from pipelines.commands import CsvOption, HomeOption, command, home_of
from pipelines.commands.query import print_query
from tailrace.home import Home


@command
def run(
    context: typer.Context,
    fetch: Annotated[
        bool,
        typer.Option(
            "--fetch", help="First download flows, generation, prices and emission rates."
        ),
    ] = False,
    home: HomeOption = None,
) -> None:
    """Bring every table up to date and print the plan."""
    from pipelines.summary import print_summary
    from tailrace.warehouse.files import reading

    folder = home_of(context, home)
    ran = _refresh(context, folder, fetch=fetch)
    with reading(folder) as connection:
        print_summary(connection, folder, ran=ran)
    _exit_on_failures(folder)


@command
def ui(
    context: typer.Context,
    port: Annotated[int, typer.Option(min=1, max=65535, help="Port on 127.0.0.1.")] = 3000,
    home: HomeOption = None,
) -> None:
    """Start the Dagster UI with its daemon."""
    from pipelines.ui import serve

    serve(home_of(context, home), port)


@command
def report(
    context: typer.Context,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write; else <home>/report.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Bring the tables up to date, and write the HTML report and the workbook."""
    from pipelines.running import run_job

    folder = home_of(context, home)
    built = run_job(folder, "tailrace report", report_to=out or folder.report)
    console.say(f"{built['written']} files written, {built['unchanged']} unchanged.")
    console.say(f"Open {built['path']}")
    _exit_on_failures(folder)


@command
def accuracy(context: typer.Context, csv: CsvOption = False, home: HomeOption = None) -> None:
    """Print how well the calibrated plants predict years that their fit has not seen."""
    folder = home_of(context, home)
    _refresh(context, folder)
    print_query(folder, "FROM accuracy_summary", csv=csv)
    _exit_on_failures(folder)


def _refresh(context: typer.Context, home: Home, *, fetch: bool = False) -> bool:
    """Run the job, unless nothing has changed since the last run; return whether it ran."""
    from assets.publishing.record import nothing_changed
    from assets.running.lock import locked

    with console.progress() as progress, locked(home, progress):
        if not (fetch or home.run_under_way.exists()) and nothing_changed(home):
            return False

    from pipelines.running import run_job
    from tailrace.sources.fetch_status import KINDS

    run_job(home, f"tailrace {context.info_name}{' --fetch' * fetch}", KINDS if fetch else ())
    return True


def _exit_on_failures(home: Home) -> None:
    from tailrace.warehouse.files import reading

    with reading(home) as connection:
        failures = connection.execute(
            "SELECT part, stage, message FROM last_run WHERE action = 'failed' ORDER BY ALL"
        ).fetchall()
    for part, stage, message in failures:
        console.complain(f"{part} failed at {stage}: {message}")
    if failures:
        raise typer.Exit(1)
