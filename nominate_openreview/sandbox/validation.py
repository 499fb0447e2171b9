"""Hold a posted edit against its invitation, as strictly as the real server might."""

import re
from typing import Any

from nominate_openreview.sandbox.wire import ApiError, Json

_TYPES = {"string": str, "profile": str, "file": str, "boolean": bool, "author": dict}
DELETION = {"delete": True}


def resolve(entries: list[Any], edit: Json, number: int) -> list[Any]:
    """A list with its `${...}` references filled in from the posted edit, never from the note."""
    resolved = []
    for entry in entries:
        reference = re.fullmatch(r"\$\{\d+/(.*)\}", entry) if isinstance(entry, str) else None
        if reference:
            resolved += _follow(reference[1], edit)
        elif isinstance(entry, str):
            resolved.append(entry.replace("${{4/id}/number}", str(number)))
        else:
            resolved.append(entry["value"] if isinstance(entry, dict) else entry)
    return resolved


def _follow(path: str, edit: Json) -> list[Any]:
    steps = path.split("/")
    note = edit["note"]
    found = [next((at for at in (edit, note) if steps[0] in at), note.get("content", {}))]
    for step in steps:
        if step == "*":
            found = [item for value in found for item in value]
        else:
            found = [value[step] for value in found if step in value]
    if not found:
        raise _invalid(f"The path {path} does not resolve to any value", path)
    return [item for value in found for item in (value if isinstance(value, list) else [value])]


def validate(rules: Json, edit: Json) -> None:
    """Raise the first refusal that an edit earns."""
    _no_strangers(edit, {"invitation", *rules})
    note, note_rules = edit["note"], rules["note"]
    _no_strangers(note, set(note_rules))
    if "license" in note_rules:
        _check(note_rules["license"], note.get("license"), "note/license", edit)
    content = note.get("content", {})
    _no_strangers(content, set(note_rules["content"]))
    for key, field in note_rules["content"].items():
        answer = content.get(key, {})
        _no_strangers(answer, {"value"})
        _check(field["value"], answer.get("value"), f"note/content/{key}/value", edit)


def _no_strangers(posted: Json, known: set[str]) -> None:
    for key in posted.keys() - known:
        raise ApiError(400, "AdditionalPropertiesError", f"The property {key} must NOT be present")


def _check(rule: Any, value: Any, path: str, edit: Json) -> None:
    if isinstance(rule, list):
        if value is None or sorted(map(repr, value)) != sorted(map(repr, rule)):
            raise _invalid(f"{path} should contain exactly {rule}", path)
        return
    param = rule["param"]
    if "const" in param:
        if value not in (None, param["const"]):
            raise _invalid(f"{path} must be equal to constant", path)
    elif value in (None, "", []):
        if not (param.get("optional") or param.get("deletable")):
            raise ApiError(400, "MissingRequiredError", f"{path} cannot be empty or missing")
    elif value == DELETION:
        if not param.get("deletable"):
            raise _invalid(f"{path} cannot be deleted", path)
    else:
        for item in _items(param.get("type", ""), value, path):
            _check_item(param, item, path, edit)


def _items(kind: str, value: Any, path: str) -> list[Any]:
    items = value if isinstance(value, list) else [value]
    typed = all(isinstance(item, _TYPES.get(kind.rstrip("[]{}"), object)) for item in items)
    if not typed or kind.endswith(("[]", "{}")) != isinstance(value, list):
        raise _invalid(f"{path} must be {kind}", path)
    return items


def _check_item(param: Json, item: Any, path: str, edit: Json) -> None:
    if "enum" in param and item not in resolve(param["enum"], edit, 0):
        raise _invalid(f"{path} must be equal to one of the allowed values", path)
    if "regex" in param and not re.search(param["regex"], item):
        raise _invalid(f"{path} must match pattern {param['regex']}", path)
    if "maxLength" in param and len(item) > param["maxLength"]:
        raise _invalid(f"{path} must NOT have more than {param['maxLength']} characters", path)
    if "properties" in param:
        _no_strangers(item, set(param["properties"]))
        for key, rule in param["properties"].items():
            _check(rule, item.get(key), f"{path}/{key}", edit)


def _invalid(message: str, path: str) -> ApiError:
    return ApiError(400, "ValidationError", message, path=path)
