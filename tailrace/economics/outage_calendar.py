"""The outage calendar of each simulated plant."""

import numpy as np
import pandas as pd

from tailrace.economics.outage_losses import cheapest_start, outage_totals
from tailrace.economics.plant_energy import MONTHS
from tailrace.economics.scenario_energy import Fleet
from tailrace.finance.time_value import levelize
from tailrace.frames import expand
from tailrace.markets.market import Market

MOST_UNITS_OUT = 3


def outage_tables(market: Market, fleet: Fleet) -> dict[str, pd.DataFrame]:
    """Return the scenario's rows of ``outage_losses``.

    It is the last logical units that are out (Reclamation 2010, chapter 3). Each month loses::

        lost_usd = (lost_mwh + lost_shift_mwh) x levelized price

    A plant that has an hourly schedule is priced around the clock, since what it earns above that
    is in ``lost_shift_mwh``. Any other is priced at its on-peak share.
    """
    keys, monthly_mwh, shift_mwh, usd_per_mwh = [], [], [], []
    for energy in fleet.energies(market.scenario):
        if energy.unit_monthly_mwh is None:
            continue
        plant = energy.plant
        price = market.all_hours_usd_per_mwh if energy.shifted_mwh else market.price_usd_per_mwh
        last_units = plant.logical_units[::-1][:MOST_UNITS_OUT]
        out_kw = np.cumsum([unit.capacity_kw for unit in last_units])
        keys += [(market.scenario.name, plant.id, out + 1) for out in range(len(out_kw))]
        monthly_mwh.append(energy.lost_mwh(out_kw))
        shift_mwh.append(energy.lost_shift_mwh(out_kw))
        usd_per_mwh += [levelize(price(plant).T, market.discount_factors())] * len(out_kw)
    if not keys:
        return {}
    lost_mwh = np.concatenate(monthly_mwh)
    shift_usd = outage_totals(np.concatenate(shift_mwh) * usd_per_mwh)
    lost_usd = outage_totals(lost_mwh * usd_per_mwh) + shift_usd
    cheapest_month = MONTHS[cheapest_start(lost_usd)]
    return {
        "outage_losses": expand(
            pd.DataFrame(keys, columns=["scenario", "plant_id", "units_out"]),
            {"outage_months": MONTHS, "start_month": MONTHS},
            {
                "lost_mwh": outage_totals(lost_mwh),
                "lost_usd": lost_usd,
                "lost_shift_usd": shift_usd,
                "cheapest_start": cheapest_month[..., None] == MONTHS,
            },
        )
    }
