"""Ask for consent. Only a typed yes at a terminal, or `--yes`, is one."""

from dataclasses import dataclass, field

from nominate_openreview.cli import console
from nominate_openreview.core.consent import Change, Proposal
from nominate_openreview.core.words import count
from nominate_openreview.report.views.phrases import named, titled
from nominate_openreview.report.views.recording import proposal_view

_YES = ("y", "yes")


class PickChangeWanted(Exception):  # noqa: N818 - a request, not an error
    """The user wants another plan before deciding. Nothing has been written."""


@dataclass
class Asker:
    """The command line's consent callback."""

    yes: bool
    can_change: bool = False
    warned: set[str] = field(default_factory=set)

    def __call__(self, proposal: Proposal) -> bool | list[Change]:
        console.aside(f"\n{console.laid_out(proposal_view(proposal))}")
        self.warned.update(proposal.warnings)
        if self.yes:
            return True
        if not console.is_interactive():
            console.say("There is no terminal to ask on. To consent in a script, add --yes.")
            return False
        try:
            return self._ask(proposal)
        except (EOFError, KeyboardInterrupt):
            console.aside("\n")
            return False

    def _ask(self, proposal: Proposal) -> bool | list[Change]:
        verb = "Record" if proposal.action == "apply" else "Undo"
        change = ", c = change a pick" if self.can_change else ""
        console.say(f"y = all, n = none, p = paper by paper{change}")
        answer = console.ask(f"{verb} {count(len(proposal.changes), 'change')}? [y/N] ").lower()
        if answer == "c" and self.can_change:
            raise PickChangeWanted
        if answer == "p":
            return [change for change in proposal.changes if _accepts(change)]
        return answer in _YES


def _accepts(change: Change) -> bool:
    console.say(titled(change.label, change.title))
    return console.ask(f"  {named(change.old)} -> {named(change.new)}? [y/N] ").lower() in _YES
