"""What a profile says of its owner."""

import re
from datetime import UTC, datetime
from typing import Any

from nominate_openreview.core.identity import normal_id
from nominate_openreview.core.people import Person, Post, Profile
from nominate_openreview.core.rules import ProfilePart
from nominate_openreview.platform.replies import Json
from nominate_openreview.platform.server import is_identity
from nominate_openreview.platform.values import dig, items, moment, text, texts

_HISTORY_YEARS = 5
_ORCID = re.compile(r"(?<![0-9])(?:[0-9]{4}[- ]?){3}[0-9]{3}[0-9X](?![0-9])", re.IGNORECASE)
_LINKS: dict[ProfilePart, str] = {
    "orcid": "orcid",
    "dblp": "dblp",
    "acl_anthology": "aclanthology",
    "homepage": "homepage",
}


def person_of(profile: Json, account: str) -> Person:
    """The person whom a profile describes. Only the user's own emails can be read."""
    names = items(dig(profile, "content", "names"))
    preferred = min(names, key=lambda name: dig(name, "preferred") is not True, default=None)
    aliases = [text(dig(name, "username")) for name in names]
    if account in (profile["id"], *aliases):
        aliases += texts(dig(profile, "content", "emailsConfirmed"))
    content = profile.get("content")
    history = [_post(each) for each in items(dig(content, "history")) if isinstance(each, dict)]
    current = [post for post in history if post.is_held_in(datetime.now(UTC).year)]
    latest = max(current, key=lambda post: post.start or 0, default=Post(position=""))
    state = text(profile.get("state"))
    return Person(
        id=normal_id(profile["id"]),
        name=text(dig(preferred, "fullname")),
        aliases=tuple(sorted(set(map(normal_id, filter(is_identity, aliases))) - {profile["id"]})),
        profile=Profile(
            active=state.startswith("Active") if state else profile.get("active") is not False,
            position=latest.position or None,
            has_position=bool(current),
            created=moment(profile.get("tcdate")),
            state=state,
            parts=_parts(content, history),
            history=tuple(history),
            orcid_invalid=_has_invalid_orcid(content),
        ),
    )


def _parts(content: Any, history: list[Post]) -> tuple[ProfilePart, ...]:
    parts = [part for part, key in _LINKS.items() if text(dig(content, key)).strip()]
    if _has_invalid_orcid(content):
        parts.remove("orcid")
    this_year = datetime.now(UTC).year
    if any(post.is_held_in(this_year) for post in history):
        parts.append("affiliation")
    # A profile gives only years, so the current one counts as a whole year.
    if any(post.start and post.start <= this_year + 1 - _HISTORY_YEARS for post in history):
        parts.append("history")
    relations = (text(dig(each, "relation")).lower() for each in items(dig(content, "relations")))
    if any(word in each for each in relations for word in ("advisor", "adviser", "supervisor")):
        parts.append("advisors")
    return tuple(parts)


def _has_invalid_orcid(content: Any) -> bool:
    """Whether the ORCID's last character is not its ISO 7064 MOD 11-2 check digit."""
    found = _ORCID.search(text(dig(content, "orcid")))
    if found is None:
        return False
    digits = re.sub("[- ]", "", found[0].upper())
    total = 0
    for digit in digits[:-1]:
        total = (total + int(digit)) * 2
    return digits[-1] != "0123456789X"[(12 - total % 11) % 11]


def _post(entry: Json) -> Post:
    return Post(
        position=text(entry.get("position")),
        start=_year(entry.get("start")),
        end=_year(entry.get("end")),
    )


def _year(value: Any) -> int | None:
    digits = str(value).strip()[:4]
    return int(digits) if digits.isdecimal() and int(digits) else None
