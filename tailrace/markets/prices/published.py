"""Published figures that stand in for the files which a home folder lacks."""

import pandas as pd

#: BEA's GDP deflator, 2017 = 100: the mean of each year's quarters.
DEFLATOR = {2002: 75.5, 2010: 89.6, 2014: 96.4, 2020: 105.4, 2022: 118.0, 2025: 129.0}

GAS_EDITION = 2026
GAS_DOLLAR_YEAR = 2025
GAS_YEARS = (2030, 2040, 2050)
#: Gas delivered to power plants in `GAS_YEARS`, from EIA's Annual Energy Outlook 2026. They were
#: taken from a third party's cut of EIA's workbook.
GAS_USD_PER_MMBTU = {
    "northwest": (4.32, 5.54, 5.17),
    "basin": (4.69, 5.76, 5.28),
    "rockies": (4.69, 5.76, 5.28),
    "southwest": (5.10, 6.27, 5.93),
    "california_north": (5.30, 6.07, 5.67),
    "california_south": (5.26, 6.05, 5.63),
}
#: Gas burned over gas generation in 2030, from the Annual Energy Outlook 2023.
GAS_MMBTU_PER_MWH = {
    "northwest": 7.74,
    "basin": 7.67,
    "rockies": 8.13,
    "southwest": 7.87,
    "california_north": 7.66,
    "california_south": 7.92,
}

#: Kilograms of CO2, CH4 and N2O from a MMBtu of natural gas, and of the power sector's mix of
#: coal (EPA, GHG Emission Factors Hub 2025, Table 1).
FUEL_KG_PER_MMBTU = {"gas": (53.06, 0.001, 0.0001), "coal": (95.52, 0.011, 0.0016)}

#: Pounds of CO2, CH4 and N2O for each MWh of all generation, then of non-baseload generation
#: (eGRID2023, as in Table 6 of the same).
_EGRID_2023 = {
    "AZNM": (740.81, 0.041, 0.006, 1260.436, 0.067, 0.009),
    "CAMX": (436.655, 0.025, 0.003, 1033.985, 0.051, 0.007),
    "NWPP": (631.705, 0.054, 0.008, 1613.426, 0.146, 0.021),
    "RMPA": (1036.021, 0.090, 0.013, 1620.640, 0.124, 0.018),
}


def egrid_2023() -> pd.DataFrame:
    """Return the western subregions' rates, under the headings of ``egrid_rates``."""
    kinds, gases = ("total", "nonbaseload"), ("co2", "ch4", "n2o")
    columns = [f"{kind}_{gas}_lb_per_mwh" for kind in kinds for gas in gases]
    return pd.DataFrame.from_dict(_EGRID_2023, orient="index", columns=columns)
