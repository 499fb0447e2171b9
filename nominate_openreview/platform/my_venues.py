"""Find the venues at which the user has a live submission."""

from collections.abc import Callable
from functools import partial

from nominate_openreview.platform.client import Client, overlapped
from nominate_openreview.platform.replies import RefusedError, SessionError
from nominate_openreview.platform.submissions import my_submissions
from nominate_openreview.platform.values import content_value, text, texts
from nominate_openreview.platform.venue import Venue, readable

_NOT_LIVE = ("Withdrawn_", "Desk_Rejected_", "Rejected_")


def live_venues(client: Client) -> list[str]:
    """The venues where a submission of the user's is neither withdrawn, rejected nor accepted.

    A failure raises. It is never read as "no venues".
    """
    client.progress("Finding the venues where you have submissions")
    reads = (_venues_by_notes, _my_groups, _active_venues)
    replies = dict(overlapped(partial(_unless_refused, client), reads))
    by_notes, groups, active = (replies[read] for read in reads)
    # OpenReview does not promise that the query on notes lists private submissions. Its home page
    # goes by the user's groups, so those are read too.
    venues = set() if isinstance(by_notes, RefusedError) else by_notes
    if isinstance(groups, RefusedError):
        if not venues:
            raise groups
        return sorted(venues)
    if isinstance(active, RefusedError) or not active:
        others = {group.removesuffix("/Authors") for group in groups if group.endswith("/Authors")}
    else:
        others = active & {group.rpartition("/")[0] for group in groups}
    checked = overlapped(partial(_has_live_submission, client), others - venues)
    return sorted(venues | {venue for venue, is_live in checked if is_live})


def _unless_refused(client: Client, read: Callable[[Client], set[str]]) -> set[str] | RefusedError:
    """What a read returns, or the refusal if the server does not allow that kind of query."""
    try:
        return read(client)
    except RefusedError as refusal:
        if isinstance(refusal, SessionError) or refusal.status not in (400, 403, 404):
            raise
        return refusal


def _venues_by_notes(client: Client) -> set[str]:
    query = {"content.authorids": client.account, "select": "id,domain,invitations,content.venueid"}
    venues = set()
    for note in client.get_all("/notes", query):
        # A live submission has the `venueid` V/Submission and the invitation V/-/Submission.
        # A venue may use another word than "Submission".
        venue, _, name = text(content_value(note, "venueid")).rpartition("/")
        is_submission = f"{venue}/-/{name}" in texts(note.get("invitations"))
        if is_submission and venue == note.get("domain") and not name.startswith(_NOT_LIVE):
            venues.add(venue)
    return venues


def _my_groups(client: Client) -> set[str]:
    query = {"member": client.account, "web": "true", "select": "id"}
    return {group["id"] for group in client.get("/groups", query)}


def _active_venues(client: Client) -> set[str]:
    groups = client.get("/groups", {"id": "active_venues"})
    return {venue for group in groups for venue in texts(group.get("members"))}


def _has_live_submission(client: Client, venue_id: str) -> bool:
    for venue in map(Venue, readable(client, "/groups", {"id": venue_id})):
        if venue.setting("submission_id"):
            return not all(paper.is_decided(venue) for paper in my_submissions(client, venue))
    return False
