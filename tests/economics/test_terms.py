"""How a scenario's rates and value of capacity are laid over those that it is based on."""

import numpy as np
import pytest

from tailrace.config import parse
from tailrace.economics.plant_energy import lost_of_recorded_mwh
from tailrace.economics.scenario_energy import mean_recorded_mwh
from tailrace.errors import InputError
from tailrace.settings import Settings
from tailrace.settings.scenario import Scenario, overlaid
from tailrace.units import DAYS_IN_MONTH


def scenarios(**tables):
    return parse(Settings, {"scenarios": tables}).scenarios


def test_the_federal_rate_is_real_in_current_whatever_the_inflation():
    assert scenarios()["current"].discount_rate == pytest.approx(1.0325 * 1.018 - 1)
    inflated = scenarios(current={"inflation_rate": 0.03}, mine={"inflation_rate": 0})
    assert inflated["dry_future"].discount_rate == pytest.approx(1.0325 * 1.03 - 1)
    assert inflated["mine"].discount_rate == pytest.approx(0.0325)


def test_a_users_rate_stays_nominal_and_a_real_one_can_replace_it():
    found = scenarios(
        current={"discount_rate": 0.06},
        real={"real_discount_rate": 0.02},
        study_2010={"real_discount_rate": 0.02},
    )
    assert found["current"].discount_rate == found["dry_future"].discount_rate == 0.06
    assert found["real"].discount_rate == found["study_2010"].discount_rate == 0.03836
    dumped = scenarios()["current"].model_dump()
    assert parse(Scenario, overlaid(dumped, {"discount_rate": 0.07})).discount_rate == 0.07
    assert parse(Scenario, overlaid(dumped, {"inflation_rate": 0})).discount_rate == 0.0325


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"discount_rate": 0.05, "real_discount_rate": 0.03}, "not both"),
        ({"real_discount_rate": 3.25}, r"mine\.real_discount_rate"),
        ({"real_discount_rate": "low"}, r"mine\.real_discount_rate"),
    ],
)
def test_a_bad_rate_is_named(table, message):
    with pytest.raises(InputError, match=message):
        scenarios(mine=table)


def test_a_curve_or_nameplate_laid_over_current_replaces_its_price_of_capacity():
    found = scenarios(
        curve={"capacity_value_curve": [[0, 5]]},
        plate={"capacity_basis": "nameplate"},
        pairing={"based_on": "study_2010", "capacity_reference_plant": "frame_gas_turbine"},
    )
    priced = [found[name].has_capacity_price for name in ("current", "curve", "plate")]
    assert priced == [True, False, False]
    assert (found["pairing"].most_credited_mw, found["study_2010"].most_credited_mw) == (
        100,
        np.inf,
    )


def test_recorded_energy_is_the_mean_of_whole_years_in_which_the_plant_ran():
    rows = [(2010, month, 10 * month) for month in range(1, 13)]
    rows += [(2011, np.nan, 1560), (2012, np.nan, 0), (2013, 1, 5), (1960, np.nan, 9e9)]
    monthly_mwh = mean_recorded_mwh(*np.transpose(rows), latest_years=30)
    np.testing.assert_allclose(monthly_mwh, 15 * np.arange(1, 13))
    assert mean_recorded_mwh(*np.transpose(rows[-3:-1]), latest_years=30) is None


def test_half_of_a_plant_at_half_load_makes_a_quarter_of_its_recorded_energy():
    monthly_mwh = 0.5 * 10 * 24 * DAYS_IN_MONTH
    np.testing.assert_allclose(lost_of_recorded_mwh(monthly_mwh, 10_000, 0.5), monthly_mwh / 4)


def test_a_rate_or_a_cost_is_no_part_of_what_decides_energy():
    def terms(**changes):
        settings = parse(Settings, {"scenarios": {"current": changes}})
        return settings.scenarios["current"].before_valuing()

    assert terms() == terms(discount_rate=0.07, capital_cost_scale=2)
    assert terms() != terms(hydrology={"flow_scale": 0.9})
