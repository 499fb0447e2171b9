"""`check --watch`: print each round's changes, and send them if that was asked for."""

import gc
import os
from datetime import timedelta
from ipaddress import ip_address
from urllib.parse import urlsplit

from nominate_openreview.assess.venues import short_name
from nominate_openreview.cli import console
from nominate_openreview.cli.options import Flags, Format
from nominate_openreview.core.errors import UsageError
from nominate_openreview.core.words import listing
from nominate_openreview.planning.changes import Failure, PaperChanged, Round, Seen
from nominate_openreview.planning.watching import Clock, Watch, rounds
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.notify import Notifier
from nominate_openreview.platform.server import Server
from nominate_openreview.report.watch import STOPPED, failure_warning, notification, round_view

_USUAL_SECONDS = 300
_LEAST_SECONDS = 60
_MOST_SECONDS = 24 * 3600


def interval_of(every: float | None) -> timedelta:
    """The time between rounds."""
    seconds = _USUAL_SECONDS if every is None else every
    is_too_often = seconds <= 0 or (seconds < _LEAST_SECONDS and not _is_server_local())
    if is_too_often or not seconds <= _MOST_SECONDS:
        raise UsageError(
            f"--every must be at least {_LEAST_SECONDS} seconds, to stay within OpenReview's rate "
            f"limit, and at most {_MOST_SECONDS} (a day). You gave {seconds:g}."
        )
    return timedelta(seconds=seconds)


def _is_server_local() -> bool:
    host = urlsplit(Server.from_environment().url).hostname or ""
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def notifier_for(url: str | None) -> Notifier | None:
    """The notifier for the flag's URL or else the environment's, if there is one."""
    if url is None:
        url = os.environ.get("NOMINATE_OR_NOTIFY", "").strip() or None
    return None if url is None else Notifier(url)


def follow(
    watch: Watch, client: Client, every: timedelta, notifier: Notifier | None, flags: Flags
) -> None:
    """Show each round, until the nominations lock."""
    gc.enable()  # The program turns it off, which suits a short command only.
    is_first = True
    try:
        for round in rounds(watch, every, Clock()):
            _show(round, flags, is_first=is_first)
            if notifier:
                _send(notifier, notification(round), is_last=watch.is_over)
            if is_first and not watch.is_over:
                client.progress = lambda message: None  # A quiet round prints nothing.
                console.aside("\n")
                console.say(
                    f"Checking again every {every.total_seconds():g} seconds, until the "
                    "nominations close. Only changes are printed. Press Ctrl-C to stop."
                )
            is_first = False
    except KeyboardInterrupt:
        console.say("The watch is stopped.")
        raise
    except Exception:
        if notifier and not is_first:
            _send(notifier, [STOPPED], is_last=True)
        raise


def _show(round: Round, flags: Flags, *, is_first: bool) -> None:
    if blocks := round_view(round, verbose=console.is_verbose()):
        console.result(("" if is_first else "\n") + console.laid_out(blocks))
    for news in round.news:
        if isinstance(news, Failure) and news.failed_rounds == 1:
            console.warn([failure_warning(round, news)])
        elif isinstance(news, Seen):
            console.warn(news.warnings)
            if _has_new_fix(news):
                venue = short_name(news.plan.venue or "")
                command = ["check", "--venue", venue, *flags.arguments(), "--fix"]
                console.say_next(Format.TABLE, *command)


def _has_new_fix(seen: Seen) -> bool:
    plan = seen.plan
    can_fix = any(paper.repair for paper in plan.papers) and not plan.form.advice_only
    has_new_reason = any(isinstance(each, PaperChanged) and each.reasons for each in seen.changes)
    return can_fix and (seen.is_first or has_new_reason)


def _send(notifier: Notifier, lines: list[str], *, is_last: bool) -> None:
    if failed := notifier.send(lines):
        step = "The watch ends here." if is_last else "It will be tried again in the next round."
        console.warn(
            [
                f"The notification ({listing(failed)}) could not be sent. {step} If this goes on, "
                "check the URL and your connection."
            ]
        )
