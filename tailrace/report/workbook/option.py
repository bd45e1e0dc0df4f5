"""The sheet of one option: years across, with live formulas from its inputs to its results."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from tailrace.report.rows import Row, Rows
from tailrace.report.workbook.cells import DOLLARS, HEADING, INPUT, TITLE, Styles, write_text
from tailrace.report.workbook.formulas import AFTER_TAX, DEBT, ECONOMIC, Item, Part, Section

_RESULTS_ROW = 4
_FIRST_YEAR_COLUMN = 2
#: Stands for the column's letter in a line's formula, and for the letter before it.
_HERE, _BEFORE = "\0", "\1"


class OptionSheet:
    """Writes one option. Rows are counted from 0, and in formulas from 1."""

    def __init__(self, option: Row, years: Rows) -> None:
        self._option, self._years = option, years
        self._owned = [year for year in years if year["after_tax_usd"] is not None]
        parts: list[Part] = [ECONOMIC]
        if self._owned:
            parts += [AFTER_TAX, DEBT] if option["debt_usd"] else [AFTER_TAX]
        self._results = [item for part in parts for item in part.results]
        self._inputs = [item for part in parts for item in part.inputs]
        self._sections = [section for part in parts for section in part.sections]
        self._inputs_row = _RESULTS_ROW + len(self._results) + 2
        self._rows = _rows(self._results, _RESULTS_ROW + 1) | _rows(
            self._inputs, self._inputs_row + 1
        )
        self._section_rows = []
        row = self._inputs_row + len(self._inputs) + 2
        for section in self._sections:
            self._section_rows.append(row)
            self._rows |= _rows(section.lines, row + 1)
            row += len(section.lines) + 2
        self._cells = self._references()

    def result_cell(self, name: str) -> str | None:
        """Return the address of a live result, if the sheet has it."""
        return self._cells.get(name)

    def write(self, page: Any, styles: Styles, title: str, notes: Sequence[str]) -> None:
        self._page, self._styles = page, styles
        page.hide_gridlines(2)
        page.set_column(0, 0, 40)
        page.set_column(1, _FIRST_YEAR_COLUMN + len(self._years), 14)
        page.freeze_panes(0, 1)
        page.set_landscape()
        write_text(page, styles, 0, 0, title, **TITLE)
        for row, note in enumerate(notes, start=1):
            write_text(page, styles, row, 0, note)
        self._heading(_RESULTS_ROW, "Results", "This sheet", "Tailrace's")
        self._heading(self._inputs_row, "Inputs", "")
        for item in (*self._results, *self._inputs):
            self._label(item)
            self._line(item, 1, [self._option[item.name]])
        for item in self._results:
            value, style = self._option[item.name], self._style(item, align="right")
            page.write(self._rows[item.name], 2, "none" if value is None else value, style)
        for section, row in zip(self._sections, self._section_rows, strict=True):
            self._section(section, row)

    def _references(self) -> dict[str, str]:
        last = xl_col_to_name(_FIRST_YEAR_COLUMN + len(self._years) - 1)
        cells = {i.name: f"$B${self._rows[i.name] + 1}" for i in (*self._results, *self._inputs)}
        for item in self._results:
            cells[f"{item.name}_guess"] = f"N($C${self._rows[item.name] + 1})"
        lines = {line.name: self._rows[line.name] for s in self._sections for line in s.lines}
        for name, row in (lines | {"year": self._section_rows[0]}).items():
            cells[name] = f"{_HERE}{'$' * (name == 'year')}{row + 1}"
            cells[f"{name}_before"] = f"{_BEFORE}{row + 1}"
            cells[f"{name}_all"] = f"$C${row + 1}:${last}${row + 1}"
            cells[f"{name}_pv"] = f"$B${row + 1}"
        return cells

    def _section(self, section: Section, row: int) -> None:
        years = self._years if section in ECONOMIC.sections else self._owned
        factor = section.discounted_by
        self._heading(
            row, section.title, "Present value" * bool(factor), *(y["year"] for y in years)
        )
        for line in section.lines:
            self._label(line)
            self._line(line, _FIRST_YEAR_COLUMN, [year[line.name] for year in years])
            if factor and line.number_format == DOLLARS:
                formula = f"SUMPRODUCT({{{line.name}_all}},{{{factor}_all}})"
                present = sum(year[line.name] * year[factor] for year in years)
                self._line(line._replace(formula=formula), 1, [present])

    def _line(self, item: Item, first_column: int, values: Sequence[Any]) -> None:
        row = self._rows[item.name]
        if item.formula is None:
            style = self._style(item) if item.fixed else self._style(item, **INPUT)
            self._page.write_row(row, first_column, values, style)
            return
        formula, style = item.formula.format_map(self._cells), self._style(item, align="right")
        missing = "none" if first_column < _FIRST_YEAR_COLUMN else ""
        for column, value in enumerate(values, first_column):
            here = formula.replace(_HERE, xl_col_to_name(column))
            here = here.replace(_BEFORE, xl_col_to_name(column - 1))
            self._page.write_formula(row, column, here, style, missing if value is None else value)

    def _heading(self, row: int, title: str, *columns: object) -> None:
        self._page.write_string(row, 0, title, self._styles(**HEADING))
        self._page.write_row(row, 1, columns, self._styles(**HEADING, align="right"))

    def _label(self, item: Item) -> None:
        self._page.write_string(self._rows[item.name], 0, item.label, self._style(item))

    def _style(self, item: Item, **properties: object) -> Any:
        ruled = {"bold": True, "top": 1} if item.total else {}
        return self._styles(num_format=item.number_format, **ruled, **properties)


def _rows(items: Sequence[Item], first: int) -> dict[str, int]:
    return {item.name: row for row, item in enumerate(items, first)}
