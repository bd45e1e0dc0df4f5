"""What each plant's gain from unit dispatch is worth under one scenario."""

from collections.abc import Sequence

import pandas as pd

from tailrace.frames import positions
from tailrace.markets.market import Market
from tailrace.plants.plant import Plant

_SUMMED = ("baseline_mwh", "gain_mwh", "gain_over_best_point_mwh", "water_saved_af")


def value_dispatch(
    market: Market, plants: Sequence[Plant], dispatch_months: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return the scenario's rows of ``dispatch_gains``."""
    scenario = market.scenario
    cases = positions(dispatch_months, "hydrology", "plant_id")
    columns = {
        name: dispatch_months[name].to_numpy()
        for name in (*_SUMMED, "month", "units_with_own_curve")
    }
    rows = []
    for plant in plants:
        if (at := cases.get((scenario.hydrology.name, plant.id))) is None:
            continue
        year = {name: columns[name][at].sum() for name in _SUMMED}
        gain_usd = (
            columns["gain_mwh"][at] @ market.levelized_usd_per_mwh(plant)[columns["month"][at] - 1]
        )
        baseline_mwh = year["baseline_mwh"]
        rows.append(
            {
                "scenario": scenario.name,
                "plant_id": plant.id,
                **year,
                "gain_pct": 100 * year["gain_mwh"] / baseline_mwh if baseline_mwh else None,
                "gain_usd": gain_usd,
                "pv_gain_usd": gain_usd * market.discount_factors().sum(),
                "tonnes_co2e": year["gain_mwh"] * market.tonnes_co2e_per_mwh(plant),
                "units_with_own_curve": columns["units_with_own_curve"][at[0]],
            }
        )
    return {"dispatch_gains": pd.DataFrame(rows)}
