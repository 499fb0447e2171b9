"""From a request to its reply: faults, the rate limit, the login, then the route."""

import json
import threading
import time
from collections import Counter
from collections.abc import Callable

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
from nominate_openreview.sandbox.sessions import Sessions
from nominate_openreview.sandbox.wire import ApiError, Json, Request
from nominate_openreview.sandbox.world import Account, World

_ROUTES: dict[tuple[str, str], Callable[[World, Account, Request], Json]] = {
    ("GET", "/groups"): reads.groups,
    ("GET", "/notes"): reads.notes,
    ("GET", "/notes/edits"): reads.history,
    ("GET", "/invitations"): reads.invitations,
    ("POST", "/profiles/search"): reads.profiles,
    ("POST", "/notes/edits"): lambda world, who, request: post_edit(world, who, request.body),
}


class Api:
    """Answers one request at a time, and remembers them all."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.sessions = Sessions(world)
        self.requests: list[Request] = []
        self.faults: list[Fault] = []
        self.notes_quota = 500
        self.spent: Counter[tuple[str, str]] = Counter()
        """Reads of `/notes` in this hour, by API and account."""
        self._hour_ends = time.time() + 3600
        self._lock = threading.Lock()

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
            headers = self._spend(request.api, account) if route == ("GET", "/notes") else {}
            if headers is None:
                return too_many(int(self._hour_ends - time.time()))
            return Reply(200, json.dumps(_ROUTES[route](self.world, account, request)), headers)
        except ApiError as error:
            return Reply.of(error)

    def _spend(self, api: str, account: Account) -> dict[str, str] | None:
        """The rate-limit headers, or None once the quota is used up."""
        if time.time() > self._hour_ends:
            self._hour_ends = time.time() + 3600
            self.spent.clear()
        self.spent[api, account.id] += 1
        remaining = self.notes_quota - self.spent[api, account.id]
        values = {"limit": self.notes_quota, "remaining": remaining, "reset": int(self._hour_ends)}
        return None if remaining < 0 else {f"x-ratelimit-{k}": str(v) for k, v in values.items()}
