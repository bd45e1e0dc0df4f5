"""An owner's finances: ``[finances]`` in a plant file, or in a scenario of ``tailrace.toml``."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tailrace.config import Fraction, Model, NonNegative, Year
from tailrace.finance.depreciation import MACRS_MULTIPLES

#: ``public`` is a state, city, district or tribe; ``private`` is any owner that pays income tax.
OwnerType = Literal["federal", "public", "cooperative", "private"]
Credit = Literal["none", "45Y", "48E", "best"]
_Rate = Annotated[float, Field(ge=0, le=0.5)]
_Term = Annotated[int, Field(ge=1, le=100)]


class Finances(Model):
    """What the owner has said. A plant's settings are laid over its scenario's, one by one."""

    owner_type: OwnerType | None = None

    #: Federal and state income tax together.
    tax_rate: Annotated[float, Field(ge=0, le=0.6)] | None = None
    depreciation: Literal["macrs", "straight_line"] | None = None
    depreciation_years: _Term | None = None

    credit: Credit | None = None
    #: Whether the work meets the wage and apprenticeship rules, without which a credit is a fifth.
    labor_rules_met: bool | None = None
    #: Whether an owner that pays no tax is paid the credit in cash.
    elective_pay: bool | None = None

    debt_fraction: Fraction | None = None
    debt_rate: _Rate | None = None
    debt_years: _Term | None = None
    tax_exempt_debt: bool | None = None
    equity_return: _Rate | None = None

    #: For energy and capacity together, in dollars of `contract_first_year`.
    contract_usd_per_mwh: NonNegative | None = None
    contract_escalation_rate: Annotated[float, Field(ge=-0.1, le=0.2)] | None = None
    contract_first_year: Year | None = None
    contract_last_year: Year | None = None

    #: The owner earns nothing after this year, unless the plant is `relicensed`.
    licence_end_year: Year | None = None
    relicensed: bool | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        years = self.depreciation_years
        if self.depreciation == "macrs" and years and years not in MACRS_MULTIPLES:
            periods = ", ".join(map(str, MACRS_MULTIPLES))
            raise ValueError(
                f"depreciation_years: MACRS has periods of {periods} years, not {years}; "
                'choose one, or set depreciation = "straight_line"'
            )
        first, last = self.contract_first_year, self.contract_last_year
        if first and last and last < first:
            raise ValueError(f"contract_last_year ({last}) is before contract_first_year ({first})")
        if self.contract_usd_per_mwh is not None and not last:
            raise ValueError("contract_last_year: is required with contract_usd_per_mwh")
        if self.debt_fraction and self.debt_rate is None:
            raise ValueError("debt_rate: is required with debt_fraction")
        if self.tax_rate and self.owner_type not in (None, "private"):
            raise ValueError(
                f"tax_rate: a {self.owner_type} owner pays no income tax; "
                'leave it out, or set owner_type = "private"'
            )
        return self
