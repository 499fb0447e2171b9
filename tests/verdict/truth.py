"""Random worlds, and what is true in them. Nothing here is imported from the product.

A world has a venue's rules, some invented people and some papers. It also says which of its facts
are hidden from the tool. The truth never depends on what is hidden.
"""

import math
import random
from collections import Counter
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

USER = "Ada Quill"
COAUTHORS = ["Bo Marsh", "Cy Fenn", "Dee Larch", "Eve Star"]
GUEST = "Gus Reed"
"""An author whom the papers list by email."""
OUTSIDER = "Oli Thorn"
"""Somebody who wrote none of the papers."""

CHECKABLE_GROUNDS = ("unqualified", "full")
OTHER_GROUNDS = ("unavailable", "undeclared")
QUOTAS = ("paper_quota", "first_author_quota", "unqualified_quota", "unqualified_author_quota")


@dataclass
class Person:
    qualified: bool = True
    organiser: bool = False
    unavailable: bool = False
    nominated_elsewhere: int = 0
    excluded: bool = False
    hidden_by: str = ""
    """Why their qualification is hidden: `look-up`, `self-upload`, `name` or `email`."""


class Nominee(NamedTuple):
    name: str
    written_as: str = "id"
    """`id`, `text`, `url` and `name` can be read. `email` hides who it is. `typo` is wrong."""


@dataclass
class Paper:
    authors: list
    nominees: list
    locked: bool = False
    exemption: str = ""


@dataclass
class World:
    people: dict
    papers: list = field(default_factory=list)
    cap: int | None = None
    cap_waivable: bool = False
    exempt_at_cap: bool = False
    non_authors: bool = False
    needs_profile: str = "nobody"
    sanction: str = "named"
    quotas: dict = field(default_factory=dict)
    from_table: bool = False
    profile_search: str = "works"
    """`works`, `fails`, or answers with an `empty` list."""

    @property
    def nominations(self):
        return [paper.nominees for paper in self.papers]

    @property
    def hides_nothing(self):
        return (
            self.profile_search == "works"
            and not any(person.hidden_by for person in self.people.values())
            and not any(each.written_as == "email" for row in self.nominations for each in row)
        )

    def __str__(self):
        usual = World(self.people, self.papers)
        lines = [str(_differences(self, usual))]
        for name, person in self.people.items():
            lines.append(f"{name}: {_differences(person, Person())}")
        for number, paper in enumerate(self.papers, start=1):
            nominees = [f"{each.name} as {each.written_as}" for each in paper.nominees]
            rest = _differences(paper, Paper(paper.authors, paper.nominees))
            lines.append(f"#{number} by {paper.authors} nominates {nominees} {rest}")
        return "\n".join(lines)


def _differences(thing, usual):
    return {key: value for key, value in vars(thing).items() if value != vars(usual)[key]}


def random_world(seed):
    """Every third world hides nothing, and every second one is easy for a fix to harm."""
    chance = random.Random(seed)
    names = [USER, *chance.sample(COAUTHORS, chance.randint(2, 4)), OUTSIDER]
    world = World({name: _random_person(chance, name) for name in names})
    _choose_rules(chance, world)
    hides = seed % 3 != 0
    if hides and not world.from_table and chance.random() < 0.2:
        world.people[GUEST] = Person(qualified=chance.random() < 0.5, hidden_by="email")
    if seed % 2:
        _add_tight_papers(chance, world)
    else:
        for _ in range(chance.randint(2, 6)):
            world.papers.append(_random_paper(chance, world))
    # With every paper locked the form is closed, which has tests of its own.
    world.papers[0].locked = False
    if hides:
        _hide_people(chance, world)
    _choose_spellings(chance, world, hides)
    return world


def _random_person(chance, name):
    # The user wrote every paper. If she were usually eligible, most worlds would be easy.
    return Person(
        qualified=chance.random() < (0.5 if name == USER else 0.75),
        organiser=chance.random() < 0.06,
        unavailable=chance.random() < 0.06,
        nominated_elsewhere=int(chance.random() < 0.08),
        excluded=name != OUTSIDER and chance.random() < 0.1,
    )


def _choose_rules(chance, world):
    world.cap = chance.choice([None, None, 1, 1, 1, 2, 2])
    if world.cap:
        world.cap_waivable = chance.random() < 0.4
        world.exempt_at_cap = chance.random() < 0.3
    world.non_authors = chance.random() < 0.15
    world.needs_profile = chance.choice(["nobody", "nobody", "nominee", "authors"])
    world.sanction = chance.choice(["named", "authored"])
    world.from_table = chance.random() < 0.2
    if chance.random() < 0.5:
        quota = chance.choice(QUOTAS)
        world.quotas[quota] = {"paper_quota": 3, "unqualified_quota": 1}.get(quota, 2)


def _random_paper(chance, world):
    coauthors = [name for name in world.people if name not in (USER, OUTSIDER)]
    authors = [USER, *chance.sample(coauthors, chance.choice([0, 1, 1, 1, 2, 2]))]
    chance.shuffle(authors)
    loads = Counter(each.name for row in world.nominations for each in row)
    careful = [
        name
        for name in authors
        if world.people[name].qualified and loads[name] < (world.cap or math.inf)
    ]
    others = [name for name in world.people if name not in authors and name != GUEST]
    kind = chance.choices(["careful", "any", "none", "two", "other"], [10, 4, 2, 3, 1])[0]
    nominees = {
        "careful": [chance.choice(careful or authors)],
        "any": [chance.choice(authors)],
        "none": [],
        "two": chance.sample(authors, min(2, len(authors))),
        "other": [chance.choice(others)],
    }[kind]
    paper = Paper(authors, [Nominee(name) for name in nominees])
    if not world.from_table:
        paper.locked = chance.random() < 0.12
        if chance.random() < 0.14:
            paper.exemption = chance.choice([*CHECKABLE_GROUNDS * 2, *OTHER_GROUNDS])
    return paper


def _add_tight_papers(chance, world):
    """Papers that are fine and use up the cap, and then one that needs somebody's room."""
    world.cap = world.cap or 1
    world.quotas = {}
    for _ in range(chance.randint(2, 4)):
        for _attempt in range(20):
            world.papers.append(_random_paper(chance, world))
            truth = Truth(world, world.nominations, READINGS[0])
            if not any(map(truth.broken_rules, range(len(world.papers)))):
                break
            world.papers.pop()
    busy = [each.name for row in world.nominations for each in row if each.name != OUTSIDER]
    authors = dict.fromkeys([chance.choice(busy or [USER]), USER])
    world.papers.append(Paper(list(authors), []))


def _hide_people(chance, world):
    # After three failed look-ups in a row the tool stops asking, which would hide everyone.
    names = [name for name in world.people if name != GUEST]
    for name in chance.sample(names, chance.choice([0, 1, 1, 2, 2])):
        ways = ["look-up", "look-up", "self-upload"]
        if world.from_table and name != OUTSIDER:
            ways += ["name"] * 4
        world.people[name].hidden_by = chance.choice(ways)
    if chance.random() < 0.08:
        world.profile_search = chance.choice(["fails", "empty"])


def _choose_spellings(chance, world, hides):
    loads = Counter(each.name for row in world.nominations for each in row)
    for paper in world.papers:
        for place, (name, _) in enumerate(paper.nominees):
            ways = ["id"] * 10
            if not world.from_table:
                ways += ["text", "url"]
            if name in paper.authors:
                ways += ["name", "typo"]
            # An email is taken to be an author's, or a stranger's who is on no other paper.
            if hides and (name in paper.authors or (name == OUTSIDER and loads[name] == 1)):
                ways += ["email"] * 3
            forced = {"name": "name", "email": "id"}.get(world.people[name].hidden_by)
            paper.nominees[place] = Nominee(name, forced or chance.choice(ways))


class Reading(NamedTuple):
    """Two points on which the venues' rules are silent. The tool may take either side."""

    typo_counts_towards_cap: bool
    second_nominee_ends_waiver: bool


READINGS = [Reading(*sides) for sides in product([False, True], repeat=2)]


class Truth:
    """Which papers of a world break a rule, with the nominees that are given for each."""

    def __init__(self, world, nominations, reading):
        self.world = world
        self.reading = reading
        self.nominations = nominations
        self.counted = [
            self._counted(paper, nominees)
            for paper, nominees in zip(world.papers, nominations, strict=True)
        ]
        self.loads = Counter(name for names in self.counted for name in names)

    def _counted(self, paper, nominees):
        if paper.exemption:
            return []
        return [
            each.name
            for each in nominees
            if each.written_as != "typo" or self.reading.typo_counts_towards_cap
        ]

    def is_eligible(self, name):
        person = self.world.people[name]
        if name == GUEST and self.world.needs_profile != "nobody":
            return False
        return person.qualified and not person.organiser and not person.unavailable

    def limit(self, name):
        if self.world.cap is None:
            return math.inf
        return max(0, self.world.cap - self.world.people[name].nominated_elsewhere)

    def broken_rules(self, at):
        """The rules that the paper at this place breaks."""
        paper = self.world.papers[at]
        broken = set(self._exceeded_quotas(paper))
        if self.world.needs_profile == "authors" and GUEST in paper.authors:
            broken.add("author without a profile")
        if paper.exemption in CHECKABLE_GROUNDS and self._could_review(paper):
            broken.add("wrong exemption")
        if not paper.exemption:
            broken.update(self._faults_of_nominees(paper, self.nominations[at]))
        if any(self._is_over_cap(name) for name in self.counted[at]):
            broken.add("over the cap")
        return broken

    def has_doubtful_exemption(self, at):
        """Only the authors know whether it is right, so no tool can pass or fail it."""
        paper = self.world.papers[at]
        return paper.exemption in OTHER_GROUNDS and self._could_review(paper)

    def _faults_of_nominees(self, paper, nominees):
        if not nominees:
            yield "no nominee"
        for name, written_as in nominees:
            if written_as == "typo":
                yield "mistyped id"
            elif name not in paper.authors and not self.world.non_authors:
                yield "not an author"
            elif not self.is_eligible(name):
                yield "not eligible"

    def _could_review(self, paper):
        eligible = list(filter(self.is_eligible, paper.authors))
        if self.world.exempt_at_cap or paper.exemption == "full":
            return any(self.loads[name] < self.limit(name) for name in eligible)
        return bool(eligible)

    def _is_over_cap(self, name):
        return self.loads[name] > self.limit(name) and not self.is_waived(name)

    def is_waived(self, name):
        """Whether a person is over a cap that yields, since nobody can take one of their papers."""
        if not self.world.cap_waivable or self.loads[name] <= self.limit(name):
            return False
        pairs = zip(self.world.papers, self.counted, strict=True)
        locked = sum(paper.locked and name in names for paper, names in pairs)
        return not self._can_pass_one_on(name, {name}, locked_too=locked > self.limit(name))

    def _can_pass_one_on(self, name, waiting, *, locked_too=False):
        for paper, names in zip(self.world.papers, self.counted, strict=True):
            if name not in names or (paper.locked and not locked_too):
                continue
            for other in set(filter(self.is_eligible, paper.authors)) - waiting:
                is_second_nominee = other in names
                if is_second_nominee and not self.reading.second_nominee_ends_waiver:
                    continue
                if self.loads[other] - is_second_nominee < self.limit(other):
                    return True
                if self._can_pass_one_on(other, waiting | {other}):
                    return True
        return False

    def _exceeded_quotas(self, paper):
        for quota, most in self.world.quotas.items():
            papers = Counter(
                name for each in self.world.papers for name in self._charged(quota, each)
            )
            if any(papers[name] > most for name in self._charged(quota, paper)):
                yield quota

    def _charged(self, quota, paper):
        """The authors for whom a paper counts towards a quota."""
        unqualified = [name for name in paper.authors if not self.world.people[name].qualified]
        return {
            "paper_quota": paper.authors,
            "first_author_quota": paper.authors[:1],
            "unqualified_author_quota": unqualified,
            "unqualified_quota": paper.authors if unqualified == paper.authors else [],
        }[quota]


def truths(world, nominations):
    """The truth under each reading of the rules."""
    return [Truth(world, nominations, reading) for reading in READINGS]


def can_be_settled(world, at):
    """Whether the tool is shown every fact that this paper's status could depend on."""
    if world.hides_nothing:
        return True
    paper = world.papers[at]
    if world.cap or world.quotas or world.profile_search != "works":
        return False
    people = [each.name for each in paper.nominees]
    if paper.exemption or world.needs_profile == "authors":
        people += paper.authors
    by_email = any(each.written_as == "email" for each in paper.nominees)
    return not by_email and not any(world.people[name].hidden_by for name in people)
