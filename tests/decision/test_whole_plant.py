"""The update from an outage log, and a plant's futures, against cases worked on paper."""

import math

import numpy as np
import pytest

from tests.decision.small import NO_SPREAD, current, mill, valued

#: Windings fail at a constant 2% a year, and nothing else does.
NEVER = {"life_years": 1e6}
STEADY = {"winding_failures": {"life_years": 50, "shape": 1}, "runner_failures": NEVER}


def logged(*hours):
    events = [
        {"unit": 1, "component": "generator", "start": f"{2016 + at}-03-01", "hours": each}
        for at, each in enumerate(hours)
    ]
    plant = mill(outage_log={"first_year": 2016, "last_year": 2025, "events": events})
    return valued(plant, refurbishment=STEADY, uncertainty=NO_SPREAD)


def test_long_outages_raise_the_hazard_as_worked_on_paper():
    found = logged(5000, 2000, 876, 438)
    rates = found["outage_rates"].set_index("component").loc["generator"]
    # Two windings for ten years were expected to fail 0.396 times, and did twice.
    assert rates["prior_failures"] == pytest.approx(0.396, abs=1e-3)
    assert rates["hazard_factor"] == pytest.approx(5 / 3.396, abs=1e-3)
    # The two short trips are 0.15 of a year, in 20 unit-years, beside a prior of ten.
    assert rates["trip_share"] == pytest.approx((10 * 0.02 / 7 + 0.15) / 30, rel=1e-3)
    chance = found.options.loc["rewind", "ten_year_failure_chance"]
    assert chance == pytest.approx(1 - math.exp(-10 * 0.02 * 5 / 3.396), rel=1e-3)


def test_short_trips_are_not_ends_of_life():
    none, many = (logged(*hours)["outage_rates"] for hours in ((), [300] * 9))
    assert list(many["hazard_factor"].dropna()) == list(none["hazard_factor"].dropna())
    assert many["trip_share"].sum() > none["trip_share"].sum()


def test_recorded_energy_moves_from_the_trips_it_had_to_those_expected():
    def energy(found):
        return next(found.cases[0][0].sites()).energy

    before, after = energy(valued(mill())), energy(logged())
    # With none in 20 unit-years, 10 x 2% / 30 are still expected, of each of the two units.
    lost_mwh = 2 * 0.2 / 30 * before.lost_mwh(20_000).sum()
    assert before.monthly_mwh.sum() - after.monthly_mwh.sum() == pytest.approx(lost_mwh)


def futures(**fields):
    terms = current(
        discount_rate=0.07, inflation_rate=0, om_real_escalation_rate=0, capacity_basis="nameplate"
    )
    found = valued(
        mill(units=[{"capacity_kw": 500}], **fields),
        usd_per_mwh=30,
        scenarios=terms,
        refurbishment={"winding_failures": NEVER, "runner_failures": NEVER},
        portfolio={"generic_options": False},
    )
    return found["plant_futures"].set_index("future")


def test_a_retirement_worked_on_paper():
    found = futures(
        om_usd_per_year=250_000,
        relicensing_usd=1e6,
        removal_usd=9e5,
        sale_usd=0,
        finances={"licence_end_year": 2036},
    )
    # 1 MW at 60% earns 5,256 MWh x $30 a year from 2026 to 2080, discounted from mid-year.
    factors = 1.07 ** -(np.arange(55) + 0.5)
    keep_usd = (157_680 - 250_000) * factors.sum() - 1e6 * factors[10]
    assert found["npv_mean_usd"].to_dict() == pytest.approx(
        {"keep": keep_usd, "retire": -9e5 * factors[0], "sell": 0}, rel=1e-4
    )
    assert found.loc["retire", "npv_mean_usd"] > keep_usd
    assert found.loc["retire", "break_even_usd"] == pytest.approx(-keep_usd / factors[0], rel=1e-4)
    assert found["missing"].isna().all()


def test_costs_that_are_not_given_are_named_and_om_is_estimated():
    found = futures()
    assert found["missing"].to_dict() == {
        "keep": "relicensing_usd",
        "retire": "removal_usd",
        "sell": "sale_usd",
    }
    assert found["npv_mean_usd"].isna().to_dict() == {"keep": False, "retire": True, "sell": True}
    stated = futures(om_usd_per_year=167_500, dollar_year=2025)
    assert found.loc["keep", "pv_om_usd"] == pytest.approx(stated.loc["keep", "pv_om_usd"])
    assert (found["om_basis"]["keep"], stated["om_basis"]["keep"]) == ("estimate", "owner")
