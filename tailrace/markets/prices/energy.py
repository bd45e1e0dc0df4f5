"""Chapter 5's energy values for each region, steered by the latest observed prices."""

from collections.abc import Mapping
from copy import copy

import numpy as np
import pandas as pd

from tailrace.markets.energy_value import ON_PEAK_TIME_SHARE, extrapolate, faded_gap
from tailrace.markets.prices.levels import Levels
from tailrace.markets.prices.observed import (
    PRICES,
    SPOT,
    describe,
    latest_year,
    month_name,
    monthly_fuel_prices,
    monthly_prices,
    stand_in_note,
)
from tailrace.markets.prices.outlook import FUELS, Outlook, Outlooks
from tailrace.markets.prices.own import (
    OwnForecast,
    most_specific,
    own_forecast,
    split_own_forecasts,
)
from tailrace.markets.prices.shapes import lambda_ratios, monthly_factors
from tailrace.markets.prices.terms import YEARS, Statements, Terms
from tailrace.regions import NATION, nearest_regions
from tailrace.settings.prices import PriceSettings
from tailrace.units import Floats


class EnergyPrices:
    """Builds one scenario's real prices, region by region, and notes what they rest on.

    Yearly arrays here are on- and off-peak values over `YEARS`.
    """

    def __init__(
        self,
        terms: Terms,
        settings: PriceSettings,
        inputs: Mapping[str, pd.DataFrame],
        outlooks: Outlooks,
        levels: Levels,
        said: Statements,
    ) -> None:
        self._terms, self._settings, self._levels, self._said = terms, settings, levels, said
        prices = inputs["market_prices"]
        placed = prices["series"].map(settings.series_regions).astype("str")
        prices = prices.assign(price_region=placed.fillna(prices["price_region"]))
        self._own, observed = split_own_forecasts(prices, terms, settings, said)
        self._observed = monthly_prices(observed, levels)
        self._fuels = monthly_fuel_prices(inputs["fuel_prices"], levels)
        self._outlooks = outlooks
        self._own_by_rows: dict[tuple[int, ...], OwnForecast] = {}
        self._neighbours: dict[str, tuple[Floats, Floats]] = {}
        self._forecasts: set[str] = set()
        self._last_months: set[int] = set()
        #: Whether every region built so far has a forecast from the home folder.
        self.from_inputs = True

    @property
    def vintage(self) -> str:
        """The forecasts and the latest observed month behind the regions built so far."""
        forecasts = " + ".join(sorted(self._forecasts)) or "none"
        if not self._last_months:
            return forecasts
        return f"{forecasts}, observed to {month_name(max(self._last_months))}"

    def real_prices(self, region: str) -> Floats:
        """Return $/MWh of the base year by period (on peak, off peak), scenario year and month."""
        terms, settings, said = self._terms, self._settings, self._said
        if (given := most_specific(self._own, region)) is not None:
            # One forecast often serves every region.
            if (key := tuple(given.index)) not in self._own_by_rows:
                self._own_by_rows[key] = own_forecast(given, terms, settings, self._levels)
            own = self._own_by_rows[key]
            said.used("energy prices", own.statement, region, assumed=own.is_extrapolated)
            self._forecasts.add(own.label)
            return own.usd_per_mwh
        yearly, factors = forecast = self._forecast(region)
        rows = self._latest(self._observed, nearest_regions(region))
        if len(rows):
            if stand_in_note(rows, region):
                # What carries over from a neighbour is its gap to its own forecast, not its level.
                forecast = self._neighbours_forecast(rows["place"].iloc[0])
            yearly = yearly + self._shift(*forecast, rows, region, "observed electricity prices")
        return np.asarray(yearly[:, terms.years - YEARS[0], None] * factors[:, None, :])

    def _forecast(self, region: str) -> tuple[Floats, Floats]:
        """Return yearly values, steered by fuel prices only, and their monthly factors."""
        yearly = self._from_outlook(self._outlooks.nearest(region), region)
        years = self._settings.shape_years
        return yearly, monthly_factors(self._observed, region, years, self._said)

    def _neighbours_forecast(self, place: str) -> tuple[Floats, Floats]:
        if place not in self._neighbours:
            unrecorded = copy(self)
            unrecorded._said = Statements()
            self._neighbours[place] = unrecorded._forecast(place)
        return self._neighbours[place]

    def _from_outlook(self, outlook: Outlook, region: str) -> Floats:
        settings = self._settings
        self._forecasts.add(outlook.label)
        self.from_inputs &= not outlook.published
        ratios = lambda_ratios(self._observed, region, settings.shape_years, self._said)
        steered = {fuel: self._fuel_price(outlook, fuel, region) for fuel in FUELS}
        projected, moved = (
            outlook.energy_values(prices, ratios, settings.full_coal_share)
            for prices in (outlook.usd_per_mmbtu, steered)
        )
        # The trend is the outlook's alone, so that a passing gap is not carried on for decades.
        first, end = outlook.first_year - YEARS[0], outlook.last_year - YEARS[0] + 1
        extended = projected.copy()
        for values in extended:
            limit = settings.long_run_escalation_rate
            values[first:] = extrapolate(values[first:end], len(YEARS) - end, limit_rate=limit)

        stand_in = outlook.stand_in_note(region)
        no_coal = "" if outlook.coal_share[end - 1] else " Gas sets off-peak values without coal."
        source = (
            f"No outlook file covers it. Published gas prices of AEO{outlook.edition}"
            if outlook.published
            else f"Fuel costs of AEO{outlook.edition} ({outlook.case})"
        )
        statement = f"{source} to {outlook.last_year}, then their tapered trend.{no_coal}{stand_in}"
        assumed = outlook.published or bool(stand_in)
        self._said.used("energy prices", statement, region, assumed=assumed)
        return extended + moved - projected

    def _fuel_price(self, outlook: Outlook, fuel: str, region: str) -> Floats:
        """Move the outlook's price of a fuel by its gap to the latest observed prices."""
        price = outlook.usd_per_mmbtu[fuel]
        rows = self._latest_fuel(fuel, region) if np.isfinite(price).all() else self._fuels[:0]
        if rows.empty:
            return price
        # A national price is compared with the nation's outlook, where the inputs hold that.
        national = rows["place"].iloc[0] in (NATION, SPOT)
        like = self._outlooks.find(outlook.edition, outlook.case, NATION) if national else None
        expected = (like or outlook).usd_per_mmbtu[fuel]
        expected = np.where(np.isnan(expected), price, expected)
        gaps = rows["usd_per_mmbtu"].to_numpy() - expected[rows["month"] // 12 - YEARS[0]]
        self._note_gap(f"observed {fuel} prices", rows, gaps, "MMBtu", region)
        return np.maximum(price + self._faded(gaps, rows), 0)

    def _shift(
        self, yearly: Floats, factors: Floats, rows: pd.DataFrame, region: str, topic: str
    ) -> Floats:
        """Return the fading gap of observed prices to yearly values, compared month for month."""
        level = yearly[:, rows["month"] // 12 - YEARS[0]]
        expected = level * factors[:, rows["month"] % 12]
        on_peak, off_peak, all_hours = rows[PRICES].to_numpy().T
        hours = np.array([ON_PEAK_TIME_SHARE, 1 - ON_PEAK_TIME_SHARE])
        gaps = np.array([on_peak, off_peak]) - expected
        # A period without a price of its own moves by the same share as what was observed.
        with np.errstate(divide="ignore", invalid="ignore"):
            for share in ((all_hours - hours @ expected) / (hours @ level), *(gaps / level)):
                gaps = np.where(np.isfinite(gaps), gaps, share * level)
        gaps = np.where(np.isfinite(gaps), gaps, 0)
        self._note_gap(topic, rows, hours @ gaps, "MWh", region)
        return np.array([self._faded(gap, rows) for gap in gaps])

    def _latest_fuel(self, fuel: str, region: str) -> pd.DataFrame:
        rows = self._fuels[self._fuels["fuel"] == fuel] if len(self._fuels) else self._fuels
        return self._latest(rows, (*nearest_regions(region), SPOT))

    def _latest(self, monthly: pd.DataFrame, places: tuple[str, ...]) -> pd.DataFrame:
        return latest_year(monthly, places if self._settings.gap_half_life_years else ())

    def _faded(self, gaps: Floats, rows: pd.DataFrame) -> Floats:
        half_life = self._settings.gap_half_life_years
        return faded_gap(gaps, rows["weight"], (rows["month"] + 0.5) / 12, YEARS + 0.5, half_life)

    def _note_gap(
        self, topic: str, rows: pd.DataFrame, gaps: Floats, per: str, region: str
    ) -> None:
        self._last_months.add(int(rows["month"].max()))
        year = self._terms.base_year
        mean, left = np.average(gaps, weights=rows["weight"]), self._faded(gaps, rows)
        stand_in = stand_in_note(rows, region)
        statement = (
            f"{describe(rows)}: {mean:+.2f} $/{per} from the forecast. That counts as "
            f"{left[year - YEARS[0]]:+.2f} in {year}, and halves every "
            f"{self._settings.gap_half_life_years:g} years.{stand_in}"
        )
        self._said.used(topic, statement, region, assumed=bool(stand_in))
