"""The subcommands of ``tailrace``: every function of this package that is marked `@command`.

Each imports what it needs when it is called, so that all start quickly.
"""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, ParamSpec

import typer

from pipelines import console
from tailrace.errors import TailraceError
from tailrace.home import Home

app = typer.Typer(
    help="Which hydropower investments are worth making, and the evidence.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)

HomeOption = Annotated[
    Path | None,
    typer.Option(
        "--home", metavar="DIR", help="The home folder; else TAILRACE_HOME, else ./tailrace-home."
    ),
]
CsvOption = Annotated[bool, typer.Option("--csv", help="Print every row as CSV.")]
_P = ParamSpec("_P")


def command(function: Callable[_P, None]) -> Callable[_P, None]:
    """Register a subcommand whose errors come out as a message and exit code 1."""

    @app.command()
    @wraps(function)
    def guarded(*args: _P.args, **kwargs: _P.kwargs) -> None:
        try:
            function(*args, **kwargs)
        except TailraceError as error:
            console.complain(str(error))
            raise typer.Exit(1) from None

    return guarded


def home_of(context: typer.Context, given: Path | None) -> Home:
    """Locate the home folder, whether ``--home`` came before the subcommand or after it."""
    return Home.locate(given or context.obj)
