"""The first run after an upgrade says what now acts otherwise for this user."""

import duckdb
import pytest

from assets.cache.run import LakeRun
from assets.publishing.upgrade import upgrade_notices, with_changes
from tailrace.warehouse.ours import published_in, relations
from tests.releases.homes import unpacked
from tests.support import ROOT


def told(home, earlier_format, settings=""):
    home.settings_file.write_text(f"bundled = false\n{settings}")
    [notice] = upgrade_notices(LakeRun(home, ()), earlier_format)
    return notice


@pytest.mark.parametrize("version", [1, 2])
def test_all_that_a_release_published_is_known_as_ours(version, tmp_path):
    """A stored home was saved before its release's last changes. These empty tables have them."""
    home = unpacked(f"empty-warehouse-{version}", tmp_path)
    with duckdb.connect(home.warehouse, read_only=True) as connection:
        assert len(relations(connection)) > 100
        assert relations(connection).keys() - published_in(connection).keys() == set()


def test_the_manual_lists_every_change():
    page = (ROOT / "docs" / "how-to" / "upgrading.md").read_text(encoding="utf-8")
    assert page == with_changes(page), "run python -m assets.publishing.upgrade on the page"


def test_a_setting_is_named_only_where_its_effect_changed(home):
    settings = """
        [scenarios.real]
        inflation_rate = 0.03
        [scenarios.heir]
        based_on = "real"
        [scenarios.nominal]
        inflation_rate = 0.03
        discount_rate = 0.08
        capacity_basis = "dependable"
    """
    notice = told(home, 1, settings)
    assert "- `inflation_rate` (scenario heir and scenario real) also moves" in notice
    assert '- `capacity_basis = "dependable"` (scenario nominal) pays' in notice
    assert "`inflation_rate`" not in told(home, 2, settings) + told(home, 1)


def test_a_default_is_named_only_to_those_who_rely_on_it(home):
    assert "`draws` is 2,000" in told(home, 1)
    assert "`draws`" not in told(home, 1, "[uncertainty]\ndraws = 400")
    assert "default discount rate (scenario current and scenario dry_future)" in told(home, 1)
    assert "default discount rate" not in told(home, 1, "[scenarios.current]\ndiscount_rate = 0.05")


def test_projects_and_plants_are_named(home):
    assert "project" not in told(home, 2)
    (home.inputs / "plants" / "davis.toml").write_text("on_peak_share = 0.65")
    for kind in ("uprate", "new_unit"):
        text = f'plant = "davis"\nkind = "{kind}"\nadded_mw = 2'
        (home.inputs / "projects" / f"my_{kind}.toml").write_text(text)
    notice = told(home, 2)
    assert "a project of kind `uprate` (project my_uprate)" in notice
    assert "`on_peak_share = 0.65` (plant davis)" in notice
    assert "my_new_unit" not in notice
