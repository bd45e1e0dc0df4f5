"""What a plant's figures rest on: its records, fitted parameters and facts."""

import json

from tailrace.report import shared, words
from tailrace.report.blocks import Block, Column, Section, Table, Text
from tailrace.report.rows import Data, Rows, values


def sources_section(data: Data) -> Section:
    [plant] = data["plant"]
    blocks: list[Block] = []
    if plant["reasons"]:
        blocks.append(Text(plant["reasons"], f"Data rating {plant['rating']}."))
    for run in data["simulation"]:
        text = (
            f"It averages {words.whole(run['mean_net_head_ft'])} ft net. Its source on "
            f"{run['head_source_pct']:.0f}% of days: {words.label(run['head_source']).lower()}. "
            f"Tailwater: {words.label(run['tailwater_source']).lower()}."
        )
        blocks.append(Text(text, "Head."))
    fitted = [
        Column("Parameter", "parameter", text=words.label),
        Column("Catalog", "catalog", words.about),
        Column("Fitted", "fitted", words.about),
        Column("Standard error", "standard_error", words.about),
        Column("Stopped by a bound", "at_bound", text=lambda stopped: "yes" if stopped else "no"),
    ]
    facts = [
        Column("Fact", "field", text=_fact_name),
        Column("Value", "value", text=_fact_value, prose=True),
        Column("Status", "estimated", text=lambda estimated: "estimated" if estimated else ""),
        Column("Source", "source", prose=True),
    ]
    files = [
        Column("File", "input_name", prose=True),
        Column("SHA-256 begins", "input_version", text=lambda digest: digest[:12]),
    ]
    of_units = [row for row in data["facts"] if row["field"].startswith("units[")]
    of_plant = [row for row in data["facts"] if not row["field"].startswith("units[")]
    blocks += [
        Table("Fitted to its records", fitted, data["parameters"]),
        Table(_facts_title("the plant", of_plant), facts, of_plant, folded=True),
        Table(_facts_title("its units", of_units), facts, of_units, folded=True),
        Table("Input files", files, data["files"], folded=True),
        *(
            shared.assumptions_table(scenario, data["assumptions"], folded=True)
            for scenario in data["scenario"]
        ),
    ]
    return Section("Assumptions and sources", blocks, "Sources")


def _facts_title(subject: str, facts: Rows) -> str:
    return f"Facts of {subject}: {sum(values(facts, 'estimated'))} of {len(facts)} are estimated"


def _fact_name(field: str) -> str:
    parts = field.replace("units[", "unit_").replace("]", "").split(".")
    return ": ".join(map(words.label, parts))


def _fact_value(value: str) -> str:
    """Write a list or table, which the warehouse holds as JSON, without its punctuation."""
    try:
        parsed = json.loads(value)
    except ValueError:
        return value
    return _plain(parsed) if isinstance(parsed, list | dict | float) else value


def _plain(value: object, separator: str = "; ") -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} {_plain(item, ', ')}" for key, item in value.items())
    if isinstance(value, list):
        return separator.join(_plain(item, ", ") for item in value)
    return f"{value:.10g}" if isinstance(value, float) else str(value)
