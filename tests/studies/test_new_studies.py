"""A study of each kind, unlike the bundled ones and the manual's, against separate arithmetic."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tailrace.data import bundled
from tailrace.stages.benefits_foregone import BENEFITS_FOREGONE
from tailrace.stages.cascade import CASCADE
from tailrace.stages.levelized_cost import LEVELIZED_COST
from tailrace.stages.sizing import SIZING
from tailrace.studies import files
from tests.support import run_stages, synthetic_flows

KW_PER_CFS_FT = 0.0846
AF_PER_CFS_DAY = 1.98347


@pytest.fixture
def folder(home, monkeypatch):
    monkeypatch.setattr(files, "bundled", lambda name: bundled(name) / "none")
    return home.inputs / "studies"


@pytest.fixture
def run(home, folder):
    def run_study(stage, text):
        (folder / "new.toml").write_text(f'kind = "{stage.name}"\n{text}', encoding="utf-8")
        ran = run_stages(home, stage)
        assert ran.errors == {}
        return {table.name: ran.table(table) for table in stage.writes}

    return run_study


CASCADE_FILE = """
head = "storage"
periods.relative_value = [60, 55, 40, 25, 20, 25, 45, 55, 45, 40, 50, 60]

[projects.east]
downstream = "mouth"
natural_flow_cfs = { file = "gauges.csv", column = "East" }
usable_storage_af = 90_000
minimum_release_cfs = 50
gross_head_ft = 200
head_curve = [[0, 150], [90_000, 200]]
installed_kw = 12_000

[projects.west]
downstream = "mouth"
natural_flow_cfs = { file = "gauges.csv", column = "West" }
usable_storage_af = 40_000
gross_head_ft = 120
head_curve = [[0, 100], [40_000, 120]]

[projects.mouth]
local_inflow_cfs = { file = "gauges.csv", column = "West", scale = 0.5 }
gross_head_ft = 80
installed_kw = 8_000
"""


def test_a_branched_cascade_on_ten_years_of_months_with_head_from_storage(folder, run):
    gauges = pd.DataFrame(
        {
            f"{name} (cfs)": synthetic_flows(mean, 0, mean, years=10)
            .resample("MS", on="date")["total_outflow_cfs"]
            .mean()
            for name, mean in (("East", 500), ("West", 300))
        }
    )
    gauges.to_csv(folder / "gauges.csv", date_format="%Y-%m")
    east_cfs, west_cfs = gauges.to_numpy().T
    days = gauges.index.days_in_month.to_numpy()
    tables = run(CASCADE, CASCADE_FILE)

    worth = {}
    for operation, rows in tables["cascade_periods"].sort_values("step").groupby("operation"):
        east, west, mouth = (rows[rows.project == name] for name in ("east", "west", "mouth"))
        below_cfs, total_kw = 0.5 * west_cfs, 0
        for dam, inflow_cfs, full_af, low_ft, full_ft, most_kw in (
            (east, east_cfs, 90_000, 150, 200, 12_000),
            (west, west_cfs, 40_000, 100, 120, np.inf),
        ):
            storage_af = np.r_[full_af, dam.end_storage_af]
            release_cfs = inflow_cfs - np.diff(storage_af) / days / AF_PER_CFS_DAY
            head_ft = low_ft + (full_ft - low_ft) * (storage_af[1:] + storage_af[:-1]) / 2 / full_af
            turbine_cfs = np.minimum(release_cfs, most_kw / (KW_PER_CFS_FT * 0.85 * full_ft))
            kw = KW_PER_CFS_FT * 0.85 * head_ft * turbine_cfs
            assert list(dam.average_kw) == approx(kw, rel=1e-3, abs=1)
            assert storage_af.min() < full_af / 2
            below_cfs, total_kw = below_cfs + release_cfs, total_kw + kw
        kw = np.minimum(KW_PER_CFS_FT * 0.85 * 80 * below_cfs, 8000)
        assert list(mouth.average_kw) == approx(kw, rel=1e-3, abs=1)
        assert east.release_cfs.min() > 49.99
        prices = np.tile([60, 55, 40, 25, 20, 25, 45, 55, 45, 40, 50, 60], 10)
        worth[operation] = (total_kw + kw) @ (days * prices)
    assert worth["optimized"] > worth["rule"]


def test_separate_rivers_must_be_meant(home, folder, run):
    rivers = "".join(f"projects.{n} = {{ local_inflow_cfs = 9, kw_per_cfs = 2 }}\n" for n in "ab")
    assert list(run(CASCADE, f"outlets = 2\n{rivers}")["cascade_energy"].average_kw) == [18, 18]
    (folder / "new.toml").write_text(f'kind = "cascade"\n{rivers}')
    assert "without a downstream are a, b" in run_stages(home, CASCADE).errors["cascade", "new"]


SIZING_FILE = """
dollar_year = 2026
choose_from = "listed"
market.energy_usd_per_mwh = 80
turbines.kaplan = { efficiency = 0.9, min_flow_share = 0.25 }

[economics]
discount_rate = 0.06
debt_rate = 0.06
construction_interest_rate = 0.06
first_construction_year = 2028
spending_shares = [1]
life_years = 40

[sites.weir]
flows = { file = "river.csv", scale = 2, reserved_cfs = 100 %s }
gross_head_ft = 24
turbine_type = "kaplan"
generator_efficiency = 0.96
sizes = [{ rated_flow_cfs = 2000, speed_rpm = 150 }]
costs.civil.usd_per_kw = 1500
costs.equipment.coefficient_usd = 1_000_000
"""


@pytest.mark.parametrize(
    ("heading", "setting"),
    [("Flow (cfs)", ""), ("Inflow (cfs)", ""), ("Weir (cfs)", ', column = "weir"')],
)
def test_a_kaplan_site_on_a_daily_record(folder, run, heading, setting):
    gauge = synthetic_flows(700, 0, seed=2, years=8).set_index("date")["total_outflow_cfs"]
    gauge.rename(heading).to_csv(folder / "river.csv")
    design = run(SIZING, SIZING_FILE % setting)["sizing_choices"].iloc[0]

    flow_cfs = np.minimum(2 * gauge - 100, 2000)
    kw_per_cfs = KW_PER_CFS_FT * 24 * 0.9 * 0.96 * 0.995
    sent_kw = np.where(flow_cfs >= 500, (flow_cfs * kw_per_cfs - 30) * (1 - 8 / 365), -10)
    net_mwh, capacity_kw = sent_kw.mean() * 8.766, 2000 * kw_per_cfs
    cost_usd = (1500 * capacity_kw + 1e6 * (capacity_kw / 0.9 / 150) ** 0.5537) * (1.15 + 0.06)
    annuity = (1 - 1.06**-40) / 0.06
    npv_usd = ((80 * net_mwh - 0.015 * cost_usd) * annuity - cost_usd) / 1.06
    found = design[["capacity_kw", "net_mwh", "total_cost_usd", "npv_usd"]]
    assert list(found) == approx([capacity_kw, net_mwh, cost_usd, npv_usd], rel=5e-4)


FOREGONE_FILE = """
dollar_year = 2026
discount_rate = 0.03
alternatives.today.daily = "model.csv"
alternatives.spill.daily = "model.csv"
schedule = { on_peak_hours = 8, weekend_days = [] }
prices = { forecast.reference = { 2026 = 60 }, hourly = "lmp" }
capacity = { value_usd_per_kw_yr = 90, peak_months = [12, 1, 2], marketable_mw = 50 }
"""


def test_daily_alternatives_in_one_table_with_a_folder_of_hourly_prices(home, folder, run):
    days = pd.date_range("2010-01-01", "2013-12-31")
    model = pd.concat(
        pd.DataFrame({"Alternative": name, "Date": days, "Energy (MWh)": mwh})
        for name, mwh in (("today", 600), ("spill", 300))
    )
    model.assign(**{"Capability (MW)": 50}).to_csv(folder / "model.csv", index=False)
    (folder / "lmp").mkdir()
    hours = pd.date_range("2023-01-01", "2023-12-31 23:00", freq="h")
    lmp = pd.DataFrame({"date": hours, "price": np.where(hours.hour % 3 == 0, 80, 20)})
    for quarter, rows in lmp.groupby(hours.quarter):
        rows.to_csv(folder / "lmp" / f"q{quarter}.csv", index=False)
    spill = run(BENEFITS_FOREGONE, FOREGONE_FILE)["foregone_benefits"].query("not is_baseline")

    # Prices average $40, so the eight dear hours are worth $120 and the others $30. At 50 MW the
    # baseline makes 400 MWh in them and 200 outside; the alternative makes its 300 in them.
    assert spill.energy_foregone_usd.item() == approx((100 * 120 + 200 * 30) * 365.25)
    assert spill.capacity_foregone_usd.item() == approx(25_000 * 90)

    (folder / "lmp" / "q4.csv").unlink()
    assert "month 10" in run_stages(home, BENEFITS_FOREGONE).errors["benefits_foregone", "new"]


SOLAR_FILE = """
dollar_year = 2026
inflation = 0.025
service_years = 2027
base_financing = "developer"
tax_classes.solar = { depreciation_years = 5, investment_credit = 0.3 }

[financing.developer]
term = { debt_fraction = 0.6, debt_rate = 0.06, equity_return = 0.1 }
federal_tax_rate = 0.21
state_tax_rate = 0
property_tax_rate = 0
insurance_rate = 0

[resources.solar]
overnight_usd_per_kw = 1300
schedule = []
life_years = 30
capacity_factor = 0.27
degradation = 0.005
fixed_om_usd_per_kw_year = 20
variable_om_usd_per_mwh = 0
tax_class = "solar"
"""


def test_a_solar_plant_with_an_investment_credit(home, folder, run):
    costs = run(LEVELIZED_COST, f'tax_credits = "full"\n{SOLAR_FILE}')["levelized_costs"]

    year = np.arange(1, 31)
    discount = (1 + 0.6 * 0.06 * 0.79 + 0.4 * 0.1) ** -year
    real = 1.025**year * discount
    write_offs = np.array([0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576]) @ discount[:6]
    capital_usd = 1300 * (1 - 0.3 * discount[0] - 0.21 * 0.85 * write_offs) / 0.79
    mwh = 0.27 * 8.76 * 0.995 ** (year - 1)
    assert costs.total_usd_per_mwh.item() == approx((capital_usd + 20 * real.sum()) / (mwh @ real))

    (folder / "new.toml").write_text(f'kind = "levelized_cost"\n{SOLAR_FILE}')
    assert "tax_credits: is req" in run_stages(home, LEVELIZED_COST).errors["levelized_cost", "new"]
