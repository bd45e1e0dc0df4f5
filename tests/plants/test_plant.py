import pytest

from tailrace.config import parse
from tailrace.errors import InputError
from tailrace.plants.catalog import changed, find_plant, is_own, load_catalog
from tailrace.plants.plant import Plant
from tailrace.settings import Settings

REGIONS = {"price_region": "Basin", "egrid_subregion": "nwpp"}


def test_metric_and_megawatts_give_the_plant_of_us_units():
    metric = Plant(
        **REGIONS,
        units=[{"capacity_mw": 16.1}],
        rated_head_m=30.48,
        bypass_m3s=[0.028316846592] * 12,
        tailwater_curve_metric=[[0, 304.8], [2.8316846592, 307.848]],
        reservoir={"full_storage_hm3": 1.23348183754752},
        sources={"rated_head_m": "Survey", "units.capacity_mw": "Plate"},
    )
    assert metric == Plant(
        **REGIONS,
        units=[{"capacity_kw": 16_100}],
        rated_head_ft=100,
        bypass_cfs=1,
        tailwater_curve=[[0, 1000], [100, 1010]],
        reservoir={"full_storage_af": 1000},
        sources={"rated_head_ft": "Survey", "units.capacity_kw": "Plate"},
    )
    assert type(metric.rated_head_ft) is float


def test_python_takes_what_a_file_does(tmp_path):
    (tmp_path / "old_mill.toml").write_text(
        'name = "Old Mill"\nprice_region = "Basin"\negrid_subregion = "nwpp"\ncapacity_mw = 2.4\n'
        "[unit.1]\nrunner_year = 1974"
    )
    made = Plant(name="Old Mill", **REGIONS, capacity_mw=2.4, unit={"1": {"runner_year": 1974}})
    read = load_catalog(tmp_path)[0]["old_mill"]
    assert made.model_dump(exclude={"sources"}) == read.model_dump(exclude={"sources"})
    assert (made.capacity_kw, made.price_region, made.units[0].runner_year) == (2400, "basin", 1974)


def test_a_metric_value_overrides_a_bundled_one(tmp_path):
    (tmp_path / "hoover.toml").write_text("rated_head_m = 152.4\n[unit.A0]\ncapacity_mw = 3")
    plant = load_catalog(tmp_path)[0]["hoover"]
    assert (plant.rated_head_ft, plant.units[0].capacity_kw) == (500, 3000)
    assert plant.sources["rated_head_ft"] == "inputs/plants/hoover.toml"
    assert changed(plant, {"capacity_mw": 2500}).capacity_kw == pytest.approx(2.5e6)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"rated_head_m": 3000}, r"rated_head_ft: .*7000.*\(from rated_head_m = 3000\)"),
        ({"rated_head_m": "high"}, "rated_head_m: should be a number"),
        ({"capacity_kw": 900}, "capacity_mw and capacity_kw are one quantity"),
        ({"rated_hed_m": 30}, "nearest valid name is 'rated_head_m'"),
        ({"rated_head": 30}, "unit: 'rated_head_ft' or 'rated_head_m'"),
        ({"capacitymw": 1}, "nearest valid name is 'capacity_mw'"),
        ({"capacity_kv": 1}, "unit: 'capacity_kw' or 'capacity_mw'"),
        ({"capacity_gw": 1}, "convert the value"),
        ({"head_m": 30}, "'rated_head_m' or 'gross_head_m'|'rated_head_m', "),
        ({"full_pool_m": 30}, "belongs under 'reservoir'"),
        ({"maximum_flow_cfs": 30}, "no valid name is like it"),
        ({"off_peak_share": 0.3}, "no valid name is like it"),
        ({"efficiency": 0.9}, "no valid name is like it"),
        ({"on_peak": 0.7}, "whether you mean 'on_peak_share'"),
        ({"min_flow_cfs": 30}, "nearest valid name is 'minimum_flow_cfs'"),
        ({"price_region": "rockys"}, "nearest valid name is 'rockies'"),
    ],
)
def test_a_mistake_raises_an_input_error_that_does_not_mislead(fields, message):
    with pytest.raises(InputError, match=message) as raised:
        Plant(**REGIONS | {"capacity_mw": 1} | fields)
    assert isinstance(raised.value, ValueError)


@pytest.mark.parametrize(
    ("name", "message"),
    [("interest_rate", "no valid name"), ("discount_rate_pct", "convert the value")],
)
def test_a_setting_is_not_led_to_another_meaning(name, message):
    with pytest.raises(InputError, match=message):
        parse(Settings, {"scenarios": {"mine": {name: 5}}})


def test_only_what_changes_energy_is_physical():
    plant = load_catalog()[0]["hoover"]
    relabelled = changed(plant, {"name": "Boulder", "operator": "Us", "price_region": "basin"})
    assert relabelled.physical().model_dump_json() == plant.physical().model_dump_json()
    assert changed(plant, {"tailwater_m": 200}).physical() != plant.physical()


def test_without_the_bundled_plants_a_file_brings_one_back(tmp_path):
    (tmp_path / "buffalo_bill.toml").write_text("")
    (tmp_path / "hoover.toml").write_text('fleet = "ours"')
    plants, errors = load_catalog(tmp_path, with_bundled=False)
    assert ({i: is_own(p) for i, p in plants.items()}, errors) == (
        {"buffalo_bill": False, "hoover": True},
        {},
    )
    whole = load_catalog()[0]["buffalo_bill"]
    assert plants["buffalo_bill"].prior_claim_cfs == whole.prior_claim_cfs


def test_a_plant_is_found_by_its_id_code_or_name():
    catalog = load_catalog()
    assert {find_plant(key, catalog).id for key in ("hoover", 154, "8902", "HOOVER")} == {"hoover"}
    for key, hint in {
        6172: "tailrace add 6172",
        "horse": "hungry_horse",
        "libby": "no valid",
    }.items():
        with pytest.raises(InputError, match=hint):
            find_plant(key, catalog)


def test_the_headline_must_be_a_scenario():
    assert parse(Settings, {"headline": "mine", "scenarios": {"mine": {}}}).headline == "mine"
    with pytest.raises(InputError, match=r"headline: .*'current'"):
        parse(Settings, {"headline": "curent"})
