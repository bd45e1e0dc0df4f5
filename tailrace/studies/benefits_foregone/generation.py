"""What each alternative generates, in the one form that valuation needs however it was given."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from tailrace.markets.blocks import allocate_to_blocks, mean_month_totals
from tailrace.simulation.dependable_capacity import MIN_SEASON_COVERAGE, PeakSeasons, peak_seasons
from tailrace.studies.benefits_foregone.spec import Study
from tailrace.studies.fields import FieldError
from tailrace.units import HOURS_PER_DAY, Floats


class Summary(NamedTuple):
    """One alternative."""

    #: Mean energy by month and block.
    block_mwh: Floats
    seasons: PeakSeasons


class Generation(NamedTuple):
    """All the alternatives, along the first axis, the baseline first."""

    block_mwh: Floats
    seasons: PeakSeasons


def shared_days(study: Study, daily: Mapping[str, pd.DataFrame]) -> pd.DatetimeIndex:
    """Return the days within ``record_years`` that every alternative given by the day has.

    Comparing alternatives over different days would count the weather as an effect of operations.
    """
    days = pd.concat(daily, axis=1, join="inner").dropna().index.sort_values()
    if study.record_years:
        days = days[(days.year >= study.record_years[0]) & (days.year <= study.record_years[1])]
    if absent := sorted(set(range(1, 13)) - set(days.month)):
        within = " within record_years" if study.record_years else ""
        raise FieldError(
            f"alternatives: {', '.join(daily)} have no day in common{within} in month {absent[0]}, "
            "and a mean year needs all twelve"
        )
    return days


def summarize(study: Study, daily: pd.DataFrame) -> Summary:
    """Reduce ``energy_mwh`` and ``capability_mw``, indexed by day, to blocks and seasons."""
    dates = daily.index.to_numpy()
    energy_mwh, capability_mw = daily[["energy_mwh", "capability_mw"]].to_numpy().T
    running_mw = capability_mw if study.peaking else energy_mwh / HOURS_PER_DAY
    by_block = allocate_to_blocks(energy_mwh, running_mw, study.schedule.hours(dates))
    return Summary(
        mean_month_totals(dates, by_block),
        peak_seasons(dates, energy_mwh, capability_mw, study.capacity.peak_months),
    )


def side_by_side(study: Study, summaries: Mapping[str, Summary]) -> Generation:
    """Stack the alternatives, which must have the same seasons."""
    baseline, *others = study.names
    years = summaries[baseline].seasons.years
    if not len(years):
        raise FieldError(
            f"capacity.peak_months: no year has {MIN_SEASON_COVERAGE:.0%} of these months' days"
        )
    for name in others:
        if len(odd := np.setxor1d(years, summaries[name].seasons.years)):
            raise FieldError(
                f"alternatives.{name}: its seasons must be those of the baseline {baseline!r}, but "
                f"only one of the two has {odd[0]}"
            )
    blocks, seasons = zip(*(summaries[name] for name in study.names), strict=True)
    return Generation(
        np.stack(blocks),
        PeakSeasons(
            years,
            np.stack([own.weekly_mwh for own in seasons]),
            np.stack([own.capability_mw for own in seasons]),
        ),
    )
