"""Scenarios: the ``[scenarios.<name>]`` tables of ``tailrace.toml``, and the built-in ones."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from tailrace.config import Fraction, Id, Model, NonNegative, Positive, Year, merged, suggest
from tailrace.plants.ownership import Finances
from tailrace.settings.hydrology import Hydrology
from tailrace.units import GwpSet

CostModel = Literal["ineel_2003", "ornl_2015", "real_projects"]
Rate = Annotated[float, Field(ge=0, le=0.5)]
RealRate = Annotated[float, Field(ge=0, le=0.25)]
Escalation = Annotated[float, Field(ge=-0.1, le=0.2)]
_STUDY_INFLATION = 0.018
#: Estimated: about one new gas turbine.
_USUAL_CAPACITY_LIMIT_MW = 100.0


def _nominal(real_rate: float, inflation_rate: float) -> float:
    return round((1 + real_rate) * (1 + inflation_rate) - 1, 12)


class Scenario(Model):
    """One set of assumptions. The defaults are those of Reclamation (2010), chapters 4 to 7."""

    name: Id
    description: str = ""
    based_on: Id | None = None
    #: Whose prices, emission rates, cost levels, runner gains and method apply: the study's, which
    #: builds everything in one year and has nothing fail, or the newest.
    basis: Literal["study_2010", "current"] = "study_2010"
    hydrology: Hydrology = Field(default_factory=Hydrology)

    #: Present values are at the start of this year, in its dollars.
    base_year: Annotated[Year, Field(ge=2002)] = 2010
    online_year: Year = 2015
    life_years: Annotated[int, Field(ge=1, le=100)] = 50
    #: Work may be put off to any of this many years, from `online_year`.
    programme_years: Annotated[int, Field(ge=1, le=30)] = 1
    #: Always nominal. Where there is a `real_discount_rate`, it follows from that and inflation.
    discount_rate: Rate = 0.04375
    real_discount_rate: RealRate | None = None
    comparison_discount_rates: tuple[Rate, ...] = (0.04375, 0.08, 0.12)
    #: Where there are any, the plan is shown at these in their place.
    comparison_real_rates: tuple[RealRate, ...] = ()
    inflation_rate: Escalation = _STUDY_INFLATION
    om_real_escalation_rate: Escalation = 0.005

    cost_model: CostModel = "ineel_2003"
    capital_cost_scale: Positive = 1.0
    energy_price_scale: NonNegative = 1.0

    #: Points of (capacity factor, $/kW-yr) for a plant that enters service in 2015. The study's
    #: text puts $200 at 87%; its appendix was computed with 100%.
    capacity_value_curve: tuple[tuple[Fraction, NonNegative], ...] = ((0, 12), (0.3, 120), (1, 200))
    #: One value for every kilowatt instead, in dollars of `base_year`; it rises with inflation.
    capacity_usd_per_kw_year: Annotated[float, Field(ge=0, le=2000)] | None = None
    #: Or take that value from this reference plant's levelized fixed cost.
    capacity_reference_plant: str | None = None
    capacity_basis: Literal["nameplate", "dependable"] = "nameplate"
    #: The most new capacity that the market would pay one plant for. See `most_credited_mw`.
    capacity_limit_mw: NonNegative | None = None

    gwp: GwpSet = "sar"
    #: In dollars of `base_year`; it rises with inflation.
    carbon_price_usd_per_tonne: NonNegative = 0.0
    finances: Finances = Finances()

    @model_validator(mode="before")
    @classmethod
    def _nominal_rate(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        inflation = given.get("inflation_rate", _STUDY_INFLATION)
        try:
            nominal = _nominal(float(given["real_discount_rate"]), float(inflation))
            agree = math.isclose(float(given.get("discount_rate", nominal)), nominal)
        except (KeyError, TypeError, ValueError):
            return given
        if not agree:
            raise ValueError(
                "give discount_rate, which is nominal, or real_discount_rate; not both"
            )
        # A rate out of range is reported under the name that the user wrote.
        return {**given, "discount_rate": min(max(nominal, 0.0), 0.5)}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.online_year < self.base_year:
            raise ValueError(
                f"online_year ({self.online_year}) is before base_year ({self.base_year})"
            )
        factors = [factor for factor, _ in self.capacity_value_curve]
        if not factors or any(a >= b for a, b in pairwise(factors)):
            raise ValueError("capacity_value_curve needs points in rising order of capacity factor")
        return self

    def before_valuing(self) -> "Scenario":
        """Return its water and its years alone, for work that no rate or cost should rerun."""
        kept = "name", "basis", "hydrology", "base_year", "online_year", "life_years"
        return Scenario(**{name: getattr(self, name) for name in (*kept, "inflation_rate")})

    @property
    def operating_years(self) -> range:
        return range(self.online_year, self.online_year + self.life_years)

    @property
    def plan_rates(self) -> list[float]:
        """The nominal rates at which the plan is shown, its own among them, in rising order."""
        real = [_nominal(rate, self.inflation_rate) for rate in self.comparison_real_rates]
        return sorted({self.discount_rate, *(real or self.comparison_discount_rates)})

    @property
    def has_capacity_price(self) -> bool:
        """Whether every credited kilowatt is worth the same, whatever its capacity factor."""
        return bool(self.capacity_reference_plant) or self.capacity_usd_per_kw_year is not None

    @property
    def most_credited_mw(self) -> float:
        """Only the study's curve on nameplate, which pays idle capacity little, has no limit."""
        if self.capacity_limit_mw is not None:
            return self.capacity_limit_mw
        limited = self.capacity_basis == "dependable" or self.has_capacity_price
        return _USUAL_CAPACITY_LIMIT_MW if limited else math.inf


#: The base year of the scenario ``current``.
TODAY = 2026
#: The federal water-resources discount rate for fiscal year 2026 (see docs/methods/economics.md).
FEDERAL_DISCOUNT_RATE = 0.0325
#: The fixed cost of the Sixth Power Plan's frame gas turbine, $56 in 2006, by the GDP deflator.
GAS_TURBINE_USD_PER_KW_YEAR = 87.0

BUILT_IN: dict[str, dict[str, Any]] = {
    "study_2010": {
        "description": "The assumptions of Reclamation's 2010 study",
        "hydrology": {"years": (1980, 2009), "calibrated": False},
    },
    "current": {
        "description": "The newest prices, emission rates and flows in the home folder",
        "basis": "current",
        "base_year": TODAY,
        "online_year": 2031,
        "programme_years": 10,
        "real_discount_rate": FEDERAL_DISCOUNT_RATE,
        "comparison_real_rates": (0.02, 0.07),
        "cost_model": "real_projects",
        "capacity_basis": "dependable",
        "capacity_usd_per_kw_year": GAS_TURBINE_USD_PER_KW_YEAR,
        "gwp": "ar5",
    },
    "dry_future": {
        "description": "As current, with 15% less water arriving two weeks earlier (illustrative)",
        "based_on": "current",
        "hydrology": {"flow_scale": 0.85, "flow_shift_days": -14},
    },
}


def overlaid(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Change a scenario's settings, and drop whatever of `base` would overrule the change."""
    result, window = merged(base, changes), changes.get("hydrology")
    if "discount_rate" not in changes and result.get("real_discount_rate") is not None:
        result.pop("discount_rate", None)
    elif "discount_rate" in changes and "real_discount_rate" not in changes:
        result["real_discount_rate"] = None
    if "comparison_discount_rates" in changes:
        result["comparison_real_rates"] = changes.get("comparison_real_rates", ())
    if changes.get("capacity_usd_per_kw_year") is not None:
        result["capacity_reference_plant"] = changes.get("capacity_reference_plant")
    elif "capacity_value_curve" in changes or changes.get("capacity_basis") == "nameplate":
        result["capacity_usd_per_kw_year"] = None
    if isinstance(window, Mapping) and "latest_years" in window and "years" not in window:
        result["hydrology"] = {**result["hydrology"], "years": None}
    return result


def resolve_scenarios(given: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Lay the user's scenario tables over the built-in ones and apply ``based_on``.

    A new scenario is based on ``current`` unless it says otherwise.
    """
    for name, table in given.items():
        if not isinstance(table, Mapping):
            raise ValueError(f"{name!r} must be inside a table such as [scenarios.current]")
    new = {name: {"based_on": "current", "description": ""} for name in given.keys() - BUILT_IN}
    bases = BUILT_IN | dict(sorted(new.items()))
    tables = {name: overlaid(base, given.get(name, {})) for name, base in bases.items()}

    def resolve(name: str, children: tuple[str, ...]) -> dict[str, Any]:
        own, parent = tables[name], tables[name].get("based_on")
        if parent is None:
            return {**own, "name": name}
        if not isinstance(parent, str) or parent not in tables:
            raise ValueError(
                f"{name}.based_on: no scenario is called {parent!r}; {suggest(str(parent), tables)}"
            )
        if parent in (name, *children):
            raise ValueError(f"{name}.based_on: {parent!r} leads back to {name!r}")
        return overlaid(resolve(parent, (name, *children)), {**own, "name": name})

    return {name: resolve(name, ()) for name in tables}
