import numpy as np
import pandas as pd
import pytest

from tailrace.config import parse
from tailrace.decision.owner_returns import owner_tables
from tailrace.errors import InputError
from tailrace.finance.depreciation import macrs, straight_line
from tailrace.finance.revenue_requirements import CapitalTerms, capital_charges
from tailrace.plants.catalog import load_catalog
from tailrace.plants.ownership import Finances
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario

MILL = {
    "id": "mill",
    "name": "Mill",
    "price_region": "northwest",
    "egrid_subregion": "NWPP",
    "units": [{"capacity_kw": 40_000}],
}
#: A unit of 10 MW for $1M, which makes 10,000 MWh a year from 2027 to 2030, worth $40 each.
UNIT = {
    "capital_usd": [400_000, 600_000, 0, 0, 0],
    "om_usd": [0, *[50_000] * 4],
    "energy_usd": [0, *[400_000] * 4],
    "gained_mwh": [0, *[10_000] * 4],
    "added_mwh": [0, *[10_000] * 4],
}
PRIVATE = {
    "owner_type": "private",
    "tax_rate": 0.25,
    "depreciation_years": 3,
    "credit": "48E",
    "debt_fraction": 0.5,
    "debt_rate": 0.08,
    "equity_return": 0.14,
    "contract_usd_per_mwh": 50,
    "contract_last_year": 2028,
}


def owned(finances, lines=UNIT, *, own=None, plant=None, first_year=2026, inflation=0, **option):
    """Return the one row of owner_returns, and its years."""
    scenario = parse(
        Scenario,
        {"name": "s", "base_year": 2026, "online_year": 2027, "discount_rate": 0.1}
        | {"inflation_rate": inflation, "finances": finances},
    )
    key = {"scenario": "s", "option": "work"}
    others = ("capacity_usd", "flexibility_usd", "carbon_usd", "avoided_usd", "residual_usd")
    others += ("other_usd",)
    yearly = pd.DataFrame(key | dict.fromkeys([*UNIT, *others], 0.0) | lines)
    yearly["year"] = first_year + yearly.index
    described = {"kind": "new_unit", "added_mw": 10.0, "is_project": True}
    years = {"start_year": first_year, "online_year": first_year + 1}
    tables = owner_tables(
        plant or Plant(**MILL, finances=own or {}),
        [scenario],
        pd.DataFrame([key | described | years | option]),
        yearly,
        pd.DataFrame([key | {"verdict": "fund"}]),
    )
    return pd.DataFrame(tables["owner_returns"]).iloc[0], pd.DataFrame(tables["owner_cash_flows"])


def test_a_case_worked_on_paper():
    """Thousands of dollars. The credit is 300, which leaves a basis of 850.

    year               2026      2027     2028     2029     2030
    revenue                       500      500      400      400
    less O&M                      450      450      350      350
    depreciation              283.333  377.778  125.926   62.963   1/3, 4/9, 4/27, 2/27
    tax at 25%                 41.667   18.056   56.019   71.759
    after tax          -400   108.333  431.944  293.981  278.241

    The cost of capital is 0.5 x 8% x 0.75 + 0.5 x 14% = 10%, which gives 466.379 in mid-2026 and
    444.674 at its start. The loan is 200 x 1.08 + 300 = 516 in 2027; three payments at 8% are
    200.225 each, and the least cover is 350 / 200.225.
    """
    result, years = owned(PRIVATE)
    after_tax = [-400_000, 108_333, 431_944, 293_981, 278_241]
    assert list(years["after_tax_usd"]) == pytest.approx(after_tax, abs=1)
    assert result["owner_npv_usd"] == pytest.approx(444_674, abs=1)
    assert list(years["debt_payment_usd"]) == pytest.approx([0, 0, *[200_225] * 3], abs=1)
    assert list(years["interest_usd"]) == pytest.approx([0, 16_000, 41_280, 28_564, 14_832], abs=1)
    assert result["least_debt_cover"] == pytest.approx(1.748, abs=1e-3)
    assert list(years["equity_usd"][:3]) == pytest.approx([-200_000, 412_333, 242_039], abs=1)


def test_the_revenue_requirement_leaves_the_owner_with_nothing_over():
    terms = CapitalTerms(0.6, 0.07, 0.12, federal_tax_rate=0.21)
    charges = sum(capital_charges(terms, straight_line(30, 30), macrs(20, 30)).values())
    lines = {"capital_usd": [1e6, *[0] * 30], "energy_usd": [0, *1e6 * charges]}
    given = {
        "owner_type": "private",
        "debt_fraction": 0.6,
        "debt_rate": 0.07,
        "equity_return": 0.12,
    }
    result, _ = owned(given, lines)
    assert result["owner_npv_usd"] == pytest.approx(0, abs=1e-3)
    assert result["owner_irr"] == pytest.approx(terms.after_tax_cost_of_capital)


def test_an_untaxed_owner_gets_the_economic_value_less_carbon():
    lines = UNIT | {"carbon_usd": 9e5, "avoided_usd": 2e4, "residual_usd": [0, 0, 0, 0, 1e5]}
    cash = np.array([-400, -250, 350, 350, 450]) * 1e3 + 2e4
    result, _ = owned({"owner_type": "public"}, lines)
    assert result["owner_npv_usd"] == pytest.approx(cash @ 1.1 ** -np.arange(0.5, 5))


def test_an_avoided_replacement_takes_its_depreciation_with_it():
    given = {"tax_rate": 0.25, "depreciation": "straight_line", "depreciation_years": 4}
    _, years = owned(given, UNIT | {"avoided_usd": [0, 0, 200_000, 0, 0]})
    assert list(years["depreciation_usd"]) == pytest.approx([0, 250e3, 200e3, 200e3, 150e3])


def test_the_production_credit_is_indexed_and_runs_ten_years_on_added_output():
    lines = {
        "capital_usd": [1e6, *[0] * 12],
        "energy_usd": 9e3,
        "gained_mwh": 300.0,
        "added_mwh": 100.0,
    }
    result, years = owned({"owner_type": "cooperative", "credit": "45Y"}, lines, inflation=0.02)
    assert list(years["credit_usd"]) == pytest.approx([0, *3000 * 1.02 ** np.arange(2, 12), 0, 0])
    assert "domestic content" in result["owner_note"]


@pytest.mark.parametrize(("mwh", "credit"), [(10_000.0, "45Y"), (1000.0, "48E")])
def test_the_better_credit_is_taken_and_never_both(mwh, credit):
    lines = UNIT | {"added_mwh": mwh}
    best, alone = (owned(PRIVATE | {"credit": c}, lines)[0] for c in ("best", credit))
    assert (best["credit_taken"], best["owner_npv_usd"]) == (credit, alone["owner_npv_usd"])


@pytest.mark.parametrize(
    ("finances", "option", "fraction"),
    [
        ({"labor_rules_met": False}, {}, 0.06),
        ({"labor_rules_met": False}, {"added_mw": 0.9}, 0.30),
        ({"tax_exempt_debt": True}, {}, 0.255),
        ({}, {"first_year": 2033}, 0.30),
        ({}, {"first_year": 2034}, 0.225),
        ({}, {"first_year": 2035}, 0.15),
        ({}, {"first_year": 2036}, 0),
        ({}, {"kind": "runner", "added_mw": 0}, 0),
        ({}, {"kind": "rewind"}, 0),
        ({}, {"kind": "repair"}, 0),
    ],
)
def test_the_investment_credit_follows_the_law(finances, option, fraction):
    _, years = owned(PRIVATE | finances, **option)
    assert years["credit_usd"].sum() == pytest.approx(fraction * 1e6)


def test_a_scenarios_tax_and_credit_never_reach_a_federal_plant():
    given = PRIVATE | {"elective_pay": True}
    bundled = load_catalog()[0]
    for plant in (Plant(**MILL, finances={"owner_type": "federal"}), bundled["palisades"]):
        result, _ = owned(given, plant=plant)
        assert (result["pv_credit_usd"], result["pv_tax_usd"]) == (0, 0)
        assert "owner is federal" in result["owner_note"]
        assert "TVA" in result["owner_note"]
    tva, _ = owned(given, own={"owner_type": "federal", "elective_pay": True})
    assert tva["credit_taken"] == "48E"


@pytest.mark.parametrize("owner", [{}, {"owner_type": "public", "elective_pay": False}])
def test_an_owner_that_is_unknown_or_cannot_be_paid_gets_no_credit(owner):
    result, _ = owned({"credit": "best", **owner})
    assert result["credit_taken"] == "none"
    assert result["owner_note"].startswith("No credit is counted")


def test_a_licence_ends_the_cash_the_depreciation_and_the_loan():
    result, years = owned(PRIVATE, own={"licence_end_year": 2028})
    assert list(years["depreciation_usd"]) == pytest.approx([0, 283_333, 566_667], abs=1)
    assert list(years["debt_payment_usd"]) == pytest.approx([0, 0, 516_000 * 1.08])
    assert result["owner_npv_usd"] == pytest.approx(
        np.array([-400_000, 108_333, 479_167]) @ 1.1 ** -np.arange(0.5, 3), abs=1
    )
    renewed, _ = owned(PRIVATE | {"relicensed": True}, own={"licence_end_year": 2028})
    assert renewed["owner_npv_usd"] == pytest.approx(444_674, abs=1)


def test_a_loan_runs_from_the_last_unit_to_the_end_of_the_works_life():
    lines = {"capital_usd": [0, 100, 100, 0, 0, 0, 0], "energy_usd": [0, 30, 60, 60, 60, 0, 0]}
    result, years = owned({"debt_fraction": 0.5, "debt_rate": 0}, lines)
    assert list(years["debt_payment_usd"]) == pytest.approx([0, 0, 0, 50, 50])
    assert result["least_debt_cover"] == pytest.approx(1.2)


def test_work_that_comes_after_the_licence_gets_no_figure():
    result, years = owned(PRIVATE, own={"licence_end_year": 2026})
    assert np.isnan(result["owner_npv_usd"])
    assert "relicensed" in result["owner_note"]
    assert years.empty


def test_a_plants_contract_replaces_the_scenarios_and_escalates():
    own = {"contract_usd_per_mwh": 60, "contract_escalation_rate": 0.1}
    _, years = owned(PRIVATE, own=own | {"contract_first_year": 2028, "contract_last_year": 2029})
    assert list(years["revenue_usd"]) == pytest.approx([0, 400e3, 600e3, 660e3, 400e3])


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"tax_rate": 21}, r"tax_rate: .*write 21% as 0.21"),
        ({"owner_type": "public", "tax_rate": 0.2}, "pays no income tax"),
        ({"debt_fraction": 0.5}, "debt_rate: is required"),
        ({"contract_usd_per_mwh": 50}, "contract_last_year: is required"),
        ({"depreciation": "macrs", "depreciation_years": 12}, "straight_line"),
    ],
)
def test_finances_that_cannot_be_used_name_the_field_and_the_fix(given, message):
    with pytest.raises(InputError, match=message):
        parse(Finances, given)
