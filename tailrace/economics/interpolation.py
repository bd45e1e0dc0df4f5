"""A smooth curve through points that never overshoots them.

This is SciPy's ``PchipInterpolator``, whose import takes longer than valuing a fleet's sizes does.
"""

import numpy as np

from tailrace.units import Floats


def monotone_cubic(at: Floats, points: Floats, values: Floats) -> Floats:
    """Interpolate each column of `values` between three or more `points` (Fritsch and Butland)."""
    widths = np.diff(points)[:, None]
    rises = np.diff(values, axis=0) / widths
    before, after = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    product = rises[:-1] * rises[1:]
    slopes = np.zeros_like(values)
    weighted = before * rises[1:] + after * rises[:-1]
    np.divide((before + after) * product, weighted, out=slopes[1:-1], where=product > 0)
    slopes[0] = _end_slope(widths[0], widths[1], rises[0], rises[1])
    slopes[-1] = _end_slope(widths[-1], widths[-2], rises[-1], rises[-2])

    piece = np.clip(np.searchsorted(points, at, side="right") - 1, 0, len(widths) - 1)
    past = (at - points[piece])[:, None]
    share, rise, left, right = past / widths[piece], rises[piece], slopes[piece], slopes[piece + 1]
    bend = 3 * rise - 2 * left - right + share * (left + right - 2 * rise)
    return np.asarray(values[piece] + past * (left + share * bend))


def _end_slope(width: Floats, next_width: Floats, rise: Floats, next_rise: Floats) -> Floats:
    """Return the slope of the parabola through three points, held to what keeps the shape."""
    slope = ((2 * width + next_width) * rise - width * next_rise) / (width + next_width)
    return np.asarray(np.sign(rise) * np.clip(np.sign(rise) * slope, 0, 3 * np.abs(rise)))
