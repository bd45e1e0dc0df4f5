"""A plant's rows of ``plant_checks``."""

from collections.abc import Sequence

import pandas as pd

from tailrace.plants.plant import Plant
from tailrace.records.days import as_calibrated, days_of
from tailrace.records.usability import NO_HEAD, why_unusable
from tailrace.simulation.calibration.calibrated import calibrated_plant
from tailrace.simulation.checks.eia_codes import check_eia_codes
from tailrace.simulation.checks.finding import Finding, finding, near
from tailrace.simulation.checks.fits import check_availability, check_bounds, check_fit, check_reach
from tailrace.simulation.checks.ratings import (
    best_output_kw,
    check_head_loss,
    check_output,
    check_ratings,
)
from tailrace.simulation.checks.unit_changes import check_unit_changes
from tailrace.simulation.checks.water import (
    check_energy,
    check_head,
    check_size,
    check_storage,
    implied_head_ft,
    no_head,
)
from tailrace.simulation.energy import powerhouse_of

#: A plant that has run within this factor of its capacity does not have it in the wrong unit.
_BORNE_OUT = 10.0
_NO_ROWS = pd.DataFrame()


def check_plant(
    plant: Plant,
    others: Sequence[tuple[str, str, str]] = (),
    generation: pd.DataFrame | None = None,
    flows: pd.DataFrame | None = None,
    parameters: pd.DataFrame | None = None,
    years: pd.DataFrame | None = None,
    raw: pd.DataFrame | None = None,
    incomplete: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """Check a plant against whichever of its rows there are.

    Parameters
    ----------
    others
        What the checks of its quotes and projects found.
    generation, flows, parameters, years
        Its rows of ``recorded_generation``, ``daily_flows``, ``calibration_parameters`` and
        ``calibration_years``.
    raw, incomplete
        Its rows of ``raw_generation`` and ``incomplete_generation``.
    """
    generation = _NO_ROWS if generation is None else generation
    best_kw = best_output_kw(generation)
    found = [*check_ratings(plant), *check_head_loss(plant), *check_output(plant, best_kw)]
    days = None
    if flows is not None:
        found += check_unit_changes(flows)
        if reason := why_unusable(plant, flows):
            found.append(_unusable(plant, flows, generation, reason))
        else:
            days = days_of(plant, flows)
            borne_out = near(best_kw, plant.capacity_kw, _BORNE_OUT)
            found += check_size(powerhouse_of(plant, days), days, borne_out=borne_out)
            found += check_head(plant, days, flows)
            found += check_storage(plant, days, flows)
            found += check_energy(plant, days, generation)
    # A fit to inputs that are known to be wrong has nothing to add.
    if days and parameters is not None and all(one.severity == "warning" for one in found):
        found += check_bounds(parameters)
        if years is not None:
            fitted = calibrated_plant(plant, parameters)
            found += check_fit(years)
            fitted_days = as_calibrated(days, plant, fitted)
            found += check_reach(fitted, fitted_days, generation)
            found += check_availability(plant, fitted, fitted_days)
    found += check_eia_codes(plant, raw, incomplete)
    # Of findings under one name, the first of the gravest is kept.
    rows: dict[str, tuple[str, ...]] = {}
    for one in sorted([*found, *others], key=lambda one: one[1]):
        rows.setdefault(one[0], (plant.id, *one))
    columns = ["plant_id", *Finding._fields]
    return {"plant_checks": pd.DataFrame(rows.values(), columns=columns)} if rows else {}


def _unusable(plant: Plant, flows: pd.DataFrame, generation: pd.DataFrame, reason: str) -> Finding:
    if reason == NO_HEAD:
        return no_head(implied_head_ft(plant, flows, generation))
    return finding("unusable_record", f"It is not simulated: {reason}.", blocking=False)
