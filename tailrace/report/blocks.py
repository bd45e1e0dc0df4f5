"""What a page is made of. Every string here is plain text, which the templates escape."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from tailrace.report.rows import Row, Rows


@dataclass(frozen=True)
class Basis:
    """What a figure's numbers rest on, which is printed under it."""

    case: str
    dollar_year: int | None
    energy: str
    #: Whether amounts are levelized in nominal dollars.
    nominal: bool = False
    #: Whether each amount is in the dollars of its own year.
    yearly: bool = False

    def __str__(self) -> str:
        dollars = f"{self.dollar_year} dollars" if self.dollar_year else "dollar year not stated"
        if self.nominal:
            dollars = "nominal dollars, levelized over its years"
        elif self.yearly:
            dollars = "nominal dollars"
        return f"{self.case} · {dollars} · Energy: {self.energy}"


@dataclass(frozen=True)
class Text:
    """A paragraph, which may open with a few words in bold."""

    text: str
    lead: str = ""


@dataclass(frozen=True)
class Notice:
    """Something that the reader should know before trusting what follows."""

    title: str
    items: Sequence[str]
    failure: bool = False


class Stat(NamedTuple):
    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class Stats:
    items: Sequence[Stat]


@dataclass(frozen=True)
class Figure:
    title: str
    chart: dict[str, Any]
    unit: str
    basis: Basis
    note: str = ""
    #: Two in a row stand side by side where there is room.
    half: bool = False


class Cell(NamedTuple):
    text: str
    sort: float | None
    href: str | None


@dataclass(frozen=True)
class Column:
    """How to show one key of a table's rows: as a number if `number` is given, else as text."""

    label: str
    key: str
    number: Callable[[Any], str] | None = None
    unit: str = ""
    text: Callable[[Any], str] = str
    #: Gives the text from the whole row instead.
    of_row: Callable[[Row], str] | None = None
    #: Gives the path of a page, from the report's folder, if the row has one.
    link: Callable[[Row], str | None] | None = None
    #: Long text, which wraps.
    prose: bool = False

    def cell(self, row: Row) -> Cell:
        if (value := row[self.key]) is None:
            return Cell("\N{EN DASH}", None, None)
        href = self.link(row) if self.link else None
        if self.number:
            return Cell(self.number(value), float(f"{value:.8g}"), href)
        return Cell(self.of_row(row) if self.of_row else self.text(value), None, href)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Rows
    basis: Basis | None = None
    note: str = ""
    #: Closed until the reader opens or prints it.
    folded: bool = False
    #: Picks the rows to shade.
    marked: Callable[[Row], bool] | None = None


Block = Text | Notice | Stats | Figure | Table


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    #: Its name in the page's list of contents, if it has a place there.
    short: str = ""
    #: Set apart as the page's answer.
    answer: bool = False
    #: Starts a sheet of paper when it is printed.
    new_sheet: bool = False


class Link(NamedTuple):
    text: str
    href: str
    current: bool = False


@dataclass(frozen=True)
class Page:
    title: str
    subtitle: str
    sections: Sequence[Section]
    notices: Sequence[Notice] = ()
    scenarios: Sequence[Link] = ()
    #: Set narrow and close, to be printed and handed on.
    handout: bool = False
