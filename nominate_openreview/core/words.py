"""Small pieces of English, and the order in which ids are listed."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta, timezone

AOE = timezone(timedelta(hours=-12), "AoE")

_DIGITS = re.compile(r"[0-9]+")


def count(number: int, noun: str, plural: str = "") -> str:
    """`1 paper`, `2 papers`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Iterable[str], most: int = 6) -> str:
    """`a, b and c`, cut short after `most` items."""
    names = list(items)
    if len(names) > most:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def percent(chance: float) -> str:
    """A probability to about two digits, never rounded to 0% or 100%."""
    if 0 < chance < 0.0001:
        return "<0.01%"
    if 0.9995 <= chance < 1:
        return ">99.9%"
    return f"{chance:.2%}" if chance < 0.1 else f"{chance:.1%}"


def local_time(moment: datetime) -> str:
    """A moment on the user's own clock."""
    return moment.astimezone().strftime("%a %d %b %Y %H:%M %Z")


def both_times(moment: datetime) -> str:
    """A deadline as venues announce it, and on the user's own clock."""
    is_near = abs(moment - datetime.now(UTC)) < timedelta(days=180)
    announced = moment.astimezone(AOE)
    year = "" if is_near else f" {announced.year}"
    local = moment.astimezone()
    return (
        f"{announced:%a} {announced.day} {announced:%b}{year} {announced:%H:%M} AoE "
        f"({local:%a %H:%M %Z})"
    )


def time_left(deadline: datetime) -> str:
    """How long it is until a deadline that has not passed: `5 h 10 min`, `3 days`."""
    minutes = max(0, int((deadline - datetime.now(UTC)).total_seconds() // 60))
    if minutes >= 48 * 60:
        return f"{minutes // (24 * 60)} days"
    return f"{minutes // 60} h {minutes % 60} min"


def verb(number: int, singular: str, plural: str) -> str:
    """The form of a verb that goes with a number of things."""
    return singular if number == 1 else plural


def sentences(*parts: str) -> str:
    """Some sentences as one text. Empty ones are left out."""
    return " ".join(part for part in parts if part)


def natural_order(text: str) -> tuple[str, str]:
    """A sort key that puts `p2` before `p10`."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(12), text), text
