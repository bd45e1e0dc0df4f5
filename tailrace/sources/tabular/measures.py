"""The words of a heading, and the unit of measure among them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from tailrace.units import AF_PER_CFS_DAY, M3_PER_AF, M3_PER_FT3, M_PER_FT, SECONDS_PER_DAY

Quantity = Literal["flow", "volume", "length", "energy", "power"]


@dataclass(frozen=True)
class Unit:
    """A unit, and the factor that turns it into cfs, acre-feet, feet, MWh or MW."""

    name: str
    quantity: Quantity
    factor: float


_FT3_PER_GALLON = 231 / 1728
_M3 = r"(?:m ?3|cu(?:bic)? m(?:et(?:er|re)s?)?)"
_FT3 = r"(?:ft ?3|cu(?:bic)? f(?:ee|oo)?t)"
_AF = r"(?:af|ac(?:re)? ?f(?:ee|oo)?t)"
_SECOND, _DAY = r" ?(?:per )?s(?:ec(?:ond)?)?(?: ?1)?", r" (?:per )?d(?:ay)?"
#: A spelling comes before any that is a part of it.
_SPELLINGS: tuple[tuple[str, Unit], ...] = (
    (r"cfs ?d(?:ays?)?|[ds]f[sd]|second foot days?", Unit("cfs-days", "volume", AF_PER_CFS_DAY)),
    (r"ksfd|kcfs ?d(?:ays?)?", Unit("kcfs-days", "volume", 1e3 * AF_PER_CFS_DAY)),
    (r"kcfs", Unit("kcfs", "flow", 1e3)),
    (rf"cfs|c f s|cusecs?|{_FT3}{_SECOND}", Unit("cfs", "flow", 1.0)),
    (rf"cms|cumecs?|{_M3}{_SECOND}", Unit("m3/s", "flow", 1 / M3_PER_FT3)),
    (rf"lps|(?:l|lit(?:er|re)s?){_SECOND}", Unit("l/s", "flow", 1e-3 / M3_PER_FT3)),
    (r"mgd", Unit("mgd", "flow", 1e6 * _FT3_PER_GALLON / SECONDS_PER_DAY)),
    (r"gpm", Unit("gpm", "flow", _FT3_PER_GALLON / 60)),
    (rf"afd|{_AF}{_DAY}", Unit("af/day", "flow", 1 / AF_PER_CFS_DAY)),
    (rf"{_M3}{_DAY}", Unit("m3/day", "flow", 1 / M3_PER_FT3 / SECONDS_PER_DAY)),
    (rf"{_M3} (?:per )?h(?:r|our)?", Unit("m3/h", "flow", 1 / M3_PER_FT3 / 3600)),
    (rf"ml{_DAY}", Unit("ML/day", "flow", 1e3 / M3_PER_FT3 / SECONDS_PER_DAY)),
    (rf"[kt]{_AF}", Unit("kaf", "volume", 1e3)),
    (r"maf", Unit("maf", "volume", 1e6)),
    (_AF, Unit("af", "volume", 1.0)),
    (r"mcm|[hm]m ?3|gl", Unit("hm3", "volume", 1e6 / M3_PER_AF)),
    (r"dam3|ml|tcm|kcm", Unit("dam3", "volume", 1e3 / M3_PER_AF)),
    (_M3, Unit("m3", "volume", 1 / M3_PER_AF)),
    (r"k ?wh|kilowatt ?hours?", Unit("kWh", "energy", 1e-3)),
    (r"m ?wh|mw ?h(?:rs?)?|megawatt ?hours?", Unit("MWh", "energy", 1.0)),
    (r"g ?wh|gigawatt ?hours?", Unit("GWh", "energy", 1e3)),
    (r"kw|kilowatts?", Unit("kW", "power", 1e-3)),
    (r"a?mwa?|megawatts?", Unit("MW", "power", 1.0)),
    (r"ft|feet|foot", Unit("ft", "length", 1.0)),
    (r"cm", Unit("cm", "length", 0.01 / M_PER_FT)),
    (r"m|masl|met(?:er|re)s?", Unit("m", "length", 1 / M_PER_FT)),
)
_MULTIPLES = {
    r"billions?|10 ?9|1e0?9": (1e9, "billion"),
    r"millions?|mio|x?1 ?000 ?000|10 ?6|1e0?6": (1e6, "million"),
    r"thousands?|(?:x ?)?1 ?000 ?s?|000 ?s?|10 ?3|1e0?3|k": (1e3, "thousand"),
    r"hundreds?|100 ?s": (1e2, "hundred"),
}
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
#: Before one of these words, KWH or MW is a station's code, as in ``KWH_inflow``.
_OF_WATER = re.compile(
    r" (fnf|(in|out|stream)?flows?|discharge|releases?|stage|pool|elev\w*|stor\w*)\b"
)
_BOOKKEEPING = re.compile(
    r"\b((file|report|export|page|date of|time of) generat(ion|ed)|"
    r"generat(ion|ed) (date|time(stamp)?|on)(?! series)|"
    r"(station|site|gau?ge)( id| code)?\W+(?-i:[KMG]WH))\b",
    re.I,
)
_ENERGY_OR_CODE = re.compile(r"(?<![A-Za-z])[KMG]WH(?![A-Za-z])")
#: What else a meter's log has under three capitals.
_METERED = "[KMG]WH|[KM]VA|VAR|AMP|RPM|HRS|NET|GEN|AUX|DAY|USD|MAX|MIN|AVG|CFS"
_OTHER_RATE = re.compile(r" (per )?(s|sec|min|minute|h|hr|hour|d|day|wk|week|a|y|yr|year)\b")


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """Reduce text to lower-case words and numbers with one space between them."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))


def without_bookkeeping(text: str) -> str:
    """Drop a phrase like "file generation date" or "Station: KWH", which is not about energy."""
    return _BOOKKEEPING.sub("", text)


def station_codes(headings: Sequence[str]) -> list[str]:
    """List the headings in which KWH or the like is one of several stations' codes, not a unit."""

    def is_code(heading: str) -> bool:
        before, *after = map(re.escape, _ENERGY_OR_CODE.split(heading, maxsplit=1))
        alike = rf"{before}(?!{_METERED})[A-Z]{{3}}{''.join(after)}"
        return sum(bool(re.fullmatch(alike, other)) for other in headings) > 1

    return [heading for heading in headings if _ENERGY_OR_CODE.search(heading) and is_code(heading)]


def any_of(words: str) -> re.Pattern[str]:
    """Return a pattern that finds any of these words, or patterns, as a whole word."""
    return re.compile(rf"\b({'|'.join(words.split())})\b")


def spaced(heading: str) -> str:
    """Part words that are run together, as in ``PowerRelease`` and ``OutflowCFS``."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|CFS|CMS|AF|[KMG]W)", " ", heading)


def name_key(heading: str) -> str:
    """Reduce a heading to the form in which it is matched: ``Flow (CFS)`` is flow_cfs."""
    return words_of(heading).replace(" ", "_")


@lru_cache(maxsize=1024)
def split_unit(heading: str) -> tuple[str, Unit | None]:
    """Return the words of a heading other than its unit, and the unit if it names one."""
    # Brackets come first, so that "Ft Peck (m)" is in metres and "Gauge 1000 (cfs)" in plain cfs.
    rest, unit = _take_unit(words_of(" ".join(_BRACKETED.findall(heading))))
    if unit:
        return words_of(f"{_BRACKETED.sub(' ', heading)} {rest}"), unit
    return _take_unit(words_of(heading))


def _take_unit(words: str) -> tuple[str, Unit | None]:
    for spelling, unit in _SPELLINGS:
        if not (match := re.search(rf"\b(?:{spelling})\b", words)):
            continue
        before, after = words[: match.start()], words[match.end() :]
        if unit.quantity == "volume" and _OTHER_RATE.match(after):
            break
        if unit.quantity in ("energy", "power") and not before and _OF_WATER.match(after):
            continue
        for multiple, (factor, name) in _MULTIPLES.items():
            before, ahead = re.subn(rf"\b(?:{multiple})(?: of)? $", "", before)
            after, behind = re.subn(rf"^ (?:in |x ?)?(?:{multiple})\b", "", after)
            if ahead or behind:
                unit = Unit(f"{name} {unit.name}", unit.quantity, factor * unit.factor)
        return words_of(re.sub(rf"\b(?:{spelling})\b", "", f"{before} {after}")), unit
    return words, None


def find_unit(heading: str) -> Unit | None:
    """Return the unit of flow, volume, length, energy or power that a heading names, if any."""
    return split_unit(heading)[1]
