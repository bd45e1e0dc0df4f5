"""Numbers and names as a reader would say them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

MILLION = 1e6
MWH_PER_GWH = 1000.0
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
INPUTS = {
    "hydrology": "River flows",
    "model_error": "Model error",
    "capacity_value": "Value of capacity",
    "price": "Prices",
    "capital": "Capital cost",
    "discount_rate": "Discount rate",
    "spill": "Water caught",
    "runner_gain": "Efficiency gained",
    "failure": "Risk of failure",
    "flexibility": "Value of flexibility",
}
VERDICTS = {"fund": "fit to fund", "study": "one to study first", "no": "not fit to fund"}
KINDS = {
    "uprate": "uprate",
    "new_unit": "new unit",
    "runner": "runner replacement",
    "rewind": "rewind",
    "runner_rewind": "full refurbishment",
    "repair": "repair",
}
RATINGS = {1: "complete", 2: "some omissions", 3: "major shortcomings", 4: "no usable record"}
_WORKS = {
    "runner": "New runners",
    "rewind": "Rewind",
    "runner_rewind": "Runners and rewind",
    "repair": "Repair",
}
_GENERIC = re.compile(rf"uprate_(?P<pct>[\d.e+-]+)|(?P<kind>{'|'.join(_WORKS)})(_\d+)?")
_UNITS_NAMED = 3
_UNITS = {
    "usd_per_kw_year": "$/kW-yr",
    "usd_per_annual_kwh": "$/(kWh/yr)",
    "usd_per_kw": "$/kW",
    "usd_per_year": "$/yr",
    "usd_per_mwh": "$/MWh",
    "usd_per_tonne": "$/t",
    "usd": "$",
    "per_mwh": "per MWh",
    "per_year": "per year",
    "rpm": "rpm",
    "mwh": "MWh",
    "mw": "MW",
    "kw": "kW",
    "pct": "%",
    "cfs": "cfs",
    "ft": "ft",
    "af": "acre-ft",
}
_UNIT_SUFFIX = re.compile(rf"_({'|'.join(_UNITS)})$")
_SPELLINGS = {
    word.lower(): word
    for word in (
        "NPV",
        "BCR",
        "IRR",
        "PV",
        "CO2e",
        "EIA",
        "eGRID",
        "GWP",
        "IDC",
        "P10",
        "P50",
        "P90",
    )
} | {"om": "O&M"}


def fixed(value: float, decimals: int) -> str:
    # Adding zero turns a rounded -0.0 into 0.0.
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "\N{MINUS SIGN}")


def whole(value: float) -> str:
    return fixed(value, 0)


def tenths(value: float) -> str:
    """Show one decimal, or two where one would hide a small amount."""
    return fixed(value, 2 if 0.005 <= abs(value) < 0.05 else 1)


def hundredths(value: float) -> str:
    return fixed(value, 2)


def about(value: float) -> str:
    """Show three significant figures, but every digit of a large number."""
    return fixed(value, 0 if abs(value) >= 99.95 or not value else 1 if abs(value) >= 9.995 else 2)


def millions(value: float) -> str:
    return tenths(value / MILLION)


def thousands(value: float) -> str:
    return tenths(value / 1000)


def usd(value: float) -> str:
    """Write an amount for a sentence: $1.29B, $87.7M, $233k."""
    sign = "\N{MINUS SIGN}" if value <= -0.5 else ""
    for size, suffix in ((1e9, "B"), (MILLION, "M"), (1e3, "k")):
        if abs(value) >= 0.9995 * size:
            return f"{sign}${re.sub(r'[.]0+$', '', about(abs(value) / size))}{suffix}"
    return f"{sign}${whole(abs(value))}"


def chance(fraction: float) -> str:
    """Write a probability, never as a certainty: it comes from a sample of assumed spreads."""
    return ">99%" if fraction > 0.99 else "<1%" if fraction < 0.01 else f"{fraction:.0%}"


def percent(fraction: float) -> str:
    return f"{round(100 * fraction, 3):g}%"


def share(fraction: float) -> str:
    return f"{whole(100 * fraction)}%"


def increase(pct: float) -> str:
    return f"+{pct:g}%"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def some(items: Sequence[str], most: int = 12) -> str:
    """List the first few, and count the rest."""
    return listed([*items[:most], f"{len(items) - most:,} more"] if len(items) > most else items)


def work(row: Mapping[str, Any]) -> str:
    """Name the option of a row, and its units if it has them. A project goes by its id."""
    if not (generic := _GENERIC.fullmatch(row["option"])):
        return f"Project {row['option']}"
    if generic["pct"]:
        return f"Uprate +{generic['pct']}%"
    names = row.get("unit_names")
    return _WORKS[generic["kind"]] + (f" ({_units(names.split(', '))})" if names else "")


def _units(names: Sequence[str]) -> str:
    if len(names) == 1:
        return f"unit {names[0]}"
    first = int(names[0]) if names[0].isdecimal() else 0
    if list(names) == [str(first + step) for step in range(len(names))]:
        return f"units {names[0]}\N{EN DASH}{names[-1]}"
    return f"units {', '.join(names)}" if len(names) <= _UNITS_NAMED else count(len(names), "unit")


def in_sentence(text: str) -> str:
    return text[:1].lower() + text[1:]


def work_at(row: Mapping[str, Any]) -> str:
    """Name an option with its plant."""
    return f"{row['name']}, {in_sentence(work(row))}"


def terms(scenario: Mapping[str, Any]) -> str:
    """State a scenario's prices, dollars and rate."""
    real, nominal = (percent(scenario[key]) for key in ("real_discount_rate", "discount_rate"))
    return (
        f"Prices: {scenario['price_vintage'] or 'not available'}. Present values are in "
        f"{scenario['base_year']} dollars, over {scenario['life_years']} years from "
        f"{scenario['online_year']}, discounted at {real} real ({nominal} nominal)."
    )


def proper(name: str) -> str:
    """Write an id as a proper name, and leave any other text as it was given."""
    return name.replace("_", " ").title() if re.fullmatch("[a-z_]+", name) else name


def fleet_name(fleet: str) -> str:
    return "Your plants" if fleet == "user" else proper(fleet)


def heading(name: str) -> tuple[str, str]:
    """Split a column's name into words and its unit: rated_head_ft is ("Rated head", "ft")."""
    suffix = _UNIT_SUFFIX.search(name)
    first, *rest = name[: suffix.start() if suffix else None].split("_")
    words = [_SPELLINGS.get(first, first.capitalize()), *(_SPELLINGS.get(w, w) for w in rest)]
    return " ".join(words), _UNITS[suffix[1]] if suffix else ""


def label(name: str) -> str:
    """Write an id as words, with its unit if it has one."""
    words, unit = heading(name)
    return f"{words} ({unit})" if unit else words
