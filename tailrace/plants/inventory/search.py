"""Finding plants, in the catalog and the inventory, by name, EIA code, state and operator."""

import difflib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from tailrace.config import id_from_text, words_in
from tailrace.errors import InputError
from tailrace.plants.inventory.entries import Entry, total_mw
from tailrace.plants.plant import Plant
from tailrace.units import KW_PER_MW

_MOST_CANDIDATES_SHOWN = 15
#: Words by which the names of one plant, or of one operator, differ from list to list.
_FILLERS = {
    *("the", "of", "and", "dam", "hydro", "hydroelectric", "hydropower", "project", "plant"),
    *("powerplant", "powerhouse", "station", "co", "company", "corp", "corporation", "inc", "llc"),
}
_CORPS = "US Army Corps of Engineers USACE"
_OTHER_NAMES = {
    "usace": _CORPS,
    "usce": _CORPS,
    "reclamation": "US Bureau of Reclamation USBR",
    "tva": "Tennessee Valley Authority",
}


@dataclass(frozen=True)
class Listing:
    """A plant of the catalog, of the inventory, or of both."""

    #: Its id in the catalog, or the one that it would be given.
    id: str
    plant: Plant | None
    entry: Entry | None

    def get(self, name: str) -> str:
        """Return the name, state, operator or river: the catalog's, or else the inventory's."""
        return getattr(self.plant, name, None) or (self.entry and self.entry.first(name)) or ""

    @property
    def eia_codes(self) -> tuple[int, ...]:
        if self.plant:
            return self.plant.eia_codes
        return (self.entry.eia_code,) if self.entry and self.entry.eia_code else ()

    @property
    def capacity_mw(self) -> float:
        if self.plant:
            return (self.plant.nameplate_kw or self.plant.capacity_kw) / KW_PER_MW
        return total_mw(self.entry.units if self.entry else ())

    @cached_property
    def names(self) -> set[tuple[str, ...]]:
        return {_words(name) for name in {self.id, self.get("name"), *self._all("name")}}

    @cached_property
    def operators(self) -> list[set[str]]:
        fleet = self.plant.fleet if self.plant else ""
        texts = {self.get("operator"), fleet, *self._all("operator")}
        texts |= {text for text in self._all("owner_class") if text.lower() in _OTHER_NAMES}
        texts |= {_OTHER_NAMES.get(word, "") for text in texts for word in _words(text)}
        return [set(_words(text)) for text in texts]

    def _all(self, name: str) -> Iterator[str]:
        return (text for text, _ in self.entry.said(name)) if self.entry else iter(())

    def __str__(self) -> str:
        about = (self.get("state"), f"{self.capacity_mw:,.6g} MW", self.get("operator"))
        key = self.eia_codes[0] if self.eia_codes else self.id
        return f"{key}: {self.get('name')} ({', '.join(filter(None, about))})"


def _words(text: str) -> tuple[str, ...]:
    words = words_in(text)
    return tuple([word for word in words if word not in _FILLERS] or words)


def listings(
    entries: Sequence[Entry], plants: Mapping[str, Plant], bundled_ids: Collection[str]
) -> list[Listing]:
    """Pair the catalog's plants with their entries, and give every other entry an id.

    An id is the plant's name, with the state and then the code where that is needed to tell it
    from any other in the inventory. So it does not depend on which plants are added.
    """
    by_code = {code: plant.id for plant in plants.values() for code in plant.eia_codes}
    choices = [_ids(entry) for entry in entries]
    uses = Counter(each for ids in choices for each in ids)
    # A file of the user's that has no EIA code is taken to be the plant that it is named for.
    taken = {*bundled_ids, *(plant.id for plant in plants.values() if plant.eia_codes)}
    found = {plant.id: Listing(plant.id, plant, None) for plant in plants.values()}
    for entry, ids in zip(entries, choices, strict=True):
        free = (each for each in ids if uses[each] == 1 and each not in taken)
        plant_id = by_code.get(entry.eia_code or 0) or next(free, ids[-1])
        if plant_id not in found or not found[plant_id].entry:
            found[plant_id] = Listing(plant_id, plants.get(plant_id), entry)
    return sorted(found.values(), key=lambda listing: listing.id)


def _ids(entry: Entry) -> list[str]:
    name = id_from_text(entry.name)
    # A file that is named by a number is that of an EIA code.
    name = f"plant_{name}" if name.isdecimal() else name
    ends = (entry.first("state"), str(entry.eia_code or entry.first("eha_id")))
    return [name, *(f"{name}_{id_from_text(end)[:15]}" for end in ends if end)]


def narrowed(
    found: Iterable[Listing], states: Collection[str], operators: Iterable[str]
) -> list[Listing]:
    """Keep the plants in any of `states` whose operator has the words of any of `operators`."""
    wanted = [set(_words(operator)) or {operator} for operator in operators]
    return [
        listing
        for listing in found
        if (not states or listing.get("state").upper() in states)
        and (not wanted or any(words <= own for words in wanted for own in listing.operators))
    ]


def matching(found: Sequence[Listing], text: str) -> list[Listing]:
    """Keep the plants that have this EIA code, or a name or river with all these words' starts."""
    words = _words(text)

    def fits(name: tuple[str, ...]) -> bool:
        return all(any(own.startswith(word) for own in name) for word in words)

    if text.strip().isdecimal():
        return _called(found, text)
    return [one for one in found if any(map(fits, (*one.names, _words(one.get("river")))))]


def one_name_each(found: Sequence[Listing], arguments: Sequence[str]) -> Iterator[str]:
    """Join the words of a name that was typed without quotes, as in ``add John Day Libby``."""
    known = {name for listing in found for name in listing.names}
    at = 0
    while at < len(arguments):
        ends = range(min(len(arguments), at + 6), at + 1, -1)
        end = next((end for end in ends if _words(" ".join(arguments[at:end])) in known), at + 1)
        yield " ".join(arguments[at:end])
        at = end


def the_one(found: Sequence[Listing], text: str) -> Listing:
    """Return the plant that `text` names, or raise an error that lists the candidates."""
    candidates = _called(found, text)
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        problem = f"{text!r} could be any of {len(candidates)} plants. Give its code, or --state:"
    elif text.strip().isdecimal():
        raise InputError(f"no hydropower plant in the inventory has the EIA code {text}")
    else:
        names = {" ".join(name) for listing in found for name in listing.names}
        near = difflib.get_close_matches(" ".join(_words(text)), sorted(names), cutoff=0.75)
        candidates = [one for one in found if any(" ".join(name) in near for name in one.names)]
        problem = f"no plant is called {text!r}." + (" These are near:" if candidates else "")
    candidates.sort(key=lambda listing: -listing.capacity_mw)
    lines = [*map(str, candidates[:_MOST_CANDIDATES_SHOWN])]
    if len(candidates) > len(lines):
        lines.append("... `tailrace plants` lists them all")
    raise InputError("\n  ".join([problem, *lines]))


def _called(found: Sequence[Listing], text: str) -> list[Listing]:
    if (code := text.strip()).isdecimal():
        return [one for one in found if code.lstrip("0") in map(str, one.eia_codes)]
    if "_" in text and (by_id := [one for one in found if one.id == text]):
        return by_id
    words = _words(text)
    having = [one for one in found if words and any(set(words) <= set(n) for n in one.names)]
    return [one for one in having if words in one.names] or having
