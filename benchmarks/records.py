"""Real plants with their records, from the reference data beside the checkout."""

import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from tailrace.plants.catalog import load_catalog
from tailrace.plants.plant import Plant
from tailrace.records.screening import screen_flows
from tailrace.settings.calibration import CalibrationSettings
from tailrace.settings.hydrology import Hydrology
from tailrace.settings.screening import ScreeningSettings
from tailrace.simulation.calibration.tables import calibrate_plant
from tailrace.simulation.columns import Columns
from tailrace.simulation.tables import simulate_plant

SHARED = Path(os.environ.get("TAILRACE_SHARED", Path(__file__).parents[2] / "shared"))
#: EIA's codes of the run-of-river plants that have an hourly record.
HOURLY_PLANTS = {
    "bonneville": 3075,
    "chief_joseph": 3921,
    "ice_harbor": 3925,
    "john_day": 3082,
    "little_goose": 3926,
    "wanapum": 3888,
    "wells": 3886,
}
_NO_HOLD_OUT = CalibrationSettings(holdout_fit_years=(1901, 1901), holdout_test_years=(1902, 1902))


class Case(NamedTuple):
    """A plant with its rows of ``daily_flows`` and ``recorded_generation``."""

    plant: Plant
    flows: pd.DataFrame
    generation: pd.DataFrame


@cache
def table(name: str) -> pd.DataFrame:
    return pd.read_csv(SHARED / name)


def screened(plant_id: str, raw: pd.DataFrame) -> pd.DataFrame:
    return screen_flows(plant_id, raw, ScreeningSettings())["daily_flows"]


def frames(tables: dict[str, Columns]) -> dict[str, pd.DataFrame]:
    return {name: pd.DataFrame(columns) for name, columns in tables.items()}


def simulated(case: Case, increase_pct: float = 10) -> dict[str, pd.DataFrame]:
    """Calibrate a plant, and simulate it with more capacity on its latest 30 years."""
    tables = frames(calibrate_plant(*case, _NO_HOLD_OUT))
    parameters, fits, draws = (
        tables.get(f"calibration_{name}", pd.DataFrame())
        for name in ("parameters", "fits", "draws")
    )
    return tables | frames(
        simulate_plant(*case, parameters, [Hydrology()], [increase_pct], fits, draws)
    )


def inventory_plant(code: int) -> Plant:
    """Describe a plant by what the national inventory holds, and nothing else."""
    row = table("national/plants.csv").set_index("eia_code").loc[code].dropna().to_dict()
    unit = {
        "capacity_kw": 1000 * row["hy_mw"] / row["units"],
        "count": row["units"],
        "turbine_type": row.get("turbine_types", "francis").split(";")[0].lower(),
    }
    return Plant.model_validate(
        {
            "id": f"eia_{code}",
            "name": row["name"],
            "price_region": "northwest",
            "egrid_subregion": "NWPP",
            "units": [unit],
            "rated_head_ft": row.get("rated_head_ft"),
            "pump_generating": row["ps_mw"] > 0,
            "peaking": row.get("mode") not in ("Run-of-river", "Canal/Conduit", "Reregulating"),
        }
    )


def national(codes: Iterable[int] | None = None) -> Iterator[Case]:
    """Yield plants that Reclamation does not own: by default, all that have a daily record."""
    months = table("national/generation_monthly.csv")
    for code in table("national/matches.csv")["eia_code"] if codes is None else codes:
        plant, own = inventory_plant(code), months[months["eia_code"] == code]
        raw = pd.read_csv(SHARED / f"national/daily/{code}.csv", parse_dates=["date"])
        generation = own[["year", "month"]].assign(
            recorded_mwh=own["net_generation_mwh"],
            monthly_split=own["imputed"].eq(0).map({True: "reported", False: "imputed"}),
        )
        yield Case(plant, screened(plant.id, raw), generation)


def reclamation(ids: Iterable[str] | None = None) -> Iterator[Case]:
    """Yield bundled plants: by default, all that have a daily record."""
    plants, folder = load_catalog()[0], SHARED / "hydrology/daily"
    months = table("hydrology/generation_monthly.csv")
    for plant_id in sorted(path.stem for path in folder.glob("*.csv")) if ids is None else ids:
        raw = pd.read_csv(folder / f"{plant_id}.csv", parse_dates=["date"])
        generation = (
            months[months["plant_id"] == plant_id]
            .groupby(["year", "month"], as_index=False)
            .agg(recorded_mwh=("mwh", "sum"), monthly_split=("monthly_split", "min"))
        )
        yield Case(plants[plant_id], screened(plant_id, raw), generation)


def hourly_record(name: str) -> pd.DataFrame:
    """Read a plant's hours, with the zeros that stand for missing levels blanked."""
    hours = pd.read_csv(
        SHARED / f"hourly/plants/{name}_hourly_2007_2016.csv.gz", parse_dates=["date"]
    )
    levels = ["forebay_ft", "tailwater_ft"]
    hours[levels] = hours[levels].where(hours[levels] > 0)
    return hours
