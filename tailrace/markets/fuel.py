"""What a thermal plant burns, and emits, for each MWh."""

from tailrace.markets.ghg import co2e_tonnes_per_mwh
from tailrace.units import BTU_PER_MMBTU, KW_PER_MW, GwpSet


def fuel_mmbtu_per_mwh(heat_rate_btu_per_kwh: float) -> float:
    return heat_rate_btu_per_kwh * KW_PER_MW / BTU_PER_MMBTU


def stack_tonnes_co2e_per_mwh(
    heat_rate_btu_per_kwh: float, lb_per_mmbtu: tuple[float, float, float], gwp: GwpSet
) -> float:
    """Return the CO2e from a fuel that gives off these pounds of CO2, CH4 and N2O."""
    co2, ch4, n2o = (lb * fuel_mmbtu_per_mwh(heat_rate_btu_per_kwh) for lb in lb_per_mmbtu)
    return float(co2e_tonnes_per_mwh(co2, ch4, n2o, gwp))
