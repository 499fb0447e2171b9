"""An invitation, read as the form that it puts before an author."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from nominate_openreview.platform.replies import Json
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.platform.values import dig, items, moment, text, texts

AUTHOR_FIELDS = ("authors", "authorids")


@dataclass(frozen=True)
class Question:
    """One field of a form."""

    key: str
    spec: Any

    @property
    def param(self) -> Json:
        """The rules for an answer. Empty if the form fixes the value."""
        param = dig(self.spec, "value", "param")
        return param if isinstance(param, dict) and "const" not in param else {}

    @property
    def fixed(self) -> Any:
        """The value that the form sets by itself, or None."""
        value = dig(self.spec, "value")
        return (
            dig(value, "param", "const") if isinstance(value, dict) and "param" in value else value
        )

    @property
    def mandatory(self) -> bool:
        """Every edit must answer it."""
        optional = self.param.get("optional", self.param.get("deletable"))
        return bool(self.param) and not optional

    @property
    def takes_list(self) -> bool:
        """The answer is a list, not one value."""
        return text(self.param.get("type")).endswith(("[]", "{}")) or "items" in self.param

    @property
    def choices(self) -> list[Any]:
        """The answers on offer, with `${...}` references left as they are."""
        offered = items(self.param.get("enum") or self.param.get("items"))
        return [
            choice["value"] if isinstance(choice, dict) and "value" in choice else choice
            for choice in offered
        ]

    def fits_pattern(self, answer: str) -> bool:
        """Whether the form's regex takes an answer. One that Python cannot read takes any."""
        try:
            return re.search(text(self.param.get("regex")), answer) is not None
        except re.error:
            return True


@dataclass(frozen=True)
class Form:
    """An invitation to edit submissions."""

    invitation: Json

    @property
    def id(self) -> str:
        """The invitation's id."""
        return str(self.invitation["id"])

    @property
    def questions(self) -> dict[str, Question]:
        """The fields, by key."""
        content = self.note_rule("content")
        fields = content.items() if isinstance(content, dict) else ()
        return {key: Question(key, spec) for key, spec in fields}

    @property
    def deadline(self) -> datetime | None:
        """The advertised deadline. The form itself usually stays open half an hour longer."""
        return moment(self.invitation.get("duedate")) or moment(self.invitation.get("expdate"))

    @property
    def is_open(self) -> bool:
        """It takes edits now."""
        now = datetime.now(UTC)
        opens, closes = (moment(self.invitation.get(key)) or now for key in ("cdate", "expdate"))
        return opens <= now <= closes and not self.invitation.get("ddate")

    def note_rule(self, *keys: str) -> Any:
        """What the form says about part of the note."""
        return dig(self.invitation, "edit", "note", *keys)

    def asks(self, field: str) -> bool:
        """The author can answer this field here."""
        return field in self.questions and bool(self.questions[field].param)

    def edits(self, submission: Submission) -> bool:
        """It changes this very note, and is not a way to reply to it."""
        target = self.note_rule("id")
        param = dig(target, "param")
        if not isinstance(param, dict):
            return bool(target == submission.id)
        return (
            param.get("const") == submission.id
            or submission.value("venueid") in texts(param.get("withVenueid"))
            or param.get("withInvitation") in texts(submission.note.get("invitations"))
        )

    def signature(self, account: str, authors_group: str) -> str | None:
        """How an author signs here: as themselves or as the paper's authors, never as a chair."""
        rule = dig(self.invitation, "edit", "signatures")
        param = dig(rule, "param")
        offered = items(rule)
        if isinstance(param, dict):
            offered = [*items(param.get("items")), *items(param.get("enum")), param]
            offered += items(param.get("const"))
        for signature in (account, authors_group):
            if any(_offers(option, signature) for option in offered):
                return signature
        return None


def _offers(option: Any, signature: str) -> bool:
    if signature in (option, dig(option, "value")):
        return True
    pattern = text(dig(option, "prefix")) or text(dig(option, "regex"))
    try:
        return bool(pattern) and re.match(pattern, signature) is not None
    except re.error:
        return False
