"""What a profile says of its owner."""

from datetime import UTC, datetime
from typing import Any

from nominate_openreview.core.identity import normal_id
from nominate_openreview.core.people import Person, Profile
from nominate_openreview.core.rules import ProfilePart
from nominate_openreview.platform.replies import Json
from nominate_openreview.platform.server import is_identity
from nominate_openreview.platform.values import dig, items, moment, text, texts

_HISTORY_YEARS = 5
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
    posts = [post for post in items(dig(profile, "content", "history")) if _is_current(post)]
    latest = max(posts, key=lambda post: _year(post.get("start")) or 0, default=None)
    state = text(profile.get("state"))
    return Person(
        id=normal_id(profile["id"]),
        name=text(dig(preferred, "fullname")),
        aliases=tuple(sorted(set(map(normal_id, filter(is_identity, aliases))) - {profile["id"]})),
        profile=Profile(
            active=state.startswith("Active") if state else profile.get("active") is not False,
            position=text(dig(latest, "position")) or None,
            has_position=bool(posts),
            created=moment(profile.get("tcdate")),
            state=state,
            parts=_parts(profile.get("content")),
        ),
    )


def _parts(content: Any) -> tuple[ProfilePart, ...]:
    parts = [part for part, key in _LINKS.items() if text(dig(content, key)).strip()]
    starts = filter(None, (_year(dig(post, "start")) for post in items(dig(content, "history"))))
    # A profile gives only years, so the present one counts as whole.
    if any(start <= datetime.now(UTC).year + 1 - _HISTORY_YEARS for start in starts):
        parts.append("history")
    relations = (text(dig(each, "relation")).lower() for each in items(dig(content, "relations")))
    if any(word in each for each in relations for word in ("advisor", "adviser", "supervisor")):
        parts.append("advisors")
    return tuple(parts)


def _is_current(post: Any) -> bool:
    this_year = datetime.now(UTC).year
    return isinstance(post, dict) and (_year(post.get("end")) or this_year) >= this_year


def _year(value: Any) -> int | None:
    digits = str(value).strip()[:4]
    return int(digits) if digits.isdecimal() else None
