"""Each kind of file as its users really vary it, and the advice that a refusal gives."""

import json
import random
import re
import tomllib

import pandas as pd
import pytest

from tailrace.errors import InputError
from tailrace.settings.reading import ReadingOptions
from tailrace.sources.flows import read_flows
from tailrace.sources.generation import read_generation
from tailrace.sources.inspection import inspect_file
from tailrace.sources.tabular import decode
from tests.samples import agencies
from tests.samples.saving import write_book, zipped

OUT = "total_outflow_cfs"
DAYS = {"2020-02-28": 100, "2020-02-29": 200}
MONTHS = "January February March April May June July August September October November December"


def table(header, row, days=DAYS):
    """Fill in `row` with each day ``d``, the midnight that ends it ``e``, and its value ``v``."""
    times = {pd.Timestamp(day): value for day, value in days.items()}
    rows = (row.format(d=d, e=d + pd.Timedelta(days=1), v=v) for d, v in times.items())
    return "\n".join([header, *rows, ""])


def flows(path, column=OUT, **options):
    rows = read_flows(path, ReadingOptions(**options)).rows.dropna(subset=column)
    return dict(zip(rows["date"].dt.strftime("%F"), rows[column], strict=True))


def energy(path, **options):
    rows = read_generation(path, ReadingOptions(**options)).rows.fillna({"month": 0, "eia_code": 0})
    return {(r.eia_code or r.plant, r.year, r.month): r.recorded_mwh for r in rows.itertuples()}


CWMS = "ABC.Flow-Out.Ave.~1Day.1Day.CBT-REV"
RISE = "Location,Parameter,Result,Units,Timestep,Datetime (UTC),timeStep"
#: One header row each, so that their columns can be shuffled.
FLOW_TABLES = {
    "plain": ("date,Outflow (cfs),Inflow (cfs)", "{d:%F},{v},7"),
    "long": ("date,parameter,value,unit", "{d:%F},outflow,{v},cfs"),
    "local clock": ("Date (UTC),Date (local),Outflow (cfs)", "{e:%F},{d:%F},{v}"),
    "period": ("End date,Start date,Outflow (cfs)", "{e:%F},{d:%F},{v}"),
    "R": ("agency_cd,site_no,Date,X_00060_00003,X_00060_00003_cd", "USGS,0999,{d:%F},{v},A"),
    "R of an RDB": ("agency_cd,site_no,datetime,X69928_00060_00003", "USGS,0999,{d:%F},{v}"),
    "R renamed": ("agency_cd,site_no,Date,Flow,Flow_cd", "USGS,0999,{d:%F},{v},A"),
    "R and a unit": ("agency_cd,site_no,datetime,discharge_cfs", "USGS,0999,{d:%F},{v}"),
    "pandas": ("datetime,00060_Maximum,00060_Mean,00060_Mean_cd,00010_Mean", "{d:%F},999,{v},A,4"),
    "pandas by reading": ("datetime,site_no,00060,00060_cd,00065", "{d:%F},0999,{v},A,4"),
    "hydrofunctions": (
        "datetimeUTC,USGS:09999999:00060:00003,USGS:09999999:00060:00003_qualifiers",
        "{d:%F},{v},A",
    ),
    "dataquery": (f"Date Time,{CWMS} [cfs]", "{e:%d-%b-%Y} 00:00,{v}"),
    "dataquery in GMT": (f"Date Time,{CWMS} [cfs]", "{e:%d-%b-%Y} 08:00,{v}"),
    "dataquery by R": ("Date.Time,ABC.Flow.Out.Ave..1Day.1Day.CBT.REV..cfs.", "{e:%F},{v}"),
    "cwms at 24:00": ("Date,Big_Dam.Flow-Res Out.Ave.1Day.1Day.Rev (cfs)", "{d:%d%b%Y} 24:00,{v}"),
    "cwms reading": ("Date,ABC.Flow-Out.Inst.1Day.0.Rev (cfs)", "{d:%F} 00:00,{v}"),
    "cwms long": ("date-time,ts_id,units,value,quality-code", f"{{e:%F}} 06:00,{CWMS},cfs,{{v}},0"),
    "rise": (RISE, "Dam,Lake/Reservoir Release - Total,{v},cfs,daily,{d:%F} 07:00,day"),
    "cdec": (
        "STATION_ID,DUR_CODE,SENSOR_NUM,ACTUAL_DATE,VALUE,UNITS",
        "ABC,D,23,{d:%Y%m%d} 0000,{v},CFS",
    ),
    "riverware": ("Object.Slot,Timestep,Slot Value,Unit", "Lake.Outflow,{d:%F} 24:00,{v},cfs"),
    "riverware by name": (
        "Object Name,Slot Name,Timestep,Slot Value,Unit",
        "Lake,Outflow,{e:%F} 00:00,{v},cfs",
    ),
}
DSS_PARTS = "A,,RIVER\nB,,LAKE-POOL\nC,,FLOW-OUT\nE,,1DAY\nF,,OBS\nUnits,,CFS\nType,,PER-AVER"
OTHER_FLOW_FILES = {
    "dssvue": table(DSS_PARTS, "1,{d:%d%b%Y},{v}"),
    "dssvue at midnight": table(DSS_PARTS, "1,{e:%d%b%Y} 00:00,{v}"),
    "dssvue at 2400": table(DSS_PARTS, "1,{d:%d%b%Y} 2400,{v}"),
    "dssvue with a time": table(
        "Part B:,,LAKE\nPart C:,,FLOW-RES OUT\nBeg. Date:,,28Feb2020\n"
        "Units:,,CFS\nData Type:,,PER-AVER",
        "{d:%d%b%Y},2400,{v}",
    ),
    "dssvue on screen": table(
        "Ordinate\tDate / Time\tLAKE\n\t\tFLOW-RES OUT\n\t\tOBS\nUnits\t\tCFS\nType\t\tPER-AVER",
        "1\t{d:%d %b %y}, 24:00\t{v}",
    ),
    "an RDB through pandas": table(
        ",agency_cd,site_no,datetime,7_00060_00003\n0,5s,15s,20d,14n", "1,USGS,0999,{d:%F},{v}"
    ),
    "numbers like codes": table("date,Outflow (cfs),value", "{d:%F},{v},3.00060"),
    "dss missing": table("Time,Flow (cfs)", "{d:%F},{v}", DAYS | {"2020-03-01": "-3.40282E+38"}),
    "write.table": '"Date" "Outflow_cfs"\n"1" 2020-02-28 100\n"2" 2020-02-29 200\n',
    "a site's altitude": table(
        "# Elevation (m): 250\n# Content: mean daily discharge\n# Unit: cfs\nDate;Value",
        "{d:%F};{v}"
    ),
    "aquarius": table(
        "# Value units: ft^3/s\n# Value parameter: Discharge\n"
        "ISO 8601 UTC,Timestamp (UTC-07:00),Value,Approval Level,Grade",
        "{e:%F}T03:00:00Z,{d:%F} 20:00:00,{v},Working,1",
    ),
    "legend": table("# outflow: cubic feet per second\n# level: m\ndate,outflow", "{d:%F},{v}"),
    "cwms json": json.dumps(agencies.cwms_json(DAYS)),
    "dataquery json": json.dumps(
        {"ABC": {"timeseries": {CWMS: {"units": "cfs", "values": [
            ["2020-02-29T00:00:00", 100, 0], ["2020-03-01T00:00:00", 200, 0]]}}}}
    ),
}  # fmt: skip
FLOW_FILES = {name: table(*parts) for name, parts in FLOW_TABLES.items()} | OTHER_FLOW_FILES


@pytest.mark.parametrize("name", FLOW_FILES)
def test_flow_files(save, name):
    assert flows(save(FLOW_FILES[name])) == pytest.approx(DAYS)


def test_a_monthly_grdc_file_in_its_code_page(save):
    head = (
        "# GRDC STATION DATA FILE\n# Data Set Content: MEAN MONTHLY DISCHARGE (MQ)\n# Unit: m³/s\n"
    )
    rows = "2020-01-01;--:--; 2.000; -999.000; 0\n2020-02-01;--:--; -999.000; 3.000; 100\n"
    path = save(f"{head}YYYY-MM-DD;hh:mm; Original; Calculated; Flag\n{rows}".encode("cp1252"))
    assert flows(path) == pytest.approx({"2020-01-01": 70.6293, "2020-02-01": 105.944}, rel=1e-5)


@pytest.mark.parametrize("heading", ["inflow", "storage", "Pool Elevation", "total_release"])
def test_a_bare_heading_is_no_evidence_of_a_unit(save, heading):
    with pytest.raises(InputError, match="names no unit"):
        read_flows(save(agencies.hydrodata_csv(DAYS, heading)))


def test_hydrodata_is_known_by_its_datatypes_number(save):
    assert flows(save(agencies.hydrodata_csv(DAYS, "inflow"), "29 (1).csv"), "inflow_cfs") == DAYS


def test_each_series_keeps_its_own_step(save):
    hours = pd.date_range("2020-01-01", "2020-03-31 23:00", freq="h")
    frame = pd.DataFrame({"Turbine flow (cfs)": 5.0}, index=hours)
    frame["Inflow (cfs)"] = pd.Series(7.0, hours[::24])
    frame["Outflow (af)"] = pd.Series(6149.0, hours[hours.is_month_start & (hours.hour == 0)])
    path = save(frame.to_csv(index_label="time"))
    assert list(flows(path, "inflow_cfs").values()) == [7] * 91
    assert flows(path)["2020-01-01"] == pytest.approx(100, rel=1e-3)


def test_spillway_and_bypass_are_added_and_doubt_costs_only_the_spill(save):
    text = table("date,Outflow (cfs),Spillway (cfs),Bypass (kcfs)", "{d:%F},{v},1,0.002")
    assert set(flows(save(text), "spill_cfs").values()) == {3}
    record = read_flows(save(text.replace(" (kcfs)", "")))
    assert record.rows[[OUT, "spill_cfs"]].count().tolist() == [2, 0]
    assert any(note.startswith("Spill is not read") for note in record.notes)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("date,outflow (cfs)\n2099-01-01,1\n2099-01-02,2\n", "run to 2099"),
        ("month,outflow (cfs)\n" + "".join(f"2020-{m:02},1\n" for m in range(1, 13)), "constant"),
        ("year,mwh\n2099,1\n", "run to 2099"),
    ],
)
def test_implausible_values_are_remarked_on(save, text, remark):
    assert remark in " ".join(inspect_file(save(text)).notes)


TWO = {("Hoover", 2020, 1): 10, ("Glen Canyon", 2020, 1): 20}
BY_CODE = {(154, 2020, 1): 10, (153, 2020, 1): 20}
ONE = {("", 2020, 1): 30}
NETGEN = ",".join(f"NETGEN_{month[:3].upper()}" for month in MONTHS.split())
GENERATION_TABLES = {
    "plain": ("plant,year,month,mwh\nHoover,2020,1,10\nGlen Canyon,2020,1,20\n", TWO),
    "a column a plant": (
        "month,Hoover (MWh),Glen Canyon (MWh),Total (MWh)\n2020-01,10,20,30\n",
        TWO,
    ),
    "a column a unit": ("month,Unit 1 (MWh),Unit 2 (MWh)\n2020-01,10,20\n", ONE),
    "units and a total": ("month,Unit 1 MWh,Total MWh,Unit 2 MWh\n2020-01,10,30,19\n", ONE),
    "a row a unit": ("month,unit,mwh\n2020-01,U1,15\n2020-01,U2,15\n", ONE),
    "a row of their total": ("month,unit,mwh\n2020-01,1,10\n2020-01,2,20\n2020-01,Total,30\n", ONE),
    "average MW": ("month,Generation (aMW)\n2020-01,2\n", {("", 2020, 1): 1488}),
    "pudl generators": (
        "report_date,plant_id_eia,plant_id_pudl,generator_id,net_generation_mwh\n"
        "2020-01-01,154,9,N1,5\n2020-01-01,154,9,N2,5\n2020-01-01,153,8,1,20\n",
        BY_CODE,
    ),
    "eia-906": (
        f"Plant ID,Reported Prime Mover,{NETGEN},NET GENERATION (megawatthours),Year\n"
        + "".join(
            f"{code},{mover},{mwh}{',.' * 11},{mwh},2020\n"
            for code, mover, mwh in [
                *((154, "HY", 12), (154, "PS", -2), (154, "GT", 7)),
                *((153, "HY", 20), (99999, "HY", 5)),
            ]
        ),
        BY_CODE,
    ),
}
GENERATION_FILES = GENERATION_TABLES | {
    "a unit in the title": (
        "Net generation (MWh)\nYear,Month,Hoover,Glen Canyon\n2020,1,10,20\n",
        TWO,
    ),
    "names like other words": (
        "Net generation (MWh)\nmonth,John Day,Minidoka,Days\n2020-01,10,20,31\n",
        {("John Day", 2020, 1): 10, ("Minidoka", 2020, 1): 20},
    ),
    "a part with no value": (
        "month,unit,mwh\n2020-01,A,29\n2020-01,B,1\n2020-02,A,\n2020-02,B,1\n",
        ONE,
    ),
    "a change of operator": (
        "month,operator id,prime mover,mwh\n2020-01,1,HY,30\n2020-01,2,HY,\n2020-01,2,PS,0\n",
        ONE,
    ),
    "one year of a yearly table": ("Annual totals\ndate,mwh\n2020-01-01,3\n", {("", 2020, 0): 3}),
    "the Corps' days": (
        table(
            "Date Time,ABC.Energy.Total.~1Day.1Day.CBT-REV [MWh]",
            "{e:%F} 00:00,{v}",
            dict.fromkeys(pd.date_range("2020-01-01", "2020-01-31"), 2),
        ),
        {("", 2020, 1): 62},
    ),
    "a column a code": ("Net generation (MWh)\ndate,154,153\n2020-01-01,10,20\n", BY_CODE),
    "months across": (
        "Net generation (MWh)\nPlant,Jan 2020,Feb 2020\nHoover,10,\nGlen Canyon,20,\n",
        TWO,
    ),
    "years across": (
        "Net generation (GWh)\nPlant,2019,2020\nHoover,1,2\n",
        {("Hoover", 2019, 0): 1000, ("Hoover", 2020, 0): 2000},
    ),
    "eia's browser": (
        "Net generation\ndescription,units,source key,Jan 2020,Feb 2020\n"
        "Hoover Dam (154) : all fuels,megawatthours,ELEC.PLANT.GEN.154-ALL-ALL.M,10,--\n"
        "Glen Canyon Dam (153) : all fuels,megawatthours,ELEC.PLANT.GEN.153-ALL-ALL.M,20,--\n",
        BY_CODE,
    ),
}


@pytest.mark.parametrize("name", GENERATION_FILES)
def test_generation_files(save, name):
    text, expected = GENERATION_FILES[name]
    assert energy(save(text)) == pytest.approx(expected)


def test_eia_923_as_its_yearly_zip(save, tmp_path):
    months = [f"Netgen\n{month}" for month in MONTHS.split()]
    header = ["Plant Id", "Reported\nPrime Mover", "Respondent\nFrequency", *months, "YEAR"]
    rows = [
        [code, "HY", flag, *range(1, 13), 2020] for code, flag in enumerate(["A", "M", "AM"], 1)
    ]
    sheets = {
        "Page 1 Generation and Fuel Data": [header, *rows],
        "Page 4 Generator Data": [header, rows[0]],
    }
    book = write_book(tmp_path / "a.xlsx", sheets).read_bytes()
    members = {"EIA923_Schedules_2_3_4_5_M_12_2020_Final.xlsx": book, "EIA923_Schedule_8.xlsx": "x"}
    found = read_generation(save(zipped(members), "f923_2020.zip")).rows.query("month == 12")
    assert found["monthly_split"].tolist() == ["imputed", "reported", "reported"]
    assert found["recorded_mwh"].tolist() == [12] * 3


def test_the_hour_that_comes_twice_in_autumn_is_counted_twice(save):
    hours = pd.date_range("2021-11-01", "2021-11-30 23:00", freq="h", tz="America/Denver")
    text = pd.Series(2, hours.tz_localize(None), name="Output (MW)").to_csv(index_label="time")
    assert energy(save(text)) == {("", 2021, 11): 2 * 721}


HOURS = "".join(f"2020-02-28,{hour},{100 + (-1) ** hour}\n" for hour in range(1, 25))


@pytest.mark.parametrize(
    ("read", "text", "choice", "expected"),
    [
        (flows, table("date,Case,Flow (cfs)", "{d:%F},Dry,1\n{d:%F},Base,{v}"), "Base", DAYS),
        (
            flows,
            table(
                "Trace Number,Object.Slot,Timestep,Slot Value,Unit",
                "1,A.Outflow,{d:%F},{v},cfs\n2,A.Outflow,{d:%F},3,cfs",
            ),
            *("1", DAYS),
        ),
        (
            flows,
            "time,Meter,Flow (cfs)\n"
            + "".join(f"2020-02-28 {h}:00,A,1\n2020-02-28 {h}:00,B,100\n" for h in range(24)),
            *("B", {"2020-02-28": 100}),
        ),
        (
            flows,
            f"date,Slot,Flow (cfs)\n{HOURS}{HOURS.replace('-28', '-29')}",
            None,
            dict.fromkeys(DAYS, 100),
        ),
        (
            flows,
            table("date,Release (cfs),Spill (cfs)", "{d:%F},{v},5"),
            None,
            {d: v + 5 for d, v in DAYS.items()},
        ),
        (
            flows,
            table("date,unit,Flow (cfs),Pool (ft)", "{d:%F},1,{v},9\n{d:%F},2,0,9"),
            None,
            DAYS,
        ),
        (energy, "year,mwh\n2020,1\n2020,2\n", None, {("", 2020, 0): 3}),
        (energy, "year,Kind,mwh\n2020,Plan,1\n2020,Actual,2\n", "Actual", {("", 2020, 0): 2}),
    ],
)
def test_the_setting_that_a_message_offers_gives_the_right_result(
    save, read, text, choice, expected
):
    with pytest.raises(InputError) as refusal:
        read(save(text))
    setting = re.search(r"set (.*) under \[reading", str(refusal.value))[1]
    assert "mean" not in setting
    options = tomllib.loads(f'{setting} = "{choice}"' if choice else setting)
    assert read(save(text), **options) == pytest.approx(expected)


def test_the_parts_of_a_plant_are_added_if_named_together(save):
    path = save("year,Generation Upper,Generation Lower\n2020,1,2\n")
    columns = {"mwh": "Generation Upper + Generation Lower"}
    assert energy(path, columns=columns, energy_unit="mwh") == {("", 2020, 0): 3}


ROUNDS = 1
DECOYS = {
    **dict.fromkeys(
        ("Flow (cfs)", "Release (cfs)", "Outflow last year (cfs)", "Max outflow (cfs)"), "77"
    ),
    **dict.fromkeys(
        ("Outflow forecast (cfs)", "Spill (cfs)", "Mill Creek (cfs)", "Value", "Mean"), "78"
    ),
    **dict.fromkeys(
        ("Gross generation (MWh)", "Station service (MWh)", "Capacity (MW)", "Rank"), "79"
    ),
    **dict.fromkeys(("Scheduled energy (MWh)", "Price ($/MWh)", "X_00065_00003", "Result"), "80"),
    **dict.fromkeys(("Date modified", "Retrieved", "Timestamp"), "2021-06-15"),
    **{"Flow flag": "1", "Notes": "gate 2", "Version": "1", "Month name": "June", "Status": "OK"},
}


@pytest.mark.parametrize("name", [*FLOW_TABLES, *(f"{name} (MWh)" for name in GENERATION_TABLES)])
def test_decoys_and_order_give_the_same_rows_or_a_refusal(save, name):
    read, (text, expected) = (
        (flows, (FLOW_FILES[name], DAYS))
        if name in FLOW_TABLES
        else (energy, GENERATION_TABLES[name.removesuffix(" (MWh)")])
    )
    chance = random.Random(name)
    header, *rows = (line.split(",") for line in text.splitlines())
    for count in (0, *[1, 2, 3] * ROUNDS):
        decoys = chance.sample(sorted(DECOYS), count)
        grid = [header + decoys, *(row + [DECOYS[decoy] for decoy in decoys] for row in rows)]
        order = chance.sample(range(len(grid[0])), len(grid[0]))
        grid[1:] = chance.sample(grid[1:], len(rows))
        mixed = "".join(",".join(row[at] for at in order) + "\n" for row in grid)
        try:
            found = read(save(mixed))
        except InputError:
            assert decoys, mixed
        else:
            assert found == pytest.approx(expected), mixed


@pytest.mark.parametrize(
    ("name", "text", "kind", "message"),
    [
        (
            "inputs/flows/a/b/c.csv",
            "date,LMP\n2020-01-01,3\n",
            None,
            "looks like prices, not flows",
        ),
        ("inputs/prices/a.csv", FLOW_FILES["plain"], None, "looks like flows.*inputs/flows/"),
        ("inputs/generation/a.csv", FLOW_FILES["plain"], None, "looks like flows, not generation"),
        ("a.csv", "year,mwh\n2020,1\n", "flows", "looks like generation, not flows"),
        ("inputs/flows/a.toml", 'name = "A"\n', None, "looks like a plant's description"),
        ("hoover.toml", "rated_haed_ft = 5\n", None, "rated_head_ft"),
        ("a.csv", "name,colour\nx,red\n", None, "say which it is with --as"),
    ],
)
def test_a_message_is_about_what_the_file_is(tmp_path, name, text, kind, message):
    (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    with pytest.raises(InputError, match=message):
        inspect_file(path, kind=kind)


def test_plants_and_projects_are_inspected_too(save):
    assert inspect_file(save('name = "Big Dam"\n', "hoover.toml")).kind == "plant"
    project = inspect_file(save('plant = "hoover"\nkind = "uprate"\nadded_mw = 2\n', "more.toml"))
    assert (project.kind, dict(project.rows.to_numpy())["added_kw"]) == ("project", "2000.0")


def test_a_stray_byte_leaves_the_rest_of_a_unicode_file_alone():
    assert decode("Cañón, m³/s ".encode() + b"\x96 \x81", "a") == "Cañón, m³/s \u2013 \ufffd"
    assert decode("Cañón, m³/s".encode("cp1252"), "a") == "Cañón, m³/s"
