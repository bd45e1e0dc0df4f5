"""What the fleet, plant and study pages say in the same way."""

from collections import Counter

from tailrace.report import words
from tailrace.report.blocks import Basis, Column, Link, Notice, Table
from tailrace.report.paths import page_path
from tailrace.report.rows import Row, Rows

PLANT = Column("Plant", "name", link=lambda row: page_path("plants", row["plant_id"]))
JOB = Column(
    "Job",
    "job_name",
    link=lambda job: page_path("projects", job["option"]) if job["is_project"] else None,
    prose=True,
)
ACTION = Column("Action", "action", of_row=words.action)
YEAR = Column("Year", "action_year", str, "in service")
NEXT_STEP = Column("Next step", "next_step", prose=True)
REASON = Column("Why", "reason", prose=True)
BCR = Column("BCR", "bcr", words.hundredths)
CHANCE = Column("Chance it pays", "chance_bcr_above_1", words.chance)
ENERGY_BASIS = Column("Energy basis", "energy_basis")
ADDED_MW = Column("Added", "added_mw", words.tenths, "MW")
GAINED_GWH = Column("Gained", "gained_mwh", words.thousands, "GWh/yr")
RATING = Column("Data", "rating", str, "1 is best")
#: A notice lists no more than this.
_MOST_NOTICED = 100


def money(label: str, key: str, dollar_year: int | None = None, per: str = "") -> Column:
    return Column(label, key, words.millions, f"{dollar_year or ''} $M{per}".strip())


def npv_columns(scenario: Row) -> list[Column]:
    return [
        Column("NPV", "npv_mean_usd", words.usd, f"{scenario['base_year']} $"),
        Column("P10", "npv_p10_usd", words.usd, "low NPV"),
        Column("P90", "npv_p90_usd", words.usd, "high NPV"),
    ]


def job_columns(scenario: Row, jobs: Rows) -> list[Column]:
    """Return the columns that every table of jobs has, for rows of ``valued_jobs``."""
    return [
        JOB,
        ACTION,
        YEAR,
        Column("Cost", "capital_usd", words.usd, words.cost_dollars(jobs).replace("dollars", "$")),
        Column("Break-even", "break_even_capital_usd", break_even_cost, "cost"),
        *npv_columns(scenario),
    ]


def break_even_cost(usd: float) -> str:
    return words.usd(usd) if usd > 0 else "none"


def scenario_basis(scenario: Row, plants: Rows) -> Basis:
    """State a scenario, and how many of the plants in these rows are on each energy basis."""
    bases = {row["plant_id"]: row["energy_basis"] for row in plants if row["energy_basis"]}
    counts = Counter(bases.values())
    energy = ", ".join(
        f"{basis} at {words.count(number, 'plant')}" if len(counts) > 1 else basis
        for basis, number in sorted(counts.items())
    )
    return Basis(f"Scenario {scenario['scenario']}", scenario["base_year"], energy or "none")


def failure_notices(failures: Rows) -> list[Notice]:
    if not failures:
        return []
    title = (
        f"{words.count(len(failures), 'step')} failed in the last run, so the results that depend "
        f"on {'it' if len(failures) == 1 else 'them'} are missing or on another basis"
    )
    items = [f"{row['part']} ({row['stage']}): {row['message']}" for row in failures]
    return [Notice(title, items, failure=True)]


def blocked_notices(checks: Rows) -> list[Notice]:
    """Say which plants these blocking checks keep out of the plan, and why."""
    if not checks:
        return []
    plants = len({row["plant_id"] for row in checks})
    title = f"{words.count(plants, 'plant')} not assessed, because of a failed check"
    items = [f"{row['name']}: {row['message']}" for row in checks[:_MOST_NOTICED]]
    if len(checks) > len(items):
        items.append(f"The table plant_checks has {len(checks) - len(items):,} more.")
    return [Notice(title, items, failure=True)]


def assumptions_table(scenario: Row, assumptions: Rows, *, folded: bool) -> Table:
    return Table(
        f"Prices, costs and emission rates of scenario {scenario['scenario']}",
        [
            Column("Topic", "topic", text=lambda topic: topic[:1].upper() + topic[1:], prose=True),
            Column("What was used", "statement", prose=True),
            Column("Status", "assumed", text=lambda assumed: "assumed" if assumed else ""),
        ],
        assumptions,
        folded=folded,
    )


def scenario_tabs(scenario: Row, tabs: Rows) -> list[Link]:
    """Link the same page under each scenario."""
    return [Link(tab["name"], tab["path"], tab["name"] == scenario["scenario"]) for tab in tabs]
