import numpy as np
import pytest

from tailrace.simulation.dependable_capacity import (
    dependable_capacity_mw,
    peak_seasons,
    required_weekly_hours,
)

DAYS = np.arange("2000-01-01", "2003-01-01", dtype="datetime64[D]")
YEARS = DAYS.astype("datetime64[Y]").astype(int) + 1970
SUMMER = (6, 7, 8, 9)


def test_water_limits_dry_years_and_machines_limit_wet_ones():
    hours = required_weekly_hours(4000, 80)
    assert hours == 50
    assert dependable_capacity_mw([3000, 4000, 9000], 100, hours) == pytest.approx(80)


def test_an_uprate_is_dependable_only_in_years_with_water_for_it():
    energy = np.select([YEARS == 2000, YEARS == 2001], [500.0, 1000.0], 2000.0)
    seasons = peak_seasons(DAYS, energy, [[100.0], [130.0]], SUMMER)
    assert seasons.weekly_mwh[1].tolist() == [3500, 7000, 14000]
    dependable = dependable_capacity_mw(seasons.weekly_mwh, seasons.capability_mw, 70)
    assert dependable == pytest.approx([250 / 3, 280 / 3])


def test_a_gap_in_one_case_takes_the_season_from_all():
    energy = np.ones((2, len(DAYS)))
    energy[1, DAYS.astype("datetime64[M]") == np.datetime64("2001-07")] = np.nan
    energy[0, np.datetime64("2002-07-04") == DAYS] = np.nan
    seasons = peak_seasons(DAYS, energy, 1.0, SUMMER)
    assert seasons.years.tolist() == [2000, 2002]
    assert (seasons.weekly_mwh == 7).all()


def test_a_winter_belongs_to_the_year_it_ends_in_whatever_the_order_of_days():
    seasons = peak_seasons(DAYS[::-1], (YEARS[::-1] == 2000) * 90.0, 1.0, (12, 1, 2))
    assert seasons.years.tolist() == [2001, 2002]
    assert seasons.weekly_mwh.tolist() == [31 * 7, 0]


def test_a_record_without_a_season_gives_none():
    assert peak_seasons(DAYS[:60], np.ones(60), 1.0, SUMMER).years.size == 0
