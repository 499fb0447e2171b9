"""Ask the user which profiles the names in a table mean, and save the answers."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import count as count_from
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from nominate_openreview.cli import console
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import id_in, is_profile_id, normal_id
from nominate_openreview.core.names import NameLinks, Proposal
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import PersonRow, Settings
from nominate_openreview.core.words import count, listing
from nominate_openreview.files.people import read_cells
from nominate_openreview.files.storage import write_private
from nominate_openreview.planning.names import propose_ids, unlinked_names, with_linked_names
from nominate_openreview.planning.workflow import with_profiles
from nominate_openreview.report.names import candidate_line, proposals_view, search_outcome
from nominate_openreview.report.people_file import Row, joined_rows, people_csv
from nominate_openreview.report.text import printable

if TYPE_CHECKING:
    from nominate_openreview.platform.client import Client

_YES = ("y", "yes")
_NO = ("", "n", "no")


class Confirmed(NamedTuple):
    """The settings with the confirmed names, and the file that these were saved in, if any."""

    settings: Settings
    saved_as: Path | None = None


def look_up_names(
    portfolio: Portfolio, settings: Settings, client: "Client", *, refresh: bool
) -> tuple[Portfolio, list[Proposal]]:
    """The portfolio with its profiles, and a proposal for each name that still has no id."""
    portfolio = with_linked_names(portfolio, settings)
    portfolio = with_profiles(portfolio, client, settings, refresh=refresh)
    links = NameLinks(settings.people_rows)
    # One more row would not settle a name that the people file already has twice.
    names = {
        name: coauthors
        for name, coauthors in unlinked_names(portfolio, settings).items()
        if not any(map(is_profile_id, links.ids(name)))
    }
    return portfolio, propose_ids(client, names, refresh=refresh)


def confirm_names(
    portfolio: Portfolio, settings: Settings, client: "Client", *, refresh: bool
) -> Confirmed:
    """At a terminal, ask which profile each name means. Without one, nothing is guessed."""
    if not console.is_interactive():
        return Confirmed(settings)
    if not unlinked_names(with_linked_names(portfolio, settings), settings):
        return Confirmed(settings)
    _, proposals = look_up_names(portfolio, settings, client, refresh=refresh)
    warn_of_empty_searches(proposals)
    ids: dict[str, str] = {}
    saved_as = None
    with suppress(EOFError):  # The answers given so far still count.
        proposed = [proposal for proposal in proposals if proposal.choice]
        rejected = _ask_about_all(proposed) if proposed else []
        for proposal in proposed:
            if proposal.choice and proposal not in rejected:
                ids[proposal.name] = proposal.choice.id
        for proposal in proposals:
            others = [each for each in proposal.search.candidates if each != proposal.choice]
            is_open = bool(others) and proposal.name not in ids
            if is_open and (answer := _ask_which(proposal, client.server.url)):
                ids[proposal.name] = answer
        if ids:
            saved_as = _offer_to_save(ids, settings)
    rows = (PersonRow(id=who, name=name, source="your answers") for name, who in ids.items())
    return Confirmed(settings.revised(people_rows=(*settings.people_rows, *rows)), saved_as)


def warn_of_empty_searches(proposals: Sequence[Proposal]) -> None:
    """Say for which names no profile can be offered, and why."""
    names_by_outcome: dict[str, list[str]] = {}
    for proposal in proposals:
        if not proposal.search.candidates:
            names_by_outcome.setdefault(search_outcome(proposal), []).append(proposal.name)
    console.warn(f"{listing(names)}: {outcome}" for outcome, names in names_by_outcome.items())


def free_people_path(folder: Path) -> Path:
    """`people.csv`, or `people-2.csv` and so on if that name is taken."""
    names = ("people.csv" if n == 1 else f"people-{n}.csv" for n in count_from(1))
    paths = (folder / name for name in names)
    return next(path for path in paths if not (path.exists() or path.is_symlink()))


def write_people(path: Path, rows: list[Row], settings: Settings) -> int:
    """Write the rows of the people file in use, then new ones. Returns the number of rows."""
    old_facts: list[str] = []
    if settings.people:
        old_rows, old_facts = read_cells(Path(settings.people), settings.encoding)
        rows = joined_rows(old_rows, rows)
    write_private(path, people_csv(rows, old_facts))
    return len(rows)


def _ask_about_all(proposals: list[Proposal]) -> list[Proposal]:
    """Show the proposed profiles, and return those that the user does not confirm."""
    console.aside(console.laid_out(proposals_view(proposals)))
    by_number = {str(number): each for number, each in enumerate(proposals, start=1)}
    while True:
        answer = console.ask("Are these the right people? (or list the wrong rows) [y/N] ").lower()
        if answer in _YES:
            return []
        if answer in _NO:
            return proposals
        numbers = answer.replace(",", " ").split()
        if numbers and all(number in by_number for number in numbers):
            return [by_number[number] for number in numbers]
        console.say("Type y, n, or the numbers of the rows that are wrong, such as 1 3.")


def _ask_which(proposal: Proposal, server: str) -> str | None:
    """The id that the user chooses among namesakes, or None if they choose nobody."""
    by_number = {str(n): each for n, each in enumerate(proposal.search.candidates, start=1)}
    more = "" if proposal.search.complete else " (OpenReview may have more)"
    console.say(f"These profiles have the name {proposal.name}{more}:")
    for number, candidate in by_number.items():
        console.aside(f"  {number}. {printable(candidate_line(candidate, server))}\n")
    while answer := console.ask(f"Which one is {proposal.name}? (number or id; Enter to skip) "):
        if answer in by_number:
            return by_number[answer].id
        if is_profile_id(id_in(answer)):
            return normal_id(id_in(answer))
        console.say(f"Type a number from 1 to {len(by_number)}, or a profile id, or press Enter.")
    return None


def _offer_to_save(ids: dict[str, str], settings: Settings) -> Path | None:
    path = free_people_path(Path(settings.people).parent if settings.people else Path())
    beside = f", together with the rows of {settings.people}" if settings.people else ""
    question = f"Save {count(len(ids), 'answer')} in {path}{beside}? [y/N] "
    if console.ask(question).lower() not in _YES:
        return None
    try:
        write_people(path, [{"id": who, "name": name} for name, who in ids.items()], settings)
    except InputError as error:
        console.warn([f"The answers are used for this run only. {error}"])
        return None
    console.say(f"Wrote {path}. Next time, give --people {path} to skip these questions.")
    return path
