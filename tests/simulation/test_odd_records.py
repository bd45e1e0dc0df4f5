"""Odd but legal plants and records go through calibration, simulation and the checks."""

import numpy as np
import pytest

from benchmarks.records import frames
from tailrace.settings.calibration import CalibrationSettings
from tailrace.settings.hydrology import Hydrology
from tailrace.simulation.calibration.tables import calibrate_plant
from tailrace.simulation.checks.tables import check_plant
from tailrace.simulation.tables import simulate_plant
from tailrace.tables import all_tables
from tests.simulation.synthetic import NO_ROWS, generation, plant, river

FLOWS = river(0, "2009-03-01", "2013-08-31")
TOTAL_CFS, YEAR = FLOWS["total_outflow_cfs"], FLOWS["date"].dt.year
RECORDED = generation(plant(), FLOWS, noise=0.05)
ON_THE_BOUNDS = {
    "availability": 0.01,
    "efficiency_scale": 1.1,
    "overload": 1.4,
    "off_head_loss": 0.75,
    "reservoir_head_share": 1,
    "tailwater_rise_ft": 500,
}
CASES = {
    "fields on their bounds": (ON_THE_BOUNDS, {}, RECORDED),
    "all of it bypassed": ({"bypass_share": 1}, {}, RECORDED),
    "shut all year": ({"shutdown_months": tuple(range(1, 13))}, {}, RECORDED),
    "a dry river": ({}, {"total_outflow_cfs": 0.0}, RECORDED),
    "a year missing": ({}, {"total_outflow_cfs": TOTAL_CFS.mask(YEAR == 2011)}, RECORDED),
    "turbine flow only": (
        {},
        {"total_outflow_cfs": np.nan, "turbine_flow_cfs": TOTAL_CFS},
        RECORDED,
    ),
    "turbines that never ran": ({}, {"turbine_flow_cfs": 0.0}, RECORDED),
    "a few days of spill": ({}, {"spill_cfs": (TOTAL_CFS / 9).where(FLOWS.index < 9)}, RECORDED),
    "more spill than release": ({}, {"spill_cfs": TOTAL_CFS * 2}, NO_ROWS),
    "spill and one year": ({}, {"spill_cfs": TOTAL_CFS / 9}, RECORDED.query("year == 2010")),
    "spill at a plant that pumps": ({"pump_generating": True}, {"spill_cfs": 0.0}, RECORDED),
    "months of net use": ({}, {}, RECORDED.eval("recorded_mwh = recorded_mwh - 3000")),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", CASES)
def test_every_table_meets_its_declaration(case):
    fields, columns, recorded = CASES[case]
    the_plant, flows = plant(**fields), FLOWS.assign(**columns)
    tables = frames(calibrate_plant(the_plant, flows, recorded, CalibrationSettings()))
    parameters, fits, draws, years = (
        tables.get(f"calibration_{name}") for name in ("parameters", "fits", "draws", "years")
    )
    tables |= check_plant(the_plant, (), recorded, flows, parameters, years)
    hydrologies = [Hydrology(flow_scale=1.2, flow_shift_days=-20)]
    parameters = NO_ROWS if parameters is None else parameters
    tables |= frames(
        simulate_plant(the_plant, flows, recorded, parameters, hydrologies, [10], fits, draws)
    )
    for name, rows in tables.items():
        for column in all_tables()[name].columns:
            values = rows[column.name]
            assert column.nullable or values.notna().all(), (name, column.name)
            if column.kind == "number":
                assert not np.isinf(values.astype(float)).any(), (name, column.name)
                assert column.ge is None or not (values < column.ge).any(), (name, column.name)
