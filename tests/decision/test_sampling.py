import numpy as np
import pytest
from scipy import stats

from tailrace.decision.sampling import resampled_means
from tailrace.economics.spreads import P90_SCORE, change
from tailrace.settings.uncertainty import Spread

SCORES = [-P90_SCORE, 0, P90_SCORE]


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_low_and_high_are_the_tenth_and_ninetieth_percentiles(distribution):
    spread = Spread(distribution=distribution, low=-0.2, high=0.5)
    assert change(spread, SCORES) == pytest.approx([-0.2, 0, 0.5])


@pytest.mark.parametrize(
    ("distribution", "reference"),
    [("triangular", stats.triang(0.25, -0.1, 0.4)), ("uniform", stats.uniform(-0.1, 0.4))],
)
def test_bounded_distributions_match_scipy(distribution, reference):
    spread = Spread(distribution=distribution, low=-0.1, high=0.3)
    assert change(spread, SCORES) == pytest.approx(reference.ppf([0.1, 0.5, 0.9]))


def test_the_bootstrap_has_the_standard_error_of_the_mean():
    yearly = np.random.default_rng(1).normal(100, 20, (1, 40))
    means = resampled_means(yearly, np.arange(1970, 2010), 1, seed=3, draws=20_000)
    assert means.mean() == pytest.approx(yearly.mean(), rel=0.002)
    assert means.std() == pytest.approx(yearly.std() / np.sqrt(41), rel=0.03)


def test_plants_with_different_records_share_the_same_dry_spell():
    def means(years):
        yearly = np.where((years >= 2001) & (years <= 2003), 0.0, 1.0)[None]
        return resampled_means(yearly, years, 3, seed=3, draws=2000)[0]

    assert np.corrcoef(means(np.arange(1980, 2010)), means(np.arange(1990, 2020)))[0, 1] > 0.9
