"""The routes that read. Each shows only what the account may see."""

import re
import unicodedata
from collections.abc import Iterable

from nominate_openreview.sandbox.wire import ApiError, Json, Request, now
from nominate_openreview.sandbox.world import Account, World, authors_of

_PAGE = 1000


def groups(world: World, account: Account, request: Request) -> Json:
    """`GET /groups` by id, by parent, or by member."""
    query = request.query
    readable = [g for g in world.groups.values() if world.is_among(account, g["readers"])]
    if "id" in query:
        if query["id"] not in world.groups:
            raise ApiError(404, "NotFoundError", f"Group Not Found: {query['id']}")
        if world.groups[query["id"]] not in readable:
            raise ApiError(403, "ForbiddenError", f"{account.id} is not reader of {query['id']}")
        return {"groups": [world.groups[query["id"]]]}
    if "parent" in query:
        return {"groups": [g for g in readable if g["id"].rpartition("/")[0] == query["parent"]]}
    if query.get("member") not in account.spellings:
        raise ApiError(403, "ForbiddenError", f"{account.id} may not see another's groups")
    under = [group for group in readable if group["id"].startswith(query.get("prefix", ""))]
    if query.get("web") == "true":
        under = [group for group in under if "web" in group]
    return {"groups": [group for group in under if world.speaks_for(account, group["id"])]}


def notes(world: World, account: Account, request: Request) -> Json:
    """`GET /notes`. The author filter covers all of a person's ids, under either schema."""
    query = request.query
    stored = world.v1_notes if request.api == "v1" else world.notes
    found = [note for note in stored.values() if query.get("id", note["id"]) == note["id"]]
    if "invitation" in query:
        found = [note for note in found if query["invitation"] in note.get("invitations", ())]
    if author := query.get("content.authorids"):
        owner = world.account_of(author)
        spellings = owner.spellings if owner else {author}
        found = [note for note in found if not spellings.isdisjoint(authors_of(note))]
        if "invitation" not in query and not world.lists_private_notes:
            found = [note for note in found if "everyone" in note["readers"]]
    visible = (n for n in found if world.is_among(account, n["readers"]) and "ddate" not in n)
    return _page(world, "notes", (_selected(note, query.get("select")) for note in visible), query)


def _selected(note: Json, select: str | None) -> Json:
    if select is None:
        return note
    keys = select.split(",")
    content = {key: value for key, value in note["content"].items() if f"content.{key}" in keys}
    return {key: value for key, value in note.items() if key in keys} | {"content": content}


def history(world: World, account: Account, request: Request) -> Json:
    """`GET /notes/edits`."""
    edits = (edit for edit in world.edits if edit["note"]["id"] == request.query.get("note.id"))
    return {"edits": [edit for edit in edits if world.is_among(account, edit["readers"])]}


def invitations(world: World, account: Account, request: Request) -> Json:
    """`GET /invitations` by id, by template, by forum, or as the caller's tasks."""
    query = request.query
    with_expired = query.get("expired") == "true"
    if "id" in query:
        found = [find_invitation(world, query["id"], expired=with_expired)]
    elif query.get("invitee") == "true":
        found = _tasks(world, account, query)
    elif "replyForum" in query:
        note = world.notes.get(query["replyForum"])
        found = [form for form in world.invitations.values() if note and applies(form, note)]
    else:
        template = query.get("invitation")
        found = [form for form in world.invitations.values() if template in form["invitations"]]
    visible = (form for form in found if world.is_among(account, form["readers"]))
    return _page(world, "invitations", (f for f in visible if with_expired or _is_open(f)), query)


def _tasks(world: World, account: Account, query: dict[str, str]) -> list[Json]:
    """Every invitation that has a due date and invites the caller, submission forms included."""
    mine = [reply for reply in world.replies if world.is_among(account, reply["signatures"])]
    detailed = "repliedNotes" in query.get("details", "").split(",")

    def details(form: Json) -> Json:
        replies = [reply for reply in mine if form["id"] in reply["invitations"]]
        return {"details": {"repliedNotes": replies, "repliedEdits": []}} if detailed else {}

    return [
        form | details(form)
        for form in (*world.invitations.values(), *world.tasks.values())
        if "duedate" in form
        and query.get("domain") in (None, form.get("domain"))
        and world.is_among(account, form.get("invitees", ()))
    ]


def tags(world: World, account: Account, request: Request) -> Json:
    """`GET /tags` of a profile."""
    found = (tag for tag in world.tags if tag["profile"] == request.query.get("profile"))
    return {"tags": [tag for tag in found if world.is_among(account, tag["readers"])]}


def find_invitation(world: World, name: str, *, expired: bool = False) -> Json:
    """An invitation by id."""
    if name not in world.invitations:
        raise ApiError(404, "NotFoundError", f"The Invitation {name} was not found")
    if not (expired or _is_open(world.invitations[name])):
        raise ApiError(400, "InvitationExpiredError", f"The Invitation {name} has expired")
    return world.invitations[name]


def applies(form: Json, note: Json) -> bool:
    """Whether an invitation edits a note."""
    rule = form["edit"]["note"]["id"]
    if isinstance(rule, str):
        return bool(rule == note["id"])
    return bool(rule["param"]["withVenueid"] == note["content"]["venueid"]["value"])


def _is_open(form: Json) -> bool:
    return bool(form["cdate"] <= now() <= form["expdate"])


def profiles(world: World, account: Account, request: Request) -> Json:
    """`POST /profiles/search`: in no order, without unknown ids, and with emails masked."""
    if "ids" not in request.body:
        raise ApiError(403, "ForbiddenError", "Profiles cannot be looked up by email")
    ids = set(request.body["ids"])
    if len(ids) > _PAGE or not all(re.fullmatch(r"~.*\d+", each) for each in ids):
        raise ApiError(400, "ValidationError", "ids must be at most 1000 profile ids")
    owners = [each for each in world.accounts.values() if not ids.isdisjoint(each.usernames)]
    return {"profiles": [_profile(owner, owner is account) for owner in reversed(owners)]}


def profiles_by_name(world: World, account: Account, request: Request) -> Json:
    """`GET /profiles/search`. It is fuzzy: one shared word is a match, and the best come first."""
    query = request.query
    if "fullname" not in query:
        raise ApiError(400, "ValidationError", "fullname is required")
    if world.search_is_down:
        return {"profiles": [], "count": 0, "searchUnavailable": True}
    wanted = _words(query["fullname"])

    def likeness(owner: Account) -> float:
        names = [_words(name.get("fullname", "")) for name in owner.names]
        return max((len(wanted & name) / len(wanted | name) for name in names if name), default=0)

    owners = sorted(filter(likeness, world.accounts.values()), key=likeness, reverse=True)
    page = owners[int(query.get("offset", 0)) :][: int(query.get("limit", _PAGE))]
    return {"profiles": [_profile(owner, owner is account) for owner in page], "count": len(owners)}


def _words(name: str) -> set[str]:
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return set(re.findall(r"\w+", "".join(letters).lower()))


def _profile(owner: Account, own: bool) -> Json:
    content = owner.profile.get("content")
    if not isinstance(content, dict):
        return owner.profile
    email = owner.email if own else f"****@{owner.email.partition('@')[2]}"
    emails = {"emails": [email], "emailsConfirmed": [email], "preferredEmail": email}
    return owner.profile | {"content": emails | content}


def _page(world: World, key: str, found: Iterable[Json], query: dict[str, str]) -> Json:
    limit = int(query.get("limit", _PAGE))
    if limit > _PAGE:
        raise ApiError(400, "ValidationError", f"limit must be <= {_PAGE}")
    ordered = sorted(found, key=lambda item: item["id"])
    page = [item for item in ordered if item["id"] > query.get("after", "")][:limit]
    counted = query.get("count") == "true" and world.sends_counts
    return {key: page} | ({"count": len(ordered)} if counted else {})
