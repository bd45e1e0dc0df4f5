import pytest

from tailrace.plants.catalog import load_catalog
from tailrace.plants.facts import describe_plant
from tailrace.regions import EGRID_SUBREGIONS, PRICE_REGIONS
from tailrace.stages.catalog import CATALOG
from tailrace.tables.catalog import PLANT_FACTS, PLANT_UNITS, PLANTS
from tests.support import run_stages

BUNDLED = load_catalog()[0]
NEW = 'price_region = "basin"\negrid_subregion = "NWPP"\nrated_head_ft = 80\ncapacity_kw = 900\n'


def load(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.toml").write_text(text)
    return load_catalog(folder)


def facts(plant):
    return describe_plant(plant)["plant_facts"].set_index("field")


def test_the_stage_lists_table_2_1_and_fails_only_a_bad_plant(home):
    (home.inputs / "plants" / "sixth_water.toml").write_text("rated_head_ft = -1")
    ran = run_stages(home, CATALOG)
    assert list(ran.errors) == [("catalog", "sixth_water")]
    fleet = ran.table(PLANTS).query("fleet == 'reclamation'")
    assert (len(fleet), fleet["capacity_kw"].sum()) == (58, 14_966_186)
    assert sorted(fleet["region"].value_counts()) == [3, 10, 12, 12, 21]
    units = ran.table(PLANT_UNITS).groupby("plant_id")["unit_capacity_kw"].sum()
    assert units[fleet["plant_id"]].tolist() == fleet["modelled_kw"].tolist()

    rows = ran.table(PLANT_FACTS)
    assert not rows["source"].str.contains("default").any()
    guessed = rows["field"].str.match("rated_flow|tailwater|on_peak")
    assert rows[guessed & rows["plant_id"].isin(fleet["plant_id"])]["estimated"].all()


def test_units_add_up_to_the_capacity_that_the_study_modelled():
    studied = [plant for plant in BUNDLED.values() if plant.study_2010]
    assert len(studied) == 57
    assert all(plant.capacity_kw == plant.study_2010.capacity_kw for plant in studied)


def test_overriding_capacity_scales_units_and_flow_and_becomes_the_source(tmp_path):
    plants, errors = load(tmp_path, **{"Canyon Ferry": "capacity_kw = 60_000"})
    plant, before = plants["canyon_ferry"], BUNDLED["canyon_ferry"]
    assert not errors
    assert [unit.capacity_kw for unit in plant.units] == pytest.approx([20_000] * 3, rel=1e-4)
    assert plant.rated_flow_cfs == pytest.approx(1.2 * before.rated_flow_cfs)
    assert facts(plant).loc["units[1].capacity_kw", "source"] == "inputs/plants/Canyon Ferry.toml"
    assert plants["hoover"] == BUNDLED["hoover"]


def test_one_unit_is_overridden_by_its_name(tmp_path):
    plant = load(tmp_path, hoover="[unit.N7]\nrunner_replaced_year = 2024")[0]["hoover"]
    pairs = zip(plant.units, BUNDLED["hoover"].units, strict=True)
    assert [(a.name, a.runner_replaced_year) for a, b in pairs if a != b] == [("N7", 2024)]
    assert facts(plant)["source"].str.startswith("inputs/").sum() == 1


def test_a_given_runner_year_supersedes_a_bundled_replacement(tmp_path):
    unit = load(tmp_path, palisades="[unit.1]\nrunner_year = 2024")[0]["palisades"].units[0]
    assert (unit.runner_year, unit.runner_replaced_year) == (2024, None)


def test_a_constant_tailwater_replaces_the_bundled_curve(tmp_path):
    plant = load(tmp_path, palisades="tailwater_ft = 5376")[0]["palisades"]
    assert (plant.tailwater_ft, plant.tailwater_curve) == (5376, None)
    assert not facts(plant).loc["tailwater_ft", "estimated"]


def test_a_new_plant_needs_four_lines(tmp_path):
    plant = load(tmp_path, old_mill=NEW)[0]["old_mill"]
    assert (plant.capacity_kw, plant.fleet) == (900, "user")
    assert facts(plant).loc["on_peak_share", "estimated"]


def test_regions_are_read_in_any_letter_case(tmp_path):
    text = NEW.replace("basin", "Basin").replace("NWPP", "nwpp")
    assert load(tmp_path, old_mill=text)[0]["old_mill"].regions("current") == ("basin", "NWPP")


def test_bundled_plants_name_known_regions():
    named = {p.regions(basis) for p in BUNDLED.values() for basis in ("current", "study_2010")}
    assert {price for price, _ in named} <= PRICE_REGIONS
    assert {egrid for _, egrid in named} <= EGRID_SUBREGIONS


def test_plants_on_one_release_claim_it_in_turn():
    claim = BUNDLED["buffalo_bill"].prior_claim_cfs
    earlier = ("shoshone", "spirit_mountain", "heart_mountain")
    assert claim[0] == BUNDLED["shoshone"].rated_flow_cfs
    assert claim[6] == sum(BUNDLED[name].rated_flow_cfs for name in earlier)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rated_hed_ft = 3", "'rated_head_ft'"),
        ("runner_year = 2001", "belongs under 'units'"),
        ("capacity_kw = 0", "capacity_kw: input should be greater than 0"),
        ("capacity_kw = nan", "finite"),
        ("[unit.9]\nrunner_year = 2001", "the units are 1, 2"),
        ("[unit.1]\nrunner_year = 20", "runner_year"),
        ("bypass_cfs = [1, 2]", "twelve"),
        ("tailwater_curve = [[0, 5], [9, 4]]", "rising"),
        ('shares_release_after = ["korts"]', "'kortes'"),
        ('id = "other"', "id must be 'alcova'"),
        ('price_region = "rockys"', "'rockys' is not known; the nearest valid name is 'rockies'"),
        ('egrid_subregion = "RMAP"', "'RMAP' is not known; the nearest valid name is 'RMPA'"),
        ('study_2010.egrid_subregion = ""', "study_2010.egrid_subregion: '' is not known"),
        ("price_region = 3", "price_region: input should be a valid string"),
        ("sources = 3", "sources"),
        ("name = ", "line 1"),
    ],
)
def test_a_bad_file_fails_its_plant_alone(tmp_path, text, message):
    plants, errors = load(tmp_path, alcova=text + "\n")
    assert plants.keys() == BUNDLED.keys() - {"alcova"}
    assert message in str(errors["alcova"])
    assert "alcova.toml" in str(errors["alcova"])


def test_a_misnamed_file_is_refused_not_ignored(tmp_path):
    (tmp_path / "alcova.toml.txt").write_text("capacity_kw = 1")
    assert "<id>.toml" in str(load_catalog(tmp_path)[1]["alcova.toml"])
