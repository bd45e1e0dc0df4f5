"""Cells of the workbook. Whatever a user wrote is written as text, and only as text."""

from typing import Any

from tailrace.report.charts import BLUE

HEADING = {"bold": True, "font_color": "white", "bg_color": BLUE}
#: Financial models show in blue what may be typed over.
INPUT = {"font_color": "#0000ff"}
TITLE = {"bold": True, "font_size": 16}
DOLLARS = "#,##0;(#,##0);-"


class Styles:
    """The formats of one workbook, each made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[tuple[tuple[str, object], ...], Any] = {}

    def __call__(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]


def write_text(
    page: Any, styles: Styles, row: int, column: int, text: str, **properties: object
) -> None:
    if not text[:1].isalnum():
        # With this, text such as "=1+1" stays text even after the cell is edited.
        properties["quote_prefix"] = True
    style = [styles(**properties)] if properties else []
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a string into the file as XML, unless it is in pieces.
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:], *style)
    else:
        page.write_string(row, column, text, *style)
