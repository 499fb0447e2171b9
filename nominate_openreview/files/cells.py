"""Clean the text of cells, and split lists of people."""

import ast
import json
import re
import string
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import id_in

YES = frozenset(
    [
        "yes",
        "y",
        "true",
        "t",
        "1",
        "1.0",
        "x",
        "✓",
        "✔",
        "✔\ufe0f",
        "✅",
        "ja",
        "oui",
        "wahr",
        "vrai",
    ]
)
NO = frozenset(["no", "n", "false", "f", "0", "0.0", "nein", "non", "falsch", "faux"])

_MISSING = frozenset(
    ["undefined", "null", "none", "nan", "n/a", "#n/a", "na", "<na>", "-", "\u2013", "\u2014"]
)
_ANY_MISSING = re.compile(rf"\0(?:{'|'.join(map(re.escape, _MISSING))})(?![^\0])")
_PLACEHOLDER = (
    r"[(\[<*_ ]*+(?:(?:(?:paper |working )?title[ :]+)?(?:"
    r"t\.?b\.?[acd]|to[ -]?do|to be (?:decided|determined|announced|confirmed|assigned|added)"
    r"|pending|unknown|undecided|unassigned|untitled(?: paper| draft| document)?|placeholder"
    r"|not? (?:yet )?(?:known|decided|assigned|submitted|set|sure|title|number|id|one|yet)"
    r"|nobody|none|n[./]a|wip|draft|new paper|working title|xxx+|#?tbd|待定|未定|미정"
    r")(?: yet| \d{1,2}| \([^()\0]*\))?|[?\uff1f.\u2026\u2013\u2014/-])"
    r"[)\]>*_ .!?\uff1f\u2026\u2013\u2014-]*+"
)
_ONE_PLACEHOLDER = re.compile(_PLACEHOLDER, re.IGNORECASE)
_ANY_PLACEHOLDER = re.compile(rf"\0(?![a-z]*+[\d~]){_PLACEHOLDER}(?![^\0])")
# How JavaScript, PowerShell, Power Query, Python and Java print an object that they cannot show.
_LOST_VALUE = re.compile(
    r"\[object \w+\]|System\.(?:Object|String)\[\]|\[(?:Object|Array|List|Record|Table)\]"
    r"|<[\w.]+ object at 0x\w+>|\[Ljava\.[\w.]+;"
)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_WRAPPED = re.compile(r"""\{\s*['"](value|readers)['"]\s*:""")
_WHOLE_DECIMAL = re.compile(r"\d{1,15}\.0+|\d(\.\d+)?[eE]\+0\d|[\uff10-\uff19]{1,15}")
_FAILED_FORMULA = re.compile(r"#(NAME\?|REF!|VALUE!|DIV/0!|NUM!|ERROR!)")
_QUOTES = "'\"\u2018\u2019\u201c\u201d"


def text_of(value: Any) -> str:
    """A JSON value as the text of a cell, without OpenReview's `value` wrapper."""
    if isinstance(value, dict) and ("value" in value or value.keys() == {"readers"}):
        value = value.get("value")
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if type(value) is int or (isinstance(value, float) and value.is_integer()):
        return str(int(value))
    return json.dumps(value, default=str)


def literal(text: str) -> Any:
    """Parse a value that JSON, Python or NumPy printed. Returns None for other text."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        pass
    try:
        with warnings.catch_warnings(action="ignore"):  # About backslashes in titles.
            return _evaluated(ast.parse(text, mode="eval").body)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None


def _evaluated(node: ast.expr | None) -> Any:
    match node:
        case ast.Dict(keys, values):
            return dict(zip(map(_evaluated, keys), map(_evaluated, values), strict=True))
        case ast.List(items) | ast.Tuple(items) | ast.Set(items) | ast.Call(ast.Name("c"), items):
            return list(map(_evaluated, items))
        case ast.Call(ast.Name("array") | ast.Attribute(attr="str_"), [inner]):
            return _evaluated(inner)
        case ast.Name("nan") | None:
            return None
    return ast.literal_eval(node)


def clean(cell: str) -> str:
    """Trim, unwrap and normalise a cell. Words such as "null" and "n/a" become empty text."""
    cell = cell.strip()
    if _WRAPPED.match(cell) and (wrapper := literal(cell)):
        cell = text_of(wrapper).strip()
    if not cell.isascii():
        cell = cell.encode(errors="replace").decode()  # JSON can spell half a character.
        cell = _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).replace("\u00a0", " ").strip()
    # Two ways in which exports stop a spreadsheet from calculating.
    if cell.startswith('="') and cell.endswith('"'):
        cell = cell[2:-1]
    elif cell.startswith(("'=", "'+", "'-", "'@")):
        cell = cell[1:]
    return "" if cell.lower() in _MISSING else cell


def clean_all(values: list[Any]) -> list[str]:
    """Clean a column. It is first searched as a whole, because most columns need no cleaning."""
    try:
        cells = list(map(str.strip, values))
    except TypeError:
        convert = str if set(map(type, values)) == {int} else text_of
        cells = list(map(str.strip, map(convert, values)))
    starts = "\0" + "\0".join(cells)
    if any(sign in starts and f"\0{sign}" in starts for sign in "{='"):
        return list(map(clean, cells))
    if _ANY_MISSING.search(starts.lower()):
        cells = ["" if cell.lower() in _MISSING else cell for cell in cells]
    return cells if starts.isascii() else [c if c.isascii() else clean(c) for c in cells]


def is_placeholder(cell: str) -> bool:
    """Whether a cell only says that its value is still to come, as "TBD" or "?" does."""
    return _ONE_PLACEHOLDER.fullmatch(cell) is not None


def placeholder_rows(cells: list[str]) -> set[int]:
    """The places of the placeholders in a column. Most have none, so it is searched as a whole."""
    if not _ANY_PLACEHOLDER.search("\0" + "\0".join(cells).lower()):
        return set()
    return {row for row, cell in enumerate(cells) if is_placeholder(cell)}


def lost_values(cells: list[str]) -> dict[int, str]:
    """Text such as "[object Object]" in a column, by its place."""
    text = "".join(cells)
    if not ("[" in text or "<" in text) or not _LOST_VALUE.search(text):
        return {}
    return {row: match[0] for row, match in enumerate(map(_LOST_VALUE.search, cells)) if match}


def as_plain_list(cell: str) -> str:
    """A cell of people, in a form that can be joined to another with a semicolon."""
    if is_placeholder(cell):
        return ""
    return "; ".join(_parse_list(cell)) if _LIST.match(cell) else cell


def yes_or_no(text: str) -> bool:
    """Read yes or no, TRUE or FALSE, 1 or 0, or a tick."""
    if text.lower() not in YES | NO:
        raise InputError(f"{text!r} is neither yes nor no. Write one of them, or leave it empty.")
    return text.lower() in YES


def paper_id(text: str) -> str:
    """Read an id, which may be inside an address, or a number written as `12.0`."""
    if _WHOLE_DECIMAL.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return id_in(_without_formula_error(text))


def _without_formula_error(cell: str) -> str:
    """Refuse `#NAME?` and the like: Excel takes an id that begins with a minus for a formula."""
    if _FAILED_FORMULA.fullmatch(cell):
        raise InputError(f"{cell} is a spreadsheet's error. Type the value again, as text.")
    return cell


# Profile ids, emails and numbered names that need no cleaning, with pipes between them.
_LETTER = r"[0-9A-Za-z_.'+\u00c0-\u024f-]"
_PLAIN = re.compile(rf"(?:(?:~|{_LETTER}++@|[A-Za-z_]*+(?=[0-9])){_LETTER}++(?:\||\Z))++(?<!\|)")
_ID_BYTES = (string.ascii_letters + string.digits + "_.'+-").encode()
# Likewise full names with one kind of separator.
_WORD = r"(?!(?i:and|et|others|not|none|to be)\b)[A-Za-z\u00c0-\u024f'-]++"
_NAME = rf"{_WORD}(?: (?:[A-Z]\. )?{_WORD})++"
_PLAIN_NAMES = re.compile(rf"{_NAME}(?:(, |; |[,;|]){_NAME}(?:\1{_NAME})*+)?")
_PLAIN_LIST = re.compile(r"""\[(['"])[^'"\\]*\1(?:, \1[^'"\\]*\1)*\]""")
_LIST = re.compile(r"""\[|\{\s*['"]|(?:c|array)?\(\s*['"\[]|\{[^{}]*\}\Z""")
_MARKS = "*†‡§¶✉\u2217\uff0a⋆⁰¹²³⁴⁵⁶⁷⁸⁹"
# Stars inside a word stay: OpenReview hides an email as ****@example.org.
_MARKED = re.compile(rf"[{_MARKS}]++(?![\w@~])|(?<![\w.@{_MARKS}])[{_MARKS}]++(?!@)")
_FULL_WIDTH = str.maketrans(
    {"\uff0c": ", ", "\uff1b": ";", "、": ";", "\uff5c": "|", "\uff06": " & ", "\u3000": " "}
    | {"\uff08": " (", "\uff09": ")"}
)
# A name in these scripts has its surname first anyway, and needs no comma for that.
_IDEOGRAPH_COMMA = re.compile(r"(?<=[\u3040-\u9fff\uac00-\ud7a3])\uff0c")
_BRACKET = re.compile(r"([()\[\]<>])")
# Inside brackets, whatever could separate is swapped for a private character.
_SEPARATORS = " \t\r\n,;|~@/()[]<>"
_STAND_INS = "".join(chr(0xF0000 + place) for place in range(len(_SEPARATORS)))
_HIDE = str.maketrans(_SEPARATORS, _STAND_INS)
_SHOW = str.maketrans(_STAND_INS, _SEPARATORS)
_BETWEEN = re.compile(r"[|;\r\n\t]| [·•/] ")
_AND = re.compile(r"(?:^|(?<=[\s,]))(?:and|And(?= )|AND|\\?&)(?:\s+|$)")
_BETWEEN_IDS = re.compile(r",(?!_)|(?<=\d)\s+(?=~)")
# Dots that stand for people, with the separators around them. Those in an affiliation do not.
_DOTS = re.compile(r"(?:[,;|]| and)? ?(?:\[[.…]+\]|(?:\.\.\.|…)(?![^(]{0,99}\))[.…]*) ?[,;|]?")
_AND_MORE = re.compile(r"(?:\bet al\b\.?|\band others|\.\.\.|…)\s*$", re.IGNORECASE)
_REMARK = re.compile(r"\s*[(\[<]([^()\[\]<>]*)[)\]>]$")
_ONE_ID = re.compile(r"~\S*\d|[^\s@]+@[^\s@]+|https?://\S+[?&]id=\S+")
_INITIALS = re.compile(r"(?:[^\W\d_a-z]\.[\s-]*)+")
_SUFFIX = re.compile(r"(?:[JS]r|II|III|IV|Ph\.?D)\.?")
_SURNAME_FIRST = re.compile(r"(?i:van|von|de|del|der|da|dos|di|la|ten|ter) .*|.* \w\.")


def each_person(cells: list[str]) -> list[str]:
    """The id or bare name in cells that are each about one person."""
    if _all_plain(cells):
        return cells
    return [
        c if _PLAIN.fullmatch(c) else _split_remarks(_mask_brackets(c, strict=False))[0]
        for c in cells
    ]


def plain_lists(cells: list[str]) -> list[tuple[str, ...]] | None:
    """The people in each cell, if the column holds nothing but ids between pipes."""
    if not _all_plain(cells):
        return None
    lists = [tuple(cell.split("|")) if cell else () for cell in cells]
    return [ids if len(set(ids)) == len(ids) else tuple(dict.fromkeys(ids)) for ids in lists]


def _all_plain(cells: list[str]) -> bool:
    text = "|".join(filter(None, cells))
    # For profile ids in ASCII, counting is four times as fast as the pattern.
    signs = text.encode(errors="replace").translate(None, _ID_BYTES)
    if f"|{text}".count("|~") * 2 - 1 == len(signs):
        return True
    return _PLAIN.fullmatch(text) is not None


class NameLists:
    """Splits the lists of people in one file, whose rows together show how it writes a name."""

    def __init__(self) -> None:
        self._surname_first: set[str] = set()
        self._people: dict[str, str] = {}
        self._affiliations: dict[str, set[str]] = defaultdict(set)
        self.doubtful: dict[str, None] = {}
        """Text that was read as two people, and may be one."""

    def study(self, cells: Iterable[str]) -> None:
        """Note the names that can only have been written surname first."""
        for cell in cells:
            commas = "," in cell or "\uff0c" in cell
            if commas and not (cell[0] == "~" or _LIST.match(cell) or _PLAIN_NAMES.fullmatch(cell)):
                pieces, are_separate = _pieces(_mask_brackets(cell, strict=False))
                pairs = [parts for parts in pieces if _could_be_one(parts)]
                # No comma follows the "and" of an English list.
                if len(pieces) > 1 and (are_separate or _could_be_one(pieces[-1])):
                    is_sure = len(pairs) == len(pieces) or any(map(_looks_like_one, pairs))
                    if is_sure:
                        self._surname_first.update(map(_joined, pairs))

    def split(self, cell: str) -> tuple[str, ...]:
        """The people in a cell, once each, in order."""
        if _PLAIN.fullmatch(cell):
            return tuple(dict.fromkeys(cell.split("|")))
        if not self._surname_first and (names := _PLAIN_NAMES.fullmatch(cell)):
            people = cell.split(names[1] or "|")
            if len(people) != 2 or not _SURNAME_FIRST.fullmatch(cell):
                return tuple(dict.fromkeys(people))
        if is_placeholder(cell):
            return ()
        if _LIST.match(cell):
            texts = [_mask_brackets(clean(item), strict=False) for item in _parse_list(cell)]
        else:
            pieces, _ = _pieces(_mask_brackets(_without_formula_error(cell), strict=True))
            texts = [text for parts in pieces for text in self._grouped(parts)]
        return tuple(dict.fromkeys(filter(None, map(self._person, texts))))

    def namesakes(self) -> list[str]:
        """The names that appear with more than one affiliation."""
        return [name for name, places in self._affiliations.items() if len(places) > 1]

    def _grouped(self, parts: list[str]) -> list[str]:
        """The people among the parts between commas."""
        if len(parts) < 2:
            return parts
        if self._surname_first and _could_be_one(parts) and _looks_like_one(parts):
            return [", ".join(parts)]
        people: list[str] = []
        for part in parts:
            if (
                people
                and self._surname_first
                and _joined([people[-1], part]) in self._surname_first
            ):
                people[-1] += f", {part}"
            else:
                people.append(part)
        if _could_be_one(people) and (self._surname_first or _looks_like_one(people)):
            self.doubtful[_joined(people)] = None
        return people

    def _person(self, text: str) -> str:
        if text not in self._people:
            person, affiliation = _split_remarks(text)
            if is_placeholder(person):
                person = ""
            self._people[text] = person
            if person and affiliation and not _ONE_ID.fullmatch(person):
                # What follows a comma is an address, which people give or leave out at will.
                self._affiliations[person].add(affiliation.partition(",")[0].strip().casefold())
        return self._people[text]


def is_cut_short(cell: str) -> bool:
    """Whether a list of people leaves some out, with dots anywhere or "et al." at its end."""
    if ("..." in cell or "…" in cell) and _DOTS.search(cell):
        return True
    return cell[-6:].lower().endswith(("al.", "al", "others")) and bool(_AND_MORE.search(cell))


def _mask_brackets(cell: str, *, strict: bool) -> str:
    """The cell without footnote marks, and with nothing inside brackets that could split it."""
    if not cell.isascii():
        cell = _IDEOGRAPH_COMMA.sub(";", cell).translate(_FULL_WIDTH)
    if "*" in cell or not cell.isascii():
        cell = _MARKED.sub("", cell)
    if not _BRACKET.search(cell):
        return cell
    depth = 0
    kept = []
    for token in _BRACKET.split(re.sub(r'"[^"]*"\s*(?=<)', "", cell)):
        if depth and token in (")", "]", ">"):
            depth -= 1
        kept.append(token.translate(_HIDE) if depth else token)
        if token in ("(", "[", "<"):
            depth += 1
    if depth and strict:
        raise InputError(f"a bracket in {cell[:60]!r} never closes. Close or remove it.")
    return "".join(kept)


def _pieces(cell: str) -> tuple[list[list[str]], bool]:
    """The parts between commas of each piece, and whether the pieces are clearly separate."""
    if is_cut_short(cell):
        separator = next((sign for sign in ";|" if sign in cell), ",")
        cell = _DOTS.sub(f"{separator} ", _AND_MORE.sub("", cell))
    if cell.endswith("."):
        cell = re.sub(r"( [A-Z][a-z]{3,})\.$", r"\1", cell)  # A sentence's full stop.
    if "\n" in cell:
        cell = re.sub(r",\s*\n", ", ", cell)
    if "&" in cell or "and" in cell.lower():
        stretches = [s for s in _BETWEEN.split(cell.replace("&amp;", "&")) if s.strip()]
        pieces = [piece for stretch in stretches for piece in _AND.split(stretch.strip())]
    else:
        pieces = stretches = [s for s in _BETWEEN.split(cell) if s.strip()]
    found = list(filter(None, map(_parts, pieces)))
    return found, len(stretches) > 1 or len(found) > 2


def _parts(piece: str) -> list[str]:
    """What stands between commas. Initials and the like stay with the name before them."""
    parts: list[str] = []
    if "~" in piece or "@" in piece:
        for part in _BETWEEN_IDS.split(piece):
            words = part.split()
            parts += words if all(map(_ONE_ID.fullmatch, words)) else [part.strip()]
        return parts
    for part in filter(None, map(str.strip, piece.split(","))):
        name = _REMARK.sub("", part) if parts else ""
        if _SUFFIX.fullmatch(name) or (_INITIALS.fullmatch(name) and "," not in parts[-1]):
            parts[-1] += f", {part}"
        else:
            parts.append(part)
    return parts


def _could_be_one(parts: list[str]) -> bool:
    """Whether two parts may be one person's surname and given name."""
    return (
        len(parts) == 2
        and not re.search(r"[~@\d]|[)\]>]$|, \w\.", parts[0])
        and not re.search(r"[~@\d]|, \w\.", _REMARK.sub("", parts[1]))
        and not "".join(parts).islower()
    )


def _looks_like_one(parts: list[str]) -> bool:
    """Whether two parts are more likely one name than two, since a full name has two words."""
    names = [_REMARK.sub("", part).partition(",")[0] for part in parts]
    return any(" " not in name for name in names) or bool(_SURNAME_FIRST.fullmatch(_joined(names)))


def _joined(parts: list[str]) -> str:
    return _split_remarks(", ".join(parts))[0]


def _split_remarks(text: str) -> tuple[str, str]:
    """A person without the brackets after their name, and what those held."""
    if _PLAIN.fullmatch(text):
        return text, ""
    text = text.strip()
    remarks = []
    while (found := _REMARK.search(text)) and (found.start() or "@" in found[1].translate(_SHOW)):
        text = text[: found.start()]
        remarks.append(found[1].translate(_SHOW).strip())
    text = clean(" ".join(text.translate(_SHOW).split()))
    text = next(filter(_ONE_ID.fullmatch, [text, *remarks]), text)
    return id_in(text).removeprefix("mailto:"), " ".join(reversed(remarks)).strip()


def _parse_list(text: str) -> list[str]:
    if plain := _PLAIN_LIST.fullmatch(text):
        return text[2:-2].split(f"{plain[1]}, {plain[1]}")
    # NumPy prints a list without commas, which Python would read as one long string.
    items = literal(re.sub(r"""(['"])\s+(['"])""", r"\1, \2", text))
    if items is not None:
        items = items if isinstance(items, list) else [items]
        return [_member(item) for item in items if item is not None]
    if text[0] + text[-1] not in ("[]", "{}") or _WRAPPED.match(text):
        raise InputError(f"the list {text[:40]!r} is cut short. Put quotes around the cell.")
    return [part.strip().strip(_QUOTES) for part in re.split(r"[,;|]", text[1:-1])]


def _member(item: Any) -> str:
    if isinstance(item, dict):
        keys = ("username", "id", "email", "fullname", "name")
        item = next(filter(None, map(item.get, keys)), None) or _full_name(item)
    if not isinstance(item, str | int):
        raise InputError("the list holds something other than ids. Write it as a|b|c.")
    return str(item)


def _full_name(person: dict[str, Any]) -> str | None:
    names = map(person.get, ("first", "given", "given_name", "last", "family", "family_name"))
    return " ".join(map(str, filter(None, names))) or None
