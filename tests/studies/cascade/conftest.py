import re
import textwrap
import tomllib

import pytest

from tailrace.config import merged
from tailrace.studies.cascade.tables import run_study
from tailrace.studies.files import StudyFile, find_studies
from tests.support import ROOT


@pytest.fixture(scope="session")
def salmon_file(tmp_path_factory):
    studies, _ = find_studies(tmp_path_factory.mktemp("none"))
    return next(study for study in studies if study.id == "salmon_river")


@pytest.fixture(scope="session")
def salmon(salmon_file):
    return run_study(salmon_file)


@pytest.fixture(scope="session")
def manual():
    return (ROOT / "docs" / "methods" / "cascades.md").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def example_toml(manual):
    return textwrap.dedent(re.search(r"```toml\n(.*?) *```", manual, re.S)[1])


@pytest.fixture
def run_example(example_toml, tmp_path):
    """Run the manual's example with changes, given as TOML, and the files in `tmp_path`."""

    def run(changes="", **fields):
        given = merged(merged(tomllib.loads(example_toml), tomllib.loads(changes)), fields)
        del given["kind"]
        files = {path.name: path for path in tmp_path.iterdir()}
        return run_study(StudyFile("mine", "cascade", tmp_path / "mine.toml", given, files))

    return run
