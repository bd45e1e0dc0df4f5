"""The real inventory, added and run: ``python -m benchmarks.national DATA [add|records|screen]``.

DATA holds ``as_published/`` (the inventory's files), ``daily/<EIA code>.csv``,
``generation_*.csv`` and ``plants.csv``, a join of the same sources made apart from Tailrace.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd

import tailrace
from benchmarks.measure import IMPORT_THE_STACK, TAILRACE, show, usage_of
from tailrace.home import Home
from tailrace.plants.catalog import load_catalog


def prepared(data: Path, folder: Path, *chosen: str) -> Home:
    home = Home(folder)
    usage_of([*TAILRACE, "init", "--home", folder])
    shutil.copytree(
        data / "as_published",
        home.inputs / "inventory",
        dirs_exist_ok=True,
        copy_function=shutil.copyfile,
    )
    usage_of([*TAILRACE, "add", *chosen, "--home", folder])
    for path in data.glob("generation_*.csv"):
        shutil.copyfile(path, home.inputs / "generation" / path.name)
    return home


def add(data: Path, folder: Path) -> None:
    """Compare the files of ``add --all`` with EIA's workbook, read here by other means."""
    plants, errors = load_catalog(
        prepared(data, folder, "--all").inputs / "plants", with_bundled=False
    )
    (workbook,) = (data / "as_published").glob("*_generator*.xlsx")
    units = pd.read_excel(workbook, "Operating", header=1, engine="calamine").rename(
        columns=str.strip
    )
    units = units[units["Prime Mover Code"].isin(["HY", "PS"])]
    listed_mw = units["Nameplate Capacity (MW)"].astype(float).groupby(units["Plant ID"]).sum()
    conventional = set(units.loc[units["Prime Mover Code"] == "HY", "Plant ID"])
    by_code = {code: plant for plant in plants.values() for code in plant.eia_codes}
    mw = pd.DataFrame(
        {
            "added": (plant.nameplate_kw or plant.capacity_kw) / 1000,
            "listed": listed_mw.reindex(plant.eia_codes).sum(),
        }
        for plant in plants.values()
        if conventional.intersection(plant.eia_codes)
    )
    valid = len(conventional & by_code.keys()) / len(conventional)
    alike = ((mw["added"] / mw["listed"] - 1).abs() <= 0.02).mean()
    total = mw["added"].sum() / mw["listed"].sum() - 1
    case = f"valid files, of {len(conventional):,} conventional plants"
    show(case, f"{valid:.1%} ({len(plants):,} files, {len(errors)} bad)", "95%", valid >= 0.95)
    show("plants within 2% of EIA's capacity", f"{alike:.1%}", "95%", alike >= 0.95)
    show("total capacity against EIA's", f"{total:+.2%}", "2%", abs(total) <= 0.02)
    known = pd.read_csv(data / "plants.csv", index_col="eia_code")["egrid_subregion"]
    agree = pd.Series({c: by_code[c].egrid_subregion == known[c] for c in by_code if c in known})
    print(f"The eGRID subregion is EPA's at {agree.mean():.1%} of {len(agree):,} plants.")


def records(data: Path, folder: Path) -> None:
    """Run the plants that have a daily record, with no edit to their files."""
    paths = sorted((data / "daily").glob("*.csv"))
    home = prepared(data, folder, *(path.stem for path in paths))
    for path in paths:
        shutil.copyfile(path, home.inputs / "flows" / path.name)
    usage_of([*TAILRACE, "run", "--home", folder])
    outcomes = tailrace.query(
        """
        SELECT plant_id IN (SELECT plant_id FROM annual_energy) AS simulated,
               (SELECT string_agg(check_name, ', ' ORDER BY check_name) FROM plant_checks AS c
                WHERE c.plant_id = plants.plant_id AND severity = 'blocking') AS stopped_by
        FROM plants
        """,
        home=folder,
    )
    print(outcomes.value_counts(dropna=False).to_string())
    answered = (outcomes["simulated"] | outcomes["stopped_by"].notna()).sum()
    show("simulated, or stopped by a check", f"{answered}", f"{len(paths)}", answered == len(paths))


def screen(data: Path, folder: Path) -> None:
    """Run every plant on its recorded generation, and write the report."""
    prepared(data, folder, "--all")
    floor = min(usage_of(IMPORT_THE_STACK) for _ in range(3))
    for case, command in (("first run", "run"), ("nothing changed", "run"), ("report", "report")):
        used = usage_of([*TAILRACE, command, "--home", folder], memory=True)
        measured = f"{used.seconds:.0f} s, {used.seconds / floor.seconds:.0f}x, {used.gib:.2f} GiB"
        show(case, measured, "2 GiB", 0 < used.gib < 2)
    print(tailrace.plan(home=folder))


if __name__ == "__main__":
    parts = {"add": add, "records": records, "screen": screen}
    for name in sys.argv[2:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(sys.argv[1]), Path(scratch))
