"""Fit practice to real hourly records, and test it on plants that are left out of the fit.

``python -m benchmarks.schedule_practice`` reads the reference data in ``../shared``.
"""

import sys
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import show
from tailrace.plants.catalog import load_catalog
from tailrace.plants.plant import Plant
from tailrace.records.days import days_of
from tailrace.simulation.energy import powerhouse_of
from tailrace.simulation.hours.practice import (
    FITTED,
    Practice,
    leeway_cfs,
    load_terms,
    price_shape,
    sunday_dip,
)
from tailrace.simulation.hours.schedules import schedules_of
from tailrace.simulation.hours.timeline import Hours, day_of_year, week_and_weekday
from tailrace.simulation.hours.water import Record
from tailrace.units import DAYS_PER_YEAR

EIA_CODES = {
    "bonneville": 3075,
    "chief_joseph": 3921,
    "dworshak": 840,
    "grand_coulee": 6163,
    "ice_harbor": 3925,
    "john_day": 3082,
    "little_goose": 3926,
    "wanapum": 3888,
    "wells": 3886,
}
#: The inventory calls these run-of-river, though three of them shape their days.
RUN_OF_RIVER = ("bonneville", "ice_harbor", "john_day", "little_goose")
FIXED_SHARE = Plant.model_fields["on_peak_share"].default


@dataclass(frozen=True)
class Observed:
    """A plant's whole days: what the model may see, and the hourly turbine flow that it may not."""

    plant: Plant
    hours: Hours
    record: Record
    turbine_cfs: np.ndarray

    @cached_property
    def water(self):
        return self.record.water()

    @cached_property
    def _moments(self):
        days = self.hours.days
        moved_cfs = self.turbine_cfs - days.spread(days.mean(self.turbine_cfs))
        leeway = days.spread(leeway_cfs(self.water.turbine_cfs, self.water.capacity_cfs))
        terms = np.column_stack([load_terms(self.hours), price_shape(self.hours)]) * leeway[:, None]
        return terms.T @ terms, terms.T @ moved_cfs

    def weights_of(self, *shapes):
        """Regress the flow's departure from its day's mean on each shape times the leeway.

        A shape is a row of weights on the load's terms, and last on the price.
        """
        (squares, products), shapes = self._moments, np.array(shapes)
        return np.linalg.solve(shapes @ squares @ shapes.T, shapes @ products)

    def scheduled(self, practice, hours=None):
        hours = hours or self.hours
        swing = practice.effort(self.record.date, self.water) * practice.shape(hours)
        return schedules_of(self.plant, hours, self.water, swing)


def observed(plant, turbine_cfs, price=None, daily=None):
    """Keep the days that have 24 flows and prices. Series are indexed by the local hour's start."""
    rows = pd.DataFrame({"flow": turbine_cfs, "price": 0.0 if price is None else price}).dropna()
    rows = rows[rows.groupby(rows.index.normalize())["flow"].transform("size") == 24]
    flows = rows["flow"].groupby(rows.index.normalize()).mean().to_frame("turbine_flow_cfs")
    flows = flows if daily is None else flows.join(daily)
    days = days_of(plant, flows.rename_axis("date").reset_index())
    date = rows.index.to_numpy().astype("datetime64[D]")
    hours = Hours(date, rows.index.hour.to_numpy(np.intp), rows["price"].to_numpy())
    return Observed(
        plant, hours, Record.of(powerhouse_of(plant, days), days), rows["flow"].to_numpy()
    )


def inventory_plant(shared, code):
    """A peaking plant with the inventory's nameplate and head."""
    row = pd.read_csv(shared / "national/plants.csv", index_col="eia_code").loc[code]
    # The Dalles has no head in the inventory; the Corps gives 81 ft.
    head_ft = next(ft for ft in (row.rated_head_ft, row.glohydrores_head_ft, 81) if pd.notna(ft))
    return Plant(
        name=row["name"],
        capacity_kw=1000 * row.hy_mw,
        rated_head_ft=head_ft,
        peaking=True,
        price_region="northwest",
        egrid_subregion="NWPP",
    )


def once(series):
    return series[~series.index.duplicated()].sort_index()


def caiso_prices(shared):
    files = sorted((shared / "hourly/prices").glob("caiso_lmp_da_hr_zones_*"))
    rows = pd.concat(pd.read_csv(file, skiprows=3) for file in files)
    rows.index = pd.to_datetime(rows.iloc[:, 1])
    rows["utc"] = pd.to_datetime(rows.iloc[:, 0]) - pd.Timedelta(hours=1)
    return rows


def columbia(shared):
    """Return the nine plants, with each one's real on-peak shares of generation."""
    plants, shares = {}, {}
    for name, code in EIA_CODES.items():
        rows = pd.read_csv(shared / f"hourly/plants/{name}_hourly_2007_2016.csv.gz")
        rows.index = pd.to_datetime(rows["date"]) + pd.to_timedelta(rows["hour_ending"] - 1, "h")
        plants[name] = observed(inventory_plant(shared, code), 1000 * rows["turbine_kcfs"])
        made = rows["generation_mw"].dropna()
        shares[name] = on_peak_shares(made.index.to_numpy(), made.index.hour, made.to_numpy())
    return plants, shares


def priced(shared, caiso):
    """Return the three records that have market prices for the same hours."""
    folder, north, hour = shared / "hourly/plants", once(caiso["NP-15 LMP"]), pd.Timedelta(hours=1)
    rows = pd.read_csv(folder / "the_dalles_dataquery_2018_2025.csv.gz")
    rows.index = pd.to_datetime(rows["Date Time"], format="%d-%b-%Y %H:%M") - hour
    dalles = observed(inventory_plant(shared, 3895), 1000 * rows.iloc[:, 1], north)

    rows = pd.read_csv(folder / "wells_dopd_eia930_2015_2021.csv.gz")
    utc = pd.DatetimeIndex(pd.to_datetime(rows[["Year", "Month", "Day", "Hour"]]) - hour, tz="UTC")
    rows.index = utc.tz_convert("America/Los_Angeles").tz_localize(None)
    plant, mw = inventory_plant(shared, EIA_CODES["wells"]), once(rows["Adjusted_Generation_MWh"])
    cfs_per_mw = 1000 / (0.0846 * 0.88 * plant.rated_head_ft)
    wells = observed(plant, mw[mw >= 0] * cfs_per_mw, north)

    rows = pd.read_csv(folder / "glen_canyon_hourly_2024_2026.csv").dropna()
    rows.index = pd.to_datetime(rows["DATETIME"], format="%m/%d/%Y %H:%M")
    daily = pd.read_csv(shared / "hydrology/daily/glen_canyon.csv", index_col=0, parse_dates=True)
    south = once(caiso["SP-15 LMP"].set_axis(caiso["utc"] - 7 * hour))  # On Arizona's clock.
    plant = load_catalog(None)[0]["glen_canyon"]
    glen = observed(plant, rows["PowerRelease"], south, daily[["pool_elevation_ft"]])
    # The limits are on the whole release, of which the bypass is part.
    release_cfs = rows["TotalRelease"].resample("D").mean()[glen.record.date].to_numpy()
    month_kaf = rows["TotalRelease"].resample("MS").sum().reindex(glen.record.date, method="ffill")
    record = replace(glen.record, release_cfs=release_cfs, month_kaf=month_kaf.to_numpy() / 12_100)
    return {"the_dalles": dalles, "wells": wells, "glen_canyon": replace(glen, record=record)}


def fit(unpriced, with_prices, without=None):
    """Fit the load to the first records, the price's weight to the rest, and effort to them all."""
    plants = [each for name, each in unpriced.items() if name != without]
    recent = [each for name, each in with_prices.items() if name != without]
    *terms, price = np.eye(len(FITTED.load) + 1)
    load = np.mean([each.weights_of(*terms) for each in plants], axis=0)
    # Each wave has a variance of a half, and half that where the season scales it.
    steady, seasonal = np.split(load, 2)
    load /= np.sqrt(steady @ steady / 2 + seasonal @ seasonal / 4)
    pairs = [each.weights_of(load @ terms, price) for each in recent]
    efforts = [each.weights_of(load @ terms)[0] for each in plants] + [pair[0] for pair in pairs]
    dips = [sunday_dip(each.record.date, each.water)[0] for each in plants + recent]
    per_dip, base = np.polyfit(dips, efforts, 1)
    # The weight multiplies the effort that the dip predicts, so it is measured against that.
    predicted = base + per_dip * np.array(dips[len(plants) :])
    price_weight = np.mean([pair[1] for pair in pairs] / predicted)
    rest = price_weight, base, per_dip, np.mean(dips), max(dips)
    return Practice(tuple(load.round(3).tolist()), *np.round(rest, 3).tolist())


def on_peak_shares(date, clock_hour, mw):
    """Return the share in the hours ending 7 to 22: Monday to Saturday, and on all days."""
    daytime = (clock_hour >= 6) & (clock_hour < 22)
    weekday = week_and_weekday(date)[1]
    return np.array([mw[daytime & (weekday < 6)].sum(), mw[daytime].sum()]) / mw.sum()


def laid_on(hours, price):
    """Give `hours` one year's prices, by the day of the year and the hour of the clock."""
    by_day = price.groupby([price.index.day_of_year, price.index.hour]).mean().unstack()
    by_day = by_day.reindex(range(1, DAYS_PER_YEAR + 2)).ffill().bfill().to_numpy()
    day = hours.days.spread(day_of_year(hours.day_dates))
    return replace(hours, price=by_day[day, hours.clock_hour])


def share_errors(unpriced, shares, practices, price):
    """Return each plant's modelled less real on-peak shares, in points."""
    errors = {}
    for name, each in unpriced.items():
        hours = laid_on(each.hours, price)
        mw = each.scheduled(practices[name], hours).practice_mw
        errors[name] = 100 * (on_peak_shares(hours.date, hours.clock_hour, mw) - shares[name])
    return errors


def premiums(each, practice):
    """Return the real, practice and optimum value over that of each month's water released flat."""
    made, hours = each.scheduled(practice), each.hours
    mw_per_cfs = hours.days.spread(each.water.mw_per_cfs)
    real_cfs = pd.Series(each.turbine_cfs)
    flat_cfs = real_cfs.groupby(hours.date.astype("datetime64[M]")).transform("mean")
    flows = real_cfs, made.practice_mw / mw_per_cfs, made.optimum_mw / mw_per_cfs
    return [100 * (np.nansum(cfs * hours.price) / (flat_cfs @ hours.price) - 1) for cfs in flows]


def main(shared):
    caiso = caiso_prices(shared)
    (unpriced, shares), with_prices = columbia(shared), priced(shared, caiso)
    print(fit(unpriced, with_prices))
    practices = {name: fit(unpriced, with_prices, name) for name in {*unpriced, *with_prices}}
    north = caiso["NP-15 LMP"]
    # No market prices of 2007-2016 are at hand. The first year that is stands in for them.
    errors = share_errors(unpriced, shares, practices, north[north.index.year == 2020])
    print("| plant | real, Mon-Sat | practice | fixed share | real, all days | practice | fixed |")
    for name, error in errors.items():
        real, fixed = 100 * shares[name], 100 * (FIXED_SHARE - shares[name])
        cells = (f"{real[i]:.1f} | {error[i]:+.1f} | {fixed[i]:+.1f}" for i in range(2))
        print(f"| {name} | {' | '.join(cells)} |")

    steady = {
        name: replace(
            p, base_effort=p.base_effort + p.effort_per_dip * p.usual_dip, effort_per_dip=0
        )
        for name, p in practices.items()
    }
    trials = {
        "practice": errors,
        "on the prices of 2024": share_errors(
            unpriced, shares, practices, north[north.index.year == 2024]
        ),
        "with one effort for all": share_errors(
            unpriced, shares, steady, north[north.index.year == 2020]
        ),
        "the fixed share": {name: 100 * (FIXED_SHARE - real) for name, real in shares.items()},
    }
    as_labelled = {
        name: replace(
            each, plant=each.plant.model_copy(update={"peaking": name not in RUN_OF_RIVER})
        )
        for name, each in unpriced.items()
    }
    trials["flat where the inventory says run-of-river"] = share_errors(
        as_labelled, shares, practices, north[north.index.year == 2020]
    )
    for trial, found in trials.items():
        sizes = np.abs(list(found.values()))
        for i, days in enumerate(("Mon-Sat", "all days")):
            near = int((sizes[:, i] <= 4).sum())
            measured = f"{near} of 9 (mean error {sizes[:, i].mean():.1f})"
            show(f"on-peak share within 4 points, {days}: {trial}", measured, "7", near >= 7)
    for name, each in with_prices.items():
        real, practice, optimum = premiums(each, practices[name])
        measured = f"{practice:.1f}% (real {real:.1f}%, optimum {optimum:.1f}%)"
        show(f"premium over flat, {name}", measured, "within 3", abs(practice - real) <= 3)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared")
