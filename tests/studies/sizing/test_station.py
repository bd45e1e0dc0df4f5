import pytest

from tailrace.studies.sizing.station import line_loss_kw, parasitic_load_kw


def test_parasitic_load_follows_table_a6():
    capacity_kw = [1000, 10_000, 20_000, 40_000]
    assert parasitic_load_kw(capacity_kw, True) == pytest.approx([30, 70, 140, 200])
    assert parasitic_load_kw(capacity_kw, False) == pytest.approx([10, 10, 10, 20])


def test_line_loss_is_three_i_squared_r():
    amperes = 9000 / 0.9 / (3**0.5 * 13.8)
    assert line_loss_kw(9000, 13.8, 2.0, 0.9) == pytest.approx(3 * amperes**2 * 2.0 / 1000)
