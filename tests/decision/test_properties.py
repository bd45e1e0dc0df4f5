"""What must hold of any job, tried on seeded random plants, parts, prices and quotes."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from tailrace import load_plant
from tailrace.economics.jobs import Amount
from tailrace.settings import Settings
from tailrace.streams import BENEFITS
from tests.decision.small import current, mill, project, valued

QUICK = settings(max_examples=25)
FEW_DRAWS = {"draws": 10}
SCORES = st.none() | st.floats(0, 10)
UNITS = st.fixed_dictionaries(
    {
        "capacity_kw": st.sampled_from([2_000, 18_000, 70_000, 400_000]),
        "count": st.integers(1, 4),
        "runner_year": st.integers(1920, 2020),
        "rewind_year": st.none() | st.integers(1950, 2020),
        "turbine_condition": SCORES,
        "generator_condition": SCORES,
    }
)
KINDS = st.sampled_from(["runner", "rewind", "runner_rewind"])
PRICES = st.floats(15, 150)
#: An old runner of 18 MW, which was once worth more at a dearer quote.
OLD_18_MW = {"capacity_kw": 18_000, "count": 1, "runner_year": 1930, "turbine_condition": 2}


def job_of(unit, kind, usd_per_mwh, usd_per_kw=None, **fields):
    """Value one project on all of a mill's units, and return all its columns."""
    usd = usd_per_kw and usd_per_kw * unit["capacity_kw"] * unit["count"]
    job = project(kind, tuple(range(unit["count"])), usd, **fields)
    found = valued(
        mill(units=[unit]),
        projects=[job],
        usd_per_mwh=usd_per_mwh,
        uncertainty=FEW_DRAWS,
        portfolio={"generic_options": False},  # So that no other job shares its outage.
    )
    return (
        found.options.reset_index()
        .merge(found["refurbishment_jobs"])
        .set_index("option")
        .loc["mine"]
    )


@QUICK
@given(UNITS, KINDS, PRICES, st.floats(30, 1000), st.floats(1.01, 4))
@example(OLD_18_MW, "runner", 45, 2e6 / 18_000, 3)
def test_a_dearer_quote_always_lowers_npv(unit, kind, usd_per_mwh, usd_per_kw, times):
    cheap, dear = (job_of(unit, kind, usd_per_mwh, usd) for usd in (usd_per_kw, times * usd_per_kw))
    assert dear["npv_mean_usd"] < cheap["npv_mean_usd"]


@QUICK
@given(UNITS, KINDS, PRICES, st.none() | st.floats(30, 1000))
def test_the_break_even_quote_gives_zero(unit, kind, usd_per_mwh, usd_per_kw):
    job = job_of(unit, kind, usd_per_mwh, usd_per_kw)
    even_usd_per_kw = job["break_even_quote_usd"] / (unit["capacity_kw"] * unit["count"])
    assume(15 < even_usd_per_kw < 5000)  # Any other would be taken for a slip of the units.
    again = job_of(unit, kind, usd_per_mwh, even_usd_per_kw, online_year=int(job["action_year"]))
    assert (again["npv_mean_usd"], again["bcr"]) == pytest.approx((0, 1), abs=1e-3)


@pytest.mark.parametrize(
    "job",
    [
        project("new_unit", added_kw=1_000),
        project("new_unit", added_kw=30_000, usd=9e6),
        project("new_unit", added_kw=30_000, usd=9e6, yearly_om=Amount(1e5, 2020)),
        project("uprate", (0, 1), added_kw=9_000, gain_pct=1, outage_months=3),
        project("runner_rewind", (0, 1), added_kw=12_000, quote=Amount(30e6, 2019)),
    ],
)
@pytest.mark.parametrize("usd_per_mwh", [45, 900])
def test_the_break_even_quote_gives_zero_for_added_capacity_too(job, usd_per_mwh):
    def of(job):
        found = valued(load_plant("palisades"), projects=[job], usd_per_mwh=usd_per_mwh)
        return found.options.loc["mine"]

    first = of(job)
    even = Amount(first["break_even_quote_usd"], int(first["quote_dollar_year"]))
    again = of(replace(job, quote=even, online_year=int(first["action_year"])))
    assert again["npv_mean_usd"] == pytest.approx(0, abs=1e-3)


@QUICK
@given(UNITS, KINDS, st.floats(30, 3000), st.none() | st.integers(0, 60))
@example({"capacity_kw": 70_000, "count": 14, "runner_year": 1955}, "runner", 577e6 / 980e3, None)
def test_failure_never_costs_less_than_the_same_work_planned(unit, kind, usd_per_kw, months):
    cheap, dear = (job_of(unit, kind, 45, usd, outage_months=months) for usd in (30, usd_per_kw))
    assert dear["failure_cost_usd"] > dear["capital_usd"]
    assert dear["forced_outage_months"] >= dear["outage_months"]
    premiums_usd = [job["failure_cost_usd"] - job["capital_usd"] for job in (cheap, dear)]
    assert premiums_usd[0] == pytest.approx(premiums_usd[1])


@QUICK
@given(UNITS, KINDS, PRICES)
def test_the_benefits_add_up_and_the_cost_lies_in_its_range(unit, kind, usd_per_mwh):
    job = job_of(unit, kind, usd_per_mwh)
    assert sum(job[each.column] for each in BENEFITS) == pytest.approx(job["pv_benefit_usd"])
    assert job["pv_benefit_usd"] - job["pv_cost_usd"] == pytest.approx(job["npv_mean_usd"])
    assert job["npv_usd"] == job["npv_mean_usd"]
    assert job["capital_p10_usd"] < job["capital_usd"] < job["capital_p90_usd"]


def _paths(table, prefix=()):
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _paths(value, (*prefix, name))
        elif value is not None:
            yield (*prefix, name), value


DEFAULTS = list(
    _paths(Settings().model_dump(include={"refurbishment", "uncertainty", "portfolio"}))
)


@pytest.fixture(scope="module")
def by_default():
    plant = mill(units=[{"capacity_kw": 300_000, "rewind_year": None}], in_service_year=1950)
    return plant, valued(plant, usd_per_mwh=60).options


@QUICK
@given(written=st.lists(st.sampled_from(DEFAULTS), min_size=1, max_size=8))
@example(written=DEFAULTS)
def test_giving_a_default_value_explicitly_changes_no_figure(by_default, written):
    tables_given = {}
    for (*tables, name), value in written:
        table = tables_given
        for each in tables:
            table = table.setdefault(each, {})
        table[name] = value
    plant, options = by_default
    pd.testing.assert_frame_equal(valued(plant, usd_per_mwh=60, **tables_given).options, options)


@pytest.mark.parametrize(
    ("table", "name", "value"),
    [("runner_failures", "life_years", 90), ("runner_failures", "outage_months", 24)],
)
def test_a_value_next_to_the_default_gives_next_to_the_same_answer(by_default, table, name, value):
    plant, options = by_default
    near = valued(plant, usd_per_mwh=60, refurbishment={table: {name: value + 0.001}}).options
    assert list(near["action"]) == list(options["action"])
    np.testing.assert_allclose(near["npv_mean_usd"], options["npv_mean_usd"], rtol=1e-3)


@pytest.mark.parametrize("spreads", [{}, {"price": {"low": -0.5, "high": 0}}])
def test_the_draws_average_to_the_present_value_of_the_mean_cash_flows(spreads):
    found = valued(
        load_plant("canyon_ferry"),
        uncertainty=spreads,
        scenarios=current(carbon_price_usd_per_tonne=40),
    )
    jobs = found.options
    means_usd = pd.Series({option: draws.mean() for option, draws in found.draws.items()})
    paying = jobs.index[jobs["npv_mean_usd"] > 0]
    assert len(paying)
    error_usd = (means_usd - jobs["npv_mean_usd"])[paying].abs()
    assert (error_usd < 0.02 * (jobs["npv_p90_usd"] - jobs["npv_p10_usd"])[paying]).all()


def test_a_drawn_discount_rate_widens_the_range_and_leaves_the_npv():
    def runner(**spread):
        quoted = project("runner", (0, 1), 5e6)
        found = valued(mill(), projects=[quoted], uncertainty={"discount_rate": spread})
        return found.options.loc["mine"]

    fixed, drawn = runner(), runner(low=-0.03, high=0.03)
    assert drawn["npv_mean_usd"] == fixed["npv_mean_usd"]
    assert drawn["npv_p90_usd"] - drawn["npv_p10_usd"] > fixed["npv_p90_usd"] - fixed["npv_p10_usd"]
