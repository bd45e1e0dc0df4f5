import numpy as np
import pandas as pd
import pytest

from tailrace.config import parse
from tailrace.errors import TailraceError
from tailrace.plants.catalog import load_catalog, unit_names
from tailrace.plants.plant import Plant
from tailrace.records.days import days_of
from tailrace.settings.dispatch import PlantDispatch
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.dispatch.baseline import baseline_flows, total_power_kw
from tailrace.simulation.dispatch.gains import DispatchTables
from tailrace.simulation.dispatch.machines import machines_of
from tailrace.simulation.dispatch.optimum import least_water, most_power
from tailrace.simulation.dispatch.tables import dispatch_months, load_units
from tailrace.simulation.energy import powerhouse_of, simulate_days
from tailrace.stages.dispatch import DISPATCH
from tailrace.stages.dispatch_value import DISPATCH_VALUE
from tailrace.stages.ingest import INGEST
from tailrace.stages.prices import PRICES
from tailrace.stages.validate import VALIDATE
from tailrace.tables.dispatch import DISPATCH_GAINS, DISPATCH_MONTHS
from tailrace.tables.prices import EMISSION_RATES, ENERGY_PRICES
from tests.support import run_stages

#: 100 cfs falling 200 ft is 1,692 kW, so this peaks at 88.7%.
CURVE = [[40, 400], [100, 1500], [125, 1800]]


def mill(count=2, **fields):
    basics = {"id": "mill", "name": "Mill", "price_region": "rockies", "egrid_subregion": "RMPA"}
    return Plant(
        **basics, units=[{"capacity_kw": 1800, "count": count}], rated_head_ft=200, **fields
    )


def record(flow_cfs, head_ft=200.0, days=1461):
    dates = pd.date_range("1980-01-01", periods=days)
    return pd.DataFrame({"date": dates, "total_outflow_cfs": flow_cfs, "gross_head_ft": head_ft})


def yearly(plant, flows, **settings):
    tables = dispatch_months(plant, flows, pd.DataFrame(), [Hydrology()], PlantDispatch(**settings))
    return tables["dispatch_months"].sum(numeric_only=True)


def test_a_worked_case():
    # The baseline gives each unit 80 cfs. The second gains only 10 kW a cfs, and the first 12 or
    # more, so the second is better held at its minimum of 40.
    weak = [[40, 600], [125, 1450]]
    settings = {"all_units": {"power_curve": CURVE}, "unit": {"2": {"power_curve": weak}}}
    year = yearly(mill(head_loss_ft=0), record(160.0), **settings)
    baseline_kw, best_kw = (1500 - 20 * 1100 / 60) + 1000, (1500 + 20 * 12) + 600
    assert year["baseline_mwh"] == pytest.approx(baseline_kw * 8.766)
    assert year["gain_mwh"] == pytest.approx((best_kw - baseline_kw) * 8.766)
    least_cfs = 40 + 100 + (baseline_kw - 600 - 1500) / 12
    assert year["water_saved_af"] == pytest.approx((160 - least_cfs) * 1.98347 * 365.25, rel=1e-4)


@pytest.mark.parametrize("fields", [{}, {"peaking": True}, {"availability": 0.8}])
def test_one_unit_gains_nothing_and_makes_what_the_simulation_does(fields):
    plant = mill(count=1, shutdown_months=[1], **fields)
    rng = np.random.default_rng(0)
    flows = record(rng.uniform(0, 160, 1461), rng.uniform(150, 230, 1461))
    year = yearly(plant, flows)
    assert year["gain_mwh"] == year["water_saved_af"] == 0
    simulated_mwh = simulate_days(plant, flows)["energy_mwh"].sum() / 4
    assert year["baseline_mwh"] == pytest.approx(simulated_mwh, rel=2e-3)


def test_a_long_gap_biases_no_month():
    plant, flows = mill(count=5), record(370.0)
    broken = flows.assign(total_outflow_cfs=flows["total_outflow_cfs"].mask(flows.index < 200))
    assert yearly(plant, flows)["gain_mwh"] > 0
    pd.testing.assert_series_equal(yearly(plant, broken), yearly(plant, flows))


def test_the_tables_agree_with_solving_every_day():
    plant, rng = mill(count=3), np.random.default_rng(3)
    settings = PlantDispatch(
        all_units={"rough_zones_kw": [[800, 1100]]},
        unit={"1": {"power_curve": CURVE}, "3": {"max_kw": 1500}},
    )
    flow_cfs, head_ft = rng.uniform(0, 400, 100), rng.uniform(160, 230, 100)
    house = powerhouse_of(plant, days_of(plant, record(0.0)))
    machines = machines_of(plant, unit_names(plant), house, settings)
    solved = []
    for flow, head in zip(flow_cfs, head_ft, strict=True):
        units = [machine.curve(head) for machine in machines]
        baseline_cfs = baseline_flows(units, flow)
        baseline_kw = total_power_kw(units, baseline_cfs)
        gain_kw = most_power(units, flow).total_power_kw - baseline_kw
        saved_cfs = baseline_cfs.sum() - least_water(units, baseline_kw).total_flow_cfs
        solved.append((baseline_kw, gain_kw, saved_cfs))
    baseline_kw, gain_kw, saved_cfs = np.sum(solved, axis=0)
    gains = DispatchTables(machines, head_ft).gains(flow_cfs, head_ft)
    assert gains.baseline_kw.sum() == pytest.approx(baseline_kw, rel=1e-3)
    assert gains.gain_kw.sum() == pytest.approx(gain_kw, rel=0.05)
    assert gains.saved_cfs.sum() == pytest.approx(saved_cfs, rel=0.05)


def test_grand_coulees_units_over_thirty_years(tmp_path):
    plant, rng = load_catalog(tmp_path)[0]["grand_coulee"], np.random.default_rng(0)
    flows = record(rng.uniform(3e4, 3e5, 10_958), rng.uniform(260, 340, 10_958), days=10_958)
    zones = {
        name: {"rough_zones_kw": [[0.4 * unit.capacity_kw, 0.6 * unit.capacity_kw]]}
        for name, unit in zip(unit_names(plant), plant.logical_units, strict=True)
    }
    year = yearly(plant, flows, unit=zones)
    assert 0 < year["gain_over_best_point_mwh"] < year["gain_mwh"]
    # Nothing beats running all the water at the curve's peak of 92.5%.
    peak_mwh = (flows["total_outflow_cfs"] * flows["gross_head_ft"]).mean() * 0.0846 * 0.925 * 8.766
    assert year["baseline_mwh"] + year["gain_mwh"] < 0.97 * peak_mwh


def test_the_start_order_changes_the_baseline_and_not_the_optimum():
    unit = {"1": {"power_curve": [[40, 300], [125, 1500]]}}
    usual = yearly(mill(), record(100.0), unit=unit)
    turned = yearly(mill(), record(100.0), unit=unit, start_order=["2"])
    assert turned["gain_mwh"] < 0.1 * usual["gain_mwh"]
    assert turned["baseline_mwh"] + turned["gain_mwh"] == pytest.approx(
        usual["baseline_mwh"] + usual["gain_mwh"]
    )


def test_a_units_own_curve_follows_the_affinity_laws():
    settings = PlantDispatch(all_units={"power_curve": CURVE})
    loading = load_units(mill(count=1), 200 * 0.81, flow_cfs=90, settings=settings)
    assert loading["power_kw"].item() == pytest.approx(1500 * 0.729)
    loading = load_units(mill(), 200, power_kw=3000, settings=settings)
    assert loading["flow_cfs"].tolist() == pytest.approx([100, 100], rel=5e-4)
    with pytest.raises(TailraceError, match="0 to 3,600 kW"):
        load_units(mill(), 200, power_kw=4000, settings=settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"unit": {"22": {}}}, "no unit is called '22'; the nearest valid name is '2'"),
        ({"start_order": ["1", "1"]}, "twice"),
        ({"all_units": {"power_curve": [[100, 1700]]}}, "over 100% efficient"),
        ({"all_units": {"power_curve": [[100, 900], [90, 950]]}}, "rising"),
        ({"all_units": {"rough_zones_kw": [[9, 5]]}}, r"\[low, high\]"),
        ({"unit": {"2": {"min_kw": 5000}}}, "unit.2: its limits"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(TailraceError, match=message):
        load_units(mill(), 200, flow_cfs=100, settings=parse(PlantDispatch, settings))


def test_gains_are_valued_and_a_new_price_dispatches_nothing(home):
    stages = INGEST, VALIDATE, DISPATCH, PRICES, DISPATCH_VALUE
    flows = record(np.linspace(2000, 25_000, 1461)).drop(columns="gross_head_ft")
    for plant_id in ("davis", "parker"):
        flows.to_csv(home.inputs / "flows" / f"{plant_id}.csv", index=False)
    ran = run_stages(home, *stages)
    assert not ran.errors

    def of_2010(result, table):
        return result.table(table).query("scenario == 'study_2010'")

    davis = of_2010(ran, DISPATCH_GAINS).set_index("plant_id").loc["davis"]
    months = ran.table(DISPATCH_MONTHS).query(
        "plant_id == 'davis' and hydrology == 'catalog_1980_2009'"
    )
    assert davis["gain_mwh"] == pytest.approx(months["gain_mwh"].sum())
    plant = ran.run.catalog[0]["davis"]
    price_region, subregion = plant.regions("study_2010")
    prices = of_2010(ran, ENERGY_PRICES).set_index("price_region").loc[price_region]
    usd_per_mwh = davis["gain_usd"] / davis["gain_mwh"]
    assert prices["off_peak_usd_per_mwh"].min() < usd_per_mwh < prices["on_peak_usd_per_mwh"].max()
    rates = of_2010(ran, EMISSION_RATES).set_index("egrid_subregion").loc[subregion]
    assert davis["tonnes_co2e"] / davis["gain_mwh"] == pytest.approx(
        plant.on_peak_share * rates["nonbaseload_tonnes_co2e_per_mwh"]
        + (1 - plant.on_peak_share) * rates["total_tonnes_co2e_per_mwh"]
    )

    home.settings_file.write_text(
        "[scenarios.study_2010]\nenergy_price_scale = 2\n"
        "[dispatch.plants.parker.all_units]\nrough_zones_kw = [[12_000, 18_000]]\n"
        "[dispatch.plants.hover]\n"
    )
    again = run_stages(home, *stages)
    assert again.parts("dispatch", "computed") == ["parker"]
    assert "nearest valid name is 'hoover'" in again.errors["dispatch", "dispatch.plants.hover"]
    doubled = of_2010(again, DISPATCH_GAINS).set_index("plant_id").loc["davis"]
    assert doubled["gain_usd"] == pytest.approx(2 * davis["gain_usd"])
