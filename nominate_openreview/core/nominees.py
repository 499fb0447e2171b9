"""Read whom a nomination field means. People type ids, addresses, emails and names into it."""

import re

from nominate_openreview.core.identity import id_in, normal_id

_ADDRESS = re.compile(r"[^\s(<\[]*/profile\?[^\s)>\]]*")
_ID_OR_EMAIL = re.compile(r"(?<![\w@.])~[^\s~@,;()<>\[\]]*\d|[^\s,;:()<>\[\]\"]+@[\w.-]*\w")


def ids_in(text: str) -> list[str]:
    """The profile ids and emails that stand anywhere in some text."""
    plain = _ADDRESS.sub(lambda address: f" {id_in(address[0])} ", text)
    return list(dict.fromkeys(map(normal_id, _ID_OR_EMAIL.findall(plain))))
