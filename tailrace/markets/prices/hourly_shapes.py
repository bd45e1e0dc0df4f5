"""Each hour's price relative to its month's, to be laid on a scenario's monthly prices."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from tailrace.markets.prices.observed import own_places
from tailrace.markets.prices.terms import Statements, Terms
from tailrace.regions import nearest_regions, same_grid
from tailrace.settings.prices import PriceSettings
from tailrace.sources.market.cambium import on_model_weekdays
from tailrace.sources.market.clock import hours_in_day
from tailrace.sources.market.hourly import latest_years

_TOPIC = "hourly prices"
#: Which kind of series is taken where a region has several.
_PREFERRED = ("own", "model", "iso", "lambda")
#: A month needs a week of whole days.
_FEWEST_DAYS = 7
#: Differences between hours are never measured against less than this, in $/MWh.
_LOWEST_LEVEL = 5.0


def hourly_shapes(
    terms: Terms,
    regions: Sequence[str],
    settings: PriceSettings,
    hourly: pd.DataFrame,
    said: Statements,
) -> pd.DataFrame:
    """Return the rows of ``scenario_hourly_prices``, given those of ``hourly_prices``."""
    usable: list[pd.DataFrame] = []
    short: list[str] = []
    for rows in _series(terms, settings, hourly):
        if rows["date"].dt.month.nunique() == 12:
            usable.append(rows)
        elif len(rows):
            short.append(rows["series"].iloc[0])

    shapes = []
    # Many regions may take the same series.
    made: dict[str, tuple[str, pd.DataFrame]] = {}
    for region in regions:
        chosen = _nearest(usable, region)
        if chosen is None:
            lack = f" Too few months are covered by {', '.join(short[:4])}." if short else ""
            statement = (
                "No year of hourly prices is at hand for this grid: flexibility is not valued."
            )
            said.assumed(_TOPIC, statement + lack, region)
            continue
        own = chosen["place"].iloc[0] in own_places(region)
        stand_in = "" if own else " They stand in for the region's own."
        if (series := chosen["series"].iloc[0]) not in made:
            made[series] = _describe(chosen), _shape(chosen)
        described, shape = made[series]
        statement = f"The hours of {described}, laid on the monthly prices.{stand_in}"
        said.used(_TOPIC, statement, region, assumed=not own)
        shapes.append(shape.assign(price_region=region))
    return pd.concat(shapes, ignore_index=True) if shapes else pd.DataFrame()


def relative_prices(prices: pd.Series, month: pd.Series, *, guarded: bool = True) -> pd.Series:
    """Return each price over its month's mean, such that every month averages 1.

    A sunny spring can average about zero, and its ratios are then of any size. So, if `guarded`,
    a month cheaper than its year has its differences measured against the year's mean.

    Parameters
    ----------
    month
        Counted as ``12 * year + month - 1``. Years are taken to end with the last.
    """
    mean = prices.groupby(month).transform("mean")
    year_mean = prices.groupby((month.max() - month) // 12).transform("mean")
    level = np.maximum(np.maximum(mean, year_mean) if guarded else mean, _LOWEST_LEVEL)
    return 1 + (prices - mean) / level


def _series(terms: Terms, settings: PriceSettings, hourly: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Yield the usable days of each series. Where files overlap, the last by name wins."""
    hourly = hourly[hourly["only_scenario"].fillna(terms.scenario) == terms.scenario]
    for series, given in hourly.groupby("series"):
        files = pd.Series(pd.factorize(given["source_file"], sort=True)[0], given.index)
        rows = given[files == files.groupby(given["date"]).transform("max")]
        if rows["market"].iloc[0] == "model":
            years = rows["date"].dt.year
            away = (years - (terms.online_year + terms.last_year) / 2).abs()
            rows = rows[years == years[away.idxmin()]]
        rows = latest_years(rows)
        hours = rows.groupby("date")["hour"].transform("size")
        # A clock that stays on standard time has 24 hours in every day.
        rows = rows[(hours == 24) | (hours == hours_in_day(rows["date"]))]
        days = rows.groupby(_month(rows))["date"].transform("nunique")
        place = settings.series_regions.get(series, given["price_region"].fillna("").iloc[0])
        yield rows[days >= _FEWEST_DAYS].assign(place=place)


def _nearest(series: Sequence[pd.DataFrame], region: str) -> pd.DataFrame | None:
    """Choose the region's own series, else a market's on its grid, else a neighbour's lambda."""
    own = own_places(region)
    near = list(dict.fromkeys((*own, *nearest_regions(region), *same_grid(region), "")))

    def distance(rows: pd.DataFrame) -> tuple[bool, int]:
        place, market = rows["place"].iloc[0], rows["market"].iloc[0]
        return market == "lambda" and place not in own, near.index(place)

    within = [rows for rows in series if rows["place"].iloc[0] in near]
    return min(within, key=lambda rows: (distance(rows), _rank(rows)), default=None)


def _rank(rows: pd.DataFrame) -> tuple[bool, int, int, bool, str]:
    """Prefer a series made for the scenario, then by kind, the latest, and the day-ahead market."""
    first = rows.iloc[0]
    return (
        pd.isna(first["only_scenario"]),
        _PREFERRED.index(first["market"]),
        -rows["date"].max().year,
        " RT" in first["series"],
        first["series"],
    )


def _describe(rows: pd.DataFrame) -> str:
    dates = rows["date"]
    span = f"{dates.nunique():,} whole days from {dates.min():%Y-%m-%d} to {dates.max():%Y-%m-%d}"
    return f"{rows['series'].iloc[0]} ({span})"


def _shape(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.sort_values(["date", "clock_hour", "hour"])
    modelled = rows["market"].iloc[0] == "model"
    relative = relative_prices(rows["usd_per_mwh"], _month(rows), guarded=not modelled)
    return pd.DataFrame(
        {
            "date": on_model_weekdays(rows["date"]) if modelled else rows["date"],
            "hour": rows.groupby("date").cumcount() + 1,
            "clock_hour": rows["clock_hour"],
            "relative_price": relative.round(4),
        }
    )


def _month(rows: pd.DataFrame) -> pd.Series:
    return 12 * rows["date"].dt.year + rows["date"].dt.month - 1
