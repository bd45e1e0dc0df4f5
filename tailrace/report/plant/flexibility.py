"""A plant's typical week, and what moving its water between hours adds."""

from tailrace.report import charts, shared, words
from tailrace.report.blocks import Basis, Block, Column, Figure, Section, Table, Text
from tailrace.report.rows import Data, Row, Rows, ordered, values
from tailrace.report.words import usd

_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_SCHEDULES = (
    ("optimum_mw", "Perfect foresight", charts.ORANGE),
    ("flat_mw", "Flat", charts.GREY),
    ("practice_mw", "Practice", charts.BLUE),
)


def sections(basis: Basis, data: Data) -> list[Section]:
    if not (sizes := ordered(data["flexibility"], "increase_pct")):
        text = "Flexibility is not valued: that needs hourly prices and a daily record."
        return [Section("Flexibility", [Text(text)])] if data["duration"] else []
    blocks: list[Block] = [Text(_worth(sizes[0]))]
    if sizes[0]["operation"] != "run_of_river":
        blocks += [*_week(basis, data["week"]), _by_size(basis, sizes)]
    return [Section("Flexibility", blocks, "Flexibility")]


def _worth(plant: Row) -> str:
    if plant["operation"] == "run_of_river":
        return "The plant passes its water as it comes, so it gains nothing by the hour."
    practice, optimum = (
        usd(plant[key] - plant["flat_usd"]) for key in ("practice_usd", "optimum_usd")
    )
    text = (
        f"In practice, moving water to dearer hours adds {practice} a year. With every price known "
        f"beforehand it would add {optimum}, which is a ceiling. Reserves are not valued."
    )
    if plant["foregone_usd"] > 0:
        text += f" Its limits on flows and ramps cost {usd(plant['foregone_usd'])} a year."
    if plant["operation"] == "pumped_storage":
        text += " No real hourly record backs the practice of pumped storage."
    return f"{text} Its storage is an estimate." if plant["storage_estimated"] else text


def _week(basis: Basis, week: Rows) -> list[Figure]:
    if not week:
        return []
    week = ordered(week, "hour_of_week")
    hours = values(week, "hour_of_week")
    days = charts.axis(tickvals=list(range(12, len(hours), 24)), ticktext=_DAYS, showgrid=False)
    output = [
        charts.line(hours, values(week, key), colour, name=name) for key, name, colour in _SCHEDULES
    ]
    price = charts.line(hours, values(week, "relative_price"), charts.INK)
    title = f"A typical week, in {words.MONTHS[week[0]['month'] - 1]}"
    return [
        Figure(title, charts.chart(output, days, charts.amounts("Output (MW)"), 300), "MW", basis),
        Figure(
            "Its prices",
            charts.chart([price], days, charts.amounts("Over the month's mean"), 170),
            "ratio",
            basis,
        ),
    ]


def _by_size(basis: Basis, sizes: Rows) -> Table:
    def yearly(label: str, key: str) -> Column:
        return shared.money(label, key, basis.dollar_year, "/yr")

    columns = [
        Column("Size", "increase_pct", lambda pct: words.increase(pct) if pct else "As it is"),
        yearly("Flat", "flat_usd"),
        yearly("Practice", "practice_usd"),
        yearly("Perfect foresight", "optimum_usd"),
        yearly("Added by shifting water", "shifted_usd"),
        Column("On peak", "on_peak_share", words.share, "of generation"),
    ]
    return Table("What its energy earns", columns, sizes, basis, "Options are valued on practice.")
