"""Which scenario the report, the workbook and the command line lead with."""

import json

import duckdb


def headline_scenario(connection: duckdb.DuckDBPyConnection) -> str:
    """Return the scenario that the setting ``headline`` names, or else ``current``."""
    rows = connection.execute("SELECT value FROM settings WHERE setting = 'headline'").fetchall()
    return (json.loads(rows[0][0]) if rows else None) or "current"
