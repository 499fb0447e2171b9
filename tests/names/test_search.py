import csv
from pathlib import Path

import pytest

from nominate_openreview import connect, load_settings
from nominate_openreview.platform.name_search import search_names
from tests.support import ADA, BO, CY, DEE, write

BO2, BO3 = "~Bo_Marsh2", "~Bo_Marsh3"
INIT = "init", "--papers", "papers.csv", "--look-up"
WHO = "who", "--venue", "iclr2027"


def is_search(request):
    return "fullname" in request.query


def searches(site):
    return sorted(request.query["fullname"] for request in site.requests if is_search(request))


def rows(name="people.csv"):
    with Path(name).open(encoding="utf-8") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def test_each_distinct_name_is_searched_for_once_and_cached(site):
    names = ["Bo Marsh", "MARSH, Bo", "Cy Fenn", "Nobody Here"]
    found = search_names(connect(), names, refresh=False)
    assert search_names(connect(), names, refresh=False) == found
    assert searches(site) == ["bo marsh", "cy fenn", "nobody here"]
    assert [each.id for each in found["MARSH, Bo"].candidates] == [BO]


def test_searches_overlap_and_leave_the_reserve(site):
    site.search_quota = 10
    site.delay = 0.03
    found = search_names(connect(), [f"Name {letter}" for letter in "abcdefghijkl"], refresh=False)
    assert 1 < len(searches(site)) <= 8
    assert site.most_in_flight > 1
    assert sum("reserve" in each.failure for each in found.values()) == 12 - len(searches(site))


@pytest.mark.parametrize("fault", ["degraded", "500", "html", "403", "long-429"])
def test_a_failed_search_is_not_nobody_and_is_not_cached(site, cli, table, fault):
    site.world.search_is_down = fault == "degraded"
    if fault != "degraded":
        site.inject(fault, is_search, times=99)
    answers = cli(*WHO, "Cy Fenn", "--format", "json").json
    assert [person["status"] for person in answers["people"]] == ["unknown"]
    assert answers["not_found"] == []
    assert cli(*INIT).code == 3
    assert "search failed" in rows()["Cy Fenn"]["look_up"]
    site.world.search_is_down = False
    site.faults.clear()
    assert cli(*INIT).code == 0
    assert rows("people-2.csv")["Cy Fenn"]["id"] == CY
    assert "failed" not in Path("people-2.csv").read_text()


def test_who_answers_for_each_profile_with_exactly_that_name(namesakes, cli):
    result = cli(*WHO, "marsh, bo", "Eli Oak", CY, "--format", "json")
    assert result.code == 0
    assert [
        (p["id"], p["asked"], p["institution"], p["status"]) for p in result.json["people"]
    ] == [
        (BO, "marsh, bo", "Uni", "unqualified"),
        (BO2, "marsh, bo", "Kite College", "qualified"),
        (BO3, "marsh, bo", "Ladder Institute", "unqualified"),
        (CY, CY, None, "unqualified"),
    ]
    assert result.json["not_found"] == ["Eli Oak"]
    assert "Professor, Kite College" in cli(*WHO, "Bo Marsh").out


def test_who_shows_five_namesakes_and_says_that_there_are_more(site, cli):
    for number in range(2, 25):
        site.world.add_person("Bo Marsh", number=number)
    result = cli(*WHO, "Bo Marsh", "--format", "json")
    assert len(result.json["people"]) == 5
    assert "More profiles" in result.said


def test_who_takes_the_people_file_s_link_without_a_search(site, namesakes, cli):
    write("roster.csv", f"name,id\nBo Marsh,{BO2}\n")
    people = cli(*WHO, "Bo Marsh", "--people", "roster.csv", "--format", "json").json["people"]
    assert [(each["id"], each["institution"]) for each in people] == [(BO2, "Kite College")]
    assert searches(site) == []


@pytest.mark.parametrize("text", ["~Bo_Marsh", "Bo_Marsh1", "", "? !"])
def test_who_refuses_text_that_is_neither_a_name_nor_an_id(site, cli, text):
    assert cli(*WHO, text).code == 1
    assert site.requests == []


def test_who_says_that_a_profile_look_up_failed(site, cli):
    site.inject("no-profiles", lambda request: request.path == "/profiles/search")
    result = cli(*WHO, BO)
    assert "look-up failed" in result.said
    assert "no profile" not in result.said


def test_init_fills_in_a_unique_name_and_lists_namesakes(namesakes, cli, table):
    result = cli(*INIT)
    assert result.code == 0
    assert "review people.csv" in result.said
    assert {name: row["id"] for name, row in rows().items()} == {
        "Bo Marsh": "",
        "Cy Fenn": CY,
        "Dee Larch": DEE,
    }
    assert f"{BO2} (Professor, Kite College) http" in rows()["Bo Marsh"]["candidates"]
    assert "Marshall" not in rows()["Bo Marsh"]["candidates"]
    assert "Warning" not in cli("plan", "--papers", table, "--people", "people.csv").err


def coauthors(site, one, other):
    site.world.add_publication([one, other], "Joint Work", "ICML 2023", "ICML.cc/2023/Conference")


def related(site, one, other):
    site.world.accounts[one].profile["content"]["relations"].append({"username": other})


@pytest.mark.parametrize(
    ("ties", "chosen"),
    [
        ([(coauthors, ADA, BO2)], BO2),
        ([(coauthors, CY, BO3)], BO3),
        ([(coauthors, CY, "~B._Marsh1")], BO),
        ([(related, ADA, BO2)], BO2),
        ([(related, BO3, CY)], BO3),
        ([(coauthors, DEE, BO2)], ""),
        ([(coauthors, ADA, BO2), (related, CY, BO3)], ""),
    ],
)
def test_a_namesake_stands_out_by_a_tie_to_the_user_or_the_paper(
    site, namesakes, cli, table, ties, chosen
):
    for tie, one, other in ties:
        tie(site, one, other)
    cli(*INIT)
    assert rows()["Bo Marsh"]["id"] == chosen


def test_nobody_stands_out_if_a_list_of_coauthors_could_not_be_read(site, namesakes, cli, table):
    coauthors(site, ADA, BO2)
    site.inject("403", lambda request: request.query.get("content.authorids") == CY)
    cli(*INIT)
    assert rows()["Bo Marsh"]["id"] == ""


def test_init_copies_an_existing_people_file_and_adds_to_the_copy(site, namesakes, cli, table):
    old = f"Name;Profile;Risk %;Room\nCy Fenn;;5;B12\nBo Marsh;{BO3};;\nEli Oak;~Eli_Oak1;2;\n"
    write("people.csv", old)
    cli(*INIT)
    assert Path("people.csv").read_text() == old
    assert searches(site) == ["cy fenn", "dee larch"]
    assert rows("people-2.csv")["Cy Fenn"]["Room"] == "B12"
    copied = load_settings(people="people-2.csv").people_rows
    assert [(row.id, row.risk) for row in copied] == [
        (CY, 0.05),
        (BO3, None),
        ("~Eli_Oak1", 0.02),
        (DEE, None),
    ]


def test_init_adds_no_second_row_for_someone_who_is_listed_under_another_id(site, cli, table):
    write("people.csv", "name,id\nBo Marsh,~B._Marsh1\n")
    cli(*INIT)
    copied = load_settings(people="people-2.csv").people_rows
    assert [row.id for row in copied] == ["~B._Marsh1", CY, DEE]


def test_text_from_a_profile_cannot_become_a_formula_or_a_new_row(site, cli, table):
    site.world.add_person("Bo Marsh", institution='=1+1",\n~Evil1,Bo Marsh', number=2)
    cli(*INIT)
    assert [row.id for row in load_settings(people="people.csv").people_rows] == [
        "Bo Marsh",
        CY,
        DEE,
    ]


def test_a_name_without_a_profile_does_not_send_the_user_in_a_circle(site, cli):
    write("papers.csv", "title,authors,nominee\nKites,Nobody Here,Nobody Here\n")
    check = "check", "--venue", "iclr2027", "--papers", "papers.csv", "--look-up"
    assert "nominate-or init" in cli(*check).said
    cli(*INIT)
    assert "nominate-or init" not in cli(*check, "--people", "people.csv").said
    assert "left as it is" in cli(*INIT).said
    assert not Path("people-2.csv").exists()
