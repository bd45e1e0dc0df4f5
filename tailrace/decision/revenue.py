"""The revenue requirement of each plant's part of the capital plan."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from tailrace.economics.owner_terms import OwnerTerms
from tailrace.finance.depreciation import straight_line
from tailrace.finance.rate_base import programme_charges
from tailrace.finance.revenue_requirements import CapitalTerms
from tailrace.frames import stacked
from tailrace.settings.scenario import Scenario

_JOB = ["scenario", "plant_id", "option"]


def revenue_tables(
    scenarios: Sequence[Scenario],
    capital_plan: pd.DataFrame,
    option_uncertainty: pd.DataFrame,
    owner_terms: pd.DataFrame,
) -> dict[str, dict[str, Any]]:
    """Tabulate ``revenue_requirements``, on the owner's terms at the plants that have any."""
    by_name = {scenario.name: scenario for scenario in scenarios}
    given = owner_terms.astype(object).where(owner_terms.notna(), None)
    owners = {
        (row.pop("scenario"), row.pop("plant_id")): OwnerTerms(**row)
        for row in given.to_dict("records")
    }
    payments = capital_plan.merge(option_uncertainty[[*_JOB, "action_year"]], on=_JOB)

    def pieces() -> Iterator[tuple[str, dict[str, Any]]]:
        for (name, fleet, plant_id), own in payments.groupby(["scenario", "fleet", "plant_id"]):
            if name in by_name:
                key = {"scenario": name, "fleet": fleet, "plant_id": plant_id}
                rows = _rows(by_name[name], owners.get((name, plant_id)), own)
                yield "revenue_requirements", key | rows

    return stacked(pieces())


def _rows(scenario: Scenario, owner: OwnerTerms | None, payments: pd.DataFrame) -> dict[str, Any]:
    life_years = scenario.life_years
    terms, basis = _terms(scenario, owner)
    charges = programme_charges(
        terms,
        payments["spend_usd"].to_numpy(float),
        payments["year"].to_numpy(int),
        payments["action_year"].to_numpy(int),
        owner.depreciation_shares(life_years) if owner else straight_line(life_years, life_years),
    )
    return charges | {
        "revenue_requirement_usd": sum(usd for name, usd in charges.items() if name != "year"),
        "basis": f"{basis}, over {life_years} years",
    }


def _terms(scenario: Scenario, owner: OwnerTerms | None) -> tuple[CapitalTerms, str]:
    """Return the cost of capital and the tax that apply, and say what they are."""
    tax_rate = owner.tax_rate if owner else 0.0
    tax = f"income tax of {tax_rate:.1%}" if tax_rate else "no income tax"
    if owner is None or (owner.equity_return is None and owner.debt_fraction < 1):
        rate = scenario.discount_rate
        said = f"the scenario's nominal discount rate of {rate:.2%} and {tax}"
        return CapitalTerms(0.0, 0.0, rate, tax_rate), said
    terms = CapitalTerms(owner.debt_fraction, owner.debt_rate, owner.equity_return or 0.0, tax_rate)
    sources = (
        ("debt", terms.debt_fraction, terms.debt_rate),
        ("equity", 1 - terms.debt_fraction, terms.equity_return),
    )
    mix = ", ".join(f"{share:.0%} {name} at {rate:.2%}" for name, share, rate in sources if share)
    return terms, f"the owner's terms of {mix} and {tax}"
