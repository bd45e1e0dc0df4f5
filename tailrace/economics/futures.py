"""Keeping a plant, retiring it or selling it, each as a present value."""

from collections.abc import Iterator
from typing import Any

from tailrace import streams
from tailrace.economics.site import Site
from tailrace.units import KW_PER_MW, MONTHS_PER_YEAR, Floats

#: Fitted to 182 small plants in FERC Form 1, 2004-2016. The log of a plant's O&M scatters by 0.62.
_OM_USD_AT_1_MW, _OM_EXPONENT, _OM_DOLLAR_YEAR = 167_500, 0.63, 2025


def estimated_om_usd_per_year(capacity_mw: float) -> float:
    """Return a whole plant's O&M in dollars of 2025: ``167,500 x MW ** 0.63``."""
    return float(_OM_USD_AT_1_MW * capacity_mw**_OM_EXPONENT)


def future_rows(site: Site, failures_usd: Floats, jobs_npv_usd: float) -> Iterator[dict[str, Any]]:
    """Yield the plant's rows of ``plant_futures``. It is retired or sold in the base year.

    Parameters
    ----------
    failures_usd
        The expected cost of running every part to failure, in nominal dollars with shape (year,).
    jobs_npv_usd
        What the plan's jobs at the plant are worth against that.
    """
    plant, keep = site.plant, _keep(site, failures_usd, jobs_npv_usd)
    yield keep
    for future, field, sign in (("retire", "removal_usd", -1), ("sell", "sale_usd", 1)):
        usd, per_dollar = getattr(plant, field), sign * _present(site, site.scenario.base_year)
        yield {
            "future": future,
            "npv_mean_usd": None if usd is None else usd * per_dollar,
            "missing": field if usd is None else None,
            "break_even_usd": keep["npv_mean_usd"] / per_dollar,
        }


def _keep(site: Site, failures_usd: Floats, jobs_npv_usd: float) -> dict[str, Any]:
    plant, calendar = site.plant, site.calendar
    factors = calendar.discount_factors()
    # What a plant earns is what it would lose if all of it were out all year.
    running_kw = sum(unit.capacity_kw for unit in plant.logical_units if not unit.out_of_service)
    whole, idle = (
        site.outage(kw, MONTHS_PER_YEAR, planned=False).yearly
        for kw in (plant.capacity_kw, plant.capacity_kw - running_kw * (not plant.out_of_service))
    )
    revenue_usd = sum(whole[each] - idle[each] for each in whole if each is not streams.MWH)
    om = estimated_om_usd_per_year(plant.capacity_kw / KW_PER_MW), _OM_DOLLAR_YEAR
    if plant.om_usd_per_year is not None:
        om = plant.om_usd_per_year, plant.dollar_year

    licence_year = max(plant.finances.licence_end_year or 0, site.scenario.base_year)
    is_licensed = plant.finances.owner_type != "federal" and licence_year <= calendar.years[-1]
    per_dollar = _present(site, licence_year) if licence_year <= calendar.years[-1] else 0.0
    is_missing = is_licensed and plant.relicensing_usd is None
    costs = {
        "pv_om_usd": calendar.om_usd(*om) @ factors,
        "pv_work_usd": failures_usd @ factors - jobs_npv_usd,
        "pv_relicensing_usd": None if is_missing else (plant.relicensing_usd or 0) * per_dollar,
    }
    pv_revenue_usd = revenue_usd @ factors
    npv_usd = pv_revenue_usd - sum(usd for usd in costs.values() if usd is not None)
    return costs | {
        "future": "keep",
        "npv_mean_usd": npv_usd,
        "missing": "relicensing_usd" if is_missing else None,
        "break_even_usd": npv_usd / per_dollar if is_missing else None,
        "pv_revenue_usd": pv_revenue_usd,
        "om_basis": "estimate" if plant.om_usd_per_year is None else "owner",
    }


def _present(site: Site, year: int) -> float:
    """Return the present value of one dollar of the plant's `dollar_year`, paid in `year`."""
    calendar, at = site.calendar, year - site.scenario.base_year
    return float(calendar.inflation(site.plant.dollar_year, year) * calendar.discount_factors()[at])
