"""The choice of an Annual Energy Outlook, and one region's fuel outlook from it."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from tailrace.errors import InputError
from tailrace.markets.energy_value import (
    coal_hours_share,
    fuel_cost_values,
    lambda_ratio_values,
    running_cost_usd_per_mwh,
)
from tailrace.markets.ghg import GWP_SETS
from tailrace.markets.prices import published
from tailrace.markets.prices.levels import Levels
from tailrace.markets.prices.terms import YEARS
from tailrace.regions import NATION, nearest_regions
from tailrace.settings.prices import PriceSettings
from tailrace.units import Floats, GwpSet

FUELS = ("gas", "coal")
_COLUMNS = [f"{fuel}_{unit}" for fuel in FUELS for unit in ("usd_per_mmbtu", "quads", "twh")]
#: Outside this range, in MMBtu/MWh, fuel use over generation is the rounding of tiny amounts.
_HEAT_RATES = (5.0, 20.0)
_MMBTU_PER_MWH_IN_A_QUAD_PER_TWH = 1000.0
_KG_PER_TONNE = 1000.0


@dataclass(frozen=True)
class Outlook:
    """One region's projection in real dollars, over `YEARS`."""

    edition: int
    case: str
    region: str
    first_year: int
    last_year: int
    usd_per_mmbtu: dict[str, Floats]
    heat_rate_mmbtu_per_mwh: dict[str, Floats]
    coal_share: Floats
    #: True of the few figures that stand in where no file holds an outlook.
    published: bool = False

    @property
    def label(self) -> str:
        if self.published:
            return f"AEO{self.edition} (published figures)"
        base_case = _is_base_case(self.edition, self.case)
        return f"AEO{self.edition}" + ("" if base_case else f" {self.case}")

    def stand_in_note(self, region: str) -> str:
        """Return a sentence to add if this is not the region's own outlook; else nothing."""
        if self.region == region:
            return ""
        if self.published and self.region == NATION:
            return " The mean of six western regions stands in."
        return f" Its region {self.region} stands in."

    def tonnes_co2e_per_mwh(self, gwp: GwpSet, full_coal: float) -> Floats:
        """Return the on- and off-peak emissions of the plants that the fuel-cost method runs."""
        weights = np.array([1, *GWP_SETS[gwp]]) / _KG_PER_TONNE
        heat = self.heat_rate_mmbtu_per_mwh
        gas, coal = (heat[fuel] * (weights @ published.FUEL_KG_PER_MMBTU[fuel]) for fuel in FUELS)
        gas_cost, coal_cost = (heat[fuel] * self.usd_per_mmbtu[fuel] for fuel in FUELS)
        coal_hours = coal_hours_share(self.coal_share, full_coal)
        return np.array([gas, gas + np.where(coal_cost < gas_cost, coal_hours * (coal - gas), 0)])

    def energy_values(
        self, usd_per_mmbtu: dict[str, Floats], ratios: tuple[float, float] | None, full_coal: float
    ) -> Floats:
        """Return on- and off-peak $/MWh at the given fuel prices: the mean of the two methods."""
        gas, coal = (
            running_cost_usd_per_mwh(usd_per_mmbtu[fuel], self.heat_rate_mmbtu_per_mwh[fuel])
            for fuel in FUELS
        )
        methods = [fuel_cost_values(gas, coal, self.coal_share, full_coal)]
        if ratios:
            methods.append(lambda_ratio_values(gas, coal, self.coal_share, ratios))
        return np.asarray(np.mean(methods, axis=0))


class Outlooks:
    """The rows of ``aeo_projections`` that the settings allow, newest edition first."""

    def __init__(self, projections: pd.DataFrame, settings: PriceSettings, levels: Levels) -> None:
        self._levels = levels
        self.find = cache(self._find)
        rows = _allowed(projections, settings).sort_values("source_file", kind="stable")
        real = rows["value"] * levels.to_real(rows["dollar_year"].fillna(levels.base_year))
        keys = ["aeo_edition", "aeo_case", "price_region", "year", "quantity"]
        wide = real.groupby([rows[key] for key in keys]).last().unstack()
        self._tables = {
            key: table.droplevel([0, 1, 2])
            for key, table in wide.reindex(columns=_COLUMNS).groupby(level=[0, 1, 2])
        }
        self._cases: list[tuple[int, str]] = sorted(
            {key[:2] for key in self._tables},
            key=lambda case: (-case[0], not _is_base_case(*case), case[1]),
        )

    def nearest(self, region: str) -> Outlook:
        """Return the newest outlook for the region or one that overlaps it.

        Failing those it is the nation's, and failing that the published figures.
        """
        *regional, _ = nearest_regions(region)
        wanted = [(*case, place) for case in self._cases for place in regional]
        wanted += [(*case, NATION) for case in self._cases]
        found = next(filter(None, (self.find(*key) for key in wanted)), None)
        return found or _published(region, self._levels)

    def _find(self, edition: int, case: str, region: str) -> Outlook | None:
        """Return one outlook; None unless it has the price, use and generation of gas."""
        table = self._tables.get((edition, case, region))
        if table is None:
            return None
        prices, heat_rates, burned = {}, {}, {}
        for fuel in FUELS:
            price, twh = table[f"{fuel}_usd_per_mmbtu"], table[f"{fuel}_twh"]
            heat_rate = table[f"{fuel}_quads"] / twh * _MMBTU_PER_MWH_IN_A_QUAD_PER_TWH
            # A price of 0 means that none of the fuel is burned, not that it is free.
            known = (price > 0) & heat_rate.between(*_HEAT_RATES)
            prices[fuel], heat_rates[fuel] = _spread(price[known]), _spread(heat_rate[known])
            burned[fuel] = (
                twh.where((price != 0) & known.any(), 0).interpolate(limit_area="inside").fillna(0)
            )
        if not burned["gas"].any():
            return None
        coal_share = (burned["coal"] / (burned["coal"] + burned["gas"])).dropna()
        span = coal_share.index[0], coal_share.index[-1]
        return Outlook(edition, case, region, *span, prices, heat_rates, _spread(coal_share))


def _published(region: str, levels: Levels) -> Outlook:
    """Draw lines through the published gas prices. In that outlook western coal ends by 2032."""
    known = published.GAS_USD_PER_MMBTU
    source = next((near for near in nearest_regions(region) if near in known), NATION)
    among = [source] if source in known else list(known)
    gas = np.mean([known[place] for place in among], axis=0)
    heat_rate = np.mean([published.GAS_MMBTU_PER_MWH[place] for place in among])
    years, no_coal = published.GAS_YEARS, np.full(len(YEARS), np.nan)
    real = np.interp(YEARS, years, gas) * levels.to_real(published.GAS_DOLLAR_YEAR)
    return Outlook(
        published.GAS_EDITION,
        case="",
        region=source,
        first_year=years[0],
        last_year=years[-1],
        usd_per_mmbtu={"gas": real, "coal": no_coal},
        heat_rate_mmbtu_per_mwh={"gas": np.full(len(YEARS), heat_rate), "coal": no_coal},
        coal_share=np.zeros(len(YEARS)),
        published=True,
    )


def _spread(known: pd.Series) -> Floats:
    """Fill `YEARS`. Those before the outlook take the median of its first ten.

    An outlook's first year is a short-term estimate, and can be far from normal, as 2022 was.
    """
    if known.empty:
        return np.full(len(YEARS), np.nan)
    return np.asarray(np.interp(YEARS, known.index, known, left=known.iloc[:10].median()))


def _is_base_case(edition: int, case: str) -> bool:
    """AEO2026 has a counterfactual baseline in place of a reference case."""
    return case.lower() in (f"ref{edition}", f"cb{edition}")


def _allowed(projections: pd.DataFrame, settings: PriceSettings) -> pd.DataFrame:
    for name, wanted in (("aeo_edition", settings.aeo_edition), ("aeo_case", settings.aeo_case)):
        if wanted is None:
            continue
        given = projections[name].astype(str)
        matches = given.str.lower() == str(wanted).lower()
        if not matches.any():
            at_hand = ", ".join(sorted(set(given))) or "none"
            raise InputError(f"prices.{name}: no price file holds {wanted!r} (at hand: {at_hand})")
        projections = projections[matches]
    return projections
