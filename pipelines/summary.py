"""What ``tailrace run`` prints when it is done."""

import duckdb

from pipelines.console import say, show_table
from tailrace.home import Home
from tailrace.report import shared
from tailrace.report.answer import Answer, answers, kept_out
from tailrace.report.blocks import Column
from tailrace.report.rows import Rows
from tailrace.warehouse.headline import headline_scenario

_ROWS_SHOWN = 10
_CHECKS_SHOWN = 5
_FLEETS_SHOWN = 5
_NAMES = (Column("Plant", "name"), shared.WORK)
_SUMS = (shared.money("Capital", "capital_usd"), shared.money("Mean NPV", "npv_mean_usd"))
_FUNDED = (*_NAMES, Column("Start", "start_year", str), *_SUMS, shared.CHANCE)
_TO_STUDY = (*_NAMES, *_SUMS, shared.UNKNOWN, shared.money("At stake", "at_stake_usd"))


def print_summary(connection: duckdb.DuckDBPyConnection, home: Home, *, ran: bool = True) -> None:
    """Print the headline scenario's plan for each fleet, and what to do next."""
    scenario = headline_scenario(connection)
    found = answers(connection, scenario)
    _print_blocked([row for answer in found for row in answer.blocked])
    if found:
        say(f"\nScenario {scenario}")
    for answer in found[:_FLEETS_SHOWN]:
        _print_answer(answer)
    if len(found) > _FLEETS_SHOWN:
        say(f"\nThe report has {len(found) - _FLEETS_SHOWN} more fleets.")
    _print_advice(connection, home, scenario)
    counts = dict(connection.execute("SELECT action, count(*) FROM last_run GROUP BY 1").fetchall())
    done = ", ".join(f"{counts.get(each, 0)} {each}" for each in ("computed", "reused", "failed"))
    work = f"Steps: {done}." if ran else "Nothing has changed since the last run."
    say(f"\n{work} Tables are in {home.warehouse}")
    say("Next: `tailrace report` for the evidence, or `tailrace query` to ask your own questions.")


def _print_blocked(blocked: Rows) -> None:
    for row in blocked[:_CHECKS_SHOWN]:
        say(kept_out(row), "red")
    if len(blocked) > _CHECKS_SHOWN:
        say(f"The table plant_checks has {len(blocked) - _CHECKS_SHOWN} more like these.", "red")


def _print_answer(answer: Answer) -> None:
    say(f"\n{answer.title}", "bold")
    for paragraph in answer.paragraphs:
        say(f"{paragraph.lead} {paragraph.text}".strip())
    _print_rows("To fund", _FUNDED, answer.funded)
    _print_rows("To study", _TO_STUDY, answer.to_study)


def _print_rows(title: str, columns: tuple[Column, ...], rows: Rows) -> None:
    if not rows:
        return
    first = f", the first {_ROWS_SHOWN} of {len(rows):,}" if len(rows) > _ROWS_SHOWN else ""
    say(f"\n{title}{first}", "bold")
    labels = [f"{column.label} {column.unit}".strip() for column in columns]
    show_table(
        labels,
        [[column.cell(row).text for column in columns] for row in rows[:_ROWS_SHOWN]],
        numeric=[label for label, column in zip(labels, columns, strict=True) if column.number],
    )


def _print_advice(connection: duckdb.DuckDBPyConnection, home: Home, scenario: str) -> None:
    [(plants, unsimulated)] = connection.execute(
        """
        SELECT count(*), count(*) FILTER (energy_basis IS DISTINCT FROM 'simulated')
        FROM plants LEFT JOIN (FROM plant_energy WHERE scenario = ?) USING (plant_id)
        """,
        [scenario],
    ).fetchall()
    if not plants:
        say("There are no plants yet: `tailrace add NAME --fetch` adds one.")
    elif unsimulated:
        say(
            f"\nPlants with no usable flow record: {unsimulated:,} of {plants:,}. Get their daily "
            "records with `tailrace run --fetch`, or save yours as "
            f"{home.inputs / 'flows' / '<plant_id>.csv'}"
        )
    # A bundled study is a demonstration, and its warnings are on its own page of the report.
    for study, alternative, message in connection.execute(
        """
        SELECT study, alternative, message FROM foregone_warnings JOIN studies USING (study)
        WHERE NOT is_bundled ORDER BY ALL
        """
    ).fetchall():
        say(f"Warning in study {study}, {alternative}: {message}", "yellow")
