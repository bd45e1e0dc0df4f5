import numpy as np
import pytest

from tailrace.studies.screening_curve import annual_cost_usd_per_kw, cheapest, cheapest_ranges

# A peaker, a baseload plant that overtakes it at 50%, and one that is dearer than that throughout.
FIXED = [50, 137.6, 300]
ENERGY = [40, 20, 20]


def test_cost_is_the_fixed_charge_plus_the_hours_run():
    assert annual_cost_usd_per_kw(FIXED, ENERGY, 0.5) == pytest.approx([225.2, 225.2, 387.6])


def test_the_cheapest_kind_changes_where_the_lines_cross():
    assert cheapest(FIXED, ENERGY, [0, 0.49, 0.51, 1]).tolist() == [0, 0, 1, 1]
    np.testing.assert_allclose(cheapest_ranges(FIXED, ENERGY), [[0, 0.5, np.nan], [0.5, 1, np.nan]])


def test_the_first_of_two_equal_kinds_wins_everywhere():
    np.testing.assert_equal(cheapest_ranges([9, 9], [5, 5]), ([0, np.nan], [1, np.nan]))
