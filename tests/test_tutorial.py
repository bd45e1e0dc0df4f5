"""The tutorial, followed to the letter against a stand-in for the data services."""

import io
import re
import shlex
import zipfile
from datetime import date

import openpyxl
import pytest

from tailrace.home import Home
from tailrace.stages.generation import INGEST_GENERATION, MERGE_GENERATION
from tailrace.stages.ingest import INGEST
from tailrace.tables.flows import RAW_FLOWS, RECORDED_GENERATION
from tests.loopback import Loopback
from tests.samples import inventory
from tests.samples.agencies import dataquery_csv
from tests.support import ROOT, did, run_stages, sql, synthetic_flows, typed_in

#: Each block of commands or settings by its language, and each table to type by its sheet.
STEPS = [
    (language or sheet, block or table)
    for language, block, sheet, table in re.findall(
        r"```(sh|toml)\n(.*?)```|On the sheet \*\*(\w+)\*\*:\n\n(.*?)\n\n",
        (ROOT / "docs" / "tutorial.md").read_text("utf-8"),
        re.DOTALL,
    )
]
YEARS = range(date.today().year - 4, date.today().year)
#: By EIA code: Dataquery's name, the mean flow and the head of the sample inventory's plant.
DAMS = {6172: ("LIB", 2000, 200), 840: ("DWR", 900, 300)}
FLOWS = {
    code: synthetic_flows(cfs, 1000, code, YEARS[0], len(YEARS)).set_index("date")
    for code, (_, cfs, _) in DAMS.items()
}


def eia923(year):
    """A year's archive, in which nearly all of each plant's water makes power."""
    months = [f"Netgen\n{date(year, month, 1):%B}" for month in range(1, 13)]
    rows = [["Plant Id", "Reported Prime Mover", "Reported Fuel Type Code", *months, "YEAR"]]
    for code, (_, _, head_ft) in DAMS.items():
        cfs_days = FLOWS[code].loc[str(year), "total_outflow_cfs"].resample("MS").sum()
        rows.append([code, "HY", "WAT", *(cfs_days * head_ft * 0.0017).round(), year])
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        book = inventory.workbook(**{"Page 1 Generation and Fuel Data": rows})
        archive.writestr(f"EIA923_Schedules_2_3_4_5_M_12_{year}_Final.xlsx", book)
    return content.getvalue()


def dataquery(request):
    name, unit = request["id"].split(":units=")
    (flows,) = (FLOWS[code] for code, (dam, *_) in DAMS.items() if name.startswith(dam))
    values = flows["total_outflow_cfs" if "Flow" in name else "pool_elevation_ft"]
    first, last = (int(request[end][-4:]) for end in ("startdate", "enddate"))
    asked = values[str(first) : str(last)]
    return dataquery_csv({f"{day:%F}": value for day, value in asked.items()}, name, unit)


def type_in(line):
    program, *arguments = shlex.split(line)
    done = typed_in(*arguments)
    assert (program, done.returncode) == ("tailrace", 0), done.stderr
    return done.stdout


def fill_in(path, sheet, table):
    """Type a table into a workbook: a unit in the row that it has, and a project in a new one."""
    book = openpyxl.load_workbook(path)
    page = book[sheet]
    columns = {cell.value: cell.column for cell in page[1]}
    headings, _, *rows = ([c.strip() for c in r.split("|")[1:-1]] for r in table.splitlines())
    for row in rows:
        keys = [list(cells[:2]) for cells in page.values]
        line = 1 + (keys.index(row[:2]) if sheet == "Units" else len(keys))
        for heading, text in zip(headings, row, strict=True):
            if text:
                page.cell(line, columns[heading], text)
    book.save(path)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Home.locate()


def test_the_tutorial_takes_an_owner_from_nothing_to_their_own_report(folder, monkeypatch):
    with Loopback() as server:
        monkeypatch.setenv("TAILRACE_FETCH_BASE_URL", server.url)
        inventory.serve(server)
        server.serve("/dd/common/web_service/webexec/ecsv", dataquery)
        for year in YEARS:
            server.serve(f"/electricity/data/eia923/archive/xls/f923_{year}.zip", eia923(year))
        printed = ""
        for language, block in STEPS:
            if language == "sh":
                printed += "".join(map(type_in, block.splitlines()))
            elif language != "toml":
                fill_in(folder.inputs / "register" / "register.xlsx", language, block)
            else:
                path = folder.root / block.splitlines()[0].removeprefix("# ")
                with path.open("a", encoding="utf-8") as file:
                    file.write(block)

    energy = sql(folder, "SELECT DISTINCT plant_id, energy_basis FROM plant_energy ORDER BY 1")
    assert energy.to_numpy().tolist() == [["dworshak", "simulated"], ["libby", "simulated"]]
    counts = "SELECT (SELECT count(*) FROM plants), (SELECT count(*) FROM studies)"
    assert sql(folder, counts).to_numpy().tolist() == [[2, 0]]
    assert set(sql(folder, "FROM recorded_generation")["year"]) == set(YEARS)
    assert sql(folder, "FROM plant_checks WHERE severity = 'blocking'").empty
    assert re.search(r"libby +p2", printed)
    assert re.search(r"libby +p3 +required", printed)
    assert did(folder, "computed", "simulate") == ["libby"]
    pages = {path: path.read_text("utf-8") for path in folder.report.rglob("*.html")}
    assert {path.stem for path in pages} >= {"index", "libby", "dworshak"}
    assert "ours" in pages[folder.report / "index.html"]
    assert not [path for path, page in pages.items() if re.search("Hoover|Salmon River", page)]


def test_offline_the_files_are_dropped_in(folder):
    init, add, _ = STEPS[0][1].replace(" --fetch", "").splitlines()
    type_in(init)
    for name, content in inventory.files().items():
        (folder.inputs / "inventory" / name).write_bytes(content)
    for code, flows in FLOWS.items():
        flows.to_csv(folder.inputs / "flows" / f"{code}.csv")
    for year in YEARS:
        (folder.inputs / "generation" / f"f923_{year}.zip").write_bytes(eia923(year))
    type_in(add)
    # From here on, a run is the same as that of the tutorial.
    ran = run_stages(folder, INGEST, INGEST_GENERATION, MERGE_GENERATION)
    assert not ran.errors
    for table in (RAW_FLOWS, RECORDED_GENERATION):
        assert set(ran.table(table)["plant_id"]) == {"dworshak", "libby"}
