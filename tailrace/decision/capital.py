"""Each fleet's plan year by year: what every job spends, and the failures that are expected."""

from collections.abc import Mapping

import pandas as pd

_JOB = ["scenario", "plant_id", "option"]


def capital_tables(
    fleets: Mapping[str, str],
    option_uncertainty: pd.DataFrame,
    option_cash_flows: pd.DataFrame,
    plant_risk: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Tabulate ``capital_plan`` and ``fleet_risk``. `fleets` gives each plant's."""
    planned = option_uncertainty.loc[option_uncertainty["in_programme"], [*_JOB, "action"]]
    paid = option_cash_flows.loc[
        option_cash_flows["capital_usd"] > 0, [*_JOB, "year", "capital_usd"]
    ]
    spending = planned.merge(paid, on=_JOB).rename(columns={"capital_usd": "spend_usd"})
    risk = plant_risk.assign(fleet=plant_risk["plant_id"].map(fleets)).drop(columns="plant_id")
    return {
        "capital_plan": spending.assign(fleet=spending["plant_id"].map(fleets)),
        "fleet_risk": risk.groupby(["scenario", "fleet", "strategy", "year"], as_index=False).sum(),
    }
