"""Yearly costs by fixed charges, and benefits by alternative cost (Mann 1973, chapter III)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tailrace.finance.time_value import annuity_factor, capital_recovery_factor, discount_factor
from tailrace.markets.fuel import fuel_mmbtu_per_mwh, stack_tonnes_co2e_per_mwh
from tailrace.studies.cascade.operate import Outcome
from tailrace.studies.cascade.spec import Costs, Financing, Study
from tailrace.studies.cascade.system import System
from tailrace.studies.cascade.water_tables import Outcomes
from tailrace.studies.screening_curve import cheapest
from tailrace.units import MWH_PER_KW_YEAR, Floats


@dataclass(frozen=True, eq=False)
class Terms:
    """The prices and costs of one stage under one financing. Arrays are by project."""

    financing: str
    stage: int
    alternative: str
    energy_usd_per_mwh: float
    capacity_usd_per_kw_yr: float
    installed_kw: Floats
    cost_usd: Floats

    def amounts(self, outcome: Outcome) -> dict[str, Floats]:
        """Return each project's yearly benefits and cost."""
        usd_per_kw = self.energy_usd_per_mwh * MWH_PER_KW_YEAR
        energy = outcome.average_kw * usd_per_kw
        capacity = outcome.present * self.installed_kw * self.capacity_usd_per_kw_yr
        cost = outcome.present * self.cost_usd
        timing = (outcome.valued_kw - outcome.average_kw) * usd_per_kw
        return {
            "energy_benefit_usd": energy,
            "capacity_benefit_usd": capacity,
            "benefit_usd": energy + capacity,
            "cost_usd": cost,
            "net_benefit_usd": energy + capacity - cost,
            "timing_usd": timing,
            "worth_usd": energy + capacity - cost + timing,
        }


def _charges(system: System, costs: Costs, financing: Financing) -> dict[str, Any]:
    """Return the fixed charge rates, and the yearly cost of a first and of an added kilowatt."""
    recovery = capital_recovery_factor(financing.interest_rate, costs.life_years)
    plant_rate = recovery + costs.power_plant_replacement_rate + costs.power_plant_insurance_rate
    plant_rate += financing.power_plant_tax_rate
    other_rate = recovery + costs.other_replacement_rate + costs.other_insurance_rate
    other_rate += financing.other_tax_rate
    plant_usd = costs.power_plant_usd_per_kw
    first_usd = np.array([p.cost_usd_per_kw or plant_usd for p in system.projects.values()])
    added = plant_usd * plant_rate + costs.om_usd_per_kw_yr
    return {
        "power_plant_charge_rate": plant_rate,
        "other_charge_rate": other_rate,
        "base_usd_per_kw_yr": added + (first_usd - plant_usd) * other_rate,
        "added_usd_per_kw_yr": added,
        "other_usd_per_yr": other_rate
        * np.array([p.other_cost_usd for p in system.projects.values()]),
    }


def unit_cost_rows(system: System, costs: Costs) -> pd.DataFrame:
    return pd.concat(
        pd.DataFrame(
            {"financing": name, "project": list(system.projects), **_charges(system, costs, terms)}
        )[~system.absent(-1)]
        for name, terms in system.study.financing.items()
    )


def stage_terms(system: System, costs: Costs, outcomes: Outcomes) -> list[Terms]:
    """Price each stage at the cheapest alternative for the system as the study operates it.

    The same prices then value the other ways of operating, and the system without some projects.
    """
    study, installed, found = system.study, system.installed_kw, []
    first_kw = installed[(installed > 0).argmax(axis=0), np.arange(installed.shape[1])]
    for name, financing in study.financing.items():
        charges, fixed = _charges(system, costs, financing), financing.capacity_usd_per_kw_yr
        energy = [study.thermal[kind].energy_usd_per_mwh or 0.0 for kind in fixed]
        for stage, installed_kw in enumerate(installed):
            outcome = outcomes[study.operations[0], stage]
            total_kw = installed_kw[outcome.present].sum()
            factor = outcome.average_kw.sum() / total_kw if total_kw else 0.0
            factor = round(factor, 2) if study.round_capacity_factor else factor
            best = int(cheapest(list(fixed.values()), energy, factor))
            kind = list(fixed)[best]
            cost_usd = (
                first_kw * charges["base_usd_per_kw_yr"]
                + (installed_kw - first_kw) * charges["added_usd_per_kw_yr"]
                + charges["other_usd_per_yr"]
            )
            found.append(
                Terms(name, stage, kind, energy[best], fixed[kind], installed_kw, cost_usd)
            )
    return found


def benefit_tables(
    system: System, outcomes: Outcomes, all_terms: list[Terms]
) -> dict[str, pd.DataFrame]:
    """Return benefits and costs by project, for the system, and in present worth."""
    study, projects, totals, present_worths = system.study, [], [], []
    for operation in study.operations:
        for terms in all_terms:
            outcome, years = outcomes[operation, terms.stage], study.stage_years[terms.stage]
            key = {"operation": operation, "financing": terms.financing, "stage": terms.stage + 1}
            amounts = {
                "installed_kw": terms.installed_kw * outcome.present,
                "average_kw": outcome.average_kw,
                **terms.amounts(outcome),
            }
            projects += [
                {**key, "project": project, **{name: value[at] for name, value in amounts.items()}}
                for at, project in enumerate(system.projects)
                if outcome.present[at]
            ]
            total = {name: value.sum() for name, value in amounts.items()}
            years_before = sum(study.stage_years[: terms.stage])
            totals.append(
                {
                    **key,
                    "first_year": years_before + 1,
                    "years": years,
                    "dollar_year": study.dollar_year,
                    "alternative": terms.alternative,
                    "energy_usd_per_mwh": terms.energy_usd_per_mwh,
                    "capacity_usd_per_kw_yr": terms.capacity_usd_per_kw_yr,
                    **total,
                    "stage_net_benefit_usd": total["net_benefit_usd"] * years,
                    **_avoided(study, terms.alternative, outcome.annual_mwh.sum()),
                }
            )
            own_rate = study.financing[terms.financing].interest_rate
            for rate in sorted({own_rate, *study.discount_rates}):
                factor = annuity_factor(rate, years) * float(discount_factor(rate, years_before))
                names = ("benefit_usd", "cost_usd", "net_benefit_usd", "worth_usd")
                values = {f"pv_{name}": total[name] * factor for name in names}
                present_worths.append({**key, "discount_rate": rate, **values})
    return {
        "cascade_benefits": _with_ratios(pd.DataFrame(projects)),
        "cascade_stages": _with_ratios(pd.DataFrame(totals)),
        "cascade_present_worth": pd.DataFrame(present_worths),
    }


def _with_ratios(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(
        capacity_factor=rows["average_kw"] / rows["installed_kw"].replace(0, np.nan),
        bcr=rows["benefit_usd"] / rows["cost_usd"].replace(0, np.nan),
    )


def fuel_rows(system: System, outcomes: Outcomes) -> pd.DataFrame:
    """Return what each thermal plant would burn and emit to make the system's energy."""
    study, rows = system.study, []
    for (operation, stage), outcome in outcomes.items():
        for kind, thermal in study.thermal.items():
            avoided = _avoided(study, kind, outcome.annual_mwh.sum())
            tons = avoided["fuel_mmbtu"] / (thermal.fuel_mmbtu_per_ton or np.nan)
            key: dict[str, Any] = {"operation": operation, "stage": stage + 1, "thermal": kind}
            rows.append({**key, "years": study.stage_years[stage], **avoided, "fuel_tons": tons})
    return pd.DataFrame(rows)


def _avoided(study: Study, kind: str, mwh: float) -> dict[str, float]:
    """Return a year's fuel and CO2e; NaN where the study lacks the rate."""
    thermal = study.thermal[kind]
    heat_rate, co2 = np.array([thermal.heat_rate_btu_per_kwh, thermal.co2_lb_per_mmbtu], float)
    gases = co2, thermal.ch4_lb_per_mmbtu, thermal.n2o_lb_per_mmbtu
    return {
        "fuel_mmbtu": mwh * fuel_mmbtu_per_mwh(heat_rate),
        "tonnes_co2e": mwh * stack_tonnes_co2e_per_mwh(heat_rate, gases, study.gwp),
    }
