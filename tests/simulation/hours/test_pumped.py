from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from tailrace.plants.flexibility import Pumping
from tailrace.simulation.hours.pumped import optimum_cycle, practice_cycle
from tests.simulation.hours.cases import awkward_hours, evening_prices, hours_from

CLOSE = 1e-6


def drawn_case(seed):
    random = np.random.default_rng(seed)
    hours = awkward_hours(random)
    pumping = Pumping(
        capacity_kw=random.uniform(5e4, 2e5),
        storage_mwh=random.uniform(100, 3000),
        round_trip=random.choice([0.6, 0.8, 1.0]),
    )
    turbine_mw = hours.days.spread(random.uniform(80, 120, len(hours.days)))
    inflow_mw = hours.days.spread(random.uniform(0, 80, len(hours.days))) * (seed % 2)
    return pumping, hours, turbine_mw, inflow_mw


@pytest.mark.parametrize("seed", range(20))
def test_energy_balances_limits_hold_and_the_optimum_leads(seed):
    pumping, hours, turbine_mw, inflow_mw = drawn_case(seed)
    optimum = optimum_cycle(pumping, hours.price, turbine_mw, inflow_mw)
    practice = practice_cycle(pumping, hours, turbine_mw, inflow_mw)
    for cycle in (optimum, practice):
        added = (
            inflow_mw + pumping.round_trip * cycle.pump_mw - cycle.generation_mw - cycle.spill_mw
        )
        assert cycle.stored_mwh == pytest.approx(np.cumsum(added), abs=CLOSE)
        assert (
            -CLOSE
            <= cycle.stored_mwh.min()
            <= cycle.stored_mwh.max()
            <= pumping.storage_mwh + CLOSE
        )
        assert min(cycle.generation_mw.min(), cycle.pump_mw.min(), cycle.spill_mw.min()) >= -CLOSE
        busy = cycle.generation_mw / turbine_mw + 1000 * cycle.pump_mw / pumping.capacity_kw
        assert busy.max() <= 1 + CLOSE
    assert not (practice.pump_mw * practice.generation_mw).any()
    assert optimum.net_mw @ hours.price >= max(
        practice.net_mw @ hours.price, inflow_mw @ hours.price
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_optimum_equals_a_linear_program(seed):
    pumping, hours, turbine_mw, inflow_mw = drawn_case(seed)
    so_far, ones = np.tri(len(hours)), np.ones(len(hours))
    drawn = np.hstack([so_far, -pumping.round_trip * so_far, so_far])
    busy = np.hstack(
        [np.diag(1 / turbine_mw), np.diag(1000 * ones / pumping.capacity_kw), 0 * so_far]
    )
    best = linprog(
        np.concatenate([-hours.price, hours.price, 0 * ones]),
        np.vstack([drawn, -drawn, busy]),
        np.concatenate([so_far @ inflow_mw, pumping.storage_mwh - so_far @ inflow_mw, ones]),
        bounds=[(0, None)] * (2 * len(hours)) + [(0, most) for most in inflow_mw],
    )
    cycle = optimum_cycle(pumping, hours.price, turbine_mw, inflow_mw)
    assert cycle.net_mw @ hours.price == pytest.approx(-best.fun)


@pytest.mark.parametrize("seed", range(10))
def test_more_pump_turbine_or_storage_never_lowers_the_optimum(seed):
    pumping, hours, turbine_mw, inflow_mw = drawn_case(seed)

    def earned(turbine=1.0, **larger):
        changed = pumping.model_copy(update={k: getattr(pumping, k) * v for k, v in larger.items()})
        return (
            optimum_cycle(changed, hours.price, turbine * turbine_mw, inflow_mw).net_mw
            @ hours.price
        )

    assert min(earned(1.3), earned(capacity_kw=1.3), earned(storage_mwh=1.3)) >= earned() - CLOSE


@pytest.mark.parametrize(("dear", "usd"), [(60, 400 * 60 - 500 * 20), (24, 0)])
def test_one_cycle_pays_only_if_it_beats_the_round_trip(dear, usd):
    pumping = Pumping(capacity_kw=100_000, storage_mwh=400, round_trip=0.8)
    price = np.array([20.0] * 12 + [dear] * 12)
    cycle = optimum_cycle(pumping, price, np.full(24, 100.0), np.zeros(24))
    assert cycle.net_mw @ price == pytest.approx(usd, abs=CLOSE)


@pytest.mark.parametrize("day", [0, 1, 4, 7, 9, 13, 20, 25])
def test_practice_knows_no_price_of_its_own_day_or_later(day):
    rows = evening_prices(days=30)
    hours = hours_from(pd.DatetimeIndex(rows["timestamp"]), rows["price"].to_numpy())
    upended = replace(hours, price=np.where(np.arange(len(hours)) < 24 * day, 1, -3) * hours.price)
    pumping, none = Pumping(capacity_kw=100_000, storage_mwh=900), np.zeros(len(hours))
    before, after = (practice_cycle(pumping, h, none + 100, none).net_mw for h in (hours, upended))
    known = 24 * (day + 1)
    assert after[:known] == pytest.approx(before[:known], abs=CLOSE)
    assert day > 20 or not np.allclose(after[known:], before[known:])
