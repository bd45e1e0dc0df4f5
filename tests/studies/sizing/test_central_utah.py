"""The bundled study against the Central Utah Power Appendix (2004)."""

import numpy as np
import pytest

from tailrace.home import Home
from tailrace.stages.ingest import INGEST
from tailrace.stages.sizing import SIZING
from tailrace.stages.validate import VALIDATE
from tailrace.studies.sizing.spec import SizingStudy
from tests.support import run_stages, shared

# The nine sizes: 100 to 600 cfs at Sixth Water, then 80, 100 and 125 at Upper Diamond Fork.
CAPACITY_KW = [9225, 18153, 26706, 34561, 41598, 47904, 3175, 3995, 5000]
GROSS_MWH = [61984, 94083, 117298, 132357, 138091, 137030, 23358, 27317, 31625]
NET_MWH = [59875, 90411, 112703, 126822, 132096, 130907, 22396, 26188, 30242]
CIVIL = [1772472, 2665313, 3520577, 4306139, 5009753, 5640355, 538743, 620764, 721231]
EQUIPMENT = [4423711, 6395580, 8594742, 12691040, 14059250, 15933356, 2944667, 3483034, 4088676]
TRANSMISSION = [4_500_000] * 6 + [0] * 3
TOTAL = [13328203, 16897835, 20703866, 26787010, 29368650, 32489694, 4340576, 5113623, 5993484]
DEBT_SERVICE = [540052, 684691, 838910, 1085395, 1190002, 1316465, 175878, 207201, 242853]
OM = [199923, 253468, 310558, 401805, 440530, 487345, 65109, 76704, 89902]
NPV = [20498218, 32831839, 41136428, 44258063, 45243861, 42865573, 8042944, 9382082, 10783340]
BCR = [3.64, 4.34, 4.41, 3.84, 3.65, 3.27, 4.18, 4.15, 4.09]
USD_PER_KW = [1445, 931, 775, 775, 706, 678, 1367, 1280, 1199]
USD_PER_KWH = [0.223, 0.187, 0.184, 0.211, 0.222, 0.248, 0.194, 0.195, 0.198]

#: Construction and interest in full (Table 6-3), then capped (Table 6-5).
ALLOCATION = {
    "Starvation Dam and Reservoir": (4745140, 4508656, 983796, 1279808),
    "Upper Stillwater Dam and Reservoir": (87267011, 17041457, 18092815, 4837317),
    "Currant Creek Dam and Reservoir": (10168795, 3720279, 2108267, 1056023),
    "Soldier Creek Dam and Reservoir": (20391552, 2980442, 4227721, 846016),
    "Strawberry Aqueduct": (93858246, 23629129, 19459356, 6707266),
    "Syar Tunnel": (32758878, 9109783, 6791803, 2585865),
    "Sixth Water Aqueduct": (15291148, 4472595, 3170269, 1269572),
    "Diamond Fork System": (63272145, 7746788, 13118029, 2198971),
    "Title V": (84684542, 0, 17557399, 0),
    "upper_diamond_fork": (6793073, 108953, 6793073, 108953),
    "sixth_water": (33830454, 1357689, 33830454, 1357689),
    "Discontinued investigations": (12596000, 0, 12596000, 0),
}


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("central_utah"))
    home.prepare()
    ran = run_stages(home, INGEST, VALIDATE, SIZING)
    assert not ran.errors
    return ran


@pytest.fixture(scope="module")
def table(ran):
    tables = {table.name: table for table in SIZING.writes}
    return lambda name: ran.table(tables[f"sizing_{name}"])


@pytest.fixture(scope="module")
def sizes(table):
    return table("alternatives").sort_values(["plant_id", "rated_flow_cfs"])


@pytest.fixture(scope="module")
def study(ran):
    return ran.run.studies("sizing")[0].parse(SizingStudy)


def near(expected, share):
    return pytest.approx(np.asarray(expected), rel=share)


def total_losses_ft(table, plant_id):
    losses = table("head_losses").query("plant_id == @plant_id").set_index("flow_cfs")
    return losses["friction_loss_ft"] + losses["form_loss_ft"]


def test_head_losses_of_tables_a20_and_a23(table):
    sixth, upper = (total_losses_ft(table, name) for name in ("sixth_water", "upper_diamond_fork"))
    assert sixth[[100, 300, 600]].to_numpy() == near([4.869, 42.382, 167.619], 0.01)
    assert upper[[100, 300, 600]].to_numpy() == near([0.884, 7.420, 28.912], 0.01)


@pytest.mark.parametrize(
    ("plant_id", "first", "following", "misprints"),
    [
        ("sixth_water", "A-20", "Table A-21", {260}),
        ("upper_diamond_fork", "A-23", "TABLE A-24", ()),
    ],
)
def test_every_printed_head_loss_from_100_cfs(table, plant_id, first, following, misprints):
    text = shared("studies/central_utah_power_2004.md").read_text(encoding="utf-8")
    lines = text.partition(f"\nTABLE {first}\n")[2].partition(f"\n{following}\n")[0].splitlines()
    rows = [line.split() for line in lines if line[:1].isdigit()]
    printed = {int(row[0]): float(row[-1]) for row in rows}
    flows = [flow for flow in range(100, 601, 10) if flow not in misprints]
    ours = total_losses_ft(table, plant_id)[flows]
    assert ours.to_numpy() == near([printed[flow] for flow in flows], 0.01)


def test_energy_of_table_a25(sizes):
    assert list(sizes["rated_flow_cfs"]) == [100, 200, 300, 400, 500, 600, 80, 100, 125]
    assert sizes["capacity_kw"].to_numpy() == near(CAPACITY_KW, 0.01)
    assert sizes["gross_mwh"].to_numpy() == near(GROSS_MWH, 0.02)
    assert sizes["net_mwh"].to_numpy() == near(NET_MWH, 0.02)


def test_construction_costs_of_table_a13_from_the_printed_capacities(study):
    costs = []
    for site, capacity_kw in zip(study.sites.values(), np.split(CAPACITY_KW, [6]), strict=True):
        rpm = np.array([size.speed_rpm for size in site.sizes])
        costs.append(site.costs.construction(capacity_kw, 1, rpm, site.power_factor, 716_665))
    sixth, upper = costs
    assert sixth["civil_usd"] == near(CIVIL[:6], 0.001)
    assert sixth["transmission_usd"] == near(TRANSMISSION[:6], 1e-9)
    assert upper["equipment_usd"] == near(EQUIPMENT[6:], 0.001)
    # The report does not print the kVA that it priced, which is evidently 1% above capacity's.
    assert sixth["equipment_usd"] == near(EQUIPMENT[:6], 0.006)
    # Tables disagree by a constant: $150,000 and its contingency.
    assert upper["civil_usd"] - CIVIL[6:] == near([187_500] * 3, 0.001)


def test_tables_a15_to_a38_from_the_printed_construction_costs_and_energy(study):
    capital = study.economics.capital(np.sum([CIVIL, EQUIPMENT, TRANSMISSION], axis=0))
    assert capital["total_cost_usd"] == near(TOTAL, 1e-5)
    assert capital["debt_service_usd_per_year"] == near(DEBT_SERVICE, 1e-5)
    assert capital["om_usd_per_year"] == near(OM, 1e-5)
    value = study.economics.appraise(capital, np.array(CAPACITY_KW), np.array(NET_MWH), 45)
    assert value["npv_usd"] == near(NPV, 1e-4)
    assert list(value["bcr"].round(2)) == BCR
    assert list(value["cost_usd_per_kw"].round()) == USD_PER_KW
    assert list(value["cost_usd_per_annual_kwh"].round(3)) == USD_PER_KWH


def test_npv_end_to_end_and_the_winners(sizes, table):
    assert sizes["npv_usd"].to_numpy() == near(NPV, 0.03)
    best = sizes.loc[sizes.groupby("plant_id")["npv_usd"].idxmax()]
    assert list(best["rated_flow_cfs"]) == list(table("choices")["rated_flow_cfs"]) == [500, 125]


def test_the_cable_limits_upper_diamond_fork_and_economics_sixth_water(table):
    optima = table("optima").query("turbine_type == 'pelton' and units == 1")
    assert list(optima["limited_by"]) == ["economics", "capacity_cap"]
    assert 40_000 < optima["capacity_kw"].iloc[0] < 45_000
    assert optima["capacity_kw"].iloc[1] == pytest.approx(5000, abs=0.1)


def test_estimates_of_tables_3_5_and_4_5(table):
    totals = table("estimates").query("kind == 'total'")["cost_usd"]
    printed = [22_361_301, 29_417_786, 33_830_454, 4_483_218, 5_907_020, 6_793_073]
    assert list(totals) == pytest.approx(printed, abs=2)


def test_pumping_of_tables_5_1_and_5_2(table):
    months = table("pumping").set_index("month")
    july = months.loc[7, ["brake_hp", "motor_hp", "power_kw", "mwh"]].to_numpy(float)
    assert july == near([2963, 3119, 2327, 1731.187], 0.001)
    assert months.loc[9, "mwh"] == near(1675.343, 0.001)
    year = months[["power_kw", "mwh", "cost_usd"]].sum().to_numpy()
    assert year == near([6981, 5137.718, 106_459], 0.001)
    loads = table("project_use")[["mwh", "cost_usd"]].sum().to_numpy()
    assert loads == near([17_186, 356_094], 0.001)


def test_benefits_of_table_6_1(table):
    assert table("benefits")["benefit_usd_per_year"].to_numpy() == near([6083079, 1398577], 0.001)


def test_allocations_of_tables_6_3_and_6_5(table):
    ours = table("allocation").set_index("feature").loc[list(ALLOCATION)]
    columns = ["full_construction_usd", "full_idc_usd", "construction_usd", "idc_usd"]
    assert ours[columns].to_numpy() == near(list(ALLOCATION.values()), 0.001)
    assert ours.query("local_usd > 0")["local_usd"].to_numpy() == near(
        [793_421, 2_415_709, 12_315_850], 0.001
    )


def test_revenues_of_table_6_4(table):
    revenues = table("revenues")[["revenue_usd_per_year", "capitalized_usd"]].to_numpy()
    printed = [(4_283_669, 105_718_789), (984_870, 24_306_101), (114_694, 2_830_590)]
    assert revenues == near(printed, 0.001)


def test_published_energy_is_labelled_wherever_it_counts(table):
    for name in ("benefits", "revenues", "allocation", "repayment", "repayment_schedule"):
        assert set(table(name)["energy_basis"].dropna()) == {"published"}


def test_repayment_of_table_6_6(table):
    printed = {
        "full_allocation_usd": 540_332_756,
        "marketable_usd": 160_976_460,
        "construction_usd": 138_728_494,
        "idc_usd": 22_247_488,
        "local_usd": 14_897_748 + 627_231,
        "nonreimbursable_usd": 12_596_000,
        "repayable_usd": 132_855_002,
        "payment_usd_per_year": 5_383_200,
        "other_revenue_usd_per_year": 114_700,
        "from_sales_usd_per_year": 5_268_500,
        "om_usd_per_year": 2_166_000,
    }
    summary, schedule = table("repayment").iloc[0], table("repayment_schedule")
    assert summary[list(printed)].to_dict() == pytest.approx(printed, rel=0.001)
    assert list(schedule["year"]) == list(range(2006, 2056))
    assert schedule["principal_usd"].sum() == pytest.approx(summary["repayable_usd"])
