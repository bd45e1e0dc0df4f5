"""The outage calendar of each simulated plant."""

import numpy as np
import pandas as pd

from tailrace.economics.outage_losses import cheapest_start, lost_with_units_out, outage_totals
from tailrace.economics.plant_energy import MONTHS
from tailrace.economics.scenario_energy import Fleet
from tailrace.frames import expand
from tailrace.markets.market import Market

MOST_UNITS_OUT = 3


def outage_tables(market: Market, fleet: Fleet) -> dict[str, pd.DataFrame]:
    """Tabulate the loss for each number of units out, length of outage and starting month."""
    keys, monthly_mwh, monthly_usd = [], [], []
    for energy in fleet.energies(market.scenario):
        if energy.unit_monthly_mwh is not None:
            lost = lost_with_units_out(energy.unit_monthly_mwh, MOST_UNITS_OUT)
            keys += [(market.scenario.name, energy.plant.id, out + 1) for out in range(len(lost))]
            monthly_mwh.append(lost)
            monthly_usd.append(lost * market.levelized_usd_per_mwh(energy.plant))
    if not keys:
        return {}
    lost_usd = outage_totals(np.concatenate(monthly_usd))
    cheapest_month = MONTHS[cheapest_start(lost_usd)]
    return {
        "outage_losses": expand(
            pd.DataFrame(keys, columns=["scenario", "plant_id", "units_out"]),
            {"outage_months": MONTHS, "start_month": MONTHS},
            {
                "lost_mwh": outage_totals(np.concatenate(monthly_mwh)),
                "lost_usd": lost_usd,
                "cheapest_start": cheapest_month[..., None] == MONTHS,
            },
        )
    }
