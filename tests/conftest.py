import os
import shutil
import socket

import pytest
from hypothesis import HealthCheck, settings

import pipelines  # noqa: F401  (It limits BLAS threads before NumPy loads.)
from tailrace.home import Home
from tests.support import built_once, cli, refresh, typed_in, write_synthetic_inputs
from tests.warehouse.old_client import read_with_duckdb_1_1  # noqa: F401

os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
os.environ["TAILRACE_DEBUG"] = "1"
# No test may reach a real service: one that does not start a server meets a closed local port.
_CLOSED_PORT = socket.socket()
_CLOSED_PORT.bind(("127.0.0.1", 0))
os.environ["TAILRACE_FETCH_BASE_URL"] = f"http://127.0.0.1:{_CLOSED_PORT.getsockname()[1]}"
for name in ("TAILRACE_HOME", "EIA_API_KEY", "USGS_API_KEY", "DAGSTER_HOME"):
    os.environ.pop(name, None)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Start the longest test first, so that no process is left to finish it alone."""
    items.sort(key=lambda item: item.path.name != "test_ui.py")


@pytest.fixture
def home(tmp_path):
    """An empty home folder, on a path with a space and an accent."""
    home = Home(tmp_path / "tailrace höme")
    home.prepare()
    return home


@pytest.fixture(scope="session")
def default_home(tmp_path_factory):
    """The home folder after `tailrace run` with no inputs. Copy it to change it."""

    def build(home):
        done = cli("run", "--home", home.root)
        assert done.returncode == 0, done.stderr
        (home.root / "printed.txt").write_text(done.stderr + done.stdout, encoding="utf-8")

    return built_once(tmp_path_factory, "défaut [home]", build)


@pytest.fixture(scope="session")
def synthetic_home(tmp_path_factory):
    """A home folder that has been run on synthetic records of three plants. Read it only."""

    def build(home):
        home.prepare()
        write_synthetic_inputs(home)
        assert refresh(home).failures == []

    return built_once(tmp_path_factory, "synthetic", build)


@pytest.fixture(scope="session")
def small_home(tmp_path_factory):
    """The same three plants and two without a record, and nothing else of the bundle."""

    def build(home):
        home.prepare()
        write_synthetic_inputs(home)
        home.settings_file.write_text(f"bundled = false\n{home.settings_file.read_text()}")
        for plant_id in ("boysen", "canyon_ferry", "davis", "hoover"):
            (home.inputs / "plants" / f"{plant_id}.toml").touch()
        assert refresh(home).failures == []

    return built_once(tmp_path_factory, "small", build)


@pytest.fixture
def run_home(small_home, tmp_path):
    """A copy of `small_home` to change and run again."""
    return Home(shutil.copytree(small_home.root, tmp_path / "run höme"))


@pytest.fixture(scope="session")
def _recorded_home(small_home, tmp_path_factory):
    def build(home):
        shutil.copytree(small_home.root, home.root)
        done = typed_in("run", "--home", home.root)
        assert done.returncode == 0, done.stderr

    return built_once(tmp_path_factory, "recorded", build)


@pytest.fixture
def recorded_home(_recorded_home, tmp_path):
    """A copy of `small_home` whose Dagster history has every table."""
    return Home(shutil.copytree(_recorded_home.root, tmp_path / "recorded höme"))


@pytest.fixture
def whole_home(synthetic_home, tmp_path):
    """A copy of `synthetic_home`, for the few tests that must run every kind of study."""
    return Home(shutil.copytree(synthetic_home.root, tmp_path / "whole höme"))
