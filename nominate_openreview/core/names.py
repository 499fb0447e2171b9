"""From people's names to profile ids: the links that the user gave, and those that are proposed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from urllib.parse import quote

from nominate_openreview.core.identity import (
    Directory,
    is_full_name,
    is_profile_id,
    merge_people,
    name_key,
    normal_id,
)
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.model import Model
from nominate_openreview.core.people import Person
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.settings import PersonRow
from nominate_openreview.core.words import listing


class Candidate(Model):
    """A profile as it is shown to the user, who must tell namesakes apart. It judges nobody."""

    id: str
    name: str = ""
    aliases: tuple[str, ...] = ()
    position: str = ""
    institution: str = ""
    relations: tuple[str, ...] = ()
    """The ids of the advisors, students and others whom the profile lists."""


class NameSearch(Model):
    """The profiles that have exactly one name."""

    candidates: tuple[Candidate, ...] = ()
    complete: bool = True
    """False if the reply was cut short, so that more profiles may have the name."""
    failure: str = ""
    """Why the search failed, if it did. Nothing is then known about the name."""


@dataclass(frozen=True)
class Proposal:
    """The profile that a name probably means. Only the user can confirm it."""

    name: str
    search: NameSearch
    choice: Candidate | None = None
    known_to: str | None = None
    """Whose coauthor or relation the choice is, if it was chosen among namesakes."""
    known_to_user: bool = False


def profile_link(server: str | None, person: str) -> str:
    """The page of a profile, on the site that has this server's papers."""
    site = forum_link(server, "").rpartition("/")[0]
    return f"{site}/profile?id={quote(person, safe='')}"


def could_be_name(text: str) -> bool:
    """Whether text may be a name, even one of a single word."""
    return is_full_name(text) or text.replace(",", "").replace("-", "").isalpha()


class NameLinks:
    """The rows of the people file that have both a name and an id."""

    def __init__(self, rows: Iterable[PersonRow]) -> None:
        self._rows = [row for row in rows if row.name and row.name != row.id]

    def __bool__(self) -> bool:
        return bool(self._rows)

    def ids(self, name: str) -> list[str]:
        """The ids that are given for a name. Emails count only if no profile id is given."""
        if not could_be_name(name) or not name_key(name):
            return []
        ids = sorted(self._ids_by_name.get(name_key(name), ()))
        return list(filter(is_profile_id, ids)) or ids

    def id_of(self, name: str) -> str | None:
        """The id that a name is linked to. A name with several ids is linked to none."""
        ids = self.ids(name)
        return ids[0] if len(ids) == 1 else None

    def warnings(self, names: Iterable[str]) -> list[str]:
        """A warning for each of these names that has several profile ids, or one without its ~."""
        linked = {name_key(name): name for name in sorted(names) if self.ids(name)}
        without_tilde = [
            f"The people file gives {name!r} the id {who}. A profile id needs its ~: ~{who}"
            for name in linked.values()
            if (who := self.id_of(name)) and "_" in who and is_profile_id(f"~{who}")
            if not is_profile_id(who) and "@" not in who
        ]
        return without_tilde + [
            f"The people file has the name {name!r} on more than one row "
            f"({listing(self.ids(name))}), so it is not linked to any of them. "
            "Write the id in place of the name, or keep one row."
            for name in linked.values()
            if len(self.ids(name)) > 1 and is_profile_id(self.ids(name)[0])
        ]

    @cached_property
    def _ids_by_name(self) -> dict[str, set[str]]:
        ids = defaultdict(set)
        for row in self._rows:
            ids[name_key(row.name or "")].add(normal_id(row.id))
        return ids


def link_names(people: Sequence[Person], papers: Sequence[Paper], links: NameLinks) -> list[Person]:
    """Make each linked name in the papers an alias of its id, whatever else the name resembles."""
    if not links:
        return list(people)
    authors = set(chain.from_iterable(paper.authors for paper in papers))
    written = authors.union(*(paper.current for paper in papers))
    spellings = set(map(normal_id, written))
    owners = {}
    for name in sorted(written):
        owner = links.id_of(name)
        # An id of another kind may be a mere row number, unless the papers use it too.
        if owner is None or not (is_profile_id(owner) or owner in spellings):
            continue
        if name in authors or not _means_another_author(name, owner, people, papers):
            owners[name] = owner
    if not owners:
        return list(people)
    unlinked = (
        person.revised(aliases=[alias for alias in person.aliases if alias not in owners])
        for person in people
    )
    linked = (Person(id=owner, name=name, aliases=(name,)) for name, owner in owners.items())
    return merge_people([*unlinked, *linked])


def _means_another_author(
    nominee: str, owner: str, people: Sequence[Person], papers: Sequence[Paper]
) -> bool:
    """Whether a nominee's name fits an author of that paper, and the linked id is no author."""
    for paper in papers:
        if nominee in paper.current:
            directory = Directory(people, [paper])
            authors = set(directory.identify_all(paper.authors))
            fits_an_author = not authors.isdisjoint(directory.profiles_called(nominee))
            if fits_an_author and directory.identify(owner) not in authors:
                return True
    return False
