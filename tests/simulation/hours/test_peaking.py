import numpy as np
import pytest
from scipy.optimize import linprog

from tailrace.plants.flexibility import Limits
from tailrace.simulation.hours.linear import Restart
from tailrace.simulation.hours.practice import FITTED
from tailrace.simulation.hours.schedules import peaking
from tailrace.units import AF_PER_CFS_DAY
from tests.simulation.hours.cases import awkward_hours, one_day, water

NAMES = ("flat", "practice", "optimum")
CLOSE = 1e-3


def drawn_limits(random):
    offered = {
        "minimum_cfs": [100] * 7 + [200] * 12 + [100] * 5,
        "maximum_cfs": 900,
        "ramp_up_cfs_per_hour": random.uniform(60, 200),
        "ramp_down_cfs_per_hour": random.uniform(60, 200),
        "daily_range_cfs": random.uniform(300, 500),
        "daily_range_cfs_per_kaf": random.uniform(6, 10),
        "pondage_af": random.uniform(80, 300),
        "volume_kept": "week",
    }
    chance = random.choice([0.2, 0.6])
    return Limits(**{name: value for name, value in offered.items() if random.random() < chance})


def drawn_case(seed, least_cfs=300, most_cfs=550):
    random = np.random.default_rng(seed)
    hours = awkward_hours(random)
    turbine, other, rate = random.uniform(
        (least_cfs, 0, 0.009), (most_cfs, 40, 0.011), (len(hours.days), 3)
    ).T
    return drawn_limits(random), hours, water(turbine, 1000, other, rate)


def scheduled(limits, hours, days, **options):
    return peaking(limits, hours, days, 0.6 * FITTED.shape(hours), **options)


def earned(made, hours):
    return [getattr(made, f"{name}_mw") @ hours.price for name in NAMES]


def days_that_break_a_limit(limits, hours, days, release_cfs):
    """Check a release against the limits as they are written, one hour at a time."""
    day = hours.days.spread(np.arange(len(hours.days)))
    clock = (hours.date.astype(int) * 24 + hours.clock_hour).tolist()
    broken, pond_af = set(), 0.0
    for at, (cfs, today) in enumerate(zip(release_cfs, day, strict=True)):
        turbine_cfs = cfs - days.other_cfs[today]
        assert -CLOSE <= turbine_cfs <= days.capacity_cfs[today] + CLOSE
        pond_af += (turbine_cfs - days.turbine_cfs[today]) * AF_PER_CFS_DAY / 24
        rise = cfs - release_cfs[at - 1] if at and clock[at] - clock[at - 1] <= 1 else 0
        spread = np.ptp(release_cfs[day == today])
        per_kaf = limits.daily_range_cfs_per_kaf
        checks = (
            (limits.minimum_cfs[hours.clock_hour[at]], cfs),
            (cfs, limits.maximum_cfs),
            (rise, limits.ramp_up_cfs_per_hour),
            (-rise, limits.ramp_down_cfs_per_hour),
            (spread, limits.daily_range_cfs),
            (spread, per_kaf and per_kaf[0] * days.month_kaf[today]),
            (2 * abs(pond_af), limits.pondage_af),
        )
        if any(high is not None and low > high + CLOSE for low, high in checks):
            broken.add(today)
    return broken


@pytest.mark.parametrize("seed", range(40))
def test_water_is_kept_limits_hold_and_the_optimum_leads(seed):
    # The later seeds have days too dry, too wet or too unlike for the limits.
    wild = seed >= 25
    limits, hours, days = drawn_case(seed, 0, 1000) if wild else drawn_case(seed)
    made = scheduled(limits, hours, days)
    recorded_cfs = hours.days.spread(days.turbine_cfs + days.other_cfs)
    for name in NAMES:
        release_cfs = made.water[f"{name}_release_cfs"]
        spans = hours.weeks if (name, limits.volume_kept) == ("optimum", "week") else hours.days
        assert spans.total(release_cfs) == pytest.approx(spans.total(recorded_cfs), abs=CLOSE)
        broken = days_that_break_a_limit(limits, hours, days, release_cfs)
        assert broken <= set(np.flatnonzero(made.eased))
    assert wild or not made.eased.any()
    flat, practice, optimum = earned(made, hours)
    assert optimum >= max(flat, practice) - CLOSE


@pytest.mark.parametrize("seed", range(15))
def test_more_capacity_never_lowers_the_optimum(seed):
    limits, hours, days = drawn_case(seed)
    river_cfs, values = days.turbine_cfs + days.other_cfs, []
    for capacity_cfs in (400, 500, 700, 1000):
        turbine_cfs = np.minimum(days.turbine_cfs, capacity_cfs)
        sized = water(turbine_cfs, capacity_cfs, river_cfs - turbine_cfs, days.mw_per_cfs)
        made = scheduled(limits, hours, sized)
        if not made.eased.any():
            values.append(earned(made, hours)[2])
    assert len(values) > 1
    assert np.diff(values).min() >= -CLOSE


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("pondage_af", [None, 150])
def test_the_quick_methods_equal_a_linear_program(seed, pondage_af):
    _, hours, days = drawn_case(seed)
    kept = ("day", "week")[seed % 2]
    made = scheduled(Limits(minimum_cfs=150, pondage_af=pondage_af, volume_kept=kept), hours, days)

    spread, spans = hours.days.spread, hours.weeks if kept == "week" else hours.days
    so_far = np.tri(len(hours))
    due, half = so_far @ spread(days.turbine_cfs), (pondage_af or 1e9) * 12 / AF_PER_CFS_DAY
    best = linprog(
        -np.maximum(hours.price, 0) * spread(days.mw_per_cfs),
        np.vstack([so_far, -so_far]),
        np.concatenate([due + half, half - due]),
        so_far[spans.last],
        due[spans.last],
        bounds=[(150 - other, 1000) for other in spread(days.other_cfs)],
    )
    assert earned(made, hours)[2] == pytest.approx(-best.fun)


def test_six_hours_of_water_go_to_the_six_dearest():
    hours = one_day([20] * 16 + [80] * 6 + [20] * 2)
    flat, practice, optimum = earned(scheduled(Limits(), hours, water(250)), hours)
    assert flat == pytest.approx(2.5 * (18 * 20 + 6 * 80))
    assert optimum == pytest.approx(10 * 6 * 80)
    assert flat < practice < optimum


def test_a_ramp_limit_makes_a_triangle_of_a_spike():
    hours = one_day([10] * 12 + [100] + [10] * 11)
    limits = Limits(ramp_up_cfs_per_hour=200, ramp_down_cfs_per_hour=200)
    made = scheduled(limits, hours, water(1800 / 24))
    assert made.water["optimum_release_cfs"][9:16] == pytest.approx([0, 200, 400, 600, 400, 200, 0])


def test_the_optimum_spills_what_must_be_released_at_a_negative_price():
    hours = one_day([-10] * 18 + [50] * 6)
    made = scheduled(Limits(), hours, water(500))
    assert earned(made, hours)[2] == pytest.approx(10 * 6 * 50)
    assert made.water["optimum_spill_cfs"].sum() == pytest.approx(6 * 1000)


def test_a_day_too_dry_for_its_minimum_is_marked_and_keeps_its_water():
    made = scheduled(Limits(minimum_cfs=400), one_day(range(24)), water(300))
    assert made.eased.tolist() == [True]
    assert made.water["optimum_release_cfs"] == pytest.approx(np.full(24, 300))


def test_starting_from_another_solution_changes_nothing():
    _, hours, days = drawn_case(0)
    limits, restart = Limits(ramp_up_cfs_per_hour=90, daily_range_cfs=400), Restart()
    scheduled(limits, hours, water(days.turbine_cfs[::-1], 700), restart=restart)
    again = scheduled(limits, hours, days, restart=restart)
    assert earned(again, hours) == pytest.approx(earned(scheduled(limits, hours, days), hours))
