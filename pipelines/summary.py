"""What ``tailrace run`` prints when it is done."""

import shutil
import textwrap

import duckdb

from pipelines.console import say, show_table
from tailrace.home import Home
from tailrace.report import shared, words
from tailrace.report.answer import Answer, answers, job_line, kept_out
from tailrace.report.rows import Row, Rows
from tailrace.warehouse.headline import headline_scenario

_JOBS_SHOWN = 20
_CHECKS_SHOWN = 5
_FLEETS_SHOWN = 5
_FIGURES = ("Year", "Cost", "Break-\neven", "NPV", "P10", "P90")
#: The width of the table's action, figures and gaps. Its two columns of words share the rest.
_FIGURES_WIDTH, _LEAST_WORDS_WIDTH, _USUAL_WIDTH = 60, 10, 100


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
    _print_register_notes(connection)
    _print_unread(connection)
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


def _print_register_notes(connection: duckdb.DuckDBPyConnection) -> None:
    # Those about a sheet come before those about a plant.
    query = "SELECT message FROM last_run WHERE action = 'note' ORDER BY part NOT LIKE '%/%', part"
    notes = connection.execute(query).fetchall()
    for (message,) in notes[:_CHECKS_SHOWN]:
        say(message)
    if len(notes) > _CHECKS_SHOWN:
        say(f"answers.problems has {len(notes) - _CHECKS_SHOWN:,} more notes on the register.")


def _print_unread(connection: duckdb.DuckDBPyConnection) -> None:
    query = "SELECT message FROM last_run WHERE action = 'unread' ORDER BY part"
    unread = connection.execute(query).fetchall()
    for (message,) in unread[:_CHECKS_SHOWN]:
        say(message, "yellow")
    if len(unread) > _CHECKS_SHOWN:
        say(f"answers.problems has {len(unread) - _CHECKS_SHOWN:,} more unread files.", "yellow")


def _print_answer(answer: Answer) -> None:
    say(f"\n{answer.title}", "bold")
    if answer.funded:
        _print_programme(answer.funded)
    for paragraph in answer.paragraphs:
        say(f"{paragraph.lead} {paragraph.text}".strip())
    if answer.projects:
        say("\nYour projects that are not in the plan", "bold")
        for project in answer.projects[:_JOBS_SHOWN]:
            say(f"- {job_line(project)}")
        _print_rest(answer.projects)


def _print_programme(jobs: Rows) -> None:
    columns = shutil.get_terminal_size((_USUAL_WIDTH, 0)).columns
    width = max((columns - _FIGURES_WIDTH) // 2, _LEAST_WORDS_WIDTH)
    # Required work often loses money, and must not fall off the end of the list.
    jobs = sorted(jobs, key=lambda job: job["action"] != "required")
    say("")
    show_table(
        ["Plant and job", "Action", *_FIGURES, "Next step"],
        [_cells(job, width) for job in jobs[:_JOBS_SHOWN]],
        numeric=_FIGURES,
    )
    _print_rest(jobs)
    say("")


def _cells(job: Row, width: int) -> list[str]:
    name = textwrap.fill(job["job_name"], width, initial_indent=" ", subsequent_indent=" ")
    return [
        f"{textwrap.fill(job['name'], width)}\n{name}",
        job["action"],
        str(job["action_year"]),
        words.usd(job["capital_usd"]),
        shared.break_even_cost(job["break_even_capital_usd"]),
        *(words.usd(job[f"npv_{each}_usd"]) for each in ("mean", "p10", "p90")),
        textwrap.fill(job["next_step"], width),
    ]


def _print_rest(jobs: Rows) -> None:
    if len(jobs) > _JOBS_SHOWN:
        say(f"The report has {len(jobs) - _JOBS_SHOWN:,} more.")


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
