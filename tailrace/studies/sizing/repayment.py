"""Power's share of a multipurpose project's costs, and how it is repaid (chapter 6)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from tailrace.config import Fraction, Model, NonNegative, Positive
from tailrace.finance.time_value import annuity_factor, capital_recovery_factor
from tailrace.settings.scenario import Rate
from tailrace.studies.fields import ONE_OR_MORE, Name, PositiveFraction, Years
from tailrace.studies.sizing.allocation import (
    amortize,
    avoided_cost_usd_per_mwh,
    marketable_allocation_usd,
)


class AvoidedCost(Model):
    """The plant that would be built instead."""

    capacity_usd_per_kw_year: NonNegative
    capacity_factor: PositiveFraction
    energy_usd_per_mwh: NonNegative

    @property
    def usd_per_mwh(self) -> float:
        return avoided_cost_usd_per_mwh(
            self.capacity_usd_per_kw_year, self.capacity_factor, self.energy_usd_per_mwh
        )


class Feature(Model):
    """A part of the project, other than the new plants, whose cost power shares."""

    name: Name
    construction_usd: Positive
    idc_usd: NonNegative = 0.0
    #: Power's share of the water that uses it. Without one, the cost is specific to power.
    power_share: Fraction | None = None
    #: The share of its allocation that local sponsors pay up front.
    local_share: Fraction = 0.0
    reimbursable: bool = True


class PlantTerms(Model):
    """What repayment takes as given about a plant, in place of its chosen design's figures."""

    #: A report's figure for the yearly energy. Results that use it say ``published``.
    published_mwh: Positive | None = None
    #: One figure, or a comparable plant's years, which are averaged.
    om_usd_per_year: Annotated[tuple[NonNegative, ...], ONE_OR_MORE, Field(min_length=1)] | None = (
        None
    )
    idc_usd: NonNegative | None = None
    local_share: Fraction = 0.0


class Repayment(Model):
    rate: Rate
    years: Years
    other_revenue_usd_per_year: dict[str, NonNegative] = Field(default_factory=dict)
    features: Annotated[tuple[Feature, ...], Field(max_length=500)] = ()
    plants: dict[str, PlantTerms] = Field(default_factory=dict)


@dataclass(frozen=True)
class MarketedPlant:
    """A new plant as repayment sees it."""

    cost: Feature
    mwh: float
    energy_basis: str
    om_usd_per_year: float


def marketed_plant(
    chosen: pd.Series, terms: PlantTerms, estimate_usd: float | None
) -> MarketedPlant:
    """Lay what the study states about a plant over the row of its chosen design."""
    cost = Feature(
        name=chosen["plant_id"],
        construction_usd=estimate_usd or chosen["capital_usd"],
        idc_usd=chosen["idc_usd"] if terms.idc_usd is None else terms.idc_usd,
        local_share=terms.local_share,
    )
    return MarketedPlant(
        cost,
        terms.published_mwh or chosen["net_mwh"],
        "published" if terms.published_mwh else "simulated",
        float(np.mean(terms.om_usd_per_year or chosen["om_usd_per_year"])),
    )


def benefits_table(plants: Sequence[MarketedPlant], avoided: AvoidedCost) -> pd.DataFrame:
    """Value each plant's energy at the cost of the alternative (Table 6-1)."""
    table = _energy(plants).assign(avoided_usd_per_mwh=avoided.usd_per_mwh)
    return table.assign(benefit_usd_per_year=table["marketed_mwh"] * avoided.usd_per_mwh)


def repayment_tables(
    plants: Sequence[MarketedPlant], terms: Repayment, energy_usd_per_mwh: float, first_year: int
) -> dict[str, pd.DataFrame]:
    """Allocate costs to power as far as its revenues reach, and repay them (Tables 6-3 to 6-6)."""
    mwh = sum(plant.mwh for plant in plants)
    om_usd = sum(plant.om_usd_per_year for plant in plants)
    repaying_usd_per_mwh = energy_usd_per_mwh - om_usd / mwh
    revenues = _revenues(plants, terms, repaying_usd_per_mwh)
    capitalized_usd = revenues["capitalized_usd"].sum()

    allocation = _allocation([plant.cost for plant in plants] + [*terms.features], capitalized_usd)
    totals = allocation.select_dtypes("number").sum()
    loan_usd = totals["repayable_usd"]
    payment_usd = loan_usd * capital_recovery_factor(terms.rate, terms.years)
    other_usd = sum(terms.other_revenue_usd_per_year.values())
    from_sales_usd = max(payment_usd - other_usd, 0.0)
    summary = {
        "full_allocation_usd": totals["full_construction_usd"] + totals["full_idc_usd"],
        "marketable_usd": capitalized_usd + totals["local_usd"] + totals["nonreimbursable_usd"],
        **totals[
            ["construction_usd", "idc_usd", "local_usd", "nonreimbursable_usd", "repayable_usd"]
        ],
        "shortfall_usd": max(loan_usd - capitalized_usd, 0.0),
        "payment_usd_per_year": payment_usd,
        "other_revenue_usd_per_year": other_usd,
        "from_sales_usd_per_year": from_sales_usd,
        "om_usd_per_year": om_usd,
        "om_usd_per_mwh": om_usd / mwh,
        "required_usd_per_mwh": (from_sales_usd + om_usd) / mwh,
    }
    schedule = amortize(loan_usd, terms.rate, terms.years)
    years = {"year": first_year + np.arange(terms.years), "payment_usd": payment_usd}
    tables = {
        "sizing_allocation": allocation,
        "sizing_repayment": pd.DataFrame([summary]),
        "sizing_repayment_schedule": pd.DataFrame(years | schedule._asdict()),
    }
    basis = "published" if any(p.energy_basis == "published" for p in plants) else "simulated"
    labelled = {name: rows.assign(energy_basis=basis) for name, rows in tables.items()}
    return {"sizing_revenues": revenues, **labelled}


def _energy(plants: Sequence[MarketedPlant]) -> pd.DataFrame:
    return pd.DataFrame(
        [(plant.cost.name, plant.energy_basis, plant.mwh) for plant in plants],
        columns=["plant_id", "energy_basis", "marketed_mwh"],
    )


def _revenues(
    plants: Sequence[MarketedPlant], terms: Repayment, repaying_usd_per_mwh: float
) -> pd.DataFrame:
    sales = _energy(plants).rename(columns={"plant_id": "revenue_source"})
    sales["revenue_usd_per_year"] = sales["marketed_mwh"] * repaying_usd_per_mwh
    others = [
        {"revenue_source": name, "revenue_usd_per_year": usd}
        for name, usd in terms.other_revenue_usd_per_year.items()
    ]
    table = pd.DataFrame(sales.to_dict("records") + others)
    factor = annuity_factor(terms.rate, terms.years)
    return table.assign(capitalized_usd=table["revenue_usd_per_year"] * factor)


def _allocation(features: Sequence[Feature], capitalized_usd: float) -> pd.DataFrame:
    joint = np.array([feature.power_share is not None for feature in features], dtype=float)
    share = np.array([1.0 if f.power_share is None else f.power_share for f in features])
    local = np.array([feature.local_share for feature in features])
    forgiven = np.array([0.0 if f.reimbursable else 1 - f.local_share for f in features])
    full_usd = np.array([[f.construction_usd, f.idc_usd] for f in features]) * share[:, None]
    capped_usd = marketable_allocation_usd(full_usd, joint, local + forgiven, capitalized_usd)
    allocated_usd = capped_usd.sum(axis=1)
    return pd.DataFrame(
        {
            "feature": [feature.name for feature in features],
            "cost_kind": np.where(joint, "joint", "specific"),
            "power_share": share,
            "full_construction_usd": full_usd[:, 0],
            "full_idc_usd": full_usd[:, 1],
            "construction_usd": capped_usd[:, 0],
            "idc_usd": capped_usd[:, 1],
            "local_usd": allocated_usd * local,
            "nonreimbursable_usd": allocated_usd * forgiven,
            "repayable_usd": allocated_usd * (1 - local - forgiven),
        }
    )
