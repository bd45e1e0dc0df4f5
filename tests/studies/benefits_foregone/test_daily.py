"""Daily energy and capability as reservoir models write them."""

import datetime

import numpy as np
import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.studies.benefits_foregone.daily import read_daily
from tailrace.studies.benefits_foregone.spec import Alternative
from tailrace.studies.fields import FieldError
from tailrace.studies.files import DataFile

HEADER = "date,energy_mwh,capability_mw\n"
EXPECTED = {
    pd.Timestamp("2005-03-14"): {"energy_mwh": 1200, "capability_mw": 80},
    pd.Timestamp("2005-03-15"): {"energy_mwh": 600, "capability_mw": 90},
}


def read(path, **series):
    given = Alternative(daily=path.name, **series)
    return read_daily(DataFile(path, ReadingOptions()), "alt_3", given).dropna().to_dict("index")


@pytest.mark.parametrize(
    ("text", "series"),
    [
        (HEADER + "2005-03-15,600,90\n2005-03-14,1200,80\n2005-03-16,-901,80\n", {}),
        (
            "Day;Plant generation (GWh);Capability (kW)\n"
            "14.03.2005;1,2;80000\n15.03.2005;0,6;90000\n",
            {},
        ),
        (
            "Date,Alternative,Energy (MWh),Power (MW),Most (MW)\n"
            "14Mar2005 24:00,Alt 3,1,50,80\n15Mar2005 24:00,Alt 3,1,25,90\n"
            "14Mar2005 24:00,NAA,1,1,1\n",
            {"energy_series": "Power (MW)", "capability_series": "Most (MW)"},
        ),
    ],
)
def test_tables_read_alike(tmp_path, text, series):
    (path := tmp_path / "days.csv").write_text(text)
    assert read(path, **series) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "2005-03-14,-5,80\n", "line 2, column 'energy_mwh', value '-5': is negative"),
        (HEADER + "2005-03-14 01:00,5,80\n2005-03-14 02:00,6,80\n", "line 3.*one row a day"),
        (HEADER + "2005-03-14 01:00,5,80\n2005-03-14 02:00,5,80\n", "line 3.*one row a day"),
        (HEADER + "2005-03-01,5,80\n2005-04-01,6,80\n", "a row for each day"),
        ("date,energy,capability_mw\n2005-03-14,5,80\n", "column 'energy': must name its unit"),
        (HEADER + "2005-03-14,5,\n", "has no values of capability"),
        ("date,energy_mwh\n2005-03-14,5\n", "has no column 'capability'"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(tmp_path, text, message):
    (path := tmp_path / "days.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read(path)


def test_dss_series_are_found_by_name_and_dated_by_the_day_that_they_end(tmp_path):
    hecdss = pytest.importorskip("hecdss")
    path = tmp_path / "simulation.dss"
    ends = [datetime.datetime(2005, 3, day) for day in (15, 16, 17)]
    with hecdss.HecDss(str(path)) as dss:
        for pathname, unit, kind, values in [
            ("//DAM/ENERGY//1Day/ALT 3/", "MWh", "PER-CUM", [1200, 600, -901]),
            ("//DAM/ENERGY//1Day/NAA/", "MWh", "PER-CUM", [1, 1, 1]),
            ("//DAM/CAPABILITY//1Day/ALL/", "MW", "INST-VAL", [80, 90, 90]),
        ]:
            series = hecdss.RegularTimeSeries.create(
                np.array(values, float), times=ends, units=unit, data_type=kind, path=pathname
            )
            dss.put(series)
    assert read(path) == EXPECTED
    with pytest.raises(FieldError, match=r"alternatives\.other\.energy_series: is required"):
        read_daily(DataFile(path, ReadingOptions()), "other", Alternative(daily=path.name))
