"""Every file that a release's tests read gives the same rows today."""

from pathlib import Path

import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tests.releases.reader_cases import load, reader, summary

HERE = Path(__file__).parent
#: From the oldest to the latest.
RELEASES = ("47b9781", "bc59afa")
#: What a later release read otherwise on purpose.
CHANGED = {
    "47b9781": {
        # Any file headed "datetime,inflow" was taken for Hydrodata's, and so for cfs.
        "test_agency_files.py::test_inflow_is_never_taken_for_outflow[2] 1": "not recognised",
        # The hour that comes twice was numbered 25; the hours are now in order of time.
        "test_plain_files.py::test_the_hour_that_comes_twice_is_kept 1": "changed: usd_per_mwh",
    }
}


def difference(case, folder):
    """Say how today's reading of a case differs from the release's, if it does."""
    (path := folder / case["name"]).write_bytes(case["content"].encode("latin-1"))
    try:
        found = reader(case["reader"])(path, ReadingOptions(**case["options"]))
    except InputError as error:
        return f"refused: {str(error).removeprefix(str(folder))}"
    if found is None:
        return "not recognised"
    today = summary(found.rows)
    changed = [
        name for name, then in case["rows"].items() if today.get(name) != pytest.approx(then)
    ]
    return f"changed: {', '.join(changed)}" if changed else None


@pytest.mark.parametrize(
    ("release", "step"),
    # The latest release's tests are nearly all still in tests/sources, so a sample is enough.
    [
        *((name, 1) for name in RELEASES[:-1]),
        (RELEASES[-1], 8),
        pytest.param(RELEASES[-1], 1, marks=pytest.mark.slow),
    ],
)
def test_a_releases_files_read_as_they_did(release, step, tmp_path):
    cases = load(HERE / f"readers-{release}.json.xz")
    found = {case["test"]: said for case in cases[::step] if (said := difference(case, tmp_path))}
    assert len(cases) > 100
    assert found == CHANGED.get(release, {})


def test_every_recorded_release_is_listed():
    assert {path.name[8:15] for path in HERE.glob("readers-*.json.xz")} == set(RELEASES)
