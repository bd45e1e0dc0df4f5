"""Signs that a study's inputs are wrong, though they can be computed with."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from tailrace.simulation.dependable_capacity import dependable_capacity_mw
from tailrace.studies.benefits_foregone.capacity import Dependability
from tailrace.studies.benefits_foregone.generation import Generation
from tailrace.studies.benefits_foregone.spec import Study
from tailrace.units import HOURS_PER_DAY

#: Two changes of capacity disagree if they differ by this share of the larger...
_DISAGREEMENT_SHARE = 0.5
#: ...and by this share of the baseline's dependable capacity.
_MATERIAL_SHARE = 0.01
#: Room for rounding between a day's energy and its capability.
_CAPABILITY_TOLERANCE = 1.01


class Caution(NamedTuple):
    alternative: str
    topic: str
    message: str


def capacity_against_energy(
    study: Study, generation: Generation, found: Dependability
) -> Iterator[Caution]:
    """Flag a change of capacity that the change of peak-season energy does not account for.

    The yardstick is the capacity left if every season of the baseline changed by the same share as
    the mean of the blocks does.
    """
    in_season = np.isin(np.arange(1, 13), study.capacity.peak_months)
    season_mwh = generation.block_mwh[:, in_season].sum(axis=(1, 2))
    if season_mwh[0] == 0:
        return
    ratios = season_mwh / season_mwh[0]
    _, weekly_mwh, capability_mw = generation.seasons
    baseline_mw = found.dependable_mw[0]
    implied_mw = dependable_capacity_mw(
        ratios[:, None] * weekly_mwh[0], capability_mw, found.weekly_hours
    )
    changes = zip(implied_mw - baseline_mw, found.dependable_mw - baseline_mw, strict=True)
    for index, (implied, actual) in enumerate(changes):
        larger = max(abs(implied), abs(actual))
        if abs(actual - implied) > max(_DISAGREEMENT_SHARE * larger, _MATERIAL_SHARE * baseline_mw):
            yield Caution(
                study.names[index],
                "capacity_and_energy",
                f"Peak-season energy changes by {ratios[index] - 1:+.1%}, which over all years "
                f"alike would change dependable capacity by {implied:+.1f} MW, but it changes by "
                f"{actual:+.1f} MW. "
                + _likely_cause(study, index, weekly_mwh[index].mean() / weekly_mwh[0].mean() - 1),
            )


def _likely_cause(study: Study, index: int, weekly_change: float) -> str:
    if study.alternatives[study.names[index]].form != "summary":
        return "The change falls unevenly on wet and dry years: see foregone_seasons."
    return (
        f"Mean weekly energy in its seasons table changes by {weekly_change:+.1%}: check that its "
        "blocks and seasons come from the same simulation."
    )


def no_effect(study: Study, generation: Generation) -> Iterator[Caution]:
    """Flag an alternative that repeats the baseline, as one does that reads the same series."""
    arrays = (generation.block_mwh, *generation.seasons[1:])
    for index, name in enumerate(study.names[1:], 1):
        if all(np.array_equal(array[index], array[0]) for array in arrays):
            yield Caution(
                name,
                "no_effect",
                "Its energy and capability are exactly the baseline's: check that it names data of "
                "its own, or a rule that binds.",
            )


def mixed_forms(study: Study) -> Iterator[Caution]:
    """Flag an alternative that cannot have come from the same model as the baseline."""
    baseline = study.alternatives[study.names[0]]
    for name, alternative in study.alternatives.items():
        if alternative.form != baseline.form:
            yield Caution(
                name,
                "mixed_forms",
                f"It is in {alternative.form} form and the baseline in {baseline.form} form, so "
                "any difference between their models or records counts as an effect.",
            )


def daily_records(
    study: Study, daily: Mapping[str, pd.DataFrame], days: pd.DatetimeIndex
) -> Iterator[Caution]:
    """Flag days that were left out, and days with more energy than the plant could make."""
    for name, record in daily.items():
        first, last = record.index.min(), record.index.max()
        if study.record_years:
            first = max(first, pd.Timestamp(study.record_years[0], 1, 1))
            last = min(last, pd.Timestamp(study.record_years[1], 12, 31))
        if left_out := (last - first).days + 1 - len(days):
            yield Caution(
                name,
                "days_left_out",
                f"{left_out:,} days between {first:%Y-%m-%d} and {last:%Y-%m-%d} are missing from "
                f"this or another alternative, so all are compared on the other {len(days):,}.",
            )
        used = record.loc[days]
        most_mwh = used["capability_mw"] * HOURS_PER_DAY * _CAPABILITY_TOLERANCE
        if len(over := used.index[used["energy_mwh"] > most_mwh]):
            yield Caution(
                name,
                "energy_above_capability",
                f"On {len(over):,} days, the first {over[0]:%Y-%m-%d}, energy is more than 24 "
                "hours at capability. The excess is valued off-peak; check the units.",
            )
