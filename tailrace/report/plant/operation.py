"""A simulated plant's water, energy, record and outages."""

from dataclasses import replace

from tailrace.report import charts, words
from tailrace.report.blocks import Basis, Block, Figure, Section, Text
from tailrace.report.rows import Data, Row, Rows, grouped, ordered, values, where
from tailrace.report.words import MONTHS, MWH_PER_GWH, usd

#: With more existing units than this, they share one entry of the legend.
_UNITS_IN_LEGEND = 4
_TYPICAL_OUTAGE_MONTHS = 3
#: The flow axis ends at this multiple of what the units and increments take.
_FLOW_HEADROOM = 1.6


def how_to_simulate(plant: Row) -> str:
    return (
        f"To simulate it, save its daily flows as inputs/flows/{plant['plant_id']}.csv in the home "
        "folder, or try `tailrace run --fetch`."
    )


def sections(plant: Row, basis: Basis, data: Data) -> list[Section]:
    if not data["duration"]:
        [energy] = data["energy"]
        text = (
            "Flow duration, monthly energy, the comparison with recorded generation and the outage "
            f"calendar need a flow record. {how_to_simulate(plant)}"
        )
        known = (
            f"The plant makes {words.thousands(energy['existing_mwh'])} GWh a year, and would lose "
            f"{words.thousands(energy['outage_mwh'])} GWh with one unit out for a year "
            f"({energy['energy_basis']} figures)."
        )
        return [Section("Water and energy", [Text(known), Text(text)], "Water")]
    water = [_flow_duration(basis, data["duration"]), _monthly(basis, data["unit_months"])]
    found = [
        Section("Water and energy", water, "Water"),
        *([Section("Why it spills", _spill(basis, data), "Spill")] if data["spill"] else []),
        Section("Simulated against recorded", _record(basis, data), "Record"),
    ]
    if data["outages"]:
        found.append(Section("When to take an outage", _outages(basis, data["outages"]), "Outages"))
    return found


def _flow_duration(basis: Basis, duration: Rows) -> Figure:
    units = list(grouped(duration, "unit").values())
    existing = sum(rows[0]["unit_kind"] == "existing" for rows in units)
    colours = charts.shades(charts.BLUE, existing) + charts.shades(
        charts.ORANGE, len(units) - existing
    )
    traces = []
    for index, (rows, colour) in enumerate(zip(units, colours, strict=True)):
        name = f"Unit {rows[0]['unit']}"
        if index >= existing:
            name = words.increase(rows[0]["increase_pct"])
        trace = charts.line(
            values(rows, "exceedance_pct"),
            values(rows, "unit_flow_cfs"),
            "white",
            name=name,
            stackgroup="units",
            fillcolor=colour,
        )
        trace["line"]["width"] = 0.5
        if index < existing > _UNITS_IN_LEGEND:
            trace["name"] = f"Units 1 to {existing}"
            trace["hovertemplate"] = f"{name}: %{{y}}<extra></extra>"
        traces.append(trace)
    release = values(units[0], "release_cfs")
    traces.append(
        charts.line(values(units[0], "exceedance_pct"), release, charts.INK, name="Whole release")
    )
    points = grouped(duration, "exceedance_pct").values()
    taken = max(sum(values(rows, "unit_flow_cfs")) for rows in points)
    top = min(1.05 * max(release), _FLOW_HEADROOM * taken)
    chart = charts.chart(
        traces,
        charts.axis("Share of days with a greater release", ticksuffix="%", range=[0, 100]),
        charts.amounts("Flow (cfs)", **({"range": [0, top]} if top else {})),
        380,
    )
    note = (
        "Blue is the existing units, each taking all it can before the next. Orange is what each "
        "further increment would catch. White under the line is water that none can use."
    )
    if 0 < top < max(release):
        note += f" The release goes on up to {words.whole(max(release))} cfs."
    return Figure("Flow duration, by unit and increment", chart, "cfs", basis, note)


def _monthly(basis: Basis, unit_months: Rows) -> Figure:
    steps = grouped(unit_months, "increase_pct")
    colours = [charts.BLUE, *charts.shades(charts.ORANGE, len(steps) - 1)]
    traces = [
        charts.bars(
            colour,
            name=words.increase(pct) if pct else "Existing units",
            y=[
                sum(values(where(rows, month=month), "energy_mwh", MWH_PER_GWH))
                for month in range(1, 13)
            ],
        )
        for (pct, rows), colour in zip(steps.items(), colours, strict=False)
    ]
    x, y = charts.categories(MONTHS), charts.amounts("Energy (GWh)")
    chart = charts.chart(traces, x, y, 320, barmode="stack")
    return Figure("Mean energy in each month", chart, "GWh", basis)


def _spill(basis: Basis, data: Data) -> list[Block]:
    causes = ordered(data["spill"], "spill_af", descending=True)
    if not any(values(causes, "spill_af")):
        return [Text("All of its water passes the units.")]
    text = (
        "An uprate catches only the water that is beyond the units' capacity. Water lost to units "
        "out is a case for repair."
    )
    for gain in data["range"]:
        text += (
            f" An uprate of {gain['increase_pct']:g}% would gain "
            f"{words.thousands(gain['gained_p10_mwh'])} to "
            f"{words.thousands(gain['gained_p90_mwh'])} GWh a year. To narrow that, get "
            f"{gain['measurement']}."
        )
    chart = charts.rows_chart(
        [charts.bars(charts.BLUE, x=values(causes, "spill_af", 1000))],
        [words.label(row["cause"]) for row in causes],
        charts.amounts("Thousand acre-ft a year"),
    )
    return [Text(text), Figure("Spill by cause", chart, "thousand acre-ft a year", basis)]


def _record(basis: Basis, data: Data) -> list[Block]:
    years = data["years"]
    if not years:
        return [Text("The record has no complete year of operation to compare.")]
    basis = replace(basis, case="Whole record, the same in every scenario", energy="simulated")
    text = "No recorded generation covers these years, so the simulation is unchecked."
    if any(row["recorded_mwh"] is not None for row in years):
        text = "The plant is simulated as catalogued, and was not fitted to what it recorded."
    for fit in data["fit"]:
        text = (
            f"The plant was fitted to {words.count(fit['years_fitted'], 'year')} of recorded "
            f"generation ({fit['first_year']} to {fit['last_year']}). A year left out of the fit "
            f"is missed by {words.tenths(fit['validation_error_pct'])}% on average; without "
            f"fitting, by {words.tenths(fit['catalog_error_pct'])}%."
        )
    by_year = {row["year"]: row for row in years}
    span = list(range(min(by_year), max(by_year) + 1))
    blank = dict.fromkeys(years[0])

    def series(key: str) -> list[float | None]:
        return values([by_year.get(year, blank) for year in span], key, MWH_PER_GWH)

    lines = [("simulated_mwh", "Simulated", charts.BLUE)]
    if data["fit"]:
        lines = [
            ("simulated_mwh", "As catalogued", charts.GREY),
            ("calibrated_mwh", "As fitted", charts.BLUE),
        ]
    traces = [
        charts.line(span, series(key), colour, name=name, mode="lines+markers", marker={"size": 3})
        for key, name, colour in lines
    ]
    if band := [row for row in years if row["p10_mwh"] is not None]:
        outline = [*band, *reversed(band)]
        edges = values(band, "p10_mwh", MWH_PER_GWH) + values(band, "p90_mwh", MWH_PER_GWH)[::-1]
        shade = {"fill": "toself", "fillcolor": charts.PALE_BLUE, "hoverinfo": "skip"}
        name = "Expected, with outages (P10 to P90)"
        traces.insert(0, charts.line(values(outline, "year"), edges, "white", name=name, **shade))
    if any(recorded := series("recorded_mwh")):
        traces.append(charts.dots(charts.ORANGE, 9, name="Recorded", x=span, y=recorded))
    chart = charts.chart(traces, charts.years(), charts.amounts("Energy (GWh)"), 320)
    note = "Complete years, with the capacity as it stood."
    blocks: list[Block] = [
        Text(text),
        Figure("Energy in each year", chart, "GWh", basis, note, half=bool(data["months"])),
    ]
    if data["months"]:
        blocks.append(_reported_months(basis, data["months"]))
    return blocks


def _reported_months(basis: Basis, months: Rows) -> Figure:
    recorded = values(months, "recorded_mwh", MWH_PER_GWH)
    simulated = values(months, "calibrated_mwh", MWH_PER_GWH)
    ends = [0, max(*recorded, *simulated)]
    tips = charts.hover([f"{MONTHS[row['month'] - 1]} {row['year']}" for row in months])
    chart = charts.chart(
        [
            charts.line(ends, ends, charts.GREY, hoverinfo="skip"),
            charts.dots(charts.BLUE, x=recorded, y=simulated, **tips),
        ],
        charts.amounts("Recorded (GWh)"),
        charts.amounts("Simulated (GWh)"),
        320,
    )
    note = "A dot on the line is a month matched exactly. Any fit has seen these months."
    return Figure("Energy in each reported month", chart, "GWh", basis, note, half=True)


def _outages(basis: Basis, outages: Rows) -> list[Block]:
    if not any(values(outages, "lost_usd")):
        return [Text("One unit can be out at any time without loss: the others take its water.")]
    lengths = grouped(outages, "outage_months")
    typical = lengths[min(lengths, key=lambda months: abs(months - _TYPICAL_OUTAGE_MONTHS))]
    best, worst = (pick(typical, key=lambda row: row["lost_usd"]) for pick in (min, max))
    text = (
        f"Taking one unit out for {words.count(best['outage_months'], 'month')} loses least if it "
        "starts in "
        f"{MONTHS[best['start_month'] - 1]} ({usd(best['lost_usd'])}) and most if in "
        f"{MONTHS[worst['start_month'] - 1]} ({usd(worst['lost_usd'])})."
    )
    grid = {
        "type": "heatmap",
        "z": [values(rows, "lost_usd", 1000) for rows in lengths.values()],
        "colorscale": [[0, "#fdf6ee"], [1, charts.ORANGE]],
        "colorbar": {
            "title": {"text": "$k"},
            "thickness": 10,
            "outlinewidth": 0,
            "tickformat": ",~r",
        },
        "xgap": 2,
        "ygap": 2,
        "hoverinfo": "text",
        "text": [
            [f"{usd(row['lost_usd'])}, {words.whole(row['lost_mwh'])} MWh" for row in rows]
            for rows in lengths.values()
        ],
    }
    # A year's outage costs the same from any month, so no start is marked for it.
    cheapest = [
        (row["start_month"] - 1, index)
        for index, rows in enumerate(lengths.values())
        for row in rows
        if row["cheapest_start"] and row["outage_months"] < len(MONTHS)
    ]
    marks = charts.dots(
        charts.INK, x=[x for x, _ in cheapest], y=[y for _, y in cheapest], hoverinfo="skip"
    )
    x = charts.categories(MONTHS, "Month in which it starts", range=[-0.5, 11.5])
    y = charts.categories(list(map(str, lengths)), "Months out", range=[len(lengths) - 0.5, -0.5])
    figure = Figure(
        "Value lost with one unit out",
        charts.chart([grid, marks], x, y, 340),
        "$ thousand",
        replace(basis, nominal=True),
        "A dot marks the cheapest start for each length.",
    )
    return [Text(text), figure]
