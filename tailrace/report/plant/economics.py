"""A plant's jobs, its added capacity by size, and what moves their value."""

from tailrace.report import charts, shared, words
from tailrace.report.blocks import Basis, Block, Column, Figure, Section, Table, Text
from tailrace.report.rows import Data, Row, Rows, ordered, values, where
from tailrace.report.words import MILLION, usd

#: A smaller yearly gain from unit dispatch would be shown as none.
_NOTABLE_MWH = 50


def sections(scenario: Row, basis: Basis, jobs: Rows, data: Data) -> list[Section]:
    """Return the sections on a plant's jobs. The first job gets the charts of timing and risk."""
    leading = jobs[0]
    sized = [j for j in jobs if j["kind"] in ("new_unit", "uprate") and not j["is_project"]]
    sized = ordered(sized, "increase_pct")
    rejected = where(sized, action="no")
    columns = [*shared.job_columns(scenario, jobs), shared.CHANCE, shared.GAINED_GWH]
    reasons = [
        shared.JOB,
        shared.REASON,
        shared.NEXT_STEP,
        shared.BCR,
        shared.ADDED_MW,
        Column("Energy value", "energy_usd_per_mwh", words.whole, "$/MWh"),
        Column("Break-even", "break_even_usd_per_mwh", words.whole, "$/MWh"),
    ]
    prices = (
        "Energy value and break-even price are levelized and nominal. A break-even price below "
        "zero means that the other benefits alone pay."
    )
    listed = [job for job in jobs if job not in rejected]
    blocks: list[Block] = [
        Table("", columns, listed, basis, marked=lambda job: job["in_programme"]),
        Table("Added capacity that does not pay", columns, rejected, basis, folded=True),
        Table("The reason for each action", reasons, listed + rejected, basis, prices, folded=True),
        _renewals(data["renewals"]),
    ]
    blocks += [_dispatch(gain) for gain in data["dispatch"] if gain["gain_mwh"] >= _NOTABLE_MWH]
    found = [Section("Every job", blocks, "Jobs")]
    if len(timing := where(data["timing"], option=leading["option"])) > 1:
        found.append(Section("When to do it", [timing_figure(basis, leading, timing)], "Timing"))
    if swings := largest_swings(where(data["sensitivity"], option=leading["option"])):
        found.append(Section("What matters most", [tornado(basis, leading, swings)], "Risks"))
    if sized:
        sizes = _sizes(basis, scenario["online_year"], sized, data)
        found.append(Section("How much capacity to add", sizes, "Size"))
    return found


def _renewals(jobs: Rows) -> Table:
    columns = [
        shared.JOB,
        Column("Units", "unit_names", prose=True),
        Column("Age of the parts", "age_years", words.whole, "years"),
        Column("Chance of failure", "failure_chance", words.chance, "a unit-year, estimated"),
        Column("Outage", "outage_months", words.whole, "months a unit"),
        Column("Best from", "start_month", text=lambda month: words.MONTHS[month - 1]),
        Column("Energy lost", "lost_mwh", words.thousands, "GWh"),
    ]
    return Table("The work on existing units", columns, jobs, folded=True)


def timing_figure(basis: Basis, job: Row, timing: Rows, height: int = 280) -> Figure:
    timing = ordered(timing, "online_year")
    years, npv = values(timing, "online_year"), values(timing, "npv_mean_usd", MILLION)
    chart = charts.chart(
        [
            charts.line(years, npv, charts.BLUE),
            charts.dots(charts.BLUE, 11, x=[job["action_year"]], y=[job["npv_mean_usd"] / MILLION]),
        ],
        charts.years("Year in service"),
        charts.amounts("NPV ($M)"),
        height,
    )
    note = f"The dot is the job's year, {job['action_year']}."
    if job["in_programme"] and job["best_year"] not in (None, job["action_year"]):
        note += " The plan's limits move it from the year in which it would pay best."
    title = f"{job['job_name']}: NPV in each year, against replacing only at failure"
    return Figure(title, chart, "$ million", basis, note)


def _dispatch(gain: Row) -> Text:
    curves = "its own" if gain["units_with_own_curve"] else "generic"
    text = (
        "Loading the units optimally, instead of equally, would gain an estimated "
        f"{words.thousands(gain['gain_mwh'])} GWh a year on {curves} efficiency curves. That is "
        "not part of the plan."
    )
    return Text(text, "Unit dispatch.")


def _sizes(basis: Basis, year: int, jobs: Rows, data: Data) -> list[Block]:
    """Chart the fine range of sizes if the plant has one, and else the jobs themselves."""
    curve = [row for row in data["sizes"] if row["increase_pct"] > 0]
    rows, mode = (curve, "lines") if curve else (jobs, "lines+markers")

    def against_size(key: str, scale: float, title: str, level: float) -> charts.Spec:
        x, y = values(rows, "increase_pct"), values(rows, key, scale)
        return charts.chart(
            [charts.line(x, y, charts.BLUE, mode=mode, hoverinfo="x+y")],
            charts.amounts("Capacity added", ticksuffix="%"),
            charts.amounts(title),
            280,
            shapes=[charts.rule(y=level)],
        )

    bcr, npv = against_size("bcr", 1, "BCR", 1), against_size("npv_usd", MILLION, "NPV ($M)", 0)
    note = "Above the dotted line, it pays."
    if curve:
        note += f" Every size is in service in {year} here; a job above may have a later year."
    return [
        Text(_best_size(data["best_size"], year)),
        Figure("Benefit-cost ratio", bcr, "ratio", basis, note, half=True),
        Figure("NPV", npv, "$ million", basis, note, half=True),
    ]


def _best_size(found: Rows, year: int) -> str:
    if not found:
        return "Only the listed sizes are known: finding the best one needs a flow record."
    [best] = found
    if not best["increase_pct"]:
        return f"No size pays if it enters service in {year}."
    edge = " That is the largest size tried, and NPV is still rising." * best["at_largest_size"]
    return (
        f"For service in {year}, NPV peaks at {words.increase(best['increase_pct'])} "
        f"({words.tenths(best['added_mw'])} MW).{edge} The plan has only the listed sizes."
    )


def _swing_usd(row: Row) -> float:
    return float(abs(row["npv_at_p90_usd"] - row["npv_at_p10_usd"]))


def largest_swings(inputs: Rows) -> Rows:
    """Return the rows of ``option_sensitivity`` that move the NPV, the largest first."""
    return sorted((row for row in inputs if _swing_usd(row) >= 1), key=_swing_usd, reverse=True)


def tornado(basis: Basis, job: Row, swings: Rows) -> Figure:
    npv_usd = job["npv_mean_usd"]
    names = [words.INPUTS[row["input"]] for row in swings]
    traces = [
        charts.bars(
            colour,
            name=name,
            base=npv_usd / MILLION,
            x=[(row[key] - npv_usd) / MILLION for row in swings],
            **charts.hover([f"NPV {usd(row[key])}" for row in swings]),
        )
        for key, name, colour in (
            ("npv_at_p10_usd", "Input low (P10)", charts.ORANGE),
            ("npv_at_p90_usd", "Input high (P90)", charts.BLUE),
        )
    ]
    chart = charts.rows_chart(
        traces,
        names,
        charts.axis("NPV ($M)"),
        barmode="overlay",
        bargap=0.35,
        shapes=[charts.rule(x=npv_usd / MILLION)],
    )
    title = f"{job['job_name']}: NPV as one input at a time swings"
    note = f"The dotted line is the job's NPV, {usd(npv_usd)}."
    return Figure(title, chart, "$ million", basis, note)
