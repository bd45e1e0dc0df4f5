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
RATINGS = {1: "complete", 2: "some omissions", 3: "major shortcomings", 4: "no usable record"}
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


def work_at(job: Mapping[str, Any]) -> str:
    """Name a job with its plant."""
    return f"{job['name']}: {job['job_name']}"


def action(job: Mapping[str, Any]) -> str:
    """Give a job's action, and say so if it is worth doing but the plan leaves it out."""
    left_out = job["action"] in ("go", "develop") and not job["in_programme"]
    return str(job["action"]).replace("_", " ") + " (left out)" * left_out


def cost_dollars(jobs: Sequence[Mapping[str, Any]]) -> str:
    """Name the dollars that the costs of these jobs are in."""
    years = {job["capital_dollar_year"] for job in jobs}
    return f"{years.pop()} dollars" if len(years) == 1 else "dollars of each job's year"


def cost(job: Mapping[str, Any]) -> str:
    """Say what a job costs. A quote is said as it was given, and then in the plan's dollars."""
    amount, year = usd(job["capital_usd"]), job["capital_dollar_year"]
    if year != job["dollar_year"]:
        amount += f" in {year} dollars"
    if job["quoted_usd"] is None:
        return f"estimated at {amount}"
    quoted = f"quoted at {_as_quoted(job, 'quoted_usd')}"
    if job["quote_dollar_year"] != year:
        return f"{quoted}, which is {usd(job['capital_usd'])} in {year} dollars"
    is_as_given = usd(job["quoted_usd"]) == usd(job["capital_usd"])
    return quoted if is_as_given else f"{quoted}, and counted as {amount}"


def break_even(job: Mapping[str, Any]) -> str:
    """Say, as a sentence, the quote at which a job's NPV is zero."""
    if job["break_even_quote_usd"] <= 0 and job["action"] == "required":
        return "It is not done to pay, and has no break-even cost."
    if job["break_even_quote_usd"] <= 0:
        return "It would not pay even if it cost nothing."
    return f"It breaks even at a quote of {_as_quoted(job, 'break_even_quote_usd')}."


def _as_quoted(job: Mapping[str, Any], key: str) -> str:
    year = job["quote_dollar_year"]
    is_plain = year == job["dollar_year"] == job["capital_dollar_year"]
    return usd(job[key]) + ("" if is_plain else f" in {year} dollars")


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
