"""Rows as Dagster's pages show them. Users' text stays text."""

import re
from collections.abc import Iterable
from typing import Any

import dagster as dg

from tailrace.report.rows import Rows

_PROBLEMS_SHOWN = 200


def plain_table(rows: Rows) -> dg.TableMetadataValue:
    """Make a table that is shown in place."""
    records = [dg.TableRecord({name: _text(value) for name, value in row.items()}) for row in rows]
    return dg.MetadataValue.table(records, dg.TableSchema([*map(dg.TableColumn, rows[0])]))


def folded_table(rows: Rows) -> dg.MarkdownMetadataValue:
    """Make a Markdown table, which the UI folds away when it is long."""

    def line(cells: Iterable[object]) -> str:
        return f"|{'|'.join(_escaped(' '.join(_text(cell).split())) for cell in cells)}|"

    rule = "|" + "-|" * len(rows[0])
    return dg.MetadataValue.md("\n".join([line(rows[0]), rule, *(line(r.values()) for r in rows)]))


def problems_summary(problems: Rows) -> str | None:
    """Give a failed check's first cause, and count the others."""
    if not problems:
        return None
    subject, others = next(iter(problems[0].values())), len(problems) - 1
    return f"{subject}: {problems[0]['message']}" + (f" ({others:,} more)" if others else "")


def problems_metadata(problems: Rows) -> dict[str, Any]:
    listed = {"problems": plain_table(problems[:_PROBLEMS_SHOWN])} if problems else {}
    return {"count": len(problems), **listed}


def _text(value: object) -> str:
    return "" if value is None else str(value)


def _escaped(text: str) -> str:
    """Escape every ASCII punctuation mark, since Markdown gives most of them a meaning."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)
