"""Added capacity by size: the study's tables of increments, and the size of highest NPV.

The increments are the generic jobs ``uprate_<percent>``, so their figures here are those jobs'.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tailrace import streams
from tailrace.decision.assessment import Assessment
from tailrace.economics.cash_flows import CashFlows
from tailrace.economics.job_dates import capital_usd, service_years, tonnes_co2e
from tailrace.economics.plant_energy import Curve, PlantEnergy
from tailrace.economics.site import Site
from tailrace.economics.uprate_costs import COST_MODELS
from tailrace.economics.valuation import new_unit_cash_flows
from tailrace.units import HOURS_PER_YEAR, KW_PER_MW, Floats

_STEP_PCT = 0.05
#: NPV has several humps where the capacity value has kinks, so the best few sizes are all refined.
_SIZES_REFINED = 3
#: Where no simulated size comes this near to paying, none between them does.
_LEAST_BCR = 0.8
_SIZE_COLUMNS = ("increase_pct", "incremental_mwh", "npv_usd", "bcr")
_NONE_PAYS = dict.fromkeys((*_SIZE_COLUMNS, "added_mw", "capital_usd"), 0.0) | {
    "bcr": None,
    "at_largest_size": False,
}
#: The streams that ``uprate_cash_flows`` lists, and ``uprate_economics`` has the value of.
EARNED = tuple(s for s in streams.DOLLAR_COLUMNS if s.is_revenue or s is streams.CARBON)
_Pieces = Iterator[tuple[str, dict[str, Any]]]


def increment_rows(site: Site, jobs: Sequence[Assessment], irr: Mapping[str, float]) -> _Pieces:
    """Yield the rows of each generic increment among `jobs`, also at other rates and costs."""
    scenario, calendar, energy = site.scenario, site.calendar, site.energy
    increments = [each for each in jobs if not (each.job.is_project or each.job.units)]
    rates = np.array(sorted({scenario.discount_rate, *scenario.comparison_discount_rates}))
    factors, at_rates = calendar.discount_factors(), calendar.discount_factors(rates[:, None]).T
    by_model = {
        year: [_valued(site, energy, year, model) for model in COST_MODELS]
        for year in {each.year for each in increments}
    }
    for size, each in enumerate(increments):
        key, flows, present = (
            {"increase_pct": energy.increments_pct[size]},
            each.flows,
            each.present,
        )
        added_mw, in_service = (
            each.job.added_kw / KW_PER_MW,
            service_years(site, each.job, each.year),
        )
        mwh = flows.of_column(streams.MWH.column).sum() / in_service.sum()
        economics = {
            "energy_basis": energy.energy_basis,
            "added_mw": added_mw,
            "incremental_mwh": mwh,
            "capacity_factor": mwh / (added_mw * HOURS_PER_YEAR),
            "credited_mw": float(site.added(each.job).firm_kw) / KW_PER_MW,
            "capital_usd": capital_usd(site, each.job),
            **{
                f"pv_{s.column}": float(present.of_column(s.column))
                for s in (streams.CAPITAL, *EARNED)
            },
            "pv_cost_usd": float(present.cost_usd),
            "npv_usd": each.npv_usd,
            "bcr": float(present.bcr),
            "irr": irr[each.job.id],
            "tonnes_co2e": tonnes_co2e(site, each.job, flows, each.year),
            "dollar_year": scenario.base_year,
        }
        yield "uprate_economics", key | economics

        begun = slice(int(flows.amounts.any(axis=0).argmax()), None)
        yearly = {
            s.column: flows.of_column(s.column)
            for s in (streams.CAPITAL, streams.OM, *EARNED, streams.RESIDUAL)
        }
        yearly |= {"year": calendar.years.astype(int), "net_usd": flows.net_usd}
        yearly |= {"discount_factor": factors}
        yield "uprate_cash_flows", key | {name: values[begun] for name, values in yearly.items()}

        rated = flows.discounted(at_rates)
        yield "uprate_discount_rates", key | {"discount_rate": rates, **_npv_and_bcr(rated)}
        for model, (priced, cost_usd) in zip(COST_MODELS, by_model[each.year], strict=True):
            figures = {name: values[size] for name, values in _npv_and_bcr(priced).items()}
            figures |= {"cost_model": model, "capital_usd": cost_usd[size]}
            yield "uprate_cost_models", key | figures


def size_rows(site: Site, curve: Curve) -> _Pieces:
    """Yield NPV and BCR in the first year over the sizes of `curve`, and the peak between them."""
    increase_pct, monthly_mwh = curve
    sizes = replace(
        site.energy, increments_pct=increase_pct, incremental_monthly_mwh=monthly_mwh, curve=curve
    )
    present, _ = _valued(site, sizes, site.scenario.online_year)
    figures = increase_pct, monthly_mwh.sum(axis=1), present.net_usd, present.bcr
    yield "size_economics", dict(zip(_SIZE_COLUMNS, figures, strict=True))
    yield "best_sizes", _peak(site, sizes, present)


def _npv_and_bcr(present: CashFlows) -> dict[str, Floats]:
    return {"npv_usd": present.net_usd, "bcr": present.bcr}


def _valued(
    site: Site, sizes: PlantEnergy, year: int, cost_model: str | None = None
) -> tuple[CashFlows, Floats]:
    """Return present values with shape (line, size), and each size's `capital_usd`."""
    flows, cost = new_unit_cash_flows(site, sizes, year, cost_model)
    stated = site.method.capital_year(site.scenario) - site.scenario.base_year
    present = flows.at(slice(None), 0).discounted(site.calendar.discount_factors())
    return present, cost.usd[:, 0, stated]


def _peak(site: Site, sizes: PlantEnergy, present: CashFlows) -> dict[str, Any]:
    if present.bcr.max() < _LEAST_BCR:
        return _NONE_PAYS
    known_pct = np.concatenate(([_STEP_PCT], sizes.increments_pct, sizes.increments_pct[-1:]))
    best = np.argsort(-present.net_usd)[:_SIZES_REFINED]
    between = [np.arange(known_pct[at], known_pct[at + 2], _STEP_PCT).round(2) for at in best]
    fine = sizes.resized(np.unique(np.concatenate([sizes.increments_pct[best], *between])))
    present, cost_usd = _valued(site, fine, site.scenario.online_year)
    at = int(present.net_usd.argmax())
    if present.net_usd[at] <= 0:
        return _NONE_PAYS
    return {
        "increase_pct": fine.increments_pct[at],
        "incremental_mwh": fine.incremental_monthly_mwh[at].sum(),
        "npv_usd": present.net_usd[at],
        "bcr": present.bcr[at],
        "added_mw": fine.added_mw[at],
        "capital_usd": cost_usd[at],
        "at_largest_size": fine.increments_pct[at] >= known_pct[-1],
    }
