import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailrace.markets.blocks import allocate_to_blocks, block_hours, block_means, mean_month_totals

WEEK = np.arange("2005-03-14", "2005-03-21", dtype="datetime64[D]")
HOURS = block_hours(WEEK, [11] * 12, [5] * 12, weekend_days=(5, 6))
# USACE, Millers Ferry Appendix F, Table 3: the total, then the four blocks.
TABLE_3 = np.array(
    [
        [1663.7, 891.6, 405.3, 366.9, 0],
        [1597.6, 916.9, 416.8, 263.9, 0],
        [1652.7, 896.6, 407.5, 348.7, 0],
        [1653.5, 896.3, 407.4, 349.8, 0],
        [1623.3, 907.5, 412.5, 303.3, 0],
        [1643.8, 0, 0, 0, 1643.8],
        [1703.1, 0, 0, 0, 1703.1],
    ]
)


def test_the_week_of_table_3():
    # The report gives Monday's capability as 1,296.8 MWh in 16 hours, and no other day's. Those
    # are recovered from the contract column, so it is the other three columns that test them.
    capability_mw = [1296.8 / 16, *TABLE_3[1:5, 1] / 11, 81, 81]
    allocated = allocate_to_blocks(TABLE_3[:, 0], capability_mw, HOURS)
    np.testing.assert_allclose(allocated, TABLE_3[:, 1:], atol=0.5, rtol=0)


def test_scarce_water_goes_to_the_contract_hours_first():
    allocated = allocate_to_blocks([500, 1200], 100, HOURS[:2])
    assert allocated.tolist() == [[500, 0, 0, 0], [1100, 100, 0, 0]]


@given(st.floats(0, 1e4), st.floats(0, 200), st.floats(0, 24), st.floats(0, 1))
def test_energy_is_conserved_and_stays_in_blocks_that_have_hours(energy, capability, on, share):
    hours = block_hours(WEEK, [on * share] * 12, [on - on * share] * 12, (6,))
    allocated = allocate_to_blocks(np.full(7, energy), capability, hours)
    assert allocated.sum(axis=1) == pytest.approx(energy)
    assert (allocated >= -1e-9).all()
    assert (allocated[hours == 0] == 0).all()


def test_weekends_are_found_before_1970():
    hours = block_hours(["1940-06-07", "1940-06-08"], range(12), [10] * 12, (5, 6))
    assert hours.tolist() == [[5, 10, 9, 0], [0, 0, 0, 24]]


def test_a_month_seen_in_part_still_counts_in_full():
    totals = mean_month_totals(WEEK, np.full((7, 1), 10.0))
    assert totals[2] == 310
    assert np.isnan(np.delete(totals, 2)).all()


def test_the_best_hours_of_a_day_go_to_the_best_block_wherever_they_fall():
    prices = np.random.default_rng(1).permuted(np.tile(np.arange(1.0, 25), (7, 1)), axis=1)
    assert block_means(WEEK, prices, HOURS)[2].tolist() == [19, 11, 4.5, 12.5]


def test_a_block_can_take_part_of_an_hour():
    hours = block_hours(WEEK[:1], [1.5] * 12, [0] * 12, ())
    means = block_means(WEEK[:1], np.array([[90.0, 30, *[0] * 22]]), hours)[2]
    np.testing.assert_allclose(means, [70, np.nan, 15 / 22.5, np.nan])
