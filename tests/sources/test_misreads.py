"""Files that look ordinary, and would give other numbers than they mean."""

import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.flows import read_flows
from tailrace.sources.generation import read_generation


def values(path, **options):
    rows = read_flows(path, ReadingOptions(**options)).rows
    return rows.iloc[0].drop(["date", "time_step"]).dropna().to_dict()


@pytest.mark.parametrize(
    ("header", "station"),
    [
        ("Timestep,Powell.Outflow (cfs),Mead.Pool Elevation (ft)", "Powell"),
        ("Date,Blue Mesa Release (cfs),Morrow Point Elevation (ft)", "Blue Mesa"),
        (",Upper,Lower\nDate,Release (cfs),Elevation (ft)", "Upper"),
        ("Time,A.Flow-Out.Ave.1Hour.1Hour.R [cfs],B.Elev-Forebay.Inst.1Hour.0.R [ft]", "A"),
    ],
)
def test_one_reservoirs_release_is_not_joined_to_anothers_level(save, header, station):
    path = save(f"{header}\n2024-01-01,40,900\n2024-01-02,41,901\n")
    with pytest.raises(InputError, match=r"places.*set station"):
        read_flows(path)
    assert values(path, station=station) == {"total_outflow_cfs": 40}


@pytest.mark.parametrize(
    ("release", "level", "doubted"),
    [
        ("Observed Outflow", "Midnight Elevation", False),
        ("Shasta Dam Release", "Lake Shasta Elevation", False),
        ("Glen Canyon Release", "Lake Powell Elevation", True),
        ("Outflow Shasta", "Elevation Folsom", True),
    ],
)
def test_a_dam_and_its_lake_are_joined(save, release, level, doubted):
    record = read_flows(save(f"Date,{release} (cfs),{level} (ft)\n2024-01-01,40,900\n"))
    assert record.rows.loc[0, ["total_outflow_cfs", "pool_elevation_ft"]].tolist() == [40, 900]
    assert any(note.startswith("Check that") for note in record.notes) == doubted


def test_a_title_or_a_gauges_number_names_no_columns_place(save):
    path = save("Plant,Shasta,Bureau\nDate,Shasta Release (cfs),Level (ft)\n2024-01-01,40,900\n")
    assert values(path, station="11370000") == {"total_outflow_cfs": 40, "pool_elevation_ft": 900}


def test_twin_units_are_parts_of_the_turbine_flow_and_not_copies(save):
    path = save("Date,Unit 1 Flow (cfs),Unit 2 Flow (cfs)\n2024-01-01,40,40\n")
    with pytest.raises(InputError, match=r"set columns\.turbine_flow_cfs"):
        read_flows(path)
    both = {"turbine_flow_cfs": "Unit 1 Flow + Unit 2 Flow"}
    assert values(path, columns=both) == {"turbine_flow_cfs": 80}


def test_the_hour_that_ends_at_midnight_is_of_the_day_before(save):
    ends = pd.date_range("2024-01-01 01:00", periods=48, freq="h")
    lines = "".join(f"{end},{10 * (1 + n // 24)}\n" for n, end in enumerate(ends))
    rows = read_flows(save(f"Hour Ending,Outflow (cfs)\n{lines}")).rows
    assert rows["total_outflow_cfs"].tolist() == [10, 20]


@pytest.mark.parametrize(
    "text",
    [
        "agency_cd,site_no,datetime,81234_00060_00003\nUSGS,06065500,2024-02-01,40\n",
        "agency_cd,site_no,datetime,81234_00060\nUSGS,06065500,2024-02-01,40\n",
        "agency_cd,site_no,parameter_cd,ts_id,year_nu,month_nu,mean_va\n5s,15s,5s,3n,4s,2s,12n\n"
        "USGS,06065500,00060,81234,2024,2,40\n",
    ],
)
def test_a_usgs_series_number_of_five_digits_is_no_parameter(save, text):
    assert values(save(text)) == {"total_outflow_cfs": 40}


def test_running_totals_and_budgets_are_not_generation(save):
    months = "".join(f"2023,{month},{100 * month},90,{80 + month % 3}\n" for month in range(1, 13))
    rows = read_generation(save(f"Year,Month,YTD MWh,Budget MWh,Actual MWh\n{months}")).rows
    assert rows["recorded_mwh"].mean() == 81
    with pytest.raises(InputError, match="running total"):
        read_generation(save(f"Year,Month,Meter Reading (MWh),a,b\n{months}"))


@pytest.mark.parametrize(("blank", "months"), [(1, [1, 2]), (14, [1, 2]), (24, [2])])
def test_a_few_blank_hours_do_not_drop_a_month(save, blank, months):
    hours = pd.date_range("2023-01-01", "2023-02-28 23:00", freq="h")
    lines = "".join(f"{hour},{'' if 0 < n <= blank else 2}\n" for n, hour in enumerate(hours))
    rows = read_generation(save(f"time,mwh\n{lines}")).rows
    assert rows["month"].tolist() == months
    assert rows["recorded_mwh"].tolist() == [2 * 744, 2 * 672][-len(months) :]
