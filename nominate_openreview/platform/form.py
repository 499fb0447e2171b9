"""An invitation, read as the form that it puts before an author.

A rule that cannot be evaluated here passes: the server has the last word.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from nominate_openreview.platform.references import Place, References, could_be
from nominate_openreview.platform.replies import Json
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.platform.values import dig, items, moment, text, texts

AUTHOR_FIELDS = ("authors", "authorids")

_TEXT_KINDS = ("string", "profile", "group")


@dataclass(frozen=True)
class ValueRule:
    """What a form says about one value: a constant, or a `param` for the author to answer."""

    spec: Any
    place: Place

    @property
    def param(self) -> Json:
        """The terms for an answer. Empty if the form fixes the value."""
        param = dig(self.spec, "param")
        return param if isinstance(param, dict) and "const" not in param else {}

    @property
    def fixed(self) -> Any:
        """The value that the form sets by itself, or None."""
        asks = isinstance(self.spec, dict) and "param" in self.spec
        return dig(self.spec, "param", "const") if asks else self.spec

    @property
    def mandatory(self) -> bool:
        """Every edit must answer it."""
        optional = self.param.get("optional", self.param.get("deletable"))
        return bool(self.param) and not optional

    @property
    def kind(self) -> str:
        """The type of an answer, or of each item of a list."""
        return text(self.param.get("type")).rstrip("[]{}")

    @property
    def takes_list(self) -> bool:
        """The answer is a list, not one value."""
        return text(self.param.get("type")).endswith(("[]", "{}")) or "items" in self.param

    @property
    def choices(self) -> list[Any]:
        """The answers on offer, with `${...}` references left as they are."""
        return list(map(_offered, items(self.param.get("enum") or self.param.get("items"))))

    def objection(self, answer: str | list[str], references: References) -> str | None:
        """The part of a nomination that the server is sure to refuse, in words."""
        if self.kind in _TEXT_KINDS and self.takes_list != isinstance(answer, list):
            return "this kind of answer"
        entries = items(answer)
        if self.takes_list and not self._within("minItems", len(entries), "maxItems", references):
            return f"a list of {len(entries)}"
        refused = (entry for entry in entries if not self.accepts(entry, references))
        return next((repr(entry[:60]) for entry in refused), None)

    def accepts(self, entry: str, references: References) -> bool:
        """Whether one id, such as a nominee or a signature, may pass."""
        pattern = references.resolve(self.param.get("regex"), self._item_place())
        return (
            self._offers(entry, references)
            and _matches(re.search, text(pattern), entry)
            and self._within("minLength", len(entry), "maxLength", references)
        )

    def _item_place(self) -> Place:
        return (*self.place, 0) if self.takes_list else self.place

    def _within(self, least: str, size: float, most: str, references: References) -> bool:
        bounds = (references.resolve(self.param.get(key), self.place) for key in (least, most))
        low, high = (bound if isinstance(bound, int | float) else size for bound in bounds)
        return low <= size <= high

    def _offers(self, entry: str, references: References) -> bool:
        return not self.choices or any(
            self._is_choice(entry, choice, references) for choice in self.choices
        )

    def _is_choice(self, entry: str, choice: Any, references: References) -> bool:
        if isinstance(choice, dict):
            prefix = references.resolve(choice.get("prefix"), self._item_place())
            return _matches(re.match, text(prefix), entry)
        resolved = references.resolve(choice, self._item_place())
        if any(could_be(each, entry) for each in items(resolved)):
            return True
        if "enum" not in self.param or not isinstance(resolved, str):
            return False
        # An entry of an enum may be a regex. Searching for a plain "No" would let "Not yet" in.
        anchored = resolved.startswith("^") or resolved.endswith("$")
        return _matches(re.search if anchored else re.fullmatch, resolved, entry)


@dataclass(frozen=True)
class Question(ValueRule):
    """One field of a form."""

    key: str
    description: str
    readers: ValueRule


@dataclass(frozen=True)
class Form:
    """An invitation to edit submissions."""

    invitation: Json

    @property
    def id(self) -> str:
        """The invitation's id."""
        return str(self.invitation["id"])

    @property
    def template(self) -> str | None:
        """The invitation from which this one was made, along with those of the other papers."""
        return next(iter(texts(self.invitation.get("invitations"))), None)

    @property
    def questions(self) -> dict[str, Question]:
        """The fields, by key."""
        fields = _entries(self.rule("note", "content").spec)
        return {key: self._question(key, spec) for key, spec in fields}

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

    def rule(self, *place: str) -> ValueRule:
        """What the form says about one part of an edit."""
        return ValueRule(dig(self.invitation, "edit", *place), place)

    def rules(self) -> Iterator[ValueRule]:
        """What it says about every part."""
        for parent, child in (((), "note"), (("note",), "content")):
            parts = _entries(self.rule(*parent).spec)
            yield from (self.rule(*parent, key) for key, _ in parts if key != child)
        for question in self.questions.values():
            yield from (question, question.readers)

    def asks(self, field: str) -> bool:
        """The author can answer this field here."""
        return bool(self.rule("note", "content", field, "value").param)

    def takes(self, field: str, person: str, submission: Submission) -> bool:
        """Whether the form lets a person be nominated on this paper."""
        rule = self.rule("note", "content", field, "value")
        return rule.accepts(person, as_stored(submission))

    def edits(self, submission: Submission) -> bool:
        """It changes this very note, and is not a way to reply to it."""
        target = self.rule("note", "id")
        return (
            target.fixed == submission.id
            or submission.value("venueid") in texts(target.param.get("withVenueid"))
            or target.param.get("withInvitation") in texts(submission.note.get("invitations"))
        )

    def signature(self, submission: Submission, account: str, authors_group: str) -> str | None:
        """How an author signs here: as themselves or as the paper's authors, never as a chair."""
        rule = self.rule("signatures")
        references = as_stored(submission)
        fixed = references.resolve(items(rule.fixed), rule.place)
        for signature in (account, authors_group):
            if rule.param and rule.accepts(signature, references):
                return signature
            if any(could_be(entry, signature) for entry in fixed):
                return signature
        return None

    def _question(self, key: str, spec: Any) -> Question:
        value, readers = (self.rule("note", "content", key, part) for part in ("value", "readers"))
        return Question(value.spec, value.place, key, text(dig(spec, "description")), readers)


def as_stored(submission: Submission) -> References:
    """For questions that come before any edit: one that sends the paper back as it is."""
    return References({"note": submission.note}, submission.note)


def _entries(mapping: Any) -> list[tuple[str, Any]]:
    return list(mapping.items()) if isinstance(mapping, dict) else []


def _offered(choice: Any) -> Any:
    return choice.get("value", choice) if isinstance(choice, dict) else choice


def _matches(how: Callable[[str, str], object], pattern: str, answer: str) -> bool:
    """The server's regexes are not Python's. One that Python would misread takes any answer."""
    try:
        return "[[:" in pattern or how(pattern, answer) is not None
    except (re.error, OverflowError):
        return True
