"""The hold-out test on every real plant: ``python -m benchmarks.accuracy``.

Each plant is fitted on 2007-2011 and tested on 2012-2014, as ``tailrace accuracy`` does. None is
left out for failing a check. One without a rated head is given the head that the check `no_head`
would suggest from the years of the fit.
"""

from collections.abc import Iterable

import duckdb
import pandas as pd

from benchmarks.measure import show
from benchmarks.records import Case, national, reclamation
from tailrace.records.days import days_of
from tailrace.records.usability import NO_HEAD, is_usable, why_unusable
from tailrace.settings.calibration import CalibrationSettings
from tailrace.simulation.calibration.holdout import hold_out
from tailrace.simulation.checks.water import implied_head_ft
from tailrace.simulation.energy import powerhouse_of
from tailrace.tables.calibration import ACCURACY_SUMMARY

SETTINGS = CalibrationSettings()


def holdout_errors(cases: Iterable[Case]) -> pd.DataFrame:
    rows = []
    for plant, flows, generation in cases:
        tested = plant
        if why_unusable(plant, flows) == NO_HEAD:
            seen = generation[generation["year"] <= SETTINGS.holdout_fit_years[1]]
            tested = plant.model_copy(update={"rated_head_ft": implied_head_ft(plant, flows, seen)})
        if is_usable(tested, flows) and not plant.pump_generating:
            days = days_of(tested, flows)
            found = hold_out(tested, powerhouse_of(tested, days), days, generation, SETTINGS)
            rows += [pd.DataFrame(columns).assign(name=plant.name) for columns in found.values()]
    return pd.concat(rows).astype({"years_in_range": float})


def summary(errors: pd.DataFrame) -> pd.DataFrame:
    with duckdb.connect() as connection:
        connection.register("holdout_errors", errors)
        return connection.sql(ACCURACY_SUMMARY.sql).df().set_index("model")


def main() -> None:
    sets = {"Reclamation": holdout_errors(reclamation()), "national": holdout_errors(national())}
    errors = sets["together"] = pd.concat(sets.values())
    for name, rows in sets.items():
        print(name, summary(rows).round(1).to_string(), sep="\n")
    worst = errors.query("model == 'calibrated' and abs(error_pct) > 10").sort_values("error_pct")
    print(", ".join(f"{row.name} {row.error_pct:+.0f}%" for row in worst.itertuples()))
    ours = summary(errors).loc["calibrated"].to_dict()
    for column, low, high in (
        ("median_bias_pct", -1, 1),
        ("within_5_pct", 60, 100),
        ("within_10_pct", 85, 100),
        ("p10_p90_coverage_pct", 75, 85),
    ):
        show(column, f"{ours[column]:.1f}", f"{low} to {high}", low <= ours[column] <= high)
    show("beats_baselines", str(ours["beats_baselines"]), "True", ours["beats_baselines"])


if __name__ == "__main__":
    main()
