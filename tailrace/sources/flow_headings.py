"""What a column's heading says about water: which variable it is, and how surely."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from tailrace.plants.series import FlowVariable
from tailrace.sources.record import VARIABLES
from tailrace.sources.tabular import Unit, find_unit, name_key
from tailrace.sources.tabular.measures import any_of, spaced, split_unit


class Rank(IntEnum):
    """Of several columns for one variable, the highest stands; a tie is the user's to settle."""

    UNIT_ONLY = 0
    NAMED = 1
    TOTAL = 2
    EXACT = 3


@dataclass(frozen=True)
class Meaning:
    """What a heading stands for."""

    variable: FlowVariable
    rank: Rank
    unit: Unit | None
    #: False for a plain "flow", which is outflow only if nothing around it speaks of inflow.
    certain: bool = True
    #: False if the heading has words besides those that name the variable.
    plain: bool = True
    #: One unit's share of the turbine flow, or one pool's share of the storage.
    part: bool = False


_OTHER_THINGS = any_of(
    r"evap\w* precip\w* rain\w* snow\w* temp\w* flags? qual\w* codes? cd status remarks? notes? "
    r"comments? source filled min minimum max maximum peak forecast\w* target toc top rule guide "
    r"normal median percent\w* pct capacity change delta cumul\w* required area depth bank "
    r"dead flood loss\w* seepage spill\w* bypass\w* canal diver\w* pump\w* fish gates? outlets? "
    r"unreg\w* natural\w* fnf local upstream above non nonpower id price cost "
    r"approval grade accuracy uncertaint\w* error fcst previous prior last anomaly"
)
_INFLOW = any_of(
    r"\w*inflows? qin infl incoming entering into influ\w+ zuflu\w+ entrada entrante?s? "
    r"afluen\w+ apports? aportaci\w+"
)
_TURBINE = any_of(r"turbin\w* power\w* generat\w* gen penstocks? qturb")
_ENERGY = any_of("generation generated energy output")
_OUTFLOW = any_of(r"\w*outflows? releases? released rel out qout outgoing abflu\w+ sortant salida")
_FLOW = any_of(r"flows? discharges? streamflow q runoff")
_SPILL = any_of(r"spill spills spilled spillage spillway bypass bypassed qspill")
_BESIDE_SPILL = any_of(r"incl\w* excl\w* with without plus less crest cap days hours")
_STORAGE = any_of(r"storage stor contents? stored")
_PART = any_of("conservation active live usable inactive net")
_ONE_UNIT = re.compile(
    r"\b((unit|turbine|turb|generator|gen|penstock) ?(no |number )?\d\d?|u ?\d\d?|"
    r"(?<!\d )\d\d? (unit|turbine|generator)|"
    r"(unit|turbine|generator|penstock) ([a-f]|i+|iv|one|two|three|four))\b"
)
_TAILWATER = any_of(r"tail\w* tw twl afterbay downstream")
_RESERVOIR = any_of(r"pool forebay headwater hw hwl lake reservoir res")
_LEVEL = any_of(r"elevations? elev ele el levels? wse wsel surface forebay headwater pool")
#: Words that change nothing. Those for a flow in other languages count only where they stand alone.
_FILLER = any_of(
    r"total computed average ave avg mean daily monthly value volume rate of in ws water plant eop "
    r"débit debit caudal durchfluss vazão portata"
)
_KNOWN = (
    _INFLOW,
    _TURBINE,
    _OUTFLOW,
    _FLOW,
    _STORAGE,
    _TAILWATER,
    _RESERVOIR,
    _LEVEL,
    _FILLER,
    _SPILL,
)
#: Hydromet's headings, such as ``PALI QD``, which people keep when they rearrange an export.
_CODED = re.compile(r"[a-z]{3,4}_(qd|fb|af)")
_CODES: dict[str, tuple[FlowVariable, str]] = {
    "qd": ("total_outflow_cfs", "cfs"),
    "fb": ("pool_elevation_ft", "ft"),
    "af": ("storage_af", "af"),
}


@lru_cache(maxsize=1024)
def meaning_of(heading: str) -> Meaning | None:
    """Return what a heading stands for, or None if it is no variable of a flow record."""
    key = name_key(heading)
    for variable in VARIABLES:
        if key == variable:
            return Meaning(variable, Rank.EXACT, find_unit(heading))
    words, unit = split_unit(spaced(heading))
    meaning, coded = _from_words(words, unit, heading), _CODED.fullmatch(key)
    if coded and not meaning and not _OTHER_THINGS.search(words) and words != "vol":
        variable, unit_name = _CODES[coded[1]]
        return Meaning(variable, Rank.NAMED, find_unit(unit_name))
    return meaning and replace(meaning, plain=all(map(is_about_water, words.split())))


def is_about_water(word: str) -> bool:
    """Say whether a word is one of those that name a variable."""
    return any(pattern.fullmatch(word) for pattern in _KNOWN)


def variable_named(name: str) -> FlowVariable | None:
    """Place an agency's name for a parameter. Any further word makes it something else."""
    meaning = meaning_of(re.split(r"[,(]", name)[0])
    return meaning.variable if meaning and meaning.certain and meaning.plain else None


def names_a_stream(name: str) -> bool:
    """Say whether an agency's parameter is the flow of some river or canal."""
    pattern = r"(average_|daily_)?((stream|river|canal)_?)?(flow|discharge)(_average|_mean)?"
    return bool(re.fullmatch(pattern, name_key(name)))


def _from_words(words: str, unit: Unit | None, heading: str) -> Meaning | None:
    quantity = unit.quantity if unit else None
    if quantity in ("energy", "power") or "%" in heading:
        return None
    if _is_spill(words, quantity):
        return Meaning("spill_cfs", Rank.TOTAL if "total" in words.split() else Rank.NAMED, unit)
    # A place may be called Grand Canal or Top Lake, but no word undoes "total outflow".
    if _OTHER_THINGS.search(words) and not re.search(r"\btotal (outflow|release)$", words):
        return None
    rank = Rank.TOTAL if "total" in words.split() else Rank.NAMED
    if quantity != "length" and (unit or not re.search(r"\b(stage|elev|level)", words)):
        if _STORAGE.search(words) and quantity != "flow" and not _OUTFLOW.search(words):
            part = bool(_PART.search(words))
            return Meaning("storage_af", Rank.UNIT_ONLY if part else rank, unit, part=part)
        if meaning := _flow(words, rank, unit, heading):
            return meaning
        if quantity == "volume" and _RESERVOIR.search(words):
            return Meaning("storage_af", Rank.UNIT_ONLY, unit, part=bool(_PART.search(words)))
    if quantity not in (None, "length"):
        return None
    if _OUTFLOW.search(words) or _INFLOW.search(words) or (not unit and _ENERGY.search(words)):
        return None
    if _TAILWATER.search(words):
        return Meaning("tailwater_ft", Rank.NAMED, unit)
    words = words.replace("head water", "headwater")
    if "head" in words.split():
        return None if "net" in words.split() else Meaning("gross_head_ft", Rank.NAMED, unit)
    if _LEVEL.search(words) or (_RESERVOIR.search(words) and (unit or "stage" in words)):
        named = _RESERVOIR.search(words)
        return Meaning("pool_elevation_ft", Rank.TOTAL if named else Rank.NAMED, unit)
    return None


def _is_spill(words: str, quantity: str | None) -> bool:
    rest = _SPILL.sub("", words)
    if rest == words or quantity == "length" or re.search(r"\btotal (outflow|release)$", words):
        return False
    others = (_OTHER_THINGS, _TURBINE, _INFLOW, _LEVEL, _STORAGE, _BESIDE_SPILL)
    return not any(pattern.search(rest) for pattern in others)


def _flow(words: str, rank: Rank, unit: Unit | None, heading: str) -> Meaning | None:
    out, flow = _OUTFLOW.search(words), _FLOW.search(words)
    is_rate = unit is not None and unit.quantity == "flow"
    if _INFLOW.search(words):
        return None if out else Meaning("inflow_cfs", rank, unit)
    if not (out or flow or is_rate):
        return None
    if "in" in words.split() and not out:
        # "Discharge in cfs" gives a unit. "Flow in cfs" may give a unit or a direction.
        if not re.search(r"\bin [a-z0-9]", heading.lower()):
            return Meaning("inflow_cfs", rank, unit)
        if not re.search(r"discharge|streamflow", words) and not _TURBINE.search(words):
            return None
    if _TURBINE.search(words) or _ONE_UNIT.search(words):
        # "Unit 1 + Unit 2" and "Turbine 1-4" are of several.
        part = len(_ONE_UNIT.findall(words)) == 1 and not re.search(r"\b\d (to |and )?\d\b", words)
        return Meaning("turbine_flow_cfs", rank, unit, part=part)
    return Meaning("total_outflow_cfs", rank if out or flow else Rank.UNIT_ONLY, unit, bool(out))


def speaks_of(text: str) -> set[FlowVariable]:
    """Return the variables that a title or a file's name mentions outright."""
    words = name_key(text).replace("_", " ")
    patterns: dict[FlowVariable, str | re.Pattern[str]] = {
        "inflow_cfs": r"\b(\w*inflows?|flows? into)\b",
        "total_outflow_cfs": r"\b(outflows?|releases?)\b",
        "turbine_flow_cfs": r"\b(turbine|power) (flows?|releases?|discharge)\b",
        "storage_af": r"\b(storage|stor|stored|(?<!set )(?<!data )(?<!file )(?<!of )contents?)\b",
        "pool_elevation_ft": r"\b(elevations?|forebay)\b",
        "tailwater_ft": r"\btailwater\b",
    }
    found = {variable for variable, pattern in patterns.items() if re.search(pattern, words)}
    if "turbine_flow_cfs" in found and "total" not in words:
        found.discard("total_outflow_cfs")
    if "tailwater_ft" in found:
        found.discard("pool_elevation_ft")
    return found
