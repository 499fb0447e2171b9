"""Addresses on OpenReview."""

from urllib.parse import quote

OFFICIAL_SERVER = "https://api2.openreview.net"
OFFICIAL_V1_SERVER = "https://api.openreview.net"
OFFICIAL_SITE = "https://openreview.net"


def forum_link(server: str | None, paper: str) -> str:
    """The page where a paper is read and edited by hand."""
    # The server can come from a file, and a link must not become a `javascript:` one.
    custom = server and server != OFFICIAL_SERVER and server.startswith(("https://", "http://"))
    site = quote(server, safe=":/[]") if server and custom else OFFICIAL_SITE
    return f"{site}/forum?id={quote(paper, safe='')}"
