"""Read a file as text, whatever its encoding."""

import codecs
import re
from pathlib import Path

from nominate_openreview.core.errors import InputError, UsageError

LARGEST_FILE = 200 * 2**20

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1259)), "cp932", "gbk", "cp949", "cp950"]
_STRAY = re.compile("[\udc80-\udcff]")
_ACCENTED_WORD = re.compile(r"[^\W\d_]*[^\x00-\x7f][^\W\d_]*")


def read_bytes(path: Path, largest: int = LARGEST_FILE) -> bytes:
    """A file's content, refused quickly if it is past the limit."""
    try:
        with path.open("rb") as file:
            # A pipe has no size to ask for, so the read is bounded too.
            content = b"" if path.stat().st_size > largest else file.read(largest + 1)
            too_large = max(path.stat().st_size, len(content)) > largest
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error
    if too_large:
        raise InputError(
            f"{path} is larger than the limit of {largest // 2**20} MB. "
            "Leave out the columns or rows that planning does not need."
        )
    return content


def require_encoding(name: str) -> None:
    """Refuse a name that is not a text encoding."""
    try:
        b"id,title".decode(name, "ignore")
    except (LookupError, ValueError) as error:
        raise UsageError(
            f"--encoding {name!r} is not a known text encoding. "
            "Try a name such as cp1250, cp1252, shift_jis or gbk."
        ) from error


def decode(content: bytes, path: Path, warnings: list[str], encoding: str | None = None) -> str:
    """Decode text and drop its byte-order mark. Warns if a code page had to be guessed.

    One `encoding` is given for all tables, so it is ignored for a file that is clearly Unicode.
    """
    if encoding is not None:
        require_encoding(encoding)
    marked = _marked_encoding(content)
    try:
        text = content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(
                f"{path} is damaged at byte {error.start}: it is not {marked}. "
                "Save it again as UTF-8."
            ) from error
        if encoding:
            text = _decode_as(content, path, encoding)
        else:
            text = _patched_utf8(content, path, warnings) or _guess(content, path, warnings)
    if encoding and not marked and text.isascii() and "\x1b" in text:
        text = _decode_as(content, path, encoding)  # ISO 2022 hides in seven bits.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(
            f"{path} is not a text file: line {line} holds a zero byte. "
            "Save it as CSV (UTF-8) or as .xlsx."
        )
    return text


def _decode_as(content: bytes, path: Path, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeError as error:
        raise InputError(
            f"{path} is not {encoding}. Give --encoding another name, or save the file as UTF-8."
        ) from error


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows in the zero bytes of its ASCII.
    head = content[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    return None


def _patched_utf8(content: bytes, path: Path, warnings: list[str]) -> str | None:
    """Decode UTF-8 that has a few Windows bytes pasted in. Returns None if it has many."""
    text = content.decode(errors="surrogateescape")
    strays = list(_STRAY.finditer(text))
    if len(text) - len(text.encode("ascii", "ignore")) < 3 * len(strays):
        return None
    line = text.count("\n", 0, strays[0].start()) + 1
    warnings.append(
        f"{path}, line {line}: a byte that is not UTF-8 was read as cp1252. "
        "Check it, or name the file's encoding with --encoding."
    )
    return _STRAY.sub(lambda s: bytes([ord(s[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _guess(content: bytes, path: Path, warnings: list[str]) -> str:
    encoding = "cp1252" if _looks_western(content) else _detect(content)
    if encoding is None:
        raise InputError(
            f"Cannot tell the encoding of {path}. Name it with --encoding, or save it as UTF-8."
        )
    text = content.decode(encoding, errors="replace")
    sample = _ACCENTED_WORD.search(text)
    warnings.append(
        f"{path} is not UTF-8, so it was read as {encoding}, giving "
        f"{sample[0] if sample else ''!r}. If that is wrong, name the right one with "
        "--encoding (such as cp1250 or shift_jis), or save the file as UTF-8."
    )
    return text


def _looks_western(content: bytes) -> bool:
    """Whether the text is Latin with a few accents, which is nearly always cp1252."""
    try:
        text = content[: 2**20].decode("cp1252")
    except UnicodeDecodeError:
        return False
    # Central European letters land on these signs, and other scripts on long accented runs.
    return not re.search(r"[A-Za-z][£¥³¹¼½¾¿]|[£¥³¹¼½¾][a-z]|[^\x00-\x7f]{4}", text)


def _detect(content: bytes) -> str | None:
    from charset_normalizer import from_bytes

    best = from_bytes(content, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None
