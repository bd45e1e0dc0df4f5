"""What the headings of a planner's spreadsheet mean."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from tailrace.sources.tabular.measures import spaced, words_of

#: A ``plan`` has only projects and their years.
SheetKind = Literal["units", "projects", "outages", "plan"]


class Component(NamedTuple):
    """A part of a unit: the words for it, and its fields of `Unit`."""

    words: str
    year: str
    condition: str
    cost: str


def _plain(name: str, words: str) -> Component:
    return Component(words, f"{name}_year", f"{name}_condition", f"{name}_cost_usd")


#: Those that may be named after another, as in "generator breaker", come first.
COMPONENTS = {
    "transformer": _plain("transformer", "(gsu |step up |main )?transformer|gsu|xfmr"),
    "governor": _plain("governor", "governor|gov"),
    "exciter": _plain("exciter", "exciter|excitation( system)?|avr"),
    "breaker": _plain("breaker", "(generator |gen |unit )?(circuit )?breaker|gcb"),
    "turbine": Component(
        "(turbine )?runner|turbine", "runner_year", "turbine_condition", "runner_cost_usd"
    ),
    "generator": Component(
        "(generator |gen |stator )?(rewind|rewound|winding)|generator|gen|stator",
        "rewind_year",
        "generator_condition",
        "rewind_cost_usd",
    ),
}

_YEAR = "(year|yr|date|vintage|installed|install|installation|replaced|in service|of|last)"
_CONDITION = "(hydroamp )?(ci|condition|cond|score|index)( index| score| rating)?( 0( to)? 10)?"
_MILLIONS, _THOUSANDS = "m|mm|mil|millions?|musd", "k|thousands?|000s?|kusd"
_MONEY = rf"( (usd|dollars|in|{_MILLIONS}|{_THOUSANDS}|(fy)?(19|20)\d\d))*"
_PLANT = (
    "(hydro |power )?(plant|station|facility|site|powerhouse|development)( name| id| code)?"
    "|eia( plant)?( code| id)?"
)
_UNIT = r"units?( s)?( no| nos| number| numbers| name| id| affected)?"
_DUE = "( date| year)?"

_UNITS = {
    "plant": _PLANT,
    "unit": _UNIT,
    "capacity_kw": "((unit|rated|nameplate|installed|capacity|rating|size) )*(mw|kw)"
    "( capacity| rating)?",
    "turbine_type": "(turbine|runner) type",
    "overhaul_year": f"({_YEAR} )*(turbine )?overhaul(ed)?( {_YEAR})*",
    "transformer": f"(shared )?({COMPONENTS['transformer'].words}) (name|id|no|tag|bank)",
} | {
    name: pattern
    for part in COMPONENTS.values()
    for name, pattern in (
        (part.year, f"({_YEAR} )+({part.words})( {_YEAR})*|({part.words})( {_YEAR})+"),
        (part.condition, f"({part.words}) {_CONDITION}|{_CONDITION} ({part.words})"),
        (part.cost, f"({part.words}) (replacement )?cost{_MONEY}"),
    )
}
_PROJECTS = {
    "id": "(project |proj |job )?(id|no|number|code|ref)|option",
    "plant": _PLANT,
    "units": _UNIT,
    "name": "(project |job |work )?(description|name|title|scope)( of work)?|project|job|work",
    "kind": "(project |work |job )?(type|kind|category)( of work)?",
    "capital_usd": rf"((19|20)\d\d )?((total|capital|estimated|est|project|quoted) )*"
    f"(quote|cost|capex|capital|estimate|budget){_MONEY}",
    "dollar_year": "(dollar|usd|cost|quote|price|estimate) year",
    "om_usd_per_year": f"(added |annual )?(o m|om|opex)( cost)?{_MONEY}(( per| a)? (year|yr))?",
    "benefit_usd_per_year": f"(other |annual )?(benefits?|savings?){_MONEY}(( per| a)? (year|yr))?",
    "outage_months": "outage( duration| length)? (months?|mos?)|months out( of service)?",
    "added_kw": "(added|additional|incremental|uprate|extra)( capacity)? (mw|kw)"
    "|(mw|kw) (added|gain|increase)",
    "efficiency_gain_pct": "(efficiency|eff) (gain|increase)( pct| percent)?",
    "required_by": f"(required|needed|need|due)( by| in service)?{_DUE}|deadline",
    "online_year": f"(planned |target |plan )?((in service|online|on line|completion){_DUE}"
    "|isd|cod|year|fy)",
    "mandatory": "(mandatory|must do|compliance|regulatory|is required)( y n| yes no)?"
    "|required (y n|yes no)",
    "water": "water( source)?",
}
_OUTAGES = {
    "plant": _PLANT,
    "unit": _UNIT,
    "event": "(gads |nerc )?(event|outage) (type|class)|gads( event)?|type|event",
    "start": "(outage |event )?(start|started|begin|began|from|date)( date| time| out)*",
    "end": "(outage |event )?(end|ended|finish|to|returned|restored)( date| time)*",
    "hours": "((outage|forced|duration|total) )*(hours|hrs|h)( out)?",
    "component": "(failed |cause )?(component|equipment|system)|cause",
}
#: Each kind's columns, and those of which it needs one from each group.
_LAYOUTS: dict[SheetKind, tuple[dict[str, str], list[set[str]]]] = {
    "units": (_UNITS, [{"plant"}, {"unit"}, _UNITS.keys() - {"plant", "unit"}]),
    "outages": (_OUTAGES, [{"plant"}, {"unit"}, {"start"}, {"hours", "end"}]),
    "projects": (_PROJECTS, [{"plant"}, {"id", "name"}, {"kind", "capital_usd"}]),
    "plan": (
        {name: _PROJECTS[name] for name in ("id", "name", "online_year", "required_by")},
        [{"id", "name"}, {"online_year", "required_by"}],
    ),
}
NEEDED = (
    "units need Plant, Unit and such as MW or Turbine CI; projects need Plant, ID or Description, "
    "and Type or Quote; outages need Plant, Unit, Start, and Hours or End"
)


def _words(heading: str) -> str:
    text = re.sub(r"\b1,?000s?\b", " 000 ", spaced(heading[:200]))
    text = re.sub(r"(?i)^\s*(required)\s*\?", r"is \1", text)
    return words_of(re.sub(r"(?:US)?\$", " usd ", text).replace("#", " no "))


def recognise(headings: Sequence[str]) -> tuple[SheetKind, dict[str, int]] | None:
    """Return the kind of sheet that knows most of these headings, and each column's position."""
    words = [_words(heading) for heading in headings]
    fitting = []
    for kind, (patterns, needed) in _LAYOUTS.items():
        positions: dict[str, int] = {}
        for at, heading in enumerate(words):
            names = (name for name in patterns if name not in positions)
            if name := next((n for n in names if re.fullmatch(patterns[n], heading)), None):
                positions[name] = at
        # Work that has a type and no plant is a faulty list of projects, and not a plan.
        typed = kind == "plan" and any(re.fullmatch(_PROJECTS["kind"], w) for w in words)
        if all(group & positions.keys() for group in needed) and not typed:
            fitting.append((kind, positions))
    return max(fitting, key=lambda found: len(found[1]), default=None)


def dollars_in(text: str) -> float | None:
    """Return the dollars in one of the amounts that a heading names: 1e6 for "Quote $M"."""
    words = re.sub(r"\bo m\b", "om", _words(text))
    if re.search(rf"\b({_MILLIONS})\b", words):
        return 1e6
    return 1e3 if re.search(rf"\b({_THOUSANDS})\b", words) else None


def dollar_year_in(heading: str) -> int | None:
    """Return the year in a heading like "Quote 2026 $M"."""
    year = re.search(r"(?<!\d)(19|20)\d\d(?!\d)", heading)
    return int(year[0]) if year else None


def components_in(text: str) -> list[str]:
    """List the components that some words name."""
    words, named = words_of(text), []
    for name, component in COMPONENTS.items():
        words, count = re.subn(rf"\b({component.words})s?\b", "", words)
        named += [name] * bool(count)
    return named
