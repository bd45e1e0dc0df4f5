"""What thermal capacity costs in place of hydropower (USACE, Millers Ferry Appendix F, 5.3)."""

from typing import NamedTuple

from tailrace.finance.time_value import capital_recovery_factor


class CapacityValue(NamedTuple):
    """The parts of a capacity value, each in $/kW-yr."""

    payment: float
    flexibility_adjustment: float
    availability_adjustment: float

    @property
    def total(self) -> float:
        return sum(self)


def capacity_payment_usd_per_kw_yr(
    overnight_usd_per_kw: float,
    fixed_om_usd_per_kw_yr: float,
    interest_rate: float,
    life_years: float,
    depreciation_rate: float,
) -> float:
    """Return overnight cost x (capital recovery factor + depreciation rate) + fixed O&M.

    Capital recovery already repays the principal, so depreciation is a charge on top of it. The
    Corps adds one; a rate of zero gives the plain annuity.
    """
    charge_rate = capital_recovery_factor(interest_rate, life_years) + depreciation_rate
    return overnight_usd_per_kw * charge_rate + fixed_om_usd_per_kw_yr


def capacity_value(
    payment_usd_per_kw_yr: float,
    flexibility_premium: float,
    hydro_availability: float,
    thermal_availability: float,
) -> CapacityValue:
    """Credit hydropower for following load better, and breaking down less, than its replacement.

    Both credits are shares of the payment: `flexibility_premium`, and the difference between the
    two mechanical availabilities.
    """
    return CapacityValue(
        payment_usd_per_kw_yr,
        payment_usd_per_kw_yr * flexibility_premium,
        payment_usd_per_kw_yr * (hydro_availability - thermal_availability),
    )
