"""The file of a sizing study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tailrace.config import Id
from tailrace.hydraulics.turbines import TurbineType
from tailrace.studies.fields import Described, DollarYear, check_name, refuse_repeats
from tailrace.studies.sizing.economics import Economics
from tailrace.studies.sizing.energy import Turbine
from tailrace.studies.sizing.market import MarketTerms
from tailrace.studies.sizing.project_use import ProjectUse
from tailrace.studies.sizing.repayment import AvoidedCost, Repayment
from tailrace.studies.sizing.site import Site


class SizingStudy(Described):
    #: The year of every amount in the file, and of the results.
    dollar_year: DollarYear
    #: ``listed`` keeps the sweep's optima from being chosen.
    choose_from: Literal["all", "listed"] = "all"
    market: MarketTerms
    economics: Economics
    turbines: dict[TurbineType, Turbine] = Field(default_factory=dict)
    sites: Annotated[dict[Id, Site], Field(min_length=1, max_length=50)]
    avoided_cost: AvoidedCost | None = None
    repayment: Repayment | None = None
    project_use: ProjectUse | None = None

    @model_validator(mode="after")
    def _minimums_on_the_curves(self) -> Self:
        for kind, turbine in self.turbines.items():
            start = turbine.curve_start(kind)
            if turbine.least_load(kind) < start:
                raise ValueError(
                    f"turbines.{kind}.min_flow_share: the efficiency curve starts at {start:g}"
                )
        return self

    @model_validator(mode="after")
    def _repayment_fits_the_sites(self) -> Self:
        if self.repayment:
            for name in self.repayment.plants:
                check_name("repayment.plants", name, "site", self.sites)
            features = [feature.name for feature in self.repayment.features]
            refuse_repeats([*self.sites, *features], "repayment.features: name, with the sites,")
            refuse_repeats(
                [*self.sites, *self.repayment.other_revenue_usd_per_year],
                "repayment.other_revenue_usd_per_year, with the sites,",
            )
        return self
