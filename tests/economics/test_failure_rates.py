"""The model's failures over the national inventory, against EIA's long outages."""

import math

import pytest

from benchmarks import failures
from tailrace.plants.plant import Plant
from tailrace.settings import Settings
from tests.support import shared


def test_constant_hazards_give_their_own_rate_in_every_year_at_any_age():
    curves = {
        "runner_failures": {"life_years": 200, "shape": 1},
        "winding_failures": {"life_years": 100, "shape": 1},
    }
    settings = Settings.model_validate(
        {"refurbishment": curves, "uncertainty": {"failure": {"low": 0, "high": 0}}}
    )
    plant = Plant(
        name="Two sizes",
        price_region="northwest",
        egrid_subregion="NWPP",
        in_service_year=1950,
        units=[{"capacity_kw": 29_000}, {"capacity_kw": 30_000, "rewind_year": 2015}],
    )
    units = failures.unit_rates([plant], settings)
    assert list(units["size"]) == [failures.SMALL, failures.LARGE]
    for name, hazard in {"runner": 0.005, "winding": 0.01, "either": 0.015}.items():
        rate_pct = 100 * (1 - math.exp(-hazard))
        assert list(units[name]) == pytest.approx([rate_pct] * 2)
        assert list(units[f"{name}_mean"]) == pytest.approx([rate_pct] * 2, rel=0.005)


@pytest.mark.slow
def test_the_coming_years_failures_are_at_most_half_as_many_again_as_eias_long_outages():
    shared(failures.ONSETS)
    shared("national/as_published")
    by_size = failures.compared(failures.unit_rates(failures.inventory(), Settings()), "size")
    assert set(by_size.index) == {failures.SMALL, failures.LARGE}
    assert (by_size["ratio"] <= 1.5).all(), by_size
