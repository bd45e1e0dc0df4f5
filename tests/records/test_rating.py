import pandas as pd
import pytest

from tailrace.plants.plant import Plant
from tailrace.records.rating import rate_plant
from tailrace.records.usability import is_usable
from tailrace.stages.quality import QUALITY
from tailrace.stages.validate import VALIDATE
from tailrace.tables.flows import DAILY_FLOWS, RAW_FLOWS
from tailrace.tables.quality import DATA_QUALITY
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Failure, Task
from tests.records.records import monthly, record, screen
from tests.support import run_stages

TEN_YEARS = 3653
LEVELS = ["pool_elevation_ft", "storage_af", "tailwater_ft"]


def plant(**fields):
    basics = {"id": "mill", "name": "Mill", "price_region": "rockies", "egrid_subregion": "RMPA"}
    return Plant(**basics, **{"units": [{"capacity_kw": 9000}], "rated_head_ft": 200} | fields)


def generation(years=range(2000, 2006), split="reported"):
    rows = [(year, month, split) for year in years for month in range(1, 13)]
    return pd.DataFrame(rows, columns=["year", "month", "monthly_split"])


def without(*columns):
    return record(TEN_YEARS).drop(columns=list(columns))


CASES = [
    (1, "10 years of daily outflow and head", record(TEN_YEARS), {}, generation()),
    (1, "10 years", without("tailwater_ft"), {"tailwater_ft": 600}, generation()),
    (2, "Only 6 years", record(2192), {}, generation()),
    (2, "annual totals", record(TEN_YEARS), {}, generation(split="imputed")),
    (2, "only 24 months", record(TEN_YEARS), {}, generation([2000, 2001])),
    (
        2,
        "constant tailwater",
        without("tailwater_ft"),
        {"tailwater_ft": 750, "rated_head_ft": 50},
        generation(),
    ),
    (
        2,
        "estimated from storage",
        without("pool_elevation_ft"),
        {"reservoir": {"full_pool_ft": 820, "streambed_ft": 590, "full_storage_af": 250_000}},
        generation(),
    ),
    (2, "is inferred", without("tailwater_ft"), {}, generation()),
    (3, "Only 4 years", record(), {}, generation()),
    (3, "No recorded generation", record(TEN_YEARS), {}, generation([1990])),
    (3, "rated head stands in", without(*LEVELS), {}, generation()),
    (3, "Monthly flows only", monthly(120, total_outflow_cfs=9.0), {}, generation()),
    (3, "Turbine flow only", monthly(120, turbine_flow_cfs=9.0), {}, generation()),
    (4, "days of flow in Nov, Dec", record(305), {}, generation()),
    (4, "no outflow", without("total_outflow_cfs", "inflow_cfs"), {}, generation()),
    (4, "no head", without(*LEVELS), {"rated_head_ft": None}, generation()),
]


@pytest.mark.parametrize(("rating", "reason", "raw", "fields", "recorded"), CASES)
def test_ratings_follow_chapter_8(rating, reason, raw, fields, recorded):
    screened = screen(raw)
    flows = screened["daily_flows"]
    row = rate_plant(plant(**fields), flows, recorded, screened["quarantine"])["data_quality"]
    assert row["rating"].item() == rating
    assert reason in row["reasons"].item()
    assert is_usable(plant(**fields), flows) == (rating < 4)


def _raw_rows(plant_id, days):
    rows = record(days).assign(plant_id=plant_id).drop(index=[10, 11, *range(50, 70)])
    return {"raw_flows": rows.reindex(columns=[column.name for column in RAW_FLOWS.columns])}


def ingest(**days):
    def plan(run):
        yield Failure("hoover", f"{run.home.root}/hoover.csv: unreadable", plant_id="hoover")
        for plant_id, length in days.items():
            yield Task(plant_id, _raw_rows, plant_id, length, plant_id=plant_id)

    return Stage("ingest", "ingest", "", (), (RAW_FLOWS,), plan, essential=True)


def test_every_plant_is_rated_and_only_a_changed_record_is_screened_again(home):
    ran = run_stages(home, ingest(shasta=800, davis=800), VALIDATE, QUALITY)
    assert list(ran.errors) == [("ingest", "hoover")]
    assert len(ran.table(DAILY_FLOWS)) == 1600
    quality = ran.table(DATA_QUALITY).set_index("plant_id")
    assert set(quality.index) == set(ran.run.catalog[0])
    assert set(quality.query("rating < 4").index) == {"shasta", "davis"}
    assert quality.loc["shasta", ["filled_days", "missing_days"]].tolist() == [2, 20]
    assert quality["reasons"]["alcova"] == "No flow record."
    assert "failed to load" in quality["reasons"]["hoover"]
    assert str(home.root) not in quality["reasons"]["hoover"]

    again = run_stages(home, ingest(shasta=900, davis=800), VALIDATE, QUALITY)
    assert again.parts("validate", "computed") == again.parts("quality", "computed") == ["shasta"]
