"""Making a home folder, and finding plants for it."""

from typing import Annotated

import typer

from pipelines import console
from pipelines.commands import CsvOption, HomeOption, command, home_of
from tailrace.errors import TailraceError

_States = Annotated[
    list[str] | None, typer.Option("--state", metavar="STATE", help="Such as MT; may be repeated.")
]
_Operators = Annotated[
    list[str] | None,
    typer.Option("--operator", metavar="WORDS", help="Words of its name, such as Corps."),
]
_Fetch = Annotated[bool, typer.Option("--fetch", help="First download the national inventory.")]

_SETTINGS = """\
# Tailrace's settings. Whatever is not set here has its default.

# true brings in Reclamation's plants and the four published studies.
bundled = {bundled}

# The scenario that the terminal and the report lead with.
# headline = "ours"

# [scenarios.ours]
# discount_rate = 0.06

# [portfolio]
# budget_usd = 50e6
"""


@command
def init(context: typer.Context, home: HomeOption = None) -> None:
    """Make a home folder for your own plants."""
    folder = home_of(context, home)
    # A home that has been run without a settings file has had the bundled plants.
    bundled = folder.warehouse.exists()
    folder.prepare()
    if folder.write_new(folder.settings_file, _SETTINGS.format(bundled=str(bundled).lower())):
        console.say(f"Wrote {folder.settings_file}")
    else:
        console.say(f"{folder.settings_file} exists, and is left as it is.")
    console.say("Next: `tailrace add NAME --fetch`, or write a plant file in inputs/plants.")


@command
def plants(
    context: typer.Context,
    text: Annotated[
        list[str] | None, typer.Argument(help="Words of a name or river, or an EIA code.")
    ] = None,
    state: _States = None,
    operator: _Operators = None,
    fetch: _Fetch = False,
    csv: CsvOption = False,
    home: HomeOption = None,
) -> None:
    """Search the catalog and the national inventory."""
    from pipelines.fleet import Fleet

    fleet = Fleet(home_of(context, home), fetch=fetch)
    fleet.show(" ".join(text or ()), state or (), operator or (), csv=csv)


@command
def add(
    context: typer.Context,
    names: Annotated[list[str] | None, typer.Argument(help="Plants' names or EIA codes.")] = None,
    state: _States = None,
    operator: _Operators = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Every plant that has an EIA code.")
    ] = False,
    fetch: _Fetch = False,
    home: HomeOption = None,
) -> None:
    """Write plant files from the national inventory. No file is overwritten."""
    if not (names or state or operator or everything):
        raise TailraceError("say which plants: give names or codes, --state, --operator or --all")
    if names and everything:
        raise TailraceError("give names or --all, not both")
    from pipelines.fleet import Fleet

    fleet = Fleet(home_of(context, home), fetch=fetch)
    if problems := fleet.add(names or (), state or (), operator or ()):
        for problem in problems:
            console.complain(problem)
        raise typer.Exit(1)
