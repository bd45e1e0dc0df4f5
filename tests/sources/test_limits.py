"""Files past the limits are refused before they can take much memory."""

import gzip
import io
import subprocess
import sys
import zipfile
from functools import cache

import openpyxl
import pytest
import xlsxwriter

from tailrace.errors import InputError
from tailrace.sources.tabular import limits, read_grids
from tests.support import ROOT

#: The cap is on top of what the imports take, which differs between machines.
READ_UNDER_A_CAP = """
import resource, sys
from tailrace.errors import InputError
from tailrace.sources.inspection import inspect_file

inspect_file(sys.argv[1])
with open("/proc/self/status") as status:
    used = next(int(line.split()[1]) * 1024 for line in status if line.startswith("VmData"))
resource.setrlimit(resource.RLIMIT_DATA, (used + 600_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[2:]:
    try:
        print("read", len(inspect_file(path).rows))
    except InputError as error:
        print(error)
"""
MEGABYTE = b"0" * 1_000_000


def sparse(path):
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)


@cache
def packed_zeros():
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as member,
    ):
        member.writelines([MEGABYTE] * (limits.MAX_UNPACKED_BYTES // len(MEGABYTE) + 1))
    return packed.getvalue()


def workbook_of_zeros(path):
    path.write_bytes(packed_zeros())
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/workbook.xml", "")


def stray_cell(column):
    def write(path):
        book = openpyxl.Workbook()  # XlsxWriter would visit every row above it.
        book.active["A1"], book.active[f"{column}1048576"] = "date", 1
        book.save(path)

    return write


def one_string_many_times(path):
    with xlsxwriter.Workbook(path) as book:
        page, text = book.add_worksheet(), "x" * 32_000
        for row in range(20_000):
            page.write_string(row, 0, text)


def holding(content):
    return lambda path: path.write_bytes(content())


CASES = {
    "large": (sparse, "bytes;"),
    "zip": (holding(packed_zeros), "bytes unpacked"),
    "gzip": (holding(lambda: gzip.compress(MEGABYTE) * 5000), "bytes unpacked"),
    "xlsx": (workbook_of_zeros, "bytes unpacked"),
    "corner": (stray_cell("XFD"), "columns (is there a stray cell?)"),
    "far": (stray_cell("ALM"), "cells in a sheet"),
    "strings": (one_string_many_times, "bytes unpacked"),
    "rows": (holding(lambda: b"1\n" * (limits.MAX_ROWS + 1)), "rows"),
    "columns": (holding(lambda: b"1," * limits.MAX_COLUMNS), "columns"),
    "cells": (holding(lambda: b"1," * 1_000 + b"\n1,2" * 1_000_000), "cells"),
    "line": (holding(lambda: MEGABYTE), "characters in a line"),
    "json": (holding(lambda: b"[" + b"[]," * (limits.MAX_JSON_BYTES // 3 + 1)), "bytes of JSON"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_files_over_a_limit_are_refused_under_a_cap_on_memory_and_time(tmp_path, save):
    for name, (write, _) in CASES.items():
        write(tmp_path / name)
    small = save("date,total_outflow_cfs\n2020-01-01,1\n")
    command = [sys.executable, "-c", READ_UNDER_A_CAP, small, *(tmp_path / name for name in CASES)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    for line, (_, what) in zip(done.stdout.splitlines(), CASES.values(), strict=True):
        assert "is over the limit of" in line
        assert what in line


def test_only_the_sheets_that_are_read_count_towards_the_limit(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        for name in ("first", "second"):
            book.add_worksheet(name).write_column(0, 0, range(2000))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 180_000)
    first, second = read_grids(path)
    assert len(second.cells) == 2000
    with pytest.raises(InputError, match="over the limit of 180,000 bytes unpacked"):
        first.load()
