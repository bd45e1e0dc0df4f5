"""Twelve jobs that were really done, valued as projects: ``python -m benchmarks.built_jobs``.

Each part is made as old today as it was at the time of its job, and has no condition score. Prices
and rates are those of ``current`` with no files, not those of the decision. A job is valued twice:
with its real cost as the quote, and on our estimate. Both times it has its published gain, if any.
"""

from typing import Any

import pandas as pd

import tailrace
from benchmarks.records import hourly_record, inventory_plant, table
from tailrace.plants.plant import Plant
from tailrace.settings import Settings
from tailrace.units import KW_PER_MW

JOBS = "evidence/costs/built_jobs.csv"
#: The file begins with this many jobs that clearly pay at their real cost.
CLEARLY_PAYING = 5
_BASE_YEAR = Settings().scenarios["current"].base_year
_PART_YEAR = {"runner": "runner_year", "rewind": "rewind_year"}
_RECLAMATION = "hydrology/daily"
#: Its record is too short to simulate, so it is valued on the 2010 study's published energy.
_UNSIMULATED = "flatiron"
#: A row of the file, without its blanks.
Job = dict[str, Any]


def jobs() -> list[Job]:
    return [row.dropna().to_dict() for _, row in table(JOBS).iterrows()]


def plant_before(job: Job) -> Plant:
    """Describe the plant with the job's units first. Any others share the rest of its capacity."""
    if job["flows"] == _RECLAMATION:
        plant = tailrace.load_plant(job["plant"])
    else:
        plant = inventory_plant(job["eia_code"])
    worked = {
        "capacity_kw": KW_PER_MW * job["unit_mw"],
        "count": job["units"],
        "turbine_type": job["turbine_type"],
        _PART_YEAR[job["kind"]]: _BASE_YEAR - job["part_age_years"],
    }
    units = [worked]
    if others := len(plant.logical_units) - job["units"]:
        rest_kw = plant.capacity_kw - worked["capacity_kw"] * job["units"]
        units.append(
            {"capacity_kw": rest_kw / others, "count": others, "turbine_type": plant.turbine_type}
        )
    fields = plant.model_dump(exclude_unset=True, exclude={"sources", "nameplate_kw"})
    head_ft = job.get("head_ft", plant.rated_head_ft)
    return Plant.model_validate(fields | {"units": units, "rated_head_ft": head_ft})


def daily_flows(job: Job) -> pd.DataFrame | None:
    """Return the record that the file names. A neighbour's lends its outflow, and no levels."""
    if job["flows"] == "none" or job["plant"] == _UNSIMULATED:
        return None
    if job["flows"] == _RECLAMATION:
        return table(f"{_RECLAMATION}/{job['plant']}.csv")
    is_own = job["flows"] == "hourly/plants"
    name = job["plant"] if is_own else job["flows"].removesuffix("'s").lower()
    days = hourly_record(name).groupby("date").mean()
    flows = pd.DataFrame({"total_outflow_cfs": 1000 * days["outflow_kcfs"]})
    if is_own:
        flows["turbine_flow_cfs"] = 1000 * days["turbine_kcfs"]
        flows["pool_elevation_ft"], flows["tailwater_ft"] = days["forebay_ft"], days["tailwater_ft"]
    return flows


def generation(job: Job) -> pd.DataFrame | None:
    """Return the plant's recorded MWh by month; None if it has no record of its own."""
    if job["flows"] == _RECLAMATION:
        months = table("hydrology/generation_monthly.csv")
        months = months[months["plant_id"] == job["plant"]]
    else:
        months = table("national/generation_monthly.csv")
        months = months[months["eia_code"] == job["eia_code"]]
    months = months.rename(columns={"net_generation_mwh": "mwh"})
    return None if months.empty else months.groupby(["year", "month"], as_index=False)["mwh"].sum()


def valued(job: Job) -> pd.DataFrame:
    """Return the job's row of `options` at its ``real`` cost and at our ``estimate``."""
    plant, flows, recorded = plant_before(job), daily_flows(job), generation(job)
    if flows is None:
        given = {"subject": plant, "generation": recorded}
    else:
        given = {"subject": tailrace.simulate(plant, flows, generation=recorded)}
    project = {
        "kind": job["kind"],
        "units": list(range(1, job["units"] + 1)),
        "efficiency_gain_pct": job.get("efficiency_gain_pct"),
        "added_kw": KW_PER_MW * job.get("added_mw", 0),
    }
    quote = {"capital_usd": job["cost_usd"], "dollar_year": job["dollar_year"]}
    rows = {}
    # On the same parts the two would compete, so each has an appraisal of its own.
    for cost, fields in {"real": project | quote, "estimate": project}.items():
        options = tailrace.appraise(**given, scenario="current", projects=[fields]).options
        rows[cost] = options.query("is_project").iloc[0]
    return pd.DataFrame(rows).T.infer_objects()


def results() -> pd.DataFrame:
    """Return `valued` for every job, indexed by (job, cost)."""
    return pd.concat({job["job"]: valued(job) for job in jobs()}, names=["job", "cost"])


def table_rows(found: pd.DataFrame) -> list[str]:
    """Write `results` as the manual's rows, in millions of today's dollars."""
    lines = []
    for name in found.index.unique("job"):
        real, estimate = (found.xs(cost, level="cost").loc[name] for cost in ("real", "estimate"))
        usd = estimate[["capital_usd", "capital_p10_usd", "capital_p90_usd"]]
        cells = [name, f"{real.capital_usd / 1e6:.0f}", "{:.0f} ({:.0f}-{:.0f})".format(*usd / 1e6)]
        for row in (real, estimate):
            cells += [f"`{row.action}` {row.action_year}", f"{row.bcr:.2f}"]
            cells += [f"{row.npv_usd / 1e6:+.1f}"]
        lines.append(f"| {' | '.join(cells)} |")
    return lines


def main() -> None:
    found = results()
    print("| job | real cost | estimate (P10-P90) | quoted | BCR | NPV | estimated | BCR | NPV |")
    print(*table_rows(found), sep="\n")
    real, estimate = (found.xs(c, level="cost").head(CLEARLY_PAYING) for c in ("real", "estimate"))
    print(
        f"Of the first {CLEARLY_PAYING}, {(real['npv_usd'] > 0).sum()} pay at their real cost, "
        f"and {(estimate['action'] == 'develop').sum()} get `develop` with no quote."
    )


if __name__ == "__main__":
    main()
