"""Each option at one plant as its owner's books would show it."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from tailrace.economics.owner_flows import (
    CreditRates,
    Investments,
    credit_rates,
    owner_discount_factors,
    owner_flows,
)
from tailrace.economics.owner_terms import OwnerTerms, owner_terms
from tailrace.finance.debt import least_cover
from tailrace.finance.time_value import internal_rate_of_return
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

_ADDITIONS = ("new_unit", "uprate")


def owner_tables(
    plant: Plant,
    scenarios: Sequence[Scenario],
    options: pd.DataFrame,
    cash_flows: pd.DataFrame,
    uncertainty: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Tabulate the owner's terms, each option's returns, and the years of those that may be built.

    The frames are the plant's rows of ``investment_options``, ``option_cash_flows`` and
    ``option_uncertainty``.
    """
    pieces: dict[str, list[pd.DataFrame]] = {}
    for scenario in scenarios:
        own, yearly, drawn = (
            rows[rows["scenario"].to_numpy() == scenario.name]
            for rows in (options, cash_flows, uncertainty)
        )
        if len(own):
            refused = drawn["option"].to_numpy()[drawn["verdict"].to_numpy() == "no"]
            live = own["is_project"].to_numpy() | ~np.isin(own["option"].to_numpy(), refused)
            for name, rows in _tables(plant, scenario, own, yearly, live).items():
                keys = {"scenario": scenario.name, "plant_id": plant.id}
                pieces.setdefault(name, []).append(pd.DataFrame(keys | rows))
    return {name: pd.concat(frames, ignore_index=True) for name, frames in pieces.items()}


def _tables(
    plant: Plant, scenario: Scenario, options: pd.DataFrame, yearly: pd.DataFrame, live: Floats
) -> dict[str, dict[str, object]]:
    terms, work = owner_terms(scenario, plant), _investments(options, yearly)
    rates = credit_rates(work, terms, scenario)
    flows = owner_flows(work, terms, rates, scenario.inflation_rate)
    factors = owner_discount_factors(work, terms, scenario)
    ids, last_year = options["option"].to_numpy(), work.last_year(terms)
    in_time = (work.online_year <= last_year)[:, 0]
    borrows = flows.debt_drawn_usd.any(axis=1)
    irr, equity_irr = internal_rate_of_return(np.stack([flows.after_tax_usd, flows.equity_usd]))
    results = {
        "owner_npv_usd": flows.after_tax_usd @ factors,
        "owner_irr": irr,
        "pv_tax_usd": flows.tax_usd @ factors,
        "pv_credit_usd": flows.credit_usd @ factors,
        "debt_usd": flows.debt_drawn_usd.sum(axis=1),
        "least_debt_cover": least_cover(flows.operating_cash_usd, flows.debt_payment_usd),
        "equity_irr": np.where(borrows, equity_irr, np.nan),
    }
    taken = _credits_taken(rates)
    row, column = np.nonzero((live & in_time)[:, None] & (work.years <= last_year))
    return {
        "owner_terms": {name: [value] for name, value in asdict(terms).items()},
        "owner_returns": {
            "option": ids,
            **{name: np.where(in_time, values, np.nan) for name, values in results.items()},
            "credit_taken": taken,
            "production_credit_usd_per_mwh": rates.production_usd_per_mwh[:, 0],
            "investment_credit_fraction": rates.investment_fraction[:, 0],
            "last_year": last_year[:, 0],
            "owner_note": [_note(terms, work, at, credit) for at, credit in enumerate(taken)],
        },
        "owner_cash_flows": {
            "option": ids[row],
            "year": work.years[column],
            **{name: values[row, column] for name, values in vars(flows).items()},
        },
    }


def _investments(options: pd.DataFrame, yearly: pd.DataFrame) -> Investments:
    row = pd.Index(options["option"]).get_indexer(yearly["option"])
    year = yearly["year"].to_numpy()
    years = np.arange(year.min(), year.max() + 1.0)
    end_year = np.zeros(len(options))
    np.maximum.at(end_year, row, year)

    def by_year(*names: str) -> Floats:
        amounts = np.zeros((len(options), len(years)))
        amounts[row, year - year.min()] = sum(yearly[name].to_numpy() for name in names)
        return amounts

    def column(name: str) -> Floats:
        return np.asarray(options[name], dtype=float)[:, None]

    kinds = options["kind"].to_numpy()[:, None]
    return Investments(
        years=years,
        start_year=column("start_year"),
        online_year=column("online_year"),
        end_year=end_year[:, None],
        new_mw=column("added_mw") * (kinds != "repair"),
        is_addition=np.isin(kinds, _ADDITIONS).astype(float),
        capital_usd=by_year("capital_usd"),
        om_usd=by_year("om_usd"),
        market_usd=by_year("energy_usd", "capacity_usd", "flexibility_usd"),
        avoided_usd=by_year("avoided_usd"),
        residual_usd=by_year("residual_usd"),
        gained_mwh=by_year("gained_mwh"),
        added_mwh=by_year("added_mwh"),
    )


def _credits_taken(rates: CreditRates) -> list[str]:
    pairs = zip(rates.production_usd_per_mwh[:, 0], rates.investment_fraction[:, 0], strict=True)
    return ["45Y" if made else "48E" if invested else "none" for made, invested in pairs]


def _note(terms: OwnerTerms, work: Investments, at: int, credit: str) -> str | None:
    """Say what the owner would not expect, or has still to make sure of."""
    ends, notes = terms.licence_end_year, []
    if ends and ends < work.online_year[at, 0]:
        return (
            f"The licence ends in {ends}, before the work is in service. If it will be renewed, "
            "set finances.relicensed = true."
        )
    if ends and ends < work.end_year[at, 0]:
        notes.append(f"Nothing is counted after the licence ends in {ends}.")
    if work.new_mw[at, 0] and terms.credit_note:
        notes.append(terms.credit_note)
    elif credit != "none" and terms.owner_type != "private":
        notes.append("Elective pay needs the rules on domestic content to be met.")
    elif credit == "none" and terms.credit != "none":
        notes.append(
            "No credit: it takes new capacity, begun by 2035, and 48E a new unit or an uprate."
        )
    return " ".join(notes) or None
