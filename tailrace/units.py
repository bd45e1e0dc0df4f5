"""Physical constants and unit conversions, each defined once."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

HOURS_PER_DAY = 24.0
#: The dearest hours of a day, which count as on peak (Reclamation 2010, chapter 5).
ON_PEAK_HOURS = 16
DAYS_PER_WEEK = 7
HOURS_PER_WEEK = DAYS_PER_WEEK * HOURS_PER_DAY
MONTHS_PER_YEAR = 12
DAYS_PER_YEAR = 365
HOURS_PER_YEAR = 8760.0
SECONDS_PER_DAY = 86_400.0
#: Mean length of each calendar month, leap years included.
DAYS_IN_MONTH: Floats = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])

KW_PER_MW = 1000.0
MWH_PER_KW_YEAR = HOURS_PER_YEAR / KW_PER_MW
BTU_PER_MMBTU = 1e6
USD_PER_MWH_PER_CENT_PER_KWH = 10.0
KW_PER_HP = 0.7457
INCHES_PER_FT = 12.0
M_PER_FT = 0.3048
M3_PER_FT3 = M_PER_FT**3
FT3_PER_AF = 43_560.0
M3_PER_AF = FT3_PER_AF * M3_PER_FT3
AF_PER_CFS_DAY = SECONDS_PER_DAY / FT3_PER_AF
LB_PER_TONNE = 2204.62
LB_PER_SHORT_TON = 2000.0
#: The IPCC assessment reports whose warming potentials turn a gas into CO2e.
GwpSet = Literal["sar", "ar4", "ar5", "ar6"]

GRAVITY_FT_PER_S2 = 32.174
#: Power of one cfs falling one foot: 62.4 lb/ft3 over 737.562 ft-lb/s per kW.
KW_PER_CFS_FT = 62.4 / 737.562
