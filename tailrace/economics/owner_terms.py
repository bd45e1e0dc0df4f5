"""The finances that apply at one plant under one scenario, with nothing left unsaid."""

from dataclasses import dataclass

from tailrace.economics.methods import method_of
from tailrace.finance.depreciation import MACRS_MULTIPLES, macrs, straight_line
from tailrace.finance.revenue_requirements import CapitalTerms
from tailrace.plants.ownership import Credit, Finances, OwnerType
from tailrace.plants.plant import Plant
from tailrace.settings.scenario import Scenario
from tailrace.units import Floats

#: The federal corporate rate (26 USC 11).
_PRIVATE_TAX_RATE = 0.21
#: The MACRS period of a hydraulic production plant (IRS Publication 946, asset class 49.11).
_DEPRECIATION_YEARS = 20
_DEBT_YEARS = 30
_FEDERAL_FLEETS = ("reclamation", "central_utah")


@dataclass(frozen=True)
class OwnerTerms:
    """The fields are the columns of the table ``owner_terms``."""

    owner_type: OwnerType | None
    owner_discount_rate: float
    tax_rate: float
    depreciation: str
    depreciation_years: int
    credit: Credit
    #: Why a credit that was asked for is withheld.
    credit_note: str | None
    labor_rules_met: bool
    debt_fraction: float
    debt_rate: float
    debt_years: int
    tax_exempt_debt: bool
    equity_return: float | None
    contract_usd_per_mwh: float | None
    contract_escalation_rate: float
    contract_first_year: int
    contract_last_year: int | None
    #: None where the licence is taken to be renewed.
    licence_end_year: int | None

    def depreciation_shares(self, years: int) -> Floats:
        """Return the share of a cost that is written off in each of its first `years`."""
        schedule = macrs if self.depreciation == "macrs" else straight_line
        return schedule(self.depreciation_years, max(years, self.depreciation_years + 1))[:years]


def has_finances(scenario: Scenario, plant: Plant) -> bool:
    """Say whether any apply. What the inventory knows is of today, and not of the 2010 study."""
    seen = method_of(scenario).plant_as_seen(plant, scenario.base_year)
    return bool(_said(seen.finances) or _said(scenario.finances))


def owner_terms(scenario: Scenario, plant: Plant) -> OwnerTerms:
    """Lay the plant's finances over the scenario's, and apply the law and the defaults."""
    given = scenario.finances.model_copy(update=_said(plant.finances))
    owner_type = _owner_type(given, plant)
    tax_rate = 0.0
    if owner_type == "private":
        tax_rate = _PRIVATE_TAX_RATE if given.tax_rate is None else given.tax_rate
    capital = CapitalTerms(
        given.debt_fraction or 0.0, given.debt_rate or 0.0, given.equity_return or 0.0, tax_rate
    )
    own_rate = given.equity_return is not None or capital.debt_fraction == 1
    years = given.depreciation_years or _DEPRECIATION_YEARS
    by_macrs = given.depreciation != "straight_line" and years in MACRS_MULTIPLES
    # What a scenario says of elective pay for other owners does not reach a federal plant.
    speaks = owner_type != "federal" or scenario.finances.owner_type == "federal"
    elective_pay = given.elective_pay if speaks else plant.finances.elective_pay
    asked = given.credit or "none"
    withheld = None if asked == "none" else _why_no_credit(owner_type, elective_pay)
    return OwnerTerms(
        owner_type=owner_type,
        owner_discount_rate=(
            capital.after_tax_cost_of_capital if own_rate else scenario.discount_rate
        ),
        tax_rate=tax_rate,
        depreciation="macrs" if by_macrs else "straight_line",
        depreciation_years=years,
        credit="none" if withheld else asked,
        credit_note=withheld,
        labor_rules_met=given.labor_rules_met is not False,
        debt_fraction=capital.debt_fraction,
        debt_rate=capital.debt_rate,
        debt_years=given.debt_years or _DEBT_YEARS,
        tax_exempt_debt=bool(given.tax_exempt_debt),
        equity_return=given.equity_return,
        contract_usd_per_mwh=given.contract_usd_per_mwh,
        contract_escalation_rate=given.contract_escalation_rate or 0.0,
        contract_first_year=given.contract_first_year or scenario.base_year,
        contract_last_year=given.contract_last_year,
        licence_end_year=None if given.relicensed else given.licence_end_year,
    )


def _said(finances: Finances) -> dict[str, object]:
    return {name: value for name, value in vars(finances).items() if value is not None}


def _owner_type(given: Finances, plant: Plant) -> OwnerType | None:
    """A bundled plant is federal unless its own file says otherwise."""
    if plant.finances.owner_type:
        return plant.finances.owner_type
    if plant.study_2010 or plant.fleet in _FEDERAL_FLEETS:
        return "federal"
    return given.owner_type or ("private" if given.tax_rate else None)


def _why_no_credit(owner_type: OwnerType | None, elective_pay: bool | None) -> str | None:
    if owner_type is None:
        return "No credit is counted until finances.owner_type says who the owner is."
    if owner_type == "federal" and not elective_pay:
        return "No credit is counted: of federal owners only TVA can take elective pay."
    if owner_type != "private" and elective_pay is False:
        return "No credit is counted: the owner pays no tax and does not take elective pay."
    return None
