from pathlib import Path

import duckdb
import pandas as pd
import pytest

from tailrace.home import Home
from tailrace.plants.catalog import load_catalog
from tailrace.stages.registers import REGISTERS
from tailrace.tables import registers
from tailrace.tables.declare import View
from tests.support import run_stages

REGIONS = ("Great Plains", "Lower Colorado", "Mid-Pacific", "Pacific Northwest", "Upper Colorado")
NONE = (0, 0)
PUMPED = "technology = 'pumped_storage'"
#: The update's summary tables: (projects, MW) in each region.
PRINTED = {
    "ownership = 'reserved'": [(21, 1004), (3, 2454), (10, 1910), (10, 7537), (9, 1816)],
    "ownership = 'transferred'": [NONE, (10, 297), (3, 452), NONE, (10, 41)],
    "ownership = 'other'": [NONE, (7, 85), NONE, NONE, NONE],
    "ownership = 'ferc' AND is_online": [(7, 29), NONE, (13, 60), (27, 326), (5, 50)],
    "ownership = 'lopp' AND is_online": [(1, 3), NONE, (1, 1), NONE, (9, 38)],
    "status = 'licensed'": [(1, 15), NONE, (2, 8), NONE, NONE],
    "status = 'exempted'": [(1, 1), NONE, NONE, (4, 2), NONE],
    f"ownership = 'ferc' AND status = 'preliminary' AND NOT {PUMPED}": [
        (4, 8), NONE, NONE, (10, 27), NONE,
    ],
    f"status = 'preliminary' AND {PUMPED}": [(3, 2132), (4, 3645), (1, 1250), (1, 1000), (2, 800)],
    "status = 'contracted'": [(1, 1), NONE, NONE, NONE, (2, 3)],
    "ownership = 'lopp' AND status = 'preliminary'": [(3, 21), NONE, NONE, NONE, (1, 8)],
    "status = 'solicited'": [NONE, NONE, NONE, NONE, (1, 0.1)],
    f"status = 'requested' AND NOT {PUMPED}": [(3, 3), (2, 3), (2, 0.4), NONE, (2, 13)],
    f"status = 'requested' AND {PUMPED}": [NONE, NONE, NONE, (1, 400), NONE],
    "resource = 'solar' AND is_online": [NONE, (4, 14.3), NONE, (1, 0.005), (1, 0.01)],
    "resource = 'solar' AND NOT is_online": [NONE, (2, 50), (1, 26), NONE, NONE],
    "resource = 'wind'": [NONE, (1, 500), NONE, NONE, NONE],
}  # fmt: skip


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("registers"))
    home.prepare()
    ran = run_stages(home, REGISTERS)
    assert not ran.errors
    with duckdb.connect() as connection:
        for table in REGISTERS.writes:
            connection.register(table.name, ran.table(table))
        for view in vars(registers).values():
            if isinstance(view, View):
                connection.execute(f"CREATE VIEW {view.name} AS {view.sql}")
        yield connection


def test_recomputed_gains_equal_the_printed_ones(warehouse):
    printed = pd.read_csv(Path(__file__).with_name("printed_gains.csv"), comment="#")
    ours = warehouse.sql("FROM generation_gains WHERE efficiency_gain_kw IS NOT NULL").df()
    assert ours["item"].tolist() == printed["item"].tolist()
    assert ours["efficiency_gain_kw"].to_numpy() == pytest.approx(printed["kw"], abs=0.006)
    assert ours["efficiency_gain_kwh"].to_numpy() == pytest.approx(printed["kwh"], abs=0.006)


def test_gains_by_plant_count_both_rewinds_of_a_unit(warehouse):
    shasta = warehouse.sql(
        "SELECT turbine_replacements, rewinds, rewind_gain_kw FROM generation_gains_by_plant "
        "WHERE plant_id = 'shasta'"
    )
    assert shasta.fetchall() == [(6, 7, 5 * 17_000 + 2 * 41_000)]


def test_summaries_equal_the_printed_ones_but_for_three_known_cells(warehouse):
    differing = {}
    for condition, cells in PRINTED.items():
        for region, (projects, mw) in zip(REGIONS, cells, strict=True):
            [(our_projects, our_mw)] = warehouse.execute(
                "SELECT coalesce(sum(projects), 0), coalesce(sum(capacity_mw), 0) "
                f"FROM renewable_projects_summary WHERE {condition} AND region = ?",
                [region],
            ).fetchall()
            if our_projects != projects or abs(our_mw - mw) > 0.5:
                differing[condition, region] = (our_projects, round(our_mw, 1))
    assert differing == {
        ("ownership = 'ferc' AND is_online", "Upper Colorado"): (5, 42.2),  # El Vado is illegible.
        ("status = 'contracted'", "Great Plains"): (1, 2.0),  # Granby's row is damaged.
        ("resource = 'solar' AND is_online", "Upper Colorado"): (0, 0),  # Alamosa is not listed.
    }


@pytest.mark.parametrize("view", ["region", "ownership", "status"])
def test_each_summary_counts_the_printed_hydropower_plants(warehouse, view):
    online = warehouse.sql(
        f"SELECT sum(projects), sum(projects_without_capacity) FROM renewable_projects_by_{view} "
        "WHERE resource = 'hydropower' AND is_online"
    )
    assert online.fetchall() == [(146, 1)]


def test_rows_are_keyed_to_the_catalog(warehouse, tmp_path):
    plants, _ = load_catalog(tmp_path)
    reclamation = {(p.id, p.region) for p in plants.values() if p.study_2010 or p.id == "lewiston"}
    keyed = "SELECT plant_id, region FROM {} WHERE plant_id IS NOT NULL"
    assert sorted(warehouse.sql(keyed.format("renewable_projects")).fetchall()) == sorted(
        reclamation
    )
    assert set(warehouse.sql(keyed.format("generation_gains")).fetchall()) <= reclamation
