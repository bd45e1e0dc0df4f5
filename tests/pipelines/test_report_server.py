"""The report's address, to which the plan's page links."""

import pytest
import requests

from assets.running.lock import locked
from pipelines.report_server import serving_report


@pytest.fixture
def session():
    with requests.Session() as opened:
        opened.trust_env = False  # No proxy.
        yield opened


def test_it_says_what_to_do_before_any_run_and_serves_nothing_else(home, session):
    home.settings_file.write_text("bundled = false")
    with serving_report(home, 0) as address:
        assert "run `tailrace run` first" in session.get(address).text
        assert session.get(f"{address}%2e%2e/tailrace.toml").status_code == 404
        assert session.get(address, headers={"Host": "elsewhere.test"}).status_code == 403


def test_it_shows_the_last_results_while_a_run_is_under_way(run_home, session):
    with serving_report(run_home, 0) as address, locked(run_home):
        served = session.get(address, timeout=120).content
    assert served == (run_home.report / "index.html").read_bytes()
