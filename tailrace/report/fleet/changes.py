"""What has moved since the last set of prices."""

from tailrace.report import shared, words
from tailrace.report.blocks import Column, Table
from tailrace.report.rows import Row, Rows
from tailrace.report.words import usd

_CHANGES_LISTED = 15


def what_changed(changes: Rows) -> str:
    if not changes:
        return "Nothing to compare yet: this scenario has had only one set of prices."
    was, now = changes[0]["previous_price_vintage"], changes[0]["price_vintage"]
    moved = f"Prices went from “{was}” to “{now}”." if was != now else "Prices were revised."
    before = {row["plant_id"] for row in changes if row["previous_bcr"] >= 1}
    after = {row["plant_id"] for row in changes if row["bcr"] >= 1}
    sentences = [moved]
    if before == after:
        sentences.append("No plant gained or lost an uprate that pays.")
    names = {row["plant_id"]: row["name"] for row in changes}
    for verdict, ids in (("now pays", after - before), ("no longer pays", before - after)):
        if ids:
            plants = words.listed(sorted(names[id_] for id_ in ids))
            sentences.append(f"An uprate {verdict} at {plants}.")
    largest = _notable_changes(changes)[:1]
    sentences.extend(
        f"The NPV of {row['name']} at {words.increase(row['increase_pct'])} went from "
        f"{usd(row['previous_npv_usd'])} to {usd(row['npv_usd'])}."
        for row in largest
    )
    return " ".join(sentences)


def _notable_changes(changes: Rows) -> Rows:
    """Take each plant's largest move among the uprates that pay or paid, largest first."""
    paying = [row for row in changes if max(row["bcr"], row["previous_bcr"]) >= 1]
    largest: dict[str, Row] = {}
    for row in sorted(paying, key=lambda row: -abs(row["npv_change_usd"])):
        largest.setdefault(row["plant_id"], row)
    return list(largest.values())


def changes_tables(scenario: Row, name: str, changes: Rows, energy: Rows) -> list[Table]:
    if not (moved := _notable_changes(changes)[:_CHANGES_LISTED]):
        return []
    year = scenario["base_year"]
    columns = [
        shared.PLANT,
        Column("Uprate", "increase_pct", words.increase),
        Column("NPV before", "previous_npv_usd", words.millions, "$M, as then stated"),
        shared.money("NPV now", "npv_usd", year),
        Column("Change", "npv_change_usd", words.millions, "$M"),
        Column("BCR before", "previous_bcr", words.hundredths),
        Column("BCR now", "bcr", words.hundredths),
    ]
    note = "Each plant's largest move among the uprates that pay or paid."
    return [Table(name, columns, moved, shared.scenario_basis(scenario, energy), note)]
