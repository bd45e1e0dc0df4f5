import gzip
from datetime import date

import pytest

from tailrace.errors import TailraceError
from tailrace.fetch import fetch_all
from tailrace.home import files_in
from tailrace.plants.catalog import load_catalog
from tailrace.plants.series import Series
from tailrace.sources.agencies.corps import dataquery_series
from tailrace.sources.flows import read_flows
from tailrace.stages.fetch import PUBLISH_SOURCE_STATUS
from tailrace.tables.fetch import SOURCE_STATUS
from tests.loopback import WEB_PAGE, Reply
from tests.samples import agencies
from tests.support import run_stages, shared

TODAY = date(2024, 3, 5)
DAYS = {"2024-03-01": 1200.5, "2024-03-02": None, "2024-03-03": 1350.0}
CLEAN = "date,total_outflow_cfs\n2024-03-01,1200.5\n2024-03-03,1350\n"
USGS, RISE = "/ogcapi/v1/collections/daily/items", "/rise/api/result"
CWMS, DATAQUERY = "/cwms-data/timeseries", "/dd/common/web_service/webexec/ecsv"
#: Station, code, path and reply of each service, and what a fetch from March 2 must ask.
SERVICES = {
    "usgs": ("09999999", "00060", USGS, agencies.usgs_page, "datetime=2024-03-02/2024-03-04"),
    "rise": ("77", "", RISE, agencies.rise_page, "after%5D=2024-03-02"),
    "hydromet_pn": (
        *("EXA", "QD", "/pn-bin/daily.pl", agencies.hydromet_csv),
        "list=exa%20qd&start=2024-03-02&end=2024-03-04",
    ),
    "hydromet_gp": (
        *("EXA", "QD", "/gp-bin/webarccsv.pl", agencies.hydromet_page),
        "parameter=EXA%20QD&syer=2024&smnth=3&sdy=2&eyer=2024&emnth=3&edy=4",
    ),
    "hydrodata": (
        *("999", "42", "/uc/water/hydrodata/reservoir_data/999/csv/42.csv"),
        *(agencies.hydrodata_csv, "42.csv"),
    ),
    "hdb": ("55", "lchdb", "/pn-bin/hdb/hdb.pl", agencies.hdb_json, "t1=2024-03-02T00:00"),
    "cdec": ("EXA", "23", "/dynamicapp/req/CSVDataServlet", agencies.cdec_csv, "Start=2024-03-02"),
    "cwms": (
        *("EXA.Flow-Res Out.Ave.~1Day.1Day.Rev", "NWP", CWMS),
        *(agencies.cwms_json, "begin=2024-03-02"),
    ),
}
every_service = pytest.mark.parametrize("service", SERVICES)


@pytest.fixture(scope="module")
def fleet():
    return load_catalog()[0]


@pytest.fixture
def fetch(home, server, fleet):
    server.serve("/rise/api/catalog-item/77", agencies.rise_item())

    def fetch(*services, variable="total_outflow_cfs", **settings):
        series = [
            Series(variable=variable, service=s, station=SERVICES[s][0], code=SERVICES[s][1])
            for s in services
        ]
        plant = fleet["hoover"].model_copy(update={"series": tuple(series)})
        statuses = fetch_all(home, server.settings(**settings), [plant], ["flows"], today=TODAY)
        return statuses if len(services) > 1 else statuses[0]

    return fetch


def fetched(home):
    (path,) = files_in(home.fetched / "flows" / "hoover")
    return path


@every_service
def test_a_client_gets_past_throttling_an_error_and_a_cut_body(home, server, fetch, service):
    path, reply = SERVICES[service][2:4]
    throttled = Reply(status=429, headers={"Retry-After": "0"})
    server.serve(path, throttled, Reply(status=500), Reply(reply(DAYS), cut=4), reply(DAYS))
    assert fetch(service, first_year=2024).state == "updated"
    assert fetched(home).read_text() == CLEAN
    assert len(server.calls(path)) == 4
    assert files_in(home.inputs) == []


@every_service
def test_a_later_fetch_asks_for_less_and_picks_up_revisions(home, server, fetch, service):
    path, reply, asked = SERVICES[service][2:]
    server.serve(path, reply(DAYS))
    fetch(service)
    written = fetched(home).stat().st_mtime_ns
    assert (fetch(service).state, fetched(home).stat().st_mtime_ns) == ("unchanged", written)

    server.serve(path, reply({"2024-03-03": 1400, "2024-03-04": 900, "2024-03-05": 1}))
    assert fetch(service, revision_days=1).state == "updated"
    assert asked in server.requests[-1].target
    assert fetched(home).read_text() == CLEAN.replace("1350", "1400") + "2024-03-04,900\n"


@every_service
def test_a_failure_keeps_the_last_good_data(home, server, fetch, service):
    path, reply = SERVICES[service][2:4]
    server.serve(path, reply(DAYS))
    good = fetch(service)
    for bad, reason in [
        (Reply(status=500), "HTTP 500"),
        (Reply(reply(DAYS), cut=4), "broke off"),
        ("", "empty"),
        (reply({}), "no values"),
        (reply(dict.fromkeys(DAYS)), "no values"),
        (WEB_PAGE, "web page"),
        ([1, {"data": 2}], ""),
    ]:
        server.serve(path, bad)
        status = fetch(service, retries=0)
        assert (status.state, status.last_success_at) == ("stale", good.last_success_at)
        assert reason in status.message and "not laid out" not in status.message
        assert fetched(home).read_text() == CLEAN


def test_the_flow_reader_reads_a_fetched_file(home, server, fetch):
    server.serve(USGS, agencies.usgs_page({"2024-03-01": 1.234, "2024-03-02": 5.678}))
    fetch("usgs")
    assert read_flows(fetched(home)).rows["total_outflow_cfs"].tolist() == [1.234, 5.678]


def test_a_withdrawn_value_goes(home, server, fetch):
    server.serve(USGS, agencies.usgs_page(DAYS), agencies.usgs_page(DAYS | {"2024-03-01": None}))
    fetch("usgs")
    fetch("usgs")
    assert fetched(home).read_text() == "date,total_outflow_cfs\n2024-03-03,1350\n"


def test_a_damaged_file_is_fetched_afresh(home, server, fetch):
    server.serve(USGS, agencies.usgs_page(DAYS))
    fetch("usgs")
    fetched(home).write_text("date,total_outflow_cfs\nrubbish,x\n")
    fetch("usgs")
    assert server.requests[-1]["datetime"] == "1980-01-01/2024-03-04"
    assert fetched(home).read_text() == CLEAN


def test_usgs_pages_follow_the_cursor_with_the_key_in_a_header(home, server, fetch, monkeypatch):
    monkeypatch.setenv("USGS_API_KEY", "usgs-secret-key")
    first = agencies.usgs_page({"2024-03-03": 1350}, following=f"{server.url}{USGS}?cursor=b")
    server.serve(USGS, first, agencies.usgs_page({"2024-03-01": 1200.5}, echo="usgs-secret-key"))
    fetch("usgs")
    assert fetched(home).read_text() == CLEAN
    assert server.requests[1]["cursor"] == "b"
    assert {request.headers["X-Api-Key"] for request in server.requests} == {"usgs-secret-key"}
    kept = b"".join(gzip.decompress(path.read_bytes()) for path in home.root.rglob("*.gz"))
    assert b"1200.5" in kept and b"usgs-secret-key" not in kept


@pytest.mark.parametrize("following", [f"{RISE}?itemId=77&page=2", None])
def test_rise_pages_by_link_or_by_number(home, server, fetch, following):
    pages = {
        "1": agencies.rise_page({"2024-03-01": 1200.5}, total=2, following=following),
        "2": agencies.rise_page({"2024-03-03": 1350}, total=2, page=2),
    }
    server.serve(RISE, lambda request: pages[request["page"]])
    fetch("rise")
    assert fetched(home).read_text() == CLEAN
    assert server.requests[-1].headers["Accept"] == "application/vnd.api+json"
    pages["2"] = agencies.rise_page({}, page=2)
    assert fetch("rise").message == (
        "the reply holds 1 of its 2 rows. To get it by hand, download the series 77 from "
        "https://data.usbr.gov and put it in inputs/flows/hoover/"
    )


def test_rise_takes_the_unit_from_its_catalog(home, server, fetch):
    server.serve("/rise/api/catalog-item/77", agencies.rise_item(unit="af"))
    server.serve(RISE, agencies.rise_page({"2024-03-01": 86400 / 43.56}))
    fetch("rise")
    assert fetched(home).read_text() == "date,total_outflow_cfs\n2024-03-01,1000\n"


@pytest.mark.parametrize(
    ("item", "reason"),
    [
        (agencies.rise_item("Lake/Reservoir Inflow"), "not total_outflow_cfs"),
        (agencies.rise_item("Lake/Reservoir Evaporation", "af"), "not total_outflow_cfs"),
        (agencies.rise_item("Water Temperature", "DegF"), "unknown unit"),
        (agencies.rise_item(step="monthly"), "monthly series"),
    ],
)
def test_a_series_that_is_something_else_is_not_stored(home, server, fetch, item, reason):
    server.serve("/rise/api/catalog-item/77", item)
    server.serve(RISE, agencies.rise_page(DAYS))
    assert reason in fetch("rise").message
    assert files_in(home.fetched / "flows") == []


def test_another_stations_values_are_not_stored(server, fetch):
    server.serve(USGS, agencies.usgs_page(DAYS, site="01111111"))
    assert fetch("usgs").state == "stale"


def test_a_series_that_the_plant_no_longer_names_is_removed(home, server, fetch):
    server.serve(USGS, agencies.usgs_page(DAYS))
    server.serve(RISE, agencies.rise_page(DAYS))
    fetch("usgs")
    fetch("rise")
    assert fetched(home).name == "total_outflow_cfs_rise_77.csv"


def test_one_failure_stops_nothing_else_and_is_published(home, server, fetch):
    assert run_stages(home, PUBLISH_SOURCE_STATUS).table(SOURCE_STATUS).empty
    server.serve(USGS, Reply(status=503))
    server.serve(RISE, agencies.rise_page(DAYS))
    fetch("usgs", "rise", "cdec", skip=["cdec"])
    table = run_stages(home, PUBLISH_SOURCE_STATUS).table(SOURCE_STATUS).set_index("service")
    assert table["state"].to_dict() == {"cdec": "skipped", "rise": "updated", "usgs": "stale"}
    assert table["last_success_at"].notna().tolist() == [False, True, False]


def test_offline_every_source_is_stale_after_one_try_of_each_service(home, server, fleet):
    server.stop()
    seen = []
    statuses = fetch_all(home, server.settings(), fleet.values(), progress=seen.append)
    stale = [status for status in statuses if status.service != "eia_api"]
    tried = [status.service for status in stale if not status.message.startswith("not tried")]
    assert len(stale) > 100 and {status.state for status in stale} == {"stale"}
    assert len(tried) == len(set(tried)) and len(seen) == len(statuses)


def test_an_unknown_kind_is_refused(home, server):
    with pytest.raises(TailraceError, match="cannot fetch 'price'"):
        fetch_all(home, server.settings(), [], ["price"])


def fetch_series(home, server, fleet, series, today=TODAY):
    plant = fleet["hoover"].model_copy(update={"series": (series,)})
    return fetch_all(home, server.settings(), [plant], ["flows"], today=today)[0]


def test_a_series_that_has_stopped_is_stale_and_keeps_its_data(home, server, fleet):
    server.serve(USGS, agencies.usgs_page(DAYS))
    series = Series(variable="total_outflow_cfs", service="usgs", station="09999999")
    first, second = (fetch_series(home, server, fleet, series, date(2025, 1, 1)) for _ in "12")
    assert (first.state, second.state) == ("stale", "stale")
    assert "has stopped: its last value is of 2024-03-03" in second.message
    assert fetched(home).read_text() == CLEAN


def test_cwms_is_followed_page_by_page_and_its_unit_is_read(home, server, fetch):
    first, second = ({"2024-03-01": 0.3048**3}, {"2024-03-02": 2 * 0.3048**3})
    page = agencies.cwms_json(first, unit="cms", total=2)
    server.serve(CWMS, page | {"next-page": "Mg=="}, agencies.cwms_json(second, unit="cms"), page)
    fetch("cwms", first_year=2024)
    assert fetched(home).read_text().split()[1:] == ["2024-03-01,1", "2024-03-02,2"]
    asked = server.calls(CWMS)[1]
    assert (asked["page"], asked["office"]) == ("Mg==", "NWP")
    assert asked.headers["Accept"] == "application/json;version=2"
    # The server's total is only an estimate.
    assert fetch("cwms").state == "unchanged"


def test_a_real_cwms_reply_in_metres():
    rows = read_flows(shared("national/samples/cwms_timeseries_beltzville.json")).rows
    assert rows["pool_elevation_ft"].tolist() == pytest.approx([191.4423 / 0.3048], abs=0.002)


@pytest.mark.parametrize("eia_code", [6172, 3077], ids=["hourly", "daily"])
def test_dataquery_is_asked_in_windows_and_dated_on_the_pacific_clock(
    home, server, fleet, eia_code
):
    series = dataquery_series(eia_code)[0]
    reply = agencies.dataquery_csv(DAYS, series.station)
    server.serve(DATAQUERY, "", agencies.dataquery_csv({}, series.station), reply)
    assert fetch_series(home, server, fleet, series).state == "updated"
    assert fetched(home).read_text() == CLEAN
    calls = server.calls(DATAQUERY)
    assert calls[0]["id"] == f"{series.station}:units=kcfs"
    assert [call["startdate"] for call in calls] == [
        "01/01/1980",
        *(c["enddate"] for c in calls[:-1]),
    ]
    for bad, reason in [
        (WEB_PAGE, "web page"),
        (reply.replace("Flow-Out", "Flow-In"), "another series"),
        (agencies.dataquery_csv({}, series.station), "no values"),
    ]:
        server.serve(DATAQUERY, bad)
        assert reason in fetch_series(home, server, fleet, series).message
