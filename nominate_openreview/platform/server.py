"""Which OpenReview to talk to, and the token that it issued.

Only the environment chooses the server; no plan or export can. The password is never kept.
"""

import os
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from pydantic import AwareDatetime, Field

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.links import OFFICIAL_SERVER, OFFICIAL_V1_SERVER
from nominate_openreview.core.model import Model
from nominate_openreview.files.documents import save
from nominate_openreview.files.storage import Home
from nominate_openreview.platform.values import dig, text, texts

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_V1_HOSTS = ("api.openreview.net", "api.dev.openreview.net")


@dataclass(frozen=True)
class Server:
    """The base URLs of API v2 and of its v1 twin, if it has one."""

    url: str
    v1_url: str | None = None

    @classmethod
    def from_environment(cls) -> "Server":
        """The official server, unless the environment names another."""
        url = _address("OPENREVIEW_API_BASEURL_V2") or OFFICIAL_SERVER
        if urlsplit(url).hostname in _V1_HOSTS:
            raise InputError(
                f"{url} is an API v1 address. Set OPENREVIEW_API_BASEURL_V2 to a v2 one."
            )
        official = url == OFFICIAL_SERVER
        v1_url = _address("OPENREVIEW_API_BASEURL") or (OFFICIAL_V1_SERVER if official else None)
        if v1_url and (v1_url == OFFICIAL_V1_SERVER) != official:
            raise InputError(
                f"OPENREVIEW_API_BASEURL is {v1_url}, which is not the v1 twin of {url} and must "
                "not get its token. Unset it, or set both addresses to the same installation."
            )
        return cls(url, v1_url)


def _address(variable: str) -> str | None:
    url = os.environ.get(variable, "").strip().rstrip("/")
    if not url:
        return None
    try:
        parts = urlsplit(url)
        private = parts.scheme == "https" or (
            parts.scheme == "http" and parts.hostname in _LOOPBACK
        )
        usable = private and parts.hostname and not parts.username and parts.port != 0
    except ValueError:
        usable = False
    if not usable:
        raise InputError(
            f"{variable} must be an https:// address (http:// only on this machine), "
            "with no login in it. Correct it or unset it."
        )
    return url


class Login(Model):
    """Who is logged in, where, and until when."""

    format_version: Literal[1] = 1
    server: str
    token: Annotated[str, Field(repr=False, pattern=r"^[!-~]+$")]
    username: str
    account: str
    aliases: tuple[str, ...]
    expires: AwareDatetime
    state: Annotated[str, Field(exclude=True)] = ""
    """The profile's state at login, such as `Limited`. It can change, so it is never stored."""

    @property
    def expired(self) -> bool:
        """Past its time, or too near it to be worth starting on."""
        return self.expires < datetime.now(UTC) + timedelta(minutes=1)

    def belongs_to(self, username: str) -> bool:
        """Whether an email or a profile id is this account's."""
        names = (self.account, self.username, *self.aliases)
        return username.casefold() in map(str.casefold, names)


def login_from_reply(reply: Any, server: str, username: str, seconds: int) -> Login:
    """Read the reply to a login."""
    profile = reply["user"]["profile"]
    spellings = [username, *texts(dig(profile, "usernames")), *texts(dig(profile, "emails"))]
    return Login(
        server=server,
        token=reply["token"],
        username=username,
        account=profile["id"],
        aliases=tuple(dict.fromkeys(filter(is_identity, spellings))),
        expires=datetime.now(UTC) + timedelta(seconds=seconds),
        state=text(dig(profile, "state")),
    )


def is_identity(spelling: str) -> bool:
    """A profile id or a whole email. Masked emails look alike, so they identify nobody."""
    return re.fullmatch(r"~\S+|[^*\s]+@\S+", spelling) is not None


def kept_login(home: Home, server: str) -> Login | None:
    """The login kept for this server. A damaged file is as good as none."""
    try:
        login = Login.model_validate_json(home.token(server).read_bytes())
    except (OSError, ValueError):
        return None
    return login if login.server == server else None


def keep(home: Home, login: Login) -> None:
    """Store the token, for its owner only."""
    save(login, home.token(login.server))


def forget(home: Home, server: str) -> bool:
    """Drop the kept token, and say whether there was one."""
    try:
        home.token(server).unlink()
    except FileNotFoundError:
        return False
    except OSError as error:
        raise InputError(f"Cannot remove {error.filename}: {error.strerror}. Delete it.") from error
    return True
