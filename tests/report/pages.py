"""Reading a built report, and warehouses changed to suit a test."""

import html
import json
import re
import shutil
import subprocess

import duckdb
import openpyxl
import pytest

from tailrace.home import Home

#: Markup, the end of a script, Plotly's own tags and templates, Jinja's, and a formula.
NASTY = """=1+1 "Q" 'R' & </script><img src=x onerror=alert(1)> <a href="x">%{y}</a> {{7*7}} é"""


def changed(home, folder, *statements):
    """Return a home folder that holds a copy of the warehouse, after these statements."""
    copy = Home(folder)
    if not copy.warehouse.exists():
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(home.warehouse, copy.warehouse)
    with duckdb.connect(copy.warehouse) as connection:
        for statement in statements:
            connection.execute(statement)
    return copy


def source(built, path):
    return (built.out / path).read_text(encoding="utf-8")


def text(built, path):
    """Return what a reader sees of a page, less its charts."""
    bare = re.sub(r"<script.*?</script>|<[^>]+>", " ", source(built, path), flags=re.DOTALL)
    return " ".join(html.unescape(bare).replace("\N{WORD JOINER}", "").split())


def figures(built, path):
    """Return each chart of a page by its title."""
    found = re.findall(
        r'<figure.*?<h3>(.*?)</h3>.*?"application/json">(.*?)</script>',
        source(built, path),
        flags=re.DOTALL,
    )
    return {html.unescape(title): json.loads(chart) for title, chart in found}


def html_files(built):
    return [name for name in (*built.written, *built.unchanged) if name.endswith(".html")]


def table_rows(built, path):
    """Return every row of a page's tables, each as its cells by their headings."""
    rows = []
    for table in re.findall(r"<table>.*?</table>", source(built, path), flags=re.DOTALL):
        headings = list(map(html.unescape, re.findall(r"<button[^>]*>(.*?)</button>", table)))
        for row in table.partition("<tbody>")[2].split("<tr")[1:]:
            cells = re.findall(r"<td[^>]*>(.*?)</td>", row, flags=re.DOTALL)
            shown = (html.unescape(re.sub(r"<[^>]+>", "", cell)) for cell in cells)
            rows.append(dict(zip(headings, shown, strict=True)))
    return rows


def recalculate(folder, *books):
    """Return LibreOffice's values of workbooks. Saving them first drops every stored value."""
    if not (soffice := shutil.which("soffice")):
        pytest.skip("LibreOffice (soffice) is not on the path")
    names = [f"{number}.xlsx" for number in range(len(books))]
    for name, book in zip(names, books, strict=True):
        book.save(folder / name)
    profile = f"-env:UserInstallation={folder.as_uri()}/user"
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *names]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
    return [openpyxl.load_workbook(folder / "out" / name, data_only=True) for name in names]


def audit_rows(book):
    """Return the rows of the sheet Audit by plant and job, and its total."""
    rows = [row for row in book["Audit"].values if row[0]]
    top = next(at for at, row in enumerate(rows) if row[0] == "Sheet")
    records = [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 :]]
    total = next(record for record in records if record["Sheet"] == "In the plan")
    return {(r["Plant"], r["Job"]): r for r in records if r["Plant"]}, total
