"""Show a world to the tool, less the facts that it hides."""

import json

from nominate_openreview.sandbox.forms import EXEMPTIONS
from tests.support import FIELD
from tests.verdict import helpers
from tests.verdict.truth import GUEST, OUTSIDER, Nominee

OPTIONS = {
    "unqualified": EXEMPTIONS[0],
    "unavailable": EXEMPTIONS[2],
    "full": "We want an exemption because every qualified author has enough papers.",
    "undeclared": "We want an exemption because the chairs have already granted one.",
}


def id_of(name):
    return email_of(name) if name == GUEST else f"~{name.replace(' ', '_')}1"


def email_of(name):
    domain = "elsewhere.example" if name == OUTSIDER else "uni.example"
    return f"{name.lower().replace(' ', '.')}@{domain}"


class Stage:
    """A world on the sandbox. `flags` make a command look at it."""

    def __init__(self, site, world):
        self.site = site
        self.world = world
        self._meanings = {id_of(name): Nominee(name) for name in world.people}
        self._add_people()
        self._add_papers()
        if world.profile_search == "fails":
            site.inject("500", helpers.is_profile_search, times=helpers.ALWAYS)
        elif world.profile_search == "empty":
            helpers.find_no_profiles(site)
        self.flags = [*self._rules(), *self._people_file(), *self._exclusions()]
        if world.from_table:
            self.flags += [*self._table(), "--look-up"]

    @property
    def paper_ids(self):
        return [note["id"] for note in self.site.conference.papers]

    def nominations(self):
        """Whom each paper on the sandbox nominates at this moment."""
        venue = self.site.conference
        unreadable = set(self.site.named) - set(self._meanings)
        assert not unreadable, f"A fix wrote something other than an id.\n{self.world}"
        return [[self._meanings[text] for text in venue.nominees(note)] for note in venue.papers]

    def _add_people(self):
        site = self.site
        for name, person in self.world.people.items():
            if name == GUEST:
                continue
            who = id_of(name)
            if who not in site.world.accounts:
                site.world.add_person(name).email = email_of(name)
            if person.hidden_by == "self-upload":
                helpers.self_upload(site, who)
            elif person.qualified:
                site.qualify(who)
            if person.hidden_by == "look-up":
                helpers.fail_look_up(site, who)

    def _add_papers(self):
        venue = self.site.venue(shape=helpers.ID_OR_EMAIL)
        still_open = []
        for number, paper in enumerate(self.world.papers, start=1):
            claim = {helpers.EXEMPTION: OPTIONS[paper.exemption]} if paper.exemption else {}
            authors = [id_of(name) for name in paper.authors]
            nominees = [self._spell(each, number) for each in paper.nominees]
            note = venue.submit(f"Kites, part {number}", authors, nominees, **claim)
            if not paper.locked:
                still_open.append(note)
        if still_open != venue.papers:
            venue.open_paper_forms(papers=still_open)
        helpers.change_question(self.site, FIELD, type="string[]", regex=".+")
        helpers.offer_exemptions(self.site, *OPTIONS.values())

    def _spell(self, nominee, number):
        name = nominee.name
        who = id_of(name)
        spellings = {
            "id": [who],
            "text": [f"{name} ({who})", f"{name}, {who}"],
            "url": [f"https://openreview.net/profile?id={who}"],
            "name": [name],
            "email": [email_of(name)],
            "typo": [who.removesuffix("1"), who.lower()],
        }[nominee.written_as]
        text = spellings[number % len(spellings)]
        self._meanings[text] = nominee
        return text

    def _as_listed(self, name):
        return name if self.world.people[name].hidden_by == "name" else id_of(name)

    def _rules(self):
        world = self.world
        keys = ["cap", "cap_waivable", "exempt_at_cap", "non_authors", "needs_profile", "sanction"]
        rules = {key: getattr(world, key) for key in keys} | world.quotas
        lines = [f"{key} = {json.dumps(value)}" for key, value in rules.items() if value]
        grounds = ", ".join(
            f'"{text}" = ["{ground}"]' for ground, text in OPTIONS.items() if ground != "undeclared"
        )
        return helpers.own_rules(*lines, f"exemption_grounds = {{ {grounds} }}")

    def _people_file(self):
        rows = ["id,organiser,available,nominated_elsewhere"]
        for name, person in self.world.people.items():
            cells = [
                "yes" if person.organiser else "",
                "no" if person.unavailable else "",
                str(person.nominated_elsewhere or ""),
            ]
            rows.append(",".join([self._as_listed(name), *cells]))
        return helpers.people_file(*rows)

    def _exclusions(self):
        authors = {name for paper in self.world.papers for name in paper.authors}
        for name, person in self.world.people.items():
            if person.excluded and name in authors:
                yield from ("--exclude", self._as_listed(name))

    def _table(self):
        venue = self.site.conference
        rows = []
        for note, paper in zip(venue.papers, self.world.papers, strict=True):
            title = note["content"]["title"]["value"]
            authors = "|".join(map(self._as_listed, paper.authors))
            rows.append(f'{note["id"]},"{title}",{authors},{"|".join(venue.nominees(note))}')
        return helpers.table(*rows)
