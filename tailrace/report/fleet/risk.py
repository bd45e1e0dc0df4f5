"""A fleet's plan against running every part until it fails."""

from dataclasses import replace

from tailrace.report import charts, shared, words
from tailrace.report.blocks import Block, Column, Figure, Table, Text
from tailrace.report.rows import Row, Rows, ordered, values, where
from tailrace.report.words import MILLION, usd

_YEARS_SHOWN = 25
QUERY = f"""FROM fleet_risk SEMI JOIN scenarios
    ON fleet_risk.scenario = scenarios.scenario AND year < base_year + {_YEARS_SHOWN}"""
#: Each strategy's name, and its colours for spending and for the cost of failures.
_STRATEGIES = {
    "plan": ("Plan", charts.BLUE, charts.PALE_BLUE),
    "run_to_failure": ("Run to failure", charts.ORANGE, charts.PALE_ORANGE),
}


def against_failure(scenario: Row, name: str, risk: Rows, plan: Rows) -> list[Block]:
    """Return the totals in words, the chart and its table, from rows of ``fleet_risk``."""
    years = {key: ordered(where(risk, strategy=key), "year") for key in _STRATEGIES}
    basis = replace(shared.scenario_basis(scenario, plan), yearly=True)
    chart = charts.chart(
        [trace for key, rows in years.items() for trace in _traces(key, rows)],
        charts.years() | {"anchor": "y2"},
        charts.amounts("$M a year", domain=[0.36, 1]),
        440,
        yaxis2=charts.amounts("Failures a year", domain=[0, 0.28]),
        barmode="group",
        bargap=0.25,
    )
    note = (
        "Both do the required work. A failure costs the part, the premium on unplanned work and "
        "the output lost. Spending leaves out the chance that a part fails before its job, so it "
        "is less than in the table of spending by year. Energy gained is not shown."
    )
    title = f"{name}: the plan against running to failure"
    return [
        Text(_totals(years["plan"], years["run_to_failure"])),
        Figure(title, chart, "$ million, and failures", basis, note),
        Table(f"{title}, by year", _columns(), ordered(risk, "year"), basis, folded=True),
    ]


def _traces(strategy: str, years: Rows) -> list[charts.Spec]:
    name, dark, pale = _STRATEGIES[strategy]
    x, spent = values(years, "year"), values(years, "planned_usd", MILLION)

    def bars(colour: str, what: str, key: str, **more: object) -> charts.Spec:
        tips = charts.hover([f"{name}, {row['year']}: {what} {usd(row[key])}" for row in years])
        y = values(years, key, MILLION)
        label = f"{name}: {what}"
        return charts.bars(colour, name=label, x=x, y=y, offsetgroup=strategy, **tips, **more)

    failures = values(years, "expected_failures")
    return [
        bars(dark, "spending", "planned_usd"),
        bars(pale, "cost of failures", "expected_cost_usd", base=spent),
        charts.line(x, failures, dark, name=f"{name}: expected failures", yaxis="y2"),
    ]


def _totals(plan: Rows, run_to_failure: Rows) -> str:
    def outcome(years: Rows) -> str:
        spent, failures, lost = (
            sum(values(years, key))
            for key in ("planned_usd", "expected_failures", "expected_cost_usd")
        )
        expected = f"{words.tenths(failures)} failures, costing {usd(lost)}"
        return f"spends {usd(spent)} and expects {expected}"

    return (
        f"From {plan[0]['year']} to {plan[-1]['year']}, in nominal dollars, the plan "
        f"{outcome(plan)}. Running to failure {outcome(run_to_failure)}."
    )


def _columns() -> list[Column]:
    return [
        Column("Year", "year", str),
        Column("Strategy", "strategy", text=lambda key: _STRATEGIES[key][0]),
        Column("Spending", "planned_usd", words.millions, "$M of that year"),
        Column("Expected failures", "expected_failures", words.hundredths),
        Column("Their cost", "expected_cost_usd", words.millions, "$M of that year"),
    ]
