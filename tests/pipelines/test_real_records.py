"""The whole graph on the real records and prices, where they are at hand."""

import shutil

import pytest

from tailrace.plants.catalog import load_catalog
from tests.support import built_once, refresh, shared, sql

pytestmark = pytest.mark.slow

INPUTS = {
    "flows": ["hydrology/daily/*.csv"],
    "generation": ["hydrology/generation_*.csv"],
    "prices": ["services/eia_aeo/aeo2023_sup_elec.xlsx", "services/ferc714/psco_*.csv"],
    "emissions": ["services/egrid/ghg-emission-factors-hub-2025.xlsx"],
}


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    shared("hydrology"), shared("services")

    def build(home):
        home.prepare()
        for kind, patterns in INPUTS.items():
            for path in (path for pattern in patterns for path in shared("").glob(pattern)):
                shutil.copyfile(path, home.inputs / kind / path.name)
        home.settings_file.write_text("uncertainty.draws = 400")
        assert refresh(home).failures == []

    return built_once(tmp_path_factory, "real", build)


def test_current_is_published_for_the_whole_fleet(home):
    vintages = sql(home, "FROM scenario_vintages WHERE scenario = 'current'").iloc[0]
    assert vintages["price_vintage"].startswith("AEO2023")
    assert "eGRID2023" in vintages["emission_vintage"]
    ranking = sql(home, "FROM uprate_ranking WHERE scenario = 'current' AND fleet = 'reclamation'")
    assert len(ranking) == 58
    assert (ranking["energy_basis"] == "simulated").sum() >= 37
    assert ((ranking["rating"] == 4) == (ranking["energy_basis"] == "published")).all()
    assert ranking["validation_error_pct"].count() >= 35


def test_simulated_energy_is_near_the_2010_studys(home):
    units = sql(home, "FROM simulated_unit_months WHERE hydrology = 'catalog_1980_2009'")
    mwh, plants = units.pivot_table("energy_mwh", "plant_id", "unit_kind", "sum"), load_catalog()[0]
    studied = {i: plants[i].study_2010 for i in mwh.index if plants[i].study_2010}
    close = [i for i, s in studied.items() if abs(mwh["existing"][i] / s.existing_mwh - 1) <= 0.1]
    assert len(studied) >= 37
    assert len(close) >= 0.7 * len(studied)
    for name in ("canyon_ferry", "black_canyon", "guernsey", "crystal", "deer_creek"):
        assert mwh["added"][name] == pytest.approx(studied[name].incremental_mwh[4], rel=0.15)


def test_the_fit_beats_the_baselines_on_unseen_years(home):
    summary = sql(home, "FROM accuracy_summary").set_index("model")
    ours, baselines = summary.loc["calibrated"], summary.loc[["rated_head", "fitted_head"]]
    assert ours["plant_count"] == 38
    assert ours["beats_baselines"]
    assert 70 < ours["p10_p90_coverage_pct"] < 90
    for share in ("within_5_pct", "within_10_pct"):
        assert ours[share] > baselines[share].max()
    for error in ("median_error_pct", "median_monthly_error_pct"):
        assert ours[error] < baselines[error].min()
