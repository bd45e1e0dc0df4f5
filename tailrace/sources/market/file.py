"""What every market reader returns, and the steps that they share."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, Self

import pandas as pd

from tailrace.settings.reading import setting_hint
from tailrace.sources.tabular import TextTable, name_key

Kind = Literal[
    "outlook",
    "hourly_prices",
    "prices",
    "fuel_prices",
    "cost_index",
    "emission_rates",
    "marginal_emission_rates",
]

#: Far above any market's price cap, in $/MWh.
_HIGHEST_PRICE = 100_000
_USUAL_PRICES = (2.0, 1000.0)
_FEWEST_FOR_A_REMARK = 20
#: Fixed, so that a file reads the same on any day.
_FIRST_YEAR, _LAST_RECORD_YEAR, _LAST_FORECAST_YEAR = 1970, 2045, 2090


class ClockProblem(str):
    """A note that a file's hours cannot be put on a local clock."""


class Implausible(str):
    """A note that a file's values are unlikely to be what they claim."""

    #: What looks wrong, as a clause.
    finding: str

    @classmethod
    def of(cls, finding: str, advice: str) -> Self:
        note = cls(f"Implausible: {finding}. {advice}")
        note.finding = finding
        return note


@dataclass(frozen=True)
class MarketFile:
    """A file as it was read.

    Attributes
    ----------
    kind
        What `rows` holds. They have columns of the table that the kind is ingested into:
        ``aeo_projections``, ``hourly_prices``, ``market_prices``, ``fuel_prices``,
        ``cost_indexes``, ``egrid_rates`` or ``marginal_emission_rates``.
    layout, notes
        The name of the layout, and how the file was read, in words.
    """

    kind: Kind
    layout: str
    notes: tuple[str, ...]
    rows: pd.DataFrame

    @property
    def clock_problem(self) -> str | None:
        """Why the hours cannot be laid on a plant's day, and the setting that mends it."""
        return next((note for note in self.notes if isinstance(note, ClockProblem)), None)

    @property
    def doubt(self) -> str | None:
        """What looks wrong in its values, if anything does."""
        findings = (note.finding for note in self.notes if isinstance(note, Implausible))
        return "; ".join(findings) or None


def assuming(table: TextTable, **defaults: Any) -> TextTable:
    """Return the table with the reading options that its layout implies, unless they are set."""
    options = table.grid.options
    unset = {name: value for name, value in defaults.items() if getattr(options, name) is None}
    return replace(table, grid=replace(table.grid, options=options.model_copy(update=unset)))


def squeezed(name: str) -> str:
    """Reduce a name to its letters and digits, in lower case."""
    return name_key(name).replace("_", "")


def in_prices_folder(path: Path) -> bool:
    return any(folder.name == "prices" for folder in path.absolute().parents[:2])


def chosen_series(table: TextTable, names: pd.Series) -> pd.Series:
    """Mark the rows of the series that the option ``station`` names, in full or in part, or all."""
    station, given = table.grid.options.station, names.unique().tolist()
    if not station or len(given) == 1:
        return pd.Series(True, names.index)
    key = squeezed(station)
    # The name in the tables may have the market before it, or the run after.
    shown = {key, squeezed(station.partition(" ")[2]), squeezed(station.rpartition(" ")[0])} - {""}
    fitting = (
        [name for name in given if squeezed(name) == key]
        or [name for name in given if squeezed(name) in shown]
        or [name for name in given if key in squeezed(name)]
    )
    if len(fitting) != 1:
        listed = ", ".join((fitting or given)[:8])
        hint = setting_hint(table.grid.file, "station to one of them")
        raise table.error(f"has no one series called {station!r}, but {listed}; {hint}")
    table.note(f"Only {fitting[0]} is read, as station says.")
    return names == fitting[0]


def prices_in(table: TextTable, column: str | int) -> pd.Series:
    """Return a column of electricity prices, NaN where there is none. They may be negative."""
    prices = table.signed_numbers(column)
    table.refuse(prices.abs() > _HIGHEST_PRICE, column, "is too large to be a price")
    return prices


def remark_on(table: TextTable, rows: pd.DataFrame, column: str, *, observed: bool) -> None:
    """Note values and dates that are unlikely for prices of electricity."""
    prices = rows.groupby("series")[column].agg(["count", "min", "max", "median"])
    same = prices[(prices["count"] >= _FEWEST_FOR_A_REMARK) & (prices["min"] == prices["max"])]
    low, high = _USUAL_PRICES
    usual = prices["median"].abs()
    odd = prices[(usual > high) | (prices[["min", "max"]].abs().max(axis=1) < low)]
    if len(same):
        finding = f"every price of {same.index[0]} is the same, {same['min'].iloc[0]:g} $/MWh"
        table.note(Implausible.of(finding, "Check that the column is the price."))
    elif len(odd):
        finding = f"the median price of {odd.index[0]} is {odd['median'].iloc[0]:g} $/MWh"
        table.note(Implausible.of(finding, "Check the column and its unit."))
    first, last = rows["date"].min().year, rows["date"].max().year
    if first < _FIRST_YEAR or last > (_LAST_RECORD_YEAR if observed else _LAST_FORECAST_YEAR):
        table.note(Implausible.of(f"prices are dated {first} to {last}", "Check the years."))


def span(rows: pd.DataFrame) -> str:
    """Say which series and dates `rows` cover, and where each series is placed."""
    places = rows.drop_duplicates("series").set_index("series")["price_region"].fillna("no region")
    named = [f"{series} ({region})" for series, region in places.iloc[:12].items()]
    more = f" and {len(places) - len(named):,} more" if len(places) > len(named) else ""
    first, last = rows["date"].min(), rows["date"].max()
    return f"From {first:%Y-%m-%d} to {last:%Y-%m-%d}: {', '.join(named)}{more}."
