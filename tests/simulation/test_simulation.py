import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.records import frames
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.calibration.recorded import recorded_on
from tailrace.simulation.tables import simulate_plant
from tests.simulation.synthetic import NO_ROWS, plant, record, river

STEPS = (10.0, 20.0, 30.0, 40.0, 50.0)


def simulate(the_plant, flows, steps=STEPS, **hydrology):
    hydrologies = [Hydrology(**hydrology)]
    return frames(simulate_plant(the_plant, flows, NO_ROWS, NO_ROWS, hydrologies, steps))


def by_increase(tables, name="simulated_unit_months"):
    return tables[name].groupby("increase_pct")["energy_mwh"].sum()


def test_a_steady_river_by_hand():
    steady = record("2001-01-01", "2004-12-31", total_outflow_cfs=1250.0)
    tables = simulate(plant(rated_flow_cfs=1000, efficiency_scale=0.5), steady)
    existing_mwh = 1000 * 100 * 0.89 * 0.97 * 0.5 / 11.82 * 8.766
    expected = existing_mwh * np.array([1, 0.1, 0.1, 0.05, 0, 0])
    np.testing.assert_allclose(by_increase(tables), expected, rtol=1e-3)
    spill_af = tables["simulated_plants"]["mean_annual_spill_af"].item()
    assert spill_af == pytest.approx(250 * 1.9835 * 365.25, rel=1e-4)
    assert set(tables["simulated_water_years"]["water_year"]) == {2002, 2003, 2004}
    flow_cfs = tables["flow_duration"].query("exceedance_pct == 50")["unit_flow_cfs"]
    np.testing.assert_allclose(flow_cfs, [500, 500, 100, 100, 50, 0, 0])


@settings(max_examples=15)
@given(st.integers(0, 99), st.integers(1, 40), st.booleans(), st.floats(2000, 20_000))
def test_energy_never_falls_as_capacity_grows_and_the_tables_agree(seed, count, peaking, kw):
    the_plant = plant(units=[{"capacity_kw": kw / count, "count": count}], peaking=peaking)
    tables = simulate(the_plant, river(seed, last="2010-12-31"))
    units = tables["simulated_unit_months"]
    assert units["unit"].max() == count + 5
    assert units["energy_mwh"].between(0, units["unit_capacity_kw"] * 0.744001).all()
    sizes, steps = by_increase(tables, "simulated_sizes"), by_increase(tables)
    assert (np.diff(sizes) >= 0).all()
    np.testing.assert_allclose(sizes[list(STEPS)], steps[list(STEPS)].cumsum(), atol=1e-6)
    np.testing.assert_allclose(by_increase(tables, "simulated_unit_years") / 4, steps, atol=1e-6)
    annual = tables["annual_energy"]
    assert annual["simulated_mwh"].mean() == pytest.approx(steps[0])
    np.testing.assert_allclose(annual.eval("on_peak_mwh + off_peak_mwh"), annual["simulated_mwh"])


def test_an_increment_does_not_depend_on_the_others_listed():
    flows = river(1)
    alone = by_increase(simulate(plant(), flows, steps=(50.0,)))[50]
    assert alone == pytest.approx(by_increase(simulate(plant(), flows))[list(STEPS)].sum())


def test_a_long_gap_is_not_zero_flow_and_biases_no_month():
    whole = record("2001-01-01", "2004-12-31")
    whole["total_outflow_cfs"] = 150.0 * whole["date"].dt.month
    broken = whole.copy()
    broken.loc[broken["date"].between("2001-07-10", "2003-02-20"), "total_outflow_cfs"] = np.nan
    tables, expected = simulate(plant(), broken), simulate(plant(), whole)
    pd.testing.assert_frame_equal(
        tables["simulated_unit_months"], expected["simulated_unit_months"]
    )
    annual = tables["annual_energy"].set_index("year")
    assert annual["days"].to_dict() == {2001: 190, 2003: 314, 2004: 366}
    assert annual["complete"].tolist() == [False, False, True]
    assert set(tables["simulated_water_years"]["water_year"]) == {2004}


def test_a_record_that_lacks_a_season_gives_no_rows():
    assert simulate(plant(), record(last="2001-09-30", total_outflow_cfs=500.0)) == {}


@pytest.mark.parametrize(
    ("hydrology", "years"),
    [
        ({"years": (2008, 2013)}, (2008, 2013)),
        ({"years": (1980, 2009)}, (2007, 2014)),
        ({"years": (2010, 2011)}, (2010, 2011)),
        ({"latest_years": 3}, (2012, 2014)),
    ],
)
def test_the_window(hydrology, years):
    summary = simulate(plant(), river(0), **hydrology)["simulated_plants"].iloc[0]
    assert (summary["first_year"], summary["last_year"]) == years


def test_flows_are_scaled_and_brought_forward():
    flows = record("2001-01-01", "2003-12-31")
    flows["total_outflow_cfs"] = np.where(flows["date"].dt.month == 8, 800.0, 0.0)
    usual = simulate(plant(peaking=True), flows)
    tables = simulate(plant(peaking=True), flows, flow_scale=0.5, flow_shift_days=-31)
    july = tables["simulated_unit_months"].query("month == 7")["energy_mwh"].sum()
    assert july == pytest.approx(by_increase(usual)[0] / 2)


def test_history_has_the_capacity_of_each_year_and_scenarios_have_todays():
    units = [{"capacity_kw": 5000}, {"capacity_kw": 5000, "runner_replaced_year": 2003}]
    grown = plant(units=units, uprates=[{"year": 2002, "added_kw": 4000}])
    tables = simulate(grown, record("2001-01-01", "2003-12-31", total_outflow_cfs=9000.0))
    annual = tables["annual_energy"]
    assert annual["capacity_kw"].tolist() == [6000, 10_000, 10_000]
    np.testing.assert_allclose(annual["simulated_mwh"] / 8.76, [6000, 10_000, 6250])
    assert by_increase(tables)[0] == pytest.approx(87_660)


def test_a_years_recorded_total_needs_the_whole_year():
    def months(year, numbers):
        return [(year, month, 10.0, "reported") for month in numbers]

    rows = [
        *months(2001, range(1, 13)),
        (2001, None, 999.0, "annual"),
        *months(2002, range(1, 11)),  # Idle in November and December.
        (2003, None, 77.0, "annual"),
        *months(2005, range(1, 4)),  # The record ends in March.
    ]
    generation = pd.DataFrame(rows, columns=["year", "month", "recorded_mwh", "monthly_split"])
    totals = recorded_on(np.arange(2000, 2006), generation).year_mwh
    np.testing.assert_array_equal(totals, [np.nan, 120, 100, 77, np.nan, np.nan])
