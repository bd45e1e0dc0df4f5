"""The unit of a column of prices. One that is stated and not known is never taken for $/MWh."""

import re

from tailrace.sources.tabular import TextTable, name_key

_ENERGY = re.compile(
    r"(?:(?<![a-z])|(?<=per)|(?<=usd))(k|m|g|kilo|mega|giga)[ -]?w(?:att)?[ .·*-]?h(?:ou)?r?s?"
    r"(?![a-z])"
)
_PER_MWH = {"k": 1e3, "m": 1.0, "g": 1e-3}
_MONEY = r"(?:\$|¢|\b(?:usd|dollars?|cents?|mills?))"
#: What a sum of money is for, as in ``$/bbl`` and ``price per ton``.
_PER = re.compile(rf"(?:{_MONEY}[ \d]*/|\bper\b) *([^()\[\],;]+)")
#: These say how often a price is given, and $/MW is traders' shorthand for $/MWh.
_NO_OTHER_UNIT = re.compile(r"(hour|day|month|quarter|year|interval|node|hub|zone|region)\b|mw *$")
_FOREIGN = re.compile(
    r"(?<![a-z])(euros?|eur|gbp|cad|aud|nzd|nok|sek|dkk|chf|pln|czk|jpy|yen|cny|rmb|yuan|inr|rs|"
    r"rupees?|brl|mxn|pesos?|zar|krw|pence)(?![a-z])|[€£¥₹₩]|\b(ca?|can|au?|nz|r|mx)\$|\bp ?/ ?kwh"
)
_FUEL = re.compile(
    r"btu|\b(crude|brent|wti|gasoline|diesel|propane|natural gas|(oil|coal)(?! (creek|city))|"
    r"bbl|barrels?|gallons?|therms?|mcf)\b"
)
_UNIT_HEADING = re.compile(r"(\w+_)?(units?|uom|currency)|unit_of_measure")


def to_usd_per_mwh(table: TextTable, column: int) -> float:
    """Return the factor for the unit in a column's heading, a column of units, or the titles."""
    text = _plain(table.heading(column))
    for at, heading in enumerate(table.headings):
        if at != column and _UNIT_HEADING.fullmatch(name_key(heading)):
            cells = table.text(at)
            units = [cell for cell in cells.unique() if _states_unit(_plain(cell))]
            if not (units and "currency" in heading.lower()) and _ENERGY.search(text):
                continue
            others = [unit for unit in units if name_key(unit) != name_key(units[0])]
            table.refuse(cells.isin(others), at, "is not the unit of the rows above")
            text += "".join(f" ({_plain(unit)})" for unit in units[:1])
    if not _ENERGY.search(text) and not _other_unit(text):
        titles = [title for title in map(_plain, table.titles) if _states_unit(title)]
        priced = [title for title in titles if _ENERGY.search(title)] or titles
        text += "".join(f" ({title})" for title in priced[:1])

    energy = _ENERGY.search(text)
    if found := _FOREIGN.search(text) or (None if energy else _other_unit(text)):
        problem = (
            f"is not a price of electricity in US dollars, as it says {found[0].strip()!r}; "
            "give $/MWh"
        )
        raise table.error(problem, line=table.header_line, column=column)
    cents = re.search(r"(?<!per)(?<!re)cents?(?![a-z])|¢|\bc ?/", text)
    dollars = 0.01 if cents else 0.001 if re.search(r"mills?(?![a-z])", text) else 1.0
    if energy:
        return dollars * _PER_MWH[energy[1][0]]
    if dollars != 1:
        problem = "is not in dollars, and names no unit of energy; head it like price (cents/kWh)"
        raise table.error(problem, line=table.header_line, column=column)
    table.note(f"{table.heading(column)!r} names no unit and is taken as $/MWh.")
    return 1.0


def _other_unit(text: str) -> re.Match[str] | None:
    """Find what a price is for, in text that names no unit of energy."""
    units = (per for per in _PER.finditer(text) if not _NO_OTHER_UNIT.match(per[1]))
    return next(units, None) or _FUEL.search(text)


def _plain(text: str) -> str:
    return text[:300].lower().replace("_", " ")


def _states_unit(text: str) -> bool:
    """Say whether a title or cell gives a price's unit or currency, or prices a fuel."""
    if re.search(r"https?://", text):
        return False
    priced = re.search(rf"{_MONEY}|price", text)
    of_energy = _ENERGY.search(text) and re.search(r"/|per", text)
    alone = len(text.split()) <= 3 and (_FOREIGN.search(text) or _FUEL.fullmatch(text))
    return bool(
        of_energy
        or alone
        or (priced and (_PER.search(text) or _FUEL.search(text) or _FOREIGN.search(text)))
    )
