"""A plant's price region and eGRID subregion, estimated from its place and its grid."""

from tailrace.config import id_from_text, suggest
from tailrace.errors import InputError
from tailrace.regions import EGRID_NATION, NATION, STATE_REGIONS

_STATES = {
    name: code
    for code, name in map(
        str.split,
        [
            "AL alabama",
            " AK alaska",
            " AZ arizona",
            " AR arkansas",
            " CA california",
            " CO colorado",
            "\n        CT connecticut",
            " DE delaware",
            " DC district_of_columbia",
            " FL florida",
            " GA georgia",
            " HI hawaii",
            "\n        ID idaho",
            " IL illinois",
            " IN indiana",
            " IA iowa",
            " KS kansas",
            " KY kentucky",
            " LA louisiana",
            " ME maine",
            "\n        MD maryland",
            " MA massachusetts",
            " MI michigan",
            " MN minnesota",
            " MS mississippi",
            " MO missouri",
            "\n        MT montana",
            " NE nebraska",
            " NV nevada",
            " NH new_hampshire",
            " NJ new_jersey",
            " NM new_mexico",
            "\n        NY new_york",
            " NC north_carolina",
            " ND north_dakota",
            " OH ohio",
            " OK oklahoma",
            " OR oregon",
            "\n        PA pennsylvania",
            " PR puerto_rico",
            " RI rhode_island",
            " SC south_carolina",
            " SD south_dakota",
            "\n        TN tennessee",
            " TX texas",
            " UT utah",
            " VT vermont",
            " VA virginia",
            " WA washington",
            "\n        WV west_virginia",
            " WI wisconsin",
            " WY wyoming",
        ],
    )
}
_PJM_WEST, _SPP_SOUTH = ("pjm_west", "RFCW"), ("spp_south", "SPSO")
#: Where a balancing authority, or its part in one state, differs from most of the state.
_BY_AUTHORITY = {
    **dict.fromkeys(("AVA", "BPAT", "PACW"), ("northwest", "NWPP")),
    **dict.fromkeys(("IPCO", "NEVP", "PACE"), ("basin", "NWPP")),
    **dict.fromkeys(("SCEG", "SEPA"), ("serc_east", "SRVC")),
    **dict.fromkeys(("PJM IN", "PJM KY", "PJM MI"), _PJM_WEST),
    **dict.fromkeys(("SPA AR", "SWPP AR", "SWPP TX"), _SPP_SOUTH),
    "IID": ("california_south", "AZNM"),
    "LDWP": ("california_south", "CAMX"),
    "MISO TX": ("midcontinent_south", "SRMV"),
    "PJM IL": ("pjm_comed", "RFCW"),
    "PJM NC": ("pjm_dominion", "SRVC"),
    "SPA MO": ("spp_central", "SPSO"),
    "SWPP MO": ("spp_central", "SPNO"),
    "TVA": ("serc_central", "SRTV"),
    "WACM SD": ("rockies", "RMPA"),
    "WALC": ("southwest", "AZNM"),
}
#: Where a state is split: its part that lies south of a latitude and west of a longitude.
_SOUTH_WEST_OF = {
    "CA": (36.0, 0.0, ("california_south", "CAMX")),
    "MD": (90.0, -78.5, _PJM_WEST),
    "MI": (90.0, -87.0, ("midcontinent_west", "MROE")),
    "PA": (90.0, -78.5, _PJM_WEST),
    "VA": (90.0, -79.0, _PJM_WEST),
    "WI": (90.0, -90.5, ("midcontinent_west", "MROW")),
}


def state_code(text: str) -> str:
    """Return the two letters of a state that is given by them or by its name."""
    name = id_from_text(text)
    if name.upper() in _STATES.values():
        return name.upper()
    if name not in _STATES:
        raise InputError(f"no state is called {text!r}; {suggest(name, _STATES)}")
    return _STATES[name]


def regions_at(
    state: str | None, authority: str | None, latitude: float | None, longitude: float | None
) -> tuple[str, str]:
    """Return the price region and eGRID subregion; the nation's if the place is unknown."""
    for key in (f"{authority} {state}", str(authority)):
        if key in _BY_AUTHORITY:
            return _BY_AUTHORITY[key]
    if state in _SOUTH_WEST_OF and latitude and longitude:
        north, east, regions = _SOUTH_WEST_OF[state]
        if latitude < north and longitude < east:
            return regions
    return STATE_REGIONS.get(state or "", (NATION, EGRID_NATION))
