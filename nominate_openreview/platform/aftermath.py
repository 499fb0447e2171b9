"""After an edit: did anything change that should not have?"""

import re
from typing import Any

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.form import Form
from nominate_openreview.platform.replies import Json
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.platform.values import content_value, dig, moment, texts

_DERIVED = ("paperhash", "_bibtex")
_SETTLED = ("number", "forum", "license", "ddate", "pdate")


def side_effects(before: Submission, after: Submission, form: Form, field: str) -> list[str]:
    """Whatever differs besides the nomination and the server's own bookkeeping."""
    changed = [key for key in _SETTLED if before.note.get(key) != after.note.get(key)]
    for key in ("readers", "writers"):
        if _audience_moved(before, before.note.get(key), after.note.get(key), form.note_rule(key)):
            changed.append(f"the paper's {key}")
    questions = form.questions
    for key in sorted(before.note["content"].keys() | after.note["content"].keys()):
        old, new = before.value(key), after.value(key)
        filled_in = old is None and key in questions and new == questions[key].fixed
        if old != new and key not in (field, *_DERIVED) and not filled_in:
            changed.append(key)
        elif old is not None and new is not None:
            was, now = (dig(each.note, "content", key, "readers") for each in (before, after))
            if _audience_moved(before, was, now, form.note_rule("content", key, "readers")):
                changed.append(f"who can read {key}")
    return changed


def _audience_moved(submission: Submission, old: Any, new: Any, rule: Any) -> bool:
    """An audience may stay, or become what the form dictates, as on any edit in a browser."""
    dictated: set[str] = set()
    for entry in texts(dig(rule, "param", "const") or rule):
        if re.fullmatch(r"\$\{.*/(authors|authorids)/value.*\}", entry):
            dictated.update(submission.authors)
        else:
            dictated.add(re.sub(r"\$\{.*/number\}", str(submission.number), entry))
    now = set(texts(new))
    return now != set(texts(old)) and not (dictated and now == dictated)


def overwritten(client: Client, before: Submission, sent: Json, reply: Json) -> list[str]:
    """Fields that somebody changed between our last read and our edit, which then undid them.

    The API cannot prevent this race, but the paper's history shows it afterwards.
    """
    read_at, written_at = moment(before.note.get("tmdate")), moment(reply.get("tcdate"))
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
