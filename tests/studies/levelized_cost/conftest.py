import pytest

from tailrace.studies.files import StudyFile, find_studies
from tailrace.studies.levelized_cost.tables import run_study


@pytest.fixture(scope="session")
def bundled_tables(tmp_path_factory):
    studies, _ = find_studies(tmp_path_factory.mktemp("none"))
    return run_study(next(study for study in studies if study.id == "sixth_power_plan"))


@pytest.fixture(scope="session")
def extended(tmp_path_factory):
    """Make a study file that extends the bundled one, with one plant unless others are given."""
    path = tmp_path_factory.mktemp("studies") / "mine.toml"
    defaults = {
        "title": "Test",
        "source": "Synthetic",
        "extends": "sixth_power_plan",
        "service_years": [2015],
    }
    synthetic_plant = {
        "overnight_usd_per_kw": 3000,
        "schedule": [],
        "life_years": 30,
        "capacity_factor": 0.5,
        "fixed_om_usd_per_kw_year": 40,
        "variable_om_usd_per_mwh": 0,
    }

    def make(plant=None, **fields):
        resources = {"plant": synthetic_plant | (plant or {})}
        given = defaults | {"resources": resources} | fields
        return StudyFile("mine", "levelized_cost", path, given, {})

    return make
