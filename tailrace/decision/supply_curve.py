"""Hydropower options and reference plants, levelized by one method."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tailrace.markets.market import Market
from tailrace.studies.files import StudyFile
from tailrace.studies.levelized_cost.components import COMPONENTS
from tailrace.studies.levelized_cost.loading import load_study
from tailrace.studies.levelized_cost.projects import levelize_projects
from tailrace.units import HOURS_PER_YEAR, KW_PER_MW

_BUSBAR = [name for name, component in COMPONENTS.items() if component.group == "busbar"]


def supply_curve_tables(
    markets: list[Market],
    studies: list[StudyFile],
    investment_options: pd.DataFrame,
    option_arrays: pd.DataFrame,
    sizing_choices: pd.DataFrame,
    levelized_costs: pd.DataFrame,
) -> dict[str, pd.DataFrame]:
    """Tabulate the busbar cost of everything, once under each levelized-cost study's terms."""
    key = ["scenario", "plant_id", "option"]
    curves, assessed = [], investment_options.merge(option_arrays[[*key, "claims"]], on=key)
    for market in markets:
        scenario = market.scenario
        projects = _projects(
            market, assessed[assessed["scenario"] == scenario.name], sizing_choices
        )
        for file in studies:
            references = levelized_costs.query("study == @file.id and is_base_case")
            if len(references):
                curve = pd.concat(
                    [_levelized(market, file, projects), _references(market, references)]
                )
                curves.append(
                    curve.assign(
                        study=file.id, scenario=scenario.name, dollar_year=scenario.base_year
                    )
                )
    return {"supply_curve": pd.concat(curves)} if curves else {}


def _projects(market: Market, options: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """List the fleet's options and the sizing studies' plants, in dollars of the base year."""
    base_year = market.scenario.base_year
    kept = ["plant_id", "option", "kind", "energy_basis", "added_mw", "gained_mwh"]
    fleet = options[[*kept, "levelized_mwh", "claims"]].assign(
        capital_usd=options["real_capital_usd"], om_usd=options["real_om_usd_per_year"]
    )
    years = sites["dollar_year"].tolist()
    new = sites[["plant_id"]].assign(
        option=sites["study"],
        kind="new_plant",
        energy_basis="simulated",
        added_mw=sites["capacity_kw"] / KW_PER_MW,
        gained_mwh=sites["net_mwh"],
        levelized_mwh=sites["net_mwh"],
        claims=sites["plant_id"],
        capital_usd=sites["capital_usd"]
        * [float(market.construction_escalation(year, base_year)) for year in years],
        om_usd=sites["om_usd_per_year"] * [float(market.inflation(y, base_year)) for y in years],
    )
    return pd.concat([fleet, new], ignore_index=True)


def _levelized(market: Market, file: StudyFile, projects: pd.DataFrame) -> pd.DataFrame:
    study = load_study(file)
    to_base = float(market.inflation(study.dollar_year, market.scenario.base_year))
    costs = levelize_projects(
        study,
        projects["capital_usd"] / to_base,
        projects["om_usd"] / to_base,
        projects["added_mw"] * KW_PER_MW,
        np.maximum(projects["levelized_mwh"], 0),
        market.scenario.life_years,
    )
    per_mwh, per_kw = (each[_BUSBAR].sum(axis=1, skipna=False) * to_base for each in costs)
    rows = projects.assign(busbar_usd_per_mwh=per_mwh, busbar_usd_per_kw_year=per_kw)
    # A plant that is yet to be built cannot be uprated as well.
    proposed = rows["plant_id"].isin(rows.loc[rows["kind"] == "new_plant", "plant_id"])
    possible = (
        (~proposed | (rows["kind"] == "new_plant")) & per_mwh.notna() & (rows["gained_mwh"] > 0)
    )
    cheapest_first = rows[possible].sort_values("busbar_usd_per_mwh", kind="stable")
    on_curve = cheapest_first.loc[list(_first_to_claim(cheapest_first["claims"]))]
    rows = rows.drop(columns=["capital_usd", "om_usd", "levelized_mwh", "claims"])
    return rows.assign(cumulative_mwh=on_curve["gained_mwh"].cumsum())


def _first_to_claim(claims: pd.Series) -> Iterator[int]:
    """Yield the label of each job that wants no part or spill that an earlier one has taken."""
    taken: set[str] = set()
    for label, own in claims.items():
        if taken.isdisjoint(own.splitlines()):
            taken.update(own.splitlines())
            yield label


def _references(market: Market, plants: pd.DataFrame) -> pd.DataFrame:
    to_base = float(market.inflation(plants["dollar_year"].iloc[0], market.scenario.base_year))
    per_mwh = plants["busbar_usd_per_mwh"] * to_base
    return pd.DataFrame(
        {
            "option": plants["resource"],
            "kind": "reference_plant",
            "busbar_usd_per_mwh": per_mwh,
            "busbar_usd_per_kw_year": per_mwh
            * plants["capacity_factor"]
            * HOURS_PER_YEAR
            / KW_PER_MW,
        }
    )
