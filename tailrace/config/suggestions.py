"""What to offer in place of a name that is not known."""

import difflib
import re
from collections.abc import Iterable

_MOST_LISTED = 8
_UNITS = {
    *("ft", "feet", "foot", "in", "m", "meters", "metres", "km", "mm", "cfs", "kcfs", "cms", "m3s"),
    *("m3", "s", "hm3", "mcm", "af", "kaf", "gpm", "mgd", "lps", "w", "kw", "mw", "gw", "hp"),
    *("kva", "mva", "kwh", "mwh", "gwh", "usd", "kusd", "musd", "eur", "cad", "cents", "millions"),
    *("thousands", "pct", "percent", "per", "hours", "days", "weeks", "months", "years", "seconds"),
    *("minutes", "tonne", "tonnes", "ton", "tons", "lb", "kg", "mmbtu"),
}
#: Last words that say only what sort of value it is, and so may be left off by mistake.
_SORTS = {"rate", "year", "share", "fraction", "type", "model", "basis", "region", "subregion"}
_IN_FULL = {"min": "minimum", "max": "maximum", "lat": "latitude", "lon": "longitude"}


def suggest(name: str, valid: Iterable[str]) -> str:
    """Return a clause that offers the plant, sheet or other thing that `name` may stand for."""
    names = sorted(set(valid))
    by_lower_case = {each.lower(): each for each in names}
    text = name.lower()[:200]
    # A misspelling comes first, then one word of a longer name, then a rough likeness.
    if nearest := (
        difflib.get_close_matches(text, by_lower_case, n=1, cutoff=0.8)
        or [own for own in by_lower_case if any(_is_slip(text, w, 1) for w in own.split("_"))]
        or difflib.get_close_matches(text, by_lower_case, n=1, cutoff=0.6)
    ):
        return f"the nearest valid name is {by_lower_case[nearest[0]]!r}"
    if len(names) > _MOST_LISTED:
        return "no valid name is like it"
    return f"the valid names are {_listed(names)}" if names else "there are no valid names"


def suggest_field(name: str, valid: Iterable[str]) -> str:
    """Return a clause that offers the field of which `name` is a misspelling.

    Likeness is not enough, since the value would be carried over: ``tax_rate`` is no
    ``discount_rate``. Every word must match but for a slip, and another unit is pointed out.
    """
    words, unit = _parts(name)
    fields = {field: _parts(field) for field in valid}
    same = [field for field, (own, _) in fields.items() if _same_words(words, own)]
    # The words may have been run together. The unit must be exact: one letter parts kW from MW.
    whole = "".join(words + unit)
    alike = [
        field
        for field, (own, end) in fields.items()
        if (field in same and end == unit)
        or (whole.endswith("".join(end)) and _is_slip(whole, "".join(own + end), 1) and not same)
    ]
    if alike:
        nearest = difflib.get_close_matches(name.lower(), alike, n=1, cutoff=0)
        return f"the nearest valid name is {nearest[0]!r}"
    if not same and not unit and words and len(words[-1]) <= 3:
        same = [f for f, (own, end) in fields.items() if end and _same_words(words[:-1], own)]
    if same and not unit:
        return f"the name must end in the value's unit: {_listed(same, 'or')}"
    if same:
        return f"that unit is not read: convert the value, and give it as {_listed(same, 'or')}"
    longer = [
        field
        for field, (own, end) in fields.items()
        if (unit and end == unit and set(words) < set(own))
        or (not unit and own[-1] in _SORTS and _same_words(words, own[:-1]))
    ]
    if longer:
        return f"no name is quite that; see whether you mean {_listed(longer, 'or')}"
    return "no valid name is like it"


def _parts(name: str) -> tuple[list[str], list[str]]:
    """Part a name into the words that say what it is, and those that give its unit."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", "_", name[:200]).lower())
    end = len(words)
    while end > 1 and words[end - 1] in _UNITS:
        end -= 1
    return [_IN_FULL.get(word, word) for word in words[:end]], words[end:]


def _same_words(given: list[str], own: list[str]) -> bool:
    return len(given) == len(own) and (
        sorted(given) == sorted(own)
        or all(_is_slip(a, b, 1 + (len(b) > 8)) for a, b in zip(given, own, strict=True))
    )


def _is_slip(typed: str, word: str, most: int) -> bool:
    """Whether up to `most` letters were dropped, added, changed or swapped."""
    if typed == word:
        return True
    if not most or len(word) < 3 or abs(len(typed) - len(word)) > most:
        return False
    pairs = enumerate(zip(typed, word, strict=False))
    at = next((place for place, (a, b) in pairs if a != b), min(len(typed), len(word)))
    start, a, b = word[:at], typed[at:], word[at:]
    mended = (start + a[1:], start + b[:1] + a, start + b[:1] + a[1:], start + a[1::-1] + a[2:])
    return any(_is_slip(each, word, most - 1) for each in mended)


def _listed(names: list[str], last: str = "and") -> str:
    *first, final = map(repr, names[:_MOST_LISTED])
    return f"{', '.join(first)} {last} {final}" if first else final
