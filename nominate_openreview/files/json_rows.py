"""Lay JSON and JSON Lines out as a table, with a header as row 0."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from nominate_openreview.core.errors import InputError

_WRAPPERS = ("papers", "people", "notes", "submissions", "rows", "records", "items", "data")


def json_rows(text: str, path: Path, mapped_column: str) -> list[tuple[int, list[str]]]:
    """A list of objects, one object a line, or an object keyed by id."""
    records = _records(_parse(text, path), mapped_column)
    if all(isinstance(record, list) for record in records):
        return [(number, list(map(_text, row))) for number, row in enumerate(records, start=1)]
    for number, record in enumerate(records, start=1):
        if not isinstance(record, dict):
            raise InputError(f"{path}, row {number}: expected an object with an id.")
    flat = [_flatten(record) for record in records]
    header = list(dict.fromkeys(key for record in flat for key in record))
    rows = [[_text(record.get(key)) for key in header] for record in flat]
    return list(enumerate([header, *rows]))


def _parse(text: str, path: Path) -> list[Any]:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{path}: the key {key!r} stands twice in one object. Keep one.")
        return record

    decoder = json.JSONDecoder(object_pairs_hook=without_repeats)
    values, position = [], 0
    try:
        while position < len(text):
            if text[position].isspace():
                position += 1
            else:
                value, position = decoder.raw_decode(text, position)
                values.append(value)
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}. Mend that place.") from error
    return values


def _records(values: list[Any], mapped_column: str) -> list[Any]:
    if len(values) != 1:
        return values
    whole = values[0]
    if not isinstance(whole, dict):
        return whole if isinstance(whole, list) else values
    for key in _WRAPPERS:
        if isinstance(whole.get(key), list | dict):
            return _records([whole[key]], mapped_column)
    if any(key.strip().lower() in ("id", "forum", "number") for key in whole):
        return values
    return [
        {"id": key} | (value if isinstance(value, dict) else {mapped_column: value})
        for key, value in whole.items()
    ]


def _flatten(record: dict[str, Any]) -> dict[str, Any]:
    """Lift the fields of an OpenReview note out of `content` and `value`."""
    content = record.get("content")
    fields = record | content if isinstance(content, dict) else record
    return {
        key: value["value"] if isinstance(value, dict) and "value" in value else value
        for key, value in fields.items()
    }


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, str):
        return value.encode(errors="replace").decode()  # JSON can spell half a character.
    return json.dumps(value)
