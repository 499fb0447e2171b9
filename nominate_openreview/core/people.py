"""What OpenReview shows of a person, and whether that meets a venue's rule."""

from typing import Literal

from pydantic import AwareDatetime

from nominate_openreview.core.model import Model
from nominate_openreview.core.rules import ProfilePart

Eligibility = Literal["qualified", "unqualified", "unknown", "unchecked"]
"""`unknown` was asked and could not be settled. `unchecked` was not asked, and counts as able."""

Shortfall = Literal["no-papers", "papers", "first-author", "stage"]
"""What an unqualified person lacks: any published paper, enough papers that count, enough as first
author, or the career stage."""


class Profile(Model):
    """What the prior may know of a person: never a name, gender, country or institution."""

    found: bool = True
    active: bool = True
    position: str | None = None
    has_position: bool = True
    created: AwareDatetime | None = None
    state: str = ""
    """As OpenReview words it, such as `Needs Moderation`."""
    parts: tuple[ProfilePart, ...] | None = None
    """What is filled in. None in an export that did not look."""


class Qualification(Model):
    """Whether a person meets the venue's rule, and on what evidence."""

    status: Eligibility
    evidence: str = ""
    failed: bool = False
    """A look-up failed or was put off, so another run may learn more."""
    recent_only: bool | None = None
    """They qualify by the rule's `recent` editions alone. None if that cannot be told."""
    shortfall: Shortfall | None = None


class Person(Model):
    """One human, under all their ids."""

    id: str
    name: str = ""
    aliases: tuple[str, ...] = ()
    profile: Profile | None = None
    """None if nobody looked, which is not the same as having no profile."""
    organiser: bool = False
    role_failure: str = ""
    """Why the user's own role at the venue could not be read, if it could not."""
    qualification: Qualification | None = None
    profile_failure: str = ""
    """Why the profile could not be read, if it could not."""


class Publication(Model):
    """A paper on somebody's profile that is not under review, rejected or withdrawn."""

    title: str = ""
    venue: str = ""
    venue_id: str = ""
    source: Literal["openreview", "import", "self"] = "openreview"
    published: AwareDatetime | None = None
    first_author: bool | None = None


class Service(Model):
    """A role that a public tag shows somebody to have served in."""

    venue: str
    role: str
