"""``init``, ``plants`` and ``add``, as a user types them."""

import csv
import io

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli import app
from tailrace.plants.catalog import load_catalog
from tailrace.plants.facts import describe_plant
from tailrace.plants.inventory.entries import join
from tailrace.plants.inventory.plant_file import plant_file
from tailrace.settings import load_settings
from tailrace.sources.inventory.layouts import read_inventory_file
from tests.loopback import WEB_PAGE, Loopback
from tests.samples import inventory
from tests.support import shared

FILES = inventory.files()


def tailrace(home, *arguments):
    return CliRunner().invoke(app, [*arguments, "--home", str(home.root)], catch_exceptions=False)


def drop(home, files):
    tailrace(home, "init")
    for name, content in files.items():
        (home.inputs / "inventory" / name).write_bytes(content)


def added(home):
    plants, errors = load_catalog(home.inputs / "plants", with_bundled=False)
    assert not errors
    return plants


def text_of(home, plant_id):
    text = (home.inputs / "plants" / f"{plant_id}.toml").read_text(encoding="utf-8")
    return " ".join(text.replace("\n#", " ").split())


def test_the_tables_are_joined_into_plants_with_sources(home):
    drop(home, FILES | {"eia8602089.zip": inventory.eia860_zip()})
    done = tailrace(home, "add", "--all")
    plants = added(home)
    assert done.exit_code == 0
    assert set(plants) == {
        *("libby", "dworshak", "otter_falls", "otter_falls_dam", "pena_alta_storage"),
        *("davis_ca", "hungry_horse"),
    }
    otter = plants["otter_falls"]
    assert [
        (u.name, u.capacity_kw, u.turbine_type, u.runner_year, u.runner_replaced_year)
        for u in otter.units
    ] == [("G-2", 1500, "francis", 1925, 2016), ("G-1", 4500, "kaplan", 1998, None)]
    assert (otter.rated_head_ft, otter.in_service_year, otter.peaking) == (41, 1925, False)
    assert otter.regions("current") == ("new_england", "NEWE")
    assert (otter.finances.owner_type, otter.finances.licence_end_year) == ("cooperative", 2090)
    assert [(s.service, s.station) for s in otter.series] == [("usgs", "04999001")]
    sources = describe_plant(otter)["plant_facts"].set_index("field")["source"]
    assert sources["units[1].capacity_kw"] == "EIA-860M (July 2090)"
    assert sources["rated_head_ft"] == "ORNL's Existing Hydropower Assets (2026)"

    assert {s.service for s in plants["libby"].series} == {"dataquery"}
    assert plants["libby"].finances.owner_type == "federal"
    assert "40 MW in EIA-860M (July 2090), which is used, and to 46" in text_of(home, "dworshak")
    storage = plants["pena_alta_storage"]
    assert (storage.name, storage.price_region) == ('Peña "Alta" Storage', "california_south")
    assert (storage.pump_generating, storage.pumping.storage_mwh) == (True, 1600)
    assert storage.sources["pumping.storage_mwh"].startswith("Estimated")
    # A bundled plant keeps its own figures, and joins the user's fleet.
    assert (plants["hungry_horse"].capacity_kw, plants["hungry_horse"].fleet) == (428_000, "user")

    unknown = plants["otter_falls_dam"]
    assert (unknown.rated_head_ft, unknown.series, unknown.out_of_service) == (None, (), True)
    assert unknown.finances.licence_end_year is None
    for gap in ("head is unknown", "turbine_type is unknown", "not include power", "ended in 2019"):
        assert gap in text_of(home, "otter_falls_dam")
    facts = describe_plant(unknown)["plant_facts"].set_index("field")
    assert facts.loc["units[1].turbine_type", "estimated"]


@pytest.mark.parametrize(
    ("name", "content", "capacity_kw"),
    [
        ("eia8602089.zip", inventory.eia860_zip(), 40_000),
        ("plants.xlsx", inventory.eha_plants("CH", "PS"), 46_000),
        ("units.xlsx", inventory.eha_units(), 46_000),
    ],
    ids=["annual form", "plants of 2024", "units"],
)
def test_any_one_table_is_enough(home, name, content, capacity_kw):
    drop(home, {name: content, "broken.xlsx": b"PK\x03\x04 cut short"})
    done = tailrace(home, "add", "840")
    assert (done.exit_code, added(home)["dworshak"].capacity_kw) == (0, capacity_kw)
    assert "broken.xlsx" in done.stderr


def test_the_newest_edition_is_used_and_an_old_one_shuts_no_plant(home):
    older = [(*row[:5], 1, *row[6:]) for row in inventory.GENERATORS]
    editions = {
        "a.xlsx": inventory.eia860m("May 2016"),
        "b.xlsx": inventory.eia860m("June 2015", older),
    }
    drop(home, editions)
    tailrace(home, "add", "90002")
    plant = added(home)["otter_falls_dam"]
    assert (plant.capacity_kw, plant.out_of_service) == (2000, False)
    assert "(May 2016) lists every unit as out of service" in text_of(home, plant.id)


def test_a_bad_cell_costs_only_its_value(home):
    units = "EHA_PtID;EIA_PtID;PtName;MW;TbType;Head_ft\na;7;One;2,5;Pelton;40-50\nb;8;Two;1;;90\n"
    drop(home, {"units.csv": units.encode()})
    done = tailrace(home, "add", "--all")
    assert {p.id: (p.capacity_kw, p.rated_head_ft) for p in added(home).values()} == {
        "one": (2500, None),
        "two": (1000, 90),
    }
    assert "units.csv, line 2, column 'Head_ft', value '40-50'" in done.stderr


def test_an_ambiguous_or_unknown_name_lists_candidates_and_the_rest_are_added(home):
    drop(home, FILES)
    done = tailrace(home, "add", "otter falls", "Dworshack", "Tiny", "Mill", "LIBBY DAM")
    assert (done.exit_code, set(added(home))) == (1, {"libby", "tiny_mill"})
    for line in ("90001: Otter Falls (VT, 6 MW", "90002: Otter Falls Dam (NY", "840: Dworshak"):
        assert line in done.stderr
    assert tailrace(home, "add", "otter falls", "--state", "Vermont").exit_code == 0
    assert added(home)["otter_falls"].eia_codes == (90001,)


def test_no_file_is_overwritten_and_no_plant_added_twice(home):
    drop(home, FILES)
    mine = 'capacity_mw = 1\nprice_region = "basin"\negrid_subregion = "NWPP"\neia_codes = [840]\n'
    before = {"libby.toml": "not even TOML", "ours.toml": mine}
    for name, text in before.items():
        (home.inputs / "plants" / name).write_text(text)
    done = tailrace(home, "add", "--operator", "corps of engineers")
    assert {path.name: path.read_text() for path in (home.inputs / "plants").iterdir()} == before
    assert "left as they are: libby, ours" in done.stdout


def test_a_home_that_has_been_run_keeps_its_bundled_plants(home):
    home.warehouse.touch()
    drop(home, FILES)
    assert load_settings(home.settings_file).bundled
    tailrace(home, "add", "--state", "MT")
    assert set(added(home)) == {"libby"}
    home.settings_file.write_text("# mine")
    tailrace(home, "init")
    assert home.settings_file.read_text() == "# mine"


def test_plants_searches_the_catalog_and_the_inventory(home):
    def found(*arguments):
        rows = csv.DictReader(io.StringIO(tailrace(home, "plants", *arguments, "--csv").stdout))
        return [(row["plant_id"], row["added"]) for row in rows]

    assert found("hoov") == [("hoover", "yes")]
    assert "--fetch" in tailrace(home, "add", "Libby").stderr
    drop(home, FILES)
    tailrace(home, "add", "90001")
    assert found("otter") == [("otter_falls", "yes"), ("otter_falls_dam", "no")]
    assert found("--operator", "valley light", "--state", "ca") == [
        ("pena_alta_storage", "no"),
        ("davis_ca", "no"),
    ]
    assert "'montana'" in tailrace(home, "plants", "--state", "Montanna").stderr


@pytest.fixture
def server(monkeypatch):
    with Loopback() as server:
        monkeypatch.setenv("TAILRACE_FETCH_BASE_URL", server.url)
        yield server


def test_a_fetch_finds_the_newest_month_and_keeps_its_files_on_a_failure(home, server):
    inventory.serve(server)
    assert tailrace(home, "add", "Libby", "--fetch").exit_code == 0
    held = {path: path.read_bytes() for path in (home.fetched / "inventory").iterdir()}
    server.serve(f"/files/data/datasets/{server.settings().hilarri_path}", WEB_PAGE)
    done = tailrace(home, "add", "90001", "--fetch")
    assert (len(held), done.exit_code) == (4, 0)
    assert "HILARRI_v4.csv was not fetched" in done.stderr
    assert held == {path: path.read_bytes() for path in held}
    assert added(home)["otter_falls"].series


def test_the_annual_form_is_fetched_where_no_month_is(home, server):
    year = pd.Timestamp.today().year - 2
    server.serve(f"/electricity/data/eia860/xls/eia860{year}.zip", inventory.eia860_zip(year))
    done = tailrace(home, "add", "Libby", "--fetch")
    assert added(home)["libby"].sources["units.capacity_kw"] == f"EIA-860 ({year})"
    assert "fetch.eha_units_path" in done.stderr


def test_ornls_real_units_give_the_heads_of_another_join():
    path = shared("national/as_published/ORNL_EHAHydroUnit_PublicFY2024.xlsx")
    known = pd.read_csv(shared("national/plants.csv"), index_col="eia_code")["rated_head_ft"]
    entries = [e for e in join(read_inventory_file(path)) if e.eia_code in known.dropna().index]
    heads = {e.eia_code: plant_file(e, (), 2026).values.get("rated_head_ft") for e in entries}
    agree = (pd.Series(heads, dtype=float) / known.dropna() - 1).abs() < 0.02
    assert len(agree) > 1100
    assert agree.mean() > 0.99
