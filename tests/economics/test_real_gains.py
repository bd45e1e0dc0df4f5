"""The gain of a new runner against the jobs that it was fitted to."""

import numpy as np
import pytest

from tailrace.economics.spreads import P90_SCORE
from tailrace.hydraulics import runners
from tailrace.plants.registers import generation_gains
from tailrace.settings.uncertainty import UncertaintySettings


def test_the_gain_of_an_old_runner_and_its_spread_are_those_of_fourteen_plants():
    done = generation_gains().query("work == 'turbine_replacement' and status == 'completed'")
    # Wanapum, Priest Rapids and Ice Harbor follow the register's eleven.
    gains = np.append(done.groupby("plant_id")["peak_efficiency_gain_pct"].mean(), [3, 3.5, 3.5])
    ours = 100 * runners.REALISED_SHARE * runners.replacement_gain(1960, 2020)
    assert (len(gains), ours) == (14, pytest.approx(gains.mean(), abs=0.05))
    high = P90_SCORE * gains.std(ddof=1) / gains.mean()
    assert UncertaintySettings().runner_gain.high == pytest.approx(high, abs=0.01)
    assert ours * (1 + high) < done["peak_efficiency_gain_pct"].max()
