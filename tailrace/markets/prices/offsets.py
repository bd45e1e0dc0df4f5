"""The emissions that a MWh of hydropower displaces, year by year."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from tailrace.markets.prices.outlook import Outlook, Outlooks
from tailrace.markets.prices.terms import YEARS, Statements, Terms
from tailrace.regions import ISLAND_REGIONS, nearest_regions
from tailrace.settings.prices import PriceSettings
from tailrace.sources.market.cambium import MARGINAL, RATES, yearly_rates
from tailrace.units import Floats

_TOPIC = "offsets"
#: Pairs of a price region and an eGRID subregion.
Places = Sequence[tuple[str, str]]


def held_offsets(terms: Terms, places: Places, measured: pd.DataFrame) -> pd.DataFrame:
    """Hold the rates of ``emission_rates`` for every year, as the 2010 study does."""
    return _rows(terms, {place: _held(terms, measured, place[1]) for place in places})


def current_offsets(
    terms: Terms,
    places: Places,
    settings: PriceSettings,
    inputs: Mapping[str, pd.DataFrame],
    outlooks: Outlooks,
    measured: pd.DataFrame,
    said: Statements,
) -> pd.DataFrame:
    """Take long-run marginal rates where there are any, else those of the price-setting plants."""
    long_run = _long_run_rates(inputs) if settings.offsets == "auto" else None
    in_egrid = set(inputs["egrid_rates"]["egrid_subregion"])
    by_place, by_region = {}, {}
    for region, subregion in places:
        # The islands burn oil, of which an outlook for the mainland says nothing.
        island = settings.offsets == "auto" and region in ISLAND_REGIONS and subregion in in_egrid
        if settings.offsets == "egrid" or island:
            said.used(_TOPIC, "eGRID's rates, held for every year.", subregion)
            by_place[region, subregion] = _held(terms, measured, subregion)
            continue
        if region not in by_region:
            given = None if long_run is None else _long_run(terms, long_run, region, said)
            if given is None:
                given = _price_setting(terms, settings, outlooks.nearest(region), region, said)
            by_region[region] = given
        by_place[region, subregion] = by_region[region]
    return _rows(terms, by_place)


def _held(terms: Terms, measured: pd.DataFrame, subregion: str) -> Floats:
    rates = measured.set_index("egrid_subregion").loc[subregion]
    pair = [rates[f"{kind}_tonnes_co2e_per_mwh"] for kind in ("nonbaseload", "total")]
    return np.outer(pair, np.ones(len(terms.years)))


def _price_setting(
    terms: Terms, settings: PriceSettings, outlook: Outlook, region: str, said: Statements
) -> Floats:
    stand_in = outlook.stand_in_note(region)
    statement = (
        f"Those of the plants that set the price in {outlook.label}: gas, and coal off peak in the "
        f"years when it does. Rates are held after {outlook.last_year}.{stand_in}"
    )
    said.used(_TOPIC, statement, region, assumed=outlook.published or bool(stand_in))
    rates = outlook.tonnes_co2e_per_mwh(terms.gwp, settings.full_coal_share)
    return rates[:, terms.years - YEARS[0]]


def _long_run_rates(inputs: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Gather the rates of the emissions folder, and those that came with Cambium's prices."""
    hourly = inputs["hourly_prices"].dropna(subset=MARGINAL)
    files = [yearly_rates(rows).assign(source_file=f) for f, rows in hourly.groupby("source_file")]
    return pd.concat([inputs["marginal_emission_rates"], *files], ignore_index=True)


def _long_run(terms: Terms, rates: pd.DataFrame, region: str, said: Statements) -> Floats | None:
    for place in nearest_regions(region):
        rows = rates[rates["price_region"] == place]
        if rows.empty:
            continue
        yearly = rows.groupby("year")[RATES].mean().astype(float)
        first, last = yearly.index[[0, -1]]
        stand_in = "" if place == region else f" Those of {place} stand in."
        statement = (
            f"Long-run marginal rates of {', '.join(sorted(set(rows['source_file'])))} for "
            f"{first}-{last}, interpolated, and held outside those years.{stand_in}"
        )
        said.used(_TOPIC, statement, region, assumed=bool(stand_in or last < terms.online_year))
        return np.array(
            [np.interp(terms.years, yearly.index.astype(int), yearly[r]) for r in RATES]
        )
    return None


def _rows(terms: Terms, rates: Mapping[tuple[str, str], Floats]) -> pd.DataFrame:
    rows = [
        (*place, *year)
        for place, pair in rates.items()
        for year in zip(terms.years, *pair, strict=True)
    ]
    return pd.DataFrame(rows, columns=["price_region", "egrid_subregion", "year", *RATES])
