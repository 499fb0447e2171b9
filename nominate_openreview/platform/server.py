"""Which OpenReview to talk to. Only the environment chooses; no plan or export can."""

import os
from dataclasses import dataclass
from urllib.parse import urlsplit

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.links import OFFICIAL_SERVER, OFFICIAL_V1_SERVER

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Server:
    """The base URLs of API v2 and of its v1 twin, if it has one."""

    url: str
    v1_url: str | None = None

    @classmethod
    def from_environment(cls) -> "Server":
        """The official server, unless the environment names another."""
        url = _address("OPENREVIEW_API_BASEURL_V2") or OFFICIAL_SERVER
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
