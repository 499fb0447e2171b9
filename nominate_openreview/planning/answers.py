"""The result of `who`."""

from typing import Literal

from nominate_openreview.core.model import Model
from nominate_openreview.core.people import Service
from nominate_openreview.core.rules import Rules


class PersonAnswer(Model):
    """Whether a venue would accept one person as a nominee."""

    id: str
    """The name itself, if the search for that name failed."""
    name: str
    asked: str
    """What the user typed."""
    status: Literal["qualified", "unqualified", "unknown"]
    evidence: str
    may_lack_imports: bool = False
    """Whether papers that are missing from the profile could change the answer."""
    position: str | None = None
    institution: str | None = None
    """Given for people who were asked about by name, so that namesakes can be told apart."""
    link: str | None = None
    profile: Literal["active", "inactive", "missing"] | None = None
    profile_lacks: tuple[str, ...] = ()
    obstacle: str | None = None
    """What rules them out besides their qualification, and how they can fix it."""
    past_service: tuple[Service, ...] = ()


class Answers(Model):
    """The answers for everyone who was asked about."""

    format_version: Literal[1] = 1
    kind: Literal["who"] = "who"
    venue: str
    rules: Rules
    people: tuple[PersonAnswer, ...]
    not_found: tuple[str, ...] = ()
    """The names that no profile has."""
    warnings: tuple[str, ...]
