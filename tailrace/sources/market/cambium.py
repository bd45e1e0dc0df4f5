"""NREL's Cambium: modelled hourly costs of energy, and long-run marginal emission rates."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from tailrace.regions import NATION, STATE_REGIONS
from tailrace.sources.market.file import MarketFile, assuming, prices_in, squeezed
from tailrace.sources.market.hourly import hourly_file
from tailrace.sources.tabular import Grid, TextTable, name_key, table_in, without_repeats

MARGINAL = "marginal_tonnes_co2e_per_mwh"
RATES = ["on_peak_tonnes_co2e_per_mwh", "off_peak_tonnes_co2e_per_mwh"]

#: Like Cambium's years, this one starts on a Sunday and has no February 29.
_CALENDAR_YEAR = 2023
#: The hours ending 7 to 22, by their start.
_ON_PEAK_HOURS = (6, 21)
_KG_PER_TONNE = 1000.0
#: No plant emits this much, in kg/MWh.
_HIGHEST_RATE = 5000
#: Combustion comes first, as it is what eGRID and the outlook count.
_RATE = {"lrmer_co2e_c": ["lrmer_co2e", "lrmer_co2e_kg_per_mwh", "lrmer_co2e_kg_mwh"]}
#: Cambium's regions since 2023, each with the price regions that lie mostly in it.
_AREAS = {
    "caiso": "california",
    "ercot": "texas",
    "frcc": "florida",
    "isone": "new_england",
    "misocentral": "midcontinent_central midcontinent_east",
    "misonorth": "midcontinent_west",
    "misosouth": "midcontinent_south",
    "northerngrideast": "basin",
    "northerngridsouth": "basin",
    "northerngridwest": "northwest",
    "nyiso": "upstate_new_york new_york_city",
    "pjmeast": "pjm_east pjm_dominion",
    "pjmwest": "pjm_west",
    "sertp": "serc_central serc_east serc_southeast",
    "sppnorth": "spp_north",
    "sppsouth": "spp_south spp_central",
    "westconnectnorth": "rockies",
    "westconnectsouth": "southwest",
    "usa": NATION,
    # Earlier releases went by eGRID's subregions.
    "aznmc": "southwest",
    "camxc": "california",
    "erctc": "texas",
    "frccc": "florida",
    "newec": "new_england",
    "nwppc": "northwest",
    "nystc": "upstate_new_york",
    "rmpac": "rockies",
    **{state.lower(): region for state, (region, _) in STATE_REGIONS.items()},
    "ca": "california",
}
#: The headings under which a file names its place, the most telling first.
_PLACES = ("state", "gea", "country")


def read(grids: Sequence[Grid]) -> MarketFile | None:
    hours = ["timestamp_local", "energy_cost_busbar"]
    if table := table_in(grids, hours, {**_RATE, "price": []}):
        return _hourly(assuming(table, date_order="month_first"))
    optional = {"t": ["year"], **{name: [] for name in (*_PLACES, "scenario", "m", "h")}}
    if (table := table_in(grids, _RATE, optional)) is None:
        return None
    if "t" not in table or not any(place in table for place in _PLACES):
        raise table.error(
            "has Cambium's emission rates without their year and place; give NREL's whole hourly "
            "file, or a table headed gea (or state), year, lrmer_co2e_c"
        )
    return _yearly(table)


def on_model_weekdays(dates: pd.Series) -> pd.Series:
    """Move the days of one of Cambium's years to a year that has the model's weekdays."""
    parts = {"year": _CALENDAR_YEAR, "month": dates.dt.month, "day": dates.dt.day}
    return pd.to_datetime(pd.DataFrame(parts)).dt.as_unit("s")


def yearly_rates(hourly: pd.DataFrame) -> pd.DataFrame:
    """Average hourly marginal rates on and off peak, for each series and year."""
    on_peak = hourly["clock_hour"].between(*_ON_PEAK_HOURS)
    rates = hourly[MARGINAL].where(on_peak), hourly[MARGINAL].mask(on_peak)
    rows = hourly.assign(year=hourly["date"].dt.year, **dict(zip(RATES, rates, strict=True)))
    return rows.groupby(["series", "price_region", "year"], as_index=False)[RATES].mean()


def _hourly(table: TextTable) -> MarketFile:
    about = _about(table)
    dollar_year = re.match(r"\d{4}", about.get("dollar_year", ""))
    if not dollar_year:
        raise table.error("lacks Cambium's first two lines, which give its dollar year and place")
    if about.get("start_day", "Sunday") != "Sunday":
        raise table.error(
            f"starts on a {about['start_day']}, where Cambium's years start on Sunday"
        )
    places = [about[name] for name in _PLACES if name in about]
    start = table.times("timestamp_local")
    table.refuse(
        start.dt.strftime("%m%d") == "0229", "timestamp_local", "is not a day of Cambium's"
    )
    price = "price" if "price" in table else "energy_cost_busbar"
    name = ["Cambium", about.get("scenario"), about.get("r") or next(iter(places), None)]
    rows = pd.DataFrame(
        {
            "series": " ".join(filter(None, name)),
            "price_region": next(iter(_regions(places[0]) if places else ()), None),
            "date": start.dt.normalize(),
            "hour": start.dt.hour + 1,
            "usd_per_mwh": prices_in(table, price),
            "dollar_year": int(dollar_year[0]),
        }
    )
    if "lrmer_co2e_c" in table:
        rows[MARGINAL] = _rate(table)
    table.note(
        f"The price is {price if price != 'price' else table.heading(price)}, in dollars of "
        f"{dollar_year[0]}; total_cost_busbar would count capacity, which is valued apart.",
        "Hours are those of timestamp_local, on standard time. The year starts on a Sunday, "
        "whatever its dates say.",
    )
    return hourly_file(table, rows, "NREL Cambium hourly", "model")


def as_emission_rates(file: MarketFile) -> MarketFile:
    """Return the marginal rates of an hourly file, if it has any, or else the file."""
    if MARGINAL not in file.rows:
        return file
    return replace(file, kind="marginal_emission_rates", rows=yearly_rates(file.rows))


def _yearly(table: TextTable) -> MarketFile:
    if "scenario" in table and len(cases := table.text("scenario").unique()) > 1:
        keep = table.text("scenario").map(squeezed) == "midcase"
        if not keep.any():
            raise table.error(
                f"has several scenarios ({', '.join(cases[:6])}); keep the rows of one"
            )
        table = table.where(keep)
        table.note(f"Of {len(cases)} scenarios only the Mid-case is read.")
    place = table.text(next(name for name in _PLACES if name in table))
    rows = pd.DataFrame(
        {"series": place, "year": table.integers("t", low=2000, high=2200), "rate": _rate(table)}
    )
    if "m" in table or "h" in table:
        rows = rows.groupby(["series", "year"], as_index=False).mean()
        table.note("The rates of months and hours are averaged over each year.")
    rows = without_repeats(table, rows, ["series", "year"], ["rate"])
    rows = rows.assign(price_region=rows["series"].map(_regions)).explode("price_region")
    if (unplaced := rows["price_region"].isna()).all():
        raise table.error("names no state, and none of Cambium's regions")
    if unplaced.any():
        names = ", ".join(rows.loc[unplaced, "series"].unique())
        table.note(f"Left out for having no price region: {names}.")
    rate = rows.pop("rate")
    rows = rows.assign(**dict.fromkeys(RATES, rate.to_numpy()))[~unplaced]
    layout = "NREL Cambium long-run marginal emission rates"
    return MarketFile(
        "marginal_emission_rates", layout, tuple(table.notes), rows.reset_index(drop=True)
    )


def _rate(table: TextTable) -> pd.Series:
    kg_per_mwh, heading = table.signed_numbers("lrmer_co2e_c"), table.heading("lrmer_co2e_c")
    table.refuse(kg_per_mwh.abs() > _HIGHEST_RATE, "lrmer_co2e_c", "is not a rate in kg/MWh")
    counted = "combustion only" if name_key(heading).endswith("_c") else "upstream included"
    table.note(f"The long-run marginal emission rate is {heading}, in kg/MWh, {counted}.")
    return kg_per_mwh / _KG_PER_TONNE


def _about(table: TextTable) -> dict[str, str]:
    """Return the names of the first line, each with its value from the second."""
    if len(table.titles) < 2:
        return {}
    (_, names), (_, values) = table.grid.rows(2)
    return {name_key(name): value for name, value in zip(names, values, strict=True) if value}


def _regions(place: str) -> list[str]:
    return _AREAS.get(squeezed(place), "").split()
