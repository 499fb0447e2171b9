"""The invented people and papers of the demo."""

import random
from itertools import product
from typing import NamedTuple

from nominate_openreview.sandbox.conference import Conference
from nominate_openreview.sandbox.forms import EXEMPTIONS
from nominate_openreview.sandbox.world import Account, World

_FIRST = "Bo Cy Dara Eli Fen Gus Hana Ivo Jun Kai Lio Mira Noor Oda Pia Rui Sana Teo Uma Zoë"
_LAST = "Marsh Fenn Larch Thorn Wren Sedge Brook Vale Moss Rook Heath Reed Flint Gale Birch"
_POSITIONS = (
    *["PhD student"] * 4, "Postdoc", "Postdoc", "Assistant Professor", "Research Scientist",
    "MS student", "Undergrad student", "Director", None,
)  # fmt: skip
_QUALITIES = "Sparse Robust Causal Lazy Deep Frugal Stable Tiny Modular Latent Shy"
_THINGS = "Kites Lanterns Ladders Compasses Anchors Gardens Mirrors Bridges Clocks"
_TASKS = "Planning Retrieval Control Forecasting Translation Search Ranking"


class Cast(NamedTuple):
    """A populated venue, and the people who log in to it."""

    conference: Conference
    members: list[Account]


def prolific_author(world: World, venue: str, papers: int = 99) -> Cast:
    """An area chair with twice as many coauthors as papers, a third of them unqualified.

    A paper has about five coauthors, as those of prolific authors at ICLR 2025 did.
    From five papers on, one needs an exemption and one claims it; from ten on, one has an author
    known by email only.
    """
    chance = random.Random(papers)
    conference = Conference(world, venue)
    ada = world.add_person("Ada Quill", "Full Professor")
    _publish(world, chance, ada.id)
    conference.appoint("Area_Chairs", [ada.id])
    people = _people(world, chance, 2 * papers + 4)
    for place, person in enumerate(people):
        if place % 3:
            _publish(world, chance, person)
    regulars = chance.sample(people, len(people) // 2)
    for index, title in enumerate(_titles(chance, papers)):
        own = people[2 * index : 2 * index + 2] + (people[-4:] if index == papers - 1 else [])
        byline = list(
            dict.fromkeys([*own, *chance.choices(regulars, k=chance.randint(2, 5)), ada.id])
        )
        answers = {}
        if papers >= 5 and index in (0, 3):
            byline = [own[0], ada.id]
            answers = {"reciprocal_reviewing_exemption": EXEMPTIONS[1]} if index else {}
        if papers >= 10 and index == 6:
            byline.insert(1, "visitor@lab.example")
        habit = byline[0] if chance.random() < 0.4 or len(byline) == 2 else byline[-2]
        conference.submit(title, byline, [habit], **answers)
    return Cast(conference, [ada])


def lab(world: World, venue: str) -> Cast:
    """Four members whose papers all include the same reliable postdoc."""
    chance = random.Random(0)
    conference = Conference(world, venue)
    names = ("Ada Quill", "Ben Tarn", "Cleo Ash", "Dev Holt")
    members = [world.add_person(name, "Assistant Professor") for name in names]
    postdoc = world.add_person("Pat Steady", "Postdoc").id
    students = _people(world, chance, 12)
    for person in (*(member.id for member in members), postdoc, *students[3:]):
        _publish(world, chance, person)
    for index, title in enumerate(_titles(chance, 12)):
        leads = [members[index % 4].id, *([members[(index + 1) % 4].id] if index > 9 else [])]
        conference.submit(title, [students[index], postdoc, *leads], [postdoc])
    return Cast(conference, members)


def _people(world: World, chance: random.Random, count: int) -> list[str]:
    names = [" ".join(parts) for parts in product(_FIRST.split(), _LAST.split())]
    if count > len(names):
        names = [" ".join(p) for p in product(_FIRST.split(), "ABCDEFGHJK", _LAST.split())]
    return [
        world.add_person(name, chance.choice(_POSITIONS), days_old=chance.randint(30, 3000)).id
        for name in chance.sample(names, count)
    ]


def _titles(chance: random.Random, count: int) -> list[str]:
    words = product(_QUALITIES.split(), _THINGS.split(), _TASKS.split())
    return chance.sample([f"{how} {what} for {task}" for how, what, task in words], count)


def _publish(world: World, chance: random.Random, person: str) -> None:
    """Two first-author papers, which is enough almost anywhere. A few are only on API v1."""
    v1 = chance.random() < 0.05
    for title in _titles(chance, 2):
        series = chance.choice(["ICLR", "NeurIPS", "ICML"])
        year = 2022 if v1 else 2024
        venue = f"{series} {year} Poster"
        venue_id = f"{series}.cc/{year}/Conference"
        world.add_publication([person], title, venue, venue_id, v1=v1)
