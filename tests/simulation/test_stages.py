import duckdb
import pytest

from tailrace.plants.catalog import load_catalog
from tailrace.stages.calibrate import CALIBRATE
from tailrace.stages.catalog import CATALOG
from tailrace.stages.generation import INGEST_GENERATION, MERGE_GENERATION
from tailrace.stages.ingest import INGEST
from tailrace.stages.simulate import SIMULATE
from tailrace.stages.validate import VALIDATE
from tailrace.tables.calibration import ACCURACY_SUMMARY, HOLDOUT_ERRORS
from tailrace.tables.catalog import PLANTS
from tailrace.tables.simulation import (
    ANNUAL_ENERGY,
    SIMULATED_UNIT_MONTHS,
    SIMULATED_VS_RECORDED,
    SIMULATION_ACCURACY,
)
from tests.simulation.synthetic import generation, river
from tests.support import run_stages

STAGES = (INGEST, VALIDATE, INGEST_GENERATION, MERGE_GENERATION, CALIBRATE, SIMULATE)
BUNDLED = load_catalog()[0]


def write_plant(home, plant_id, share):
    flows = river(0)[["date", "total_outflow_cfs"]]
    flows.to_csv(home.inputs / "flows" / f"{plant_id}.csv", index=False)
    months = generation(BUNDLED[plant_id], flows).assign(plant_id=plant_id)
    months["mwh"] = share * months.pop("recorded_mwh")
    months.to_csv(home.inputs / "generation" / f"{plant_id}.csv", index=False)


def view(ran, wanted):
    with duckdb.connect() as db:
        for table in (PLANTS, ANNUAL_ENERGY, HOLDOUT_ERRORS):
            db.register(table.name, ran.table(table))
        db.sql(f"CREATE VIEW simulated_vs_recorded AS {SIMULATED_VS_RECORDED.sql}")
        return db.sql(wanted.sql).df()


def test_only_the_plant_whose_generation_changed_is_calibrated_again(home):
    write_plant(home, "boysen", 0.97)
    write_plant(home, "kortes", 0.97)
    assert set(run_stages(home, *STAGES).table(HOLDOUT_ERRORS)["plant_id"]) == {"boysen", "kortes"}

    write_plant(home, "kortes", 0.89)
    (home.inputs / "plants" / "boysen.toml").write_text('price_region = "southwest"')
    home.settings_file.write_text("[scenarios.current]\ndiscount_rate = 0.07")
    ran = run_stages(home, CATALOG, *STAGES)
    assert not ran.errors
    assert ran.parts("calibrate", "computed") == ran.parts("simulate", "computed") == ["kortes"]

    kortes = view(ran, SIMULATED_VS_RECORDED).set_index("plant_id").loc["kortes"]
    assert kortes["simulated_error_pct"] == pytest.approx(100 / 0.89 - 100, abs=0.1)
    assert abs(kortes["calibrated_error_pct"]) < 0.5
    assert view(ran, SIMULATION_ACCURACY)["cumulative_pct"].tolist() == [50, 50] + [100] * 5
    summary = view(ran, ACCURACY_SUMMARY).set_index("model")["within_5_pct"]
    assert (summary["catalog"], summary["calibrated"]) == (50, 100)

    energy = ran.table(SIMULATED_UNIT_MONTHS).query("plant_id == 'kortes' and increase_pct == 0")
    cases = energy.groupby("hydrology")["energy_mwh"].sum()
    assert cases["calibrated_latest_30"] / cases["catalog_1980_2009"] == pytest.approx(0.89, 0.01)
