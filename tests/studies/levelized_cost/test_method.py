"""Cases with known answers, and the identities that any study must satisfy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailrace.finance.depreciation import macrs
from tailrace.finance.time_value import internal_rate_of_return
from tailrace.studies.levelized_cost.loading import load_study
from tailrace.studies.levelized_cost.projects import levelize_projects
from tailrace.studies.levelized_cost.tables import run_study

TAX = 0.059 + 0.35 * (1 - 0.059)
#: Debt fraction, debt rate, equity return and tax rate, from Table I-2.
OWNERS = {
    "public": (1.0, 0.052, 0.0, 0.0),
    "investor_owned": (0.5, 0.073, 0.11, TAX),
    "independent": (0.6, 0.073, 0.145, TAX),
}
RUNNING_COSTS = "^(property_tax|insurance|fixed_|variable_|integration|co2_)"
SCHEDULE = [{"months": 18, "share": 0.1, "development": True}, {"months": 30, "share": 0.9}]


def run(file, financing="investor_owned"):
    return {
        name.removeprefix("levelized_"): rows[rows.financing == financing]
        for name, rows in run_study(file).items()
        if "financing" in rows
    }


def per_mwh(file, financing="investor_owned"):
    return run(file, financing)["components"].set_index("component").usd_per_mwh


@given(
    life=st.integers(1, 100),
    debt=st.floats(0, 1),
    inflation=st.floats(0, 0.04),
    max_term=st.integers(1, 100),
)
def test_without_taxes_the_cost_is_the_closed_form_annuity(
    extended, life, debt, inflation, max_term
):
    untaxed = {
        "term": {"debt_fraction": debt, "debt_rate": 0.05, "equity_return": 0.1},
        "max_term_years": max_term,
        **dict.fromkeys(
            ("federal_tax_rate", "state_tax_rate", "property_tax_rate", "insurance_rate"), 0
        ),
    }
    plant = {"life_years": life, "variable_om_usd_per_mwh": 3}
    file = extended(plant, inflation=inflation, financing={"untaxed": untaxed})
    real_rate = (1 + 0.05 * debt + 0.1 * (1 - debt)) / (1 + inflation) - 1
    fixed = 3000 * real_rate / (1 - (1 + real_rate) ** -life) + 40
    costs = run(file, "untaxed")["costs"]
    assert costs.fixed_usd_per_kw_year.item() == pytest.approx(fixed, rel=1e-10)
    assert costs.total_usd_per_mwh.item() == pytest.approx(fixed / 4.38 + 3, rel=1e-10)


@pytest.mark.parametrize("owner", OWNERS)
@pytest.mark.parametrize(("share", "usd_per_mwh"), [(0, 0), (0.3, 0), (0, 15)])
def test_revenue_at_the_levelized_price_earns_exactly_the_required_return(
    extended, owner, share, usd_per_mwh
):
    debt, debt_rate, equity_return, tax = OWNERS[owner]
    plant = {"like": "combined_cycle", "schedule": SCHEDULE, "degradation": 0.01, "tax_class": "t"}
    incentives = {"investment_credit": share, "production_credit_usd_per_mwh": usd_per_mwh}
    file = extended(
        plant,
        tax_credits="full",
        tax_classes={"t": {"depreciation_years": 7, **incentives}},
        fuels={"natural_gas": {"usd_per_mmbtu": [[2015, 4], [2040, 9]]}},
        transmission={"usd_per_kw_year": 17, "usd_per_mwh": 1, "loss_fraction": 0.02},
    )
    tables = run(file, owner)
    years, age = tables["cash_flows"], np.arange(30)
    invested = tables["construction"].filter(like="usd").to_numpy().sum()

    # The owner's own accounts, which use none of the model's capital charges or taxes.
    prices, mwh = 1.02 ** (2015 + age - 2006), 4.38 * 0.99**age
    revenue = tables["costs"].total_usd_per_mwh.item() * prices * mwh * 0.98
    margin = revenue - years.filter(regex=RUNNING_COSTS).sum(axis=1).to_numpy()
    credits = share * invested * (age == 0) + usd_per_mwh * prices * mwh * (age < 10)
    depreciation = invested * (1 - share / 2) * macrs(7, 30)
    cash = margin - tax * (margin - depreciation) + (credits if tax else 0)

    required = debt * debt_rate * (1 - tax) + (1 - debt) * equity_return
    assert internal_rate_of_return([-invested, *cash]) == pytest.approx(required, abs=1e-10)


@pytest.mark.parametrize("owner", ["investor_owned", "independent"])
def test_the_yearly_requirement_repays_lenders_and_gives_shareholders_their_return(extended, owner):
    debt, debt_rate, equity_return, tax = OWNERS[owner]
    tables = run(extended({"schedule": SCHEDULE, "tax_class": "wind"}), owner)
    years = tables["cash_flows"]
    invested = tables["construction"].filter(like="usd").to_numpy().sum()
    margin = years.revenue_requirement_usd_per_kw - years.filter(regex=RUNNING_COSTS).sum(axis=1)
    interest, principal = years.debt_interest_usd_per_kw, years.debt_principal_usd_per_kw
    taxes = tax * (margin - interest - invested * macrs(5, 30))
    dividends = margin - interest - principal - taxes
    returns = internal_rate_of_return(
        [[-debt * invested, *(interest + principal)], [(debt - 1) * invested, *dividends]]
    )
    assert returns == pytest.approx([debt_rate, equity_return], abs=1e-10)
    assert (principal > 0).sum() == (15 if owner == "independent" else 30)


def test_fuel_carbon_and_losses_worked_by_hand(extended):
    plant = {"fuel": "coal", "heat_rate_btu_per_kwh": 10_000, "co2_captured_fraction": 0.9}
    coal = {"usd_per_mmbtu": 2, "co2_lb_per_mmbtu": 200, "fixed_usd_per_kw_year": 4.38}
    file = extended(
        plant,
        fuels={"coal": coal | {"ch4_lb_per_mmbtu": 0.1}},
        carbon={"allowance_usd_per_ton": 30},
        transmission={"loss_fraction": 0.2},
    )
    costs = per_mwh(file)
    names = ["variable_fuel", "fixed_fuel", "co2_allowances", "co2_storage"]
    assert list(costs[names]) == pytest.approx([20, 1, 0.1 * 30, 0.9 * 26.5])
    assert costs.losses == pytest.approx(0.2 * costs.sum())
    assert run(file)["costs"].tonnes_co2e_per_mwh.item() == pytest.approx((200 + 21) / 2204.62)


@pytest.mark.parametrize(
    ("tax_class", "year", "taken"),
    [
        ("geothermal", 2013, ["production_credit"]),
        ("geothermal", 2014, ["investment_credit"]),
        ("solar", 2013, ["investment_credit"]),
        ("wind", 2013, []),
    ],
)
def test_a_plant_takes_the_better_credit_still_on_offer(extended, tax_class, year, taken):
    file = extended({"tax_class": tax_class}, tax_credits="full", service_years=[year])
    assert list(per_mwh(file).filter(like="credit").loc[lambda cost: cost < 0].index) == taken


def test_credits_limited_to_the_projects_own_tax_are_worth_less(extended):
    none, project, full = (
        per_mwh(extended({"tax_class": "wind"}, tax_credits=rule, service_years=[2012])).sum()
        for rule in ("none", "project", "full")
    )
    assert none > project > full


def test_a_plants_own_dollar_year_deflates_its_cost_and_anchors_its_trend(extended):
    plant = {"dollar_year": 2010, "cost_trend": "t", "schedule": SCHEDULE}
    file = extended(plant, cost_trends={"t": [[2000, 50], [2010, 10], [2020, 5]]})
    overnight = run(file)["costs"].overnight_usd_per_kw.item()
    assert overnight == pytest.approx(3000 / 1.02**4 * 0.9)


def test_a_given_discount_rate_is_used(extended):
    years = run(extended(financing={"investor_owned": {"discount_rate": 0.073}}))["cash_flows"]
    assert years.discount_factor.iloc[1] == pytest.approx(1.073**-2)


@pytest.mark.parametrize("credits", ["none", "project"])
def test_projects_cost_the_same_as_a_reference_plant_with_their_figures(extended, credits):
    plant = {"schedule": [{"months": 12, "share": 1}], "tax_class": "hydropower"}
    file = extended(
        plant | {"dollar_year": 2015},
        tax_credits=credits,
        service_years=[2012],
        transmission={"usd_per_kw_year": 17, "loss_fraction": 0.02},
    )
    expected = run(file)["components"]
    costs = levelize_projects(
        load_study(file), 6e6, 80_000, 2000, 8760, [30, 50, 30], dollar_year=2015
    )
    for row in (0, 2):
        assert list(costs.usd_per_mwh.loc[row]) == pytest.approx(list(expected.usd_per_mwh))
        assert list(costs.usd_per_kw_year.loc[row]) == pytest.approx(list(expected.usd_per_kw_year))
    assert costs.usd_per_mwh.loc[1].sum() < costs.usd_per_mwh.loc[0].sum()


def test_a_project_without_energy_or_capacity_has_no_cost_per_unit_of_it(extended):
    study = load_study(extended())
    costs = levelize_projects(study, 1e6, 0, [0, 100], [500, 0], 40)
    assert list(costs.usd_per_mwh.isna().all(axis=1)) == [False, True]
    assert list(costs.usd_per_kw_year.isna().all(axis=1)) == [True, False]
    assert levelize_projects(study, [], [], [], [], 50).usd_per_mwh.empty
    with pytest.raises(ValueError, match="life_years"):
        levelize_projects(study, 1e6, 0, 1, 1, 2.5)
