"""Rules on a simulated plant, through the study that the manual walks through."""

import re
import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tailrace.plants.plant import Plant
from tailrace.stages.ingest import INGEST
from tailrace.stages.prices import PRICES
from tailrace.stages.validate import VALIDATE
from tailrace.studies.benefits_foregone.rules import simulate_rules
from tailrace.studies.benefits_foregone.spec import Study
from tailrace.studies.fields import FieldError
from tailrace.tables.benefits_foregone import FOREGONE_BENEFITS, FOREGONE_WARNINGS
from tests.studies.benefits_foregone.example import error, rows, run, write, write_study
from tests.support import ROOT, shared

MANUAL = (ROOT / "docs" / "methods" / "benefits-foregone.md").read_text(encoding="utf-8")
TOML, SQL = (re.search(f"```{kind}\n(.*?)```", MANUAL, re.S)[1] for kind in ("toml", "sql"))
UPSTREAM = (INGEST, VALIDATE, PRICES)
STUDY = "canyon_ferry_bypass"


def synthetic_record(scale=1.0):
    days = pd.date_range("2013-01-01", "2018-12-31")
    season = np.cos(2 * np.pi * (days.day_of_year - 170) / 365)
    flow_cfs = scale * (4500 + 2000 * season) * (0.8 + 0.1 * (days.year % 5))
    return pd.DataFrame(
        {"date": days, "total_outflow_cfs": flow_cfs, "pool_elevation_ft": 3787 + 8 * season}
    )


@pytest.mark.parametrize("record", ["synthetic", "real"])
def test_the_study_in_the_manual(home, record):
    path = home.inputs / "flows" / "canyon_ferry.csv"
    if record == "real":
        shutil.copy(shared("hydrology/daily/canyon_ferry.csv"), path)
    else:
        synthetic_record().to_csv(path, index=False)
    write(home, f"{STUDY}.toml", TOML)
    ran = run(home, *UPSTREAM)
    benefits = rows(ran, FOREGONE_BENEFITS, STUDY).reset_index()
    answer = duckdb.connect().register("foregone_benefits", benefits).sql(SQL).df()
    none, bypass, low_pool = answer.set_index("alternative").to_numpy()
    assert (none == 0).all()
    assert (bypass > 0).all()
    assert (low_pool > bypass).all()
    # A mean of 300 cfs through about 130 ft at 85% is 25 GWh, less what was spilled anyway.
    assert 12_000 < bypass[0] < 25_000
    # Spill makes a bypass free in wet years, so its cost in capacity may rightly be remarked on.
    assert set(rows(ran, FOREGONE_WARNINGS, STUDY)["topic"]) <= {"capacity_and_energy"}


def test_only_its_own_plant_and_region_run_it_again(home):
    flows = home.inputs / "flows"
    synthetic_record().to_csv(flows / "canyon_ferry.csv", index=False)
    write_study(home, text=TOML)
    run(home, *UPSTREAM)
    synthetic_record().to_csv(flows / "palisades.csv", index=False)
    (home.inputs / "plants" / "palisades.toml").write_text('price_region = "midcontinent_south"')
    ran = run(home, *UPSTREAM)
    assert "current" in ran.parts("prices", "computed")
    assert ran.parts("benefits_foregone", "reused") == ["mine"]
    synthetic_record(0.9).to_csv(flows / "canyon_ferry.csv", index=False)
    assert run(home, *UPSTREAM).parts("benefits_foregone", "computed") == ["mine"]


def test_a_rule_without_a_record_says_so(home):
    write_study(home, text=TOML)
    assert "plant_id: rules need a usable record of canyon_ferry" in error(run(home, *UPSTREAM))


def simulate(rule, **record):
    """Return a rule's days over the baseline's, at a plant whose rated head is left open."""
    plant = Plant(
        id="p",
        name="P",
        price_region="northwest",
        egrid_subregion="NWPP",
        units=[{"capacity_kw": 10_000}],
        tailwater_ft=900,
        gross_head_ft=100,
        head_loss_ft=0,
        peaking=True,
    )
    study = Study(
        dollar_year=2026,
        discount_rate=0,
        plant_id="p",
        alternatives={"base": {}, "rule": rule},
        prices={"scenario": "current"},
        capacity={"value_usd_per_kw_yr": 1},
    )
    flows = pd.DataFrame({"date": pd.date_range("2001-01-01", "2002-12-31"), **record})
    daily = simulate_rules(study, plant, flows, None)
    return daily["rule"] / daily["base"]


def test_a_bypass_takes_its_share_of_the_water_in_its_own_months():
    share = simulate({"bypass_cfs": [100] + [0] * 11}, total_outflow_cfs=500.0)
    assert share["energy_mwh"].tolist() == approx(np.where(share.index.month == 1, 0.8, 1))
    assert (share["capability_mw"] == 1).all()


def test_a_bypass_of_spilled_water_is_free():
    assert (simulate({"bypass_cfs": 100}, total_outflow_cfs=5000.0) == 1).all(axis=None)


def test_a_pool_limit_costs_head_even_on_days_without_a_level():
    pool_ft = np.where(np.arange(730) % 10, 1000.0, np.nan)
    share = simulate(
        {"max_pool_elevation_ft": 981}, total_outflow_cfs=5e3, pool_elevation_ft=pool_ft
    )
    np.testing.assert_allclose(share, 0.81**1.5)


@pytest.mark.parametrize(("pool_ft", "message"), [(np.nan, "no pool level"), (1000.0, "no head")])
def test_a_pool_limit_that_cannot_apply_is_refused(pool_ft, message):
    with pytest.raises(FieldError, match=f"rule.max_pool_elevation_ft: .*{message}"):
        simulate({"max_pool_elevation_ft": 300}, total_outflow_cfs=500.0, pool_elevation_ft=pool_ft)
