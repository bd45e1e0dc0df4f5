"""The one place where Tailrace calls a data service."""

import json
import logging
import re
import ssl
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qsl, quote, quote_plus, urlencode, urljoin, urlsplit

from tailrace.errors import TailraceError
from tailrace.settings.fetch import FetchSettings
from tailrace.sources.raw_replies import RawReplies

if TYPE_CHECKING:
    import requests

Query = Mapping[str, object] | Sequence[tuple[str, object]]

_WORTH_REPEATING = {408, 429, 500, 502, 503, 504}
_AGENT = "tailrace"
_MOST_REDIRECTS = 5
#: After this many calls in a row have used up their retries, a service is left alone.
_MOST_FAILED_CALLS = 3
#: OpenSSL's codes for a chain that lacks an issuer, or ends at an authority that is not trusted.
_UNKNOWN_ISSUER = {2, 19, 20, 21}
_LOGGERS_OF_URLS = ("urllib3.connectionpool", "urllib3.connection")


class FetchError(TailraceError):
    """A service gave nothing usable. The message never holds a key."""


class NotFoundError(FetchError):
    """The service answers, but has nothing that fits the request."""


class EmptyReplyError(FetchError):
    """The service answers with nothing at all."""


class _PassingError(Exception):
    """A failure that may not happen again."""

    def __init__(
        self,
        reason: str,
        wait_seconds: float = 0,
        *,
        unreachable: bool = False,
        silent: bool = False,
    ) -> None:
        super().__init__(reason)
        self.wait_seconds = wait_seconds
        self.unreachable = unreachable
        self.silent = silent


@dataclass(frozen=True)
class Key:
    """An API key, and the query parameter or header that carries it."""

    value: str = field(repr=False)
    name: str
    in_header: bool = False

    def hidden_in(self, content: bytes) -> bytes:
        """Blank the key out of `content`, as typed and as an address or JSON would spell it."""
        spellings = {self.value, quote_plus(self.value), quote(self.value)}
        spellings |= {json.dumps(self.value)[1:-1], self.value.replace("/", r"\/")}
        pattern = b"|".join(re.escape(s.encode()) for s in sorted(spellings, key=len, reverse=True))
        # A stand-in such as "demo" must not be cut out of the middle of other words.
        edge = rb"\b" if len(self.value) < 8 and self.value.isalnum() else b""
        return re.sub(edge + b"(?:" + pattern + b")" + edge, b"REDACTED", content)


class Client:
    """Calls one service, one call at a time, and keeps its replies.

    Parameters
    ----------
    base
        Every path is below this address, and `key` goes to no other host.
    sleep
        Stands in for waiting.
    plain_agent
        Go first by the HTTP library's own name, and by Tailrace's only if that meets silence.
    certificates
        A file of the certificates to check the server against, in place of the usual ones.
    """

    def __init__(
        self,
        base: str,
        settings: FetchSettings,
        replies: RawReplies,
        key: Key | None = None,
        sleep: Callable[[float], object] | None = None,
        *,
        plain_agent: bool = False,
        certificates: Path | None = None,
    ) -> None:
        import requests

        self.key = key
        self._base = base
        self._host = urlsplit(base).netloc
        self._settings = settings
        self._replies = replies
        self._verify: str | bool = str(certificates) if certificates else True
        self._closed = threading.Event()
        self._sleep = sleep or self._closed.wait
        self._session = requests.Session()
        if not plain_agent:
            self._session.headers["User-Agent"] = _AGENT
        # A proxy cannot reach this machine's loopback address.
        self._session.trust_env = urlsplit(base).hostname not in ("127.0.0.1", "localhost", "::1")
        self._answered = False
        self._served = False
        self._failed_calls = 0
        self._down = ""
        for name in _LOGGERS_OF_URLS:
            logging.getLogger(name).addFilter(self._hide_in_log)

    def close(self) -> None:
        """Stop: a wait in another thread ends, and no further call is made."""
        self._closed.set()
        self._session.close()
        for name in _LOGGERS_OF_URLS:
            logging.getLogger(name).removeFilter(self._hide_in_log)

    def hide_key(self, text: str) -> str:
        return self.key.hidden_in(text.encode(errors="replace")).decode() if self.key else text

    def get(
        self, path: str, query: Query = (), *, accept: str = "*/*", pause_seconds: float = 0
    ) -> bytes:
        """Return the body at `path`, without the key. `pause_seconds` follows an earlier call."""
        if self._down:
            raise FetchError(f"not tried, because {self._down}")
        if pause_seconds and self._served:
            self._sleep(pause_seconds)
        url = _with_query(f"{self._base}/{path.lstrip('/')}", query)
        attempt = 0
        while not self._closed.is_set():
            try:
                body = self._call(url, accept)
            except _PassingError as failure:
                self._sleep(self._wait_after(failure, attempt))
                if failure.silent:
                    self._session.headers["User-Agent"] = _AGENT
                attempt += 1
            else:
                self._served, self._failed_calls = True, 0
                return body
        raise FetchError("the fetch was interrupted")

    def get_json(self, path: str, query: Query = (), *, accept: str = "application/json") -> Any:
        body = self.get(path, query, accept=accept)
        try:
            return json.loads(body)
        except (ValueError, RecursionError):
            raise unexpected(body, "complete JSON") from None

    def pages(
        self,
        path: str,
        query: Query,
        following: Callable[[Any], Query | str | None],
        *,
        accept: str = "application/json",
    ) -> Iterator[Any]:
        """Yield JSON pages. `following` gives a page's next query or link, or None at the end.

        Only the query of a link is used, so every page comes from the configured address.
        """
        asked: list[Query] = []
        while len(asked) < self._settings.max_pages:
            asked.append(query)
            page = self.get_json(path, query, accept=accept)
            yield page
            onward = following(page)
            if not onward:
                return
            query = self._query_of(onward, path) if isinstance(onward, str) else onward
            if query in asked:
                raise FetchError("the pages of the reply lead round in a circle")
        raise FetchError(f"the reply has more than {len(asked)} pages (fetch.max_pages)")

    def _query_of(self, link: str, path: str) -> Query:
        parts = urlsplit(link)
        if parts.path and not parts.path.rstrip("/").endswith(path.rstrip("/")):
            raise FetchError("the link to the next page leads away from the service")
        key_name = self.key.name if self.key else None
        return [pair for pair in parse_qsl(parts.query) if pair[0] != key_name]

    def _wait_after(self, failure: _PassingError, attempt: int) -> float:
        """Return how long to wait before trying again, or give up."""
        settings = self._settings
        reason = f"{self._host} {failure}"
        if failure.wait_seconds > settings.max_wait_seconds:
            self._down = (
                f"{reason} and asks for a wait of {failure.wait_seconds:.0f} s, "
                "which is more than fetch.max_wait_seconds"
            )
            raise FetchError(self._down) from None
        # A host that has not answered once is most likely out of reach for the whole fetch.
        offline = (failure.unreachable or failure.silent) and not self._answered
        if attempt >= (min(settings.retries, 1) if offline else settings.retries):
            self._failed_calls += 1
            if failure.unreachable or self._failed_calls >= _MOST_FAILED_CALLS:
                self._down = reason
            raise FetchError(reason + (f" ({attempt + 1} tries)" if attempt else "")) from None
        backoff = min(settings.backoff_seconds * 2.0**attempt, settings.max_wait_seconds)
        return max(backoff, failure.wait_seconds)

    def _call(self, url: str, accept: str) -> bytes:
        headers = {"Accept": accept}
        if known := self._replies.revalidatable(url):
            headers |= {"If-None-Match": known[0].etag, "If-Modified-Since": known[0].last_modified}
        response, body = self._exchange(url, {name: v for name, v in headers.items() if v})
        status = response.status_code
        if status == 304 and known:
            self._replies.keep(url, known[1], known[0].etag, known[0].last_modified)
            return known[1]
        if status in _WORTH_REPEATING:
            wait = _seconds_until(response.headers.get("Retry-After", ""))
            raise _PassingError(f"answered HTTP {status}", wait)
        if status not in (200, 204):
            reason = f"{self._host} answered HTTP {status}{_explanation(body)}"
            if status in (401, 403) and self.key:
                self._down = f"{reason}; check the API key"
            raise (NotFoundError if status in (400, 404, 410) else FetchError)(self._down or reason)
        if not body.strip():
            raise EmptyReplyError("the reply is empty")
        if _may_be_cut(response.headers, body):
            raise _PassingError("broke off its reply")
        validators = (response.headers.get(name, "") for name in ("ETag", "Last-Modified"))
        self._replies.keep(url, body, *map(self.hide_key, validators))
        return body

    def _exchange(self, url: str, headers: dict[str, str]) -> tuple["requests.Response", bytes]:
        """Make one call. The library's own messages quote the address, key and all."""
        import requests
        from urllib3.exceptions import HTTPError, MaxRetryError, ReadTimeoutError

        try:
            with self._open(url, headers) as response:
                return response, self._read(response)
        except requests.exceptions.SSLError as error:
            failure = _PassingError(_tls_problem(error), unreachable=True)
        except (requests.ConnectionError, requests.Timeout) as error:
            cause = error.args[0] if error.args else None
            if isinstance(cause, ReadTimeoutError):
                failure = _PassingError(
                    f"was silent for {self._settings.timeout_seconds:g} s (fetch.timeout_seconds)",
                    silent=True,
                )
            elif isinstance(cause, MaxRetryError):
                failure = _PassingError("cannot be reached", unreachable=True)
            else:
                failure = _PassingError("dropped the connection")
        except ValueError:
            raise FetchError(f"the address or key for {self._host} is malformed") from None
        except (requests.RequestException, HTTPError):
            failure = _PassingError("broke off its reply")
        raise failure

    def _open(self, url: str, headers: dict[str, str]) -> "requests.Response":
        """Follow redirects here, because the library would take a key along to another host."""
        key, settings = self.key, self._settings
        if key and key.in_header:
            headers = headers | {key.name: key.value}
        for _ in range(_MOST_REDIRECTS + 1):
            if key and not key.in_header and f"{key.name}=" not in url:
                url = _with_query(url, {key.name: key.value})
            response = self._session.get(
                url,
                headers=headers,
                stream=True,
                verify=self._verify,
                allow_redirects=False,
                timeout=(settings.connect_timeout_seconds, settings.timeout_seconds),
            )
            self._answered = True
            if not response.is_redirect:
                return response
            response.close()
            url = urljoin(url, response.headers["Location"])
            here, there = urlsplit(self._base), urlsplit(url)
            if there[:2] != here[:2] and (key or there.scheme not in (here.scheme, "https")):
                target = self.hide_key(f"{there.scheme}://{there.netloc}")
                raise FetchError(f"{self._host} redirects to {target}; set that in fetch.addresses")
        raise FetchError(f"{self._host} redirects more than {_MOST_REDIRECTS} times")

    def _read(self, response: "requests.Response") -> bytes:
        limit_mb = self._settings.max_reply_mb
        deadline = time.monotonic() + 10 * self._settings.timeout_seconds
        body = bytearray()
        for chunk in response.iter_content(1 << 14):
            body += chunk
            if len(body) > limit_mb * 1e6:
                raise FetchError(f"the reply is larger than {limit_mb:g} MB (fetch.max_reply_mb)")
            if time.monotonic() > deadline or self._closed.is_set():
                raise _PassingError("sent its reply too slowly")
        return self.key.hidden_in(bytes(body)) if self.key else bytes(body)

    def _hide_in_log(self, record: logging.LogRecord) -> bool:
        if self.key:
            record.msg, record.args = self.hide_key(record.getMessage()), None
        return True


def unexpected(body: bytes, wanted: str) -> FetchError:
    """Describe a reply that is not what was asked for."""
    if re.search(rb"<(!doctype html|html|head|body)", body[:2000], re.IGNORECASE):
        return FetchError(f"the reply is a web page, not {wanted}")
    return FetchError(f"the reply is not {wanted}{_explanation(body)}")


def _tls_problem(error: BaseException) -> str:
    """Say why a secure connection failed, and the remedy if the user has one."""
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if not isinstance(cause, ssl.SSLCertVerificationError):
        return "could not make a secure connection"
    problem = f"failed the certificate check ({cause.verify_message.rstrip('.')})"
    if cause.verify_code not in _UNKNOWN_ISSUER:
        return problem
    return (
        f"{problem}: its chain is incomplete, or its issuer is unknown. Save the issuer's "
        "certificate from a browser, and name the file in fetch.extra_certificates"
    )


def _with_query(url: str, query: Query) -> str:
    encoded = urlencode(query, quote_via=quote, safe=":,/")
    return f"{url}{'&' if '?' in url else '?'}{encoded}" if encoded else url


def _may_be_cut(headers: Mapping[str, str], body: bytes) -> bool:
    """Without a stated length, a CSV file cut inside a number would pass for a whole one."""
    framed = "Content-Length" in headers or "Transfer-Encoding" in headers
    return not (framed or body.startswith(b"PK") or body.endswith((b"\n", b"}", b"]", b">")))


def _seconds_until(retry_after: str) -> float:
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except ValueError:
        return 0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()


def _explanation(body: bytes) -> str:
    """Pick the service's own words out of a JSON error, whatever its shape."""
    found = re.search(rb'"(?:message|description|detail|error)"\s*:\s*"([^"]+)"', body[:5000])
    return f": {found[1].decode(errors='replace')[:200]}" if found else ""
