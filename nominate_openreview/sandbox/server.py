"""An HTTP server for a world, on loopback only. It handles faults, logins and rate limits."""

import base64
import json
import secrets
import socketserver
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler
from typing import Any, Self
from urllib.parse import parse_qsl, urlsplit

from nominate_openreview.sandbox import reads
from nominate_openreview.sandbox.edits import post_edit
from nominate_openreview.sandbox.faults import (
    TAKES_EFFECT,
    Fault,
    Kind,
    Reply,
    broken_reply,
    too_many,
)
from nominate_openreview.sandbox.wire import ApiError, Json, Request
from nominate_openreview.sandbox.world import Account, World

_HOUR = 3600
_WEEK = 7 * 24 * _HOUR

_ROUTES: dict[tuple[str, str], Callable[[World, Account, Request], Json]] = {
    ("GET", "/groups"): reads.groups,
    ("GET", "/notes"): reads.notes,
    ("GET", "/notes/edits"): reads.history,
    ("GET", "/invitations"): reads.invitations,
    ("GET", "/tags"): reads.tags,
    ("GET", "/profiles/search"): reads.profiles_by_name,
    ("POST", "/profiles/search"): reads.profiles,
    ("POST", "/notes/edits"): lambda world, who, request: post_edit(world, who, request.body),
}


class Sandbox:
    """API v2 and its v1 twin, each on a free port, for the length of a `with` block."""

    def __init__(self, world: World, delay: float = 0.0) -> None:
        self.world = world
        self.delay = delay
        """Seconds added to each request, as on a slow line. Requests wait side by side."""
        self.sessions = Sessions(world)
        self.requests: list[Request] = []
        self.faults: list[Fault] = []
        self.notes_quota = 500
        self.search_quota = 500
        self.spent: Counter[tuple[str, str]] = Counter()
        """This hour's reads of `/notes` by API and account, and each account's name searches."""
        self.most_in_flight = 0
        self.connections: list[str] = []
        """The API of each connection that was opened."""
        self._in_flight = 0
        self._hour_ends = time.time() + _HOUR
        self._lock = threading.Lock()
        self._hosts = [_Host(self, version) for version in ("v2", "v1")]
        self.url, self.v1_url = (f"http://127.0.0.1:{h.server_address[1]}" for h in self._hosts)

    def __enter__(self) -> Self:
        for host in self._hosts:
            threading.Thread(target=host.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        for host in self._hosts:
            host.shutdown()
            host.server_close()

    def inject(
        self,
        effect: Kind | Callable[[], object],
        matches: Callable[[Request], bool] = lambda request: True,
        *,
        skip: int = 0,
        times: int = 1,
    ) -> None:
        """Make some of the coming requests go wrong."""
        self.faults.append(Fault(effect, matches, skip, times))

    def answer(self, request: Request) -> Reply | None:
        """The reply, or None to drop the connection."""
        with self._lock:
            self._in_flight += 1
            self.most_in_flight = max(self.most_in_flight, self._in_flight)
        time.sleep(self.delay)
        with self._lock:
            self._in_flight -= 1
            self.requests.append(request)
            for effect in [fault.effect for fault in self.faults if fault.strikes(request)]:
                if callable(effect):
                    effect()
                    continue
                if effect in TAKES_EFFECT:
                    self._reply(request)
                return broken_reply(effect)
            return self._reply(request)

    def _reply(self, request: Request) -> Reply:
        route = request.method, request.path
        try:
            if route == ("POST", "/login"):
                return Reply(200, json.dumps(self.sessions.log_in(request.body)))
            if route == ("POST", "/mfa/verify"):
                return Reply(200, json.dumps(self.sessions.verify(request.body)))
            if route == ("POST", "/mfa/challenge"):
                return Reply(200, "{}")
            if route not in _ROUTES or (request.api == "v1" and route != ("GET", "/notes")):
                raise ApiError(404, "NotFoundError", "This sandbox has no such route")
            account = self.sessions.holder(request.authorization)
            headers: dict[str, str] | None = {}
            if route == ("GET", "/notes"):
                headers = self._spend((request.api, account.id), self.notes_quota)
            elif route == ("GET", "/profiles/search"):
                headers = self._spend(("search", account.id), self.search_quota)
            if headers is None:
                return too_many(int(self._hour_ends - time.time()))
            return Reply(200, json.dumps(_ROUTES[route](self.world, account, request)), headers)
        except ApiError as error:
            return Reply.of(error)

    def _spend(self, key: tuple[str, str], quota: int) -> dict[str, str] | None:
        """The rate-limit headers, or None once the quota is used up."""
        if time.time() > self._hour_ends:
            self._hour_ends = time.time() + _HOUR
            self.spent.clear()
        self.spent[key] += 1
        remaining = quota - self.spent[key]
        values = {"limit": quota, "remaining": remaining, "reset": int(self._hour_ends)}
        return None if remaining < 0 else {f"x-ratelimit-{k}": str(v) for k, v in values.items()}


class Sessions:
    """Who holds which token."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._pending: dict[str, tuple[Account, int]] = {}
        self.tokens: dict[str, tuple[Account, float]] = {}

    def log_in(self, body: Json) -> Json:
        """`POST /login`. An account with a second factor gets a 200 with no token."""
        account = self._world.account_of(body.get("id") or "")
        if account is None or body.get("password") != account.password:
            raise ApiError(400, "Error", "Invalid username or password")
        seconds = min(body.get("expiresIn") or _HOUR, _WEEK)
        if account.code is None:
            return self._issue(account, seconds)
        pending = secrets.token_hex(8)
        self._pending[pending] = account, seconds
        return {
            "mfaPending": True,
            "mfaPendingToken": pending,
            "mfaMethods": [account.mfa_method],
            "preferredMethod": account.mfa_method,
        }

    def verify(self, body: Json) -> Json:
        """`POST /mfa/verify`."""
        account, seconds = self._pending.get(body.get("mfaPendingToken", ""), (None, 0))
        if account is None or body.get("code") != account.code:
            raise ApiError(400, "Error", "Invalid verification code")
        return self._issue(account, seconds)

    def holder(self, authorization: str) -> Account:
        """The account behind a request."""
        scheme, _, token = authorization.partition(" ")
        if scheme != "Bearer":
            raise ApiError(403, "ChallengeRequiredError", "Challenge verification required")
        account, expires = self.tokens.get(token, (None, 0))
        if account is None or expires < time.time():
            raise ApiError(401, "TokenExpiredError", "Token has expired")
        return account

    def _issue(self, account: Account, seconds: int) -> Json:
        profile = {"id": account.id, "usernames": account.usernames, "emails": [account.email]}
        user = {"id": account.email, "profile": profile | {"state": account.profile.get("state")}}
        expires = time.time() + seconds
        parts = ({"alg": "HS256", "typ": "JWT"}, {"user": user, "exp": int(expires)})
        encoded = (base64.urlsafe_b64encode(json.dumps(part).encode()).decode() for part in parts)
        token = ".".join([*(part.rstrip("=") for part in encoded), secrets.token_urlsafe(12)])
        self.tokens[token] = account, expires
        return {"token": token, "user": user}


# Not HTTPServer, which asks DNS for its own name and can wait seconds for the answer.
class _Host(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, sandbox: Sandbox, version: str) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.sandbox = sandbox
        self.version = version


class _Handler(BaseHTTPRequestHandler):
    server: _Host
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self) -> None:
        self.server.sandbox.connections.append(self.server.version)
        with suppress(ConnectionError):  # A client may be killed at any moment.
            super().handle()

    def do_GET(self) -> None:
        address = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(
            api=self.server.version,
            method=self.command,
            path=address.path,
            query=dict(parse_qsl(address.query)),
            body=json.loads(body) if body else {},
            authorization=self.headers.get("Authorization", ""),
        )
        reply = self.server.sandbox.answer(request)
        if reply is None:
            self.close_connection = True
            return
        content = reply.text.encode()
        self.send_response(reply.status)
        usual = {"Content-Type": "application/json", "Content-Length": str(len(content))}
        for name, value in (usual | reply.headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    do_POST = do_PUT = do_PATCH = do_DELETE = do_GET  # noqa: N815 - the base class's names

    def log_message(self, format: str, *arguments: Any) -> None:
        """Stay quiet: `Sandbox.requests` is the log."""
