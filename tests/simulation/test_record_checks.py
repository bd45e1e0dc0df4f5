"""Slips that show only in part of a record, or only beside the plant's file."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tailrace.plants.catalog import load_catalog
from tailrace.records.screening import screen_flows
from tailrace.settings.screening import ScreeningSettings
from tailrace.simulation.checks.tables import check_plant
from tailrace.simulation.checks.unit_changes import check_unit_changes
from tailrace.sources.flows import read_flows
from tests.simulation.synthetic import plant
from tests.support import shared

FILES = Path(__file__).parents[1] / "sources" / "flow_files"
DAYS = pd.date_range("2018", "2022-12-31")
RIVER = 2000 + 1500 * np.sin(np.arange(len(DAYS)) / 58) + np.arange(len(DAYS)) % 7


def screened(rows):
    return screen_flows("any", rows, ScreeningSettings())["daily_flows"]


def blocking(the_plant, flows=None):
    found = check_plant(the_plant, flows=flows).get("plant_checks")
    return "" if found is None else " ".join(found.query("severity == 'blocking'")["message"])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("unit_switch", "flows fall a thousandfold from 2023-01-01"),
        ("storage_over_full", "storage is far above full_storage_af"),
    ],
)
def test_a_slip_blocks_its_plant(name, cause):
    the_plant = load_catalog(FILES / "plants", with_bundled=False)[0][name]
    assert cause in blocking(the_plant, screened(read_flows(FILES / f"{name}.csv").rows))


@pytest.mark.parametrize(
    ("full_af", "cause"), [(209_000, None), (209e6, "far below"), (20_900, "far above")]
)
def test_storage_is_held_against_the_reservoirs(full_af, cause):
    reservoir = {"full_pool_ft": 510, "full_storage_af": full_af, "streambed_ft": 400}
    flows = screened(read_flows(FILES / "storage_over_full.csv").rows)
    said = blocking(plant(reservoir=reservoir, tailwater_ft=400), flows)
    assert cause in said if cause else "storage" not in said


@pytest.mark.parametrize(
    ("first", "last", "factor", "cause"),
    [
        ("2018-01-01", "2019-06-30", 1000, "rise a thousandfold from 2019-07-01"),
        ("2020-03-01", "2020-05-31", 1000, "2020-03-01 to 2020-05-31 in thousands"),
        ("2022-11-01", "2022-12-31", 1000, "fall a thousandfold from 2022-11-01"),
        ("2018-01-01", "2022-09-30", 1000, "rise a thousandfold from 2022-10-01"),
        ("2021-01-01", "2022-12-31", 35.31, "2021-01-01 to 2022-12-31 in m3/s"),
    ],
)
def test_a_change_of_unit_is_found_wherever_it_lies(first, last, factor, cause):
    cfs = np.where(DAYS.to_series().between(first, last), RIVER / factor, RIVER)
    found = check_unit_changes(screened(pd.DataFrame({"date": DAYS, "total_outflow_cfs": cfs})))
    assert cause in next(found).message


def test_a_canal_that_is_shut_each_winter_has_not_changed_its_unit():
    cfs = np.where(DAYS.month.isin(range(4, 11)), RIVER, RIVER / 1000)
    assert not [*check_unit_changes(pd.DataFrame({"date": DAYS, "total_outflow_cfs": cfs}))]


def test_no_real_record_seems_to_change_its_unit():
    paths = sorted(shared("hydrology/daily").glob("*.csv"))
    assert len(paths) > 40
    assert not [path.name for path in paths if any(check_unit_changes(read_flows(path).rows))]


def test_a_head_loss_beyond_the_head_blocks_its_plant():
    assert "head_loss_ft is 1,000,000,000" in blocking(plant(head_loss_ft=1e9))
    assert not blocking(plant(head_loss_ft=8))
