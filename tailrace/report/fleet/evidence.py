"""The fleet page's ranking, supply curve, emissions and data quality."""

from collections.abc import Mapping
from itertools import accumulate
from statistics import median

from tailrace.report import charts, shared, words
from tailrace.report.blocks import Block, Column, Figure, Section, Table, Text
from tailrace.report.rows import Data, Row, Rows, grouped, ordered, values, where

Fleets = Mapping[str, Data]

#: The supply curve is cut off at this multiple of the reference plants' median cost.
_COST_CEILING = 4
_OFFSETS = {
    "efficiency": "New runners",
    "capacity": "Uprates of highest BCR",
    "outage": "One unit's year-long outage avoided",
}
_ENERGY_SOURCES = {
    "published": "the 2010 study's published energy",
    "recorded": "recorded generation alone",
}
_RATING_COLOURS = (*charts.shades(charts.BLUE, 3), "#d5dade")


def ranking_section(scenario: Row, fleets: Fleets) -> Section:
    columns = [
        shared.PLANT,
        Column("Rank", "bcr_rank", words.whole),
        Column("Best BCR", "max_bcr", words.hundredths),
        Column("at size", "best_bcr_pct", words.increase),
        Column("Best NPV", "max_npv_usd", words.usd, f"{scenario['base_year']} dollars"),
        Column("at size", "best_npv_pct", words.increase),
        Column("Capacity", "capacity_kw", words.thousands, "MW"),
        Column("Region", "region"),
        shared.ENERGY_BASIS,
        shared.RATING,
    ]
    error = Column("Model error", "validation_error_pct", words.tenths, "%")
    blocks: list[Block] = [
        Text(
            "Capacity that is added on its own, without renewing the present units, at each size "
            "on the plant's page. In the shaded rows the benefit-cost ratio (BCR) is 1 or more. "
            "Sizes are shares of the present capacity. Select a heading to sort."
        )
    ]
    for fleet, data in fleets.items():
        if ranking := ordered(data["ranking"], "bcr_rank"):
            paying = sum(map(_pays, ranking))
            title = (
                f"{words.fleet_name(fleet)}: added capacity pays at {paying} of "
                f"{words.count(len(ranking), 'plant')}"
            )
            calibrated = any(row[error.key] is not None for row in ranking)
            note = "Model error is that of the fitted plant on years left out of its fit."
            basis = shared.scenario_basis(scenario, ranking)
            shown = [*columns, error] if calibrated else columns
            blocks.append(
                Table(title, shown, ranking, basis, note * calibrated, folded=True, marked=_pays)
            )
    if len(blocks) == 1:
        blocks = [Text("No added capacity was valued: that needs a record of a plant's flows.")]
    return Section("Added capacity, ranked", blocks, "Uprates")


def _pays(ranked: Row) -> bool:
    return bool(ranked["max_bcr"] >= 1)


def supply_section(scenario: Row, fleets: Fleets, data: Data) -> Section:
    titles = {row["study"]: row["title"] for row in data["studies"]}
    blocks: list[Block] = []
    for study, options in grouped(data["supply"], "study").items():
        references = ordered(where(data["references"], study=study), "busbar_usd_per_mwh")
        costs = values(references or options, "busbar_usd_per_mwh")
        ceiling = _COST_CEILING * abs(median(costs))
        curves = _curves(fleets, options)
        traces = [
            _supply_steps(name, rows, charts.colour_of(index))
            for index, (name, rows) in enumerate(curves)
        ]
        note = (
            "Real levelized busbar cost, under the financing and taxes of the study "
            f"“{titles.get(study, study)}” and with no credit for capacity, so a job that pays "
            "above can look dear here. Of the jobs that exclude each other at a plant, the "
            "cheapest is drawn."
        )
        if dearer := sum(row["busbar_usd_per_mwh"] > ceiling for row in options):
            note += f" Off the top of the chart: {words.count(dearer, 'job')}."
        chart = charts.chart(
            traces,
            charts.amounts("Energy gained, cumulative (GWh a year)"),
            charts.axis("Cost ($/MWh)", range=[0, ceiling]),
            380,
        )
        if references:
            chart["data"].insert(0, _reference_band(references, traces))
            blocks.append(Text(_against_references(curves, references[0])))
        basis = shared.scenario_basis(scenario, options)
        blocks.append(Figure("Cost of added energy, cheapest first", chart, "$/MWh", basis, note))
    empty = [Text("There is no supply curve: it needs jobs and a levelized-cost study.")]
    return Section("Supply curve", blocks or empty, "Supply curve")


def _curves(fleets: Fleets, options: Rows) -> list[tuple[str, Rows]]:
    """Give each fleet's work a curve of its own, and the sizing studies' new plants another."""
    new = [
        row | {"what": row["name"] or words.proper(row["plant_id"])}
        for row in where(options, kind="new_plant")
    ]
    works = [row | {"what": words.work_at(row)} for row in options if row["kind"] != "new_plant"]
    curves = [(words.fleet_name(fleet), where(works, fleet=fleet)) for fleet in fleets]
    return [(name, rows) for name, rows in (*curves, ("New plants", new)) if rows]


def _supply_steps(name: str, options: Rows, colour: str) -> charts.Spec:
    # The table's running total spans all fleets, so each fleet's own is taken here.
    options = ordered(options, "busbar_usd_per_mwh")
    ends = [0.0, *accumulate(values(options, "gained_mwh", words.MWH_PER_GWH))]
    tips = [
        f"{row['what']}\n"
        f"{words.thousands(row['gained_mwh'])} GWh a year at "
        f"${words.whole(row['busbar_usd_per_mwh'])}/MWh"
        for row in options
    ]
    return charts.line(
        [ends[step + side] for step in range(len(options)) for side in (0, 1)],
        [row["busbar_usd_per_mwh"] for row in options for _ in (0, 1)],
        colour,
        name=name,
        **charts.hover([tip for tip in tips for _ in (0, 1)]),
    )


def _reference_band(references: Rows, curves: list[charts.Spec]) -> charts.Spec:
    low, high = (references[end]["busbar_usd_per_mwh"] for end in (0, -1))
    width = max(curve["x"][-1] for curve in curves)
    return charts.line(
        [0, width, width, 0, 0],
        [low, low, high, high, low],
        "rgba(0,0,0,0)",
        name=f"Reference plants, ${words.whole(low)} to {words.whole(high)}",
        fill="toself",
        fillcolor="rgba(154,165,173,0.25)",
        hoverinfo="skip",
    )


def _against_references(curves: list[tuple[str, Rows]], cheapest: Row) -> str:
    if cheapest["bundled"]:
        return (
            "The band is of plants costed in 2009, raised only by inflation. Wind and solar are "
            "far cheaper now, so give a study of your own reference plants before comparing."
        )
    cost = cheapest["busbar_usd_per_mwh"]
    amounts = [
        f"{words.thousands(mwh)} GWh a year ({name})"
        for name, rows in curves
        if (mwh := sum(row["gained_mwh"] for row in rows if row["busbar_usd_per_mwh"] < cost))
    ]
    return (
        f"Of the reference plants that have a cost, the cheapest is “{cheapest['name']}” at "
        f"${words.whole(cost)}/MWh. "
        + (f"Hydropower costs less for {words.listed(amounts)}." if amounts else "No job beats it.")
    )


def _regions(fleets: Fleets) -> dict[tuple[str, str], str]:
    """Name each fleet's regions, adding the fleet where two have a region of the same name."""
    keys = [
        (fleet, region)
        for fleet, data in fleets.items()
        for region in sorted(set(values(data["plants"], "region")))
    ]
    names = [region for _, region in keys]
    return {
        (fleet, region): region
        if names.count(region) == 1
        else f"{region} ({words.fleet_name(fleet)})"
        for fleet, region in keys
    }


def ghg_section(scenario: Row, fleets: Fleets, data: Data) -> Section:
    title, short = "Greenhouse gases avoided", "Emissions"
    if not data["ghg"]:
        return Section(title, [Text("The last run gave no offsets.")], short)
    regions = _regions(fleets)
    tonnes = {(r["fleet"], r["region"], r["source"]): r["tonnes_co2e"] for r in data["ghg"]}
    traces = [
        charts.bars(
            charts.colour_of(index),
            name=name,
            x=[tonnes.get((*key, source), 0) / 1000 for key in regions],
        )
        for index, (source, name) in enumerate(_OFFSETS.items())
    ]
    x = charts.amounts("Thousand t CO2e a year")
    chart = charts.rows_chart(traces, list(regions.values()), x, bargap=0.25)
    chart["layout"]["height"] += 20 * len(regions)
    note = (
        "The potential at every plant, whether or not the work pays. The emission rates are under "
        "Assumptions."
    )
    basis = shared.scenario_basis(scenario, data["energy"])
    figure = Figure("What each region could avoid", chart, "thousand t CO2e a year", basis, note)
    return Section(title, [figure], short)


def quality_section(scenario: Row, fleets: Fleets, data: Data) -> Section:
    regions, plants = _regions(fleets), data["plants"]
    traces = [
        charts.bars(
            colour,
            name=f"{rating}: {meaning}",
            x=[len(where(plants, fleet=f, region=r, rating=rating)) for f, r in regions],
        )
        for (rating, meaning), colour in zip(words.RATINGS.items(), _RATING_COLOURS, strict=True)
    ]
    x = charts.amounts("Plants", tickformat="d")
    chart = charts.rows_chart(traces, list(regions.values()), x, barmode="stack")
    blocks: list[Block] = [
        Text(_coverage(own), f"{words.fleet_name(fleet)}.") for fleet, own in fleets.items()
    ]
    if where(plants, rating=4):
        advice = (
            "A plant rated 4 can be simulated once it has a daily record: try `tailrace run "
            "--fetch`, or save yours in the home folder's inputs/flows."
        )
        blocks.append(Text(advice))
    note = "The rating is of a plant's data, and says nothing of its condition."
    basis = shared.scenario_basis(scenario, data["energy"])
    columns = [
        shared.PLANT,
        shared.RATING,
        Column("Flows", "flow_years", words.whole, "years"),
        Column("Why", "reasons", prose=True),
    ]
    blocks += [
        Figure("Plants by the rating of their records", chart, "plants", basis, note),
        Table("Every plant's rating", columns, ordered(plants, "rating"), folded=True),
    ]
    return Section("Data quality", blocks, "Data quality")


def _coverage(data: Data) -> str:
    simulated = len(where(data["energy"], energy_basis="simulated"))
    text = f"{simulated} of {words.count(len(data['plants']), 'plant')} simulated from a record"
    for basis, source in _ENERGY_SOURCES.items():
        if number := len(where(data["energy"], energy_basis=basis)):
            text += f", and {number:,} on {source}"
    text += "."
    valued = set(values(data["energy"], "plant_id"))
    if left_out := [row["name"] for row in data["plants"] if row["plant_id"] not in valued]:
        text += f" Left out for want of energy figures: {words.some(left_out)}."
    return text
