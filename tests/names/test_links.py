import json
from pathlib import Path

import pytest

from nominate_openreview import load_portfolio, load_settings, make_plan
from nominate_openreview.core.identity import merge_people
from nominate_openreview.core.people import Person, Profile
from tests.support import ADA, BO, CY, DEE, NO_RULES, write

BO2, LARCH = "~Bo_Marsh2", "~D._Larch7"
ROSTER = f"name,id\nBo Marsh,{BO2}\nCy Fenn,{CY}\nDee Larch,{LARCH}\nEli Oak,~Eli_Oak1\n"
PLAN = "plan", "--papers", "papers.csv", "--people", "roster.csv", "--format", "json"


def ids(document):
    return {person["id"] for person in document["people"]}


def test_a_roster_links_names_offline_and_may_list_other_people(cli, table):
    write("roster.csv", ROSTER)
    result = cli(*PLAN)
    assert ids(result.json) == {BO2, CY, LARCH}
    assert result.person(LARCH)["name"] == "Dee Larch"
    assert "Warning: roster.csv" not in result.err


@pytest.mark.parametrize("name", ["ZOË WREN", "zoe wren", '"Wren, Zoë"'])
def test_case_accents_and_order_do_not_matter(cli, name):
    write("papers.csv", "id,authors\np,Zoë Wren\n")
    write("roster.csv", f"Name,OpenReview ID\n{name},~Z._Wren3\n")
    assert ids(cli(*PLAN).json) == {"~Z._Wren3"}


def test_a_name_on_two_rows_links_to_nobody(cli, table):
    write("roster.csv", f"{ROSTER}bo marsh,{BO}\n")
    result = cli(*PLAN)
    assert ids(result.json) == {"Bo Marsh", CY, LARCH}
    assert result.said.count("Warning: The people file has the name 'Bo Marsh'") == 1


@pytest.mark.parametrize("authors", ["Dee Larch;Cy Fenn", f"{LARCH};{CY}"])
@pytest.mark.parametrize(
    ("flags", "row", "nominee"),
    [
        (("--exclude", "dee larch"), "", CY),
        (("--pin", "p=Fenn, Cy"), "", CY),
        ((), "Dee Larch,,,no\n", CY),
        ((), "Dee Larch,TBD,,no\n", CY),
        ((), "Dee Larch,dee@lab.example,,yes\n", LARCH),
    ],
)
def test_flags_and_rows_may_use_a_linked_name(cli, authors, flags, row, nominee):
    write("papers.csv", f"id,authors\np,{authors}\n")
    write("roster.csv", f"name,id,risk,available\nDee Larch,{LARCH},0.001,\nCy Fenn,{CY},,\n{row}")
    result = cli(*PLAN, *flags)
    assert result.nominees[0] in (nominee, result.person(nominee)["name"])


def test_a_link_beats_an_id_that_only_resembles_the_name():
    papers = write("papers.csv", f"id,authors\np,Bo Marsh\nq,{BO}\n")
    plan = make_plan(load_portfolio(papers), load_settings(people=write("roster.csv", ROSTER)))
    assert {person.id: person.aliases for person in plan.people} == {BO: (), BO2: ("Bo Marsh",)}


def test_a_nominee_s_name_means_the_author_before_a_namesake_in_the_roster(cli):
    write("papers.csv", f"id,authors,nominee\np,{BO}|{CY},Bo Marsh\n")
    write("roster.csv", ROSTER)
    assert cli(*PLAN).json["papers"][0]["problems"] == []


def test_a_mistyped_id_is_still_warned_of(cli):
    write("papers.csv", f"id,authors\np,{BO}\n")
    write("roster.csv", "name,id,available\nBo Marsh,~Bo_Mrash1,no\nEli Oak,~Eli_Oak1,no\n")
    result = cli(*PLAN)
    assert "~Bo_Mrash1 matches no author" in result.said
    assert "Eli_Oak1" not in result.said


def test_linked_names_are_looked_up(site, namesakes, cli, table):
    write("roster.csv", f"name,id\nBo Marsh,{BO2}\nDee Larch,{DEE}\n")
    result = cli(*PLAN, "--venue", "iclr2027", "--look-up")
    assert result.person(BO2)["eligibility"] == "qualified"
    assert result.person(DEE)["eligibility"] == "unqualified"
    assert result.person("Cy Fenn")["eligibility"] != "qualified"
    assert not any("fullname" in request.query for request in site.requests)


def test_batch_links_names_before_it_merges_papers(cli):
    write("a.csv", "title,authors\nKites,Dee Larch;Bo Marsh\n")
    write("b.csv", f"title,authors\nKites,{LARCH}|{BO2}\nLadders,{BO}\n")
    write("roster.csv", ROSTER)
    cli("batch", "a.csv", "b.csv", "--out-dir", "lab", "--people", "roster.csv")
    lab = json.loads(Path("lab/lab.json").read_text())
    assert sorted(paper["title"] for paper in lab["papers"]) == ["Kites", "Ladders"]
    assert ids(lab) == {BO, BO2, LARCH}


def test_a_linked_name_can_be_excluded_from_live_papers(site, cli):
    site.three_papers()
    write("roster.csv", f"name,id\nBobby M,{BO}\n")
    flags = "--people", "roster.csv", "--exclude", "Bobby M", "--format", "json"
    assert cli("plan", "--venue", NO_RULES, *flags).nominees[0] == ADA


def test_a_profile_is_preferred_to_a_failed_look_up():
    failed = Person(id=BO, profile_failure="the look-up failed")
    missing = Person(id=BO, profile=Profile(found=False))
    assert merge_people([failed, missing]) == [missing]
    assert merge_people([Person(id=BO), failed]) == [failed]


def test_an_id_without_its_tilde_is_warned_of(cli, table):
    people = write("people.csv", "id,name\nBo_Marsh1,Bo Marsh\n17,Cy Fenn\n")
    said = cli("check", "--venue", "iclr2027", "--papers", table, "--people", people).said
    assert said.count("needs its ~") == 1
    assert f"needs its ~: {BO}" in said
