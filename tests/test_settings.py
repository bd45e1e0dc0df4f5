import pytest

from tailrace.errors import InputError, TailraceError
from tailrace.home import FORMAT_VERSION, Home
from tailrace.settings import load_settings


def load(home, text, encoding="utf-8"):
    home.settings_file.write_bytes(text.encode(encoding))
    return load_settings(home.settings_file)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("increment_pct = [10]", "nearest valid name is 'increments_pct'"),
        ("discount_rate = 0.05", "belongs under 'scenarios'"),
        ("[scenarios.a]\ndiscount_rat = 0.05", "scenarios.a: .*'discount_rate'"),
        ("[scenarios.a]\ndiscount_rate = 4.375", r"a\.discount_rate: .*not 4\.375"),
        ("[scenarios.a]\nbased_on = 'curent'", "nearest valid name is 'current'"),
        ("[scenarios.a]\nbased_on = 'b'\n[scenarios.b]\nbased_on = 'a'", "leads back"),
        ("[scenarios.'../x']", "not a valid id"),
        ("[scenarios.a]\nonline_year = 2020", "before base_year"),
        ("[scenarios]\ndiscount_rate = 0.05", "inside a table"),
        ("refurbishment.plants.a.runner_cost_usd = 1e6", "dollar_year is required"),
        ("a = = 1", "line 1"),
    ],
)
def test_a_bad_setting_is_refused_with_its_cause(home, text, message):
    with pytest.raises(InputError, match=rf"tailrace\.toml.*{message}"):
        load(home, text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_settings_read_the_same_however_they_were_saved(home, encoding):
    settings = load(home, "[scenarios.a]\r\ndescription = 'Año seco'\r\n", encoding)
    assert settings.scenarios["a"].description == "Año seco"


def test_scenarios_inherit_and_share_their_simulations(home):
    text = "[scenarios.current]\ndiscount_rate = 0.05\n[scenarios.a]\ngwp = 'ar6'"
    settings = load(home, text)
    assert {settings.scenarios[name].discount_rate for name in ("a", "dry_future")} == {0.05}
    assert settings.scenarios["study_2010"].discount_rate == 0.04375
    assert settings.hydrologies == load(home, "").hydrologies


def test_latest_years_replaces_an_inherited_window(home):
    text = "[scenarios.a]\nbased_on = 'study_2010'\nhydrology.latest_years = 10"
    assert load(home, text).scenarios["a"].hydrology.name == "catalog_latest_10"


def test_the_home_folder_comes_from_the_flag_then_the_environment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Home.locate().root == tmp_path / "tailrace-home"
    monkeypatch.setenv("TAILRACE_HOME", "a")
    assert (Home.locate().root, Home.locate("b").root) == (tmp_path / "a", tmp_path / "b")


def test_a_home_folder_of_a_newer_format_is_refused(home):
    (home.root / "format_version").write_text(str(FORMAT_VERSION + 1))
    with pytest.raises(TailraceError, match="Upgrade Tailrace"):
        home.prepare()


def test_one_field_of_a_spread_leaves_the_others(home):
    given = load(home, "uncertainty.price.high = 1.0\nuncertainty.capital.high = 1.0").uncertainty
    default = load(home, "").uncertainty
    assert default.price.high != 1.0
    assert given.price.model_dump() == default.price.model_dump() | {"high": 1.0}
    assert (default.capital, given.capital.low, given.capital.high) == (None, -0.47, 1.0)
