import numpy as np
import pytest

from tailrace.hydraulics.reservoirs import Reservoir, pool_from_levels
from tailrace.records.days import days_of
from tailrace.records.head import HEAD_SOURCES, TAILWATER_SOURCES
from tailrace.simulation.energy import simulate_days
from tailrace.tables.simulation import SIMULATED_PLANTS
from tests.simulation.synthetic import plant, record

STORAGE = np.linspace(2000, 8000, 365)
POOL = 1000 + 5 * np.cbrt(STORAGE)


def head(the_plant, **columns):
    return simulate_days(the_plant, record(**{"total_outflow_cfs": 500.0} | columns))


@pytest.mark.parametrize(
    ("facts", "columns", "gross_ft", "source"),
    [
        ({}, {"gross_head_ft": 91.0, "pool_elevation_ft": 1100.0}, 91, "recorded_head"),
        ({"tailwater_ft": 1}, {"pool_elevation_ft": 1100.0, "tailwater_ft": 1008.0}, 92, None),
        ({"tailwater_curve": [[0, 1002], [1000, 1012]]}, {"pool_elevation_ft": 1100.0}, 93, None),
        ({"tailwater_ft": 1006}, {"pool_elevation_ft": 1100.0}, 94, None),
        ({"gross_head_ft": 95}, {}, 95, "constant"),
        ({}, {"storage_af": 5.0}, 100, "rated_head"),
        (
            {"tailwater_ft": 1000, "reservoir": {"curve": [[0, 1090], [10, 1102]]}},
            {"storage_af": 5.0},
            96,
            "given_curve",
        ),
    ],
)
def test_head_comes_from_the_best_source(facts, columns, gross_ft, source):
    first = head(plant(**facts), **columns).iloc[0]
    assert first["gross_head_ft"] == pytest.approx(gross_ft)
    assert first["head_source"] == (source or "recorded_pool")


def test_a_curve_is_learned_despite_bad_readings():
    pool = np.where(np.arange(365) % 3, POOL, np.nan)
    pool[[40, 200]] = 2, 9000
    days = head(plant(tailwater_ft=1000), storage_af=STORAGE, pool_elevation_ft=pool)[::3]
    assert set(days["head_source"]) == {"learned_curve"}
    np.testing.assert_allclose(days["gross_head_ft"], POOL[::3] - 1000, atol=0.3)


def test_levels_give_the_pool_from_total_or_active_storage():
    total = Reservoir(streambed_ft=1000, full_pool_ft=1100, full_storage_af=8000)
    np.testing.assert_allclose(pool_from_levels(STORAGE, total), POOL)
    active = total.model_copy(update={"empty_pool_ft": 1050, "full_storage_af": 7000})
    np.testing.assert_allclose(pool_from_levels(STORAGE - 1000, active), POOL)


def test_a_pool_on_another_datum_still_gives_the_swing_of_head():
    elsewhere = plant(tailwater_ft=5000, minimum_pool_ft=5060)
    days = days_of(elsewhere, record(total_outflow_cfs=500.0, pool_elevation_ft=POOL))
    assert days.tailwater_source == "inferred"
    assert days.can_run.all()
    np.testing.assert_allclose(days.gross_head_ft, POOL - np.median(POOL) + 102)


def test_days_without_a_level_take_their_months_mean():
    gross = np.where(np.arange(365) < 31, 80.0, 120.0)
    gross[10:20] = np.nan
    filled = head(plant(), gross_head_ft=gross).iloc[15]
    assert (filled["gross_head_ft"], filled["head_source"]) == (80, "month_mean")


def test_the_table_admits_every_source():
    allowed = {column.name: column.values for column in SIMULATED_PLANTS.columns}
    assert allowed["head_source"] == HEAD_SOURCES
    assert allowed["tailwater_source"] == TAILWATER_SOURCES
