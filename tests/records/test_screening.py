import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailrace.records.screening import screen_flows
from tailrace.settings.screening import ScreeningSettings
from tests.records.records import monthly, record, screen
from tests.support import shared

OUTFLOW, POOL = "total_outflow_cfs", "pool_elevation_ft"


def with_values(variable, values, at=400):
    raw = record()
    raw.loc[at : at + len(values) - 1, variable] = values
    return raw


def treatments(screened, variable=OUTFLOW):
    counts = screened["gap_counts"].query("variable == @variable")
    return {row.treatment: (row.gaps, row.days) for row in counts.itertuples()}


def test_a_clean_record_passes_unchanged():
    raw = record()
    screened = screen(raw)
    assert screened["quarantine"].empty
    assert screened["gap_counts"].empty
    pd.testing.assert_frame_equal(screened["daily_flows"][raw.columns], raw, check_dtype=False)


@pytest.mark.parametrize(
    ("variable", "values", "reason"),
    [
        (OUTFLOW, [-5], "negative"),
        (OUTFLOW, [9e9], "impossible"),
        (OUTFLOW, [13_000], "spike"),
        (OUTFLOW, [99_999] * 3, "spike"),
        (POOL, [0] * 60, "out of range"),
        (POOL, [860, 861], "spike"),
        ("storage_af", [2e7] * 12, "out of range"),
        ("storage_af", [20_000], "spike"),
        ("gross_head_ft", [-3], "negative"),
        ("tailwater_ft", [1e5], "impossible"),
    ],
)
def test_bad_values_are_quarantined_with_their_reason(variable, values, reason):
    raw = with_values(variable, values)
    screened = screen(raw)
    expected = [(raw["date"][400 + i], variable, value, reason) for i, value in enumerate(values)]
    found = screened["quarantine"][["date", "variable", "value", "reason"]]
    assert list(found.itertuples(index=False, name=None)) == expected
    assert not screened["daily_flows"][variable].isin(values).any()


@pytest.mark.parametrize(
    ("variable", "values"),
    [
        (OUTFLOW, [30_000, 6000, 2500, 1600]),  # A flash flood, and its recession.
        (OUTFLOW, [9000, 40_000, 25_000, 9000, 4000]),
        (OUTFLOW, [8000, 8000]),  # A gated release.
        (OUTFLOW, [0]),
        ("inflow_cfs", [-40]),
        (POOL, [818, 835, 850, 838, 826, 818]),
    ],
)
def test_real_events_survive(variable, values):
    assert screen(with_values(variable, values))["quarantine"].empty


def test_a_plant_that_runs_two_days_a_week_has_no_spikes():
    raw = record().assign(turbine_flow_cfs=np.where(np.arange(1461) % 7 < 2, 900.0, 5.0))
    assert screen(raw)["quarantine"].empty


def test_spikes_can_be_kept_but_impossible_values_cannot():
    raw = with_values(OUTFLOW, [13_000, 1300, -1])
    assert screen(raw, remove_spikes=False)["quarantine"]["value"].tolist() == [-1]


def test_a_tailwater_above_the_pool_is_quarantined():
    screened = screen(with_values("tailwater_ft", [900]), remove_spikes=False)
    assert screened["quarantine"]["reason"].tolist() == ["above the pool"]


def test_short_gaps_are_bridged_and_long_ones_stay_null():
    raw = record().drop(columns="inflow_cfs")
    raw.loc[99:107, OUTFLOW] = [100, *[np.nan] * 7, 900]
    screened = screen(raw.drop(index=range(200, 208)))
    flows = screened["daily_flows"]
    assert flows[OUTFLOW][99:108].tolist() == pytest.approx(range(100, 1000, 100))
    assert np.flatnonzero(flows["outflow_filled"]).tolist() == list(range(100, 107))
    assert np.flatnonzero(flows[OUTFLOW].isna()).tolist() == list(range(200, 208))
    assert treatments(screened) == {"interpolated": (1, 7), "left_empty": (1, 8)}
    assert treatments(screened, POOL) == {"interpolated": (1, 8)}


@pytest.mark.parametrize("read_at_start", [False, True])
def test_mass_balance_recovers_a_long_gap(read_at_start):
    raw = with_values(OUTFLOW, [np.nan] * 200)
    if read_at_start:
        raw["storage_af"] = raw["storage_af"].shift(1)
    screened = screen(raw)
    assert screened["daily_flows"][OUTFLOW].to_numpy() == pytest.approx(record()[OUTFLOW])
    assert treatments(screened) == {"mass_balance": (1, 200)}


def test_a_balance_that_misses_the_recorded_outflow_is_not_used():
    raw = with_values(OUTFLOW, [np.nan] * 200)
    raw["inflow_cfs"] += 500  # It leaves by a canal.
    assert treatments(screen(raw)) == {"left_empty": (1, 200)}


def test_monthly_rows_are_spread_and_daily_rows_win():
    days = pd.DataFrame({"date": [pd.Timestamp("2000-02-10")], "time_step": "day", OUTFLOW: 7.0})
    raw = pd.concat([days, monthly(4, total_outflow_cfs=[10, 20, np.nan, 40])])
    flows = screen(raw)["daily_flows"]
    expected = [10] * 31 + [20] * 9 + [7] + [20] * 19 + [np.nan] * 31 + [40] * 30
    np.testing.assert_array_equal(flows[OUTFLOW], expected)
    assert flows["time_step"][39:42].tolist() == ["month", "day", "month"]
    assert not flows["outflow_filled"].any()


def test_a_flood_month_survives_and_a_negative_month_does_not():
    flow = np.r_[np.full(10, 100.0), 3000, -1, np.full(12, 100.0)]
    quarantine = screen(monthly(total_outflow_cfs=flow))["quarantine"]
    assert quarantine[["time_step", "value"]].to_numpy().tolist() == [["month", -1]]


@given(st.lists(st.one_of(st.none(), st.floats(-1e3, 1e7)), min_size=1, max_size=40))
def test_every_value_is_either_kept_as_it_was_or_quarantined(values):
    raw = record(len(values)).assign(**dict.fromkeys((OUTFLOW, POOL), np.array(values, float)))
    screened = screen(raw.iloc[::-1])
    for variable in (OUTFLOW, POOL):
        removed = screened["quarantine"].query("variable == @variable")["date"]
        kept = raw[variable].notna() & ~raw["date"].isin(removed)
        assert (screened["daily_flows"][variable][kept] == raw[variable][kept]).all()
    assert not (screened["daily_flows"][OUTFLOW] < 0).any()


@pytest.fixture(scope="module")
def real_quarantine():
    files = sorted(shared("hydrology/daily").glob("*.csv"))
    found = [
        screen(pd.read_csv(file, parse_dates=["date"]))["quarantine"].assign(plant_id=file.stem)
        for file in files
    ]
    return pd.concat(rows for rows in found if len(rows))


def test_the_listed_suspects_are_found_and_little_else(real_quarantine):
    listed = pd.read_csv(shared("hydrology/suspect_values.csv"), parse_dates=["date"])
    both = listed.merge(real_quarantine, "outer", ["plant_id", "date", "variable"], indicator=True)
    counts = both["_merge"].value_counts()
    assert counts["both"] / len(listed) > 0.99
    assert counts["right_only"] < 100
    assert set(both.query("_merge != 'both'")["variable"]) <= {"storage_af", POOL}


def test_real_floods_survive(real_quarantine):
    flows = real_quarantine.query("variable == @OUTFLOW and value > 0")
    assert flows[["plant_id", "value"]].to_numpy().tolist() == [["keswick", 137_580]]
    # The list takes four of Folsom's flood peaks in storage for spikes.
    assert "folsom" not in set(real_quarantine["plant_id"])


def test_mass_balance_recovers_five_hidden_years_at_folsom():
    names = {
        "datetime": "date",
        "FOL_INFLOW_CFS": "inflow_cfs",
        "FOL_OUTFLOW_CFS": OUTFLOW,
        "FOL_STORAGE_AF": "storage_af",
    }
    raw = pd.read_csv(shared("hydrology/as_downloaded/FOL.csv"), parse_dates=["datetime"])
    raw = raw.rename(columns=names).set_index("date", drop=False)
    hidden = raw.loc["2005":"2009", OUTFLOW].dropna()
    screened = screen(raw.assign(**{OUTFLOW: raw[OUTFLOW].drop(hidden.index)}))
    recovered = screened["daily_flows"].set_index("date")[OUTFLOW][hidden.index]
    assert recovered.notna().all()
    assert recovered.mean() == pytest.approx(hidden.mean(), rel=0.02)


def test_turbine_flow_and_spill_stand_for_a_missing_total():
    raw = pd.DataFrame({"date": pd.date_range("2020-01-01", periods=2), "turbine_flow_cfs": 5.0})
    raw = raw.assign(spill_cfs=2.0, total_outflow_cfs=[8.0, np.nan])
    flows = screen_flows("a", raw, ScreeningSettings())["daily_flows"]
    assert flows["total_outflow_cfs"].tolist() == [8, 7]
