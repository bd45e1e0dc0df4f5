"""A record whose unit changes partway, as where two exports were pasted together."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from tailrace.records.head import series
from tailrace.simulation.checks.finding import Finding, finding, near
from tailrace.units import M3_PER_FT3, Floats

#: Each factor, how closely a step must match it, its name, and the unit of the smaller numbers.
_THOUSAND = (1000.0, 2.5, "a thousandfold", "thousands")
_METRIC = (1 / M3_PER_FT3, 1.5, "35-fold", "m3/s")
_SUBJECTS = {
    "total_outflow_cfs": ("flows", (_THOUSAND, _METRIC)),
    "turbine_flow_cfs": ("turbine flows", (_THOUSAND, _METRIC)),
    "storage_af": ("storage values", (_THOUSAND,)),
}
_STEP_DAYS = 5
#: A canal or a reservoir may stand nearly dry for a season, but not for a whole year...
_YEAR_DAYS = 360
#: ...and a shorter spell counts only on a river that is never low at any other time.
_LEAST_DAYS = 28


def check_unit_changes(flows: pd.DataFrame) -> Iterator[Finding]:
    """Look for a sudden, lasting step by the factor between two units in ``daily_flows``."""
    dates = flows["date"].to_numpy().astype("M8[D]")
    for variable, (subject, slips) in _SUBJECTS.items():
        values = series(flows, variable)
        known = ~np.isnan(values)
        for factor, within, size, unit in slips:
            for verb, order in (("fall", slice(None)), ("rise", slice(None, None, -1))):
                if spell := _low_spell(values[known][order], factor, within):
                    first, last = sorted(dates[known][order][list(spell)])
                    message = (
                        f"Its {subject} {verb} {size} from {first if verb == 'fall' else last + 1}."
                        f" Are those of {first} to {last} in {unit}? Convert them, or give them a "
                        "file of their own that names their unit."
                    )
                    yield finding("unit_change", message, blocking=True)


def _low_spell(values: Floats, factor: float, within: float) -> tuple[int, int] | None:
    """Return the first and last day of a spell that is the days before it over `factor`."""
    flowing = np.flatnonzero(values > 0)
    if len(flowing) < 2 * _LEAST_DAYS:
        return None
    positive = values[flowing]
    drops = positive[:-1] / positive[1:]
    for at in np.flatnonzero((drops > factor / within**2) & (drops < factor * within**2)) + 1:
        if not _LEAST_DAYS <= at <= len(positive) - _LEAST_DAYS:
            continue
        step = np.median(positive[at - _STEP_DAYS : at]) / np.median(positive[at:][:_STEP_DAYS])
        if not near(step, factor, within):
            continue
        start, before = int(flowing[at]), positive[:at]
        high = values[start:] > np.percentile(before, 95) / np.sqrt(factor)
        # A flood in the smaller unit may be high for a day or two.
        ended = sliding_window_view(np.append(high, [True] * _STEP_DAYS), _STEP_DAYS).all(axis=1)
        spell = values[start : start + int(ended.argmax())]
        if (spell > 0).sum() < _LEAST_DAYS or len(np.unique(spell)) < 3:
            continue
        ratios = np.percentile(before, [50, 95]) / np.percentile(spell[spell > 0], [50, 95])
        lasting = len(spell) >= _YEAR_DAYS and all(near(r, factor, 1.5 * within) for r in ratios)
        others = np.append(values[:start], values[start + len(spell) :])
        unheard_of = len(others) >= _YEAR_DAYS and np.percentile(others, 1) > 20 * spell.max()
        if lasting or unheard_of:
            return start, start + len(spell) - 1
    return None
