import pytest

from tailrace.data import bundled
from tailrace.studies import files
from tests.studies.benefits_foregone.example import write_daily, write_study


@pytest.fixture
def home(home, monkeypatch):
    """A home with the example study alone: the bundled ones would run again in every test."""
    monkeypatch.setattr(files, "bundled", lambda name: bundled(name) / "none")
    write_study(home)
    write_daily(home, "base.csv", 1200.0)
    write_daily(home, "less.csv", 900.0)
    return home
