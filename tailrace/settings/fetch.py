"""The ``[fetch]`` table of ``tailrace.toml``."""

import os
from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field

from tailrace.config import Model, NonNegative, Year
from tailrace.errors import InputError

BASE_URL_VARIABLE = "TAILRACE_FETCH_BASE_URL"

Service = Literal[
    "usgs",
    "rise",
    "hydromet_pn",
    "hydromet_gp",
    "hydrodata",
    "hdb",
    "cdec",
    "cwms",
    "dataquery",
    "eia_api",
    "eia",
    "epa",
    "ferc",
    "caiso",
    "miso",
    "fred",
    "ornl",
]

Market = Literal["caiso", "ercot", "isone", "miso", "nyiso", "pjm", "spp"]


def _check_address(text: str) -> str:
    parts = urlsplit(text.strip())
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("must be an address that starts with http:// or https://")
    if parts.query or parts.fragment or parts.username:
        raise ValueError("must be a plain address, without a user name, password, ? or #")
    return parts.geturl().rstrip("/")


Address = Annotated[str, AfterValidator(_check_address)]
Seconds = Annotated[NonNegative, Field(le=86_400)]
Code = Annotated[str, Field(pattern=r"^[\w .-]{1,64}$")]


class Addresses(Model):
    """The base address of each service."""

    usgs: Address = "https://api.waterdata.usgs.gov/ogcapi/v1"
    rise: Address = "https://data.usbr.gov/rise/api"
    hydromet_pn: Address = "https://www.usbr.gov/pn-bin"
    hydromet_gp: Address = "https://www.usbr.gov/gp-bin"
    hydrodata: Address = "https://www.usbr.gov/uc/water/hydrodata"
    hdb: Address = "https://www.usbr.gov/pn-bin/hdb"
    cdec: Address = "https://cdec.water.ca.gov/dynamicapp/req"
    cwms: Address = "https://cwms-data.usace.army.mil/cwms-data"
    #: The Corps' public mirror comes first, as its own host sends an incomplete certificate chain.
    dataquery: Address = "https://public.crohms.org/dd/common/web_service/webexec"
    #: Tried when `dataquery` fails. If you set that address, this is tried only if you set it too.
    dataquery_fallback: Address = "https://www.nwd-wc.usace.army.mil/dd/common/web_service/webexec"
    eia_api: Address = "https://api.eia.gov/v2"
    eia: Address = "https://www.eia.gov"
    epa: Address = "https://www.epa.gov"
    ferc: Address = "https://www.ferc.gov"
    caiso: Address = "https://oasis.caiso.com/oasisapi"
    miso: Address = "https://docs.misoenergy.org/marketreports"
    fred: Address = "https://fred.stlouisfed.org"
    ornl: Address = "https://hydrosource.s3.us-east-2.amazonaws.com/files/data/datasets"


class FetchSettings(Model):
    """How the data services are called."""

    #: Takes the place of the scheme and host of every address; the paths stay.
    base_url: Address | None = None
    addresses: Addresses = Field(default_factory=Addresses)
    #: Services that are not called.
    skip: tuple[Service, ...] = ()
    #: Files of certificates (PEM or DER) to trust besides the usual ones, such as an intermediate
    #: that a server leaves out. A relative path starts at the home folder.
    extra_certificates: tuple[str, ...] = ()

    connect_timeout_seconds: Annotated[Seconds, Field(gt=0)] = 10.0
    #: The longest silence. A whole reply may take ten times as long.
    timeout_seconds: Annotated[Seconds, Field(gt=0)] = 90.0
    retries: Annotated[int, Field(ge=0, le=10)] = 4
    #: The wait before the first retry. It doubles with each further one.
    backoff_seconds: Seconds = 1.0
    #: A service that asks for a longer wait is left for the next fetch.
    max_wait_seconds: Seconds = 120.0
    max_reply_mb: Annotated[float, Field(gt=0)] = 200.0
    max_pages: Annotated[int, Field(ge=1)] = 200

    #: The first year of a flow record that is fetched for the first time.
    first_year: Year = 1980
    #: How far before its last day a record is fetched again, to pick up revised values.
    revision_days: Annotated[int, Field(ge=0, le=100_000)] = 730

    aeo_workbook_path: str = "outlooks/aeo/supplement/excel/sup_elec.xlsx"
    #: The edition and case asked of the API: by default the newest, and its base case.
    aeo_edition: Annotated[Year, Field(ge=2014)] | None = None
    aeo_case: Code | None = None
    #: Calendar years of fuel costs, hub prices and EIA's hourly prices, this one included.
    price_years: Annotated[int, Field(ge=1, le=10)] = 4
    #: Whose hourly prices are taken from EIA: by default, the markets nearest the plants.
    eia_markets: tuple[Market, ...] | None = None
    eia_hourly_path: str = "electricity/wholesalemarkets/csv"
    caiso_nodes: tuple[Code, ...] = ("TH_NP15_GEN-APND", "TH_SP15_GEN-APND")
    caiso_report_version: Annotated[int, Field(ge=1)] = 12
    caiso_pause_seconds: Seconds = 5.0
    miso_nodes: tuple[Code, ...] = ()
    #: Whole months of CAISO and MISO prices, up to last month.
    hourly_months: Annotated[int, Field(ge=1, le=36)] = 12
    ferc_path: str = "sites/default/files/2021-06/Form-714-csv-files-June-2021.zip"
    #: FERC's ids of the balancing authorities whose lambdas are kept: a few a western region.
    ferc_respondents: tuple[int, ...] = (116, 119, 180, 194, 232, 235, 240, 244, 273, 307)
    deflator_path: str = "graph/fredgraph.csv?id=GDPDEF"
    #: Paths of eGRID workbooks by data year, laid over those that Tailrace knows.
    egrid_paths: dict[Year, str] = Field(default_factory=dict)
    #: ORNL's inventory files, whose addresses change with each edition.
    eha_plants_path: str = "EHA2026/ORNL_EHAHydroPlant_PublicFY2026.xlsx"
    eha_units_path: str = "eha-unit-2026/ORNL_EHAHydroUnit_PublicFY2026.xlsx"
    hilarri_path: str = "hilarri-v4/HILARRI_v4.csv"
    cdec_servlet: Code = "CSVDataServlet"

    def address(self, service: Service) -> str:
        """Return the base address to call. The environment variable wins over `base_url`."""
        return self._on_mirror(getattr(self.addresses, service))

    def addresses_in_turn(self, service: Service) -> list[str]:
        """Return the base address to call, and then any to try if that one fails."""
        own, usual = self.addresses, Addresses()
        found = [self.address(service)]
        if service == "dataquery" and (
            own.dataquery == usual.dataquery or own.dataquery_fallback != usual.dataquery_fallback
        ):
            found.append(self._on_mirror(own.dataquery_fallback))
        return list(dict.fromkeys(found))

    def _on_mirror(self, own: str) -> str:
        mirror = self.base_url
        if given := os.environ.get(BASE_URL_VARIABLE):
            try:
                mirror = _check_address(given)
            except ValueError as error:
                raise InputError(f"{BASE_URL_VARIABLE}: {error}") from None
        return mirror + urlsplit(own).path if mirror else own
