"""Send text to a chat, a mailbox or the desktop, through Apprise. The URL is a secret."""

import logging
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from nominate_openreview.core.errors import InputError, UsageError

if TYPE_CHECKING:
    from apprise import NotifyBase

_TITLE = "nominate-or"

_VERBATIM = ("JSON", "XML", "Form", "E-Mail")
"""Services that mention nobody, and for which Apprise escapes whatever needs it."""

_MARKDOWN = ("Discord", "Guilded", "Mattermost")
"""Services that read Markdown even in a message that Apprise sends as plain text."""

# The places at which a mention, a tag or a disguised link can be broken.
_JOINTS = re.compile(r"(?<=[@<])(?=\S)|(?<=\])(?=\()")
_ZERO_WIDTH_SPACE = "\u200b"
_MARKUP = re.compile(r"[\\`*_~|\[\]]|^[#>]", re.MULTILINE)


class Notifier:
    """Sends lines to each service of a URL, and keeps those that a service did not get."""

    def __init__(self, url: str) -> None:
        """Several URLs may be given, with spaces or commas between them. Nothing is sent yet."""
        try:
            import apprise
        except ImportError:
            raise InputError(
                "Notifications need Apprise, which is not installed. In the folder that you "
                'installed nominate-or from, run: pip install ".[notify]"\n'
                'If you used pipx, run: pipx install --force ".[notify]"'
            ) from None
        services = apprise.Apprise(asset=apprise.AppriseAsset(async_mode=False))
        is_valid = False
        with _in_silence(), suppress(Exception):  # The error may quote the URL.
            is_valid = services.add(url)
        if not is_valid:
            raise UsageError(
                "Apprise cannot use the notification URL. It is not shown here, because it may "
                "hold a secret. See https://github.com/caronc/apprise for each service's URL."
            )
        self._unsent: list[tuple[NotifyBase, list[str]]] = [(each, []) for each in services]
        for service, _ in self._unsent:
            # A service would refuse a message that is too long, in this round and in every other.
            if service.overflow_mode == apprise.OverflowMode.UPSTREAM:
                service.overflow_mode = apprise.OverflowMode.SPLIT

    def send(self, lines: Sequence[str]) -> list[str]:
        """Send these lines and any that are left over, as one message. Returns who missed it."""
        failed = []
        for service, unsent in self._unsent:
            unsent.extend(lines)
            if not unsent or _deliver(service, "\n".join(unsent)):
                unsent.clear()
            else:
                failed.append(str(service.service_name))
        return failed


def _deliver(service: "NotifyBase", text: str) -> bool:
    import apprise

    name = str(service.service_name)
    if name in _MARKDOWN:
        text = _MARKUP.sub(r"\\\g<0>", text)
    if name not in _VERBATIM:
        text = _JOINTS.sub(_ZERO_WIDTH_SPACE, text)
    with _in_silence(), suppress(Exception):  # The error may quote the URL.
        sender = apprise.Apprise(service)
        return bool(sender.notify(text, _TITLE, body_format=apprise.NotifyFormat.TEXT))
    return False


@contextmanager
def _in_silence() -> Iterator[None]:
    """Drop every log line and warning of the block, since any of them may quote the URL."""
    level = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(level)
