"""Values as people type them into cells."""

import ast
import json
import re
import unicodedata
from decimal import Decimal
from typing import Any

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import id_in, is_profile_id

YES = frozenset(["yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔", "ja", "oui", "wahr", "vrai"])
NO = frozenset(["no", "n", "false", "f", "0", "0.0", "nein", "non", "falsch", "faux"])

_MISSING = frozenset(
    ["undefined", "null", "none", "nan", "n/a", "#n/a", "na", "-", "\u2013", "\u2014"]
)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_NUMBER = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?")
_WHOLE = re.compile(r"\+?(\d{1,9})([.,]0{1,2})?")
_QUOTES = "'\"\u2018\u2019\u201c\u201d"


def clean(cell: str) -> str:
    """Trimmed, in one Unicode form, and empty for the ways of saying "no value"."""
    if not cell.isascii():
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).replace("\u00a0", " ")
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):  # How exports stop Excel from converting.
        cell = cell[2:-1]
    return "" if cell.lower() in _MISSING else cell


def probability(text: str, *, in_percent: bool = False) -> float:
    """`0.05`, `0,05` or `5%`. A bare `5` is refused: it could mean several things."""
    digits = unicodedata.normalize("NFKC", text).removesuffix("%").strip()
    if not _NUMBER.fullmatch(digits):
        raise InputError(f"{text!r} is not a probability. Write it as 0.05 or 5%.")
    scale = 100 if in_percent or text.endswith(("%", "\uff05")) else 1
    value = float(Decimal(digits.replace(",", ".")) / scale)
    if value > 1:
        hint = f"If you mean percent, write {text}%." if scale == 1 and value <= 100 else ""
        raise InputError(
            f"{text} is more than a certainty. {hint or 'Write 0 to 1, or up to 100%.'}"
        )
    return value


def whole_number(text: str) -> int:
    """A count, perhaps with the `.0` that a spreadsheet gives it."""
    match = _WHOLE.fullmatch(text)
    if not match:
        raise InputError(f"{text!r} is not a count. Write a whole number such as 0 or 2.")
    return int(match[1])


def yes_or_no(text: str) -> bool:
    """yes/no, TRUE/FALSE, 1/0, or a tick."""
    if text.lower() not in YES | NO:
        raise InputError(f"{text!r} is neither yes nor no. Write one of them, or leave it empty.")
    return text.lower() in YES


def one_id(text: str) -> str:
    """An id, perhaps inside an address."""
    return id_in(text).removeprefix("mailto:")


def paper_id(text: str) -> str:
    """An id or a number, without the `.0` that pandas gives a column with a gap in it."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else one_id(text)


def people(text: str) -> list[str]:
    """Ids or names, separated or written as a list."""
    if text.startswith("["):
        parts = _listed(text)
    else:
        parts = re.split(r"[|;\r\n]", text)
        parts = [piece for part in parts for piece in _split_further(part, len(parts) == 1)]
    return [one_id(part) for part in map(clean, parts) if part]


def _split_further(part: str, alone: bool) -> list[str]:
    part = part.strip()
    ids = part.count("~") + part.count("@")
    if ids > 1:
        return re.split(r"\s*,\s*|\s+(?:and\s+)?(?=~)", part)
    if "," not in part or is_profile_id(part):
        return [part]
    # Beside another separator, a comma between words is the one in "Quill, Ada".
    return part.split(",") if alone or ids or ", " not in part else [part]


def _listed(text: str) -> list[str]:
    if not text.endswith("]"):
        raise InputError(f"the list {text[:40]!r} is cut short. Put quotes around the cell.")
    # NumPy prints a list without commas, which Python would read as one long string.
    spaced = re.sub(r"""(['"])\s+(['"])""", r"\1, \2", text)
    for parse in (json.loads, ast.literal_eval):
        try:
            return [_member(item) for item in parse(spaced) if item is not None]
        except InputError:
            raise
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            continue
    return [part.strip().strip(_QUOTES) for part in re.split(r"[,;|]", text[1:-1])]


def _member(item: Any) -> str:
    if isinstance(item, dict):
        item = next(filter(None, map(item.get, ("username", "id", "fullname", "name"))), None)
    if not isinstance(item, str | int):
        raise InputError("the list holds something other than ids. Write it as a|b|c.")
    return str(item).encode(errors="replace").decode()
