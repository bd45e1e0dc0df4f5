"""Writing a register for the owner to fill in."""

import typer

from pipelines import console
from pipelines.commands import HomeOption, command, home_of
from tailrace.errors import TailraceError


@command
def register(context: typer.Context, home: HomeOption = None) -> None:
    """Write a workbook of your units, projects and outages, to fill in."""
    from tailrace.plants.catalog import load_catalog, plant_files
    from tailrace.sources.register.template import register_workbook

    folder = home_of(context, home)
    files = folder.inputs / "plants"
    own = plant_files(files)
    plants, errors = catalog = load_catalog(files)
    if errors:
        raise next(iter(errors.values()))
    if not own:
        raise TailraceError(f"{files} has no plant files; `tailrace add NAME` writes one")
    folder.prepare()
    path = folder.inputs / "register" / "register.xlsx"
    if not folder.write_new(path, register_workbook([plants[i] for i in sorted(own)], catalog)):
        raise TailraceError(f"{path} is already there; move it away to have a new one written")
    console.say(f"Wrote {path}")
    console.say("Next: fill in what you know, and `tailrace run`.")
