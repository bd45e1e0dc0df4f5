"""The clean electricity credits: 45Y on production, 48E on investment. A facility takes one.

References
----------
.. [1] 26 USC 45Y and 48E, as amended in July 2025.
.. [2] 90 FR 41477, the production credit for 2025.
"""

import numpy as np
from numpy.typing import ArrayLike

from tailrace.units import Floats

#: With the wage and apprenticeship rules met. The production credit rises with inflation [2]_.
PRODUCTION_CREDIT_USD_PER_MWH = 30.0
PRODUCTION_CREDIT_DOLLAR_YEAR = 2025
INVESTMENT_CREDIT_FRACTION = 0.30

_FIRST_SERVICE_YEAR = 2025
#: What is left of a credit, by the year in which construction starts.
_PHASE_OUT = {2033: 1.0, 2034: 0.75, 2035: 0.5, 2036: 0.0}
_WITHOUT_LABOR_RULES = 0.2
_EXEMPT_FROM_LABOR_RULES_BELOW_MW = 1.0
_MOST_LOST_TO_EXEMPT_BONDS = 0.15


def credit_share(
    construction_year: ArrayLike,
    online_year: ArrayLike,
    facility_mw: ArrayLike,
    *,
    labor_rules_met: bool,
    tax_exempt_fraction: float = 0.0,
) -> Floats:
    """Return the share of either credit's full rate that a facility earns [1]_.

    Parameters
    ----------
    construction_year
        The year in which construction starts.
    tax_exempt_fraction
        The share of the cost that is financed with tax-exempt bonds.
    """
    left = np.interp(np.asarray(construction_year), list(_PHASE_OUT), list(_PHASE_OUT.values()))
    full = labor_rules_met | (np.asarray(facility_mw) < _EXEMPT_FROM_LABOR_RULES_BELOW_MW)
    return np.asarray(
        left
        * (np.asarray(online_year) >= _FIRST_SERVICE_YEAR)
        * np.where(full, 1.0, _WITHOUT_LABOR_RULES)
        * (1 - min(tax_exempt_fraction, _MOST_LOST_TO_EXEMPT_BONDS))
    )
