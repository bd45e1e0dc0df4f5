"""What to do at one plant."""

import math
from collections.abc import Iterator

from tailrace.report import shared, words
from tailrace.report.blocks import Block, Column, Section, Stat, Stats, Table, Text
from tailrace.report.rows import Data, Row, Rows, where
from tailrace.report.words import usd
from tailrace.streams import BENEFITS
from tailrace.units import KW_PER_MW

UNSIMULATED = {
    "published": "Energy is the 2010 study's figure, so no draw or scenario varies river flows.",
    "recorded": "Energy is what the plant has recorded. Adding capacity needs a flow record.",
    "none": "The plant has no usable energy figures, so no output gained or lost is counted.",
}


def in_order(jobs: Rows) -> Rows:
    """Put the plan's jobs first, then others that pay by their NPV, then the rest by their BCR."""

    def place(job: Row) -> tuple[bool, bool, bool, float]:
        pays_now = job["action"] in ("required", "go", "develop")
        merit = job["npv_mean_usd"] if pays_now else job["bcr"]
        merit = -math.inf if merit is None else merit
        return not job["in_programme"], not pays_now, job["action"] != "later", -merit

    return sorted(jobs, key=place)


def same_work(job: Row, scenarios: Rows) -> Rows:
    """Return a job's row in each scenario in which its id means work on the same units."""
    return where(scenarios, option=job["option"], unit_names=job["unit_names"])


def not_assessed_section(jobs: Rows) -> Section:
    why = "A check above has failed, so no job here is valued or ranked. Mend that, and run again."
    columns = [shared.JOB, shared.ACTION]
    if any(job["action"] != "not_assessed" for job in jobs):
        why += " Until then, required and other work is counted without the plant's energy."
        columns += [shared.YEAR, Column("Cost", "capital_usd", usd)]
    projects = Table("Your projects", columns, where(jobs, is_project=True))
    return Section("Not assessed", [Text(why), projects], answer=True)


def answer_section(plant: Row, jobs: Rows, data: Data) -> Section:
    """Discuss the plan's jobs and the owner's projects, or else the closest; `jobs` is in order."""
    blocks: list[Block] = [_stats(plant, data)]
    if not jobs:
        if data["own_list"]:
            blocks.append(Text("Only your own projects are planned, and none is valued here."))
        return Section("No job was valued", blocks, answer=True)
    leading = jobs[0]
    discussed = [job for job in jobs if job is leading or job["in_programme"] or job["is_project"]]
    for job in discussed:
        blocks.append(Text(" ".join(_case(job)), f"{job['job_name']}: {words.action(job)}."))
    blocks.append(_benefits(discussed))
    if flips := reversals(leading, data["scenarios"]):
        blocks.append(Text(flips, "It depends on the scenario."))
    if text := UNSIMULATED.get(leading["energy_basis"]):
        blocks.append(Text(text, "Not simulated."))
    elif leading["hydrology_varied"] is False:
        blocks.append(Text("The ranges leave out wet and dry years.", "Flows were not varied."))
    return Section(_title(jobs), blocks, answer=True)


def _title(jobs: Rows) -> str:
    if planned := where(jobs, in_programme=True):
        return f"The plan has {words.count(len(planned), 'job')} here"
    return {
        "no": "No job pays here",
        "not_assessed": "No job was assessed here",
        "later": "The best job here pays best after the programme ends",
    }.get(jobs[0]["action"], "A job pays here, but the plan leaves it out")


def _stats(plant: Row, data: Data) -> Stats:
    stats = [Stat("Capacity", f"{words.about(plant['capacity_kw'] / KW_PER_MW)} MW", "nameplate")]
    for energy in data["energy"]:
        generation = f"{words.about(energy['existing_mwh'] / words.MWH_PER_GWH)} GWh"
        stats += [
            Stat("Energy", generation, f"a year, {energy['energy_basis']}"),
            Stat("Capacity factor", f"{energy['capacity_factor']:.0%}", "of the modelled units"),
        ]
    if plant["rating"]:
        stats.append(Stat("Data rating", str(plant["rating"]), words.RATINGS[plant["rating"]]))
    for fit in data["fit"]:
        error = f"{words.tenths(fit['validation_error_pct'])}%"
        stats.append(Stat("Model error", error, "on years not fitted"))
    return Stats(stats)


def _case(job: Row) -> Iterator[str]:
    yield job["reason"]
    if job["action"] != "not_assessed":
        yield from worth(job)
    yield f"Next step: {job['next_step']}."


def worth(job: Row) -> Iterator[str]:
    """Yield sentences on a job's NPV and cost, their ranges, and what it breaks even at."""
    yield (
        f"In service in {job['action_year']}, its NPV is {usd(job['npv_mean_usd'])} "
        f"({_range(job, 'npv')})."
    )
    yield f"Its cost is {words.cost(job)} ({_range(job, 'capital')})."
    yield words.break_even(job)
    if (usd_per_kw := job["break_even_usd_per_kw"]) is not None and job["added_mw"]:
        added = f"The {words.about(job['added_mw'])} MW that it adds"
        on_top = ", on top of the price of the new parts" * bool(job["unit_names"])
        if usd_per_kw > 0:
            yield f"{added} breaks even at ${words.whole(usd_per_kw)}/kW{on_top}."
        elif job["break_even_quote_usd"] > 0:
            yield f"{added} would not pay at any price per kW."
    if (needed := job["break_even_failure_chance"]) is not None:
        yield (
            "To pay, it needs a unit's chance of failure in ten years to be at least "
            f"{words.chance(needed)}; we estimate {words.chance(job['ten_year_failure_chance'])}."
        )
    if job["owner_npv_usd"] is not None:
        yield f"After tax, it is worth {usd(job['owner_npv_usd'])} to the owner."
    if job["owner_note"]:
        yield job["owner_note"]


def _range(job: Row, figure: str) -> str:
    return f"P10 {usd(job[f'{figure}_p10_usd'])} to P90 {usd(job[f'{figure}_p90_usd'])}"


def _benefits(jobs: Rows) -> Table:
    earned = [each for each in BENEFITS if any(job[each.column] for job in jobs)]
    columns = [
        shared.JOB,
        *(Column(each.label, each.column, usd) for each in earned),
        Column("Less capital and O&M", "pv_cost_usd", usd),
        Column("NPV", "npv_mean_usd", usd),
    ]
    return Table("Where the NPV comes from", columns, jobs, note=present_values_note(jobs[0]))


def present_values_note(job: Row) -> str:
    return (
        f"Present values, in {job['dollar_year']} dollars. Capital here includes the expected "
        "overrun and the rise in prices until it is paid, and is discounted, so it differs from "
        "the job's cost."
    )


def reversals(job: Row, scenarios: Rows) -> str:
    """Name the scenarios under which the same work has another action, if there are any."""
    others = [
        f"“{words.action(row)}” under {row['scenario']}"
        for row in same_work(job, scenarios)
        if row["action"] != job["action"]
    ]
    return f"The action for “{job['job_name']}” is {words.listed(others)}." if others else ""
