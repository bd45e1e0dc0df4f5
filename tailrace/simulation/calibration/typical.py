"""A record reduced to a few typical days a month, so that hundreds of plants can be run at once."""

from dataclasses import dataclass, replace

import numpy as np

from tailrace.hydraulics.powerhouse import Operation, Powerhouse, operate
from tailrace.plants.plant import Plant
from tailrace.records.days import Days
from tailrace.simulation.calibration.parameters import versions
from tailrace.simulation.calibration.recorded import Calendar
from tailrace.units import Floats

#: Each month's days are averaged in this many bands of flow.
BANDS = 6


@dataclass(frozen=True)
class Sample:
    """Days, with the plant's generators and runners as they stood on each."""

    plant: Plant
    house: Powerhouse
    days: Days
    generator_share: Floats | float
    runner_share: Floats | float

    def run(self, values: Floats) -> Operation:
        return operate(
            *versions(self.plant, self.house, self.days, values),
            release_cfs=self.days.release_cfs,
            generator_share=self.generator_share,
            runner_share=self.runner_share,
        )


def typical_days(daily: Sample, calendar: Calendar) -> tuple[Sample, Floats]:
    """Average each month's days in bands of flow; return them, and the days that each stands for.

    Where turbine flow is recorded, the day of its greatest follows, standing for none.
    """
    days, cells = daily.days, calendar.days.size
    per_month = calendar.days.ravel().astype(int)
    ends = np.cumsum(per_month)
    order = np.lexsort((days.release_cfs * days.can_run, calendar.cell))
    cell = calendar.cell[order]
    rank = np.arange(len(days)) - (ends - per_month)[cell]
    group = cell * BANDS + rank * BANDS // per_month[cell]
    counts = np.bincount(group, minlength=cells * BANDS).reshape(cells, BANDS).astype(float)
    gauged = bool((days.turbine_cfs > 0).any())
    peak = (
        np.lexsort((np.nan_to_num(days.turbine_cfs), calendar.cell))[ends - 1] if gauged else None
    )

    def typical(values: Floats, empty: float = 0.0) -> Floats:
        totals = np.bincount(group, values[order], counts.size).reshape(counts.shape)
        means = np.where(counts > 0, totals / np.maximum(counts, 1), empty)
        if peak is not None:
            means = np.column_stack((means, np.where(per_month > 0, values[peak], empty)))
        return means.ravel()

    counts_and_peak = np.pad(counts, ((0, 0), (0, int(gauged))))
    month = np.repeat(np.arange(cells) % 12, counts_and_peak.shape[1])
    release_cfs = typical(days.release_cfs)
    means = replace(
        days[np.zeros(len(month), dtype=int)],
        month=month,
        release_cfs=release_cfs,
        reserved_cfs=release_cfs - typical(days.available_cfs),
        from_total=typical(days.from_total.astype(float)) > 0.5,
        turbine_cfs=typical(days.turbine_cfs, np.nan),
        gross_head_ft=typical(days.gross_head_ft),
        swing_ft=typical(days.swing_ft),
    )
    # A share that never changes stays one number, which spares each run a few whole arrays.
    generators, runners = (
        1.0 if np.all(share == 1) else typical(np.broadcast_to(share, len(days)))
        for share in (daily.generator_share, daily.runner_share)
    )
    return Sample(daily.plant, daily.house, means, generators, runners), counts_and_peak
