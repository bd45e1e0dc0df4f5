"""What every call takes: a plant, a home folder's settings, and files or frames."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from tailrace.home import Home
from tailrace.plants.catalog import changed, find_plant, load_catalog
from tailrace.plants.plant import Plant
from tailrace.records.register import load_register
from tailrace.settings import Settings, load_settings
from tailrace.settings.reading import ReadingOptions
from tailrace.stages import all_stages
from tailrace.wiring.stage import Stage

Folder = Path | str | None
#: A file, or a frame with the headings that a file would have.
Source: TypeAlias = pd.DataFrame | Path | str
#: The groups of stages that depend on the record alone, on a scenario's water, and on its prices.
RECORD_GROUPS = ("validate", "calibrate")
WATER_GROUPS = ("simulate",)
VALUE_GROUPS = ("markets", "economics", "ghg", "decision", "supply_curve")


def load_plant(plant_id: str | int, *, home: Folder = None, **changes: Any) -> Plant:
    """Return a plant of the catalog, with any fields changed.

    Parameters
    ----------
    plant_id
        Its id, EIA code or name.
    home
        A home folder whose plant files and register apply. No folder is read unless it is named.
    """
    if home:
        settings = settings_of(home).model_copy(update={"bundled": True})
        catalog = load_register(Home.locate(home), settings).catalog
    else:
        catalog = load_catalog()
    return changed(find_plant(plant_id, catalog), changes)


def stages_of(*groups: str) -> list[Stage]:
    return [stage for stage in all_stages() if stage.group in groups]


def settings_of(home: Folder) -> Settings:
    return load_settings(Home.locate(home).settings_file) if home else Settings()


@contextmanager
def as_file(source: Source, settings: Settings) -> Iterator[tuple[Path, ReadingOptions]]:
    """Save a frame as a file, so that both get the same headings, units and checks."""
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(source, pd.DataFrame):
            path = Path(folder) / "frame.csv"
            dated = isinstance(source.index, pd.DatetimeIndex) and "date" not in source
            label = "date" if dated else None
            source.to_csv(path, index=dated or any(source.index.names), index_label=label)
        else:
            path = Path(source).absolute()
        yield path, settings.reading.for_file(path)


def plant_of(given: Plant | str | int, home: Folder) -> Plant:
    return given if isinstance(given, Plant) else load_plant(given, home=home)
