"""`POST /notes/edits`: who may edit, what the invitation allows, and what happens to the note.

Where the real server's behaviour is in doubt, this takes the stricter reading.
"""

import re
from copy import deepcopy
from typing import Any

from nominate_openreview.sandbox.forms import NOT_A_RESUBMISSION, REASSIGNMENTS, RESUBMISSION_SCRIPT
from nominate_openreview.sandbox.reads import applies, find_invitation
from nominate_openreview.sandbox.wire import ApiError, Json, now
from nominate_openreview.sandbox.world import Account, World, authors_of

_DELETION = {"delete": True}
_NEVER_REQUIRED = ("authors/institutions/name", "authors/institutions/country")
"""The real server takes institutions without these, though its forms do not mark them optional."""

_TYPES = {
    **dict.fromkeys(("string", "profile", "group", "file"), (str,)),
    **dict.fromkeys(("author", "object"), (dict,)),
    **{"boolean": (bool,), "integer": (int,), "float": (int, float)},
}


def post_edit(world: World, account: Account, edit: Json) -> Json:
    """Merge an edit into its note, and return the edit. With no note id, a paper is created."""
    form = find_invitation(world, edit.get("invitation", ""))
    if not world.is_among(account, form["invitees"]):
        raise ApiError(403, "NotInviteeError", f"{account.id} is not an invitee of {form['id']}")
    if account.profile.get("state") == "Limited":
        raise ApiError(
            403, "ForbiddenError", f"The profile {account.id} is Limited and cannot post"
        )
    _require_human(world, account, form)
    stored = _target(world, account, form, edit)
    completed = _Reading(edit, stored).completed(form["edit"])
    if not world.speaks_for(account, signature := completed["signatures"][0]):
        raise ApiError(403, "NotSignatoryError", f"{account.id} cannot sign as {signature}")
    if stored["id"] in world.vetoes:
        raise ApiError(400, "Error", world.vetoes[stored["id"]])
    if form.get("preprocess") == RESUBMISSION_SCRIPT:
        _vet_resubmission(world, account, completed)

    _patch(stored, deepcopy(completed["note"]))
    stored["content"] = {key: part for key, part in stored["content"].items() if "value" in part}
    stored["tmdate"] = world.tick()
    stored["invitations"] = list(dict.fromkeys([*stored["invitations"], form["id"]]))
    world.notes[stored["id"]] = stored
    completed |= {"id": world.new_id(), "tcdate": stored["tmdate"]}
    world.edits.append(completed | {"tauthor": account.id})
    return completed


def _require_human(world: World, account: Account, form: Json) -> None:
    if rule := form.get("humanVerificationRequired"):
        recent = sum(
            (edit.get("tauthor"), edit.get("invitation")) == (account.id, form["id"])
            and edit["tcdate"] > now() - rule["windowMs"]
            for edit in world.edits
        )
        if recent >= rule["limit"]:
            raise ApiError(403, "HumanVerificationRequiredError", "Human verification required")


def _target(world: World, account: Account, form: Json, edit: Json) -> Json:
    rule = form["edit"]["note"]["id"]
    paper = edit["note"].get("id", rule if isinstance(rule, str) else None)
    if paper is None:
        paper = world.new_id()
        number = len(world.notes) + 1
        blank = {"id": paper, "forum": paper, "number": number, "domain": form["domain"]}
        return blank | {"invitations": [], "content": {}}
    note = world.notes.get(paper)
    if note is None or not applies(form, note):
        raise ApiError(400, "ValidationError", f"{form['id']} does not apply to the note {paper}")
    if not world.is_among(account, note["writers"]):
        raise ApiError(403, "ForbiddenError", f"{account.id} is not a writer of {paper}")
    return note


def _vet_resubmission(world: World, account: Account, edit: Json) -> None:
    """A script like ARR's. It sees the edit, and never the stored paper."""
    answers = {key: part.get("value") for key, part in edit["note"]["content"].items()}
    requests = [answers[key] != NOT_A_RESUBMISSION for key in REASSIGNMENTS]
    link = answers.get("previous_URL")
    earlier = world.notes.get(link.rpartition("?id=")[2]) if link else None
    if not link:
        fault = "A reassignment request came with no previous URL." if any(requests) else ""
    elif earlier is None or earlier["id"] == edit["note"]["id"]:
        fault = "The link leads to no earlier submission."
    elif edit["signatures"][0].startswith("~") and account.spellings.isdisjoint(
        authors_of(earlier)
    ):
        fault = "Only an author of the earlier submission may give it as the previous URL."
    else:
        fault = "" if all(requests) else "Say whether you want the same reviewers again."
    if fault:
        raise ApiError(400, "Error", fault)


def _patch(stored: Json, sent: Json) -> None:
    """What is left out stays, and a value replaces the old one whole."""
    for key, value in sent.items():
        if value == _DELETION:
            stored.pop(key, None)
        elif isinstance(value, dict) and key != "value":
            _patch(stored.setdefault(key, {}), value)
        else:
            stored[key] = value


class _Reading:
    """One posted edit, held against an invitation.

    A `chain` is the objects that enclose a value, outermost first: what `${n/...}` climbs.
    """

    def __init__(self, edit: Json, stored: Json) -> None:
        self._edit = deepcopy(edit)
        self._stored = stored

    def completed(self, rules: Json) -> Json:
        """The edit with the invitation's constants. Raises the first refusal that it earns."""
        edit = self._edit
        note = edit["note"]
        content = note.setdefault("content", {})
        fields = rules["note"]["content"]
        _refuse_unknown_keys(edit, {"invitation", *rules})
        _refuse_unknown_keys(note, set(rules["note"]))
        _refuse_unknown_keys(content, set(fields))
        note |= {"id": self._stored["id"], "number": self._stored["number"]}
        self._require_signature(rules["signatures"])
        chains = {key: [edit, note, content, content.setdefault(key, {})] for key in fields}
        slots = [(fields[key]["value"], chains[key], "value", key) for key in fields]
        slots += [(rules["note"][k], [edit, note], k, k) for k in rules["note"] if k != "content"]
        slots += [(rules[k], [edit], k, k) for k in rules if k not in ("note", "signatures")]
        for key, field in fields.items():
            _refuse_unknown_keys(content[key], {"value", *(field.keys() & {"readers"})})
            if "readers" in field:
                slots.append((field["readers"], chains[key], "readers", f"{key}/readers"))
        for rule, chain, key, name in slots:
            self._fill(rule, chain, key, name)
        return edit

    def _require_signature(self, rule: Any) -> None:
        posted = self._edit.get("signatures")
        try:
            if not (isinstance(posted, list) and len(posted) == 1):
                raise _invalid("signatures must have one item")
            self._fill(rule, [self._edit], "signatures", "signatures")
        except ApiError:
            refusal = "signatures must be one of the invitation's items"
            raise ApiError(400, "ItemsError", refusal) from None

    def _fill(self, rule: Any, chain: list[Any], key: str, name: str) -> None:
        value = chain[-1].get(key)
        param = rule["param"] if isinstance(rule, dict) and "param" in rule else {"const": rule}
        if "const" in param:
            constant = self._resolved(param["const"], chain)
            if value is None:
                chain[-1][key] = constant
            elif _unordered(value) != _unordered(constant):
                raise _invalid(f"{name} should contain exactly {constant}")
        elif value in (None, "", []):
            if not (param.get("optional") or param.get("deletable")):
                raise ApiError(400, "MissingRequiredError", f"{name} cannot be empty or missing")
        elif value != _DELETION:
            self._check(param, value, chain, name)
        elif not param.get("deletable"):
            raise _invalid(f"{name} cannot be deleted")

    def _check(self, param: Json, value: Any, chain: list[Any], name: str) -> None:
        kind = param.get("type", "")
        items = _listed(value)
        types = _TYPES.get(kind.rstrip("[]{}"))
        is_shaped = kind.endswith(("[]", "{}")) == isinstance(value, list)
        if types and not (is_shaped and all(type(item) in types for item in items)):
            raise _invalid(f"{name} must be {kind}")
        self._bound(param, "minItems", len(items), "maxItems", chain, name)
        for item in items:
            self._check_item(param, item, [*chain, value] if value is items else chain, name)

    def _check_item(self, param: Json, item: Any, chain: list[Any], name: str) -> None:
        for key in param.keys() & {"enum", "items"}:
            if not any(self._allows(key, entry, item, chain) for entry in param[key]):
                raise _invalid(f"{name} must be equal to one of the allowed values")
        if "regex" in param and not re.search(_in_python(param["regex"]), item):
            raise _invalid(f"{name} must match pattern {param['regex']}")
        if isinstance(item, str):
            self._bound(param, "minLength", len(item), "maxLength", chain, name)
        elif isinstance(item, int | float):
            ends = dict(zip(("minimum", "maximum"), param.get("range", ()), strict=False))
            self._bound(param | ends, "minimum", item, "maximum", chain, name)
        elif "properties" in param:
            _refuse_unknown_keys(item, set(param["properties"]))
            for key, rule in param["properties"].items():
                part = f"{name}/{key}"
                if item.get(key) or part not in _NEVER_REQUIRED:
                    self._fill(rule, [*chain, item], key, part)

    def _allows(self, key: str, entry: Any, item: Any, chain: list[Any]) -> bool:
        if isinstance(entry, dict) and "prefix" in entry:
            return bool(re.match(entry["prefix"], item))
        choice = entry["value"] if isinstance(entry, dict) else entry
        if item in _listed(self._resolved(choice, chain)):
            return True
        try:
            may_be_regex = key == "enum" and isinstance(choice, str) and "${" not in choice
            return may_be_regex and bool(re.fullmatch(_in_python(choice), item))
        except re.error:
            return False

    def _bound(
        self, param: Json, low: str, size: float, high: str, chain: list[Any], name: str
    ) -> None:
        least, most = (self._resolved(param.get(key, size), chain) for key in (low, high))
        if not least <= size <= most:
            raise _invalid(f"{name} must NOT be under {low} {least} or over {high} {most}")

    def _resolved(self, rule: Any, chain: list[Any]) -> Any:
        if isinstance(rule, list):
            return [item for entry in rule for item in _listed(self._resolved(entry, [*chain, []]))]
        if not (isinstance(rule, str) and "${" in rule):
            return rule
        start, end = rule.index("${"), rule.rindex("}")
        found = self._look_up(rule[start + 2 : end].removeprefix("..."), chain)
        before, after = rule[:start], rule[end + 1 :]
        return f"{before}{found}{after}" if before or after else deepcopy(found)

    def _look_up(self, reference: str, chain: list[Any]) -> Any:
        found: list[Any]
        if nested := re.fullmatch(r"\{(.+)\}/(.+)", reference):
            is_ours = self._look_up(nested[1], chain) == self._stored["id"]
            found = [self._stored] if is_ours else []
            path = nested[2]
        else:
            climb, _, path = reference.partition("/")
            found = chain[-int(climb) :][:1]
        for step in path.split("/"):
            if step == "*":
                found = [item for value in found for item in value]
            elif step == "length":
                found = [len(value) for value in found]
            else:
                found = [value[step] for value in found if step in value]
        if not found:
            raise _invalid(f"The path {path} does not resolve to any value")
        return found if "*" in path else found[0]


def _in_python(pattern: str) -> str:
    """The one piece of the server's regex dialect that the sandbox knows and Python lacks."""
    return pattern.replace(r"\p{L}", r"[^\W\d_]")


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _unordered(value: Any) -> Any:
    return sorted(map(repr, value)) if isinstance(value, list) else value


def _refuse_unknown_keys(posted: Json, known: set[str]) -> None:
    for key in posted.keys() - known:
        raise ApiError(400, "AdditionalPropertiesError", f"The property {key} must NOT be present")


def _invalid(message: str) -> ApiError:
    return ApiError(400, "ValidationError", message)
