"""A first run of a large owner's capital plan: ``python -m benchmarks.capital_plan [PLANTS]``.

The fleet is synthetic. Each plant has five units with six scored components each, and five
projects, of which one in ten is required. The programme is of 20 years, within a yearly budget and
with one unit out at a plant.
"""

import sys
import tempfile
from pathlib import Path

import duckdb
import numpy as np

from benchmarks.measure import IMPORT_THE_STACK, TAILRACE, show, usage_of
from benchmarks.synthetic import record

UNITS = 5
#: For each kind of work: a unit's fields of its year and score, and a usual quote for 10 MW.
WORK = {
    "runner": ("runner_year", "turbine_condition", 4e6),
    "rewind": ("rewind_year", "generator_condition", 2.5e6),
    "transformer": ("transformer_year", "transformer_condition", 1e6),
    "governor": ("governor_year", "governor_condition", 3e5),
    "exciter": ("exciter_year", "exciter_condition", 3e5),
    "breaker": ("breaker_year", "breaker_condition", 3e5),
}
SETTINGS = """bundled = false
[scenarios.current]
discount_rate = 0.07
online_year = 2027
programme_years = 20
[portfolio]
yearly_budget_usd = {budget_usd}
max_units_out_per_plant = 1
"""


def write_owner(home: Path, plants: int) -> None:
    """Write the plants, their flows, their projects and the settings."""
    inputs = home / "inputs"
    for kind in ("plants", "flows", "projects"):
        (inputs / kind).mkdir(parents=True)
    (home / "tailrace.toml").write_text(SETTINGS.format(budget_usd=1e6 * plants))
    for number in range(plants):
        random, name = np.random.default_rng(number), f"synthetic_{number:02d}"
        unit_kw, head_ft = random.uniform(3000, 25_000), random.uniform(40, 300)
        lines = ['price_region = "rockies"', 'egrid_subregion = "NWPP"', "tailwater_ft = 1000"]
        lines.append(f"rated_head_ft = {head_ft:.0f}")
        for _ in range(UNITS):
            lines += ["[[units]]", f"capacity_kw = {unit_kw:.0f}"]
            for year_field, score_field, _ in WORK.values():
                age = random.integers(5, 75)
                score = np.clip(10 - age / 8 + random.normal(), 0, 10)
                lines += [f"{year_field} = {2026 - age}", f"{score_field} = {score:.1f}"]
        (inputs / "plants" / f"{name}.toml").write_text("\n".join(lines))
        mean_cfs = UNITS * unit_kw / (0.073 * head_ft) * random.uniform(0.35, 0.7)
        record(random, mean_cfs, head_ft).to_csv(inputs / "flows" / f"{name}.csv", index=False)
        for unit, kind in enumerate(random.choice(list(WORK), UNITS), start=1):
            usd = WORK[kind][2] * (unit_kw / 10_000) ** 0.6 * random.uniform(0.7, 1.4)
            required = f"required_by = {random.integers(2029, 2040)}" * (random.random() < 0.1)
            (inputs / "projects" / f"p{number:02d}_{unit}.toml").write_text(
                f'plant = "{name}"\nkind = "{kind}"\nunits = [{unit}]\n'
                f"capital_usd = {usd:.0f}\n{required}"
            )


def main(plants: int = 40) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_owner(home := Path(scratch), plants)
        before = usage_of(IMPORT_THE_STACK).seconds
        run = usage_of([*TAILRACE, "run", "--home", home], memory=True)
        floors = 2 * run.seconds / (before + usage_of(IMPORT_THE_STACK).seconds)
        with duckdb.connect(home / "tailrace.duckdb", read_only=True) as connection:
            [(jobs, gap)] = connection.sql(
                "SELECT options, optimality_gap / abs(npv_mean_usd) FROM plan_summary "
                "WHERE scenario = 'current'"
            ).fetchall()
    show(f"{plants} plants", f"{floors:.1f} floors ({run.seconds:.0f} s)", "25", floors <= 25)
    show("peak memory", f"{run.gib:.2f} GiB", "2 GiB", 0 < run.gib < 2)
    show(f"gap to the optimum, of a plan of {jobs} jobs", f"{gap:.2%}", "1%", gap <= 0.01)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
