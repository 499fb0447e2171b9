"""Invented labs, and an oracle of the rules that imports nothing from the product."""

import math
import random
import re
from collections import Counter
from dataclasses import dataclass
from itertools import product

from tests.support import ADA, BO, CY, DEE, NO_RULES, write

EVE = "~Eve_Star1"
FAY = "~Fay_Moss1"
PEOPLE = [ADA, BO, CY, DEE, EVE, FAY]
ON_LEAVE = "We want an exemption because all qualified authors are on leave."


@dataclass
class Paper:
    authors: list
    named: list
    locked: bool = False
    exempt: bool = False


class Story:
    """Papers, what is true of their people, and a venue's rules. A state is a list a paper."""

    def __init__(self, seed, members, most_papers=7):
        self.chance = chance = random.Random(seed)
        self.members = members
        self.cap, self.waivable = chance.choice([(1, False), (2, False), (2, False), (1, True)])
        self.sanction = chance.choice(["named", "authored"])
        self.risks = {who: chance.randint(1, 300) / 1000 for who in PEOPLE}
        self.unqualified = {who for who in PEOPLE if chance.random() < 0.15}
        self.away = {who for who in PEOPLE if chance.random() < 0.06}
        self.elsewhere = Counter(who for who in PEOPLE if chance.random() < 0.1)
        self.maximums = {who: chance.randint(0, 2) for who in PEOPLE if chance.random() < 0.12}
        self.papers = [self._paper() for _ in range(chance.randint(3, most_papers))]
        self.papers[0].locked = False
        self.start = [paper.named for paper in self.papers]
        if chance.random() < 0.4:
            self._start_passing()

    def _paper(self):
        chance = self.chance
        others = chance.sample(PEOPLE, chance.randint(1, 3))
        authors = list(dict.fromkeys([*others, chance.choice(self.members)]))
        named = chance.sample(authors, min(len(authors), chance.choice([0, *[1] * 9, 2])))
        return Paper(authors, named, chance.random() < 0.1, chance.random() < 0.08)

    def _start_passing(self):
        """People who are exactly at the cap are what makes chains and swaps."""
        for at, paper in enumerate(self.papers):
            loads = self.loads(self.start[:at])
            free = [who for who in self.able(paper) if loads[who] < self.room(who)]
            paper.named = self.start[at] = [self.chance.choice(free or paper.authors)]

    def __str__(self):
        facts = {k: v for k, v in vars(self).items() if k not in ("chance", "start", "papers")}
        return re.sub(r"'~(\w+?)_\w+'", r"\1", "\n".join(map(str, [facts, *self.papers])))

    def config(self):
        """Write the rules and the people file, and return the flags that use them."""
        rows = [
            f"{who},{self.risks[who]},{'no' if who in self.away else ''},"
            f"{self.maximums.get(who, '')},{self.elsewhere[who] or ''}"
            for who in PEOPLE
        ]
        write("people.csv", "\n".join(["id,risk,available,max_papers,nominated_elsewhere", *rows]))
        rules = f"""
            [venues."{NO_RULES}"]
            cap = {self.cap}
            cap_waivable = {str(self.waivable).lower()}
            sanction = "{self.sanction}"
            exemption_field = "reciprocal_reviewing_exemption"
            not_exempt = "We do not need"
            qualification = {{ routes = [{{ papers = 1 }}], venues = ["ICML"] }}
        """
        return "--config", write("rules.toml", rules), "--people", "people.csv"

    def stage(self, site):
        """Put the papers on the server."""
        site.world.add_person("Eve Star")
        site.world.add_person("Fay Moss")
        site.qualify(*(who for who in PEOPLE if who not in self.unqualified))
        venue = site.venue()
        for number, paper in enumerate(self.papers, start=1):
            claim = {"reciprocal_reviewing_exemption": ON_LEAVE} if paper.exempt else {}
            venue.submit(f"Kites, part {number}", paper.authors, paper.named, **claim)
        if any(paper.locked for paper in self.papers):
            pairs = zip(venue.papers, self.papers, strict=True)
            venue.open_paper_forms(papers=[note for note, paper in pairs if not paper.locked])

    def able(self, paper):
        return [who for who in paper.authors if who not in self.unqualified | self.away]

    def loads(self, state):
        pairs = zip(self.papers, state, strict=False)
        return Counter(who for paper, named in pairs if not paper.exempt for who in named)

    def under_cap(self, who):
        return max(0, self.cap - self.elsewhere[who])

    def room(self, who):
        return min(self.under_cap(who), self.maximums.get(who, math.inf))

    def _can_shed(self, who, state, tried, locked_too=False):
        """Whether one of a person's papers could go to another author, who may shed one in turn."""
        return any(
            self.loads(state)[other] < self.room(other)
            or self._can_shed(other, state, {*tried, other})
            for paper, named in zip(self.papers, state, strict=True)
            if who in named and not paper.exempt and (not paper.locked or locked_too)
            for other in self.able(paper)
            if other not in tried and other not in named
        )

    def excess(self, state):
        """By how much each person is over a bound that the venue does not waive."""
        over = Counter()
        for who, load in self.loads(state).items():
            waived = self.waivable and load > self.room(who)
            locked_in = self.loads([p.named if p.locked else [] for p in self.papers])[who]
            waived = waived and not self._can_shed(
                who, state, {who}, locked_in > self.under_cap(who)
            )
            over[who] = load - (self.maximums.get(who, load) if waived else self.room(who))
        return +over

    def unfit(self, state):
        """The places of the papers that nominate nobody, or somebody who is not eligible."""
        return {
            at
            for at, (paper, named) in enumerate(zip(self.papers, state, strict=True))
            if not paper.exempt and not (named and set(named) <= set(self.able(paper)))
        }

    def passes(self, state):
        return not self.unfit(state) and not self.excess(state)

    def edits(self, state):
        return sum(before != after for before, after in zip(self.start, state, strict=True))

    def fewest_edits(self):
        """The fewest edits after which every paper passes, by brute force. None if none do."""
        choices = (
            [paper.named] if paper.locked or paper.exempt else [[who] for who in self.able(paper)]
            for paper in self.papers
        )
        states = sorted(product(*choices), key=self.edits)
        return next((self.edits(state) for state in states if self.passes(state)), None)

    def planned(self, plan):
        """The state that a saved plan leads to."""
        nominees = {paper["number"]: paper["nominee"] for paper in plan["papers"]}
        return [
            [nominees[number]] if nominees[number] and not paper.locked else paper.named
            for number, paper in enumerate(self.papers, start=1)
        ]
