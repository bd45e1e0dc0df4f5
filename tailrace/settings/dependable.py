"""The ``[dependable]`` table of ``tailrace.toml``."""

from typing import Annotated

from pydantic import Field

from tailrace.config import Model, Month
from tailrace.plants.plant import Plant

_WINTER, _SUMMER = (12, 1, 2), (6, 7, 8, 9)
_WINTER_PEAKING = ("northwest", "alaska")
_WEEK_HOURS = 168.0
#: An assumption: eight hours on each of five days.
_PEAK_HOURS = 40.0


class DependableSettings(Model):
    """What the load asks of capacity, for scenarios whose ``capacity_basis`` is dependable."""

    #: Without these, the season in which the load of each plant's region peaks.
    peak_months: Annotated[tuple[Month, ...], Field(min_length=1)] | None = None
    #: The hours into which every plant can put a week's water. Without it, each plant's own.
    weekly_hours: Annotated[float, Field(gt=0, le=168)] | None = None

    def months_at(self, plant: Plant) -> tuple[int, ...]:
        return self.peak_months or (_WINTER if plant.price_region in _WINTER_PEAKING else _SUMMER)

    def hours_at(self, plant: Plant) -> float:
        """A peaking plant can put its on-peak energy into the peak hours. Any other runs flat."""
        if self.weekly_hours:
            return self.weekly_hours
        if plant.peaking and plant.on_peak_share:
            return min(_PEAK_HOURS / plant.on_peak_share, _WEEK_HOURS)
        return _WEEK_HOURS
