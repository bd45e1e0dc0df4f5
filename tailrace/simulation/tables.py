"""One plant simulated in every hydrology, with its increments."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tailrace.hydraulics.powerhouse import Powerhouse
from tailrace.plants.plant import Plant
from tailrace.records.days import Days, as_calibrated, days_of
from tailrace.records.usability import is_usable
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.calibration.calibrated import calibrated_plant, fitted_values
from tailrace.simulation.calibration.outlook import Outlook
from tailrace.simulation.calibration.parameters import EXTRA, PARAMETERS, prior_of
from tailrace.simulation.case_tables import SIZES_PCT as SIZES_PCT
from tailrace.simulation.case_tables import STEPS_PCT as STEPS_PCT
from tailrace.simulation.case_tables import Case
from tailrace.simulation.cases import hydrology_cases
from tailrace.simulation.columns import Columns, labelled, stacked
from tailrace.simulation.history import history_tables
from tailrace.simulation.ranges import run_draws
from tailrace.simulation.spill_tables import (
    drawn_gains,
    increment_range,
    repairs,
    spill_causes,
    with_gauged_losses,
)
from tailrace.units import Floats


def simulate_plant(
    plant: Plant,
    flows: pd.DataFrame,
    generation: pd.DataFrame,
    parameters: pd.DataFrame,
    hydrologies: Sequence[Hydrology],
    increments_pct: Sequence[float],
    fits: pd.DataFrame | None = None,
    draws: pd.DataFrame | None = None,
) -> dict[str, Columns]:
    """Return the plant's rows of every simulation table, or none if its record is not usable.

    Parameters
    ----------
    flows, generation
        Its rows of ``daily_flows`` and ``recorded_generation``.
    parameters, fits, draws
        Its rows of ``calibration_parameters``, ``calibration_fits`` and ``calibration_draws``.
    """
    if not is_usable(plant, flows):
        return {}
    fitted, outlook = calibrated_plant(plant, parameters), Outlook.of(fits)
    leakage_cfs = fitted_values(parameters)[EXTRA] if len(parameters) else 0.0
    pieces: dict[str, list[Columns]] = {}
    recorded = days_of(plant, flows)
    if fitted is not plant:
        outlook = with_gauged_losses(outlook, fitted, as_calibrated(recorded, plant, fitted))
    records = {(1.0, 0): recorded}
    drawn = _drawn_values(draws)
    cases = hydrology_cases(plant, fitted, flows, hydrologies, records)
    for hydrology, modelled, house, days in cases:
        case = Case(modelled, house, days, np.asarray(increments_pct, dtype=float))
        found = (leakage_cfs, outlook) if hydrology.calibrated else (0.0, Outlook())
        sizes = case.sizes()
        steps = np.isin(sizes["increase_pct"], STEPS_PCT)
        tables = {
            "simulated_plants": case.summary() | {"calibrated": [modelled is not plant]},
            "simulated_unit_months": case.unit_months(),
            "simulated_unit_years": case.unit_years(),
            "simulated_water_years": case.water_years(),
            "simulated_sizes": sizes,
            "simulated_steps": {name: values[steps] for name, values in sizes.items()},
            "flow_duration": case.flow_duration(),
            "spill_causes": spill_causes(case, *found),
        }
        if hydrology.calibrated:
            _, _, house, days = next(hydrology_cases(plant, plant, flows, [hydrology], records))
            tables |= _uncertain(plant, house, days, case, outlook, drawn)
        for name, columns in tables.items():
            rows = labelled(columns, hydrology=hydrology.name, plant_id=plant.id)
            pieces.setdefault(name, []).append(rows)
    history = history_tables(plant, fitted, recorded, generation, outlook)
    return {name: stacked(parts) for name, parts in pieces.items()} | history


def _drawn_values(draws: pd.DataFrame | None) -> Floats | None:
    if draws is None or not len(draws):
        return None
    return np.asarray(draws[list(PARAMETERS)], dtype=float)


def _uncertain(
    plant: Plant,
    house: Powerhouse,
    days: Days,
    case: Case,
    outlook: Outlook,
    values: Floats | None,
) -> dict[str, Columns]:
    """Run the catalog plant's equally likely versions; without a calibration, its prior's."""
    if values is None:
        values = prior_of(plant, house, days).unfitted_draws(np.random.default_rng(0))
    sizes_pct = np.union1d(STEPS_PCT, case.increments_pct)
    drawn = run_draws(plant, house, days, case.done, values, sizes_pct)
    tables = {
        "simulated_draws": drawn_gains(drawn, sizes_pct, outlook),
        "increment_ranges": increment_range(case, drawn, sizes_pct),
    }
    repaired = repairs(case, outlook)
    return tables | ({"simulated_repairs": repaired} if repaired else {})
