"""What happened when a plan was applied or undone."""

from typing import Any, Literal

from pydantic import AwareDatetime

from nominate_openreview.core.consent import Action
from nominate_openreview.core.model import Model

State = Literal["sending", "recorded", "refused", "passed"]
"""`sending` is written before the request, and stays if nobody learns what became of it.

`passed` is an undo that could not be made, so that the next one goes on to the run before.
"""

Status = Literal[
    "recorded", "already", "ready", "declined", "skipped", "refused", "postponed", "unconfirmed"
]


class Entry(Model):
    """One attempt to edit one paper."""

    action: Action
    paper: str
    field: str
    invitation: str
    old: str | list[str] | None
    """Exactly as stored before the edit. None if the field was absent."""
    new: str | list[str] | None
    state: State
    at: AwareDatetime
    detail: str = ""
    account: str | None = None
    run: str = ""
    """Shared by the entries of one `apply` or `undo`. Empty in the earliest receipts."""


class Receipt(Model):
    """Every attempt made for one plan, oldest first."""

    format_version: Literal[1] = 1
    kind: Literal["receipt"] = "receipt"
    plan: str
    server: str
    venue: str
    entries: tuple[Entry, ...] = ()


class Outcome(Model):
    """What became of one change in this run."""

    paper: str
    label: str
    title: str
    old: tuple[str, ...]
    new: tuple[str, ...]
    status: Status
    detail: str = ""
    link: str
    edit: dict[str, Any] | None = None
    """The request body, in a dry run."""
    repair: bool = False
    planned_as: str | None = None
    """The paper's id in the plan, which a table may have made up."""


class Recording(Model):
    """The account of one `apply` or `undo`."""

    format_version: Literal[1] = 1
    kind: Literal["recording"] = "recording"
    action: Action
    server: str
    venue: str
    dry_run: bool = False
    declined: bool = False
    """There was something to ask, and no change was accepted."""
    stopped: str | None = None
    outcomes: tuple[Outcome, ...] = ()
    warnings: tuple[str, ...] = ()
    receipt: str | None = None
    duties: tuple[str, ...] = ()
    """What the nominees must do next."""
    needs_coauthor: bool = False
    """The user's profile cannot post, so only a coauthor can make these edits."""

    @property
    def complete(self) -> bool:
        """Nothing is left to do or to look at."""
        done = ("recorded", "already", "ready")
        return self.stopped is None and all(outcome.status in done for outcome in self.outcomes)
