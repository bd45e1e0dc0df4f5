"""A home folder that has been run with an owner's projects, good and bad, and finances."""

import json
import shutil

import pytest

from tests.report.pages import NASTY
from tests.support import built_once, refresh

THIRD = 'plant = "mill_creek"\nkind = "new_unit"\nadded_kw = 1500\nonline_year = 2029\n'
_PROJECTS = {
    "third": f"{THIRD}capital_usd = 3e6\nname = {json.dumps(NASTY)}",
    "cheap": 'plant = "mill_creek"\nkind = "runner"\nefficiency_gain_pct = 6\ncapital_usd = 2e5',
    "mended": 'plant = "boysen"\nkind = "repair"\nunits = [1]\ncapital_usd = 2e6',
    "bigger": 'plant = "canyon_ferry"\nkind = "rewind"\nadded_mw = 5',
    "typo": THIRD.replace("added_kw", "added_kv"),
    "past": THIRD.replace("2029", "2020"),
}
_FINANCES = {
    "mill_creek": """owner_type = "private"\ncredit = "48E"\nlicence_end_year = 2060
        debt_fraction = 0.6\ndebt_rate = 0.065\nequity_return = 0.11
        contract_usd_per_mwh = 70\ncontract_escalation_rate = 0.02\ncontract_last_year = 2045""",
    "canyon_ferry": 'owner_type = "public"\ncredit = "45Y"',
}


@pytest.fixture(scope="session")
def project_home(synthetic_home, tmp_path_factory):
    """Read it only."""

    def build(home):
        shutil.copytree(synthetic_home.root, home.root)
        for name, text in _PROJECTS.items():
            (home.inputs / "projects" / f"{name}.toml").write_text(text, encoding="utf-8")
        for plant_id, text in _FINANCES.items():
            with (home.inputs / "plants" / f"{plant_id}.toml").open("a") as file:
                file.write(f"[finances]\n{text}\n")
        refresh(home)

    return built_once(tmp_path_factory, "projects", build)
