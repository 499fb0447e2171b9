"""Choose how to log in: a kept token, then the password in the environment, then a prompt."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from nominate_openreview.core.errors import InputError, PlatformError
from nominate_openreview.files.storage import Home
from nominate_openreview.platform.client import Client, LoginRefusedError
from nominate_openreview.platform.second_factor import SecondFactorError
from nominate_openreview.platform.server import Login, Server, keep, kept_login
from nominate_openreview.platform.transport import log

RUN_SECONDS = 4 * 3600
KEPT_SECONDS = 7 * 24 * 3600

_EXPIRED = "The kept login has expired."

Prompt = Callable[[str | None], tuple[str, str]]
"""Given the username if it is known, returns the username and the password."""


class NoCredentialsError(PlatformError):
    """There is nothing to log in with."""


class _Credentials(NamedTuple):
    username: str
    password: str


def connect(
    *, prompt: Prompt | None = None, progress: Callable[[str], None] | None = None
) -> Client:
    """Log in to the server that the environment names, unless a kept token will do.

    `prompt` is asked only if there is no usable token and no password in the environment.
    `progress` is told what is being fetched. A login that expires is renewed once, if the
    password is known.
    """
    client = Client(Server.from_environment(), Home.from_environment(), progress or _ignore)
    username = _username_in_environment()
    kept = kept_login(client.home, client.server.url)
    if kept and username and not kept.belongs_to(username):
        kept = None
    credentials = None
    if kept is None:
        credentials = _credentials(prompt, "You are not logged in.")
        client.log_in(*credentials, RUN_SECONDS)
    elif kept.expired:
        credentials = _credentials(prompt, _EXPIRED, kept.username)
        _replace_kept(client, credentials, ask_code=True)
    else:
        log.info("Using the kept token of %s", kept.account)
        client.use(kept)
    client.renew = _Renewal(client, credentials, prompt, keeping=kept is not None)
    return client


def log_in_and_keep(prompt: Prompt | None) -> Login:
    """Log in afresh and keep the token for a week."""
    client = Client(Server.from_environment(), Home.from_environment(), _ignore)
    client.log_in(*_credentials(prompt, "There is no terminal to ask on."), KEPT_SECONDS)
    keep(client.home, client.login)
    return client.login


class _Renewal:
    """Gives a client a new login each time it is called, or raises."""

    def __init__(
        self,
        client: Client,
        credentials: _Credentials | None,
        prompt: Prompt | None,
        *,
        keeping: bool,
    ) -> None:
        self._client = client
        self._credentials = credentials
        self._prompt = prompt
        self._keeping = keeping
        self._last_kept = kept_login(client.home, client.server.url)
        self._refusal: PlatformError | None = None

    def __call__(self) -> None:
        client = self._client
        if kept := self._newly_kept():
            client.use(kept)
            return
        # A token that is dead from the start is worth a question. Later, nobody may be watching.
        may_ask = self._credentials is None and not client.has_read
        self._credentials = self._credentials or _credentials(
            self._prompt if may_ask else None, _EXPIRED, client.login.username
        )
        try:
            self._log_in(self._credentials, ask_code=may_ask)
        except PlatformError as error:
            raise PlatformError(
                f"The login has expired. Run `nominate-or login`: renewing it failed. {error}"
            ) from None

    def _newly_kept(self) -> Login | None:
        """A token that `login` has kept for this account since the run began."""
        client = self._client
        kept = kept_login(client.home, client.server.url)
        if kept is None or kept == self._last_kept:
            return None
        self._last_kept = kept
        is_usable = kept.account == client.account and not kept.expired
        return kept if is_usable and kept.token != client.login.token else None

    def _log_in(self, credentials: _Credentials, *, ask_code: bool) -> None:
        if self._refusal:
            raise self._refusal  # Trying again could get the account locked.
        try:
            if self._keeping:
                _replace_kept(self._client, credentials, ask_code=ask_code)
            else:
                self._client.log_in(*credentials, RUN_SECONDS, ask_code=ask_code)
        except (LoginRefusedError, SecondFactorError) as refusal:
            self._refusal = refusal
            raise


def _replace_kept(client: Client, credentials: _Credentials, *, ask_code: bool) -> None:
    """Log in and keep the token, for a user who asked for that by running `login`."""
    client.log_in(*credentials, KEPT_SECONDS, ask_code=ask_code)
    # The user may have logged out since the run began, or logged in as someone else.
    kept = kept_login(client.home, client.server.url)
    if kept and kept.account == client.account:
        with suppress(InputError):  # The run can go on without the file.
            keep(client.home, client.login)


def _credentials(prompt: Prompt | None, cause: str, known: str | None = None) -> _Credentials:
    username = _username_in_environment() or known
    password = os.environ.get("OPENREVIEW_PASSWORD")
    if username and password:
        log.info("Logging in with the password in the environment")
        return _Credentials(username, password)
    if prompt is None:
        raise NoCredentialsError(
            f"{cause} Run `nominate-or login` in a terminal, "
            "or set both OPENREVIEW_USERNAME and OPENREVIEW_PASSWORD."
        )
    return _Credentials(*prompt(username))


def _username_in_environment() -> str | None:
    return os.environ.get("OPENREVIEW_USERNAME", "").strip() or None


def _ignore(message: str) -> None:
    """Drop a progress message, for callers who want none."""
