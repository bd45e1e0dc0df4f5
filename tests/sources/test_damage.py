"""A damaged file gives right rows or an InputError, in every layout."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.sources.inspection import inspect_file
from tests.sources.layouts import PACKED, PLAIN

TRIALS = 6
STRAY = [b'"', b"\n", b",", b"-", b"9" * 30, b"e", b"\xff", b"null", b"[]", b"{}", b" ", b"/"]


def cut(raw, rng):
    return raw[: rng.integers(len(raw))]


def flipped(raw, rng):
    damaged = bytearray(raw)
    damaged[rng.integers(len(raw))] ^= 1 << rng.integers(8)
    return bytes(damaged)


def mangled(raw, rng):
    for _ in range(3):
        at = rng.integers(len(raw))
        raw = raw[:at] + STRAY[rng.integers(len(STRAY))] + raw[at + rng.integers(8) :]
    return raw


@cache
def undamaged(write):
    with TemporaryDirectory() as folder:
        write(path := Path(folder, "damaged"))
        return path.read_bytes(), inspect_file(path)


def outcomes(write, path, damage, seed):
    """Yield the whole file's rows, and those of each damaged copy that is read."""
    (raw, whole), rng = undamaged(write), np.random.default_rng(seed)
    for _ in range(TRIALS):
        path.write_bytes(damage(raw, rng))
        try:
            yield whole, inspect_file(path)
        except InputError as error:
            assert path.name in str(error)


def changed_rows(whole, read):
    """Count the rows read that the whole file does not have."""
    known = set(pd.util.hash_pandas_object(whole.rows, index=False))
    return sum(row not in known for row in pd.util.hash_pandas_object(read.rows, index=False))


@pytest.mark.parametrize("damage", [cut, flipped])
@pytest.mark.parametrize("layout", PACKED)
def test_damage_to_a_packed_file_never_changes_its_rows(tmp_path, layout, damage):
    for whole, read in outcomes(PACKED[layout], tmp_path / "damaged", damage, seed=1):
        pd.testing.assert_frame_equal(read.rows, whole.rows)


@pytest.mark.parametrize("layout", PLAIN)
def test_a_cut_changes_no_row_but_the_one_that_it_falls_in(tmp_path, layout):
    for whole, read in outcomes(PLAIN[layout], tmp_path / "damaged", cut, seed=2):
        assert read.kind == whole.kind
        assert changed_rows(whole, read) <= 1


@pytest.mark.parametrize("damage", [flipped, mangled])
@pytest.mark.parametrize("layout", PLAIN)
def test_damaged_text_gives_finite_rows_or_an_input_error(tmp_path, layout, damage):
    # Text has no checksum: a changed digit or heading can make another valid file.
    for _, read in outcomes(PLAIN[layout], tmp_path / "damaged", damage, seed=3):
        assert len(read.rows)
        assert not np.isinf(read.rows.select_dtypes(float)).any(axis=None)


@pytest.mark.parametrize(
    "start", [b"", b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"ZDSS", b"\xff\xfe", b'{"']
)
def test_noise_of_any_type_is_refused(save, start):
    rng = np.random.default_rng(4)
    for size in (0, 3, 40, 5000):
        with pytest.raises(InputError):
            inspect_file(save(start + rng.bytes(size)))


def test_an_old_excel_file_that_claims_to_be_vast(save):
    sector_sizes, fat_sectors = b"\x09\0\x06\0", b"\xff\xff\xff\x7f"
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(22) + sector_sizes + bytes(10)
    with pytest.raises(InputError, match="cannot be read as an Excel workbook"):
        inspect_file(save((header + fat_sectors * 8).ljust(2048, b"\xff")))


def test_a_folder_and_a_missing_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match=r"is not a file|cannot be read"):
            inspect_file(path)
