"""The audit's results as they are stored: broken rules, and what could not be checked.

These are the types alone. `audit/kinds.py` declares each rule, and `audit/causes.py` each cause.
"""

from typing import Literal

from nominate_openreview.core.model import Count, Model

Kind = Literal[
    "no-nominee",
    "not-an-author",
    "unqualified",
    "organiser",
    "unavailable",
    "no-profile",
    "inactive-profile",
    "extra-nominees",
    "needless-exemption",
    "companion",
    "over-cap",
    "over-maximum",
    "over-quota",
    "author-profile",
]

Cause = Literal[
    "rules-not-known",
    "nominee-not-known",
    "nominee-not-matched",
    "offline",
    "look-up-failed",
    "name-not-confirmed",
    "profile-not-found",
    "qualification-unclear",
    "exemption-unclear",
    "waiver-unclear",
    "cap-unclear",
    "quota-unclear",
    "authors-not-listed",
    "status-not-saved",
]

PaperStatus = Literal["pass", "fail", "unknown", "decided"]

Severity = Literal["fail", "minor"]
"""Whether breaking a rule can lose the paper, or is only worth fixing."""

FixedBy = Literal["edit", "authors", "person"]
"""Who can fix it: this tool by changing a nominee, the authors by changing another answer on the
form, or the person concerned."""


class PaperProblem(Model):
    """One way in which a paper's nomination breaks a rule."""

    kind: Kind
    person: str | None = None
    text: str
    unconfirmed: str = ""
    """Why the rule may not be the venue's. Empty if the rule is confirmed."""


class Finding(Model):
    """A broken rule, with the papers and people that it concerns, and the next step."""

    kind: Kind
    paper: str | None = None
    person: str | None = None
    problem: str
    fix: str
    link: str | None = None
    papers: tuple[str, ...] = ()
    people: tuple[str, ...] = ()
    unconfirmed: str = ""
    severity: Severity = "fail"
    fixed_by: FixedBy = "edit"
    excess: Count = 0
    """How many papers are too many, for a cap or a quota."""
    message: str = ""
    """The `problem` as a clause, without the papers' labels."""
    step: str = ""
    """The part of `fix` that says what changing a nominee can do."""
    advice: str = ""
    """The rest of `fix`: what can be done apart from changing the nominee."""


class Doubt(Model):
    """Something that matters to a paper and could not be checked."""

    cause: Cause
    people: tuple[str, ...] = ()
    text: str
    next_step: str
