"""The job that the manual works by hand, against its arithmetic and against the product."""

import math
from pathlib import Path

import pytest

from tailrace.streams import BENEFITS
from tests.decision.small import NO_SPREAD, current, mill, project, valued

MANUAL = (Path(__file__).parents[2] / "docs" / "methods" / "decisions.md").read_text("utf-8")


@pytest.fixture(scope="module")
def found():
    return valued(
        mill(units=[{"count": 1, "rewind_year": 1975, "generator_condition": 4}]),
        projects=[project("rewind", (0,), 6e6, online_year=2031)],
        uncertainty=NO_SPREAD,
        scenarios=current(capacity_usd_per_kw_year=0),
    )


def lasts(years):
    return math.exp(-math.sqrt(2) * (((51 + years) / 60) ** 3 - (51 / 60) ** 3))


def test_the_years_worked_on_paper_are_the_products(found):
    years = found["option_cash_flows"].query("option == 'mine'").set_index("year")
    failure_usd = found["refurbishment_jobs"].set_index("option")["failure_cost_usd"]["mine"]
    avoided, prices = lasts(5) - lasts(6), 1.018**5
    mwh = avoided * 1.5 * 105_120 + lasts(5) * 0.002 * 105_120
    on_paper = {"avoided_usd": avoided * failure_usd * prices, "energy_usd": mwh * 45 * prices}
    assert dict(years.loc[2031, list(on_paper)]) == pytest.approx(on_paper, rel=1e-3)
    assert years["capital_usd"][2030] == pytest.approx(0.6 * 6e6 * 1.018**4)
    assert years["avoided_usd"][2030] == pytest.approx((1 - lasts(5)) * years["capital_usd"][2030])
    assert found.options["ten_year_failure_chance"]["mine"] == pytest.approx(1 - lasts(10))
    for usd in (*on_paper.values(), years["net_usd"][2031] * years["discount_factor"][2031]):
        assert f"| ${round(usd, -3):,.0f} |" in MANUAL
    assert f"${(failure_usd - 6e6) / 1e6:.2f} million" in MANUAL


def test_the_manuals_totals_are_the_products(found):
    job = found.options.loc["mine"]
    rows = {each.label: job[each.column] for each in BENEFITS if job[each.column]}
    for label, usd in (rows | {"Capital": -job["pv_cost_usd"], "NPV": job["npv_mean_usd"]}).items():
        assert f"| {label} | {'-' * bool(usd < 0)}${abs(usd) / 1e6:.2f}M |" in MANUAL
    assert f"its action is `{job['action']}`" in MANUAL
    assert f"a quote of ${job['break_even_quote_usd'] / 1e6:.1f} million" in MANUAL
    assert f"is above {job['break_even_failure_chance']:.0%}" in MANUAL
