"""What a levelized-cost study file holds. Money is real, in dollars of ``dollar_year``."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from tailrace.config import Fraction, Id, Model, NonNegative, Positive, Year
from tailrace.finance.depreciation import MACRS_MULTIPLES
from tailrace.settings.scenario import Rate
from tailrace.studies.fields import (
    ONE_OR_MORE,
    Charge,
    Described,
    DollarYear,
    HeatRate,
    LbPerMmbtu,
    PositiveFraction,
    check_name,
    needs,
    refuse_repeats,
)
from tailrace.units import GwpSet

MAX_LIFE_YEARS = 100
#: Resources x kinds of financing x service years.
MAX_CASES = 5000
_SHARE_TOLERANCE = 1e-3
#: A series of one point is constant, whatever its year.
_ANY_YEAR = 2000


def _as_points(given: Any) -> Any:
    if isinstance(given, int | float) and not isinstance(given, bool):
        if not given >= 0:
            raise ValueError(f"should be zero or more, not {given}")
        return [(_ANY_YEAR, given)]
    if not isinstance(given, list | tuple) or not given:
        raise ValueError(f"should be a number or a list of [year, value], not {given!r:.60}")
    return given


def _in_order(points: "Points") -> "Points":
    for (earlier, _), (later, _) in pairwise(points):
        if later <= earlier:
            raise ValueError(f"years must increase, but {later} follows {earlier}")
    return points


def _none_if_unknown(given: Any) -> Any:
    return None if given == "unknown" else given


Points = tuple[tuple[Year, NonNegative], ...]
#: One number, or [year, value] points: linear between them and level beyond the ends.
Series = Annotated[Points, BeforeValidator(_as_points), AfterValidator(_in_order)]
#: Written "unknown" where the source has no figure. What depends on it is then null.
SeriesOrUnknown = Annotated[Series | None, BeforeValidator(_none_if_unknown)]
TaxRate = Annotated[float, Field(ge=0, lt=1)]
ZERO: Points = ((_ANY_YEAR, 0.0),)
ONE: Points = ((_ANY_YEAR, 1.0),)


class Funding(Model):
    """Where the money comes from during one period of a project. Rates are nominal."""

    debt_fraction: Fraction
    debt_rate: Rate = 0.0
    equity_return: Rate = 0.0

    @model_validator(mode="after")
    def _price_each_source(self) -> Self:
        for field, share in (
            ("debt_rate", self.debt_fraction),
            ("equity_return", 1 - self.debt_fraction),
        ):
            if share and field not in self.model_fields_set:
                raise ValueError(f"{field} is required where debt_fraction is {self.debt_fraction}")
        return self

    @property
    def rate(self) -> float:
        return self.debt_fraction * self.debt_rate + (1 - self.debt_fraction) * self.equity_return


class Financing(Model):
    """One kind of owner."""

    term: Funding
    #: Without these, construction is funded as the term is, and development as construction is.
    construction: Funding | None = None
    development: Funding | None = None
    #: Debt and equity are repaid over this or the plant's life, whichever is shorter.
    max_term_years: Annotated[int, Field(ge=1)] = MAX_LIFE_YEARS
    debt_fee: Charge = 0.0
    federal_tax_rate: TaxRate
    state_tax_rate: TaxRate
    #: Collects deferred tax early, and repays investors with it.
    normalized: bool = False
    property_tax_rate: Charge
    insurance_rate: Charge
    #: Nominal. Only the default, the after-tax cost of capital, yields the required return exactly.
    discount_rate: Rate | None = None


class TaxClass(Model):
    """Federal incentives. The credits are by the year a plant enters service."""

    depreciation_years: int = 20
    production_credit_usd_per_mwh: Series = ZERO
    investment_credit: Series = ZERO

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.depreciation_years not in MACRS_MULTIPLES:
            raise ValueError(
                f"depreciation_years should be one of {', '.join(map(str, MACRS_MULTIPLES))}, "
                f"not {self.depreciation_years}"
            )
        if any(share > 1 for _, share in self.investment_credit):
            raise ValueError("investment_credit is a share of the investment: write 30% as 0.3")
        return self


class Fuel(Model):
    usd_per_mmbtu: SeriesOrUnknown
    #: Firm delivery, paid whether or not the plant runs.
    fixed_usd_per_kw_year: Series = ZERO
    co2_lb_per_mmbtu: LbPerMmbtu
    ch4_lb_per_mmbtu: LbPerMmbtu = 0.0
    n2o_lb_per_mmbtu: LbPerMmbtu = 0.0
    #: The year of these prices, if it is not the study's.
    dollar_year: DollarYear | None = None


class Carbon(Model):
    """Prices per short ton of CO2."""

    allowance_usd_per_ton: Series = ZERO
    transport_usd_per_ton: Series = ZERO
    storage_usd_per_ton: Series = ZERO


class Transmission(Model):
    """What every plant pays to reach the load."""

    usd_per_kw_year: Series = ZERO
    usd_per_mwh: Series = ZERO
    loss_fraction: Rate = 0.0


class Line(Model):
    """A new line to a remote plant, which pays for the share of it that it fills."""

    capital_usd: NonNegative
    capacity_mw: Positive
    loss_fraction: Rate


class Phase(Model):
    months: Annotated[int, Field(ge=1, le=360)]
    share: Fraction
    development: bool = False


class Resource(Model):
    """A plant that could be built."""

    name: str = ""
    note: str = ""
    #: Without interest or escalation during construction.
    overnight_usd_per_kw: NonNegative
    #: The year of this plant's capital and O&M costs, if it is not the study's.
    dollar_year: DollarYear | None = None
    #: Scales the overnight cost from `dollar_year`, or the trend's first year, to construction.
    cost_trend: Id | None = None
    fixed_om_follows_trend: bool = False
    #: Any development comes first. Empty means no lead time.
    schedule: Annotated[tuple[Phase, ...], Field(max_length=12)]
    life_years: Annotated[int, Field(ge=1, le=MAX_LIFE_YEARS)]
    capacity_factor: Annotated[PositiveFraction | None, BeforeValidator(_none_if_unknown)]
    #: Share of output lost each year.
    degradation: Charge = 0.0
    #: Both kinds of O&M leave out property tax and insurance.
    fixed_om_usd_per_kw_year: SeriesOrUnknown
    variable_om_usd_per_mwh: SeriesOrUnknown
    fuel: Id | None = None
    heat_rate_btu_per_kwh: HeatRate | None = None
    co2_captured_fraction: Fraction = 0.0
    #: Pays the study's `integration_usd_per_mwh`.
    needs_integration: bool = False
    #: Without one, 20-year depreciation and no credit.
    tax_class: Id | None = None
    line: Id | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        total = sum(phase.share for phase in self.schedule)
        if self.schedule and abs(total - 1) > _SHARE_TOLERANCE:
            raise ValueError(f"the shares of schedule sum to {total:g}, not 1")
        if any(b.development and not a.development for a, b in pairwise(self.schedule)):
            raise ValueError("in schedule, development must come before construction")
        needs(self, "fuel", "heat_rate_btu_per_kwh")
        needs(self, "heat_rate_btu_per_kwh", "fuel")
        if self.co2_captured_fraction and self.fuel is None:
            raise ValueError("co2_captured_fraction needs a fuel")
        return self


class LevelizedStudy(Described):
    """A whole study, after ``extends`` and ``like`` have been resolved."""

    dollar_year: DollarYear
    inflation: Annotated[float, Field(gt=-0.1, lt=0.5)]
    #: The first of these, under `base_financing`, is the base case.
    service_years: Annotated[tuple[Year, ...], ONE_OR_MORE, Field(min_length=1)]
    base_financing: Id
    #: Whether credits are left out, limited to the project's own federal tax, or used as earned.
    tax_credits: Literal["none", "project", "full"] = "none"
    #: The warming potentials behind ``tonnes_co2e_per_mwh``.
    gwp: GwpSet = "sar"
    integration_usd_per_mwh: Series = ZERO
    carbon: Carbon = Field(default_factory=Carbon)
    transmission: Transmission = Field(default_factory=Transmission)
    financing: dict[Id, Financing]
    tax_classes: dict[Id, TaxClass] = Field(default_factory=dict)
    #: Each on any scale.
    cost_trends: dict[Id, Series] = Field(default_factory=dict)
    fuels: dict[Id, Fuel] = Field(default_factory=dict)
    lines: dict[Id, Line] = Field(default_factory=dict)
    resources: Annotated[dict[Id, Resource], Field(min_length=1)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_name("base_financing", self.base_financing, "financing", self.financing)
        refuse_repeats(self.service_years, "service_years")
        cases = len(self.resources) * len(self.financing) * len(self.service_years)
        if cases > MAX_CASES:
            raise ValueError(
                f"resources x financing x service_years is {cases:,} cases, over the limit of "
                f"{MAX_CASES:,}; split the study"
            )
        for name, points in self.cost_trends.items():
            if not all(value for _, value in points):
                raise ValueError(f"cost_trends.{name}: every value must be above zero")
        for name, resource in self.resources.items():
            for field, section in (
                ("cost_trend", "cost_trends"),
                ("fuel", "fuels"),
                ("tax_class", "tax_classes"),
                ("line", "lines"),
            ):
                where = f"resources.{name}.{field}"
                check_name(
                    where, getattr(resource, field), field.replace("_", " "), getattr(self, section)
                )
        return self
