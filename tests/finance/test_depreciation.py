import pytest

from tailrace.finance.depreciation import MACRS_MULTIPLES, macrs, opening_balance, straight_line

# Percentages of IRS Publication 946, Table A-1.
TABLE_A1 = {
    3: [33.33, 44.45, 14.81, 7.41],
    5: [20.00, 32.00, 19.20, 11.52, 11.52, 5.76],
    7: [14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46],
    15: [5.00, 9.50, 8.55, 7.70, 6.93, 6.23, *[5.90] * 9, 2.95],
    20: [3.750, 7.219, 6.677, 6.177, 5.713, 5.285, 4.888, 4.522, *[4.462] * 12, 2.231],
}


@pytest.mark.parametrize(("years", "percentages"), TABLE_A1.items())
def test_macrs_gives_the_published_percentages(years, percentages):
    assert 100 * macrs(years, years + 3) == pytest.approx([*percentages, 0, 0], abs=0.01)


def test_a_plant_that_retires_early_writes_off_the_rest():
    assert macrs(5, 3) == pytest.approx([0.2, 0.32, 0.48])
    assert [macrs(years, 1).item() for years in MACRS_MULTIPLES] == pytest.approx([1] * 6)


def test_straight_line_and_its_balance():
    assert opening_balance(straight_line(4, 5)) == pytest.approx([1, 0.75, 0.5, 0.25, 0])
    assert straight_line(15, 2) == pytest.approx([0.5, 0.5])
