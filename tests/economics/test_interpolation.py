import numpy as np
from scipy.interpolate import PchipInterpolator

from tailrace.economics.interpolation import monotone_cubic


def test_the_curve_is_scipys_through_rising_flat_and_falling_points():
    random = np.random.default_rng(0)
    points = random.uniform(0.5, 20, 8).cumsum()
    values = random.integers(-2, 6, (8, 60)).cumsum(axis=0).astype(float)
    at = np.append(points, np.linspace(points[0], points[-1], 200))
    expected = PchipInterpolator(points, values)(at)
    np.testing.assert_allclose(monotone_cubic(at, points, values), expected, atol=1e-10)
