"""Reading a built report, and warehouses changed to suit a test."""

import html
import json
import re
import shutil

import duckdb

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
