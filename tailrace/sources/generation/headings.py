"""What a column's heading says about energy: whether it is net generation, and whose."""

import re
from collections.abc import Sequence
from enum import IntEnum

from tailrace.sources.tabular.dates import month_number
from tailrace.sources.tabular.measures import Unit, any_of, name_key, spaced, split_unit, words_of

#: The `name_key` of the columns that say whose a row is.
PLANT = r"plant(_?id)?|id"
PLANT_NAME = (
    r"((plant|facility|station|dam|project)_?)?name|facility|station|dam|powerplant"
    r"|plant_name_eia|power_plant|project"
)
EIA_CODE = (
    r"eia(_?plant)?(_?(id|code))?|plant_?(code|id_eia)|oris(pl)?(_?(code|id))?"
    r"|eia_ptid|plant_eia_id"
)
OWNER = f"{PLANT}|{PLANT_NAME}|{EIA_CODE}"

_ENERGY = any_of("generation generated netgen gen energy output production")
_NOT_NET = any_of(
    r"gross pump\w* consum\w* simulated forecast\w* price cost usd per units volume load demand "
    r"interchange capacity nameplate rating max maximum min minimum lmp lbmp congestion "
    r"loss\w* flow mmbtu source code service aux\w* budget\w* target cumul\w* ytd mtd"
)
_MONEY = re.compile(r"[$%]|(/|per) ?[kmg]wh", re.I)
_SAYS_NOTHING = any_of(
    "generation generated netgen gen energy output production net in of monthly annual daily hourly"
)
#: Words that tell one measure of a plant from another, or one fuel from another.
_QUALIFIER = any_of(
    r"actual\w* schedul\w* adjusted metered meter planned plan estimat\w* "
    r"expected predicted model\w* observed recorded reported revised raw final prelim\w* peak "
    r"offpeak onpeak hlh llh average avg mean previous prior last sold sales "
    r"purchas\w* deliver\w* export\w* import\w* spill\w* total units? "
    r"coal gas nuclear wind solar oil biomass geothermal battery thermal renewables? other "
    r"value copy"
)
_OTHER_COLUMNS = any_of(
    r"id code flags? imputed split ^(year|month|days?|hours?|no) index unnamed number count "
    r"latitude longitude elevation level storage outflow inflow release head"
)
#: A heading whose words are run together, such as ``GENMW`` or ``NetGenKWH``.
_RUN_TOGETHER = re.compile(r"\b(net)?(gen(?:eration)?|output|power)?([kmg]wh?)\b", re.I)
_UNREAD_UNIT = re.compile(r"\b(t?wh|(tera)?watt ?hours?|[kmgtp]j|\w*btu|[km]var?h?|gw|hp)\b")


def _parted(heading: str) -> tuple[str, Unit | None]:
    return split_unit(_RUN_TOGETHER.sub(r"\1 \2 \3", spaced(heading)))


def unit_of(heading: str) -> Unit | None:
    """Return the unit that a heading names, even if it is joined to the word before."""
    return _parted(heading)[1]


def unread_unit(heading: str) -> str | None:
    """Return the unit of a heading, if it is one that Tailrace does not convert."""
    words, unit = _parted(heading)
    found = None if unit else _UNREAD_UNIT.search(words)
    return found[0] if found else None


class Claim(IntEnum):
    """Of several columns, those with the best claim to be net generation stand."""

    POWER = 1
    ENERGY = 2
    NET = 3


def claim(heading: str) -> Claim | None:
    words, unit = _parted(heading)
    if _NOT_NET.search(words) or _MONEY.search(heading):
        return None
    if unit and unit.quantity == "power":
        return (
            Claim.POWER
            if _ENERGY.search(words) or re.search(r"^(net)?$|\bpower\b", words)
            else None
        )
    if not (unit.quantity == "energy" if unit else _ENERGY.search(words)):
        return None
    return Claim.NET if re.search(r"\bnet", words) else Claim.ENERGY


def speaks_of_energy(text: str) -> bool:
    return bool(_ENERGY.search(words_of(text)))


def is_netgen(heading: str) -> bool:
    """Say whether a heading is one of EIA-923's, which are in MWh."""
    return words_of(heading).startswith("netgen ")


def is_mean(heading: str) -> bool:
    return bool(re.search(r"\b(amw|mwa|average|avg|mean)\b", words_of(heading)))


def may_be_register(heading: str) -> bool:
    """Say whether a heading may be that of a meter's running total."""
    return bool(
        re.search(r"\b(read(ing)?s?|register|meter|counter|totali[sz]er)\b", words_of(heading))
    )


def is_bare(heading: str) -> bool:
    """Say whether a heading names no quantity of its own, as a plant's name does not."""
    words, unit = split_unit(heading)
    other = _NOT_NET.search(words) or _OTHER_COLUMNS.search(words) or _MONEY.search(heading)
    return not (unit or other or re.fullmatch(OWNER, name_key(heading)))


def subject(heading: str) -> str:
    """Return the words of a heading, as written, that say whose energy it is."""
    kept = set(_SAYS_NOTHING.sub("", split_unit(heading)[0]).split())
    return " ".join(word for word in re.findall(r"[^\W_]+", heading) if words_of(word) in kept)


def is_total(subject: str) -> bool:
    return bool(re.fullmatch(r"((plant|grand|fleet|system) )?total|all( plants)?", subject, re.I))


def is_generating_unit(subject: str) -> bool:
    return bool(re.fullmatch(r"(unit|generator|turbine|u|g) ?(no )?\d{1,2}", subject, re.I))


def may_be_plant(subject: str) -> bool:
    if (words := words_of(subject)) in ("old", "new", "lost"):
        return False
    return len(words) > 1 and not _QUALIFIER.search(words) and not is_generating_unit(subject)


def months_across(headings: Sequence[str]) -> dict[int, int]:
    """Return the column of each month, where headings like ``Netgen January`` name them."""
    groups: dict[str, dict[int, int]] = {}
    for at, heading in enumerate(headings):
        words = words_of(heading).split()
        for word in words:
            if month := month_number(word):
                rest = " ".join(other for other in words if other != word)
                groups.setdefault(rest, {})[month] = at
    claims = {rest: claim(rest) or 0 for rest, months in groups.items() if len(months) >= 6}
    best = [rest for rest, own in claims.items() if own == max(claims.values()) > Claim.POWER]
    return dict(sorted(groups[best[0]].items())) if len(best) == 1 else {}
