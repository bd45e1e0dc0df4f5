"""A web server on the loopback address that stands in for the data services.

    with Loopback() as server:
        server.serve("/graph/fredgraph.csv", Reply(status=500), "observation_date,GDPDEF\\n...")
        fetch_all(home, server.settings(), plants)

Each service keeps its usual path, so one server stands in for all. Other paths answer 404.
"""

import json
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

from tailrace.settings.fetch import FetchSettings

WEB_PAGE = "<!DOCTYPE html>\n<html><body>Down for maintenance</body></html>\n"


@dataclass
class Reply:
    """A body (bytes, text, or a dict or list to send as JSON) and how it is sent."""

    body: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    #: Close the connection this many bytes short of the end.
    cut: int = 0
    #: False leaves out Content-Length, so that only the close marks the end.
    framed: bool = True
    #: Say nothing until the server stops.
    silent: bool = False


@dataclass
class Request:
    path: str
    query: dict
    headers: dict
    target: str

    def __getitem__(self, name):
        return self.query[name][0]


class Loopback:
    def __init__(self, tls=None):
        """`tls` is a server's SSL context, with which it speaks HTTPS."""
        self.requests = []
        self._routes = {}
        self._stopped = threading.Event()
        loopback = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                loopback._answer(self)

            def log_message(self, *arguments):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler, bind_and_activate=False)
        self._server.request_queue_size = 64
        self._server.server_bind()
        self._server.server_activate()
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.stop()

    def stop(self):
        """Stop listening, so that further calls are refused."""
        self._stopped.set()
        self._server.shutdown()
        self._server.server_close()

    def serve(self, path, *replies):
        """Answer `path` with each reply in turn, and then with the last again and again.

        A reply is a Reply, a body, or a function that takes the Request and returns either.
        """
        self._routes[path] = list(replies)

    def calls(self, path):
        return [request for request in self.requests if request.path == path]

    def settings(self, **others):
        """Fetch settings that send every service here and never wait."""
        return FetchSettings(
            **{"base_url": self.url, "backoff_seconds": 0, "caiso_pause_seconds": 0, **others}
        )

    def toml(self):
        """The same settings, as the ``[fetch]`` table of tailrace.toml."""
        return f'[fetch]\nbase_url = "{self.url}"\nbackoff_seconds = 0\ncaiso_pause_seconds = 0\n'

    def _answer(self, handler):
        parts = urlsplit(handler.path)
        request = Request(parts.path, parse_qs(parts.query), dict(handler.headers), handler.path)
        self.requests.append(request)
        replies = self._routes.get(parts.path, [Reply(WEB_PAGE, 404)])
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        reply = reply(request) if callable(reply) else reply
        reply = reply if isinstance(reply, Reply) else Reply(reply)
        if reply.silent:
            self._stopped.wait()
            return
        body = json.dumps(reply.body) if isinstance(reply.body, dict | list) else reply.body
        body = body.encode() if isinstance(body, str) else body
        length = {"Content-Length": str(len(body))} if reply.framed else {}
        try:
            handler.send_response(reply.status)
            for name, value in (length | reply.headers).items():
                handler.send_header(name, value)
            handler.end_headers()
            handler.wfile.write(body[: len(body) - reply.cut])
        except ConnectionError:
            pass  # The client hung up, as it does on a reply that is too large.
