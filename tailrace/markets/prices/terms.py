"""What prices depend on in a scenario, and the record of what was used for them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.settings.scenario import Scenario
from tailrace.units import GwpSet

#: Wider than any scenario, so that an input of any year has its place.
YEARS = np.arange(1900, 2301)


@dataclass(frozen=True)
class Terms:
    """The part of a scenario that decides its prices. A discount rate, for one, does not."""

    scenario: str
    base_year: int
    online_year: int
    last_year: int
    inflation_rate: float
    energy_price_scale: float
    gwp: GwpSet

    @classmethod
    def of(cls, scenario: Scenario) -> "Terms":
        return cls(
            scenario.name,
            scenario.base_year,
            scenario.online_year,
            scenario.operating_years[-1],
            scenario.inflation_rate,
            scenario.energy_price_scale,
            scenario.gwp,
        )

    @property
    def years(self) -> NDArray[np.int64]:
        return np.arange(self.base_year, self.last_year + 1)


@dataclass
class Statements:
    """Collects what was used and what was assumed. Regions that agree share one statement."""

    _regions: dict[tuple[str, str, bool], list[str]] = field(default_factory=dict)

    def used(self, topic: str, statement: str, region: str = "", *, assumed: bool = False) -> None:
        self._regions.setdefault((topic, statement, assumed), []).append(region)

    def assumed(self, topic: str, statement: str, region: str = "") -> None:
        self.used(topic, statement, region, assumed=True)

    def frame(self) -> pd.DataFrame:
        rows = [
            (f"{topic} ({', '.join(regions)})" if any(regions) else topic, statement, assumed)
            for (topic, statement, assumed), regions in self._regions.items()
        ]
        return pd.DataFrame(sorted(rows), columns=["topic", "statement", "assumed"])
