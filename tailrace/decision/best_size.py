"""The capacity addition of highest NPV at a simulated plant, whatever its size."""

from dataclasses import replace
from typing import Any

import numpy as np

from tailrace.economics.plant_energy import Curve, PlantEnergy
from tailrace.economics.uprates import online_capital_usd, uprate_cash_flows
from tailrace.finance.cash_flows import CashFlows
from tailrace.markets.market import Market

_STEP_PCT = 0.05
#: NPV has several humps where the capacity value has kinks, so the best few sizes are all refined.
_SIZES_REFINED = 3
#: Where no simulated size comes this near to paying, none between them does.
_LEAST_BCR = 0.8
_COLUMNS = (
    *("increase_pct", "incremental_mwh", "npv_usd", "bcr"),
    *("added_mw", "capital_usd", "at_largest_size"),
)
_NONE_PAYS = 0.0, 0.0, 0.0, None, 0.0, 0.0, False


def best_size_rows(market: Market, energy: PlantEnergy, curve: Curve) -> dict[str, dict[str, Any]]:
    """Tabulate NPV and BCR over the simulated sizes of `curve`, and the peak between them."""
    increase_pct, monthly_mwh = curve
    energy = replace(
        energy, increments_pct=increase_pct, incremental_monthly_mwh=monthly_mwh, curve=curve
    )
    present = _present(market, energy)
    sized = increase_pct, monthly_mwh.sum(axis=1), present.net_usd, present.bcr
    return {
        "size_economics": dict(zip(_COLUMNS, sized, strict=False)),
        "best_sizes": dict(zip(_COLUMNS, _peak(market, energy, present), strict=True)),
    }


def _present(market: Market, energy: PlantEnergy) -> CashFlows:
    [flows] = uprate_cash_flows(market, [energy], [market.scenario.cost_model]).values()
    return flows.discounted(market.calendar.discount_factors())


def _peak(market: Market, energy: PlantEnergy, present: CashFlows) -> tuple[object, ...]:
    if present.bcr.max() < _LEAST_BCR:
        return _NONE_PAYS
    known_pct = np.concatenate(([_STEP_PCT], energy.increments_pct, energy.increments_pct[-1:]))
    best = np.argsort(-present.net_usd)[:_SIZES_REFINED]
    between = [np.arange(known_pct[at], known_pct[at + 2], _STEP_PCT).round(2) for at in best]
    fine = energy.resized(np.unique(np.concatenate([energy.increments_pct[best], *between])))
    present = _present(market, fine)
    at = int(present.net_usd.argmax())
    if present.net_usd[at] <= 0:
        return _NONE_PAYS
    return (
        fine.increments_pct[at],
        fine.incremental_monthly_mwh[at].sum(),
        present.net_usd[at],
        present.bcr[at],
        fine.added_mw[at],
        online_capital_usd(market, fine.added_mw)[at],
        fine.increments_pct[at] >= known_pct[-1],
    )
