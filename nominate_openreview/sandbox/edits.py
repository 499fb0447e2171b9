"""`POST /notes/edits`: who may edit, and what an edit does to a note."""

import re
from copy import deepcopy

from nominate_openreview.sandbox.reads import applies, find_invitation
from nominate_openreview.sandbox.validation import DELETION, resolve, validate
from nominate_openreview.sandbox.wire import ApiError, Json, now
from nominate_openreview.sandbox.world import Account, World


def post_edit(world: World, account: Account, edit: Json) -> Json:
    """Merge an edit into its note, and return the edit. With no note id, a paper is created."""
    form = find_invitation(world, edit.get("invitation", ""))
    rules = form["edit"]
    if not world.is_among(account, form["invitees"]):
        raise ApiError(403, "NotInviteeError", f"{account.id} is not an invitee of {form['id']}")
    _require_human(world, account, form)
    _require_signature(world, account, rules["signatures"], edit.get("signatures"))
    validate(rules, edit)
    stored = _target(world, account, form, edit)
    if stored["id"] in world.vetoes:
        raise ApiError(400, "Error", world.vetoes[stored["id"]])
    note = _merged(stored, rules["note"], edit)
    readers = resolve(rules["readers"], edit, note["number"])

    note["tmdate"] = world.tick()
    note["invitations"] = list(dict.fromkeys([*note["invitations"], form["id"]]))
    stored.update(note)
    world.notes[stored["id"]] = stored
    record = deepcopy(edit)
    record |= {"id": world.new_id(), "tcdate": note["tmdate"], "readers": readers}
    record["note"] |= {"id": note["id"], "number": note["number"]}
    world.edits.append(record | {"tauthor": account.id})
    return record


def _require_human(world: World, account: Account, form: Json) -> None:
    if rule := form.get("humanVerificationRequired"):
        recent = sum(
            (edit.get("tauthor"), edit.get("invitation")) == (account.id, form["id"])
            and edit["tcdate"] > now() - rule["windowMs"]
            for edit in world.edits
        )
        if recent >= rule["limit"]:
            raise ApiError(403, "HumanVerificationRequiredError", "Human verification required")


def _require_signature(world: World, account: Account, rule: Json, posted: object) -> None:
    signature = posted[0] if isinstance(posted, list) and len(posted) == 1 else ""
    if not any(
        signature == item.get("value") or ("prefix" in item and re.match(item["prefix"], signature))
        for item in rule["param"]["items"]
    ):
        raise ApiError(400, "ItemsError", "signatures must be one of the invitation's items")
    if not world.speaks_for(account, signature):
        raise ApiError(403, "NotSignatoryError", f"{account.id} cannot sign as {signature}")


def _target(world: World, account: Account, form: Json, edit: Json) -> Json:
    rule = form["edit"]["note"]["id"]
    paper = edit["note"].get("id", rule if isinstance(rule, str) else None)
    if paper is None:
        paper, number = world.new_id(), len(world.notes) + 1
        blank = {"id": paper, "forum": paper, "number": number, "domain": form["domain"]}
        return blank | {"invitations": [], "content": {}}
    note = world.notes.get(paper)
    if note is None or not applies(form, note):
        raise ApiError(400, "ValidationError", f"{form['id']} does not apply to the note {paper}")
    if not world.is_among(account, note["writers"]):
        raise ApiError(403, "ForbiddenError", f"{account.id} is not a writer of {paper}")
    return note


def _merged(stored: Json, rules: Json, edit: Json) -> Json:
    """A patch: what is left out stays, and what the form fixes is filled in."""
    note, posted = deepcopy(stored), deepcopy(edit["note"])
    note |= {key: posted[key] for key in ("license", "ddate") if key in posted}
    for key in rules.keys() & {"signatures", "readers", "writers"}:
        note[key] = resolve(rules[key], edit, note["number"])
    for key, field in rules["content"].items():
        fixed = field["value"]["param"].get("const") if "param" in field["value"] else None
        value = posted.get("content", {}).get(key, {}).get("value", fixed)
        if value == DELETION:
            note["content"].pop(key, None)
        elif value is not None:
            answer = note["content"].setdefault(key, {})
            answer["value"] = value
            if "readers" in field:
                answer["readers"] = resolve(field["readers"], edit, note["number"])
    return note
