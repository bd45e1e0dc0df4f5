"""What a plant may be expected to generate, given that it is sometimes out and its model errs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tailrace.simulation.calibration.evidence import recency
from tailrace.units import Floats

#: Chosen on 150 plants' generation of 2007-2011: what a plant generates as a share of its
#: calibrated energy, the scatter of that, and how many of a plant's own years these are worth.
_USUAL_SHARE, _SHARE_YEARS = 0.99, 3.0
_USUAL_SCATTER, _SCATTER_YEARS = 0.05, 1.5
#: One year's error counts for no more than this in the share, and in the scatter.
_MOST_MISS, _MOST_ERROR = 0.15, 0.3
#: P10 and P90, in scatters below and above the expected energy. Outages make the low side longer.
_BELOW, _ABOVE = 2.8, 1.9
#: The variance doubles over this many years from those fitted, up to `_FARTHEST_YEARS`.
_DRIFT_YEARS, _FARTHEST_YEARS = 4.0, 12
#: The scatter goes with this power of the mean year over the year: dry ones are less sure.
_DRY_EXPONENT, _MOST_DRY = 0.3, 3.0
#: Two months running that fall this far short of the model are taken for units out.
_DEEP_SHORTFALL = 0.2


@dataclass(frozen=True)
class Outlook:
    """How a plant's generation stands to its modelled energy. The defaults are for a catalog plant.

    The fields are the columns of ``calibration_fits``.
    """

    expected_pct: float = 89.0
    scatter_pct: float = 10.0
    outage_loss_pct: float = 0.0
    unexplained_loss_pct: float = 0.0
    mean_fitted_mwh: float | None = None
    first_year: int | None = None
    last_year: int | None = None

    @classmethod
    def of(cls, fits: pd.DataFrame | None) -> "Outlook":
        if fits is None or not len(fits):
            return cls()
        return cls(**{name: fits[name].iloc[0] for name in cls.__dataclass_fields__})

    def energy_mwh(
        self, years: NDArray[np.int64], modelled_mwh: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Return each year's expected energy, P10 and P90, given its water."""
        scatter = np.full(len(years), self.scatter_pct / 100)
        if self.first_year and self.last_year:
            away = np.maximum(self.first_year - years, years - self.last_year)
            scatter *= np.sqrt(1 + np.clip(away, 0, _FARTHEST_YEARS) / _DRIFT_YEARS)
        if self.mean_fitted_mwh:
            wetness = np.clip(modelled_mwh / self.mean_fitted_mwh, 1 / _MOST_DRY, _MOST_DRY)
            scatter /= wetness**_DRY_EXPONENT
        expected_mwh = modelled_mwh * self.expected_pct / 100
        low, high = np.exp(-_BELOW * scatter), np.exp(_ABOVE * scatter)
        return expected_mwh, expected_mwh * low, expected_mwh * high


def share_and_scatter_pct(
    years: NDArray[np.int64], recorded_mwh: Floats, fitted_mwh: Floats, left_out_mwh: Floats
) -> tuple[float, float]:
    """Weigh a plant's own years, outages included, against what is usual.

    Parameters
    ----------
    years
        Calendar years, with shape (year,).
    recorded_mwh, fitted_mwh, left_out_mwh
        Each year's generation: as recorded, as fitted, and as predicted without that year.

    Returns
    -------
    share_pct
        Expected generation in percent of the calibrated energy.
    scatter_pct
        The mean absolute error of a year that the fit has not seen, in percent.
    """
    weights = recency(years)
    misses, errors = (
        np.clip(recorded_mwh / np.maximum(mwh, 1e-9) - 1, -most, most)
        for mwh, most in ((fitted_mwh, _MOST_MISS), (left_out_mwh, _MOST_ERROR))
    )
    share = (_SHARE_YEARS * _USUAL_SHARE + weights @ (1 + misses)) / (_SHARE_YEARS + len(years))
    scatter = _SCATTER_YEARS * _USUAL_SCATTER + weights @ np.abs(errors)
    return 100 * float(share), 100 * float(scatter / (_SCATTER_YEARS + len(years)))


def losses_pct(years: NDArray[np.int64], recorded: Floats, modelled: Floats) -> tuple[float, float]:
    """Return the shares of the model's output lost to long outages, and otherwise missing.

    Parameters
    ----------
    recorded, modelled
        Energy or turbine flow by year and month; `recorded` is NaN where it is not known.
    """
    known = ~np.isnan(recorded + modelled)
    weights = recency(years)[:, None] * known
    short = np.where(known, modelled - recorded, 0.0)
    deep = np.pad((short > _DEEP_SHORTFALL * modelled).ravel(), 1)
    out = (deep[1:-1] & (deep[:-2] | deep[2:])).reshape(short.shape)
    total = max(float(np.sum(weights * np.nan_to_num(modelled))), 1e-9)
    lost, missing = (100 * float(np.sum(weights * short * part)) / total for part in (out, ~out))
    return min(lost, 100.0), max(missing, 0.0)
