"""The changes that a user is asked about, and the proof that they agreed to them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.model import Model

Action = Literal["apply", "undo"]


class Change(Model):
    """One paper's nomination field, from one value to another."""

    paper: str
    label: str
    title: str
    field: str
    old: tuple[str, ...]
    new: tuple[str, ...]
    reason: str = ""
    repair: bool = False
    """It fixes a problem, or makes room for a change that does. Otherwise it is optional."""

    def _key(self) -> tuple[object, ...]:
        """What would be written. The reason is only an explanation, so it tells none apart."""
        return (self.paper, self.label, self.title, self.field, self.old, self.new)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Change) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


class Proposal(Model):
    """Everything a user needs in order to say yes or no."""

    action: Action
    server: str
    account: str
    venue: str
    changes: tuple[Change, ...]
    warnings: tuple[str, ...] = ()


ConsentCallback = Callable[[Proposal], bool | Iterable[Change]]
"""Returns True for all the changes, False for none, or the ones that are accepted."""

_ASKED = object()


@dataclass(frozen=True)
class Consent:
    """Agreement to certain changes by one account on one server. Only `obtain` makes one."""

    server: str
    account: str
    changes: frozenset[Change]
    _proof: object = field(repr=False, default=None)

    def covers(self, server: str, account: str, change: Change) -> bool:
        """Whether this very change was agreed to."""
        same_login = (server, account) == (self.server, self.account)
        return self._proof is _ASKED and same_login and change in self.changes


def obtain(proposal: Proposal, ask: ConsentCallback) -> Consent:
    """Ask, and take nothing but a clear answer as a yes."""
    answer: object = ask(proposal)
    accepted: list[object]
    if answer is True:
        accepted = list(proposal.changes)
    elif not answer:
        accepted = []
    else:
        accepted = list(answer) if isinstance(answer, Iterable) else [answer]
    if any(change not in proposal.changes for change in accepted):
        raise InputError(
            "A consent callback must return True, False or some of the proposal's changes. "
            "Nothing was written."
        )
    agreed = frozenset(change for change in proposal.changes if change in accepted)
    return Consent(proposal.server, proposal.account, agreed, _ASKED)
