"""The ``[dependable]`` table of ``tailrace.toml``."""

from typing import Annotated

from pydantic import Field

from tailrace.config import Model, Month
from tailrace.plants.plant import Plant

_WINTER, _SUMMER = (12, 1, 2), (6, 7, 8, 9)
_WINTER_PEAKING = ("northwest", "alaska")
_WEEK_HOURS = 168.0
#: Estimated: the on-peak share of a flat release, and that of a plant built for peaking
#: (Reclamation 2010, chapter 3), whose on-peak energy can go into eight hours on each of five days.
_FLAT_SHARE, _PEAKING_SHARE = 96 / _WEEK_HOURS, 0.85
_PEAKING_HOURS = 40 / _PEAKING_SHARE


class DependableSettings(Model):
    """What the load asks of capacity, for scenarios whose ``capacity_basis`` is dependable."""

    #: Without these, the season in which the load of each plant's region peaks.
    peak_months: Annotated[tuple[Month, ...], Field(min_length=1)] | None = None
    #: The hours into which every plant can put a week's water. Without it, each plant's own.
    weekly_hours: Annotated[float, Field(gt=0, le=168)] | None = None

    def months_at(self, plant: Plant) -> tuple[int, ...]:
        return self.peak_months or (_WINTER if plant.price_region in _WINTER_PEAKING else _SUMMER)

    def hours_at(self, plant: Plant) -> float:
        """A plant runs flat, or if it is a peaking one shapes as far as its on-peak share shows."""
        if self.weekly_hours:
            return self.weekly_hours
        shaping = (
            plant.peaking * (plant.on_peak_share - _FLAT_SHARE) / (_PEAKING_SHARE - _FLAT_SHARE)
        )
        return _WEEK_HOURS + (_PEAKING_HOURS - _WEEK_HOURS) * min(max(shaping, 0), 1)
