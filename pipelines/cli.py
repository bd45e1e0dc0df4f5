"""The ``tailrace`` command."""

import gc
import importlib
import io
import os
import pkgutil
import sys
from typing import Annotated

import typer

from pipelines import commands
from pipelines.commands import HomeOption, app

__all__ = ["app", "main"]

for _module in pkgutil.iter_modules(commands.__path__):
    importlib.import_module(f"{commands.__name__}.{_module.name}")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"tailrace {version('tailrace')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    context: typer.Context,
    home: HomeOption = None,
    _: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the release."
        ),
    ] = False,
) -> None:
    context.obj = home


def main() -> None:
    os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    try:
        app()
    finally:
        gc.freeze()  # Spares the search for cycles on the way out.
