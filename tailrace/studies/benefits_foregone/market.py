"""Market files that a study names: hourly prices for its ratios, outlooks for its forecast."""

import numpy as np
import pandas as pd

from tailrace.errors import InputError
from tailrace.markets.blocks import BLOCKS, block_means
from tailrace.sources.market import read_market_file
from tailrace.sources.market.hourly import daily_prices
from tailrace.studies.benefits_foregone.spec import Study
from tailrace.studies.fields import FieldError, check_name
from tailrace.studies.files import StudyFile
from tailrace.units import HOURS_PER_DAY, USD_PER_MWH_PER_CENT_PER_KWH, Floats

_LAYOUTS = {
    "hourly_prices": "hourly prices: from CAISO, MISO or FERC 714, or as date, hour and price",
    "outlook": "regional tables of the Annual Energy Outlook",
}


def hourly_ratios(study: Study, file: StudyFile, names: tuple[str, ...]) -> Floats:
    """Return each month's and block's mean price over the annual price (Appendix F, Table 6)."""
    prices = _whole_days(study, _rows(file, names, "prices.hourly", "hourly_prices"))
    dates, bases = prices.index, study.prices.hourly_base_usd_per_mwh
    if bases is not None:
        if absent := sorted(set(dates.year) - set(bases)):
            raise FieldError(f"prices.hourly_base_usd_per_mwh: has no price for {absent[0]}")
        prices = prices.div(dates.year.map(bases), axis=0)
    means = block_means(dates, prices.to_numpy(), study.schedule.hours(dates))
    hours = study.schedule.mean_month_hours()
    if len(lacking := np.argwhere(np.isnan(means) & (hours > 0))):
        month, block = lacking[0]
        raise FieldError(
            f"prices.hourly: no day of 24 prices gives the {BLOCKS[block]} block "
            f"of month {month + 1}"
        )
    base = 1.0 if bases else np.average(np.nan_to_num(means), weights=hours)
    if base <= 0:
        raise FieldError("prices.hourly: their mean is not above zero; set hourly_base_usd_per_mwh")
    return np.asarray(means / base)


def _whole_days(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row of 24 prices for each day that has just those, and is no gap in a lambda."""
    names, chosen = rows["series"].unique().tolist(), study.prices.hourly_series
    if chosen is None and len(names) > 1:
        raise FieldError(f"prices.hourly_series: is required, one of {', '.join(names[:12])}")
    if chosen is not None:
        check_name("prices.hourly_series", chosen.lower(), "series", [n.lower() for n in names])
        rows = rows[rows["series"].str.lower() == chosen.lower()]
    rows = rows.drop_duplicates(["date", "hour"], keep="last")
    whole = rows.groupby("date")["hour"].transform("size") == HOURS_PER_DAY
    rows = rows[whole & rows["date"].isin(daily_prices(rows)["date"])].sort_values("date")
    by_day = rows["usd_per_mwh"].to_numpy().reshape(-1, int(HOURS_PER_DAY))
    return pd.DataFrame(by_day, index=pd.DatetimeIndex(rows["date"].unique()))


def outlook_forecast(
    study: Study, file: StudyFile, names: tuple[str, ...]
) -> dict[str, dict[int, float]]:
    """Return the region's price of generation in $/MWh by case and year."""
    rows = _rows(file, names, "prices.outlooks", "outlook")
    rows = rows[rows["quantity"] == "generation_cents_per_kwh"]
    own = rows[rows["price_region"] == study.prices.price_region]
    if own.empty:
        known = ", ".join(sorted(set(rows["price_region"]))) or "no region"
        raise FieldError(f"prices.price_region: the outlooks price generation in {known}")
    dollar_years = sorted(set(own["dollar_year"].dropna().astype(int)))
    if len(dollar_years) > 1:
        raise FieldError(f"prices.outlooks: mix the dollars of {dollar_years}; use one edition")
    if dollar_years != [study.dollar_year] and "scale" not in study.prices.model_fields_set:
        raise FieldError(
            f"prices.scale: is required, to bring the outlook's dollars of "
            f"{dollar_years[0] if dollar_years else 'an unstated year'} to {study.dollar_year}"
        )
    prices = own.set_index("year")["value"] * USD_PER_MWH_PER_CENT_PER_KWH
    cases = own["aeo_case"].unique()
    return {case: prices[(own["aeo_case"] == case).to_numpy()].to_dict() for case in cases}


def _rows(file: StudyFile, names: tuple[str, ...], field: str, kind: str) -> pd.DataFrame:
    rows = []
    for data in file.data_files_in(names, field):
        found = read_market_file(data.path, data.options)
        if found is None or found.kind != kind:
            raise InputError(f"{field} needs {_LAYOUTS[kind]}", file=data.path)
        rows.append(found.rows)
    return pd.concat(rows, ignore_index=True)
