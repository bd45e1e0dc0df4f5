"""Every plant in one ranked table: which are worth a closer look, and what each lacks."""

from collections.abc import Mapping

from tailrace.report import shared, words
from tailrace.report.blocks import Block, Column, Section, Table, Text
from tailrace.report.rows import Data, Row, Rows, grouped, ordered, values, where

#: A smaller fleet needs no totals by state and operator.
_LEAST_TO_TOTAL = 30


def screen_section(scenario: Row, fleets: Mapping[str, Data]) -> Section:
    npv = Column("NPV", "npv_mean_usd", words.usd, f"{scenario['base_year']} dollars")
    blocks: list[Block] = [
        Text(
            "A shaded plant is worth a closer look: it has a job that is required, or pays within "
            "the programme's years. Those plants are ranked by the NPV of their best job, and the "
            "rest by its benefit-cost ratio (BCR)."
        )
    ]
    for fleet, data in fleets.items():
        name, plants = words.fleet_name(fleet), ordered(data["screen"], "rank")
        operators = [Column("Operator", "operator", prose=True)] * any(values(plants, "operator"))
        columns = [
            shared.PLANT,
            Column("State", "state"),
            *operators,
            Column("Capacity", "capacity_kw", words.thousands, "MW"),
            Column("Best job", "job_name", prose=True),
            shared.ACTION,
            npv,
            shared.BCR,
            Column("Lacks", "lacks", prose=True),
        ]
        closer = len(where(plants, closer_look=True))
        title = f"{name}: {closer:,} of {words.count(len(plants), 'plant')} worth a closer look"
        basis = shared.scenario_basis(scenario, plants)
        blocks.append(Table(title, columns, plants, basis, marked=lambda row: row["closer_look"]))
        if len(plants) >= _LEAST_TO_TOTAL:
            blocks += [_totals(name, key, plants, npv.unit) for key in ("state", "operator")]
    return Section("The plants, ranked", blocks, "Plants")


def _totals(fleet: str, key: str, plants: Rows, dollars: str) -> Table:
    rows = [
        {
            key: name,
            "plants": len(group),
            "capacity_kw": sum(values(group, "capacity_kw")),
            "closer": len(where(group, closer_look=True)),
            "prospect_usd": sum(filter(None, values(group, "prospect_usd"))),
        }
        for name, group in grouped(plants, key).items()
        if name
    ]
    columns = [
        Column(key.capitalize(), key, prose=True),
        Column("Plants", "plants", words.whole),
        Column("Capacity", "capacity_kw", words.thousands, "MW"),
        Column("Worth a closer look", "closer", words.whole),
        Column("NPV of their best jobs", "prospect_usd", words.usd, dollars),
    ]
    ranked = ordered(rows, "prospect_usd", descending=True)
    return Table(f"{fleet}, by {key}", columns, ranked, folded=True)
