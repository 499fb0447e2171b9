"""A logged-in connection to OpenReview, whose reads outlast passing failures."""

import math
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from typing import Any

from requests import PreparedRequest, Session
from tenacity import RetryCallState, Retrying, retry_if_exception, stop_after_attempt

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.files.storage import Home
from nominate_openreview.platform.overlap import meanwhile
from nominate_openreview.platform.overlap import overlapped as overlapped
from nominate_openreview.platform.replies import (
    DeadLoginError,
    Json,
    LineError,
    MalformedError,
    NoAnswerError,
    RateLimitError,
    RefusedError,
)
from nominate_openreview.platform.second_factor import SecondFactorError, finish_login
from nominate_openreview.platform.server import Login, Server, login_from_reply
from nominate_openreview.platform.transport import Transport

PAGE_SIZE = 1000
ATTEMPTS = 4
FIRST_PAUSE = 0.5
LONGEST_PAUSE = 20.0
LOGIN_ATTEMPTS = 3
LONGEST_LOGIN_PAUSE = 60.0
"""OpenReview counts logins by the minute."""

Query = Mapping[str, str | int]
_Read = tuple[str, str, frozenset[tuple[str, str | int]]]
"""A GET, by its token, its path and its query."""


class LoginRefusedError(PlatformError):
    """OpenReview did not accept the username, the password or the code."""


class Client:
    """A connection to one OpenReview server. Get one from `connect`."""

    def __init__(self, server: Server, home: Home, progress: Callable[[str], None]) -> None:
        self.server = server
        self.home = home
        self.progress = progress
        self.transport = Transport(server)
        self.renew: Callable[[], None] | None = None
        """Logs in again, or raises. It is called at most once in a run, or in a round."""
        self.login: Login
        self.has_read = False
        """Some read has succeeded, so the run is under way."""
        self._may_renew = True
        self._why_not_renewed = ""
        self._renewing = threading.Lock()
        self._session = _session(server, self.transport)
        self._read_ahead: dict[_Read, Future[Json]] = {}

    @property
    def account(self) -> str:
        """The profile id of whoever is logged in."""
        return self.login.account

    def use(self, login: Login) -> None:
        """Send this token from now on."""
        self.transport.secrets.add(login.token)
        self.login = login

    def log_in(self, username: str, password: str, seconds: int, *, ask_code: bool = True) -> None:
        """Log in. Only a short rate limit is waited out: a refused password is never sent again.

        With `ask_code`, the user is asked for a second factor if the account has one.
        """
        self.transport.secrets.add(password)
        body = {"id": username, "password": password, "expiresIn": seconds}
        retrying = Retrying(
            retry=retry_if_exception(partial(_is_short_limit, longest=LONGEST_LOGIN_PAUSE)),
            stop=stop_after_attempt(LOGIN_ATTEMPTS),
            wait=_pause,
            before_sleep=self._announce_pause,
            reraise=True,
        )
        try:
            response = retrying(self._session.post, f"{self.server.url}/login", json=body)
            reply = response.json()
            if reply.get("mfaPending"):
                if not ask_code:
                    raise SecondFactorError
                reply = finish_login(self.server.url, self._session, response)
            self.use(login_from_reply(reply, self.server.url, username, seconds))
        except RateLimitError:
            raise
        except RefusedError as refusal:
            raise LoginRefusedError(
                f"OpenReview refused the login of {username}: {refusal.words}. "
                "Check the email, the password and any code, then try again."
            ) from None
        except (KeyError, TypeError, AttributeError, ValueError):
            raise MalformedError("a login without a token or a profile") from None

    def renew_login(self) -> bool:
        """Log in again if the password is known, once in a run. Says whether it was done."""
        return self._replace(self.login)

    def start_round(self) -> None:
        """Prepare a long-lived client to read after a pause. It may renew its login again."""
        self._may_renew = True
        # After a sleep or a change of network, an old connection would hang until it timed out.
        self.transport.close()

    @contextmanager
    def reading_ahead(self, path: str, query: Query) -> Iterator[None]:
        """Send a GET now. If the block makes the same one, it gets that reply and sends nothing.

        Retries and questions to the user are left to the block, so a wrong guess costs one request.
        """
        token = self.login.token
        key = (token, path, frozenset(query.items()))
        with meanwhile(partial(self._send, "GET", path, False, token, params=query)) as reply:
            self._read_ahead[key] = reply
            try:
                yield
            finally:
                self._read_ahead.pop(key, None)

    def get(self, path: str, query: Query, *, v1: bool = False) -> list[Json]:
        """The objects that one GET returns."""
        return _objects(self.read("GET", path, v1, params=query), path)

    def get_all(self, path: str, query: Query, *, v1: bool = False) -> list[Json]:
        """The objects on every page."""
        reply = self.read("GET", path, v1, params=_page(query) if v1 else first_page(query))
        expected = reply.get("count") if isinstance(reply.get("count"), int) else None
        page = _objects(reply, path)
        found = {item["id"]: item for item in page}
        while page and (len(page) >= PAGE_SIZE if expected is None else len(found) < expected):
            page = self.get(path, {**_page(query), "after": page[-1]["id"]}, v1=v1)
            if page and page[-1]["id"] in found:
                raise MalformedError("the same page twice")
            found.update((item["id"], item) for item in page)
        if expected is not None and len(found) < expected:
            raise MalformedError(f"only {len(found)} of {expected} {path.strip('/')}")
        return list(found.values())

    def search_profiles(self, ids: list[str]) -> list[Json]:
        """The profiles behind some ids, in no order. Unknown ids are dropped."""
        batches = (ids[start : start + PAGE_SIZE] for start in range(0, len(ids), PAGE_SIZE))
        replies = (self.read("POST", "/profiles/search", False, json={"ids": b}) for b in batches)
        return [profile for reply in replies for profile in _objects(reply, "/profiles")]

    def request(self, method: str, path: str, v1: bool = False, **options: Any) -> Json:
        """One request, never repeated. The transport decides whether it may go."""
        token = self.login.token
        if method == "GET" and not v1:
            key = (token, path, frozenset(options.get("params", {}).items()))
            if sent := self._read_ahead.pop(key, None):
                return sent.result()
        return self._send(method, path, v1, token, **options)

    def _send(self, method: str, path: str, v1: bool, token: str, **options: Any) -> Json:
        url = f"{self.server.v1_url if v1 else self.server.url}{path}"
        headers = {"Authorization": f"Bearer {token}"}
        reply: Json = self._session.request(method, url, headers=headers, **options).json()
        return reply

    def _announce_pause(self, state: RetryCallState) -> None:
        seconds = math.ceil(state.upcoming_sleep)
        self.progress(f"OpenReview limits how often you can log in. Waiting {seconds} s")

    def read(self, method: str, path: str, v1: bool, **options: Any) -> Json:
        """Read, with retries after passing failures and a new login if this one has expired."""
        retrying = Retrying(
            retry=retry_if_exception(_is_passing),
            stop=stop_after_attempt(ATTEMPTS),
            wait=_pause,
            reraise=True,
        )
        doubted: Login | None = None
        while True:
            login = self.login
            try:
                reply = retrying(self.request, method, path, v1, **options)
            except DeadLoginError as error:
                if not v1:
                    if not self._replace(login):
                        raise DeadLoginError(
                            self._why_not_renewed or str(error), error.words
                        ) from None
                elif doubted is login:
                    raise RefusedError(
                        f"API v1 refuses a login that API v2 takes ({error.words}). "
                        "Try again later.",
                        error.status,
                        error.words,
                    ) from None
                else:
                    # Only v2, which issued the token, can say that it is dead.
                    self.search_profiles([self.account])
                    doubted = self.login
            else:
                self.has_read = True
                return reply

    def _replace(self, dead: Login) -> bool:
        """Whether a newer login is in use, made by this thread or another."""
        with self._renewing:
            if self.login is dead and self.renew and self._may_renew:
                self._may_renew = False
                self._why_not_renewed = ""
                try:
                    self.renew()
                except PlatformError as error:
                    self._why_not_renewed = str(error)
            return self.login is not dead


def first_page(query: Query) -> Query:
    """The query with which `get_all` starts on API v2."""
    return {**_page(query), "count": "true"}


def _page(query: Query) -> Query:
    return {**query, "sort": "id", "limit": PAGE_SIZE}


def _session(server: Server, transport: Transport) -> Session:
    session = Session()
    for scheme in ("https://", "http://"):
        session.mount(scheme, transport)
    # The server sees the same headers as in the part of a login that openreview-py makes.
    python = f"Python/{sys.version_info.major}.{sys.version_info.minor}"
    session.headers["User-Agent"] = f"openreview-py/{version('openreview-py')} ({python})"
    session.headers["Accept"] = "application/json"
    # Any auth at all stops requests from swapping our token for an entry in ~/.netrc.
    session.auth = _leave_alone
    # Plain HTTP is for this machine only, and must not carry the token to a proxy.
    session.trust_env = server.url.startswith("https://")
    return session


def _leave_alone(request: PreparedRequest) -> PreparedRequest:
    return request


def _objects(reply: Json, path: str) -> list[Json]:
    key = path.rpartition("/")[2]
    items = reply.get(key)
    if not isinstance(items, list):
        raise MalformedError(f"no list of {key}")
    if not all(isinstance(item, dict) and isinstance(item.get("id"), str) for item in items):
        raise MalformedError(f"one of the {key} has no id")
    return items


def _is_passing(error: BaseException) -> bool:
    if isinstance(error, NoAnswerError):
        return not isinstance(error, LineError)
    return _is_short_limit(error, LONGEST_PAUSE)


def _is_short_limit(error: BaseException, longest: float) -> bool:
    seconds = error.seconds if isinstance(error, RateLimitError) else None
    return seconds is not None and seconds <= longest


def _pause(state: RetryCallState) -> float:
    error = state.outcome.exception() if state.outcome else None
    asked = error.seconds if isinstance(error, RateLimitError) else None
    return max(asked or 0, FIRST_PAUSE * 2.0 ** (state.attempt_number - 1))
