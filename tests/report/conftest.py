import json
import re
import shutil
import textwrap
from functools import partial

import pytest

from tailrace.data import bundled
from tailrace.report import build_report
from tests.browser import chromium, tab  # noqa: F401
from tests.report.pages import NASTY, changed
from tests.report.utility import run_utility
from tests.studies.benefits_foregone import example as foregone
from tests.studies.sizing import example as sizing
from tests.support import ROOT, built_once, made_once, refresh, sql


def _manual_example(page):
    manual = (ROOT / "docs" / "methods" / page).read_text(encoding="utf-8")
    return textwrap.dedent(re.search(r"```toml\n(.*?) *```", manual, re.DOTALL)[1])


@pytest.fixture(scope="session")
def default_report(default_home, tmp_path_factory):
    return made_once(tmp_path_factory, "défaut #1", partial(build_report, default_home))


@pytest.fixture(scope="session")
def eventful_home(synthetic_home, tmp_path_factory):
    """A second run, with awkward names, generation, studies, new prices and two broken files."""
    return built_once(tmp_path_factory, "eventful", partial(_run_eventfully, synthetic_home))


def _run_eventfully(earlier, home):
    shutil.copytree(earlier.root, home.root)
    nasty = json.dumps(NASTY)

    plant = home.inputs / "plants" / "mill_creek.toml"
    described = f"{nasty}\nregion = {nasty}\nlatitude = 45.0\nlongitude = -120.0"
    plant.write_text(plant.read_text().replace('"Mill Creek"', described))
    (home.inputs / "plants" / "boysen.toml").write_text('name = "<r><t>Boysen</t></r>"\n')
    study = bundled("studies/salmon_river.toml").read_text(encoding="utf-8")
    study = study.replace('"Salmon River, Idaho: seven projects in three stages"', nasty)
    studies = home.inputs / "studies"
    (studies / "salmon_river.toml").write_text(study.replace('"Crevice"', nasty), encoding="utf-8")
    (studies / "two_dams.toml").write_text(_manual_example("cascades.md"), encoding="utf-8")
    (studies / "own_plants.toml").write_text(_manual_example("levelized-cost.md"), encoding="utf-8")
    (studies / "canal.toml").write_text(sizing.TOML, encoding="utf-8")
    flows = sizing.seasonal()[["date", "total_outflow_cfs"]]
    flows.to_csv(studies / "canal_flows.csv", index=False)
    foregone.write_study(home)
    foregone.write_daily(home, "base.csv", 1200.0)
    foregone.write_daily(home, "less.csv", 1000.0)
    (studies / "unfinished.toml").write_text('kind = "sizing"\n')
    (home.inputs / "flows" / "shasta.csv").write_text("<b>not</b>,a record\n1,2\n")
    years = "".join(
        f"canyon_ferry,{year},{300_000 + 9_000 * (year % 5)}\n" for year in range(2002, 2010)
    )
    (home.inputs / "generation" / "recorded.csv").write_text(
        f"plant_id,year,net_generation_mwh\n{years}"
    )
    with home.settings_file.open("a") as settings:
        settings.write(f"[scenarios.study_2010]\ndescription = {nasty}\nenergy_price_scale = 1.5\n")
    refresh(home)


@pytest.fixture(scope="session")
def eventful_report(eventful_home, tmp_path_factory):
    return made_once(tmp_path_factory, "eventful report", partial(build_report, eventful_home))


@pytest.fixture(scope="session")
def utility_home(tmp_path_factory):
    return built_once(tmp_path_factory, "utility", run_utility)


@pytest.fixture(scope="session")
def utility_report(utility_home, tmp_path_factory):
    return made_once(tmp_path_factory, "utility report", partial(build_report, utility_home))


@pytest.fixture(scope="session")
def few_home(default_home, tmp_path_factory):
    """The default warehouse, less all but four plants. Its report is made several times sooner."""
    having = "FROM duckdb_tables() SEMI JOIN (FROM duckdb_columns() WHERE column_name = 'plant_id')"
    tables = sql(default_home, f"{having} USING (table_oid)")["table_name"]
    others = "plant_id NOT IN ('hoover', 'lewiston', 'shasta', 'sixth_water')"
    deletions = (f"DELETE FROM {table} WHERE {others}" for table in tables)
    return changed(default_home, tmp_path_factory.mktemp("few"), *deletions)
