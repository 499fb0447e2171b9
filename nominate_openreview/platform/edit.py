"""Build the edit that changes one field, and tell what else it would change, or did."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any

from nominate_openreview.core.errors import NominateError, PlatformError
from nominate_openreview.core.words import listing
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.form import AUTHOR_FIELDS, Form, Question, as_stored
from nominate_openreview.platform.nomination_field import can_hold_nominee
from nominate_openreview.platform.references import (
    Place,
    References,
    Unresolved,
    could_be,
    fields_read_by,
    is_settled,
)
from nominate_openreview.platform.replies import Json
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.platform.values import content_value, dig, items, moment, text, texts

Value = str | list[str] | None
"""A nomination as it is stored. None is no nomination at all."""

RETURNABLE = ("license", "readers", "writers", "nonreaders")
"""Besides its content, the parts of a note that go back as stored where a form asks for them."""

_DELETION = {"delete": True}
_LABEL = "venue"
_DERIVED = ("paperhash", "_bibtex")
_SETTLED = ("number", "forum", "replyto", "ddate", "pdate", "odate")


class UnsendableError(NominateError):
    """No edit through this form would be both accepted and harmless."""


def build_edit(
    form: Form,
    signature: str,
    submission: Submission,
    field: str,
    new: Value,
    resend: Sequence[str] = (),
) -> Json:
    """The request body: the mandatory answers as stored, the authors, the nominee, and no more."""
    if form.rule("replacement").fixed is True:
        raise UnsendableError("this form replaces the whole paper, optional answers included")
    questions = form.questions
    if not can_hold_nominee(questions[field]):
        raise UnsendableError(f"the field {field} cannot hold a nominee")
    answers = {key: submission.value(key) for key in _going_back(form, submission, field, resend)}
    answers[field] = _nomination(questions[field], new)
    content = {key: _answer(questions[key], value, submission) for key, value in answers.items()}
    asked = [key for key in RETURNABLE if form.rule("note", key).mandatory]
    note = {"id": submission.id, "content": content} | {k: submission.note.get(k) for k in asked}
    edit = {"invitation": form.id, "signatures": [signature], "note": note}

    references = _completed(form, submission, edit)
    after = _merged(submission, references.edit["note"])
    if changes := list(_changes(submission, after, form, field).values()):
        raise UnsendableError(f"this form would also change {'; '.join(changes)}")
    # What goes back as it is stored is the server's to judge: it takes more than its forms declare.
    for key, value in (answers | {key: note[key] for key in asked}).items():
        if value is None:
            raise _unanswered(key)
    _check_nomination(questions[field], answers[field], references)
    return edit


def new_label(form: Form, submission: Submission) -> str | None:
    """The venue's display text that any edit through this form writes, if the paper's differs."""
    rule = form.rule("note", "content", _LABEL, "value")
    label = as_stored(submission).resolve(rule.fixed, rule.place)
    return label if isinstance(label, str) and label != submission.value(_LABEL) else None


def unsent_answers(words: str, form: Form, submission: Submission, edit: Json) -> list[str]:
    """The stored optional answers that an edit left out and its refusal names."""
    names = [
        (_plain(name), key)
        for key, question in form.questions.items()
        for name in texts([key, question.param.get("fieldName")])
    ]
    said = _plain(words)
    named = set()
    # Longest first, so that "revisions PDF" is not also taken to mean the paper's own PDF.
    for name, key in sorted(names, key=lambda pair: len(pair[0]), reverse=True):
        if name.strip() and name in said:
            said = said.replace(name, " | ")
            named.add(key)
    unsent = named - edit["note"]["content"].keys()
    return sorted(key for key in unsent if form.asks(key) and submission.value(key) is not None)


def side_effects(before: Submission, after: Submission, form: Form, field: str) -> list[str]:
    """What an edit changed that `build_edit` would not have let it change."""
    return list(_changes(before, after, form, field))


def overwritten(client: Client, before: Submission, sent: Json, reply: Json) -> list[str]:
    """Fields that somebody changed between our last read and our edit, which then undid them.

    The API cannot prevent this race, but the paper's history shows it afterwards.
    """
    read_at = moment(before.note.get("tmdate"))
    written_at = moment(reply.get("tcdate"))
    if read_at is None or written_at is None:
        return []
    try:
        history = client.get("/notes/edits", {"note.id": before.id})
    except PlatformError:
        return []  # The edit itself is confirmed; this is a second opinion.
    between = [
        edit.get("note")
        for edit in history
        if edit["id"] != reply.get("id")
        and read_at < (moment(edit.get("tcdate")) or read_at) <= written_at
    ]
    return [
        key
        for key, answer in sent["note"]["content"].items()
        if any(
            content_value(note, key) not in (None, answer["value"], before.value(key))
            for note in between
        )
    ]


def _plain(words: str) -> str:
    """Words between single spaces, so that `previous_URL` is found in "no previous URL."."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", words)
    return " ".join(["", *re.findall(r"[^\W_]+", spaced.casefold()), ""])


def _going_back(form: Form, submission: Submission, field: str, resend: Sequence[str]) -> list[str]:
    """The stored answers that the form, its references or the venue's script cannot do without."""
    in_force = [r.spec for r in form.rules() if r.mandatory or not r.param]
    wanted = {*AUTHOR_FIELDS, *resend, *fields_read_by([in_force, form.questions[field].spec])}
    return [
        key
        for key, question in form.questions.items()
        if question.mandatory
        or (question.param and key in wanted and submission.value(key) is not None)
        or _only_reorders(question, submission)
    ]


def _only_reorders(question: Question, submission: Submission) -> bool:
    """A locked author list is sent as stored, or the form would put it back in its own order."""
    if question.key not in AUTHOR_FIELDS or not isinstance(question.fixed, list):
        return False
    locked = as_stored(submission).resolve(question.fixed, question.place)
    if is_settled(locked) and _author_set(locked) != _author_set(submission.value(question.key)):
        raise UnsendableError("the form's locked author list disagrees with the paper's")
    return True


def _author_set(authors: Any) -> list[str]:
    return sorted(text(author) or text(dig(author, "username")) for author in items(authors))


def _nomination(question: Question, new: Value) -> Any:
    if new is None:
        if not question.param.get("deletable"):
            raise UnsendableError("the form does not let the nomination be emptied again")
        return dict(_DELETION)
    people = items(new)
    return people if question.takes_list or len(people) != 1 else people[0]


def _answer(question: Question, value: Any, submission: Submission) -> Json:
    """A field's readers are sent only where the form leaves them to the author."""
    if not question.readers.mandatory:
        return {"value": value}
    readers = dig(submission.note, "content", question.key, "readers")
    if readers is None:
        raise UnsendableError(f"the form asks who may read {question.key}, and nobody has said")
    return {"value": value, "readers": readers}


def _check_nomination(question: Question, answer: Any, references: References) -> None:
    """Refuse here what the server would refuse, so that the user hears before confirming."""
    if question.mandatory and answer in ("", []):
        raise _unanswered(question.key)
    if answer != _DELETION and (objection := question.objection(answer, references)):
        raise UnsendableError(f"the form does not accept {objection} for {question.key}")


def _unanswered(key: str) -> UnsendableError:
    return UnsendableError(f"the form's mandatory field {key} has not been answered yet")


def _completed(form: Form, submission: Submission, edit: Json) -> References:
    """The edit as the server will store it, with every constant that the form imposes."""
    whole = deepcopy(edit)
    stored = submission.note
    whole["note"] |= {key: stored.get(key) for key in ("number", "forum")}
    references = References(whole, stored)
    waiting = [r for r in form.rules() if r.fixed is not None and _at(edit, r.place) is None]
    # A constant may refer to another, so those go first that can be resolved.
    while waiting:
        rule = next(
            (r for r in waiting if is_settled(references.resolve(r.fixed, r.place))), waiting[0]
        )
        waiting.remove(rule)
        value = references.resolve(rule.fixed, rule.place)
        _put(whole, rule.place, _best_guess(value, _at({"note": stored}, rule.place)))
    return references


def _best_guess(value: Any, stored: Any) -> Any:
    """What only the server can resolve is taken to stay as it is, wherever it could."""
    if is_settled(value):
        return value
    if not isinstance(value, list):
        return stored if could_be(value, stored) else "another value"
    kept = [old for old in items(stored) if any(could_be(entry, old) for entry in value)]
    return kept + [new for new in value if not isinstance(new, Unresolved) and new not in kept]


def _at(data: Json, place: Place) -> Any:
    return dig(data, *map(str, place))


def _put(data: Any, place: Place, value: Any) -> None:
    for key in place[:-1]:
        data = data.setdefault(key, {})
    data[place[-1]] = value


def _merged(submission: Submission, patch: Json) -> Submission:
    """The note after an edit: what is left out stays."""

    def patched(old: Any, new: Json) -> Json:
        merged = (old if isinstance(old, dict) else {}) | new
        return {key: value for key, value in merged.items() if value != _DELETION}

    stored = submission.note["content"]
    content = {key: patched(stored.get(key), part) for key, part in patch["content"].items()}
    return Submission(patched(submission.note, patch | {"content": stored | content}))


def _changes(before: Submission, after: Submission, form: Form, field: str) -> dict[str, str]:
    """What differs besides the nomination and the server's bookkeeping: each name, and how."""
    found = (*_note_changes(before, after), *_content_changes(before, after, form, field))
    return {name: f"{name}{how}" for name, how in found}


def _note_changes(before: Submission, after: Submission) -> Iterator[tuple[str, str]]:
    old = before.note
    new = after.note
    if old.get("license") != new.get("license"):
        yield "the licence", _from_to(old.get("license"), new.get("license"))
    yield from ((key, "") for key in _SETTLED if old.get(key) != new.get(key))
    for key, verb in (("readers", "read"), ("writers", "edit")):
        if how := _gain_and_loss(before, old.get(key), new.get(key)):
            yield f"who can {verb} the paper", how
    if how := _gain_and_loss(before, new.get("nonreaders"), old.get("nonreaders")):
        yield "who is kept from the paper", how
    # The editor's signature replaces the last one, which is harmless unless that hid the authors.
    was, now = (any(s.startswith("~") for s in texts(n.get("signatures"))) for n in (old, new))
    insiders = _people(before, [old.get("domain"), *before.authors])
    if now and not was and not _people(before, new.get("readers")) <= insiders:
        yield "the paper's signature", " (its readers would see your name)"


def _content_changes(
    before: Submission, after: Submission, form: Form, field: str
) -> Iterator[tuple[str, str]]:
    label = new_label(form, before)
    for key in sorted(before.note["content"].keys() | after.note["content"].keys()):
        old, new = before.value(key), after.value(key)
        was, now = (dig(each.note, "content", key, "readers") for each in (before, after))
        if key in _DERIVED or (old is None and _hidden_from_authors(before, now)):
            continue
        if old != new and key != field and not (key == _LABEL and label and new == label):
            yield key, _from_to(old, new)
        elif old is not None and new is not None and was != now:
            # A field with no readers of its own has the paper's, whoever those may become.
            lifted = [*texts(was), "every reader of the paper"]
            if how := _gain_and_loss(before, was or before.note.get("readers"), now or lifted):
                yield f"who can read {key}", how


def _hidden_from_authors(submission: Submission, readers: Any) -> bool:
    """Such a field is absent from the note that we read, whatever it holds."""
    people = _people(submission, readers)
    return bool(people) and people.isdisjoint(
        _people(submission, ["everyone", *submission.authors])
    )


def _from_to(old: Any, new: Any) -> str:
    was, now = ("nothing" if value is None else repr(str(value)[:60]) for value in (old, new))
    return f" (from {was} to {now})"


def _gain_and_loss(submission: Submission, old: Any, new: Any) -> str:
    was, now = _people(submission, old), _people(submission, new)
    moves = [
        f"{listing(sorted(people))} would {verb} access"
        for people, verb in ((now - was, "gain"), (was - now, "lose"))
        if people
    ]
    return f" ({', and '.join(moves)})" if moves else ""


def _people(submission: Submission, audience: Any) -> set[str]:
    """An audience, in which the paper's authors are the same by name and as their group."""
    venue = re.escape(text(submission.note.get("domain")))
    group = re.compile(rf"{venue}/[^/]*\D{submission.number}/Authors")
    return {
        person.lower() if "@" in person else person
        for entry in texts(audience)
        for person in (submission.authors if group.fullmatch(entry) else [entry])
    }
