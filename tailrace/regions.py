"""The price regions and eGRID subregions that a plant may name, and what stands in for each."""

#: The whole country, as a price region and as an eGRID subregion.
NATION = "united_states"
EGRID_NATION = "US"

#: Electricity Market Module regions of AEO2020 and later, in the order of their numbers from 0.
AEO_25_REGIONS = (
    NATION,
    "texas",
    "florida",
    "midcontinent_west",
    "midcontinent_central",
    "midcontinent_east",
    "midcontinent_south",
    "new_england",
    "new_york_city",
    "upstate_new_york",
    "pjm_east",
    "pjm_west",
    "pjm_comed",
    "pjm_dominion",
    "serc_east",
    "serc_southeast",
    "serc_central",
    "spp_south",
    "spp_central",
    "spp_north",
    "southwest",
    "california_north",
    "california_south",
    "northwest",
    "rockies",
    "basin",
)

#: Those of AEO2014 to AEO2019, each under the name of the later region that it most overlaps.
AEO_22_REGIONS = (
    NATION,
    "texas",
    "florida",
    "mro_east",
    "midcontinent_west",
    "new_england",
    "new_york_city",
    "long_island",
    "upstate_new_york",
    "pjm_east",
    "midcontinent_east",
    "pjm_west",
    "midcontinent_south",
    "midcontinent_central",
    "serc_southeast",
    "serc_central",
    "serc_east",
    "spp_central",
    "spp_south",
    "southwest",
    "california",
    "northwest",
    "rockies",
)

#: Grids of their own, which the outlook leaves out.
ISLAND_REGIONS = ("alaska", "hawaii", "puerto_rico")
WESTERN_REGIONS = (
    "california_south",
    "california_north",
    "california",
    "southwest",
    "northwest",
    "basin",
    "rockies",
)

PRICE_REGIONS = frozenset(AEO_25_REGIONS + AEO_22_REGIONS + ISLAND_REGIONS)

EGRID_SUBREGIONS = frozenset(
    {
        *("AKGD", "AKMS", "AZNM", "CAMX", "ERCT", "FRCC", "HIMS", "HIOA", "MROE", "MROW"),
        *("NEWE", "NWPP", "NYCW", "NYLI", "NYUP", "PRMS", "RFCE", "RFCM", "RFCW", "RMPA"),
        *("SPNO", "SPSO", "SRMV", "SRMW", "SRSO", "SRTV", "SRVC", EGRID_NATION),
    }
)

#: The price region and eGRID subregion of most of each state. Estimated: both cross state lines.
STATE_REGIONS = {
    state: regions
    for regions, states in {
        ("alaska", "AKMS"): "AK",
        ("basin", "NWPP"): "ID NV UT",
        ("california_north", "CAMX"): "CA",
        ("florida", "FRCC"): "FL",
        ("hawaii", "HIMS"): "HI",
        ("midcontinent_central", "SRMW"): "IL MO",
        ("midcontinent_central", "RFCW"): "IN",
        ("midcontinent_east", "RFCM"): "MI",
        ("midcontinent_south", "SRMV"): "AR LA MS",
        ("midcontinent_west", "MROE"): "WI",
        ("midcontinent_west", "MROW"): "IA MN",
        ("new_england", "NEWE"): "CT MA ME NH RI VT",
        ("northwest", "NWPP"): "MT OR WA",
        ("pjm_dominion", "SRVC"): "VA",
        ("pjm_east", "RFCE"): "DC DE MD NJ PA",
        ("pjm_west", "RFCW"): "OH WV",
        ("puerto_rico", "PRMS"): "PR",
        ("rockies", "RMPA"): "CO WY",
        ("serc_central", "SRTV"): "KY TN",
        ("serc_east", "SRVC"): "NC SC",
        ("serc_southeast", "SRSO"): "AL GA",
        ("southwest", "AZNM"): "AZ NM",
        ("spp_central", "SPNO"): "KS",
        ("spp_north", "MROW"): "ND NE SD",
        ("spp_south", "SPSO"): "OK",
        ("texas", "ERCT"): "TX",
        ("upstate_new_york", "NYUP"): "NY",
    }.items()
    for state in states.split()
}

#: Regions that were part of one another in some edition of the outlook.
_OVERLAPS = {
    "basin": ("northwest",),
    "southwest": ("rockies",),
    "california": ("california_north", "california_south"),
    "california_north": ("california", "california_south"),
    "california_south": ("california", "california_north"),
    "long_island": ("new_york_city",),
    "mro_east": ("midcontinent_west",),
    "pjm_comed": ("pjm_west",),
    "pjm_dominion": ("serc_east",),
    "spp_north": ("midcontinent_west",),
}


def nearest_regions(price_region: str) -> tuple[str, ...]:
    """List the region, then those that may stand in for it, best first and the nation last."""
    return tuple(dict.fromkeys((price_region, *_OVERLAPS.get(price_region, ()), NATION)))


def same_grid(price_region: str) -> tuple[str, ...]:
    """List the regions of the same interconnection, whose hours are dear at much the same times."""
    if price_region in WESTERN_REGIONS:
        return WESTERN_REGIONS
    apart = {*ISLAND_REGIONS, "texas", NATION}
    if price_region in apart:
        return (price_region,)
    market = price_region.partition("_")[0]
    eastern = PRICE_REGIONS - apart - set(WESTERN_REGIONS)
    return tuple(sorted(eastern, key=lambda other: (not other.startswith(market), other)))
