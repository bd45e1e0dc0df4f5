"""Reading the warehouse."""

import sys
from typing import Annotated

import typer

from pipelines import console
from pipelines.commands import CsvOption, HomeOption, command, home_of
from tailrace.errors import TailraceError
from tailrace.export import write_csv
from tailrace.home import Home
from tailrace.tables.answers import ANSWERS

_ROWS_SHOWN = 200


@command
def query(
    context: typer.Context,
    sql: Annotated[str | None, typer.Argument(help='For example "FROM answers.fund".')] = None,
    csv: CsvOption = False,
    home: HomeOption = None,
) -> None:
    """Read the warehouse with SQL. With none, list the views to start from."""
    if sql is not None:
        print_query(home_of(context, home), sql, csv=csv, as_analyst=True)
        return
    columns, rows = ["view", "answers"], [(view.name, view.description) for view in ANSWERS]
    if csv:
        write_csv(sys.stdout, columns, rows)
        return
    console.show_table(columns, rows)
    console.say(
        '\nTry `tailrace query "FROM answers.fund"`. They show the headline scenario; '
        '`tailrace query "SHOW TABLES"` lists the tables behind them, which have every scenario.'
    )


def print_query(home: Home, sql: str, *, csv: bool, as_analyst: bool = False) -> None:
    import duckdb

    from tailrace.warehouse.files import reading

    with reading(home, as_analyst=as_analyst) as connection:
        try:
            result = connection.execute(sql)
            if result is None or not result.description:
                return
            columns = [column[0] for column in result.description]
            if csv:
                batches = iter(lambda: result.fetchmany(10_000), [])
                write_csv(sys.stdout, columns, (row for batch in batches for row in batch))
                return
            rows = result.fetchmany(_ROWS_SHOWN + 1)
        except duckdb.Error as error:
            raise TailraceError(str(error)) from None
    console.show_table(columns, rows[:_ROWS_SHOWN])
    if len(rows) > _ROWS_SHOWN:
        console.warn(f"these are the first {_ROWS_SHOWN} rows; --csv prints them all.")
