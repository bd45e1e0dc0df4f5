"""Reading results: any query, and the plan."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import duckdb
import pandas as pd

from tailrace.api.given import Folder
from tailrace.config import suggest
from tailrace.errors import InputError, TailraceError
from tailrace.home import Home
from tailrace.report.answer import QUERIES, answers
from tailrace.report.rows import reading_results
from tailrace.tables import all_tables, all_views, named_in
from tailrace.tables.arrow import to_arrow
from tailrace.tables.declare import Table
from tailrace.warehouse.files import reading
from tailrace.warehouse.headline import headline_scenario

_FRAMES = {
    "funded": "FROM funding_plan",
    "to_study": "FROM study_first",
    "programme": QUERIES["plan"],
}


@dataclass(frozen=True)
class Plan:
    """What a fleet should do, and when. Printed, it says what the terminal and the report say."""

    scenario: str
    fleet: str
    headline: str
    text: str = field(repr=False)
    #: Its jobs that are required or ready to go, as ``funding_plan``.
    funded: pd.DataFrame = field(repr=False)
    #: Its jobs to develop, as ``study_first``.
    to_study: pd.DataFrame = field(repr=False)
    #: Every job of the plan, as ``valued_jobs``, best first.
    programme: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)

    def __str__(self) -> str:
        return self.text


def query(sql: str, *, home: Folder = None) -> pd.DataFrame:
    """Read the warehouse of `home`, else of ``TAILRACE_HOME``, else of ``./tailrace-home``."""
    with reading(Home.locate(home), as_analyst=True) as connection:
        try:
            return connection.execute(sql).df()
        except duckdb.Error as error:
            raise TailraceError(str(error)) from None


def plan(scenario: str | None = None, *, fleet: str | None = None, home: Folder = None) -> Plan:
    """Return the plan of the last run, from the home folder that `query` would read.

    Parameters
    ----------
    scenario, fleet
        By default, those that the report leads with.
    """
    with reading_results(Home.locate(home)) as connection:
        return _plan_in(connection, scenario or headline_scenario(connection), fleet)


def plan_of(scenario: str, rows_of: Callable[[Table], pd.DataFrame]) -> Plan:
    """Return the plan of tables that are in memory, through the warehouse's own views."""
    with duckdb.connect() as connection:
        queries = (*QUERIES.values(), *_FRAMES.values())
        for name in dict.fromkeys(name for sql in queries for name in _needed_by(sql)):
            if table := all_tables().get(name):
                connection.register(name, to_arrow(table, rows_of(table)))
            else:
                connection.execute(f"CREATE VIEW {name} AS {all_views()[name].sql}")
        return _plan_in(connection, scenario, None)


def _needed_by(sql: str) -> Iterator[str]:
    """Name the tables and views behind a query, each after those that it selects from."""
    for name in named_in(sql):
        if name in all_views():
            yield from _needed_by(all_views()[name].sql)
        yield name


def _plan_in(connection: duckdb.DuckDBPyConnection, scenario: str, fleet: str | None) -> Plan:
    known = [name for (name,) in connection.execute("SELECT scenario FROM scenarios").fetchall()]
    if scenario not in known:
        raise InputError(f"no scenario is called {scenario!r}; {suggest(scenario, known)}")
    found = {answer.fleet: answer for answer in answers(connection, scenario)}
    if not found:
        raise InputError("the last run had no plants: `tailrace add NAME` adds one")
    if (fleet := fleet or next(iter(found))) not in found:
        raise InputError(f"no fleet is called {fleet!r}; {suggest(fleet, found)}")
    chosen = "WHERE scenario = ? AND fleet = ?"
    frames = {
        name: connection.execute(f"FROM ({sql}) {chosen}", [scenario, fleet]).df()
        for name, sql in _FRAMES.items()
    }
    return Plan(scenario, fleet, found[fleet].title, str(found[fleet]), **frames)
