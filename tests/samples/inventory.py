"""A small inventory in its publishers' layouts. It is invented, but for two names and codes."""

import io
import zipfile
from datetime import date, timedelta

import xlsxwriter

from tests.loopback import WEB_PAGE

CORPS, VALLEY = "USACE Northwestern Division", "Valley Light & Power Co"
_OPERATING = "(OP) Operating"
_OUT = "(OS) Out of service and NOT expected to return to service in next calendar year"
#: Operator, code, name, state, generator, MW, prime mover, year, status.
GENERATORS = [
    (CORPS, 6172, "Libby", "MT", "1", 30, "HY", 1970, _OPERATING),
    (CORPS, 6172, "Libby", "MT", "2", 30, "HY", 1972, _OPERATING),
    (CORPS, 840, "Dworshak", "ID", "1", 40, "HY", 1960, _OPERATING),
    (VALLEY, 90001, "Otter Falls", "VT", "G-1", 4.5, "HY", 1925, _OPERATING),
    (VALLEY, 90001, "Otter Falls", "VT", "G-2", 1.5, "HY", 1925, _OPERATING),
    (VALLEY, 90001, "Otter Falls", "VT", "CT1", 50, "GT", 1999, _OPERATING),
    (VALLEY, 90002, "Otter Falls Dam", "NY", "1", 2, "HY", 1950, _OUT),
    (VALLEY, 90003, 'Peña "Alta" Storage', "CA", "1", 200, "PS", 1980, _OPERATING),
    (VALLEY, 90004, "Davis", "CA", "1", 3, "HY", 1990, _OPERATING),
    (VALLEY, 90005, "Coal Hill", "VT", "1", 500, "ST", 1965, _OPERATING),
    ("U S Bureau of Reclamation", 2203, "Hungry Horse", "MT", "1", 1, "HY", 1952, _OPERATING),
]
#: Id, name, state, owner, its type, EIA code, licence, mode, MW, pumped MW.
EHA_PLANTS = [
    ("a_p01", "Libby", "MT", "USCE", "USACE", 6172, "", "Peaking", 60, ""),
    ("b_p01", "Dworshak", "ID", "USCE", "USACE", 840, "", "", 46, ""),
    ("c_p01", "Otter", "VT", VALLEY, "Cooperative", 90001, "6/30/2090", "Run-of-river", 6, ""),
    ("d_p01", "Otter Falls", "NY", VALLEY, "Industrial", 90002, "1/31/2019", "", 2, ""),
    ("e_p01", "Tiny Mill", "VT", "Mill LLC", "Private Non-utility", "", "", "", 0.05, ""),
]
#: Id, name, EIA code, generator, MW, year, year of rehabilitation, turbine, head.
EHA_UNITS = [
    ("a_p01", "Libby", 6172, "1", 30, 1970, "Unknown", "Francis", 200),
    ("a_p01", "Libby", 6172, "2", 30, 1972, "Unknown", "Francis", 200),
    ("b_p01", "Dworshak", 840, "1", 46, 1960, "Unknown", "Francis", 300),
    ("c_p01", "Otter", 90001, "G1", 4.5, 1925, "1998", "Kaplan", 40),
    ("c_p01", "Otter", 90001, "G2", 1.5, 1925, "2016", "Francis", 44),
    ("d_p01", "Otter Falls", 90002, "1", 2, 1950, "Unknown", "Unknown", ""),
]
HILARRI = (
    "hilarriid,state,eha_ptid,eia_ptid,prjct_type,usgs_gage,gage_flag\n"
    "1,VT,c_p01,90001,Conventional hydropower,USGS-04999001,NA\n"
    "2,NY,d_p01,90002,Conventional hydropower,USGS-04999002,Does not include power releases\n"
    "3,NY,NA,-9999,Conventional hydropower,NA,NA\n"
)


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return content.getvalue()


def eia860m(month="July 2090", generators=GENERATORS):
    headings = [
        *("Entity Name", "Plant ID", "Plant Name", "Plant State", "Generator ID"),
        *("\nNameplate Capacity (MW)", "Prime Mover Code", "Operating Year", "Status"),
    ]
    title = [f"Inventory of Operating Generators as of {month}"]
    unbuilt = (VALLEY, 90009, "Not Yet", "VT", "1", 9, "HY", " ", "(P) Planned")
    return workbook(
        Operating=[title, [], headings, *generators, ["NOTES: small plants are left out here."]],
        Planned=[title, [], headings, unbuilt],
    )


def eia860_zip(year=2089):
    title = [f"{year} Form EIA-860 Data - Schedule 3"]
    headings = [
        *("Utility Name", "Plant Code", "Plant Name", "State", "Generator ID"),
        *("Nameplate Capacity (MW)", "Prime Mover", "Operating Year", "Status"),
    ]
    plants = [
        ("Plant Code", "Latitude", "Longitude", "Balancing Authority Code", "Name of Water Source"),
        (90003, 34.5, -118.5, "CISO", "Dry Creek"),
        (90005, 44.0, -72.5, "ISNE", "Wells"),
    ]
    rows = [(*row[:-1], row[-1][1:3]) for row in GENERATORS]
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(f"2___Plant_Y{year}.xlsx", workbook(Plant=[title, *plants]))
        archive.writestr(f"3_1_Generator_Y{year}.xlsx", workbook(Operable=[title, headings, *rows]))
        archive.writestr("EIA-860 Instructions.pdf", "%PDF")
    return content.getvalue()


def eha_plants(conventional="HY", pumped="PSH"):
    headings = ["EHA_PtID", "PtName", "State", "Pt_Own", "OwType", "EIA_PtID", "FcExpire", "Mode"]
    rows = [[*headings, f"{conventional}_MW", f"{pumped}_MW"], *EHA_PLANTS]
    return workbook(Summary=[["About these data"]], Operational=rows)


def eha_units():
    headings = ["EHA_PtID", "PtName", "EIA_PtID", "EIA_GnID", "MW", "OpYear", "RhYear", "TbType"]
    return workbook(Operational=[[*headings, "Head_ft"], *EHA_UNITS])


def files():
    return {
        "july_generator2090.xlsx": eia860m(),
        "ORNL_EHAHydroPlant_PublicFY2026.xlsx": eha_plants(),
        "ORNL_EHAHydroUnit_PublicFY2026.xlsx": eha_units(),
        "HILARRI_v4.csv": HILARRI.encode(),
    }


def serve(server, months_ago=2):
    """Offer the inventory. A later month of EIA's is a web page, as it is there."""
    day = date.today()
    for back in range(1, months_ago + 1):
        day = day.replace(day=1) - timedelta(days=1)
        path = f"/electricity/data/eia860m/xls/{day:%B}_generator{day.year}.xlsx".lower()
        server.serve(path, eia860m(f"{day:%B %Y}") if back == months_ago else WEB_PAGE)
    settings = server.settings()
    for path in (settings.eha_plants_path, settings.eha_units_path, settings.hilarri_path):
        server.serve(f"/files/data/datasets/{path}", files()[path.rpartition("/")[2]])
