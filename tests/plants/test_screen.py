import duckdb
import pandas as pd
import pyarrow as pa

from tailrace.tables import all_tables, named_in
from tailrace.tables.arrow import arrow_schema
from tailrace.tables.screen import PLANT_SCREEN

#: Plant, option, BCR, mean NPV, verdict, action.
OPTIONS = [
    ("sure", "runner", 1.5, 5.0, "fund", "go"),
    ("sure", "rewind", 2.0, 9.0, "no", "later"),
    ("open", "runner", 1.1, 7.0, "study", "develop"),
    ("open", "rewind", 1.3, 2.0, "study", "develop"),
    ("poor", "runner", 0.5, -9.0, "no", "no"),
    ("frail", "rewind", 1.2, 1.0, "study", "develop"),
    ("wrong", "runner", None, None, "no", "not_assessed"),
]


def screen(**given):
    connection = duckdb.connect()
    for name, table in all_tables().items():
        if name in named_in(PLANT_SCREEN.sql):
            rows = pa.Table.from_pylist(given.get(name, []), arrow_schema(table))
            connection.register(name, rows)
    return connection.sql(PLANT_SCREEN.sql).df().set_index("plant_id")


def test_plants_rank_by_their_best_job_and_a_blocked_one_has_no_rank():
    names = ("plant_id", "option", "bcr", "npv_mean_usd", "verdict", "action")
    options = [dict(zip(names, row, strict=True), scenario="a") for row in OPTIONS]
    plants = ("bare", "frail", "open", "poor", "sure", "wrong")
    typed = {"field": "units[1].turbine_type", "estimated": True}
    found = screen(
        scenarios=[{"scenario": "a"}],
        plants=[{"plant_id": p, "rated_head_ft": None if p == "bare" else 50} for p in plants],
        plant_facts=[
            typed | {"plant_id": p, "origin": "default" if p == "bare" else "estimated"}
            for p in plants
        ],
        investment_options=options,
        option_uncertainty=options,
        plant_checks=[{"plant_id": "wrong", "check_name": "gauge", "severity": "blocking"}],
        recorded_generation=[{"plant_id": p} for p in plants[1:]],
        data_quality=[{"plant_id": "sure", "flow_years": 10}],
    )
    assert list(found.index) == ["open", "sure", "frail", "poor", "bare", "wrong"]
    assert found["rank"].dropna().to_list() == [1, 2, 3, 4, 5]
    assert list(found["closer_look"]) == [True, True, True, False, False, False]
    assert list(found["prospect_usd"][:3]) == [7, 5, 1]
    assert list(found["best_option"][:2]) == ["runner", "runner"]
    assert found.loc["bare", "lacks"] == "generation, flows, head, turbine type"
    assert (found.loc["open", "lacks"], pd.isna(found.loc["sure", "lacks"])) == ("flows", True)
