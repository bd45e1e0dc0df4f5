"""The commands that bring a home folder up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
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
    with _refreshed(context, folder, fetch=fetch), reading(folder) as connection:
        print_summary(connection, folder)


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
    from tailrace.report import build_report

    folder = home_of(context, home)
    out = out or folder.report
    with _refreshed(context, folder):
        built = build_report(folder, out)
        console.say(f"{len(built.written)} files written, {len(built.unchanged)} unchanged.")
        console.say(f"Open {out / 'index.html'}")


@command
def accuracy(context: typer.Context, csv: CsvOption = False, home: HomeOption = None) -> None:
    """Print how well the calibrated plants predict years that their fit has not seen."""
    folder = home_of(context, home)
    with _refreshed(context, folder):
        print_query(folder, "FROM accuracy_summary", csv=csv)


@contextmanager
def _refreshed(context: typer.Context, home: Home, *, fetch: bool = False) -> Iterator[None]:
    from pipelines.running import refreshed

    with refreshed(home, f"tailrace {context.info_name}{' --fetch' * fetch}", fetch) as failures:
        yield
    for failure in failures:
        console.complain(failure)
    if failures:
        raise typer.Exit(1)
