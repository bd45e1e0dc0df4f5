"""What the services are known to do: refuse long requests, send bad hours, move their files."""

from datetime import date, datetime, timedelta

import pandas as pd
import pytest

from tailrace.fetch import fetch_all
from tailrace.home import files_in
from tailrace.plants.catalog import load_catalog
from tailrace.plants.series import Series
from tailrace.sources.agencies.corps import dataquery_series
from tests.loopback import WEB_PAGE, Reply
from tests.samples import agencies, inventory
from tests.samples.saving import zipped

DATAQUERY = "/dd/common/web_service/webexec"
RELEASE = dataquery_series(6172)[0]
DAYS = {"2024-03-01": 10_000, "2024-03-02": 10_000}
EDGES = ("startdate", "enddate")


@pytest.fixture(scope="module")
def hoover():
    return load_catalog()[0]["hoover"]


@pytest.fixture
def flows(home, server, hoover):
    def fetch(series, first_year=2024):
        plant = hoover.model_copy(update={"series": (series,)})
        settings = server.settings(first_year=first_year, retries=0)
        (status,) = fetch_all(home, settings, [plant], ["flows"], today=date(2024, 3, 5))
        assert status.state == "updated", status.message
        return pd.read_csv(*files_in(home.fetched / "flows"), index_col=0).iloc[:, 0], status

    return fetch


def test_cwms_is_asked_for_hours_a_year_at_a_time(server, flows):
    name = "EXA.Elev.Inst.1Hour.0.Rev"

    def reply(request):
        begin, end = (pd.Timestamp(request[edge]) for edge in ("begin", "end"))
        if end - begin > timedelta(days=366) or end.year < 2022:
            return Reply(status=404 if end.year < 2022 else 500)
        hours = pd.date_range(begin, end, freq="6h")
        values = [[int(hour.timestamp() * 1000), 585.0, 0] for hour in hours]
        return agencies.cwms_json({}, name, "ft", values=values, total=len(values) + 50)

    server.serve("/cwms-data/timeseries", reply)
    series = Series(variable="pool_elevation_ft", service="cwms", station=name, code="SWT")
    days, _ = flows(series, first_year=2019)
    assert days.to_dict() == {f"{d:%F}": 585 for d in pd.date_range("2021-12-30", "2024-03-04")}


def test_json_is_asked_for_where_the_mirror_serves_no_csv(server, flows):
    def reply(request):
        start, end = (datetime.strptime(request[e], "%m/%d/%Y %H:%M") for e in EDGES)
        assert end - start <= timedelta(days=92) and request["query"] == f'["{RELEASE.station}"]'
        hours = pd.date_range("2024-03-01 01:00", "2024-03-03", freq="h")
        rows = [
            [hour.isoformat(), 5 + at // 24, 0]
            for at, hour in enumerate(hours)
            if start <= hour <= end
        ]
        series = {RELEASE.station: {"units": "kcfs", "values": rows}}
        return {"LIB": {"timeseries": series}} if rows else {}

    server.serve(f"{DATAQUERY}/getjson", reply)
    assert flows(RELEASE, 2023)[0].to_dict() == {"2024-03-01": 5000, "2024-03-02": 6000}


@pytest.mark.parametrize(
    ("variable", "parameter", "unit", "bad"),
    [
        *(("total_outflow_cfs", "Flow-Out", "kcfs", bad) for bad in (-579.3, -20, 579.3)),
        ("pool_elevation_ft", "Elev-Forebay", "ft", 0),
    ],
)
def test_a_bad_hour_stays_out_of_its_day(server, flows, variable, parameter, unit, bad):
    name = f"LIB.{parameter}.Ave.1Hour.1Hour.CBT-REV"
    lines = agencies.dataquery_csv(DAYS, name, unit).splitlines()
    lines[9] = f"{lines[9].split(',')[0]},{bad}"
    server.serve(f"{DATAQUERY}/ecsv", "Date Time\n", "\n".join(lines))
    days, status = flows(Series(variable=variable, service="dataquery", station=name), 2018)
    assert days.to_dict() == DAYS
    assert f"daily means: 1, such as {bad:g} on 2024-03-01" in status.message


def test_the_hours_of_a_peaking_plant_are_all_kept(server, flows):
    header, *lines = agencies.dataquery_csv(DAYS, RELEASE.station).splitlines()
    rows = [f"{row.split(',')[0]},{24 * (at % 24 in (17, 18))}" for at, row in enumerate(lines)]
    server.serve(f"{DATAQUERY}/ecsv", "\n".join([header, *rows]))
    days, status = flows(RELEASE)
    assert (days.tolist(), status.message) == ([2000, 2000], "")


@pytest.mark.parametrize("absent", [Reply(status=404), WEB_PAGE])
def test_eias_file_of_caiso_is_missed_only_without_caisos_own(home, server, hoover, absent):
    server.serve("/electricity/wholesalemarkets/csv/caiso_lmp_da_hr_zones_2026.csv", absent)

    def status(**more):
        settings = server.settings(price_years=1, hourly_months=1, **more)
        found = fetch_all(home, settings, [hoover], ["prices"], today=date(2026, 4, 10))
        return next(each for each in found if each.source == "eia_hourly/caiso/2026")

    covered, missed = status(), status(skip=["caiso"])
    assert (covered.state, missed.state) == ("skipped", "stale")
    assert "CAISO's own prices stand in" in covered.message
    assert "download caiso_lmp_da_hr_zones_2026.csv from https://" in missed.message


def test_the_early_release_of_eia_923_stands_until_the_final(home, server, hoover, monkeypatch):
    monkeypatch.delenv("EIA_API_KEY", raising=False)
    monkeypatch.setattr("tailrace.fetch.eia923.is_own", lambda plant: True)

    def recorded(name, edition, mwh):
        months = [f"Netgen\n{date(2025, month, 1):%B}" for month in range(1, 13)]
        rows = [
            ["Plant Id", "Reported Prime Mover", *months, "YEAR"],
            [154, "HY", *[mwh] * 12, 2025],
        ]
        book = inventory.workbook(**{"Page 1 Generation and Fuel Data": rows})
        member = f"EIA923_Schedules_2_3_4_5_M_12_2025_{edition}.xlsx"
        server.serve(f"/electricity/data/eia923/xls/{name}", zipped({member: book}))
        *_, last = fetch_all(
            home, server.settings(), [hoover], ["generation"], today=date(2026, 7, 1)
        )
        rows = pd.read_csv(home.fetched / "generation" / "eia923_2025.csv")
        return set(rows["mwh"]), "early release" in last.message

    assert recorded("f923_2025.zip", "20FEB2026", 1) == ({1}, False)
    assert recorded("f923_2025er.zip", "Early_Release", 2) == ({2}, True)
    assert recorded("f923_2025.zip", "Final", 3) == ({3}, False)
