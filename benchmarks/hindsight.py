"""Today's method against decisions whose outcome is known: ``python -m benchmarks.hindsight``.

Each plant of the register is given back the runners that it replaced, at the age that they then
had, and is valued under ``current`` on its published energy and our estimates of cost and gain.
Prices and rates are today's, not those of the decision. `built_jobs` has jobs with real costs.
"""

import pandas as pd

import tailrace
from tailrace.plants.registers import generation_gains

BASE_YEAR = 2026
#: Black Canyon's third unit: its size, and the estimate of 2013 after which it was shelved.
BLACK_CANYON = {"id": "unit_3", "kind": "new_unit", "added_kw": 12_500}
BLACK_CANYON_QUOTE = {"id": "as_estimated", "capital_usd": 53e6, "dollar_year": 2013}
_SHOWN = ["capital_usd", "bcr", "npv_mean_usd", "chance_bcr_above_1", "action"]


def runner_jobs() -> pd.DataFrame:
    """The old runners are dated by their plants, which overstates the age of any newer ones."""
    done = generation_gains().query("work == 'turbine_replacement' and status == 'completed'")
    rows = []
    for plant_id, jobs in done.groupby("plant_id"):
        plant = tailrace.load_plant(plant_id)
        assert plant.in_service_year
        age = round(jobs["completed_year"].median()) - plant.in_service_year
        made = {"runner_year": BASE_YEAR - age, "rewind_year": BASE_YEAR}
        units = [
            u.model_dump(include={"capacity_kw", "count", "turbine_type"}) | made
            for u in plant.units
        ]
        as_it_was = tailrace.load_plant(plant_id, units=units)
        options = tailrace.appraise(as_it_was, "current", programme_years=1).options
        runners = options.query("kind == 'runner'")
        worked_kw = jobs["unit_capacity_kw"].median()
        first = runners["unit_names"].str.partition(",")[0].astype(int) - 1
        unlike = [abs(plant.logical_units[at].capacity_kw - worked_kw) for at in first]
        job = runners.iloc[unlike.index(min(unlike))]
        gain_pct = jobs["peak_efficiency_gain_pct"].mean()
        rows.append(
            {
                "plant": plant_id,
                "jobs": len(jobs),
                "age": age,
                "real_gain_pct": gain_pct,
                **job[_SHOWN],
            }
        )
    return pd.DataFrame(rows)


def black_canyon() -> pd.DataFrame:
    projects = [BLACK_CANYON, BLACK_CANYON | BLACK_CANYON_QUOTE]
    options = tailrace.appraise("black_canyon", "current", projects=projects).options
    return options.query("is_project")[["option", "real_capital_usd", *_SHOWN]]


if __name__ == "__main__":
    for table in (runner_jobs(), black_canyon()):
        print(table.to_string(index=False, float_format="{:,.2f}".format), end="\n\n")
