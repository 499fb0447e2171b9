"""A venue's group, the user's role and open tasks there, and people's past roles."""

import re
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from nominate_openreview.core.errors import InputError, NoSuchVenueError, PlatformError
from nominate_openreview.core.identity import id_in, is_profile_id
from nominate_openreview.core.people import Service
from nominate_openreview.core.portfolio import Task
from nominate_openreview.core.words import listing
from nominate_openreview.platform.cache import Cache
from nominate_openreview.platform.client import Client, Query
from nominate_openreview.platform.replies import DeadLoginError, Json, RefusedError
from nominate_openreview.platform.values import content_value, dig, items, moment, text, texts

_ROLE_AGE = timedelta(hours=1)
_ABSENT = re.compile("not found|has expired", re.IGNORECASE)
_ORGANISERS = {
    "area_chairs_id": "Area_Chairs",
    "senior_area_chairs_id": "Senior_Area_Chairs",
    "program_chairs_id": "Program_Chairs",
}
_ORGANISER_ROLES = ("area_chair_roles", "senior_area_chair_roles")


@dataclass(frozen=True)
class Venue:
    """A venue's group."""

    group: Json

    @property
    def id(self) -> str:
        """The full venue id."""
        return str(self.group["id"])

    def setting(self, key: str, usual: str = "") -> str:
        """One of the venue's ids. Older venues lack some keys, so `usual` gives the convention."""
        return text(content_value(self.group, key)) or (usual and f"{self.id}/{usual}")

    @property
    def organisers(self) -> set[str]:
        """The groups whose members chair. A venue may have several of each kind."""
        roles = (role for key in _ORGANISER_ROLES for role in texts(content_value(self.group, key)))
        usual = {self.setting(key, name) for key, name in _ORGANISERS.items()}
        return usual | {f"{self.id}/{role}" for role in roles}


def find_venue(client: Client, name: str) -> Venue:
    """The venue behind a full id, a short one such as `ICLR.cc/2026`, or a page address."""
    given = _id_given(name)
    groups = []
    for guess in _guesses(given):
        groups += readable(client, "/groups", {"id": guess})
        if groups and _is_venue(groups[-1]) and groups[-1].get("domain"):
            return Venue(groups[-1])
    raise NoSuchVenueError(_why_no_venue(client, given, groups))


def likely_venue(name: str) -> Venue:
    """What `find_venue` will probably return, going by OpenReview's usual names alone."""
    venue_id = _guesses(_id_given(name))[0]
    settings = {"submission_id": {"value": f"{venue_id}/-/Submission"}}
    return Venue({"id": venue_id, "content": settings})


def _id_given(name: str) -> str:
    given = id_in(name.strip()).strip("/")
    if not given:
        raise InputError("The venue is empty. Give one such as ICLR.cc/2026.")
    return given


def _guesses(given: str) -> list[str]:
    """The ids that a name may stand for, the likelier first."""
    if given.endswith("/Conference"):
        return [given]
    if re.search(r"/\d{4}$", given):
        return [f"{given}/Conference", given]
    return [given, f"{given}/Conference"]


def _why_no_venue(client: Client, given: str, groups: list[Json]) -> str:
    children = readable(client, "/groups", {"parent": given}) if groups else []
    venues = [child for child in children if _is_venue(child)]
    is_prefix = re.search(r"^[^/]*$|/\d{4}$", given) is not None
    old = [g["id"] for g in groups if not g.get("domain") and not (is_prefix and g["id"] == given)]
    if old and not venues:
        return (
            f"{old[0]} runs on OpenReview's API v1, which this tool does not plan for. "
            "Put its papers in a table and use `plan --papers`."
        )
    if children:
        names = listing(sorted(child["id"] for child in venues or children), most=30)
        return f"{given} is not a venue itself. Choose one under it: {names}."
    return (
        f"OpenReview has no venue {given}. Copy the id from the address of the venue's page "
        "(after group?id=); capitals matter."
    )


def _is_venue(group: Json) -> bool:
    return bool(text(content_value(group, "submission_id")))


def readable(client: Client, path: str, query: Query, *, paged: bool = False) -> list[Json]:
    """What a read returns, or nothing if the thing does not exist. Any other refusal raises."""
    try:
        return client.get_all(path, query) if paged else client.get(path, query)
    except RefusedError as refusal:
        # The status for a missing thing is not documented, so the words count too.
        if refusal.status == 404 or (refusal.status == 400 and _ABSENT.search(refusal.words)):
            return []
        raise


def is_organiser(client: Client, venue: Venue, *, refresh: bool) -> bool:
    """Whether the user chairs at this venue. Nobody else's role can be read."""
    cache = Cache(client, "roles", bool, refresh=refresh)
    organiser = cache.get(venue.id, _ROLE_AGE)
    if organiser is None:
        query = {"prefix": f"{venue.id}/", "member": client.account, "domain": venue.id}
        mine = {group["id"] for group in client.get("/groups", query)}
        organiser = not mine.isdisjoint(venue.organisers)
        cache.put(venue.id, organiser)
    return organiser


_TASKS = {
    "invitee": "true",
    "duedate": "true",
    "replyto": "true",
    "type": "note",
    "expired": "true",
    "details": "replytoNote,repliedNotes,repliedEdits",
}
_ROLES = {"Meta Reviewer": "Area Chair", "Senior Meta Reviewer": "Senior Area Chair"}
_LONG_AGO = datetime.min.replace(tzinfo=UTC)


def reading_tasks_ahead(client: Client, venue_id: str) -> AbstractContextManager[None]:
    """Send the request of `open_tasks` now, so that a call inside the block need not wait."""
    return client.reading_ahead("/invitations", _TASKS | {"domain": venue_id})


def open_tasks(client: Client, venue_id: str) -> list[Task]:
    """The user's own tasks at a venue, the earliest first, in one request. A failure raises.

    An absent task is not a done one: it may not have been opened to this user yet.
    """
    invitations = client.get("/invitations", _TASKS | {"domain": venue_id})
    tasks = [_task(each, venue_id) for each in invitations if _is_duty(each, venue_id)]
    return sorted(tasks, key=lambda task: (task.due is None, task.due, task.id))


def past_service(client: Client, profile_id: str) -> list[Service]:
    """The roles that public tags show, the latest first. An empty list proves nothing."""
    try:
        tags = client.get("/tags", {"profile": profile_id}) if is_profile_id(profile_id) else []
    except DeadLoginError:
        raise
    except PlatformError:
        return []
    tags.sort(key=lambda tag: moment(tag.get("cdate")) or _LONG_AGO, reverse=True)
    return list(dict.fromkeys(filter(None, map(_service, tags))))


def _service(tag: Json) -> Service | None:
    # The tag's own name varies with the venue; its parent's does not.
    parent = text(tag.get("parentInvitations")).rpartition("/")[2]
    venue = text(tag.get("signature")) or text(tag.get("invitation")).partition("/-/")[0]
    if not parent.endswith("_Role") or not venue or tag.get("ddate"):
        return None
    role = parent.removesuffix("_Role").replace("_", " ")
    return Service(venue=venue, role=_ROLES.get(role, role))


def _is_duty(invitation: Json, venue_id: str) -> bool:
    """Whether a task is the user's own: not a call for papers, nor one for a paper's authors."""
    note = dig(invitation, "edit", "note")
    replies = dig(note, "forum") or dig(note, "replyto")
    is_call = invitation["id"].startswith(f"{venue_id}/-/") and not replies
    authors = re.compile(rf"{re.escape(venue_id)}/[^/]*\d/Authors")
    for_authors = any(map(authors.fullmatch, texts(invitation.get("invitees"))))
    return not (is_call or for_authors or invitation.get("ddate"))


def _task(invitation: Json, venue_id: str) -> Task:
    group, _, name = text(invitation["id"]).removeprefix(venue_id).rpartition("/-/")
    name = f"{name} ({group.strip('/')})" if group else name
    done = _is_done(invitation)
    closes = moment(invitation.get("expdate"))
    return Task(
        id=text(invitation["id"]),
        name=name.replace("_", " "),
        due=moment(invitation.get("duedate")),
        done=done,
        expired=not done and closes is not None and closes < datetime.now(UTC),
    )


def _is_done(invitation: Json) -> bool:
    """Whether a task is done, as OpenReview's own Tasks page judges it."""
    if notes := items(dig(invitation, "details", "repliedNotes")):
        required = _required(dig(invitation, "edit", "note", "content"))
        return any(
            all(content_value(note, field) not in (None, "", []) for field in required)
            for note in notes
            if not _is_deleted(note)
        )
    edits = items(dig(invitation, "details", "repliedEdits"))
    in_order = sorted(edits, key=lambda edit: moment(dig(edit, "tcdate")) or _LONG_AGO)
    latest = {text(dig(edit, "note", "id")): dig(edit, "note") for edit in in_order}
    least = invitation.get("minReplies")
    replies = sum(not _is_deleted(note) for note in latest.values())
    return replies >= (max(least, 1) if isinstance(least, int) else 1)


def _required(content: Any) -> list[str]:
    if not isinstance(content, dict):
        return []
    params = ((key, dig(field, "value", "param")) for key, field in content.items())
    return [
        key
        for key, param in params
        if isinstance(param, dict) and "const" not in param and not param.get("optional")
    ]


def _is_deleted(note: Any) -> bool:
    return not isinstance(note, dict) or moment(note.get("ddate")) is not None
