"""Find the nomination field and its companions. They have no standard names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from nominate_openreview.core.errors import InputError, did_you_mean
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import listing
from nominate_openreview.platform.form import AUTHOR_FIELDS, Form, Question
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.platform.values import dig, items, text, texts

_KNOWN_KEY = re.compile(
    r"serve_as_reviewer|reciprocal_review(ers?|ing_authors?)|(reciprocal_)?reviewer_nomination"
    r"|service_contributor"
)
_RELATED_KEY = re.compile(r"reciprocal|review.*nomin|nomin.*review|as_reviewer", re.IGNORECASE)
_PAPER_FIELDS = (*AUTHOR_FIELDS, "title", "abstract", "keywords", "tldr", "venue", "venueid")
_NOT_EXEMPT = re.compile(
    r"we do not need an exemption|this submission is not exempt|we have nominated a qualified",
    re.IGNORECASE,
)
_PLAIN_NO = re.compile(r"(no|none|n/a)\b(?! (of|author|one))|.*\bnot (exempt|need)", re.IGNORECASE)


def can_hold_nominee(question: Question) -> bool:
    """Whether writing a person into the field could be right. Never true of the paper itself."""
    kind = question.kind
    if question.key.lower() in _PAPER_FIELDS or question.param.get("hidden"):
        return False
    if kind not in ("string", "profile", "group") and not (question.choices and not kind):
        return False
    return _asks_for_person(question) or not (question.choices or question.param.get("markdown"))


def _asks_for_person(question: Question) -> bool:
    if question.choices:
        offered = (text(dig(choice, "prefix") or choice) for choice in question.choices)
        return all(re.match(r"\$\{.*author|\^?~|\S+@\S+$", choice) for choice in offered)
    pattern = text(question.param.get("regex"))
    return text(question.param.get("type")).startswith("profile") or bool(
        re.search("[~@]", pattern)
    )


@dataclass(frozen=True)
class FieldSearch:
    """The field, or why none was chosen."""

    field: str | None
    problem: str | None = None
    candidates: tuple[str, ...] = ()


def find_field(forms: Iterable[Form], rules: Rules, chosen: str | None = None) -> FieldSearch:
    """Judge by key and type together, and never guess between two."""
    questions = _questions(forms)
    able = {key: question for key, question in questions.items() if can_hold_nominee(question)}
    if chosen is not None:
        if chosen not in able:
            fault = "cannot hold a nominee" if chosen in questions else "is not in the venue's form"
            others = f" Fields that can: {listing(able)}." if able else ""
            raise InputError(f"The field {chosen!r} {fault}.{did_you_mean(chosen, able) or others}")
        return FieldSearch(chosen)
    people = [key for key, question in able.items() if _asks_for_person(question)]
    likely = [key for key in rules.fields if key in able] or [
        key
        for key in able
        if _KNOWN_KEY.fullmatch(key) or (key in people and _RELATED_KEY.search(key))
    ]
    if len(likely) == 1:
        return FieldSearch(likely[0])
    candidates = likely or [key for key in able if key in people or _RELATED_KEY.search(key)]
    if candidates:
        return FieldSearch(
            None,
            f"it is unclear which field holds the nomination (candidates: {listing(candidates)}); "
            "choose one with --field",
            tuple(candidates),
        )
    if not questions:
        return FieldSearch(None, "the venue's form cannot be read")
    return FieldSearch(None, "the venue's form has no nomination field")


class Companions:
    """The fields that must agree with the nomination. The tool reads them and never sets them."""

    def __init__(self, forms: Sequence[Form], rules: Rules, field: str | None) -> None:
        self._rules = rules
        self._field = field
        questions = _questions(forms)
        found = (key for key, question in questions.items() if self._is_exemption(question))
        self._key = next(found, rules.exemption_field)
        question = questions.get(self._key or "")
        choices = texts(question.choices) if question else []
        self.exemptions = tuple(choice for choice in choices if not self._denies(choice))
        self.exemption_description = question.description if question else ""
        self.description = questions[field].description if field in questions else ""
        self.on_form = tuple(key for key in rules.companions if key in questions)

    def exemption(self, submission: Submission) -> str | None:
        """The exemption that a paper claims."""
        value = submission.value(self._key) if self._key else None
        if value is True:
            return f"{self._key} is ticked"
        return next((answer for answer in texts(value) if not self._denies(answer)), None)

    def ticked(self, submission: Submission) -> tuple[str, ...]:
        """The rules' companions to which a paper says yes. A box may be stored as its caption."""
        answers = {key: items(submission.value(key)) for key in self._rules.companions}
        return tuple(
            key
            for key, answer in answers.items()
            if True in answer or not all(map(_PLAIN_NO.match, texts(answer)))
        )

    def answered(self, submission: Submission) -> list[str]:
        """Other answers that were given with the current nominee in mind."""
        return [
            key
            for key in submission.note["content"]
            if key not in (self._field, self._key)
            and (key in self._rules.companions or _RELATED_KEY.search(key))
            and submission.value(key)
        ]

    def _is_exemption(self, question: Question) -> bool:
        if question.key == self._rules.exemption_field:
            return True
        if any(_NOT_EXEMPT.match(choice) for choice in texts(question.choices)):
            return True
        is_choice = bool(question.choices) or question.param.get("type") == "boolean"
        return is_choice and "exempt" in question.key.lower()

    def _denies(self, answer: str) -> bool:
        ordinary = self._rules.not_exempt
        if ordinary and answer.casefold().startswith(ordinary.casefold()):
            return True
        return bool(_NOT_EXEMPT.match(answer) or _PLAIN_NO.match(answer))


def _questions(forms: Iterable[Form]) -> dict[str, Question]:
    questions: dict[str, Question] = {}
    for form in forms:
        questions = {key: q for key, q in form.questions.items() if q.param} | questions
    return questions
