"""What OpenReview shows of a person, and whether that meets a venue's rule."""

from collections.abc import Iterable
from typing import Literal

from pydantic import AwareDatetime, Field

from nominate_openreview.core.model import Model
from nominate_openreview.core.rules import ProfilePart, Stage

Eligibility = Literal["qualified", "unqualified", "unknown", "unchecked"]
"""`unknown` was looked up, with no sure answer. `unchecked` was not, and counts as eligible."""

Shortfall = Literal["no-papers", "papers", "first-author", "stage"]
"""What a person lacks: any peer-reviewed paper, enough papers that count, enough as first author,
or the career stage."""

Reading = Stage | Literal["unclear"]
"""The degree that a career history may show. `postdoc` and `faculty` stand for a doctorate, and
`researcher` for a research job with a master's degree."""


class Post(Model):
    """One entry of a career history. A missing year is one that the profile leaves open."""

    position: str
    start: int | None = None
    end: int | None = None

    def is_held_in(self, year: int) -> bool:
        """Whether the post has begun by this year, and has not ended before it."""
        return (self.start or year) <= year <= (self.end or year)


class Profile(Model):
    """What a person may be judged by: never a name, gender, country or institution."""

    found: bool = True
    active: bool = True
    position: str | None = None
    """The current post that began last."""
    has_position: bool = True
    created: AwareDatetime | None = None
    state: str = ""
    """As OpenReview words it, such as `Needs Moderation`."""
    parts: tuple[ProfilePart, ...] | None = None
    """What is filled in. None in an export that did not look."""
    history: tuple[Post, ...] | None = None
    """Every post, past and future ones too. None in a file that holds only `position`."""
    orcid_invalid: bool = False
    """The profile gives an ORCID with a wrong check digit, which does not count among `parts`."""

    def missing_parts(self, wanted: Iterable[ProfilePart]) -> list[ProfilePart]:
        """Those of the wanted parts that the profile is known to lack."""
        if self.parts is None or not self.found:
            return []
        # A file without the history does not list this part, though it shows the position.
        shown = {*self.parts, "affiliation"} if self.has_position else set(self.parts)
        return [part for part in wanted if part not in shown]


class Qualification(Model):
    """Whether a person meets the venue's rule, and on what evidence."""

    status: Eligibility
    evidence: str = ""
    failed: bool = False
    """A look-up failed or was put off, so another run may learn more."""
    recent_only: bool | None = None
    """They qualify by the rule's `recent` editions alone. None if that cannot be told."""
    shortfall: Shortfall | None = None
    by_stage: dict[Reading, "Qualification"] = Field(default_factory=dict)
    """What the same papers give at each career stage, if the rule asks for a degree. With it, a
    position in the people file can be applied to an export, which holds no papers."""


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
    """None if the author list does not show it."""
    pages: int | None = None
    """Its length, if its page range is known."""


class Service(Model):
    """A role that a public tag shows somebody to have served in."""

    venue: str
    role: str
