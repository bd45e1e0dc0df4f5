"""Starting Dagster's web server and daemon for one home folder."""

import os
import runpy
import signal
import socket
import sys
import time
import warnings
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import dagster as dg

from assets.report import PLAN, REPORT_URL
from pipelines import console
from pipelines.automation import check_schedule
from pipelines.instance import instance_folder
from pipelines.report_server import HOST, serving_report
from tailrace.errors import TailraceError
from tailrace.home import Home
from tailrace.settings import load_settings

_CANCEL_SECONDS = 30


def serve(home: Home, port: int) -> None:
    """Become ``dagster dev`` on loopback, until interrupted."""
    home.prepare()
    check_schedule(home, load_settings(home.settings_file).schedule)
    _check_port(port)
    state = instance_folder(home)
    os.environ.update(
        TAILRACE_HOME=str(home.root),
        DAGSTER_HOME=str(state),
        DAGSTER_DISABLE_TELEMETRY="1",
        PATH=os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")]),
    )
    os.chdir(state)
    # On an interrupt, and only then, Dagster stops its web server, daemon and code server.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    warnings.filterwarnings("ignore", message=".*dev_command.*superseded")
    sys.argv = ["dagster", "dev", "--host", HOST, "--port", str(port)]
    sys.argv += ["--log-level", "warning", "--code-server-log-level", "warning"]
    dg.DagsterInstance.get().dispose()  # Else the web server and the daemon race to create it.
    started = datetime.now(UTC)
    with serving_report(home, port + 1) as report:
        os.environ[REPORT_URL] = report
        console.say(f"The plan:   http://{HOST}:{port}/assets/{PLAN.to_user_string()}", "bold")
        console.say(f"The report: {report}")
        console.say("Dagster takes a few seconds to start. Ctrl-C stops it.")
        try:
            runpy.run_module("dagster", run_name="__main__")
        finally:
            _cancel_runs(started)


def _cancel_runs(since: datetime) -> None:
    """Stop the runs under way, which would otherwise outlive the command with their server."""
    status = dg.DagsterRunStatus
    under_way = dg.RunsFilter(
        statuses=[status.STARTING, status.STARTED, status.CANCELING], updated_after=since
    )
    deadline = time.monotonic() + _CANCEL_SECONDS
    with dg.DagsterInstance.get() as instance:
        for record in instance.get_run_records(under_way):
            with suppress(dg.DagsterError):  # Its server has gone, and the run with it.
                instance.run_launcher.terminate(record.dagster_run.run_id)
        while instance.get_run_records(under_way) and time.monotonic() < deadline:
            time.sleep(0.2)


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise TailraceError(
            f"cannot serve on port {port} ({os.strerror(error.errno or 0)}): "
            "choose another with --port"
        ) from None
