"""The user's own submissions. Always read afresh, never cached."""

import re
from dataclasses import dataclass
from typing import Any

from nominate_openreview.platform.client import Client, Query
from nominate_openreview.platform.replies import Json, MalformedError, RefusedError, SessionError
from nominate_openreview.platform.values import author_ids, content_value, dig, items, text, texts
from nominate_openreview.platform.venue import Venue


@dataclass(frozen=True)
class Submission:
    """A note, exactly as OpenReview sent it."""

    note: Json

    def __post_init__(self) -> None:
        if not isinstance(self.note.get("content"), dict):
            raise MalformedError("a submission with no content")

    @property
    def id(self) -> str:
        """The note's id, which is also its forum's."""
        return str(self.note["id"])

    @property
    def number(self) -> int | None:
        """The number that the venue gave it."""
        number = self.note.get("number")
        return number if isinstance(number, int) else None

    @property
    def authors(self) -> tuple[str, ...]:
        """The authors' ids as this paper spells them."""
        return tuple(filter(None, author_ids(self.note)))

    def value(self, field: str) -> Any:
        """A field's stored value, or None."""
        return content_value(self.note, field)

    def nominees(self, field: str | None) -> tuple[str, ...]:
        """The people who are nominated in a field."""
        return people_in(self.value(field)) if field else ()

    def names(self) -> dict[str, str]:
        """Each author's name, by id."""
        authors = items(self.value("authors"))
        names = (text(author) or text(dig(author, "fullname")) for author in authors)
        return dict(zip(author_ids(self.note), names, strict=False))

    def is_gone(self, venue: Venue) -> bool:
        """Withdrawn, desk-rejected or deleted."""
        return bool(self.note.get("ddate")) or self.value("venueid") in (
            venue.setting("withdrawn_venue_id", "Withdrawn_Submission"),
            venue.setting("desk_rejected_venue_id", "Desk_Rejected_Submission"),
        )

    def is_decided(self, venue: Venue) -> bool:
        """Accepted or rejected."""
        rejected = venue.setting("rejected_venue_id", "Rejected_Submission")
        return self.value("venueid") in (venue.id, rejected)


def people_in(value: Any) -> tuple[str, ...]:
    """The ids in a nomination, which may be a list, one id, or several typed into one box."""
    parts = (part for entry in texts(value) for part in re.split(r";|,\s|,(?=~)", entry))
    return tuple(filter(None, map(str.strip, parts)))


def submissions_query(client: Client, venue: Venue) -> Query:
    """The query on `/notes` for the user's submissions."""
    return {
        "invitation": venue.setting("submission_id"),
        "content.authorids": client.account,
        "domain": venue.id,
    }


def my_submissions(client: Client, venue: Venue) -> list[Submission]:
    """The user's live submissions, by number."""
    submissions = map(Submission, client.get_all("/notes", submissions_query(client, venue)))
    live = (submission for submission in submissions if not submission.is_gone(venue))
    return sorted(live, key=lambda submission: (submission.number or 0, submission.id))


def read_submission(client: Client, paper: str) -> Submission | None:
    """One submission as it is now, or None if the user can no longer see it."""
    try:
        notes = client.get("/notes", {"id": paper})
    except RefusedError as refusal:
        if isinstance(refusal, SessionError) or refusal.status not in (403, 404):
            raise
        return None
    return next((Submission(note) for note in notes if note["id"] == paper), None)
