"""The rows that describe one plant's assessed options under one scenario."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tailrace.decision.assessment import CENTRAL_HAZARD, INPUTS, Assessment, Dated
from tailrace.decision.options import Job, Option
from tailrace.decision.packing import packed
from tailrace.decision.sampling import PERCENTILES, percentiles
from tailrace.decision.verdicts import Verdict
from tailrace.decision.work import Work
from tailrace.economics.ledger import MWH, Line, cash_flows
from tailrace.finance.cash_flows import CashFlows
from tailrace.plants.plant import Plant
from tailrace.units import KW_PER_MW, Floats

#: Draws that are kept for summing over portfolios: of an option that is fit to fund, and of one
#: that only the aim of least emissions can choose.
_DRAWS_KEPT, _FEW_DRAWS_KEPT = 2000, 250
#: The first six inputs have a row for every option, and the rest only where they move it.
_ALWAYS_LISTED = 6
_Rows = dict[str, Any]


def option_rows(
    assessed: Assessment,
    verdicts: Sequence[Verdict],
    barred: Sequence[str | None],
    learnt: tuple[Floats, Floats],
    model_error: float,
    release: str,
) -> dict[str, _Rows]:
    """Return each table's columns less the scenario and plant. One value stands for every row."""
    calendar, plant = assessed.site.calendar, assessed.site.energy.plant
    ids = np.array([option.work.id for option in assessed.options], dtype=object)
    ledger = assessed.ledger[:, CENTRAL_HAZARD]
    flows, swings = cash_flows(ledger, calendar.carbon_usd_per_mwh(plant)), assessed.swings()
    online = np.array(
        [
            o.when.online_years[d.chosen]
            for o, d in zip(assessed.options, assessed.dates, strict=True)
        ]
    )
    served = calendar.years - online[:, None]
    in_service = (served >= 0) & (served < [[option.life_years] for option in assessed.options])
    return {
        "investment_options": {"option": ids, "online_year": online}
        | _scope(assessed, release)
        | _worth(assessed, ledger, flows, in_service),
        "option_uncertainty": {"option": ids, "model_error_pct": 100 * model_error}
        | _spread(assessed, swings, in_service.sum(axis=1))
        | dict(zip(Verdict._fields, zip(*verdicts, strict=True), strict=True)),
        "option_sensitivity": _sensitivity(ids, swings, *learnt),
        "option_cash_flows": _yearly(assessed, ids, ledger, flows),
        "refurbishment_jobs": _jobs(assessed),
        "option_timing": _timing(assessed, ids),
        "option_arrays": {"option": ids, "barred": [bool(each) for each in barred]}
        | _arrays(assessed, verdicts),
    }


def _scope(assessed: Assessment, release: str) -> _Rows:
    energy, options = assessed.site.energy, assessed.options
    works, added_kw = [o.work for o in options], np.array([o.work.added_kw for o in options])
    names = [unit.name for unit in energy.plant.logical_units]
    return {
        "kind": [work.kind for work in works],
        "exclusion_group": [_exclusion_group(work, energy.plant, release) for work in works],
        "energy_basis": energy.energy_basis,
        "increase_pct": np.round(100 * added_kw / energy.capacity_kw, 9),
        "added_mw": added_kw / KW_PER_MW,
        "credited_mw": np.array([option.credited_mw for option in options]),
        "unit_names": [
            ", ".join(names[at] or str(at + 1) for at in w.units) or None for w in works
        ],
        "cost_basis": ["quote" if work.quote else "estimate" for work in works],
        "is_project": [work.is_project for work in works],
        "start_year": [
            int(assessed.site.calendar.years[(o.when.spending[d.chosen] > 0).argmax()])
            for o, d in zip(options, assessed.dates, strict=True)
        ],
        "best_year": list(map(_best_year, options, assessed.dates)),
        "dollar_year": assessed.site.calendar.scenario.base_year,
    }


def _best_year(option: Option, dated: Dated) -> int | None:
    if option.job is None or option.work.online_year or dated.mean_usd.max() <= 0:
        return None
    return int(option.when.online_years[dated.mean_usd.argmax()])


def _exclusion_group(work: Work, plant: Plant, release: str) -> str:
    """Whatever adds capacity uses the same spill; and like units are taken out for one job."""
    if work.added_kw:
        return f"{release} spill"
    if work.is_project or work.quote or not work.units:
        return f"{plant.id} {work.id}"
    return f"{plant.id} unit {work.units[0] + 1}"


def _worth(assessed: Assessment, ledger: Floats, flows: CashFlows, in_service: Floats) -> _Rows:
    calendar, options = assessed.site.calendar, assessed.options
    base_year, factors = calendar.scenario.base_year, calendar.discount_factors()
    present, inflation = flows.discounted(factors), calendar.inflation(base_year, calendar.years)
    yearly_mwh, years = ledger[:, MWH].sum(axis=1), in_service.sum(axis=1)
    present_mwh = yearly_mwh @ factors
    present_mwh[present_mwh < 1e-3] = np.nan
    annuity = in_service @ (factors * inflation)
    first = [option.when.online_years[0] - base_year for option in options]
    capital_usd = np.array([o.capital_usd[at] for o, at in zip(options, first, strict=True)])
    carried = [
        o.when.payments[at] @ (factors * o.capital_usd) / factors[at]
        for o, at in zip(options, first, strict=True)
    ]
    rates = calendar.yearly_tonnes_co2e_per_mwh(assessed.site.energy.plant)
    return {
        "gained_mwh": yearly_mwh.sum(axis=1) / years,
        "levelized_mwh": yearly_mwh @ (factors * inflation) / annuity,
        "tonnes_co2e": yearly_mwh @ rates / years,
        "capital_usd": capital_usd,
        "real_capital_usd": capital_usd / inflation[first],
        "interest_usd": np.round(carried - capital_usd, 2),
        "real_om_usd_per_year": present.om_usd / annuity,
        "pv_cost_usd": present.cost_usd,
        "pv_benefit_usd": present.benefit_usd,
        "pv_energy_usd": present.energy_usd,
        "pv_capacity_usd": present.capacity_usd,
        "pv_flexibility_usd": present.flexibility_usd,
        "pv_avoided_usd": present.avoided_usd + present.residual_usd,
        "capacity_share": present.capacity_usd
        / np.where(present.benefit_usd > 1, present.benefit_usd, np.nan),
        "npv_usd": present.net_usd,
        "bcr": present.bcr,
        "irr": flows.irr(),
        "energy_usd_per_mwh": present.energy_usd / present_mwh,
        "break_even_usd_per_mwh": (present.energy_usd - present.net_usd) / present_mwh,
        "break_even_capital_usd": capital_usd * (1 + present.net_usd / present.capital_usd),
    }


def _spread(assessed: Assessment, swings: Floats, years: Floats) -> _Rows:
    draws, ranges = assessed.npv_draws, np.ptp(swings, axis=-1)
    low_mwh, _, high_mwh = percentiles(assessed.mwh_draws).T / years
    return {
        **{f"npv_p{p}_usd": usd for p, usd in zip(PERCENTILES, percentiles(draws).T, strict=True)},
        "npv_mean_usd": draws.mean(axis=1),
        "chance_bcr_above_1": (draws > 0).mean(axis=1),
        "gained_p10_mwh": low_mwh,
        "gained_p90_mwh": high_mwh,
        "main_driver": [INPUTS[row.argmax()] if row.max() > 1e-3 else None for row in ranges],
        "hydrology_varied": assessed.drawn["hydrology"].shape[1] > 1,
    }


def _sensitivity(ids: Any, swings: Floats, value_usd: Floats, flip_chance: Floats) -> _Rows:
    listed = (np.ptp(swings, axis=-1) > 1) | (np.arange(len(INPUTS)) < _ALWAYS_LISTED)
    option, input_ = np.nonzero(listed)
    return {
        "option": ids[option],
        "input": np.array(INPUTS, dtype=object)[input_],
        "npv_at_p10_usd": swings[listed][:, 0],
        "npv_at_p90_usd": swings[listed][:, 1],
        "information_usd": value_usd[listed],
        "flip_chance": flip_chance[listed],
    }


def _yearly(assessed: Assessment, ids: Any, ledger: Floats, flows: CashFlows) -> _Rows:
    calendar = assessed.site.calendar
    begun = np.logical_or.accumulate(ledger.any(axis=1), axis=1)
    option, year = np.nonzero(begun)
    adds = [[option.work.added_kw > 0] for option in assessed.options]
    return {
        "option": ids[option],
        "year": calendar.years[year].astype(int),
        **{name: usd[begun] for name, usd in vars(flows).items()},
        "net_usd": flows.net_usd[begun],
        "gained_mwh": ledger[:, MWH].sum(axis=1)[begun],
        "added_mwh": (ledger[:, Line.ADDED_MWH] * adds)[begun],
        "discount_factor": calendar.discount_factors()[year],
    }


def _jobs(assessed: Assessment) -> _Rows:
    found = [(option.work, option.job) for option in assessed.options if option.job]
    return {
        "option": [work.id for work, _ in found],
        "units": [len(work.units) for work, _ in found],
        **{name: [job[at] for _, job in found] for at, name in enumerate(Job._fields)},
    }


def _timing(assessed: Assessment, ids: Any) -> _Rows:
    """Means are moved by the little that the draws' differs from theirs, so that the two agree."""
    dates = assessed.dates
    drawn_usd = assessed.npv_draws.mean(axis=1)
    return {
        "option": np.repeat(ids, [len(dated.mean_usd) for dated in dates]),
        "online_year": np.concatenate([option.when.online_years for option in assessed.options]),
        "npv_usd": np.concatenate([dated.central_usd for dated in dates]),
        "npv_mean_usd": np.concatenate(
            [
                d.mean_usd - d.mean_usd[d.chosen] + usd
                for d, usd in zip(dates, drawn_usd, strict=True)
            ]
        ),
    }


def _arrays(assessed: Assessment, verdicts: Sequence[Verdict]) -> _Rows:
    calendar = assessed.site.calendar
    dates = slice(calendar.scenario.programme_years)
    rows = []
    each = assessed.options, assessed.dates, assessed.npv_draws, verdicts
    for option, dated, draws, (verdict, *_) in zip(*each, strict=True):
        spending_usd = (option.when.spending * option.capital_usd)[dates]
        busy = slice(np.flatnonzero((spending_usd + option.units_out[dates]).any(axis=0))[-1] + 1)
        rows.append(
            {
                "claims": " ".join(option.work.claims),
                "first_year": int(option.when.online_years[0]),
                "npv_draws": packed(
                    draws[: _DRAWS_KEPT if verdict == "fund" else _FEW_DRAWS_KEPT], "<f4"
                ),
                "dated_npv": packed(np.column_stack([dated.central_usd, dated.mean_usd])[dates]),
                "central_at_rates": packed(dated.central_at_rates_usd[dates]),
                "mean_at_rates": packed(dated.mean_at_rates_usd[dates]),
                "spending": packed(spending_usd[:, busy]),
                "units_out": packed(option.units_out[dates, busy], "<f4"),
            }
        )
    return {name: [row[name] for row in rows] for name in rows[0]}
