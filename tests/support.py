"""What many tests need: the reference data beside the checkout, and ways to run the pipeline."""

import os
import pickle
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
from filelock import FileLock
from typer.testing import CliRunner

from assets.cache.run import LakeRun
from assets.running.execute import execute_stages
from assets.running.refresh import refreshing
from assets.running.workers import Workers
from pipelines.cli import app
from tailrace.home import Home

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"


def shared(name):
    """Return a file or folder of the reference data, or skip the test where it is absent."""
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"the reference data ../shared/{name} is not beside this checkout")
    return path


@dataclass
class Ran:
    run: LakeRun
    plans: dict

    def table(self, table):
        return self.run.read(table)

    def parts(self, stage, action):
        """Names of the stage's parts that were computed, reused or failed."""
        return sorted(part for part, done in self.plans[stage].actions.items() if done == action)

    @property
    def errors(self):
        return {
            (stage, name): part.error
            for stage, plan in self.plans.items()
            for name, part in plan.parts.items()
            if part.error
        }


def run_stages(home, *stages, selection=None):
    """Run just these stages, without Dagster. A table that none of them writes reads as empty."""
    run = LakeRun(home, stages)
    plans = execute_stages(run, stages, Workers(), selection)
    return Ran(run, {stage.name: plans[stage] for stage in run.stages})


def refresh(home):
    """Run every stage and publish, without Dagster."""
    with refreshing(home) as started:
        started.publish()
    return started


def cli(*arguments, **options):
    """Run the command as a user would, in a process of its own."""
    environment = {name: value for name, value in os.environ.items() if name != "TAILRACE_DEBUG"}
    return subprocess.run(
        [sys.executable, "-m", "pipelines", *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=environment,
        check=False,
        **options,
    )


def typed_in(*arguments):
    """Run the command in this process, which spares the imports. It is seen as `cli` sees it."""
    environment = {"TAILRACE_DEBUG": None, "TAILRACE_WORKERS": "1"}
    done = CliRunner().invoke(app, [*map(str, arguments)], env=environment, catch_exceptions=False)
    return subprocess.CompletedProcess(arguments, done.exit_code, done.stdout, done.stderr)


def sql(home, query, *parameters):
    with duckdb.connect(home.warehouse, read_only=True) as connection:
        return connection.execute(query, parameters).df()


def did(home, action, stage=None):
    """Name the parts of one stage, or else the stages, for which the last run did `action`."""
    log = sql(home, "FROM last_run WHERE action = ?", action)
    return sorted(set(log.query("stage == @stage")["part"] if stage else log["stage"]))


def contents(home):
    """Digest every table that a fresh run should reproduce: all but those that keep the past."""
    with duckdb.connect(home.warehouse, read_only=True) as connection:
        names = connection.execute("SELECT table_name FROM duckdb_tables()").fetchall()
        digests = " UNION ALL ".join(
            f"SELECT '{name}', (count(*), sum(hash(*COLUMNS(*)))) FROM {name}"
            for (name,) in names
            if name not in ("run_log", "result_history")
        )
        return dict(connection.execute(digests).fetchall())


def synthetic_flows(mean_cfs, pool_ft, seed, first_year=2000, years=12):
    """A seeded record with a snowmelt peak, wet and dry years, and a pool that follows them."""
    dates = pd.date_range(f"{first_year}-01-01", f"{first_year + years - 1}-12-31")
    random = np.random.default_rng(seed)
    season = np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - 165) / 365)
    wetness = random.lognormal(0, 0.3, years)[dates.year - first_year]
    flow_cfs = mean_cfs * wetness * np.exp(0.6 * season + random.normal(0, 0.08, len(dates)))
    return pd.DataFrame(
        {
            "date": dates,
            "total_outflow_cfs": flow_cfs.round(1),
            "pool_elevation_ft": (pool_ft + 5 * season).round(2),
        }
    )


def write_synthetic_inputs(home):
    """Give two bundled plants and a new one a record, and keep the Monte Carlo small."""
    home.settings_file.write_text("[uncertainty]\ndraws = 400\n")
    (home.inputs / "plants" / "mill_creek.toml").write_text(
        'name = "Mill Creek"\ncapacity_kw = 6000\nrated_head_ft = 100\ntailwater_ft = 900\n'
        'price_region = "northwest"\negrid_subregion = "NWPP"\n'
    )
    records = {"canyon_ferry": (5000, 3790), "boysen": (1400, 4715), "mill_creek": (700, 1000)}
    for seed, (plant_id, levels) in enumerate(records.items()):
        path = home.inputs / "flows" / f"{plant_id}.csv"
        synthetic_flows(*levels, seed).to_csv(path, index=False)


def made_once(tmp_path_factory, name, make):
    """Return what `make` gives for a new folder, calling it once however many processes ask."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base) / name
    with FileLock(f"{folder}.lock"):
        if not (made := Path(f"{folder}.pickle")).exists():
            made.write_bytes(pickle.dumps(make(folder)))
        return pickle.loads(made.read_bytes())


def built_once(tmp_path_factory, name, build):
    """Return a home folder that `build` has filled."""

    def make(folder):
        build(home := Home(folder))
        return home

    return made_once(tmp_path_factory, name, make)
