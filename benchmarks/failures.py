"""Expected failures over the national inventory, beside EIA's: ``python -m benchmarks.failures``.

The plants are those that ``tailrace add --all`` writes, less those that pump. EIA's rate is that at
which conventional units began an outage that lasted over a year's end, whatever its cause.
"""

import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.national import prepared
from benchmarks.records import SHARED, table
from tailrace.economics import failures
from tailrace.economics.components import RUNNER, WINDING, Component
from tailrace.economics.parts import Hazard, parts_of, survival_by_age
from tailrace.economics.spreads import HAZARD_LEVELS, factors
from tailrace.plants.catalog import load_catalog
from tailrace.plants.plant import Plant
from tailrace.settings import Settings
from tailrace.units import KW_PER_MW, Floats

ONSETS = "evidence/failure/eia860_outage_onsets_by_age.csv"
YEARS = 10
SMALL, LARGE = "below 30 MW", "30 MW or more"
_LARGE_MW = 30
_AGE_BANDS = {"0-19": 0, "20-39": 20, "40-59": 40, "60-79": 60, "80-99": 80, "100+": 100}


def inventory() -> list[Plant]:
    with tempfile.TemporaryDirectory() as folder:
        home = prepared(SHARED / "national", Path(folder), "--all")
        plants, _ = load_catalog(home.inputs / "plants", with_bundled=False)
    return [plant for plant in plants.values() if not (plant.pumping or plant.pump_generating)]


def yearly_failures(plant: Plant, part: Component, settings: Settings, *, spread: bool) -> Floats:
    """Return the expected failures of one component with no planned work, with shape (unit, year).

    Parameters
    ----------
    spread
        Whether an undated part has the ages of a fleet that renews, as in the valuation. Otherwise
        it is as old as it can be.
    """
    now, curve = (
        settings.scenarios["current"].base_year,
        part.terms(settings.refurbishment).failures,
    )
    hazard = Hazard.doubted(factors(settings.uncertainty.failure, HAZARD_LEVELS).tolist())
    histories = {at: part.history(plant, unit, now) for at, unit in enumerate(plant.logical_units)}
    # The part that replaces a failed one may fail too. A third failure so soon is negligible.
    of_new = -np.diff(failures.survival(curve, np.arange(YEARS)), prepend=1)
    rates = np.zeros((len(histories), YEARS))
    # One unit at a time, since a group's ages are pooled.
    for at, history in histories.items():
        (parts,) = parts_of(plant, part, {at: history}, curve if spread else None, now)
        survival, _ = survival_by_age(parts, curve, (hazard,), YEARS)
        first = -np.diff(survival[0].mean(axis=0))
        rates[at] = first + np.convolve(first, of_new)[:YEARS]
    return rates


def unit_rates(plants: Iterable[Plant], settings: Settings, *, spread: bool = True) -> pd.DataFrame:
    """Return each unit's failures in % a year: in the coming year, and as a mean over `YEARS`.

    Its parts fail independently. Its `age` is its plant's, as plant files give no unit's own.
    """
    now, rows = settings.scenarios["current"].base_year, []
    for plant in plants:
        rates = {
            c.noun: yearly_failures(plant, c, settings, spread=spread) for c in (RUNNER, WINDING)
        }
        rates["either"] = 1 - np.prod([1 - each for each in rates.values()], axis=0)
        for at, unit in enumerate(plant.logical_units):
            rows.append(
                {
                    "size": LARGE if unit.capacity_kw >= _LARGE_MW * KW_PER_MW else SMALL,
                    "age": max(now - plant.in_service_year, 0) if plant.in_service_year else np.nan,
                    **{name: 100 * each[at, 0] for name, each in rates.items()},
                    **{f"{name}_mean": 100 * each[at].mean() for name, each in rates.items()},
                }
            )
    units = pd.DataFrame(rows)
    edges = [*_AGE_BANDS.values(), np.inf]
    return units.assign(age=pd.cut(units["age"], edges, right=False, labels=list(_AGE_BANDS)))


def observed_pct(by: str) -> pd.Series:
    """Return EIA's long outages begun, in % of unit-years, by ``size`` or by ``age``."""
    onsets = table(ONSETS).rename(columns={"unit_age": "age"})
    onsets["size"] = np.where(onsets["unit_mw"] == f"{_LARGE_MW}+", LARGE, SMALL)
    sums = onsets.groupby(by)[["onsets", "unit_years"]].sum()
    return 100 * sums["onsets"] / sums["unit_years"]


def compared(units: pd.DataFrame, by: str) -> pd.DataFrame:
    """Set the means of `unit_rates` beside EIA's rate. `ratio` is that of the coming year."""
    groups = units.groupby(by, observed=True)
    means = groups.mean(numeric_only=True).assign(units=groups.size(), eia=observed_pct(by))
    return means.assign(ratio=means["either"] / means["eia"])


def main() -> None:
    plants = inventory()
    print(f"{len(plants):,} plants. Failures in % of unit-years; `_mean` is over {YEARS} years.")
    for title, spread in (("As valued", True), ("Every undated part as old as its unit", False)):
        units = unit_rates(plants, Settings(), spread=spread)
        print(f"\n{title}")
        for by in ("size", "age"):
            print(compared(units, by).to_string(float_format="{:.2f}".format))


if __name__ == "__main__":
    main()
