"""The layouts in which system operators, EIA and gridstatus give prices, described as data.

A heading is a pattern for the whole of its `name_key` less the underscores, so ``HourEnding`` and
``Hour Ending`` are both ``hourending``. Of several, the first that a file has is used.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tailrace.sources.market.clock import FIXED_EASTERN, ZONES


@dataclass(frozen=True)
class Operator:
    """A market, its clock, and the price regions of its nodes."""

    name: str
    zone: str
    #: The region of any node that `hubs` does not place.
    region: str | None
    #: By region, a pattern to search for in the names of its hubs and zones.
    hubs: Mapping[str, str]


CAISO = Operator(
    "CAISO",
    ZONES["pacific"],
    "california",
    {"california_north": "NP-?15|ZP-?26|PGAE", "california_south": "SP-?15|SP26|_SCE|SDGE"},
)
ERCOT = Operator(
    "ERCOT",
    ZONES["central"],
    "texas",
    {"texas": "^HB_|^LZ_|^(hub|bus) average|^houston|^panhandle"},
)
ISO_NE = Operator(
    "ISO-NE",
    ZONES["eastern"],
    "new_england",
    {"new_england": r"^\.[HZ]\.|internal.hub|^(maine|new hampshire|vermont|connecticut)$"},
)
MISO = Operator(
    "MISO",
    FIXED_EASTERN,
    None,
    {
        "midcontinent_west": r"^MINN(ESOTA)?\.HUB$|^minnesota( hub)?$",
        "midcontinent_central": r"^(ILLINOIS|INDIANA)(.HUB)?$",
        "midcontinent_east": r"^MICHIGAN(.HUB)?$",
        "midcontinent_south": r"^(ARKANSAS|LOUISIANA|MS|MISSISSIPPI|TEXAS)(.HUB)?$",
    },
)
NYISO = Operator(
    "NYISO",
    ZONES["eastern"],
    "upstate_new_york",
    {
        "new_york_city": r"^N\.?Y\.?C|LONGIL|new york city|long island",
        "upstate_new_york": r"^(CAPITL|CENTRL|DUNWOD|GENESE|HUD VL|MHK VL|MILLWD)$",
    },
)
PJM = Operator(
    "PJM",
    ZONES["eastern"],
    "pjm_west",
    {
        "pjm_comed": "^COMED|^commonwealth edison|^CHICAGO|^N ILLINOIS HUB",
        "pjm_dominion": "^DOM(INION.*)?$",
        "pjm_east": "^(EASTERN HUB|NEW JERSEY HUB|AECO|BGE|DPL|JCPL|METED|PECO|PEPCO|PPL|PSEG)$",
        "pjm_west": "^PJM.RTO|^(WESTERN|WEST INT|OHIO|AEP.DAYTON|AEP GEN|ATSI GEN) HUB",
    },
)
SPP = Operator(
    "SPP", ZONES["central"], "spp_central", {"spp_north": "SPP.?NORTH", "spp_south": "SPP.?SOUTH"}
)
OPERATORS = (CAISO, ERCOT, ISO_NE, MISO, NYISO, PJM, SPP)


@dataclass(frozen=True)
class Stamp:
    """The headings that say when a row applies."""

    #: The date with its time, or the date alone if there is an `hour`.
    time: str
    hour: str = ""
    #: Whether it marks the interval's end; None where the layout has it both ways.
    ends: bool | None = False
    utc: bool = False
    #: The same moment on the local clock, which tells the zone if the file has it.
    local: str = ""


@dataclass(frozen=True)
class Layout:
    """A table of prices in $/MWh. A file is in it if it has a price, a stamp and all of `marks`."""

    name: str
    #: None where the titles or the names of the nodes tell.
    operator: Operator | None
    prices: tuple[str, ...]
    stamps: tuple[Stamp, ...]
    marks: tuple[str, ...] = ()
    nodes: tuple[str, ...] = ()
    #: What tells apart two nodes of one name.
    node_kinds: tuple[str, ...] = ()
    #: By heading, a pattern for the values of the rows that are prices, where there is that column.
    keep: Mapping[str, str] = field(default_factory=dict)
    #: The market run; the second pass of the autumn's hour; EST or EDT; the interval of the hour;
    #: and the number of a price that has been corrected.
    run: str = ""
    repeated: str = ""
    zone_name: str = ""
    interval: str = ""
    version: str = ""
    #: Every column that fits `prices` is a node, or every sheet is.
    nodes_across: bool = False
    nodes_by_sheet: bool = False
    #: Its headings could be those of a load or a plant, so it must be known to hold prices.
    doubtful: bool = False


_OASIS_STAMPS = (
    Stamp("intervalstarttimegmt", utc=True),
    Stamp("datetime|timestamp"),
    Stamp("oprdt|oprdate", "oprhr", ends=True),
)
_ERCOT_NODES = ("settlementpoint(name)?", "busname|electricalbus")
_ERCOT_FLAG = "dstflag|repeat(ed)?hourflag"
_NYISO_NODES = ("(zone|generator|gen)?name",)

LAYOUTS = (
    Layout(
        "CAISO OASIS prices",
        CAISO,
        # Whatever its heading says, this is the price.
        prices=("mw", "prc", "value"),
        stamps=_OASIS_STAMPS,
        marks=("lmptype",),
        nodes=("node", "nodeid"),
        keep={"lmptype": "LMP"},
        run="marketrunid",
    ),
    Layout(
        "CAISO OASIS prices, cut down",
        CAISO,
        prices=("mw",),
        stamps=_OASIS_STAMPS,
        marks=("oprhr|intervalstarttimegmt",),
        nodes=("node", "nodeid"),
        keep={"xmldataitem": "LMP_PRC"},
        run="marketrunid",
        doubtful=True,
    ),
    Layout(
        "PJM Data Miner prices",
        PJM,
        prices=("totallmpda", "totallmprt"),
        stamps=(Stamp("datetimebeginningutc", utc=True), Stamp("datetimebeginningept")),
        nodes=("pnodename", "pnodeid"),
        node_kinds=("pnodeid",),
        keep={"rowiscurrent": "true|1"},
        version="versionnbr",
    ),
    Layout(
        "NYISO prices",
        NYISO,
        prices=("dam(zonal|gen)lbmp", "(twi|rtd|rtc|ham)(zonal|gen)lbmp", "lbmp(mwhr?)?"),
        stamps=(
            Stamp("easterndatehour"),
            Stamp("rt[dc]endtimestamp", ends=True),
            # Hourly files are stamped at the start, and five-minute ones at the end.
            Stamp("timestamp", ends=None),
        ),
        nodes=_NYISO_NODES,
        zone_name=r"\w*timezone",
        version=r"\w+priceversion",
    ),
    Layout(
        "SPP prices",
        SPP,
        prices=("lmp",),
        stamps=(Stamp("gmtinterval(end)?", ends=True, utc=True), Stamp("interval", ends=True)),
        marks=("settlementlocation(name)?|gmtinterval(end)?",),
        nodes=("settlementlocation(name)?", "pnode(name)?"),
    ),
    Layout(
        "ERCOT prices",
        ERCOT,
        prices=("settlementpointprice", "lmp"),
        stamps=(
            Stamp("deliverydate", "hourending|deliveryhour", ends=True),
            Stamp("scedtime(stamp)?"),
        ),
        marks=("|".join(_ERCOT_NODES),),
        nodes=_ERCOT_NODES,
        node_kinds=("settlementpointtype",),
        repeated=_ERCOT_FLAG,
        interval="deliveryinterval",
    ),
    Layout(
        "ERCOT settlement point table",
        ERCOT,
        prices=(r"(hb|lz)\w+",),
        stamps=(Stamp("operday", "(hour|interval)ending", ends=True),),
        nodes_across=True,
    ),
    Layout(
        "MISO five-minute prices",
        MISO,
        prices=("lmp",),
        stamps=(Stamp("mkthourest"),),
        nodes=("pnodename",),
    ),
    Layout(
        "ISO-NE hourly prices",
        ISO_NE,
        prices=("locationalmarginalprice", "lmptotal"),
        stamps=(Stamp("(local)?date", "hourending", ends=True), Stamp("begindate")),
        marks=("locationid|locid",),
        nodes=("locationname", "location", "locationid|locid"),
        # Each line starts with a letter: a comment, a header, data or the trailer.
        keep={"h": "D"},
    ),
    Layout(
        "ISO-NE SMD hourly workbook",
        ISO_NE,
        prices=("dalmp", "rtlmp"),
        stamps=(Stamp("date", "hrend|hour", ends=True),),
        marks=("(da|rt)(ec|demand|demd)",),
        nodes_by_sheet=True,
    ),
    Layout(
        "EIA wholesale market prices",
        None,
        # A utility's zone may well have "Energy" in its name.
        prices=(r"(?!energylmp|.*(congestion|loss))\w+lmp",),
        stamps=(
            Stamp(
                "utctimestampintervalending",
                ends=True,
                utc=True,
                local=r"localtimestamp\w*intervalending",
            ),
            Stamp(r"localtimestamp\w*intervalbeginning"),
        ),
        nodes_across=True,
    ),
    Layout(
        "gridstatus prices",
        None,
        prices=("lmp", "spp"),
        stamps=(
            Stamp("intervalstart(local)?"),
            Stamp("intervalstartutc", utc=True),
            Stamp("intervalend(local)?", ends=True),
        ),
        marks=("location(name)?",),
        nodes=("locationname", "location"),
        node_kinds=("locationtype", "locationid"),
        run="market",
    ),
)

#: Files that are about prices and cannot be used: the headings that they have, and what to say.
LOOK_ALIKES = {
    ("fullname", "apikey"): (
        "is an export of the Annual Energy Outlook's table browser, which is not read; give the "
        "regional workbook, sup_elec.xlsx"
    ),
    ("regup|regulationup|anctype|ancillarytype", "spin|spinningreserves|oprhr|mcpc"): (
        "holds prices of reserves, which Tailrace does not value; give prices of energy (LMP)"
    ),
    ("settlementlocationname", "pricetype", "he0?1"): (
        "is SPP's monthly table, which does not state its clock; give the daily files of prices"
    ),
}
