import re
import shutil

import numpy as np
import pandas as pd
import pytest

import tailrace
from tailrace.decision.project_checks import project_checks
from tailrace.decision.projects import project_tables
from tailrace.economics.jobs import project_job
from tailrace.errors import InputError
from tailrace.home import Home
from tailrace.plants.project import Project
from tailrace.settings import Settings
from tests.plants.test_projects import LIBBY
from tests.samples.projects import THIRD, project_home  # noqa: F401
from tests.support import did, refresh, sql


def test_a_project_that_cannot_be_read_or_valued_fails_alone(project_home):  # noqa: F811
    failed = sql(project_home, "FROM last_run WHERE action = 'failed'").set_index("part")["message"]
    assert set(failed.index) == {"typo", "past"}
    assert re.search(r"typo\.toml: .*'added_kw'", failed["typo"])
    assert "past.toml: online_year: 2020" in failed["past"]
    valued = sql(project_home, "FROM investment_options WHERE is_project AND scenario = 'current'")
    assert set(valued["option"]) == {"third", "cheap", "mended", "bigger"}


def test_a_changed_project_values_its_own_plant_again_and_no_other(project_home, tmp_path):  # noqa: F811
    home = Home(shutil.copytree(project_home.root, tmp_path / "home"))
    (home.inputs / "projects" / "third.toml").write_text(f"{THIRD}capital_usd = 4e6")
    refresh(home)
    query = "FROM investment_options WHERE scenario = 'current' AND option = 'third'"
    before, after = (sql(each, query).iloc[0] for each in (project_home, home))
    assert (after["cost_basis"], after["online_year"]) == ("quote", 2029)
    assert after["capital_usd"] == pytest.approx(before["capital_usd"] * 4 / 3)
    assert did(home, "computed", "options") == did(home, "computed", "owner") == ["mill_creek"]
    assert set(did(home, "computed")) <= {
        "economics",
        "programme",
        "capital",
        "revenue",
        "options",
        "owner",
        "projects",
        "portfolio",
        "supply_curve",
    }


@pytest.fixture(scope="module")
def appraised():
    """Canyon Ferry's options, with three projects the size of its generic new unit of 20%."""
    like = {
        "kind": "new_unit",
        "added_mw": 0.2 * tailrace.load_plant("canyon_ferry").study_2010.capacity_kw / 1000,
    }
    quoted = like | {"capital_usd": 20e6, "dollar_year": 2026}
    spread = {"online_year": 2029, "spending": {2027: 1, 2029: 99}}
    projects = [like | {"id": "same"}, quoted | {"id": "quoted"}, quoted | spread | {"id": "early"}]
    return [
        tailrace.appraise("canyon_ferry", "current", projects=projects, **changes)
        for changes in ({"finances": {"owner_type": "federal"}}, {"capital_cost_scale": 2})
    ]


def test_a_project_like_a_generic_option_has_its_value(appraised):
    options = appraised[0].options.set_index("option")
    figures = ["npv_usd", "bcr", "npv_mean_usd", "npv_p10_usd", "npv_p90_usd"]
    assert list(options.loc["same", figures]) == pytest.approx(
        list(options.loc["uprate_20", figures])
    )
    assert options.loc["same", "exclusion_group"] == options.loc["uprate_20", "exclusion_group"]


def test_a_quote_is_never_scaled_and_is_surer(appraised):
    plain, doubled = (each.options.set_index("option")["capital_usd"] for each in appraised)
    assert list((doubled / plain)[["same", "quoted"]]) == pytest.approx([2, 1])
    swings = (
        appraised[0].tables["option_sensitivity"].query("input == 'capital'").set_index("option")
    )
    width = (swings["npv_at_p10_usd"] - swings["npv_at_p90_usd"]) / plain
    assert 0 < width["quoted"] < width["same"] / 2


def test_spending_falls_in_its_years_and_service_starts_in_its_own(appraised):
    years = appraised[0].tables["option_cash_flows"].query("option == 'early'").set_index("year")
    spent = years["capital_usd"][years["capital_usd"] > 0]
    real = spent / 1.018 ** (spent.index - 2026)
    assert dict(real / real.sum()) == pytest.approx({2027: 0.01, 2029: 0.99})
    assert 20e6 < real.sum() < 22e6  # The quote, with its expected overrun.
    assert years.index[years["gained_mwh"] > 0][0] == 2029


def test_an_untaxed_owners_npv_is_the_economic_one_for_every_option(appraised):
    both = appraised[0].options.set_index("option")["npv_usd"]
    owners = appraised[0].tables["owner_returns"].set_index("option")["owner_npv_usd"]
    np.testing.assert_allclose(owners[both.index], both, atol=0.01)


@pytest.mark.parametrize(
    ("fields", "found"),
    [
        ({"added_mw": 20, "capital_usd": 45e6}, set()),
        ({"added_mw": 20, "capital_usd": 45}, {"quote"}),
        ({"added_mw": 20, "capital_usd": 45e3}, {"quote"}),
        ({"added_kw": 20}, {"size"}),
        ({"added_mw": 20_000}, {"size"}),
        ({"kind": "runner", "units": [1], "capital_usd": 15e6, "efficiency_gain_pct": 3.5}, set()),
        ({"kind": "runner", "efficiency_gain_pct": 0.035}, {"gain"}),
    ],
)
def test_figures_in_the_wrong_unit_are_flagged(fields, found):
    project = Project(**{"plant": "libby", "kind": "new_unit"} | fields)
    assert {name for name, _, _ in project_checks(LIBBY, [project_job(project, LIBBY)])} == {
        f"{n}:project" for n in found
    }


def test_an_addition_where_there_are_no_flows_says_what_is_missing():
    project = Project(id="sixth", plant="libby", kind="new_unit", added_mw=20)
    options = pd.DataFrame(
        [{"scenario": "current", "option": "runner", "energy_basis": "recorded"}]
    )
    with pytest.raises(InputError, match=r"sixth\.toml: plant: .*inputs/flows/libby\.csv"):
        project_tables(project, LIBBY, [Settings().scenarios["current"]], options)
