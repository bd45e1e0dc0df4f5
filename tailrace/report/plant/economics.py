"""A plant's options, its uprates by size, and what moves their value."""

from tailrace.report import charts, shared, words
from tailrace.report.blocks import Basis, Block, Column, Figure, Section, Table, Text
from tailrace.report.rows import Data, Row, Rows, ordered, values, where
from tailrace.report.words import MILLION, usd

#: A smaller yearly gain from unit dispatch would be shown as none.
_NOTABLE_MWH = 50


def sections(scenario: Row, basis: Basis, option: Row, data: Data) -> list[Section]:
    uprates = ordered(where(data["options"], kind="uprate", is_project=False), "increase_pct")
    others = [row for row in data["options"] if row not in uprates]
    columns = [
        shared.WORK,
        Column("Verdict", "verdict"),
        Column("In service", "online_year", str),
        *shared.option_money(scenario),
        *shared.owners_npv(scenario, data["options"]),
        shared.BCR,
        shared.CHANCE,
        shared.ADDED_MW,
        shared.GAINED_GWH,
        shared.CAPACITY_SHARE,
    ]
    note = "BCR and the gain are central estimates. The mean NPV also allows for overruns."
    reasons = [
        shared.WORK,
        shared.UNITS,
        Column("Why", "reason", prose=True),
        Column("Cost", "cost_basis"),
        Column("Energy value", "energy_usd_per_mwh", words.whole, "$/MWh"),
        Column("Break-even", "break_even_usd_per_mwh", words.whole, "$/MWh"),
    ]
    prices = (
        "Energy value and break-even price are levelized and nominal. A break-even price below "
        "zero means that the other benefits alone pay."
    )
    blocks: list[Block] = [
        Table("", columns, uprates + others, basis, note),
        Table("The reason for each verdict", reasons, uprates + others, basis, prices, folded=True),
        _jobs(data["jobs"]),
    ]
    blocks += [_dispatch(gain) for gain in data["dispatch"] if gain["gain_mwh"] >= _NOTABLE_MWH]
    found = [Section("Options", blocks, "Options")]
    if uprates:
        found.append(Section("How large an uprate", _sizes(basis, uprates, data), "Size"))
    if len(timing := where(data["timing"], option=option["option"])) > 1:
        found.append(Section("When to do it", [_timing(basis, option, timing)], "Timing"))
    if swings := where(data["sensitivity"], option=option["option"]):
        found.append(Section("What matters most", [_tornado(basis, option, swings)], "Risks"))
    return found


def _jobs(jobs: Rows) -> Table:
    columns = [
        shared.WORK,
        Column("Units", "units", words.whole),
        Column("Age of the parts", "age_years", words.whole, "years"),
        Column("Chance of failure", "failure_chance", words.chance, "a unit-year, estimated"),
        Column("Outage", "outage_months", words.whole, "months a unit"),
        Column("Best from", "start_month", text=lambda month: words.MONTHS[month - 1]),
        Column("Energy lost", "lost_mwh", words.thousands, "GWh"),
    ]
    return Table("The work on existing units", columns, jobs, folded=True)


def _timing(basis: Basis, option: Row, timing: Rows) -> Figure:
    timing = ordered(timing, "online_year")
    years, npv = values(timing, "online_year"), values(timing, "npv_mean_usd", MILLION)
    chart = charts.chart(
        [charts.line(years, npv, charts.BLUE)],
        charts.years("Year in service"),
        charts.amounts("Mean NPV ($M)"),
        280,
    )
    best = option["best_year"]
    note = f"The best year is {best}." if best else "It is best left until it fails."
    title = f"{words.work(option)}: against replacing only at failure"
    return Figure(title, chart, "$ million", basis, note)


def _dispatch(gain: Row) -> Text:
    curves = "its own" if gain["units_with_own_curve"] else "generic"
    text = (
        "Loading the units optimally, instead of equally, would gain an estimated "
        f"{words.thousands(gain['gain_mwh'])} GWh a year on {curves} efficiency curves. That is "
        "not part of the plan."
    )
    return Text(text, "Unit dispatch.")


def _sizes(basis: Basis, uprates: Rows, data: Data) -> list[Block]:
    curve = [row for row in data["sizes"] if row["increase_pct"] > 0] or uprates

    def against_size(key: str, scale: float, title: str, level: float) -> charts.Spec:
        line = charts.line(values(curve, "increase_pct"), values(curve, key, scale), charts.BLUE)
        x, y = values(uprates, "increase_pct"), values(uprates, key, scale)
        return charts.chart(
            [line | {"hoverinfo": "x+y"}, charts.dots(charts.BLUE, 9, x=x, y=y, hoverinfo="x+y")],
            charts.amounts("Capacity added", ticksuffix="%"),
            charts.amounts(title),
            280,
            shapes=[charts.rule(y=level)],
        )

    bcr, npv = against_size("bcr", 1, "BCR", 1), against_size("npv_usd", MILLION, "NPV ($M)", 0)
    note = "Dots are the sizes in the table. Above the dotted line, an uprate pays."
    return [
        Text(_best_size(data["best_size"])),
        Figure("Benefit-cost ratio", bcr, "ratio", basis, note, half=True),
        Figure("Central NPV", npv, "$ million", basis, half=True),
    ]


def _best_size(found: Rows) -> str:
    if not found:
        return "Only the listed sizes are known: finding the best one needs a flow record."
    [best] = found
    if not best["increase_pct"]:
        return "No size of uprate pays."
    edge = " That is the largest size tried, and NPV is still rising." * best["at_largest_size"]
    return (
        f"Central NPV peaks at {usd(best['npv_usd'])} with {words.increase(best['increase_pct'])} "
        f"({words.tenths(best['added_mw'])} MW) for {usd(best['capital_usd'])}.{edge} The plan "
        "chooses among the listed sizes only."
    )


def _tornado(basis: Basis, option: Row, swings: Rows) -> Figure:
    central = option["npv_usd"]
    swings = sorted(swings, key=lambda row: -abs(row["npv_at_p90_usd"] - row["npv_at_p10_usd"]))
    labels = dict(words.INPUTS)
    if not option["hydrology_varied"]:
        labels["hydrology"] += " (not varied)"
    names = [labels[row["input"]] for row in swings]
    traces = [
        charts.bars(
            colour,
            name=name,
            base=central / MILLION,
            x=[(row[key] - central) / MILLION for row in swings],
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
        shapes=[charts.rule(x=central / MILLION)],
    )
    title = f"{words.work(option)}: NPV as one input at a time swings"
    note = f"The dotted line is the central estimate, {usd(central)}."
    return Figure(title, chart, "$ million", basis, note)
