"""Where a value came from is data: it is not inferred from the value, or from a note's wording."""

import pickle
import random

import pandas as pd
import pytest
from pydantic import BaseModel

import tailrace
from tailrace.config import parse
from tailrace.economics.flexibility import Flexibility
from tailrace.markets.ingest import ingest_price_file
from tailrace.plants.catalog import changed, load_catalog
from tailrace.plants.facts import describe_plant
from tailrace.plants.plant import Plant
from tailrace.plants.units import Unit
from tailrace.settings import Settings
from tailrace.settings.reading import ReadingOptions
from tailrace.stages import all_stages
from tailrace.tables.ingest import FLOW_FILES
from tailrace.tables.studies import STUDIES
from tests.support import run_stages, synthetic_flows

UNIT = {"capacity_kw": 9000, "runner_year": 1960}
MILL = {
    "id": "mill",
    "price_region": "northwest",
    "egrid_subregion": "NWPP",
    "rated_head_ft": 100,
    "tailwater_ft": 900,
    "units": [UNIT],
}
MILL_FILE = 'capacity_kw = 9000\nprice_region = "northwest"\negrid_subregion = "NWPP"\n'
SCHEDULED_SHARE = 0.8
#: Each of these selects one of two ways to say a thing, so writing it sets the other aside.
ALTERNATIVES = {
    "current": {"capacity_value_curve", "comparison_discount_rates"},
    "study_2010": {"latest_years"},
}


def share_applied(plant):
    """Return the on-peak share at which a plant is valued when it has an hourly schedule."""
    month = {"on_peak_mwh": 100 * SCHEDULED_SHARE, "generation_mwh": 100.0}
    months = pd.DataFrame([{"scenario": "a", "plant_id": plant.id, **month}] * 12)
    return Flexibility(months).on_peak_share("a", plant)


def origins(plant):
    return describe_plant(plant)["plant_facts"].set_index("field")["origin"]


def stages_writing(table):
    return [stage for stage in all_stages() if table in stage.writes]


@pytest.mark.parametrize(
    "copy",
    [
        lambda plant: plant,
        lambda plant: plant.model_copy(update={"name": "Other"}),
        lambda plant: changed(plant, {"name": "Other"}),
        lambda plant: changed(plant, {"capacity_kw": 5000}),
        lambda plant: plant.physical(),
        lambda plant: pickle.loads(pickle.dumps(plant)),
        lambda plant: parse(Plant, plant.model_dump()),
        lambda plant: Plant.model_validate_json(plant.model_dump_json()),
    ],
    ids=["itself", "copy", "changed", "resized", "physical", "pickle", "dump", "json"],
)
@pytest.mark.parametrize(
    ("written", "read", "applied"),
    [
        ({}, 0.65, SCHEDULED_SHARE),
        ({"on_peak_share": 0.65}, 0.65, 0.65),
        ({"on_peak_share": 0.6501}, 0.6501, 0.6501),
        ({"on_peak_share": 0.5, "sources": {"on_peak_share": "estimated"}}, 0.5, SCHEDULED_SHARE),
    ],
)
def test_any_given_share_overrides_the_schedule_in_every_copy(copy, written, read, applied):
    plant = copy(Plant(**MILL, **written))
    assert plant.on_peak_share == read
    assert share_applied(plant) == pytest.approx(applied)


def test_giving_the_stand_in_share_changes_the_dump_that_is_fingerprinted():
    assert Plant(**MILL).model_dump_json() != Plant(**MILL, on_peak_share=0.65).model_dump_json()


def test_a_share_given_over_a_bundled_estimate_is_the_owners(tmp_path):
    hoover = tailrace.load_plant("hoover")
    assert (hoover.on_peak_share, share_applied(hoover)) == (0.65, pytest.approx(SCHEDULED_SHARE))
    (tmp_path / "hoover.toml").write_text("on_peak_share = 0.65")
    assert share_applied(load_catalog(tmp_path)[0]["hoover"]) == 0.65
    given = tailrace.load_plant("hoover", on_peak_share=0.65)
    assert share_applied(given) == 0.65
    withdrawn = changed(given, {"on_peak_share": None})
    assert share_applied(withdrawn) == pytest.approx(SCHEDULED_SHARE)
    assert origins(withdrawn)["on_peak_share"] == "default"


def test_each_fact_has_its_origin(tmp_path):
    (tmp_path / "mill.toml").write_text(
        f"{MILL_FILE}rated_head_ft = 100\ntailwater_ft = 900\n"
        '[sources]\nrated_head_ft = "Nameplate"\ntailwater_ft = "ESTIMATED from a map"\n'
    )
    facts = describe_plant(load_catalog(tmp_path)[0]["mill"])["plant_facts"].set_index("field")
    expected = {
        "units[1].capacity_kw": ["given", False],
        "rated_head_ft": ["published", False],
        "tailwater_ft": ["estimated", True],
        "units[1].turbine_type": ["default", True],
        "on_peak_share": ["default", True],
    }
    assert {
        field: list(facts.loc[field, ["origin", "estimated"]]) for field in expected
    } == expected


def test_a_value_written_in_python_is_given_even_if_it_equals_the_default():
    for unit, origin in ((UNIT, "default"), (UNIT | {"turbine_type": "francis"}, "given")):
        made = Plant(**MILL | {"units": [unit]})
        edited = tailrace.load_plant("hoover", units=[Unit(**unit)], uprates=[])
        assert [origins(p)["units[1].turbine_type"] for p in (made, edited)] == [origin] * 2


def test_the_first_field_with_a_source_says_whether_a_value_is_estimated():
    plant = Plant(**MILL, sources={"unit.1.runner_year": "Log", "units.runner_year": "Estimated"})
    assert not plant.is_estimated("unit.1.runner_year", "units.runner_year")
    assert plant.is_estimated("unit.2.runner_year", "units.runner_year")
    assert not plant.is_estimated("on_peak_share")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("year,cost_index\n2020,100\n2021,100\n", "the index never changes"),
        ("year,price\n2026,0.05\n2027,0.07\n", "the median price of own is 0.06 $/MWh"),
        ("year,price\n2026,50\n2027,70\n", None),
    ],
)
def test_a_price_file_has_its_doubt_as_a_column(tmp_path, text, doubt):
    (path := tmp_path / "mine.csv").write_text(text)
    about = ingest_price_file(path, path.name, ReadingOptions(), "gaps")["price_files"]
    assert about["doubt"].tolist() == [doubt]


def test_a_flow_file_has_its_remarks_as_a_column(home):
    flows = synthetic_flows(800, 1000, seed=0, years=1)
    # The notes quote a heading, and this one reads like a remark.
    sound = flows.rename(columns={"total_outflow_cfs": "Check Dam outflow (cfs)"})
    sound.to_csv(home.inputs / "flows" / "hoover.csv", index=False)
    flows.assign(total_outflow_cfs=500).to_csv(home.inputs / "flows" / "davis.csv", index=False)
    files = run_stages(home, *stages_writing(FLOW_FILES)).table(FLOW_FILES).set_index("plant_id")
    assert "Check Dam" in files.loc["hoover", "notes"]
    assert pd.isna(files.loc["hoover", "remarks"])
    assert files.loc["davis", "remarks"] == (
        "Check 'total_outflow_cfs': it is constant, which a measurement seldom is."
    )


def test_a_study_is_flagged_as_bundled_or_the_users(home):
    (home.inputs / "studies" / "mine.toml").write_text('kind = "sizing"')
    studies = run_stages(home, *stages_writing(STUDIES)).table(STUDIES)
    assert studies.loc[~studies["is_bundled"], "study"].tolist() == ["mine"]
    assert studies["is_bundled"].any()


def some_of(model, chance, leave_out):
    """Write out a random half of a model's values, and likewise of those in its tables."""
    values = {name: value for name, value in model if name not in leave_out}
    return {
        name: some_of(value, chance, leave_out) if isinstance(value, BaseModel) else value
        for name, value in values.items()
        if isinstance(value, BaseModel) or chance.random() < 0.5
    }


@pytest.mark.parametrize("scenario", ["current", "study_2010"])
def test_writing_defaults_explicitly_changes_no_figure(scenario):
    flows = synthetic_flows(800, 1000, seed=0, years=6)

    def figures(fields, **settings):
        found = tailrace.appraise(tailrace.simulate(Plant(**fields), flows), scenario, **settings)
        return found.options, found.uprates, found.tables["plant_energy"]

    expected = figures(MILL)
    assert not any(table.empty for table in expected)
    plant, settings = Plant(**MILL), Settings().scenarios[scenario]
    for seed in range(4):
        chance = random.Random(seed)
        fields = MILL | some_of(plant, chance, {"units"})
        fields["units"] = [UNIT | some_of(plant.units[0], chance, ())]
        written = some_of(settings, chance, {"name", "based_on", *ALTERNATIVES[scenario]})
        for found, wanted in zip(figures(fields, **written), expected, strict=True):
            pd.testing.assert_frame_equal(found, wanted, check_exact=True, obj=f"seed {seed}")
