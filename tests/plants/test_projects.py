import pytest

from tailrace.errors import InputError
from tailrace.plants.plant import Plant
from tailrace.plants.project import Project
from tailrace.plants.projects import given_projects, load_projects

LIBBY = Plant(
    id="libby",
    name="Libby Dam",
    eia_codes=[6172],
    price_region="northwest",
    egrid_subregion="NWPP",
    units=[{"name": "G1", "capacity_mw": 120}, {"name": "Main", "capacity_mw": 120, "count": 4}],
)
SIXTH = 'plant = "libby"\nkind = "new_unit"\nadded_kw = 20_000\ncapital_usd = 45e6\n'
RUNNER = 'plant = "libby"\nkind = "runner"\n'


def load(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.toml").write_text(text)
    return load_projects(folder, {"libby": LIBBY}, {})


@pytest.mark.parametrize("plant", ['"libby"', '"Libby Dam"', "6172"])
def test_a_file_is_the_same_project_in_megawatts_and_by_any_name_of_its_plant(tmp_path, plant):
    text = SIXTH.replace('"libby"', plant).replace("added_kw = 20_000", "added_mw = 20")
    expected = Project(id="sixth", plant="libby", kind="new_unit", added_kw=2e4, capital_usd=45e6)
    assert load(tmp_path, sixth=text)[0]["sixth"].model_dump() == expected.model_dump()


@pytest.mark.parametrize("amounts", [(0.2, 0.8), (20, 80), (9e6, 36e6)])
def test_spending_may_be_shares_percents_or_dollars(tmp_path, amounts):
    text = SIXTH + "online_year = 2029\nspending = {{2029 = {1}, 2028 = {0}}}".format(*amounts)
    shares = load(tmp_path, sixth=text)[0]["sixth"].spending_shares
    assert shares == pytest.approx({2028: 0.2, 2029: 0.8})


@pytest.mark.parametrize(
    ("units", "places"),
    [([], (0, 1, 2, 3, 4)), (["g1", 3], (0, 2)), (["Main"], (1, 2, 3, 4))],
)
def test_units_are_named_or_numbered(units, places):
    assert Project(plant="libby", kind="rewind", units=units).unit_indexes(LIBBY) == places


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SIXTH.replace("libby", "liby"), "plant: .*'libby'"),
        (SIXTH.replace("new_unit", "turbine"), "kind: .*'new_unit'"),
        (SIXTH.replace("added_kw = 20_000", ""), "added_kw: is required"),
        (SIXTH.replace("capital_usd", "capitol_usd"), "'capital_usd'"),
        (SIXTH.replace("45e6", '"$45M"'), "capital_usd: .*number"),
        (SIXTH + "spending = {2028 = 0.5}\nonline_year = 2029", "spending: adds up to 0.5"),
        (SIXTH + "spending = {2030 = 1}\nonline_year = 2029", "spending: 2030 is after"),
        (SIXTH + "spending = {2030 = 1}", "online_year: is required"),
        (SIXTH + "added_pump_mw = 5", r"added_pump_kw: .*\[pumping\]"),
        (SIXTH + "units = [1]", "units: is for work on existing units"),
        (RUNNER + "units = [6]", "units: .*from 1 to 5"),
        (RUNNER + 'units = ["G-1"]', "units: .*'G1'"),
        (RUNNER.replace("runner", "repair"), "capital_usd: is required"),
        (RUNNER.replace("runner", "repair") + "capital_usd = 1e6", "units: say which"),
        ("plant = ", "not valid TOML"),
    ],
)
def test_a_bad_file_fails_alone_and_names_itself_the_field_and_the_fix(tmp_path, text, message):
    projects, errors = load(tmp_path, bad=text, good=SIXTH)
    assert list(projects) == ["good"]
    with pytest.raises(InputError, match=rf"bad\.toml: .*{message}"):
        raise errors["bad"]


def test_a_project_cannot_take_a_generic_options_name(tmp_path):
    assert "my_runner" in str(load(tmp_path, runner=RUNNER)[1]["runner"])


def test_a_caller_may_give_objects_fields_or_files(tmp_path):
    load(tmp_path, sixth=SIXTH)
    given = [Project(plant="6172", kind="runner"), {"id": "b", "kind": "rewind"}]
    found = given_projects([*given, tmp_path / "sixth.toml"], LIBBY)
    assert {p.id: p.plant for p in found} == dict.fromkeys(["project", "b", "sixth"], "libby")
    with pytest.raises(InputError, match="two projects are called 'project'"):
        given_projects([{"kind": "runner"}, {"kind": "rewind"}], LIBBY)
