"""The workbook's first sheet: the plan in words, and what the other sheets hold."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import duckdb

from tailrace.report.answer import answers
from tailrace.report.workbook.cells import TITLE, Styles, write_text

_ABOUT = (
    "Audit and the numbered sheets hold live formulas. Every other figure is a value computed by "
    "Tailrace, and the sheet Columns explains its heading.",
    "Filter on one scenario and one fleet before summing: {headline} comes first in each sheet.",
    "Present values are in the dollars of the base year, which the sheet Scenarios gives.",
    "Energy is simulated from a plant's flows, recorded, or as published in the 2010 study: see "
    "the sheet Plant energy. Only simulated plants have monthly energy by unit.",
    "Costs and ranges are estimates. The sheet Assumptions says what is fitted or assumed.",
)
_MOST_BLOCKED = 5
#: A spreadsheet does not fit a row to merged cells, so the height is estimated.
_LINE_CHARACTERS, _LINE_POINTS = 135, 15


class Lead(NamedTuple):
    """One fleet's plan, in the words of the terminal and the report."""

    title: str
    #: Each with the words that open it.
    paragraphs: list[tuple[str, str]]


def leads(connection: duckdb.DuckDBPyConnection, headline: str) -> Iterator[Lead]:
    for answer in answers(connection, headline):
        blocked = [f"{row['name']}: {row['message']}" for row in answer.blocked]
        paragraphs = [("Not assessed.", text) for text in blocked[:_MOST_BLOCKED]]
        if more := blocked[_MOST_BLOCKED:]:
            paragraphs.append(("", f"The table plant_checks has {len(more):,} more."))
        yield Lead(
            answer.title, paragraphs + [(text.lead, text.text) for text in answer.paragraphs]
        )


def write_about(
    page: Any,
    styles: Styles,
    headline: str,
    plans: Sequence[Lead],
    index: Sequence[tuple[str, str, str]],
) -> None:
    page.hide_gridlines(2)
    page.set_column(0, 1, 24)
    page.set_column(2, 2, 110)
    page.write_string(0, 0, "Tailrace results", styles(**TITLE))
    top = 2
    for lead in plans:
        write_text(page, styles, top, 0, lead.title, bold=True, font_size=13)
        for row, (opening, text) in enumerate(lead.paragraphs, start=top + 1):
            page.write_string(row, 0, opening, styles(bold=True, valign="top"))
            page.merge_range(row, 1, row, 2, "", styles())
            write_text(page, styles, row, 1, text, text_wrap=True, valign="top")
            page.set_row(row, min(_LINE_POINTS * (len(text) // _LINE_CHARACTERS + 1), 400))
        top += len(lead.paragraphs) + 2
    for row, line in enumerate(_ABOUT, start=top):
        page.write_string(row, 0, line.format(headline=headline))
    top += len(_ABOUT) + 1
    page.write_row(top, 0, ("Sheet", "Warehouse table", "What it holds"), styles(bold=True))
    for row, (name, table, description) in enumerate(index, start=top + 1):
        page.write_url(row, 0, f"internal:'{name}'!A1", string=name)
        page.write_string(row, 1, table)
        page.write_string(row, 2, description)
