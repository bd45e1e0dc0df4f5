"""The 1-4 rating of each plant's data (Reclamation 2010, chapter 8), with its reasons."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tailrace.plants.plant import Plant
from tailrace.records.days import Days, dates_of, days_of, month_number
from tailrace.records.gaps import Mask
from tailrace.records.head import HEAD_SOURCES, series
from tailrace.records.usability import days_with_flow, known, why_unusable
from tailrace.units import DAYS_IN_MONTH

UNUSABLE = 4
#: Chapter 8's lengths of record for ratings 1 and 2.
_COMPLETE_YEARS = 10
_LEAST_YEARS = 5
#: Chapter 8 gives no figure for a low head, nor for "the same period" of generation and flow.
_LOW_HEAD_FT = 100.0
_GENERATION_MONTHS = 60


class _Counts(NamedTuple):
    """The columns of ``data_quality`` that measure a record."""

    first_date: Any = None
    last_date: Any = None
    flow_years: float = 0.0
    daily_outflow_years: float = 0.0
    daily_head_years: float = 0.0
    filled_days: int = 0
    missing_days: int = 0
    quarantined_values: int = 0
    generation_years: int = 0
    reported_generation_months: int = 0


def rate_plant(
    plant: Plant, flows: pd.DataFrame, generation: pd.DataFrame, quarantine: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Rate one plant from its rows of the screened flows, recorded generation and quarantine."""
    daily = _daily_outflow(flows) if len(flows) else np.zeros(0, dtype=bool)
    counts = _count(flows, daily, generation)._replace(quarantined_values=len(quarantine))
    if problem := why_unusable(plant, flows):
        findings = [(UNUSABLE, problem)]
    else:
        days = days_of(plant, flows)
        with_head = daily[days.row] & _has_own_head(days)
        counts = counts._replace(daily_head_years=_in_years(with_head))
        findings = sorted(_shortcomings(plant, days, counts), key=lambda found: -found[0])
    if not findings:
        complete = (
            f"{_years(counts.daily_head_years)} of daily outflow and head, and "
            f"{counts.reported_generation_months} months of reported generation"
        )
        findings = [(1, complete)]
    reasons = "; ".join(reason for _, reason in findings)
    return {"data_quality": _row(plant.id, findings[0][0], reasons, counts)}


def rate_unusable(plant_id: str, reason: str) -> dict[str, pd.DataFrame]:
    """Give a plant the worst rating, for a reason that lies outside its rows."""
    return {"data_quality": _row(plant_id, UNUSABLE, reason, _Counts())}


def _row(plant_id: str, rating: int, reasons: str, counts: _Counts) -> pd.DataFrame:
    sentence = f"{reasons[0].upper()}{reasons[1:]}."
    return pd.DataFrame(
        {"plant_id": [plant_id], "rating": rating, "reasons": sentence, **counts._asdict()}
    )


def _count(flows: pd.DataFrame, daily: Mask, generation: pd.DataFrame) -> _Counts:
    if not len(flows):
        return _Counts()
    has_flow = days_with_flow(flows)
    dates = flows["date"].to_numpy()[has_flow]
    if not len(dates):
        return _Counts()
    months = np.unique(month_number(dates_of(flows)[has_flow])) + 1970 * 12
    year = generation["year"].to_numpy(int)
    reported = (generation["monthly_split"] == "reported").to_numpy(bool)
    generated = (year * 12 + series(generation, "month") - 1)[reported]
    return _Counts(
        first_date=dates[0],
        last_date=dates[-1],
        flow_years=_in_years(has_flow),
        daily_outflow_years=_in_years(daily),
        filled_days=int(flows["outflow_filled"].sum()),
        missing_days=int((dates[-1] - dates[0]) // np.timedelta64(1, "D")) + 1 - len(dates),
        generation_years=len(np.intersect1d(year, months // 12)),
        reported_generation_months=int(np.isin(generated, months).sum()),
    )


def _daily_outflow(flows: pd.DataFrame) -> Mask:
    """Mark the days with an outflow of their own: neither a month's mean nor filled."""
    recorded = (flows["time_step"] == "day").to_numpy() & ~flows["outflow_filled"].to_numpy()
    return np.asarray(known(flows, "total_outflow_cfs") & recorded)


def _has_own_head(days: Days) -> Mask:
    return days.head_source < HEAD_SOURCES.index("month_mean")


def _in_years(days: Mask) -> float:
    # Rounded, so that ten calendar years are ten however many leap days they hold.
    return round(float(days.sum() / DAYS_IN_MONTH.sum()), 2)


def _years(years: float) -> str:
    return f"{np.floor(years * 10) / 10:g} year{'' if years == 1 else 's'}"


def _shortcomings(plant: Plant, days: Days, counts: _Counts) -> Iterator[tuple[int, str]]:
    """Yield each shortcoming of a usable record, with the best rating that it allows."""
    has_head = _has_own_head(days).any()
    if not days.from_total.any():
        yield 3, "turbine flow only, so spill is unknown"
    elif not counts.daily_outflow_years:
        yield 3, "monthly flows only"
    else:
        years = counts.daily_head_years if has_head else counts.daily_outflow_years
        if years < _COMPLETE_YEARS:
            what = "outflow and head" if has_head else "outflow"
            yield (3 if years < _LEAST_YEARS else 2), f"only {_years(years)} of daily {what}"

    if has_head:
        yield from _head_shortcomings(plant, days)
    else:
        stand_in = "a constant head" if plant.gross_head_ft else "the rated head"
        yield 3, f"no head can be had from the record, so {stand_in} stands in"

    if not counts.generation_years:
        yield 3, "no recorded generation for the years of the flows"
    elif not counts.reported_generation_months:
        yield 2, "generation is known only as annual totals"
    elif counts.reported_generation_months < _GENERATION_MONTHS:
        yield 2, f"generation is reported for only {counts.reported_generation_months} months"


def _head_shortcomings(plant: Plant, days: Days) -> Iterator[tuple[int, str]]:
    usual_source = HEAD_SOURCES[np.bincount(days.head_source[_has_own_head(days)]).argmax()]
    if usual_source == "recorded_head":
        return
    if usual_source == "estimated_curve":
        yield 2, "pool elevation is estimated from storage and the dam's published levels"
    if days.tailwater_source == "inferred":
        yield 2, "no tailwater fits the pool, so it is inferred from the plant's usual head"
    elif np.median(days.gross_head_ft) < _LOW_HEAD_FT:
        estimated = plant.is_estimated("tailwater_curve")
        if days.tailwater_source == "constant":
            yield 2, "a constant tailwater at a low-head plant"
        elif days.tailwater_source == "rating_curve" and estimated:
            yield 2, "an estimated tailwater curve at a low-head plant"
