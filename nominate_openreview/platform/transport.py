"""Every request goes through here: a timeout on everything, no replays, and no stray writes."""

import json
import logging
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from requests import PreparedRequest, RequestException, Response
from requests.adapters import HTTPAdapter
from requests.exceptions import InvalidSchema, InvalidURL, ProxyError, SSLError

from nominate_openreview.core.errors import InternalError, PlatformError
from nominate_openreview.core.words import local_time
from nominate_openreview.platform.replies import (
    Json,
    LineError,
    NoAnswerError,
    error_in,
    proxy_failure,
)
from nominate_openreview.platform.server import Server

TIMEOUT = (10.0, 30.0)
"""Seconds to connect, and to wait for each part of a reply."""

MOST_IN_FLIGHT = 8
"""Requests on their way at once, to both APIs together."""

RESERVE = 50
"""Requests of a quota that are left for `apply` and the browser; a fifth of it if that is less."""

_HOUR = 3600
_DAY = 24 * _HOUR

EDITS = "/notes/edits"
_HARMLESS_POSTS = ("/login", "/mfa/challenge", "/mfa/verify", "/profiles/search")

log = logging.getLogger("nominate_openreview.requests")


class Quota(NamedTuple):
    """A route's rate limit, as its latest reply gave it."""

    remaining: int
    limit: int | None
    resets_at: float
    noted_at: float


class Transport(HTTPAdapter):
    """Sends a session's requests, and raises our errors in place of those of `requests`."""

    def __init__(self, server: Server) -> None:
        super().__init__(max_retries=0, pool_maxsize=MOST_IN_FLIGHT)
        self.secrets: set[str] = set()
        """Blanked out of anything that the server says."""
        self.quotas: dict[str, Quota] = {}
        self._server = server
        self._permitted: Json | None = None
        self._slots = threading.BoundedSemaphore(MOST_IN_FLIGHT)
        self._noting = threading.Lock()

    @contextmanager
    def permitting(self, edit: Json) -> Iterator[None]:
        """Let this exact edit through, once."""
        self._permitted = edit
        try:
            yield
        finally:
            self._permitted = None

    def leave_reserve(self, route: str, in_flight: int = 0) -> None:
        """Raise if only the reserve is left of a route's quota, until that quota is reset."""
        quota = self.quotas.get(route)
        if quota is None or quota.resets_at < time.time():
            return
        reserve = min(RESERVE, quota.limit // 5) if quota.limit else RESERVE
        if quota.remaining - in_flight <= reserve:
            resets = local_time(datetime.fromtimestamp(quota.resets_at, UTC))
            raise PlatformError(
                "Requests stopped short of OpenReview's rate limit, to leave a reserve for your "
                f"browser. They can go on after {resets}; what was fetched is kept."
            )

    def send(self, request: PreparedRequest, *args: Any, **options: Any) -> Response:
        """Send a request once. What comes back is a 200 with a JSON object."""
        route = str(request.url).partition("?")[0]
        self._guard(request, route)
        started = time.monotonic()
        options["timeout"] = TIMEOUT
        try:
            with self._slots:
                response = super().send(request, *args, **options)
                response.content  # noqa: B018 - reads the body here, where a failure is caught
        except OSError as error:
            log.info("%s %s failed: %s", request.method, request.url, type(error).__name__)
            raise _no_answer(error, urlsplit(route).netloc) from None
        seconds = time.monotonic() - started
        log.info("%s %s %d %.2fs", request.method, request.url, response.status_code, seconds)
        self._note_quota(route, response, started)
        if failure := error_in(response, self.secrets):
            raise failure
        return response

    def _guard(self, request: PreparedRequest, route: str) -> None:
        url = self._server.url
        hosts = tuple(f"{base}/".lower() for base in (url, self._server.v1_url) if base)
        if request.method == "GET" and route.lower().startswith(hosts):
            return
        if request.method == "POST" and route.lower().startswith(hosts[0]):
            path = route[len(url) :]
            if path in _HARMLESS_POSTS:
                return
            permitted = self._permitted
            self._permitted = None
            body = request.body if isinstance(request.body, bytes) else b"null"
            if path == EDITS and permitted is not None and json.loads(body) == permitted:
                return
        raise InternalError(f"Blocked {request.method} {route}: nobody consented to it.")

    def _note_quota(self, route: str, response: Response, started: float) -> None:
        def header(name: str) -> int | None:
            text = response.headers.get(f"x-ratelimit-{name}", "")
            return int(text) if text.isdecimal() else None

        if (remaining := header("remaining")) is None:
            return
        now = time.time()
        resets_at = min(header("reset") or now + _HOUR, now + _DAY)
        with self._noting:
            last = self.quotas.get(route)
            # Replies to overlapping requests come in any order, and the lowest is the latest.
            if last is None or last.noted_at < started or remaining < last.remaining:
                noted_at = time.monotonic()
                self.quotas[route] = Quota(remaining, header("limit"), resets_at, noted_at)


def _no_answer(error: OSError, host: str) -> NoAnswerError:
    """The error for a request that got no reply, naming the proxy or certificate at fault."""
    said = str(error)
    # The server's own address was checked, so an invalid one is the proxy's.
    if isinstance(error, InvalidURL | InvalidSchema):
        return proxy_failure("its address cannot be used")
    if isinstance(error, ProxyError):
        status = re.search(r"Tunnel connection failed: (\d+)", said)
        return proxy_failure(f"it answered {status[1]}" if status else "it does not answer")
    if isinstance(error, SSLError) and re.search("certificate|doesn't match", said, re.IGNORECASE):
        reason = re.search(r"verify failed: ([\w -]+)", said)
        return LineError(
            f"The certificate of {host} is not trusted"
            f"{f' ({reason[1].strip()})' if reason else ''}. If your network inspects HTTPS, set "
            "REQUESTS_CA_BUNDLE to the file with its CA certificate. "
            "Otherwise check your clock, or use another network."
        )
    if not isinstance(error, RequestException) and "certificate" in said:
        return LineError(
            "The file of trusted certificates is missing. "
            "Correct or unset REQUESTS_CA_BUNDLE and CURL_CA_BUNDLE, and try again."
        )
    return NoAnswerError(
        f"No answer from {host} ({type(error).__name__}). Check your connection and try again."
    )
