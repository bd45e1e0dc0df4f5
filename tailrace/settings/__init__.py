"""``tailrace.toml``: one module a table."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from tailrace.config import Model, parse, read_toml, suggest
from tailrace.settings.calibration import CalibrationSettings
from tailrace.settings.dependable import DependableSettings
from tailrace.settings.dispatch import DispatchSettings
from tailrace.settings.fetch import FetchSettings
from tailrace.settings.hydrology import Hydrology
from tailrace.settings.portfolio import PortfolioSettings
from tailrace.settings.prices import PriceSettings
from tailrace.settings.reading import ReadingSettings
from tailrace.settings.refurbishment import RefurbishmentSettings
from tailrace.settings.scenario import Scenario, resolve_scenarios
from tailrace.settings.schedule import ScheduleSettings
from tailrace.settings.screening import ScreeningSettings
from tailrace.settings.uncertainty import UncertaintySettings

MOST_SCENARIOS = 200

Increment = Annotated[float, Field(gt=0, le=500)]


class Settings(Model):
    """Everything that ``tailrace.toml`` can set."""

    #: False leaves out the bundled studies, and each bundled plant that has no file of its name.
    bundled: bool = True
    #: The scenario that the terminal and the report lead with.
    headline: str | None = None
    #: The capacity additions to assess, as percentages of each plant's capacity.
    increments_pct: Annotated[tuple[Increment, ...], Field(min_length=1, max_length=50)] = (
        10.0,
        20.0,
        30.0,
        40.0,
        50.0,
    )
    #: Address of a Dask scheduler for the per-plant work; without one it runs in-process.
    dask_scheduler: str | None = None
    scenarios: dict[str, Scenario] = Field(default_factory=dict, validate_default=True)
    reading: ReadingSettings = Field(default_factory=ReadingSettings)
    screening: ScreeningSettings = Field(default_factory=ScreeningSettings)
    fetch: FetchSettings = Field(default_factory=FetchSettings)
    schedule: ScheduleSettings = Field(default_factory=ScheduleSettings)
    prices: PriceSettings = Field(default_factory=PriceSettings)
    calibration: CalibrationSettings = Field(default_factory=CalibrationSettings)
    dependable: DependableSettings = Field(default_factory=DependableSettings)
    dispatch: DispatchSettings = Field(default_factory=DispatchSettings)
    refurbishment: RefurbishmentSettings = Field(default_factory=RefurbishmentSettings)
    uncertainty: UncertaintySettings = Field(default_factory=UncertaintySettings)
    portfolio: PortfolioSettings = Field(default_factory=PortfolioSettings)

    @field_validator("increments_pct")
    @classmethod
    def _rising(cls, given: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(given)))

    @field_validator("scenarios", mode="before")
    @classmethod
    def _with_built_in(cls, given: Any) -> Any:
        if isinstance(given, Mapping) and len(given) > MOST_SCENARIOS:
            raise ValueError(
                f"there are {len(given):,}, and the limit is {MOST_SCENARIOS}, as each is a whole "
                "valuation of every plant. To sample many cases, use [uncertainty]"
            )
        return resolve_scenarios(given) if isinstance(given, Mapping) else given

    @model_validator(mode="after")
    def _headline_exists(self) -> Self:
        if self.headline is not None and self.headline not in self.scenarios:
            hint = suggest(self.headline, self.scenarios)
            raise ValueError(f"headline: no scenario is called {self.headline!r}; {hint}")
        return self

    @property
    def hydrologies(self) -> tuple[Hydrology, ...]:
        """The distinct cases that the scenarios need simulated, in name order."""
        cases = {s.hydrology.name: s.hydrology for s in self.scenarios.values()}
        return tuple(cases[name] for name in sorted(cases))


def load_settings(path: Path) -> Settings:
    """Read a settings file; one that does not exist gives the defaults."""
    return parse(Settings, read_toml(path) if path.exists() else {}, path)
