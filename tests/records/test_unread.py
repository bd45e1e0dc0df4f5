"""Whatever lies under ``inputs/`` and is not read is reported."""

import os
import sys

import duckdb
import pytest

from assets.publishing.record import Sources
from pipelines.summary import print_summary
from tailrace.records.unread import unread_inputs
from tests.support import refresh, sql

FLOWS = "date,total_outflow_cfs\n2020-01-01,5\n2020-01-02,6\n"
PLANT = """name = "Братская"
price_region = "northwest"
egrid_subregion = "NWPP"
rated_head_ft = 100
units = [{ capacity_kw = 3000 }]
"""


def put(folder, name, text=FLOWS):
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="needs links, and a name that is not UTF-8")
def test_a_run_names_what_it_did_not_read(home, tmp_path, capsys):
    home.settings_file.write_text("bundled = false\n")
    put(home.inputs, "plants/mill.toml", PLANT)
    put(tmp_path, "elsewhere/2020.csv")
    (home.inputs / "flows" / "linked").symlink_to(tmp_path / "elsewhere")
    (home.inputs / "flows" / "gone.csv").symlink_to(tmp_path / "nothing")
    misnamed = os.fsdecode("ГЭС.csv".encode("cp1251"))
    for name in ("flows/mill/三峡.csv", "flows/.hidden", "flow/mill.csv", "plants/mill.csv"):
        put(home.inputs, name)
    for name in (f"flows/{misnamed}", f"flows/mill/{misnamed}", misnamed):
        put(home.inputs, name)
    refresh(home)

    found = sql(home, "FROM answers.problems WHERE severity = 'unread'")["message"]
    causes = {
        "flow/mill.csv": "move it into one of the folders",
        "flows/gone.csv": "it is a link to something that is not there",
        "flows/linked": "it is a link to a folder",
        "plants/mill.csv": "only .toml files",
        r"\xc3\xdd\xd1.csv": "move it",
    }
    assert len(found) == len(causes)
    with duckdb.connect(home.warehouse, read_only=True) as connection:
        print_summary(connection, home)
    printed = " ".join("".join(capsys.readouterr()).split())
    for name, cause in causes.items():
        assert found.str.startswith(f"inputs/{name} was not read: {cause}").sum() == 1
        assert f"inputs/{name} was not read" in printed
    assert sql(home, "FROM plants")["name"].tolist() == ["Братская"]
    assert "inputs/flows/mill/三峡.csv" in set(sql(home, "FROM flow_files")["source_file"])


def test_a_file_that_any_stage_took_is_read_whatever_its_folder(home):
    before = Sources.of(home).version
    for name in ("new/taken.csv", "new/left.csv"):
        put(home.inputs, name)
    assert list(unread_inputs(home, {"inputs/new/taken.csv"})) == ["inputs/new/left.csv"]
    assert Sources.of(home).version != before
