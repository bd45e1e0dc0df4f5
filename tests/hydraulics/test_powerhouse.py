import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailrace.hydraulics import loading
from tailrace.hydraulics.powerhouse import sum_by_step
from tailrace.hydraulics.turbines import full_load_efficiency, power_kw, turbine_efficiency
from tailrace.simulation.energy import simulate_days
from tests.simulation.synthetic import plant, record, river

TYPES = ("francis", "kaplan", "propeller", "pelton")
FULL_CFS = 10_000 / power_kw(1, 100, full_load_efficiency("francis"))


@st.composite
def plants(draw):
    kind = draw(st.sampled_from(TYPES))
    sizes = draw(st.lists(st.floats(50, 4000), min_size=1, max_size=12))
    return plant(
        units=[{"capacity_kw": kw, "turbine_type": kind} for kw in sizes],
        tailwater_ft=draw(st.floats(960, 1060)),
        rated_flow_cfs=draw(st.none() | st.floats(100, 4000)),
        bypass_cfs=draw(st.floats(0, 600)),
        head_loss_ft=draw(st.floats(0, 20)),
        peaking=draw(st.booleans()),
        shared_conduit=draw(st.booleans()),
        availability=draw(st.floats(0.5, 1)),
        off_head_loss=draw(st.floats(0, 0.75)),
    )


def day(the_plant, **columns):
    return simulate_days(the_plant, record(last="2001-01-01", **columns)).iloc[0]


def test_the_power_equation():
    assert power_kw(1000, 100, 0.9) == pytest.approx(1000 * 100 * 0.9 / 11.82, rel=1e-3)


def test_the_pelton_curve_meets_the_published_rating():
    assert power_kw(476, 1149, turbine_efficiency("pelton", 1)) == pytest.approx(41_186, rel=2e-3)
    assert turbine_efficiency("pelton", [0.099, 0.1]).tolist() == [0, 0.75]


@given(plants(), st.integers(0, 99))
def test_water_balances_and_power_stays_within_capacity(the_plant, seed):
    flows = river(seed, last="2007-12-31")
    days = simulate_days(the_plant, flows)
    paths = days[["turbine_flow_cfs", "bypass_cfs", "spill_cfs"]]
    assert (paths >= 0).all(axis=None)
    np.testing.assert_allclose(paths.sum(axis=1), flows["total_outflow_cfs"])
    assert days["power_kw"].between(0, days["capability_kw"]).all()
    assert (days["capability_kw"] <= the_plant.capacity_kw * (1 + 1e-12)).all()
    assert (days["power_kw"] <= power_kw(days["turbine_flow_cfs"], days["net_head_ft"], 0.91)).all()


@given(st.integers(0, 999), st.integers(1, 30))
def test_one_pass_equals_days_by_units(seed, units):
    rng = np.random.default_rng(seed)
    edges = rng.choice([0, 0.5]) + np.r_[0, rng.uniform(0.01, 0.3, units).cumsum()]
    full, group = rng.uniform(0, 9, 300), rng.integers(0, 5, 300)
    reach = np.r_[rng.uniform(0, 1.2 * edges[-1], 280), rng.choice(edges, 20)]
    each = full[:, None] * np.clip(reach[:, None] - edges[:-1], 0, np.diff(edges))
    expected = [each[group == g].sum(axis=0) for g in range(6)]
    np.testing.assert_allclose(sum_by_step(full, reach, edges, group, 6), expected, atol=1e-9)


def test_a_flood_fills_the_generators_and_spills_the_rest():
    flood = day(plant(), total_outflow_cfs=5000.0)
    assert (flood["power_kw"], flood["head_source"]) == (pytest.approx(10_000), "rated_head")
    assert flood["spill_cfs"] == pytest.approx(5000 - FULL_CFS)


def test_low_head_limits_the_turbines_and_high_head_the_generators():
    low, high = (
        day(plant(head_loss_ft=0), total_outflow_cfs=5000.0, gross_head_ft=h) for h in (64.0, 125.0)
    )
    assert low["turbine_flow_cfs"] == pytest.approx(0.8 * FULL_CFS)
    assert low["power_kw"] == pytest.approx(10_000 * 0.8**3)
    assert high["turbine_flow_cfs"] == pytest.approx(FULL_CFS / 1.25)
    assert high["power_kw"] == pytest.approx(10_000)


def test_efficiency_falls_away_from_the_rated_head_but_more_head_is_always_more_power():
    def output_kw(loss, head_ft):
        flows = record(total_outflow_cfs=50.0, gross_head_ft=head_ft)
        the_plant = plant(head_loss_ft=0, peaking=True, off_head_loss=loss)
        return simulate_days(the_plant, flows)["power_kw"].to_numpy()

    for head_ft, share in ((70.0, 0.964), (100.0, 1), (125.0, 0.975)):
        assert output_kw(0.4, head_ft) == pytest.approx(share * output_kw(0, head_ft))
    assert (np.diff(output_kw(0.75, np.linspace(20, 300, 365))) > 0).all()


def test_part_load_and_minimum_flow():
    half_a_unit = day(plant(), total_outflow_cfs=FULL_CFS / 4)
    assert half_a_unit["power_kw"] == pytest.approx(2500 * 0.845 / 0.89)
    trickle = {"total_outflow_cfs": FULL_CFS / 20}
    assert day(plant(), **trickle)["power_kw"] == 0
    assert day(plant(peaking=True), **trickle)["power_kw"] == pytest.approx(500 * 0.925 / 0.89)
    assert day(plant(peaking=True, minimum_flow_cfs=100), **trickle)["power_kw"] == 0


def test_friction_in_a_shared_conduit_counts_the_bypassed_flow():
    common = {"gross_head_ft": 110, "head_loss_ft": 10, "rated_flow_cfs": 1000}
    assert day(plant(**common), total_outflow_cfs=2000.0)["net_head_ft"] == 100
    assert day(plant(**common, shared_conduit=True), total_outflow_cfs=2000.0)["net_head_ft"] == 70


def test_required_releases_come_out_of_total_outflow_only():
    fishy = plant(bypass_cfs=200, prior_claim_cfs=100)
    assert day(fishy, total_outflow_cfs=900.0)["turbine_flow_cfs"] == pytest.approx(600)
    assert day(fishy, turbine_flow_cfs=900.0)["turbine_flow_cfs"] == pytest.approx(900)


def test_the_plant_stops_out_of_season_and_below_its_minimum_pool():
    assert day(plant(shutdown_months=[1]), total_outflow_cfs=900.0)["power_kw"] == 0
    drawn = plant(tailwater_ft=1000, minimum_pool_ft=1080)
    assert day(drawn, total_outflow_cfs=900.0, pool_elevation_ft=1079.0)["power_kw"] == 0
    assert day(drawn, total_outflow_cfs=900.0, pool_elevation_ft=1081.0)["power_kw"] > 0


@given(plants(), st.integers(0, 99))
def test_the_table_of_part_loads_gives_what_working_them_out_does(the_plant, seed):
    edges = np.r_[0, np.cumsum([unit.capacity_kw for unit in the_plant.units])]
    edges /= edges[-1]
    reach = np.r_[np.random.default_rng(seed).uniform(0, 1.2, 3000), edges, edges / 4, 1e9]
    row = edges, the_plant.turbine_type, the_plant.peaking, reach
    np.testing.assert_allclose(loading.part_load(*row), loading.exact_part_load(*row), atol=1e-11)
