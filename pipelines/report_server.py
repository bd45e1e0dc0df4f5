"""The report over HTTP on loopback, for the link on the plan's page."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http import HTTPStatus
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import urlsplit

from assets.running.lock import report_locked
from tailrace.errors import TailraceError
from tailrace.home import Home

HOST = "127.0.0.1"


class _Handler(SimpleHTTPRequestHandler):
    def __init__(self, home: Home, *arguments: Any) -> None:
        self._home = home
        super().__init__(*arguments, directory=str(home.report))

    def send_head(self) -> Any:
        # Another name is a web site that has pointed itself at this computer to read the report.
        if self.headers.get("Host", "").partition(":")[0] not in (HOST, "localhost"):
            return self.send_error(HTTPStatus.FORBIDDEN)
        if urlsplit(self.path).path == "/":
            from tailrace.report import build_report

            try:
                # `tailrace run` leaves the report as it was, and the link must not show an old one.
                with report_locked(self._home):
                    build_report(self._home, self._home.report)
            except TailraceError as error:
                return self.send_error(HTTPStatus.SERVICE_UNAVAILABLE, explain=str(error))
        return super().send_head()

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def log_message(self, *_: Any) -> None:
        """Keep the terminal for Dagster's own lines."""


@contextmanager
def serving_report(home: Home, port: int) -> Iterator[str]:
    """Serve the report on `port`, or on any if that is taken, and yield its address."""
    try:
        server = ThreadingHTTPServer((HOST, port), partial(_Handler, home))
    except (OSError, OverflowError):
        server = ThreadingHTTPServer((HOST, 0), partial(_Handler, home))
    with server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://{HOST}:{server.server_port}/"
        finally:
            server.shutdown()
