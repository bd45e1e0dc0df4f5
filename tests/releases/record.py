"""Record what a release promises: ``python -m tests.releases.record``.

This adds today's names to ``surface.txt``, and saves a home folder if there is none yet of today's
format. It never removes or replaces anything.
"""

import tarfile
import tempfile
from pathlib import Path

import duckdb

from tailrace.home import FORMAT_VERSION, Home
from tests.releases.surface import surface
from tests.support import refresh, write_synthetic_inputs

HERE = Path(__file__).parent


def record_surface():
    path = HERE / "surface.txt"
    promised = set(path.read_text().splitlines()) if path.exists() else set()
    path.write_text("".join(f"{line}\n" for line in sorted(promised | surface())))


def record_home(archive):
    """Save a home with synthetic records, a project, two sets of prices, and an analyst's work."""
    with tempfile.TemporaryDirectory() as folder:
        home = Home(Path(folder).resolve())
        home.prepare()
        write_synthetic_inputs(home)
        home.settings_file.write_text(f"bundled = false\n{home.settings_file.read_text()}")
        for plant_id in ("boysen", "canyon_ferry"):
            (home.inputs / "plants" / f"{plant_id}.toml").touch()
        (home.inputs / "projects" / "second_unit.toml").write_text(
            'plant = "mill_creek"\nkind = "new_unit"\nadded_mw = 2\n'
            "capital_usd = 6e6\ndollar_year = 2026\n"
        )
        refresh(home)
        with home.settings_file.open("a") as settings:
            settings.write("[scenarios.current]\ndiscount_rate = 0.05\n")
        (home.inputs / "prices" / "mine.csv").write_text("year,price\n2026,60\n2050,80\n")
        refresh(home)
        with duckdb.connect(home.warehouse) as connection:
            connection.execute(
                "CREATE TABLE notes AS SELECT 'mill_creek' AS plant_id, 'visit' AS note"
            )
            connection.execute(
                "CREATE VIEW noted AS FROM notes JOIN uprate_economics USING (plant_id)"
            )
        with tarfile.open(archive, "w:xz") as tar:
            tar.add(home.root, ".")


if __name__ == "__main__":
    record_surface()
    if not (archive := HERE / f"home-format-{FORMAT_VERSION}.tar.xz").exists():
        record_home(archive)
