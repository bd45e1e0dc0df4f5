import gzip
import io
import json
from datetime import UTC, date, datetime, timedelta

import pytest
from openpyxl import Workbook

from tailrace.fetch import fetch_all
from tailrace.fetch.hourly import price_sources
from tailrace.fetch.publications import EGRID_PATHS
from tailrace.home import files_in
from tailrace.plants.catalog import load_catalog
from tailrace.settings.fetch import FetchSettings
from tailrace.sources.generation import read_generation
from tailrace.sources.market import read_market_file
from tests.loopback import WEB_PAGE, Reply
from tests.samples.saving import zipped
from tests.support import shared

KEY = "0123456789abcdefSECRET"
AEO = "/outlooks/aeo/supplement/excel/sup_elec.xlsx"
HUBS = "/electricity/wholesale/xls/ice_electric-2026.xlsx"
FERC = "/sites/default/files/2021-06/Form-714-csv-files-June-2021.zip"
FRED, CAISO = "/graph/fredgraph.csv", "/oasisapi/SingleZip"
FUEL = "/v2/electricity/electric-power-operational-data/data/"
GENERATION = "/v2/electricity/facility-fuel/data/"
HOURLY = "/electricity/wholesalemarkets/csv/ercot_lmp_da_hr_hubs_2026.csv"
EGRID = f"/{EGRID_PATHS[max(EGRID_PATHS)]}"


def workbook(rows, sheet="Sheet", author="one"):
    book, saved = Workbook(), io.BytesIO()
    book.active.title, book.properties.creator = sheet, author
    for row in rows:
        book.active.append(row)
    book.save(saved)
    return saved.getvalue()


def outlook(price, **properties):
    rows = [
        ["ref2025.d010125a", "Annual Energy Outlook 2025"],
        ["EPD023", "Electric Power Projections"],
        [None, "Northwest", 2030, 2031],
        [None, "(2024 dollars per million Btu)"],
        ["EPD023:sa_NaturalGas", "Natural Gas", price, 4],
    ]
    return workbook(rows, **properties)


def hubs(price):
    header = ["Price hub", "Delivery start date", "Wtd avg price $/MWh"]
    return workbook([header, ["Mid C Peak", date(2026, 1, 15), price]])


def egrid(rate, year=23):
    codes = ["SRCO2RTA", "SRCH4RTA", "SRN2ORTA", "SRNBCO2", "SRNBCH4", "SRNBN2O"]
    rows = [["Subregion", *["rate (lb/MWh)"] * 6], ["SUBRGN", *codes]]
    return workbook([*rows, ["NWPP", rate, 0.1, 0.01, 1500, 0.1, 0.01]], f"SRL{year}")


def deflator(level):
    return f"observation_date,GDPDEF\n2023-01-01,30\n2024-01-01,31\n2025-01-01,{level}\n"


def lambdas(price):
    header = ["respondent_id", "lambda_date", *(f"hour{hour:02d}" for hour in range(1, 25))]
    rows = [header, *([who, "1/15/2020 0:00:00", *[price] * 24] for who in (235, 999))]
    table = "".join(",".join(map(str, row)) + "\n" for row in rows)
    return zipped({"System Lambda.csv": "respondent_id,text\n235,x\n", "Description.csv": table})


def caiso(price, hours=743, backwards=False):
    """March 2026, in which the clocks go forward."""
    start = datetime(2026, 3, 1, 8, tzinfo=UTC)
    rows = [
        f"{(start + timedelta(hours=hour)).isoformat()},TH_NP15_GEN-APND,{part},{value}\n"
        for hour in range(hours)
        for part, value in (("LMP", price), ("MCC", 1))
    ]
    header = "INTERVALSTARTTIME_GMT,NODE,LMP_TYPE,MW\n"
    return zipped({"prices.csv": header + "".join(rows[::-1] if backwards else rows)})


def eia_hours(price):
    ends = (datetime(2026, 1, 15, 7) + timedelta(hours=hour) for hour in range(24))
    rows = "".join(f"{end},{price}\n" for end in ends)
    return f"ERCOT Hourly Day-Ahead Prices\nUTC Timestamp (Interval Ending),North LMP\n{rows}"


def eia(rows):
    """Answer two rows at a time, and echo the key as the API does."""

    def page(request):
        data = rows[int(request["offset"]) :][:2]
        echo = {"params": {"api_key": request["api_key"]}}
        return {"response": {"total": str(len(rows)), "data": data}, "request": echo}

    return page


def fuel_costs(cost):
    about = {"location": "CO", "sectorid": "98", "fueltypeid": "NG"}
    return eia([about | {"period": f"2026-0{m}", "cost-per-btu": str(cost)} for m in (1, 2, 3)])


def outlook_rows(price, case="cb2026"):
    about = {"tableId": "62", "scenario": case, "regionId": "5-23", "unit": "2025 $/MMBtu"}
    return eia(
        [
            about | {"seriesId": series, "period": str(year), "value": str(price)}
            for series in ("prce_NA_elep_NA_ng_NA_wenwpp_y13dlrpmmbtu", "cap_NA_other")
            for year in (2030, 2031, 2032)
        ]
    )


#: Path, reply for a value, file and column of each source.
SOURCES = {
    "aeo_workbook": (AEO, outlook, "aeo_regional.xlsx", "value"),
    "hub_prices/2026": (HUBS, hubs, "ice_electric_2026.xlsx", "on_peak_usd_per_mwh"),
    "gdp_deflator": (FRED, deflator, "gdp_deflator.csv", "value"),
    "system_lambda": (FERC, lambdas, "ferc714_lambda.csv", "usd_per_mwh"),
    "caiso/2026-03": (CAISO, caiso, "caiso_2026_03.csv", "usd_per_mwh"),
    "eia_hourly/ercot/2026": (HOURLY, eia_hours, "ercot_lmp_da_hr_hubs_2026.csv", "usd_per_mwh"),
    "fuel_costs": (FUEL, fuel_costs, "eia_fuel_costs.json", "usd_per_mmbtu"),
    "aeo_api": ("/v2/aeo/2026/data/", outlook_rows, "eia_aeo.json", "value"),
    "egrid": (EGRID, egrid, "egrid2023_data_rev2.xlsx", "total_co2_lb_per_mwh"),
}
every_source = pytest.mark.parametrize("source", SOURCES)


@pytest.fixture
def fetch(home, server, monkeypatch):
    monkeypatch.setenv("EIA_API_KEY", KEY)

    def fetch(source, today=date(2026, 4, 10), plants=(), **own):
        usual = {"price_years": 1, "hourly_months": 1, "caiso_nodes": ["TH_NP15_GEN-APND"]}
        usual["eia_markets"] = ["ercot"] if source.startswith("eia_hourly") else None
        kind = {"egrid": "emissions", "hoover/eia_generation": "generation"}.get(source, "prices")
        statuses = fetch_all(home, server.settings(**usual | own), plants, [kind], today=today)
        return next(status for status in statuses if status.source == source)

    return fetch


def file_of(home, name):
    (path,) = home.fetched.rglob(name)
    return path


def rows_of(home, name):
    return read_market_file(file_of(home, name)).rows


@every_source
def test_a_source_arrives_and_is_revised(home, server, fetch, source):
    path, reply, name, column = SOURCES[source]
    cut = Reply("x" * 100, cut=50)
    server.serve(path, Reply(status=429), Reply(status=500), cut, reply(32))
    assert fetch(source).state == "updated"
    assert 32 in rows_of(home, name)[column].tolist()
    written = file_of(home, name).stat().st_mtime_ns
    assert (fetch(source).state, file_of(home, name).stat().st_mtime_ns) == ("unchanged", written)

    server.serve(path, reply(33))
    assert fetch(source).state == "updated"
    values = rows_of(home, name)[column].tolist()
    assert 33 in values and 32 not in values


@every_source
def test_a_bad_reply_keeps_the_last_good_file(home, server, fetch, source):
    path, reply, name, _ = SOURCES[source]
    server.serve(path, reply(32))
    success = fetch(source).last_success_at
    good = file_of(home, name).read_bytes()
    other = workbook([["Moved", "see our new site"]])
    for bad in (Reply(status=503), "", WEB_PAGE, other, other[:-30], eia([]), reply("many")):
        server.serve(path, bad)
        status = fetch(source, retries=0)
        assert (status.state, status.last_success_at) == ("stale", success)
        assert "not laid out" not in status.message
        assert file_of(home, name).read_bytes() == good


def test_the_same_data_in_other_bytes_changes_nothing(server, fetch):
    server.serve(AEO, outlook(3), outlook(3, author="another"))
    server.serve(CAISO, *[caiso(30)] * 4, caiso(30, backwards=True))
    fetch("aeo_workbook")
    assert fetch("aeo_workbook").state == fetch("caiso/2026-03").state == "unchanged"


def test_a_workbook_is_asked_for_conditionally_and_restored_if_lost(home, server, fetch):
    moment = "Thu, 01 Jan 2026 00:00:00 GMT"
    server.serve(AEO, Reply(outlook(3), headers={"Last-Modified": moment}), Reply(status=304))
    fetch("aeo_workbook")
    assert fetch("aeo_workbook").state == "unchanged"
    assert server.calls(AEO)[-1].headers["If-Modified-Since"] == moment
    file_of(home, "aeo_regional.xlsx").unlink()
    assert fetch("aeo_workbook").state == "updated"


def test_without_a_key_the_api_is_skipped_and_the_workbook_comes(server, fetch, monkeypatch):
    monkeypatch.delenv("EIA_API_KEY")
    server.serve(AEO, outlook(3))
    assert fetch("aeo_workbook").state == "updated"
    assert (fetch("aeo_api").state, server.calls(FUEL)) == ("skipped", [])


def test_the_key_goes_to_the_api_alone_and_into_no_file(home, server, fetch):
    server.serve(FUEL, fuel_costs(3))
    server.serve("/v2/aeo/2026/data/", Reply({"error": {"message": f"bad key {KEY}"}}, 400))
    assert "bad key REDACTED" in fetch("aeo_api").message
    assert all(("api_key" in r.query) == r.path.startswith("/v2/") for r in server.requests)
    for path in files_in(home.root):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        assert KEY.encode() not in content


def test_pages_are_merged_and_a_missing_page_is_noticed(home, server, fetch):
    server.serve(FUEL, fuel_costs(3))
    fetch("fuel_costs")
    assert [request["offset"] for request in server.calls(FUEL)] == ["0", "2"]
    assert len(rows_of(home, "eia_fuel_costs.json")) == 3
    server.serve(FUEL, fuel_costs(4), eia([]))
    assert (
        fetch("fuel_costs").message.partition(". To get it")[0] == "the reply holds 2 of its 3 rows"
    )


def test_the_newest_edition_is_found_and_never_given_up_for_an_older(home, server, fetch):
    server.serve("/v2/aeo/2025/data/", outlook_rows(3, "ref2025"))
    for edition in (2025, 2026):
        assert fetch("aeo_api").state == "updated"
        assert set(rows_of(home, "eia_aeo.json")["aeo_edition"]) == {edition}
        server.serve("/v2/aeo/2026/data/", outlook_rows(3))
    server.serve("/v2/aeo/2026/data/", eia([]))
    assert fetch("aeo_api").state == "stale"
    assert set(rows_of(home, "eia_aeo.json")["aeo_edition"]) == {2026}


def test_generation_is_fetched_for_each_code_and_keeps_months_left_out(home, server, fetch):
    hoover = load_catalog()[0]["hoover"]

    def serve(months):
        def reply(request):
            about = {"plantCode": request["facets[plantCode][]"], "primeMover": "HY"}
            about |= {"fuel2002": "WAT", "generation-units": "megawatthours"}
            return eia([about | {"period": m, "generation": v} for m, v in months.items()])(request)

        server.serve(GENERATION, reply)
        return fetch("hoover/eia_generation", plants=[hoover])

    serve({"2025-01": "10", "2025-02": "20", "2025-03": "30"})
    assert serve({"2025-03": "31"}).state == "updated"
    assert server.requests[0].query["facets[fuel2002][]"] == ["WAT"]
    assert [serve(bad).state for bad in ({}, {"2025-03": "many"})] == ["stale", "stale"]
    for code in (154, 8902):
        held = read_generation(file_of(home, f"eia_facility_fuel_{code}.json")).rows
        assert (held["recorded_mwh"].tolist(), set(held["eia_code"])) == ([10, 20, 31], {code})


def test_last_years_hub_prices_may_not_be_in_the_archive_yet(server, fetch):
    server.serve(HUBS, hubs(40))
    assert fetch("hub_prices/2026", date(2027, 1, 5), price_years=2).state == "updated"


def test_egrid_takes_a_newer_address_from_the_settings_or_starts_with_an_older(home, server, fetch):
    server.serve(f"/{EGRID_PATHS[2021]}", egrid(700, 21))
    status = fetch("egrid")
    assert status.state == "stale" and "eGRID2021 was fetched in its place" in status.message
    server.serve("/new/egrid2024.xlsx", egrid(600, 24))
    assert fetch("egrid", egrid_paths={"2024": "new/egrid2024.xlsx"}).state == "updated"
    assert rows_of(home, "egrid2024.xlsx")["data_year"].tolist() == [2024]


def test_only_the_chosen_respondents_lambdas_are_kept(home, server, fetch):
    server.serve(FERC, Reply(WEB_PAGE, 403), lambdas(20))
    assert (
        "from https://www.ferc.gov and put it in inputs/prices/" in fetch("system_lambda").message
    )
    fetch("system_lambda")
    assert set(rows_of(home, "ferc714_lambda.csv")["series"]) == {"FERC 235"}


def test_caiso_months_follow_the_local_clock_and_final_ones_are_not_asked_again(server, fetch):
    short = caiso(30, hours=700)
    server.serve(CAISO, zipped({"INVALID_REQUEST.xml": "<m/>"}), short, short, caiso(30))
    assert "no prices for this month" in fetch("caiso/2026-03").message
    assert "has 700 of 743 hours" in fetch("caiso/2026-03").message
    assert fetch("caiso/2026-03").state == "updated"
    assert [(call["startdatetime"], call["enddatetime"]) for call in server.calls(CAISO)[3:]] == [
        ("20260301T08:00-0000", "20260316T07:00-0000"),
        ("20260316T07:00-0000", "20260401T07:00-0000"),
    ]
    assert fetch("caiso/2026-03", date(2026, 6, 2), hourly_months=3).state == "unchanged"
    assert {call["startdatetime"][:6] for call in server.calls(CAISO)[5:]} == {"202605", "202604"}


def test_caisos_own_error_is_shown(server, fetch):
    error = "<m:ERROR><m:ERR_CODE>1004</m:ERR_CODE>\n<m:ERR_DESC>Too long</m:ERR_DESC></m:ERROR>"
    server.serve(CAISO, zipped({"INVALID_REQUEST.xml": error}))
    assert (
        fetch("caiso/2026-03").message.partition(". To get it")[0]
        == "CAISO answers with error 1004: Too long"
    )


@pytest.mark.parametrize(("ignored", "calls"), [("tailrace", 1), ("python-requests", 2), ("", 2)])
def test_fred_is_asked_under_either_name_and_its_silence_is_not_waited_out(
    server, fetch, ignored, calls
):
    server.serve(
        FRED, lambda asked: Reply(deflator(32), silent=ignored in asked.headers["User-Agent"])
    )
    status = fetch("gdp_deflator", timeout_seconds=1, skip=["eia_api", "eia", "ferc", "caiso"])
    assert (status.state, len(server.calls(FRED))) == ("updated" if ignored else "stale", calls)


def test_a_series_that_has_stopped_is_stale_and_keeps_its_file(home, server, fetch):
    server.serve(FRED, deflator(32))
    status = fetch("gdp_deflator", date(2027, 1, 5))
    assert (status.state, status.message) == (
        "stale",
        "the series has stopped: its last value is of 2025-01-01. "
        "Put any later values in inputs/prices/",
    )
    assert len(rows_of(home, "gdp_deflator.csv")) == 3


def test_eias_hourly_prices_are_those_of_the_plants_markets():
    sources = price_sources(FetchSettings(price_years=1), {"basin", "serc_east"}, date(2026, 4, 10))
    names = [source.name for source in sources if source.service == "eia"]
    assert names == ["eia_hourly/caiso/2026", "eia_hourly/pjm/2026"]


def test_miso_days_are_fetched_once_for_the_nodes_asked_for(home, server, fetch):
    def serve(day, *earlier):
        header = "Node,Type,Value," + ",".join(f"HE {hour}" for hour in range(1, 25))
        rows = "".join(f"{node},Hub,LMP{',25.5' * 24}\n" for node in ("MINN.HUB", "OTHER"))
        body = f"Day Ahead Market ExPost LMPs\n02/{day:02d}/2026\n\nAll hours EST\n{header}\n{rows}"
        server.serve(f"/marketreports/202602{day:02d}_da_expost_lmp.csv", *earlier, body)

    for day in range(1, 28):
        serve(day)
    serve(28, Reply(status=429), Reply(status=500), Reply("x" * 9, cut=4), "", WEB_PAGE)
    states = [fetch("miso/2026-02", date(2026, 3, 2), miso_nodes=["MINN.HUB"]) for _ in range(4)]
    assert [status.state for status in states] == ["stale", "stale", "updated", "unchanged"]
    assert len(server.calls("/marketreports/20260203_da_expost_lmp.csv")) == 1
    rows = rows_of(home, "20260203.csv")
    assert (len(rows), set(rows["series"]), str(rows["date"].max())[:10]) == (
        (24, {"MINN.HUB"}, "2026-02-03")
    )


def test_a_fetch_of_prices_leaves_the_other_statuses(home, server, fetch):
    fetch("egrid")
    fetch("gdp_deflator")
    kept = json.loads((home.fetched / "status.json").read_text())
    assert {status["kind"] for status in kept} == {"emissions", "prices"}


def test_real_files_come_through_as_they_read(home, server, fetch):
    hub_file = shared("services/eia_ice/ice_electric-2019final.xlsx")
    hourly = next(shared("services/caiso_oasis").glob("20191101_*.csv"))
    server.serve("/electricity/wholesale/xls/ice_electric-2019.xlsx", hub_file.read_bytes())
    server.serve(FRED, shared("services/cost_indexes/GDPDEF.csv").read_bytes())
    server.serve(CAISO, zipped({hourly.name: hourly.read_bytes()}))
    status = fetch("caiso/2019-11", date(2019, 12, 9), caiso_nodes=["NP15SLAK_5_N001"])
    assert status.state == "updated"
    assert rows_of(home, "caiso_2019_11.csv").equals(read_market_file(hourly).rows)
    assert file_of(home, "ice_electric_2019.xlsx").read_bytes() == hub_file.read_bytes()
    assert rows_of(home, "gdp_deflator.csv")["value"].iloc[-1] == 130.651
