import numpy as np
import pytest
from scipy.optimize import brentq

from tailrace.hydraulics.conduits import form_loss_ft, friction_factor, friction_loss_ft


@pytest.mark.parametrize("reynolds", [1e5, 1e6, 1e7])
@pytest.mark.parametrize("roughness", [1e-5, 1e-3])
def test_friction_factor_is_close_to_colebrook(reynolds, roughness):
    def colebrook(f):
        return f**-0.5 + 2 * np.log10(roughness / 3.7 + 2.51 / (reynolds * f**0.5))

    exact = brentq(colebrook, 1e-3, 0.1)
    assert friction_factor(reynolds, roughness) == pytest.approx(exact, rel=0.01)


def test_slow_flow_is_laminar():
    assert friction_factor(640, 1e-3) == pytest.approx(0.1)


def test_friction_starts_at_zero_and_rises_with_flow():
    losses = friction_loss_ft(np.r_[0, np.geomspace(1e-4, 1e3, 200)], 1000, 4, 1e-3)
    assert losses[0] == 0
    assert (np.diff(losses) > 0).all()


def test_syar_tunnel_at_600_cfs_as_in_table_a20():
    assert friction_loss_ft(600, 30_270, 8.5, 0.0787 / 12) == pytest.approx(114.697, rel=2e-3)


def test_form_losses_by_hand():
    assert form_loss_ft(100, 0.5, 10) == pytest.approx(0.5 * 10**2 / 64.348)
    assert form_loss_ft(100, 0.5, 10, 5) == pytest.approx(0.5 * (20**2 - 10**2) / 64.348)
