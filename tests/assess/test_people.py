"""Whole people under a venue's rules. The career histories are model-labelled."""

import json
import re
from datetime import UTC, datetime

import pytest

from nominate_openreview import connect, load_settings
from nominate_openreview.assess.career import career_of, main_position
from nominate_openreview.assess.people import Assessor
from nominate_openreview.assess.qualification import judge
from nominate_openreview.assess.venues import rules_for
from nominate_openreview.core.people import Person, Post, Profile, Publication, Qualification
from nominate_openreview.core.settings import PersonRow, Prior
from nominate_openreview.planning.lookups import Lookups
from nominate_openreview.platform.profiles import read_people
from tests.support import BO, COLM, CY, ICLR_2027, ICML, ROOT, is_lookup, write

NOW = datetime.now(UTC)
ARR = "aclweb.org/ACL/ARR/2027/January"
ICML_2027 = "ICML.cc/2027/Conference"
IJCAI = "ijcai.org/IJCAI/2027/Conference"
MARKS = {"qualified": "+", "unqualified": "-", "unknown": "?"}


def profile(*posts):
    """Each post is a position, and its first and last year counted from this one."""
    history = [
        Post(
            position=position,
            start=None if start is None else NOW.year + start,
            end=None if end is None else NOW.year + end,
        )
        for position, start, end in posts
    ]
    return Profile(history=history)


def papers(number, venue="ACL 2022", first=False):
    return [
        Publication(title=f"Kites {n}", venue=venue, source="import", first_author=first)
        for n in range(number)
    ]


def assess(venue, person, **said):
    rules = rules_for(venue, {}).rules
    rows = {person.id: PersonRow(id=person.id, **said)} if said else {}
    return Assessor(rules, Prior(), rows, set(), NOW).assess(person, 1)


def judged(venue, published, position="Professor", **facts):
    shown = profile((position, -3, None))
    rule = rules_for(venue, {}).rules.qualification
    verdict = judge(rule, published, None, career_of(shown, NOW.year))
    person = Person(id=BO, profile=shown, qualification=verdict, **facts)
    return Person.model_validate_json(person.model_dump_json())


@pytest.mark.parametrize(
    ("marks", "posts"),
    [
        ("++", [("Associate Professor", -9, None), ("MSc student", 0, 2)]),
        ("++", [("Professor", -9, None), ("Founder", -2, None)]),
        ("++", [("Postdoc", -5, -3), ("Engineer", -3, None), ("PhD student", -9, -5)]),
        ("++", [("PhD student", -8, -3), ("Research Scientist", -3, None)]),
        ("++", [("Assistant Professor", -1, None), ("PhD student", -7, None)]),
        ("++", [("Research Fellow", -1, None)]),
        ("++", [("PhD student", -6, -1), ("Research Fellow", -1, None)]),
        ("++", [("Lecturer", -3, None), ("MS student", -5, -3)]),
        ("-+", [("PhD student", -2, 2), ("Research Intern", 0, 0)]),
        ("-+", [("PhD student", None, None), ("MS student", -1, 0)]),
        ("-+", [("PhD student", -2, None), ("Research Fellow", -4, -2)]),
        ("-+", [("PhD student", -2, None), ("PhD student", -4, -2)]),
        ("-+", [("PhD student", -4, 1), ("Assistant Professor", 1, None)]),
        ("?+", [("PhD student", -5, 0), ("Scientist", 0, None)]),
        ("?+", [("PhD student", -9, None), ("Researcher", -2, None)]),
        ("?+", [("Instructor", -1, None), ("PhD student", -3, None)]),
        ("?+", [("Assistant Professor", -6, -2), ("PhD student", -2, None)]),
        ("?+", [("MS student", -4, -2), ("Applied Scientist", -2, None)]),
        ("??", [("Researcher", -2, None), ("Undergrad student", -6, -2)]),
        ("??", [("Researcher", -2, None)]),
        ("??", [("Researcher", 0, None), ("Undergrad student", -2, 2)]),
        ("??", [("Researcher", 0, None), ("MS student", -2, 0)]),
        ("??", [("Engineer", -2, None), ("PhD student", -3, -2)]),
        ("?+", [("PhD Research Scientist", -5, None)]),
        ("??", [("Research Assistant of Prof. Oak", -1, None)]),
        ("??", [("Student, Faculty of Engineering", -1, None)]),
        ("-?", [("Incoming PhD student", 0, None), ("Undergrad student", -3, 1)]),
        ("?+", [("Incoming Assistant Professor", 0, None), ("PhD student", -4, 1)]),
        ("-+", [("PhD student (advisor: Prof. Oak)", -2, None)]),
        ("--", [("MS student (Prof. Oak lab)", -1, None)]),
        ("--", [("Undergraduate researcher with Prof. Oak", -1, None)]),
        ("++", [("Researcher, Professor of Physics", -1, None)]),
        ("++", [("Professor, Faculty of Law", -1, None)]),
        ("--", [("MS student", 0, 2), ("Teaching Assistant", 0, None)]),
        ("--", [("Undergrad student", -2, 1), ("PhD student", 1, 6)]),
    ],
)
def test_the_whole_history_decides_at_arr(marks, posts):
    """The marks are the verdicts on 2 papers and on 3. The first post is the one that decides."""
    rule = rules_for(ARR, {}).rules.qualification
    for listed in (posts, posts[::-1]):
        career = career_of(profile(*listed), NOW.year)
        verdicts = [judge(rule, papers(number), None, career) for number in (2, 3)]
        assert "".join(MARKS[verdict.status] for verdict in verdicts) == marks
        assert f'"{posts[0][0]}"' in verdicts[1].evidence


def test_the_prior_takes_the_highest_current_post():
    shown = profile(("Professor", -9, None), ("MS student", 0, None))
    assert main_position(shown, NOW.year) == "Professor"


@pytest.mark.parametrize(
    ("venue", "published", "status", "shortfall"),
    [
        (ICML_2027, papers(12, "ICML 2022"), "qualified", None),
        (ICML_2027, papers(1), "unknown", "papers"),
        (ICML_2027, papers(4, "WACV 2022"), "unknown", "papers"),
        (ICML_2027, papers(4, "CoRR 2022"), "unqualified", "no-papers"),
        (ICML_2027, [], "unqualified", "no-papers"),
        (ICML, papers(12, "ICML 2022"), "unknown", "first-author"),
        (ICML, papers(1, first=True), "unknown", "papers"),
        (COLM, papers(12), "unknown", "first-author"),
        (COLM, papers(1, first=True), "unqualified", "papers"),
        ("NeurIPS.cc/2026/Conference", papers(4), "unqualified", "first-author"),
        (IJCAI, papers(4), "unqualified", "papers"),
        ("KDD.org/2027/Research_Track_Cycle_2", papers(2), "unqualified", "papers"),
        (ICLR_2027, papers(4, "WACV 2022"), "unqualified", "papers"),
        ("ICLR.cc/2029/Conference", papers(4, "WACV 2022"), "unknown", "papers"),
        ("ACM.org/SIGIR/2027/Conference", papers(9), "unknown", None),
        ("NeurIPS.cc/2025/Conference", [], "unknown", None),
    ],
)
def test_unqualified_needs_a_rule_that_is_not_our_guess(venue, published, status, shortfall):
    found = assess(venue, judged(venue, published))
    assert found.eligibility == status
    assert found.shortfall == shortfall


@pytest.mark.parametrize(("number", "status"), [(0, "unqualified"), (3, "unknown")])
def test_a_student_under_the_rule_of_an_earlier_cycle(number, status):
    later = "aclweb.org/ACL/ARR/2029/March"
    assert assess(later, judged(later, papers(number), "MS student")).eligibility == status


def test_the_lines_in_the_manual_set_icmls_real_rule(site, cli):
    manual = (ROOT / "docs" / "venues.md").read_text()
    config = write("icml.toml", re.search(r"(?s)```toml\n(.*?)```", manual)[1])
    site.qualify(BO)
    site.world.add_publication([CY], "Kites", "ICML 2023 Poster", "ICML.cc/2023/Conference")

    def statuses(*flags):
        result = cli("who", "--venue", "icml2027", BO, CY, "--format", "json", *flags)
        return [person["status"] for person in result.json["people"]]

    assert statuses() == ["qualified", "unknown"]
    assert statuses("--config", config) == ["unqualified", "unqualified"]
    assert not rules_for(ICML_2027, load_settings(config).venues).rules.doubt("qualification")


@pytest.mark.parametrize(
    ("venue", "barred", "status"),
    [
        (ARR, None, "unqualified"),
        (IJCAI, None, "qualified"),
        (ICLR_2027, "organiser", "unqualified"),
    ],
)
def test_some_venues_accept_organisers(venue, barred, status):
    by_profile = assess(venue, judged(venue, [], organiser=True))
    by_file = assess(venue, judged(venue, []), organiser=True)
    for found in (by_profile, by_file):
        assert found.barred == barred
        assert found.eligibility == status
    assert by_profile.public.organiser
    assert by_profile.public.eligibility == status
    assert (by_file.public or by_file).eligibility == "unqualified"


@pytest.mark.parametrize(("venue", "matters"), [(ARR, False), (IJCAI, False), (ICLR_2027, True)])
def test_an_unreadable_role_matters_only_where_organisers_are_barred(venue, matters):
    found = assess(venue, judged(venue, papers(5), role_failure="refused"))
    assert found.role_unknown is matters
    assert bool(found.failure) is matters


@pytest.mark.parametrize(
    ("shown", "stated", "public", "private"),
    [
        ("MS student", "Professor", "unqualified", "qualified"),
        ("Professor", "MS student", "qualified", "unqualified"),
        ("Professor", "PhD student", "qualified", "unqualified"),
        ("Engineer", "Postdoc", "unknown", "qualified"),
    ],
)
def test_a_position_in_the_people_file_overrules_in_private(shown, stated, public, private):
    found = assess(ARR, judged(ARR, papers(2), shown), position=stated)
    assert found.eligibility == private
    assert f'people file gives the position "{stated}"' in found.evidence
    assert found.public.eligibility == public
    assert "people file" not in found.public.evidence


@pytest.mark.parametrize(
    ("stated", "status"), [("MS student", "unqualified"), ("Prof", "unchecked")]
)
def test_a_position_in_the_people_file_applies_offline(stated, status):
    found = assess(ARR, Person(id=BO), position=stated)
    assert found.eligibility == status
    assert (found.public or found).eligibility == "unchecked"


@pytest.mark.parametrize(
    ("shown", "before", "shortfall", "stated", "after"),
    [
        ("PhD student", "qualified", None, None, "qualified"),
        ("PhD student", "qualified", None, "Professor", "qualified"),
        ("Professor", "qualified", None, "PhD student", "unknown"),
        ("Professor", "qualified", None, "Undergraduate", "unqualified"),
        ("MS student", "unqualified", "stage", "Professor", "unknown"),
        ("PhD student", "unqualified", "papers", "Professor", "unknown"),
        ("PhD student", "unqualified", "no-papers", "Professor", "unqualified"),
        ("Professor", "unqualified", "papers", "PhD student", "unqualified"),
    ],
)
def test_an_export_with_one_position_and_one_verdict(shown, before, shortfall, stated, after):
    verdict = Qualification(status=before, shortfall=shortfall)
    person = Person(id=BO, profile=Profile(position=shown), qualification=verdict)
    assert assess(ARR, person, position=stated).eligibility == after


@pytest.mark.parametrize(
    ("at_every_stage", "requests", "status"), [((), 1, "unknown"), ([BO], 2, "qualified")]
)
def test_papers_that_were_not_read_count_against_nobody(site, at_every_stage, requests, status):
    site.qualify(BO)
    site.world.add_publication([BO], "Old", "ICLR 2020", "ICLR.cc/2020/Conference", v1=True)
    client = connect()
    bo = next(each for each in read_people(client, [BO], refresh=False) if each.id == BO)
    for _ in ("cold", "warm"):
        verdicts = Lookups(client).verdicts([bo], rules_for(ARR, {}).rules, None, at_every_stage)
        person = bo.revised(qualification=verdicts[BO])
        assert assess(ARR, person).eligibility == "qualified"
        assert assess(ARR, person, position="PhD student").eligibility == status
        assert sum(map(is_lookup, site.requests)) == requests


def test_papers_cached_without_their_pages_are_fetched_again(site, home):
    note = site.world.add_publication([BO], "Kites", "IJCAI 2024", "dblp.org/conf/IJCAI/2024")
    note["content"]["_bibtex"] = {"value": "@inproceedings{k,\n pages={8700-8703}\n}"}
    client = connect()
    rules = rules_for(ICLR_2027, {}).rules
    assert Lookups(client).verdicts([Person(id=BO)], rules, None)[BO].status == "unqualified"
    for file in home.rglob("publications/*.json"):
        entry = json.loads(file.read_text())
        for paper in entry["value"]:
            del paper["pages"]
        file.write_text(json.dumps(entry))
    assert Lookups(client).verdicts([Person(id=BO)], rules, None)[BO].status == "unqualified"
    assert sum(map(is_lookup, site.requests)) == 3
