"""Which columns of a user's own table are prices of electricity."""

import re

from tailrace.settings.reading import setting_hint
from tailrace.sources.tabular import DatedTable, TextTable, name_key
from tailrace.sources.tabular.context import chosen_column
from tailrace.sources.tabular.measures import words_of

_WORD = (
    r"(?:prices?|values?|energy|electricity|power|wholesale|market|average|avg|mean|forecast|lmp|"
    r"lambda|real|nominal|in|us|usd|dollars?|cents?|c|mills?|per|[km]wh|\d{4}|eur|gbp|cad|mmbtu)"
)
ALL_HOURS = "all_hours_usd_per_mwh"
#: The plain headings of each price.
PRICES = {
    "on_peak_usd_per_mwh": rf"({_WORD}_)*(on_?peak|peak|hlh)(_{_WORD})*",
    "off_peak_usd_per_mwh": rf"({_WORD}_)*(off_?peak|llh)(_{_WORD})*",
    ALL_HOURS: rf"({_WORD}_)*(prices?|lmp|lambda|all_hours|(usd|dollars|per)_[km]wh)(_{_WORD})*",
}
_PER_ENERGY = re.compile(r"(/|per) ?[km]wh", re.I)
_LOCATIONAL = re.compile(r"\b(lb?mp|locational marginal price|settlement ?point ?price)\b")
#: Prices of other things, the parts of a locational price, and what only describes a price.
_NOT_THE_PRICE = re.compile(
    r"\b(gas|coal|oil|fuel|carbon|co2|water|capacity|recs?|index|costs?|o m|regulation|reserves?|"
    r"congestion|cong|loss(es)?|component|mcc|mlc|mce|mec|ghg)\b|"
    r"\b(price|lb?mp) (version|type|flag|id|node|status|code|name|date|year|region|count|rank)\b"
)


def price_columns(dated: DatedTable) -> dict[str, list[int]]:
    """Return the position of each price; in a year-by-month table, those of its months."""
    table = dated.table
    if dated.across:
        title = " ".join(table.titles)
        priced = _PER_ENERGY.search(title)
        return {_hours_named(title): list(dated.across.values())} if priced else {}
    free = [at for at in dated.others if at not in table.positions.values()]
    chosen = {name: chosen_column(table, name) for name in PRICES}
    if (price := chosen_column(table, "price")) is not None:
        chosen[ALL_HOURS] = price
    found = {name: at for name, at in chosen.items() if at is not None}
    for name, pattern in PRICES.items():
        left = [at for at in free if at not in found.values() and not _is_energy(table.heading(at))]
        plain = [at for at in left if name_key(table.heading(at)) == name]
        plain = plain or [at for at in left if re.fullmatch(pattern, name_key(table.heading(at)))]
        if plain and name not in found:
            found[name] = _among(table, name, plain, _loosely(table, left).get(name, []))
    # A column headed only "peak" is more likely a flood's.
    if [table.heading(at).lower() for at in found.values()] == ["peak"]:
        return {}
    found = found or {
        name: _among(table, name, [], at) for name, at in _loosely(table, free).items()
    }
    return {name: [found[name]] for name in PRICES if name in found}


def _among(table: TextTable, name: str, plain: list[int], loose: list[int]) -> int:
    """Choose among the columns that could be one price, for a reason, or ask."""
    rivals = list(dict.fromkeys([*plain, *loose]))
    best, reason = plain or loose, "its heading is the plainest"
    if name == ALL_HOURS and any(_LOCATIONAL.search(_words(table.heading(at))) for at in rivals):
        # Beside a locational price, a price of "energy" is one of its three parts.
        whole = [at for at in rivals if "energy" not in _words(table.heading(at)).split()]
        if whole and len(whole) < len(rivals):
            best, reason = [at for at in plain if at in whole] or whole, "the other is a part of it"
    first, *others = best
    if any(not table.text(at).equals(table.text(first)) for at in others):
        listed = ", ".join(repr(table.heading(at)) for at in best[:6])
        setting = "price" if name == ALL_HOURS else name
        hint = setting_hint(
            table.grid.file, f'columns.{setting} = "{table.heading(first)}" (or another)'
        )
        problem = f"has several price columns ({listed}); {hint}"
        raise table.error(problem, line=table.header_line)
    if len(rivals) > len(best):
        table.note(f"Of several prices {table.heading(first)!r} is read: {reason}.")
    return first


def _loosely(table: TextTable, among: list[int]) -> dict[str, list[int]]:
    """Find the likes of ``Mid-C ($/MWh)``, ``Settlement price`` and ``DA LMP``."""
    found: dict[str, list[int]] = {}
    for at in among:
        heading = table.heading(at)
        words = _words(heading)
        priced = "price" in words.split() or _LOCATIONAL.search(words)
        priced = priced or re.search(r"(\$|usd) ?(/|per) ?[km]wh", heading, re.I)
        if priced and not _NOT_THE_PRICE.search(words):
            found.setdefault(_hours_named(heading), []).append(at)
    return found


def _words(heading: str) -> str:
    return words_of(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading))


def _hours_named(text: str) -> str:
    peak = re.search(r"\b(?:(on|off) ?)?peak\b", words_of(text))
    return f"{peak[1] or 'on'}_peak_usd_per_mwh" if peak else ALL_HOURS


def _is_energy(heading: str) -> bool:
    """Tell ``On-peak (MWh)`` from ``On-peak ($/MWh)``."""
    money = r"[$/¢]|price|per|usd|dollar|cent|mill|lmp"
    return bool(re.search("wh|energy|power", heading, re.I) and not re.search(money, heading, re.I))
