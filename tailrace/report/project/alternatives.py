"""A project's alternatives: now, later, or never."""

from dataclasses import replace

from tailrace.report import words
from tailrace.report.blocks import Basis, Block, Column, Section, Table
from tailrace.report.plant.economics import timing_figure
from tailrace.report.rows import Data, Row, Rows, ordered

_DELAY_YEARS = 5
_CHART_PX = 190


def alternatives_section(basis: Basis, job: Row, data: Data) -> Section:
    timing = ordered(data["timing"], "online_year")
    never = "Run to failure" if data["parts"] else "Do nothing"
    rows = [
        *_dates(job, timing),
        {
            "alternative": never + " (not allowed)" * bool(job["required_by"]),
            "year": None,
            "npv_usd": 0.0,
        },
    ]
    columns = [
        Column("Alternative", "alternative"),
        Column("In service", "year", str),
        Column("NPV", "npv_usd", words.usd, f"{job['dollar_year']} $"),
    ]
    note = f"Each NPV is measured against the last row, so “{never.lower()}” is zero, but not free."
    if not data["parts"]:
        note = "Each NPV is measured against doing nothing."
    if job["required_by"]:
        note += f" No year is valued that would finish it after {job['required_by']}."
    elif len(timing) == 1:
        note += " Only one year was valued: the project or the scenario fixes it."
    if job["outage_share"] < 1:
        note += (
            " In its own year it shares an outage with other work, and in the others it does not."
        )
    own = job["action_year"]
    blocks: list[Block] = [
        Table("", columns, rows, note=note, marked=lambda row: row["year"] == own)
    ]
    if len(timing) > 1:
        figure = timing_figure(basis, job, timing, _CHART_PX)
        blocks.append(replace(figure, title="NPV by the year in which it enters service"))
    return Section("The alternatives", blocks)


def _dates(job: Row, timing: Rows) -> Rows:
    """Return the earliest year, the job's own, its best and a later one, each with its NPV."""
    own = job["action_year"]
    npv_usd = {row["online_year"]: row["npv_mean_usd"] for row in timing}
    npv_usd[own] = job["npv_mean_usd"]
    first, later = min(npv_usd), min(own + _DELAY_YEARS, max(npv_usd))

    def name(year: int) -> str:
        when = "Now" if year == first else f"{words.count(year - first, 'year')} later"
        if len(npv_usd) == 1:
            when = "In its year"
        marks = ["as planned"] * (year == own and job["in_programme"])
        marks += ["its best year"] * (year == job["best_year"] and len(npv_usd) > 1)
        return f"{when} ({', '.join(marks)})" if marks else when

    years = sorted({first, own, later, job["best_year"]} & npv_usd.keys())
    return [{"alternative": name(year), "year": year, "npv_usd": npv_usd[year]} for year in years]
