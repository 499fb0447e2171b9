import json
from pathlib import Path

import pytest

from nominate_openreview import load_settings
from tests.support import CY, DEE, finish, write

pytestmark = pytest.mark.slow

BO2 = "~Bo_Marsh2"
TABLE = "--venue", "iclr2027", "--papers", "papers.csv", "--look-up"
RIGHT, WHICH, SAVE = "right people", "Which one is Bo Marsh", "Save "


def answer(child, *dialogue):
    for question, reply in dialogue:
        child.expect_exact(question)
        child.sendline(reply)
    return finish(child)


def ids_in_plan(name="plan.json"):
    return {person["id"] for person in json.loads(Path(name).read_text())["people"]}


def test_confirmed_names_are_used_and_saved(namesakes, table, terminal):
    child = terminal("plan", *TABLE, "--out", "plan.json")
    answer(child, (RIGHT, "y"), (WHICH, "9"), (WHICH, "2"), (SAVE, "y"))
    assert ids_in_plan() == {BO2, CY, DEE}
    assert {row.id for row in load_settings(people="people.csv").people_rows} == {BO2, CY, DEE}
    again = finish(terminal("check", *TABLE, "--people", "people.csv"))
    assert RIGHT not in again.out
    assert again.code == 3


def test_enter_confirms_nothing(namesakes, table, terminal):
    answer(terminal("plan", *TABLE, "--out", "plan.json"), (RIGHT, ""), (WHICH, ""))
    assert ids_in_plan() == {"Bo Marsh", "Cy Fenn", "Dee Larch"}
    assert not Path("people.csv").exists()


def test_wrong_rows_stay_unconfirmed_and_the_people_file_is_kept(namesakes, table, terminal):
    write("people.csv", "name,max_papers\nDee Larch,1\n")
    child = terminal("plan", *TABLE, "--people", "people.csv", "--out", "plan.json")
    answer(child, (RIGHT, "1"), (WHICH, ""), (SAVE, "y"))
    assert ids_in_plan() == {"Bo Marsh", "Cy Fenn", DEE}
    assert Path("people.csv").read_text() == "name,max_papers\nDee Larch,1\n"
    saved = load_settings(people="people-2.csv").people_rows
    assert [(row.id, row.max_papers) for row in saved] == [(DEE, 1)]


def test_yes_confirms_no_name(site, table, terminal):
    child = terminal("plan", *TABLE, "--out", "plan.json", "--confirm", "--yes")
    child.sendeof()
    finish(child)
    assert ids_in_plan() == {"Bo Marsh", "Cy Fenn", "Dee Larch"}


def test_batch_asks_before_it_merges(site, namesakes, table, terminal):
    site.venue("ICLR.cc/2027/Conference")
    write("other.csv", "title,authors\nKites,Cy Fenn;Bo Marsh\n")
    child = terminal("batch", table, "other.csv", "--venue", "iclr2027", "--out-dir", "lab")
    answer(child, (RIGHT, "y"), (WHICH, "2"), (SAVE, "n"))
    assert ids_in_plan("lab/lab.json") == {BO2, CY, DEE}
    assert not Path("people.csv").exists()
