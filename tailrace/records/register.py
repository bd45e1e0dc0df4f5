"""The plants of a home folder: their files, with the owner's register laid over them."""

from tailrace.home import Home
from tailrace.plants.catalog import load_catalog, plant_files
from tailrace.records.input_files import data_files
from tailrace.settings import Settings
from tailrace.sources.register import Register, read_register


def load_register(home: Home, settings: Settings) -> Register:
    """Read ``inputs/plants``, and then the spreadsheets in ``inputs/register``."""
    return read_register(
        [(path, home.name_of(path)) for path in data_files(home, "register")],
        load_catalog(home.inputs / "plants", with_bundled=settings.bundled),
        settings.reading,
        plant_files(home.inputs / "projects").keys(),
    )
