# /// script
# requires-python = ">=3.11"
# dependencies = ["numpy>=2", "pywr==1.31.1", "HydroGenerate==1.4.1"]
# ///
"""One plant's simulation against its peers: ``uv run --script benchmarks/kernel.py``.

Pywr needs an older pandas than Tailrace, so this script has an environment of its own and takes the
kernel, which needs only NumPy, from the checkout. Tailrace is timed with its part-load curve. For
the check on energy it is given the peer's curve, which makes a case that both can express.
"""

import statistics
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from HydroGenerate.hydropower_potential import calculate_hp_potential
from pywr.model import Model
from pywr.nodes import Catchment, Link, Output
from pywr.parameters import ArrayIndexedParameter
from pywr.recorders import NumpyArrayNodeRecorder

sys.path.insert(0, str(Path(__file__).parents[1]))

from benchmarks.measure import median_seconds, show
from benchmarks.synthetic import DATES, record
from tailrace.hydraulics import loading, turbines
from tailrace.hydraulics.powerhouse import Powerhouse, operate, sum_by_step
from tailrace.units import KW_PER_CFS_FT

HEAD_FT, RATED_CFS, UNIT_KW = 200.0, 8000.0, 14_000.0
DAYS = record(np.random.default_rng(0), mean_cfs=6000, head_ft=HEAD_FT)
FLOW_CFS = DAYS["total_outflow_cfs"].to_numpy()
GROSS_FT = DAYS["pool_elevation_ft"].to_numpy() - 1000
MONTH = ((DATES.year - DATES.year[0]) * 12 + DATES.month - 1).to_numpy().astype(np.int64)
MONTH_STARTS = np.flatnonzero(DATES.day == 1)
HOUSE = Powerhouse(np.full(8, UNIT_KW), "francis", HEAD_FT, RATED_CFS)
#: Eight units and five increments, as shares of the existing capacity.
EDGES = np.concatenate((HOUSE.edges, 1 + np.arange(1, 6) / 10))
MWH_PER_KW_DAY = 24 / 1000


def tailrace_mwh(house=HOUSE, gross_ft=GROSS_FT, edges=EDGES):
    done = operate(house, FLOW_CFS, gross_ft)
    kw_days = sum_by_step(done.capability_kw, done.power_reach, edges, MONTH, len(MONTH_STARTS))
    return kw_days * MWH_PER_KW_DAY


def plant_capacity_cfs():
    """The lesser of the flow at full gate and the flow that fills the generators, by day."""
    kw_per_cfs = KW_PER_CFS_FT * GROSS_FT * turbines.full_load_efficiency("francis")
    return np.minimum(RATED_CFS * np.sqrt(GROSS_FT / HEAD_FT), 8 * UNIT_KW / kw_per_cfs)


def numpy_mwh():
    """The obvious form: an array of days by units."""
    capacity_cfs = plant_capacity_cfs()[:, None]
    unit_cfs = capacity_cfs * np.diff(EDGES)
    flow_cfs = np.clip(FLOW_CFS[:, None] - capacity_cfs * EDGES[:-1], 0, unit_cfs)
    efficiency = turbines.turbine_efficiency("francis", flow_cfs / unit_cfs)
    power_kw = KW_PER_CFS_FT * turbines.GENERATOR_EFFICIENCY * GROSS_FT[:, None] * flow_cfs
    return np.add.reduceat(power_kw * efficiency, MONTH_STARTS) * MWH_PER_KW_DAY


def pywr_model():
    """Each unit is a link, filled in order of cost; building the model is not timed."""
    model = Model()
    model.timestepper.start, model.timestepper.end = DATES[0], DATES[-1]
    river = Catchment(model, "river", flow=ArrayIndexedParameter(model, FLOW_CFS.copy()))
    sea = Output(model, "sea")
    river.connect(sea)
    recorders = []
    for number, share in enumerate(np.diff(EDGES)):
        limit = ArrayIndexedParameter(model, plant_capacity_cfs() * share)
        unit = Link(model, f"unit {number}", max_flow=limit, cost=number - 100)
        river.connect(unit)
        unit.connect(sea)
        recorders.append(NumpyArrayNodeRecorder(model, unit))

    def run():
        model.run()
        flow_cfs = np.hstack([recorder.data for recorder in recorders])
        kw_per_cfs = KW_PER_CFS_FT * GROSS_FT * turbines.full_load_efficiency("francis")
        return np.add.reduceat(flow_cfs * kw_per_cfs[:, None], MONTH_STARTS) * MWH_PER_KW_DAY

    return run


def hydrogenerate():
    return calculate_hp_potential(
        flow=pd.DataFrame({"flow": FLOW_CFS}, index=DATES),
        flow_column="flow",
        head=HEAD_FT,
        design_flow=RATED_CFS,
        hydropower_type="Diversion",
        turbine_type="Francis",
        generator_efficiency=100 * turbines.GENERATOR_EFFICIENCY,
        annual_caclulation=True,
    )


@contextmanager
def with_curve(curve):
    """Give Francis turbines another curve, and keep the tables of part loads from outliving it."""
    loading._table.cache_clear()
    with mock.patch.dict(turbines._CURVES, francis=curve):
        yield
    loading._table.cache_clear()


def hydrogenerate_difference():
    """Compare one unit at a constant head, on HydroGenerate's curve at 50 loads."""
    theirs = hydrogenerate()
    load, efficiency = np.minimum(FLOW_CFS / RATED_CFS, 1), np.asarray(theirs.turbine_efficiency)
    order, loads = np.argsort(load), np.linspace(0.1, 1, 50)
    curve = tuple(zip(loads, np.interp(loads, load[order], efficiency[order]), strict=True))
    with with_curve(curve):
        house = Powerhouse(np.array([1e9]), "francis", HEAD_FT, RATED_CFS)
        ours = tailrace_mwh(house, np.full(len(DATES), HEAD_FT), house.edges)
    return abs(ours.sum() / (np.sum(theirs.power) * MWH_PER_KW_DAY) - 1)


def unit_difference(peer):
    """Return the largest difference in any unit's total, at a constant efficiency."""
    with with_curve(((0.0, 0.89), (1.0, 0.89))):
        return np.abs(tailrace_mwh().sum(axis=0) / peer().sum(axis=0) - 1).max()


def main():
    pywr_mwh = pywr_model()
    for name, peer, repeats, target, difference in (
        ("NumPy, days by units", numpy_mwh, 30, 10, unit_difference(numpy_mwh)),
        ("Pywr", pywr_mwh, 1, 500, unit_difference(pywr_mwh)),
        ("HydroGenerate, one unit", hydrogenerate, 10, 5, hydrogenerate_difference()),
    ):
        pairs = [
            (median_seconds(peer, repeats), median_seconds(tailrace_mwh, 30)) for _ in range(5)
        ]
        theirs, ours = map(statistics.median, zip(*pairs, strict=True))
        measured = f"{theirs / ours:,.1f}x ({1000 * theirs:,.1f} ms, {1000 * ours:.2f} ms)"
        show(f"faster than {name}", measured, f"{target}x", theirs / ours >= target)
        show(f"energy against {name}", f"{difference:.4%}", "0.1%", difference <= 0.001)


if __name__ == "__main__":
    main()
