import shutil

import pandas as pd
import pytest

from tailrace.stages.generation import INGEST_GENERATION, MERGE_GENERATION
from tailrace.stages.ingest import INGEST
from tailrace.stages.ingest_markets import INGEST_EMISSIONS, INGEST_PRICES
from tailrace.tables.flows import RAW_FLOWS, RECORDED_GENERATION
from tailrace.tables.generation import INCOMPLETE_GENERATION, UNMATCHED_GENERATION
from tailrace.tables.ingest import FLOW_FILES, UNMATCHED_FLOWS
from tests.support import run_stages, shared

FLOWS = "date,total_outflow_cfs\n2020-01-01,{}\n2020-01-02,{}\n"


def put(home, files):
    for name, text in files.items():
        (home.root / name).parent.mkdir(parents=True, exist_ok=True)
        (home.root / name).write_text(text)


def flows_of(ran, plant_id):
    return ran.table(RAW_FLOWS).query("plant_id == @plant_id").set_index("date")


def generation(home, files):
    put(home, files)
    ran = run_stages(home, INGEST_GENERATION, MERGE_GENERATION)
    rows = ran.table(RECORDED_GENERATION).fillna({"month": 0})
    return ran, {(r.plant_id, r.year, r.month): r.recorded_mwh for r in rows.itertuples()}


def test_bundled_flows_agree_with_the_reports_own_averages(home):
    ran = run_stages(home, INGEST)
    flow = flows_of(ran, "sixth_water")["total_outflow_cfs"]
    assert flow.index.tolist() == pd.date_range("1949-10", "1999-09", freq="MS").tolist()
    january_on = [65.4, 60.3, 51.2, 98.4, 226.5, 398.0, 491.2, 483.1, 289.1, 100.2, 70.5, 71.0]
    assert flow.groupby(flow.index.month).mean().tolist() == pytest.approx(january_on, abs=0.06)
    assert flows_of(ran, "upper_diamond_fork")["total_outflow_cfs"].equals(flow)


def test_an_own_record_displaces_the_bundled_one(home):
    put(home, {"inputs/flows/Sixth Water.CSV": FLOWS.format(1, 2)})
    assert flows_of(run_stages(home, INGEST), "sixth_water")["total_outflow_cfs"].tolist() == [1, 2]


def test_files_join_by_variable_and_the_users_values_stand(home):
    files = {
        "fetched/flows/hoover/z.csv": FLOWS.format(1, 2),
        "inputs/flows/hoover/a.csv": FLOWS.format(10, ""),
        "inputs/flows/hoover/pool.csv": "date,Elevation (ft)\n2020-01-02,1100\n",
    }
    put(home, files)
    ran = run_stages(home, INGEST)
    rows = flows_of(ran, "hoover")[["total_outflow_cfs", "pool_elevation_ft"]]
    assert rows.fillna(0).to_numpy().tolist() == [[10, 0], [2, 1100]]
    assert set(files) <= set(ran.table(FLOW_FILES)["source_file"])


def test_notes_and_pictures_beside_the_data_are_left_alone(home):
    strays = ("README.txt", "Hoover/notes.txt", "Hoover/Dam.JPG", "davis.pdf")
    kinds = ("flows", "generation", "prices", "emissions")
    put(home, {f"inputs/{kind}/{name}": "%PDF" for kind in kinds for name in strays})
    put(home, {"inputs/flows/Hoover/2020/OUTFLOW.CSV": FLOWS.format(1, 2)})
    ran = run_stages(home, INGEST, INGEST_GENERATION, INGEST_PRICES, INGEST_EMISSIONS)
    assert len(flows_of(ran, "hoover")) == 2
    assert list(ran.errors) == [("ingest", "davis")]
    assert "is a PDF" in ran.errors["ingest", "davis"]


def test_the_users_months_displace_fetched_days(home):
    fetched = FLOWS.format(1, 2) + "2020-02-01,3\n"
    own = "month,total_outflow_cfs\n2020-01,9\n"
    put(home, {"fetched/flows/hoover/a.csv": fetched, "inputs/flows/hoover.csv": own})
    rows = flows_of(run_stages(home, INGEST), "hoover")[["time_step", "total_outflow_cfs"]]
    assert rows.to_numpy().tolist() == [["month", 9], ["day", 3]]


def test_a_bad_file_fails_its_plant_alone(home):
    texts = {"hoover": FLOWS.format(1, "x"), "davis": FLOWS.format(1, 2), "parkr": ""}
    put(home, {f"inputs/flows/{name}.csv": text for name, text in texts.items()})
    ran = run_stages(home, INGEST)
    assert len(ran.errors) == 2
    assert "line 3, column 'total_outflow_cfs', value 'x'" in ran.errors["ingest", "hoover"]
    assert "nearest valid name is 'parker'" in ran.errors["ingest", "inputs/flows/parkr.csv"]
    assert len(flows_of(ran, "davis")) == 2


def test_a_setting_for_one_file_rereads_that_file_alone(home):
    put(home, {f"inputs/flows/{name}.csv": FLOWS.format(1, 2) for name in ("hoover", "davis")})
    run_stages(home, INGEST)
    home.settings_file.write_text("[reading.files.davis]\nmissing_values = [2]\n")
    ran = run_stages(home, INGEST)
    assert ran.parts("ingest", "computed") == ["davis"]
    assert len(flows_of(ran, "davis")) == 1


def test_generation_is_never_counted_twice(home):
    by_code = "eia_plant_id,year,month,mwh\n"
    ran, found = generation(
        home,
        {
            "fetched/generation/a.csv": by_code + "154,2020,1,1\n154,2020,2,2\n154,2020,3,3\n",
            "fetched/generation/b.csv": by_code + "8902,2020,1,10\n8902,2020,2,20\n",
            "inputs/generation/again.csv": by_code + "154,2020,1,1\n999999,2020,1,5\n",
            "inputs/generation/Hoover.csv": "month,MWh\n2020-02,25\n",
            "inputs/generation/years.csv": "plant,year,mwh\nHOOVER,2019,100\nhoover,2020,200\n",
        },
    )
    assert found == {("hoover", 2019, 0): 100, ("hoover", 2020, 1): 11, ("hoover", 2020, 2): 25}
    assert ran.table(UNMATCHED_GENERATION)["plant"].tolist() == ["EIA 999999"]
    assert ran.table(INCOMPLETE_GENERATION)["month"].tolist() == [3]


def test_a_total_beside_its_codes_is_not_added_to_them(home):
    text = "plant_id,eia_code,year,mwh\nhoover,154,2020,1\nhoover,8902,2020,2\nhoover,,2020,3\n"
    assert generation(home, {"inputs/generation/a.csv": text})[1] == {("hoover", 2020, 0): 3}


def test_generation_of_no_known_plant_fails_until_the_settings_name_one(home):
    ran, _ = generation(home, {"inputs/generation/daviss.csv": "year,mwh\n2020,1\n"})
    (error,) = ran.errors.values()
    assert "nearest valid name is 'davis'" in error
    settings = {"tailrace.toml": '[reading.files."daviss.csv"]\nplant = "davis"\n'}
    assert generation(home, settings)[1] == {("davis", 2020, 0): 1}


def test_the_fleets_recorded_generation(home):
    for name in ("generation_monthly.csv", "generation_annual.csv"):
        shutil.copy(shared(f"hydrology/{name}"), home.inputs / "generation")
    ran, found = generation(home, {})
    months = pd.read_csv(shared("hydrology/generation_monthly.csv"))
    years = pd.read_csv(shared("hydrology/generation_annual.csv"))
    years = years.merge(months[["plant_id", "year"]], how="left_anti").assign(month=0)
    expected = pd.concat([months, years]).groupby(["plant_id", "year", "month"])["mwh"].sum()
    assert not ran.errors
    assert found == pytest.approx(expected.to_dict())


def test_files_may_be_named_for_an_eia_code(home):
    put(
        home,
        {f"inputs/flows/{name}.csv": FLOWS.format(1, 2) for name in ("6400", "152/a", "77777")},
    )
    ran = run_stages(home, INGEST)
    assert not ran.errors
    assert len(flows_of(ran, "canyon_ferry")) == len(flows_of(ran, "davis")) == 2
    assert ran.table(UNMATCHED_FLOWS).to_numpy().tolist() == [["inputs/flows/77777.csv", 77777]]
    found = generation(home, {"inputs/generation/6400.csv": "year,mwh\n2020,1\n"})[1]
    assert found == {("canyon_ferry", 2020, 0): 1}
