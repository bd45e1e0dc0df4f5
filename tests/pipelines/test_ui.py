"""`tailrace ui`, in a process of its own and seen through headless Chromium."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import pytest
import requests
from filelock import FileLock

from tests.browser import launched, opened
from tests.support import cli, sql

psutil = pytest.importorskip("psutil")

PATIENCE_SECONDS = 300
ENDED = ("SUCCESS", "FAILURE", "CANCELED")
RUNS = "SELECT DISTINCT run_id FROM run_log"


@contextmanager
def serving(home):
    """Yield the UI's address, then stop the command and see that it leaves no process behind."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    log = home.root.with_name("ui.log")
    command = [sys.executable, "-m", "pipelines", "ui", "--port", str(port), "--home", home.root]
    with log.open("wb") as output:
        ui = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT)
    try:
        wait_until(lambda: listens(port) or ui.poll() is not None)
        assert ui.poll() is None, log.read_text()
        assert f"http://127.0.0.1:{port}/assets/funding_plan" in log.read_text()
        yield f"http://127.0.0.1:{port}"
    finally:
        children = []
        with suppress(psutil.NoSuchProcess):
            children = ui.children(recursive=True)
            ui.terminate()
        left = psutil.wait_procs([ui, *children], timeout=90)[1]
        left = [process for process in left if process.status() != psutil.STATUS_ZOMBIE]
        for process in left:
            process.kill()
    assert len(children) >= 3
    assert left == []


def wait_until(condition, page=None):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        # A page sends its requests only while Playwright has control.
        page.wait_for_timeout(500) if page else time.sleep(0.5)


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def ask(address, query):
    with requests.Session() as session:
        session.trust_env = False  # No proxy.
        reply = session.post(f"{address}/graphql", json={"query": query}, timeout=PATIENCE_SECONDS)
    return reply.json()["data"]


def statuses(address):
    """Return the status of each run by its id, the latest first."""
    runs = ask(address, "{ runsOrError { ... on Runs { results { runId status } } } }")
    return {run["runId"]: run["status"] for run in runs["runsOrError"]["results"]}


def not_synced(address):
    nodes = ask(address, "{ assetNodes { assetKey { path } staleStatus } }")["assetNodes"]
    return {"/".join(node["assetKey"]["path"]) for node in nodes if node["staleStatus"] != "FRESH"}


def outcomes(address, count):
    """Wait until this many runs have ended, and return how."""
    wait_until(lambda: sum(status in ENDED for status in statuses(address).values()) == count)
    return list(statuses(address).values())


@pytest.mark.slow
def test_the_sensor_and_the_browser_start_runs_and_the_plans_page_opens_the_report(run_home):
    lock = FileLock(run_home.root / ".lock")
    with launched() as browser, serving(run_home) as address, opened(browser) as tab:
        page = tab.page
        page.route(lambda url: urlsplit(url).hostname != "127.0.0.1", lambda route: route.abort())
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        assert outcomes(address, 1) == ["SUCCESS"]  # The sensor's, of the whole graph.
        assert not_synced(address) == {"fresh_prices"}

        page.goto(f"{address}/assets/funding_plan")
        answer = page.get_by_text("Your plants: ").first.inner_text()
        page.get_by_role("button", name="Materialize").first.click()
        wait_until(lambda: len(statuses(address)) == 2, page)
        page.get_by_role("link", name="Open the report").click()
        page.wait_for_url(lambda url: not url.startswith(address))
        assert answer in page.inner_text("body")
        assert outcomes(address, 2) == ["SUCCESS"] * 2
        assert not_synced(address) == {"fresh_prices"}

        # The UI is stopped while another run is under way, held up here by the lock.
        lock.acquire()
        page.goto(f"{address}/locations/tailrace/jobs/full_run/playground")
        page.get_by_text("scenarios").first.wait_for()
        page.get_by_role("button", name="Launch Run").click()
        page.wait_for_url("**/runs/*")
        page.goto("about:blank")
        wait_until(lambda: next(iter(statuses(address).values())) == "STARTED")
    lock.release()
    # The first run and the sensor's are logged. The browser's found nothing changed.
    assert sql(run_home, RUNS).size == 2
    assert (run_home.report / "index.html").is_file()


def test_a_port_in_use_gets_a_message(home):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("ui", "--port", taken.getsockname()[1], "--home", home.root, timeout=120)
    assert (done.returncode, "choose another with --port" in done.stderr) == (1, True)
