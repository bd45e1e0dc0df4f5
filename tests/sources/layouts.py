"""A small synthetic file in each layout, by name. Each function writes it at a path."""

import gzip
import json

import pandas as pd

from tests.samples import agencies, markets
from tests.samples.saving import write_book, zipped

DATES = pd.date_range("2020-01-10", periods=30)
DAYS = {f"{day:%F}": 1200.5 + 13 * at for at, day in enumerate(DATES)}
MONTHS = "Oct Nov Dec Jan Feb Mar Apr May Jun Jul Aug Sep".replace(" ", ",")
DAILY = "date,total_outflow_cfs,pool_elevation_ft\n" + "".join(
    f"{day},{flow},{flow / 2}\n" for day, flow in DAYS.items()
)


def _bytes(content):
    return lambda path: path.write_bytes(content)


def _lines(*lines):
    return _bytes("\n".join([*lines, ""]).encode())


def _json(document):
    return _lines(json.dumps(document))


def _hours(header, row):
    hours = pd.date_range("2020-01-10 08:00", periods=96, freq="h")
    return _lines(header, *(row.format(hour, at) for at, hour in enumerate(hours)))


def _eia_generation(path):
    about = {"plantCode": "154", "fuel2002": "WAT", "primeMover": "HY", "generation-units": "MWh"}
    rows = [about | {"period": f"2020-{m:02d}", "generation": str(m)} for m in range(1, 13)]
    markets.api_reply(path, "electricity/facility-fuel", rows)


def _book(header, rows):
    return lambda path: write_book(path, {"Data": [header, *rows]})


#: These carry a checksum, so no damage may pass.
PACKED = {
    "zip": _bytes(zipped({"a.csv": DAILY})),
    "gzip": _bytes(gzip.compress(DAILY.encode(), mtime=0)),
    "flow workbook": _book(["Date", "Outflow (cfs)"], [[day, day.day] for day in DATES]),
    "hub workbook": _book(
        [
            "Price hub",
            "Trade date",
            "Delivery start date",
            "Delivery end date",
            "Wtd avg price $/MWh",
        ],
        [["Mid C Peak", day, day, day, day.day] for day in DATES],
    ),
    "outlook": lambda path: markets.aeo_book(path, regions={23: "Northwest Power Pool Area"}),
    "egrid": markets.egrid_book,
    "egrid summary": markets.summary_book,
}
PLAIN = {
    "daily": _bytes(DAILY.encode()),
    "utf-16": _bytes(DAILY.replace(",", "\t").encode("utf-16")),
    "european": _lines(
        "Abfluss", '"Date";"Outflow (m3/s)"', *(f"{day:%d.%m.%Y};{day.day},5" for day in DATES)
    ),
    "hourly": _hours("time,Release (cfs)", "{:%F %R},{}"),
    "long": _lines("date,parameter,value,unit", *(f"{d},outflow,{v},cfs" for d, v in DAYS.items())),
    "year by month": _lines(
        "Releases (af)", f"Water year,{MONTHS}", *(f"{y}{f',{y}' * 12}" for y in range(1990, 2000))
    ),
    "usgs rdb": _lines(agencies.usgs_rdb(DAYS)),
    "usgs ogc": _json(agencies.usgs_page(DAYS)),
    "rise": _lines(agencies.rise_csv(DAYS)),
    "hydromet": _lines(agencies.hydromet_csv(DAYS)),
    "hydromet page": _lines(agencies.hydromet_page(DAYS)),
    "hydrodata": _lines(agencies.hydrodata_csv(DAYS)),
    "hdb": _json(agencies.hdb_json(DAYS)),
    "cdec": _lines(agencies.cdec_csv(DAYS)),
    "generation": _lines(
        "plant_id,eia_plant_id,year,month,mwh,monthly_split",
        *(f"hoover,154,2020,{month},{month * 111},reported" for month in range(1, 13)),
    ),
    "eia generation": _eia_generation,
    "prices": _lines("date,price ($/MWh)", *(f"{day},{v / 40}" for day, v in DAYS.items())),
    "caiso": _hours(
        "INTERVALSTARTTIME_GMT,NODE,MARKET_RUN_ID,LMP_TYPE,MW",
        "{:%FT%T}-00:00,TH_SP15_GEN-APND,DAM,LMP,{}",
    ),
    "miso": _lines(
        "Day Ahead Market ExPost LMPs",
        "03/18/2026",
        "Node,Type,Value," + ",".join(f"HE {hour}" for hour in range(1, 25)),
        *(f"{hub}.HUB,Hub,LMP{',25' * 24}" for hub in "ABCDEFGH"),
    ),
    "lambda": _lines(
        "respondent_id,report_yr,lambda_date," + ",".join(f"hour{h:02d}" for h in range(1, 25)),
        *(f"235,2020,{day:%m/%d/%Y}{f',{day.day}' * 24}" for day in DATES),
    ),
    "gas": lambda path: markets.gas_reply(path, 3.5),
    "deflator": _lines(
        "observation_date,GDPDEF", *(f"{y}-01-01,{y - 1920}" for y in range(2000, 2020))
    ),
}
