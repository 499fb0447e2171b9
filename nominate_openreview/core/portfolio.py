"""The facts that planning starts from, whether fetched, exported or typed into a table."""

from collections.abc import Sequence
from typing import Literal

from pydantic import AwareDatetime

from nominate_openreview.core.model import Count, Model
from nominate_openreview.core.people import Person


class Paper(Model):
    """One submission. Ids are spelled as the paper spells them."""

    id: str
    number: int | None = None
    title: str = ""
    authors: tuple[str, ...]
    current: tuple[str, ...] = ()
    current_known: bool = True
    """False for a table with no nominee column, which does not say who is nominated now."""
    locked: str | None = None
    """Why the nomination can no longer be changed."""
    exemption: str | None = None
    """The exemption that the authors claim, in the form's words."""
    unnameable: tuple[str, ...] = ()
    """Authors whose id the form would not take as a nominee."""
    ticked: tuple[str, ...] = ()
    """The form's companion boxes that are ticked."""
    decided: bool = False
    """The paper was accepted or rejected, so its nomination no longer matters."""
    has_more_authors: bool = False
    """A table cut the list of authors short, as with "et al."."""

    @property
    def label(self) -> str:
        """What a person would call the paper."""
        # A lab's tables may share numbers, and their ids then say which table is meant.
        return self.id if self.number is None or ":" in self.id else f"#{self.number}"

    def is_changed_by(self, nominee: str, named: Sequence[str]) -> bool:
        """Whether a pick is an edit. A locked paper keeps everyone whom it nominates."""
        return nominee not in named or (len(named) > 1 and not self.locked)


class Task(Model):
    """Something that a venue asks of the user, such as registering as a reviewer."""

    id: str
    name: str
    due: AwareDatetime | None = None
    done: bool = False
    expired: bool = False


class FormFacts(Model):
    """What the venue's live form says about nominating."""

    field: str | None = None
    deadline: AwareDatetime | None = None
    """When the nomination locks."""
    first_deadline: AwareDatetime | None = None
    advice_only: str | None = None
    """Why a plan cannot be applied."""
    exemptions: tuple[str, ...] = ()
    companions: tuple[str, ...] = ()
    """The rules' companion fields that this form has."""
    description: str = ""
    """The form's own words on the field, which is usually where a venue states its rule."""
    exemption_description: str = ""
    paper_deadline: AwareDatetime | None = None
    """When the full paper is due, if a second form is known to say so."""
    contact: str = ""
    """The address at which the program chairs can be reached."""
    field_candidates: tuple[str, ...] = ()
    """The fields that could hold the nomination, if the tool could not choose among them."""


class Portfolio(Model):
    """Papers to plan, and what is known of their authors."""

    venue: str | None = None
    server: str | None = None
    account: str | None = None
    as_of: AwareDatetime | None = None
    form: FormFacts = FormFacts()
    papers: tuple[Paper, ...]
    people: tuple[Person, ...] = ()
    """May leave out authors of whom nothing is known but their id."""
    warnings: tuple[str, ...] = ()


class Terms(Model):
    """What a member says of themselves. Only the admin sees it."""

    available: bool | None = None
    max_papers: Count | None = None


class Export(Model):
    """A member's portfolio, as handed to a lab admin."""

    format_version: Literal[1] = 1
    kind: Literal["export"] = "export"
    complete: bool
    rule: str = ""
    """The qualification rule that the people were judged by, in words."""
    rule_id: str | None = None
    """That rule's fingerprint. Empty if the venue has no such rule, and None if it is not known."""
    to_judge_again: tuple[str, ...] = ()
    """The people whose degree an earlier release judged by one position alone."""
    portfolio: Portfolio
    terms: Terms = Terms()
