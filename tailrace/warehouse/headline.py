"""Which scenario the report, the workbook, the command line and ``answers`` lead with."""

import duckdb

#: The scenario that the setting ``headline`` names, or else ``current``. Settings are in JSON.
HEADLINE_SQL = """coalesce(
        (SELECT trim(nullif(value, 'null'), '"') FROM settings WHERE setting = 'headline'),
        'current'
    )"""


def headline_scenario(connection: duckdb.DuckDBPyConnection) -> str:
    return str(connection.execute(f"SELECT {HEADLINE_SQL}").fetchall()[0][0])
