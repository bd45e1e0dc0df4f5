"""An invented utility that plans from its own list, with required work that a year cannot hold."""

import json

from tests.report.pages import NASTY
from tests.support import refresh, synthetic_flows

_SETTINGS = """bundled = false
[uncertainty]
draws = 400
[portfolio]
generic_options = false
yearly_budget_usd = 12e6
"""
_PLANT = """name = "{}"\ncapacity_kw = 80000\nrated_head_ft = 300\ntailwater_ft = 700
price_region = "northwest"\negrid_subregion = "NWPP"\n"""
_UNITS = """[finances]
owner_type = "private"\ndebt_fraction = 0.5\ndebt_rate = 0.05\nequity_return = 0.1
[[units]]
name = "1"\ncapacity_kw = 40000\nrunner_year = 1955\nrewind_year = 1965\nturbine_condition = 2.5
generator_condition = 1.5\ntransformer = "T1"\ntransformer_year = 1960\ntransformer_condition = 2
[[units]]
name = "2"\ncapacity_kw = 40000\nrunner_year = 2005\nrewind_year = 2015\nturbine_condition = 8
transformer = "T1"
"""
#: Each project's name, plant and other fields. Dogwood has no record, and Birch no project.
PROJECTS = {
    "p01": ("Spillway gates", "alder", 'kind = "other"\ncapital_usd = 60e6\nrequired_by = 2029'),
    "p02": (NASTY, "alder", 'kind = "runner_rewind"\nunits = [1]\ncapital_usd = 5e6'),
    "p03": ("Main transformer", "alder", 'kind = "transformer"\nunits = [1]\ncapital_usd = 1e6'),
    "p04": ("Fish ladder", "dogwood", 'kind = "other"\ncapital_usd = 2e6\nrequired_by = 2033'),
    "p05": ("Early rewind", "alder", 'kind = "rewind"\nunits = [2]\ncapital_usd = 30e6'),
    "p06": ("Slip of the pen", "alder", 'kind = "runner"\nunits = [2]\ncapital_usd = 4'),
}


def run_utility(home):
    home.prepare()
    home.settings_file.write_text(_SETTINGS)
    for id_, units in (("alder", _UNITS), ("birch", ""), ("dogwood", "")):
        (home.inputs / "plants" / f"{id_}.toml").write_text(_PLANT.format(id_.title()) + units)
    for seed, id_ in enumerate(("alder", "birch")):
        flows = synthetic_flows(3000, 1000, seed, years=6)
        flows.to_csv(home.inputs / "flows" / f"{id_}.csv", index=False)
    for id_, (name, plant, fields) in PROJECTS.items():
        project = f'name = {json.dumps(name)}\nplant = "{plant}"\n{fields}'
        (home.inputs / "projects" / f"{id_}.toml").write_text(project)
    assert refresh(home).failures == []
