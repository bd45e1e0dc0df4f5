"""Saying how a file is read."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from pipelines.commands import CsvOption, HomeOption, command, home_of

_Kind = Literal["flows", "generation", "prices", "cost_index", "emissions", "plant", "project"]


@command
def inspect(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="Any file that belongs under inputs/.")],
    kind: Annotated[
        _Kind | None, typer.Option("--as", help="Read it as this kind, whatever its folder.")
    ] = None,
    csv: CsvOption = False,
    home: HomeOption = None,
) -> None:
    """Say how a file is read."""
    from pipelines.inspection import print_inspection

    print_inspection(file, home_of(context, home), csv=csv, kind=kind)
