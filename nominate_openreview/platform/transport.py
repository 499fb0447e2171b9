"""The one door to the network: a timeout on everything, no replays, and no stray writes."""

import json
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from requests import PreparedRequest, RequestException, Response
from requests.adapters import HTTPAdapter

from nominate_openreview.core.errors import InternalError
from nominate_openreview.platform.replies import Json, NoAnswerError, error_in
from nominate_openreview.platform.server import Server

TIMEOUT = (10.0, 30.0)
"""Seconds to connect, and to wait for each part of a reply."""

EDITS = "/notes/edits"
_HARMLESS_POSTS = ("/login", "/mfa/challenge", "/mfa/verify", "/profiles/search")

log = logging.getLogger("nominate_openreview.requests")


class Quota(NamedTuple):
    """A route's rate limit, as its latest reply gave it."""

    remaining: int
    limit: int | None
    resets_at: float | None


class Transport(HTTPAdapter):
    """Replaces every adapter of openreview-py, and raises our errors in place of its own."""

    def __init__(self, server: Server) -> None:
        super().__init__(max_retries=0)
        self.secrets: set[str] = set()
        """Blanked out of anything that the server says."""
        self.quotas: dict[str, Quota] = {}
        self._server = server
        self._permitted: Json | None = None

    @contextmanager
    def permitting(self, edit: Json) -> Iterator[None]:
        """Let this exact edit through, once."""
        self._permitted = edit
        try:
            yield
        finally:
            self._permitted = None

    def send(self, request: PreparedRequest, *args: Any, **options: Any) -> Response:
        """Send a request once. What comes back is a 200 with a JSON object."""
        route = str(request.url).partition("?")[0]
        self._guard(request, route)
        started = time.monotonic()
        options["timeout"] = TIMEOUT
        try:
            response = super().send(request, *args, **options)
            response.content  # noqa: B018 - reads the body here, where a failure is caught
        except RequestException as error:
            log.info("%s %s failed: %s", request.method, request.url, type(error).__name__)
            raise NoAnswerError(
                f"No answer from {urlsplit(route).netloc} ({type(error).__name__}). "
                "Check your connection and try again."
            ) from None
        seconds = time.monotonic() - started
        log.info("%s %s %d %.2fs", request.method, request.url, response.status_code, seconds)
        self._note_quota(route, response)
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
            permitted, self._permitted = self._permitted, None
            body = request.body if isinstance(request.body, bytes) else b"null"
            if path == EDITS and permitted is not None and json.loads(body) == permitted:
                return
        raise InternalError(f"Blocked {request.method} {route}: nobody consented to it.")

    def _note_quota(self, route: str, response: Response) -> None:
        def header(name: str) -> int | None:
            text = response.headers.get(f"x-ratelimit-{name}", "")
            return int(text) if text.isdecimal() else None

        if (remaining := header("remaining")) is not None:
            self.quotas[route] = Quota(remaining, header("limit"), header("reset"))
