"""Each option at one plant as its owner's books would show it."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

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
from tailrace.frames import joined
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.streams import DOLLAR_COLUMNS
from tailrace.units import Floats

_Rows = dict[str, NDArray[Any]]
_ADDITIONS = ("new_unit", "uprate")


def owner_tables(
    plant: Plant,
    scenarios: Sequence[Scenario],
    options: pd.DataFrame,
    cash_flows: pd.DataFrame,
    uncertainty: pd.DataFrame,
) -> dict[str, dict[str, Any]]:
    """Tabulate the owner's terms, each option's returns, and the years of those that may be built.

    The frames are the plant's rows of ``investment_options``, ``option_cash_flows`` and
    ``option_uncertainty``.
    """
    tables = [
        {name: column.to_numpy() for name, column in frame.items()}
        for frame in (options.dropna(subset="online_year"), cash_flows, uncertainty)
    ]
    pieces: dict[str, list[dict[str, Any]]] = {}
    for scenario in scenarios:
        own, yearly, drawn = (_of_scenario(rows, scenario.name) for rows in tables)
        if len(own["option"]):
            refused = np.isin(own["option"], drawn["option"][drawn["verdict"] == "no"])
            found = _tables(plant, scenario, own, yearly, own["is_project"] | ~refused)
            for name, rows in found.items():
                keys = {"scenario": scenario.name, "plant_id": plant.id}
                pieces.setdefault(name, []).append(keys | rows)
    return {name: joined(parts) for name, parts in pieces.items()}


def _of_scenario(rows: _Rows, scenario: str) -> _Rows:
    wanted = rows["scenario"] == scenario
    return {name: column[wanted] for name, column in rows.items()}


def _tables(
    plant: Plant, scenario: Scenario, options: _Rows, yearly: _Rows, live: NDArray[np.bool_]
) -> dict[str, dict[str, Any]]:
    terms, work = owner_terms(scenario, plant), _investments(options, yearly)
    rates = credit_rates(work, terms, scenario)
    flows = owner_flows(work, terms, rates, scenario.inflation_rate)
    factors = owner_discount_factors(work, terms, scenario)
    ids, last_year = options["option"], work.last_year(terms)
    in_time = (work.online_year <= last_year)[:, 0]
    borrows = flows.debt_drawn_usd.any(axis=1)
    equity_irr = internal_rate_of_return(flows.equity_usd) if borrows.any() else np.nan
    results = {
        "owner_npv_usd": flows.after_tax_usd @ factors,
        "owner_irr": internal_rate_of_return(flows.after_tax_usd),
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
            "owner_note": [
                _note(terms, scenario, work, at, credit) for at, credit in enumerate(taken)
            ],
        },
        "owner_cash_flows": {
            "option": ids[row],
            "year": work.years[column],
            **{name: values[row, column] for name, values in vars(flows).items()},
        },
    }


def _investments(options: _Rows, yearly: _Rows) -> Investments:
    places = {option: at for at, option in enumerate(options["option"])}
    row, year = np.array([places[option] for option in yearly["option"]]), yearly["year"]
    years = np.arange(year.min(), year.max() + 1.0)

    def by_year(*names: str) -> Floats:
        amounts = np.zeros((len(places), len(years)))
        amounts[row, year - year.min()] = sum(yearly[name] for name in names)
        return amounts

    def column(name: str) -> Floats:
        return np.asarray(options[name], dtype=float)[:, None]

    kinds = options["kind"][:, None]
    # Its life may end before the analysis does.
    active = np.any([by_year(name) for name in yearly if name.endswith("_usd")], axis=0)
    return Investments(
        years=years,
        start_year=column("start_year"),
        online_year=column("online_year"),
        end_year=np.maximum((years * active).max(axis=1, keepdims=True), column("online_year")),
        new_mw=column("added_mw") * (kinds != "repair"),
        is_addition=np.isin(kinds, _ADDITIONS).astype(float),
        capital_usd=by_year("capital_usd"),
        om_usd=by_year("om_usd") - by_year("other_usd"),
        market_usd=by_year(*(stream.column for stream in DOLLAR_COLUMNS if stream.is_revenue)),
        avoided_usd=by_year("avoided_usd"),
        residual_usd=by_year("residual_usd"),
        gained_mwh=by_year("gained_mwh"),
        added_mwh=by_year("added_mwh"),
    )


def _credits_taken(rates: CreditRates) -> list[str]:
    pairs = zip(rates.production_usd_per_mwh[:, 0], rates.investment_fraction[:, 0], strict=True)
    return ["45Y" if made else "48E" if invested else "none" for made, invested in pairs]


def _note(
    terms: OwnerTerms, scenario: Scenario, work: Investments, at: int, credit: str
) -> str | None:
    """Say what the owner would not expect, or has still to make sure of."""
    ends, notes = terms.licence_end_year, []
    if ends and ends < work.online_year[at, 0]:
        return (
            f"The licence ends in {ends}, before the work is in service. If it will be renewed, "
            "set finances.relicensed = true."
        )
    said = scenario.finances.owner_type or ("private" if scenario.finances.tax_rate else None)
    if said and said != terms.owner_type:
        notes.append(f"This plant's owner is {terms.owner_type}, and the scenario's is {said}.")
    if ends and ends < work.end_year[at, 0]:
        notes.append(f"The owner's cash stops with the licence, in {ends}.")
    if work.new_mw[at, 0] and terms.credit_note:
        notes.append(terms.credit_note)
    elif credit != "none" and terms.owner_type != "private":
        notes.append("Elective pay needs the rules on domestic content to be met.")
    elif credit == "none" and terms.credit != "none":
        notes.append(
            "No credit: it takes new capacity, begun by 2035, and 48E a new unit or an uprate."
        )
    return " ".join(notes) or None
