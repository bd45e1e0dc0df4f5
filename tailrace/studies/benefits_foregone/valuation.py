"""Benefits, revenue and emissions of each alternative, against the baseline in the first row."""

import numpy as np
import pandas as pd

from tailrace.finance.time_value import annuity_factor
from tailrace.markets.blocks import BLOCKS, ON_PEAK
from tailrace.studies.benefits_foregone.spec import Revenue, Study
from tailrace.units import KW_PER_MW, MONTHS_PER_YEAR, Floats


def foregone(amounts: Floats) -> Floats:
    """Return what each alternative, along the first axis, has less of than the baseline."""
    return np.asarray(amounts[0] - amounts)


def benefits(
    study: Study,
    block_mwh: Floats,
    dependable_mw: Floats,
    block_usd_per_mwh: Floats,
    capacity_usd_per_kw_yr: float,
) -> pd.DataFrame:
    """Value energy and capacity at what they would cost to replace (Appendix F, Table 13)."""
    energy_mwh = block_mwh.sum(axis=(1, 2))
    energy_usd = (block_mwh * block_usd_per_mwh).sum(axis=(1, 2))
    capacity_usd = dependable_mw * KW_PER_MW * capacity_usd_per_kw_yr
    foregone_usd = foregone(energy_usd + capacity_usd)
    return pd.DataFrame(
        {
            "energy_mwh": energy_mwh,
            "dependable_mw": dependable_mw,
            "energy_value_usd": energy_usd,
            "capacity_value_usd": capacity_usd,
            "total_value_usd": energy_usd + capacity_usd,
            "energy_foregone_mwh": foregone(energy_mwh),
            "capacity_foregone_mw": foregone(dependable_mw),
            "energy_foregone_usd": foregone(energy_usd),
            "capacity_foregone_usd": foregone(capacity_usd),
            "benefits_foregone_usd": foregone_usd,
            "pv_benefits_foregone_usd": foregone_usd
            * annuity_factor(study.discount_rate, study.period_years),
        }
    )


def revenue(
    study: Study,
    rates: Revenue,
    block_mwh: Floats,
    dependable_mw: Floats,
    block_usd_per_mwh: Floats,
    capacity_usd_per_kw_yr: float,
) -> pd.DataFrame:
    """Value the same at the marketing agency's rates, and find its credit (sections 4.4, 4.5).

    The credit is the revenue foregone. While its contracts run, the agency is also credited with
    what replacement power costs above that revenue, spread here over the period of analysis.
    """
    sold_mwh = block_mwh * ((rates.energy_sold == "all") | (np.array(BLOCKS) == "contract"))
    dependable_kw = dependable_mw * KW_PER_MW
    energy_usd = sold_mwh.sum(axis=(1, 2)) * rates.energy_usd_per_mwh
    capacity_usd = dependable_kw * rates.capacity_usd_per_kw_month * MONTHS_PER_YEAR
    foregone_usd = foregone(energy_usd + capacity_usd)

    purchases_usd = foregone(
        (sold_mwh * block_usd_per_mwh).sum(axis=(1, 2)) + dependable_kw * capacity_usd_per_kw_yr
    )
    contract_share = annuity_factor(
        study.discount_rate, min(rates.contract_years_left, study.period_years)
    ) / annuity_factor(study.discount_rate, study.period_years)
    lost_usd = np.maximum(foregone_usd, 0)
    purchase_credit_usd = np.maximum(purchases_usd - lost_usd, 0) * contract_share
    return pd.DataFrame(
        {
            "sold_mwh": sold_mwh.sum(axis=(1, 2)),
            "energy_revenue_usd": energy_usd,
            "capacity_revenue_usd": capacity_usd,
            "total_revenue_usd": energy_usd + capacity_usd,
            "revenue_foregone_usd": foregone_usd,
            "purchase_credit_usd": purchase_credit_usd,
            "agency_credit_usd": lost_usd + purchase_credit_usd,
        }
    )


def added_tonnes_co2e(block_mwh: Floats, on_peak_rate: float, off_peak_rate: float) -> Floats:
    """Return what the generation that replaces the lost energy emits; the rates are in t/MWh."""
    rates = np.where(ON_PEAK, on_peak_rate, off_peak_rate)
    return foregone((block_mwh * rates).sum(axis=(1, 2)))
