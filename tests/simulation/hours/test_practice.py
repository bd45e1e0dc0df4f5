import numpy as np
import pandas as pd
import pytest

from benchmarks import schedule_practice as records
from tailrace.simulation.hours.practice import FITTED, sunday_dip
from tailrace.simulation.hours.sample import one_year, sampled_days
from tailrace.simulation.hours.timeline import week_and_weekday
from tests.simulation.hours.cases import evening_prices, hours_from, water
from tests.support import shared

DATES = np.arange("2001-01-01", "2021-01-01", dtype="datetime64[D]")
SUNDAY = week_and_weekday(DATES)[1] == 6


def test_the_dip_is_sundays_fall_over_its_leeway_and_ignores_a_trend():
    assert sunday_dip(DATES, water(np.where(SUNDAY, 500, 550)))[0] == pytest.approx(50 / 250)
    assert sunday_dip(DATES, water(np.linspace(100, 900, len(DATES))))[0] == pytest.approx(0)


def test_effort_follows_the_record_as_far_as_the_fitted_plants_go():
    def effort(sunday_cfs, days=None):
        return FITTED.effort(DATES[:days], water(np.where(SUNDAY, sunday_cfs, 500)[:days]))

    assert effort(500) == pytest.approx(FITTED.base_effort, abs=0.002)
    assert effort(500) < effort(450) < effort(200) == effort(100)
    usual = FITTED.base_effort + FITTED.effort_per_dip * FITTED.usual_dip
    assert effort(500, days=3) == pytest.approx(usual)


def test_the_sample_keeps_seasons_weekdays_and_the_mean_flow():
    rows = evening_prices("2022-01-01", days=1096)
    year = one_year(hours_from(pd.DatetimeIndex(rows["timestamp"]), rows["price"].to_numpy()))
    assert (
        np.bincount(year.day_months).tolist()
        == pd.period_range("2023-01", periods=12, freq="M").days_in_month.tolist()
    )
    assert len(np.unique(year.day_dates.astype("datetime64[Y]"))) == 3

    wetness = np.random.default_rng(0).lognormal(0, 0.4, 20)[pd.DatetimeIndex(DATES).year - 2001]
    flow_cfs = wetness * (2 + np.cos(np.arange(len(DATES)) * 2 * np.pi / 365.25))
    chosen = sampled_days(year, DATES, flow_cfs)
    assert (week_and_weekday(DATES[chosen])[1] == week_and_weekday(year.day_dates)[1]).all()
    apart = np.abs(
        pd.DatetimeIndex(DATES[chosen]).day_of_year - pd.DatetimeIndex(year.day_dates).day_of_year
    )
    assert np.minimum(apart, 365 - apart).max() <= 9
    assert flow_cfs[chosen].mean() == pytest.approx(flow_cfs.mean(), rel=0.05)
    assert sampled_days(year, DATES[::2], flow_cfs[::2]) is None


def test_practice_on_real_plants_that_are_left_out_of_the_fit():
    folder = shared("hourly").parent
    caiso = records.caiso_prices(folder)
    (unpriced, shares), priced = records.columbia(folder), records.priced(folder, caiso)
    refitted = records.fit(unpriced, priced)
    assert refitted.load == pytest.approx(FITTED.load, abs=0.01)
    for name in ("price_weight", "base_effort", "effort_per_dip", "usual_dip", "most_dip"):
        assert getattr(refitted, name) == pytest.approx(getattr(FITTED, name), rel=0.03, abs=0.005)

    without = {name: records.fit(unpriced, priced, name) for name in (*unpriced, "glen_canyon")}
    north = caiso["NP-15 LMP"]
    errors = records.share_errors(unpriced, shares, without, north[north.index.year == 2020])
    assert (np.abs(list(errors.values())) <= 4).sum(axis=0).min() >= 7
    real, practice, _ = records.premiums(priced["glen_canyon"], without["glen_canyon"])
    assert real == pytest.approx(6.2, abs=0.05)
    assert abs(practice - real) <= 3
