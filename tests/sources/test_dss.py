import importlib.util
from datetime import datetime

import numpy as np
import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.dss import read_dss_series
from tailrace.sources.flows import read_flows

SERIES = {
    "/RIVER/UPPER/FLOW-RES OUT//1Day/OBS/": ("CMS", "PER-AVER", [1, -901, 3]),
    "/RIVER/UPPER/FLOW-RES IN//1Day/OBS/": ("cfs", "PER-AVER", [7, 8, 9]),
    "/RIVER/UPPER/ELEV//1Day/OBS/": ("FEET", "INST-VAL", [100, 101, 102]),
    "/RIVER/LOWER/FLOW//1Month/OBS/": ("CFS", "PER-AVER", [4, 5, 6]),
}


@pytest.fixture(scope="module")
def dss_file(tmp_path_factory):
    hecdss = pytest.importorskip("hecdss", reason="the dss extra is not installed")
    path = tmp_path_factory.mktemp("dss") / "river.dss"
    hecdss.HecDss.set_global_debug_level(0)
    with hecdss.HecDss(str(path)) as dss:
        for pathname, (unit, kind, values) in SERIES.items():
            step = "MS" if "Month" in pathname else "D"
            ends = pd.date_range("2020-01-01", periods=4, freq=step)[1:].to_pydatetime().tolist()
            dss.put(
                hecdss.RegularTimeSeries.create(
                    values, times=ends, units=unit, data_type=kind, path=pathname
                )
            )
    return path


def test_values_belong_to_the_day_that_their_stamp_ends(dss_file):
    before = dss_file.read_bytes(), dss_file.stat().st_mtime_ns
    rows = read_flows(dss_file, ReadingOptions(station="upper")).rows
    assert rows["date"].tolist() == pd.date_range("2020-01-01", periods=3).tolist()
    np.testing.assert_allclose(rows["total_outflow_cfs"], [35.31467, np.nan, 105.944], rtol=1e-5)
    assert rows[["inflow_cfs", "pool_elevation_ft"]].iloc[0].tolist() == [7, 100]
    assert (dss_file.read_bytes(), dss_file.stat().st_mtime_ns) == before


def test_a_path_in_the_settings_chooses_among_locations(dss_file):
    with pytest.raises(InputError, match=r"several series.*dss_paths.*/RIVER/LOWER/FLOW/"):
        read_flows(dss_file)
    paths = {"total_outflow_cfs": "/river/lower/flow/01Jan2020/1month/obs/"}
    first = read_flows(dss_file, ReadingOptions(dss_paths=paths)).rows.iloc[0]
    assert first.tolist()[:3] == [datetime(2020, 1, 1), "month", 4]


def test_an_unknown_path_gets_the_nearest(dss_file):
    with pytest.raises(InputError, match="nearest valid name is '/river/upper/elev//1day/obs/'"):
        read_dss_series(dss_file, ["/RIVER/UPER/ELEV//1Day/OBS/"])


def test_damage_is_an_input_error(dss_file, save):
    raw = dss_file.read_bytes()
    with pytest.raises(InputError, match="cut short"):
        read_flows(save(raw[:-4096]))
    with pytest.raises(InputError):
        read_flows(save(raw[:48] + np.random.default_rng(1).bytes(len(raw))))


def test_version_6(save):
    with pytest.raises(InputError, match="version 6"):
        read_flows(save(b"ZDSS" + bytes(12) + b"6-QF" + bytes(100)))


def test_without_the_extra(save, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="dss extra: pip install hecdss"):
        read_flows(save(b"ZDSS" + bytes(12) + b"7-IU" + bytes(100)))
