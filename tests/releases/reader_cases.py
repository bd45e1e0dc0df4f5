"""The files that a release's tests read, with what its readers made of them.

This is a pytest plugin. To record a release, run its tests with the reference folder ``shared`` out
of reach, so that no real data is taken::

    READER_CASES=tests/releases/readers-<commit>.json.xz \\
        pytest -n 0 -p tests.releases.reader_cases tests/sources
"""

import importlib
import json
import lzma
import os
import sys
import zlib
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

READERS = {
    "read_flows": "tailrace.sources.flows",
    "read_agency_file": "tailrace.sources.agencies",
    "read_generation": "tailrace.sources.generation",
    "read_market_file": "tailrace.sources.market",
}
_MOST_BYTES, _MOST_FOR_A_TEST = 60_000, 12
_cases, _counts, _depth = {}, Counter(), [0]


def reader(name):
    return getattr(importlib.import_module(READERS[name]), name)


def summary(rows):
    """Reduce each filled column to its count, its sum, and a sum that depends on the order."""
    found = {}
    for name, column in rows.items():
        known = column.notna().to_numpy()
        if not known.any():
            continue
        column = column[known]
        if pd.api.types.is_datetime64_any_dtype(column):
            values = column.to_numpy().astype("M8[m]").astype(float)
        elif pd.api.types.is_numeric_dtype(column):
            values = column.to_numpy(float)
        else:
            values = np.array([zlib.crc32(str(cell).encode()) for cell in column], float)
        sums = values.sum(), values @ (np.flatnonzero(known) + 1)
        found[name] = [len(values), *(float(f"{each:.12g}") for each in sums)]
    return found


def load(archive):
    return json.loads(lzma.decompress(archive.read_bytes()))


def _recording(name, read):
    def recorded(path, options=None):
        _depth[0] += 1
        try:
            result = read(path, options)
        finally:
            _depth[0] -= 1
        test = os.environ.get("PYTEST_CURRENT_TEST", "").rpartition(" ")[0]
        small = Path(path).stat().st_size <= _MOST_BYTES
        if result is not None and not _depth[0] and small and _counts[test] < _MOST_FOR_A_TEST:
            _counts[test] += 1
            case = {
                "reader": name,
                "name": Path(path).name,
                "content": Path(path).read_bytes().decode("latin-1"),
                "options": options.model_dump(mode="json", exclude_defaults=True)
                if options
                else {},
            }
            about = {"test": f"{test.rpartition('/')[2][:120]} {_counts[test]}"}
            _cases.setdefault(json.dumps(case), case | about | {"rows": summary(result.rows)})
        return result

    return recorded


def pytest_configure():
    for name, read in {name: reader(name) for name in READERS}.items():
        recorded = _recording(name, read)
        for module in list(sys.modules.values()):
            if getattr(module, "__dict__", {}).get(name) is read:
                setattr(module, name, recorded)


def pytest_sessionfinish():
    with Path(os.environ["READER_CASES"]).open("xb") as archive:
        archive.write(lzma.compress(json.dumps(list(_cases.values())).encode()))
