"""Read JSON in which any key may be missing, null or of another type."""

from datetime import UTC, datetime
from typing import Any

_LAST_MOMENT = 10**13


def dig(data: Any, *keys: str) -> Any:
    """A nested value, or None as soon as the path fails."""
    for key in keys:
        data = data.get(key) if isinstance(data, dict) else None
    return data


def text(value: Any) -> str:
    """A string that can be stored, or the empty one."""
    return value.encode(errors="replace").decode() if isinstance(value, str) else ""


def items(value: Any) -> list[Any]:
    """A list; a lone value becomes a list of one."""
    return value if isinstance(value, list) else [] if value is None else [value]


def texts(value: Any) -> list[str]:
    """The non-empty strings in a value."""
    return list(filter(None, map(text, items(value))))


def moment(value: Any) -> datetime | None:
    """Epoch milliseconds as a time."""
    if isinstance(value, str) and value.isdecimal():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return datetime.fromtimestamp(value / 1000, UTC) if 0 <= value <= _LAST_MOMENT else None


def content_value(note: Any, key: str) -> Any:
    """A note's field: wrapped in `value` on API v2, bare on v1."""
    field = dig(note, "content", key)
    return field.get("value") if isinstance(field, dict) else field


def author_ids(note: Any) -> list[str]:
    """A note's authors under either schema, by position. An author with no id is empty."""
    legacy = content_value(note, "authorids")
    if legacy is not None:
        return list(map(text, items(legacy)))
    return [text(dig(author, "username")) for author in items(content_value(note, "authors"))]
