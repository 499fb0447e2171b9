"""Receipts: a file of every edit with the old value, saved at every step and read to undo."""

import errno
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from nominate_openreview.core.consent import Action
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.receipt import Entry, Receipt, State
from nominate_openreview.files.documents import load, load_plan, save
from nominate_openreview.files.storage import Home, make_private_folder

_UNDONE_OR_PASSED = ("recorded", "passed")
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Hold the right to write. The system releases it if the process is killed."""
    lock = FileLock(path, timeout=0, mode=0o600)
    try:
        make_private_folder(path.parent)
        # Without flock, filelock raises, or warns and falls back on a marker file. Such a file
        # can outlive a killed run, and would then pass for a run that is still going.
        with warnings.catch_warnings(action="error", category=UserWarning):
            lock.acquire()
    except Timeout:
        raise InputError(
            "Another apply or undo is running against this server, so this one wrote nothing. "
            "Let it finish, then run this again."
        ) from None
    except (OSError, NotImplementedError, UserWarning) as error:
        if not isinstance(error, OSError) or error.errno in _NO_LOCKS:
            raise InputError(
                f"The file system of {path.parent} cannot lock files, so nothing was written. "
                "A lock keeps two runs from editing at once. "
                "Set NOMINATE_OR_HOME to a folder on a local disk."
            ) from error
        raise InputError(
            f"Cannot use {path.parent} ({error.strerror}), and nothing is written without a "
            "receipt. Set NOMINATE_OR_HOME to a folder that you can write to."
        ) from error
    try:
        yield
    finally:
        lock.release()


class ReceiptFile:
    """A receipt that is saved whenever it changes."""

    def __init__(self, path: Path, blank: Receipt) -> None:
        self.path = path
        self._receipt = load(Receipt, path) if path.exists() else blank

    @property
    def entries(self) -> tuple[Entry, ...]:
        """Every attempt, oldest first."""
        return self._receipt.entries

    def begin(self, entry: Entry) -> None:
        """Write down the old value. The edit may be sent only after this returns."""
        self._save((*self.entries, entry))

    def finish(self, action: Action, paper: str, state: State, detail: str = "") -> None:
        """Write down how the latest attempt on a paper ended, if that is still open."""
        last = next((entry for entry in reversed(self.entries) if entry.paper == paper), None)
        if last and (last.action, last.state) == (action, "sending"):
            ended = last.revised(state=state, detail=detail)
            self._save(tuple(ended if entry is last else entry for entry in self.entries))

    def pass_over(self, applied: Collection[Entry]) -> None:
        """Write down that these cannot be undone, so that `undo` goes on to earlier ones."""
        for entry in _in_force(self.entries, _UNDONE_OR_PASSED):
            if entry in applied:
                self.begin(entry.revised(action="undo", state="passed", at=datetime.now(UTC)))

    def to_undo(self) -> list[Entry]:
        """For each paper, the last apply that may have taken effect and is not undone."""
        return _in_force(self.entries, ("recorded",))

    def _save(self, entries: tuple[Entry, ...]) -> None:
        receipt = self._receipt.revised(entries=entries)
        save(receipt, self.path)
        self._receipt = receipt


def _in_force(entries: tuple[Entry, ...], undone: Collection[str]) -> list[Entry]:
    """Each paper's latest apply that no undo in one of these states has followed, newest first."""
    applied: dict[str, list[Entry]] = {}
    for entry in entries:
        stack = applied.setdefault(entry.paper, [])
        if entry.action == "apply" and entry.state != "refused":
            if stack and stack[-1].state == "sending":
                stack.pop()  # It was sent again, so the first attempt never landed.
            stack.append(entry)
        elif entry.action == "undo" and entry.state in undone and stack:
            stack.pop()
    return sorted(
        (stack[-1] for stack in applied.values() if stack), key=lambda e: e.at, reverse=True
    )


def receipts_for(home: Home, server: str) -> Iterator[Receipt]:
    """Every receipt of a server. A damaged one raises, since it may be the latest."""
    pattern = home.receipt(server, "*")
    return (load(Receipt, path) for path in sorted(pattern.parent.glob(pattern.name)))


def entries_by(home: Home, server: str, account: str) -> list[Entry]:
    """What an account has sent from here, as far as the receipts can be read."""
    entries: list[Entry] = []
    with suppress(InputError):
        for receipt in receipts_for(home, server):
            entries += [entry for entry in receipt.entries if entry.account in (None, account)]
    return entries


class Undoable(NamedTuple):
    """The edits of one run of `apply` that are not yet undone."""

    receipt: Receipt
    entries: list[Entry]


def undoable(home: Home, server: str, account: Collection[str]) -> list[Undoable]:
    """The runs of `apply` that are not undone, the latest first. `account` holds the user's ids."""
    runs = []
    for receipt in receipts_for(home, server):
        in_force = _in_force(receipt.entries, _UNDONE_OR_PASSED)
        for run in dict.fromkeys(entry.run for entry in in_force):
            entries = [entry for entry in in_force if entry.run == run]
            if (entries[0].account or _planned_for(home, receipt)) in (None, *account):
                runs.append(Undoable(receipt, entries))
    return sorted(runs, key=lambda run: run.entries[0].at, reverse=True)


def _planned_for(home: Home, receipt: Receipt) -> str | None:
    """The oldest receipts have no account, but the plan that is kept beside them may."""
    copy = home.plan(receipt.plan)
    return load_plan(copy).account if copy.exists() else None
