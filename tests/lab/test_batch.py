import json
from collections import Counter
from pathlib import Path

import pytest

from nominate_openreview import load_plan
from nominate_openreview.sandbox import cast
from tests.recording.people import shown
from tests.support import ADA, BO, CY, DEE, FIELD, ICML, NO_RULES, is_lookup, write

BATCH = ("batch", "exports", "--out-dir", "lab")
PAT = "~Pat_Steady1"


@pytest.fixture
def members(site, export):
    site.conference, accounts = cast.lab(site.world, ICML)
    for account in accounts:
        assert export(account.id).code == 0
    site.requests.clear()
    return [account.id for account in accounts]


def member_plans():
    return {plan.account: plan for plan in map(load_plan, Path("lab/members").iterdir())}


def test_the_round_trip(site, cli, members, export):
    first = cli(*BATCH)
    assert first.code == 0
    assert site.requests == []
    assert "People over the cap 1 0 Most papers for one nominee 6 2" in first.said
    assert "Still to apply: 10 fixes" in Path("lab/summary.md").read_text()
    planned = [paper.nominee for paper in load_plan("lab/lab.json").papers]
    for done, member in enumerate(members, start=1):
        site.become(member)
        assert cli("apply", f"lab/members/{member[1:]}.json", "--yes").code == 0
        if done == 1:
            export(member)
            assert "Still to apply: 7 fixes" in cli(*BATCH).out
    assert site.named == planned
    assert len(site.posted) == 10
    assert max(Counter(site.named).values()) == 2
    for member in members:
        export(member)
    assert "Nothing to apply" in cli(*BATCH).out


def test_each_change_is_in_exactly_one_members_file_which_holds_no_risk(cli, members):
    cli(*BATCH, "--people", write("people.csv", f"id,risk\n{PAT},0.00123456"))
    lab = load_plan("lab/lab.json")
    files = member_plans()
    changes = [p.id for plan in files.values() for p in plan.papers if plan.changes(p)]
    assert sorted(changes) == sorted(p.id for p in lab.papers if lab.changes(p))
    assert sorted(files) == members
    for member, plan in files.items():
        assert all(member in paper.authors for paper in plan.papers)
        assert plan.risk is None
        assert ({person.risk for person in plan.people}) == {None}
    holding = [path.name for path in Path("lab").rglob("*.*") if "123456" in path.read_text()]
    assert holding == ["lab.json"]
    assert "holds no risks" in cli("explain", "lab/members/Ada_Quill1.json", 1).out


def test_neither_the_labs_plan_nor_anothers_can_be_applied(site, cli, members):
    cli(*BATCH)
    site.become(ADA)
    assert "your own file" in cli("apply", "lab/lab.json", "--yes").err
    assert "This plan is for Ben Tarn" in cli("apply", "lab/members/Ben_Tarn1.json", "--yes").err
    assert site.posted == []


def test_an_export_holds_what_planning_needs_and_nothing_private(members):
    text = Path("exports/Ada_Quill1.json").read_text()
    for private in ("abstract", "/pdf/", "token", "risk", "@uni.example"):
        assert private not in text
    export = json.loads(text)
    assert export["format_version"] == 1
    assert export["complete"] is True
    assert all(person["qualification"] for person in export["portfolio"]["people"])


def test_an_export_cut_short_says_so_and_the_next_run_completes_it(site, cli, export):
    site.three_papers(ICML)
    site.inject("long-429", is_lookup, skip=2, times=99)
    result = export(ADA)
    assert result.code == 3
    assert "incomplete" in result.said
    assert "is incomplete" in cli(*BATCH).said
    site.faults.clear()
    assert export(ADA).code == 0
    assert "incomplete" not in cli(*BATCH).said


def test_a_paper_seen_twice_counts_once_and_the_newest_wins(site, cli, export):
    venue = site.venue()
    note = venue.submit("Kites", [BO, CY, ADA], [CY])
    export(BO)
    venue.revise(note, **{FIELD: [BO]})
    export(ADA)
    result = cli(*BATCH, "--format", "json")
    assert [paper["current"] for paper in result.json["papers"]] == [[BO]]
    assert "disagree on the nominee of #1" in result.said


def test_aliases_and_names_merge_across_files(site, cli, export):
    venue = site.venue()
    venue.submit("Kites", [BO, ADA])
    venue.submit("Ladders", ["~B._Marsh1", CY])
    export(ADA)
    export(CY)
    write("exports/more.csv", f"id,authors\nx,Bo Marsh|{DEE}\n")
    result = cli(*BATCH, "--format", "json", "--variant", "hard", "--limit", 1)
    assert [person["id"] for person in result.json["people"]] == [ADA, BO, CY, DEE]
    assert sum("Marsh" in nominee for nominee in result.nominees) == 1


def test_several_venues_are_refused_unless_the_config_names_them(site, cli, export):
    for venue in (NO_RULES, "EX.cc/2028/Conference"):
        site.three_papers(venue)
        export(ADA, name=venue[6:10])
    assert "Mixed venues" in cli(*BATCH).err
    assert not Path("lab").exists()
    config = write("c.toml", '[lab]\nvenues = ["EX.cc/2027", "EX.cc/2028"]')
    assert cli(*BATCH, "--config", config).code == 0
    plans = map(load_plan, sorted(Path("lab").glob("*/lab.json")))
    assert [plan.venue for plan in plans] == [NO_RULES, "EX.cc/2028/Conference"]


def test_groups_are_summed_and_missing_members_listed(cli, members):
    groups = f'[lab.groups]\nkites = ["{ADA}", "Ben Tarn"]\nclocks = ["~Eve_Away1"]'
    said = cli(*BATCH, "--config", write("c.toml", groups)).said
    assert "kites 2 6" in said
    assert "No export or table from Eve Away (~Eve_Away1)" in said


def test_a_login_adds_the_admins_papers_and_looks_up_the_tables_people(site, cli):
    site.venue(ICML).submit("Kites", [DEE, ADA])
    site.qualify(ADA, CY)
    write("exports/theirs.csv", f"id,authorids\nx,{BO}|{CY}\n")
    online = (*BATCH, "--venue", "ICML.cc/2026", "--format", "json")
    assert cli(*online).nominees == [CY, ADA]
    assert cli(*online, "--offline").nominees == [BO]
    site.drop_credentials()
    assert "plans offline" in cli(*online).said


def test_a_member_file_from_an_earlier_run_is_pointed_out(cli, members):
    cli(*BATCH)
    Path("exports/Dev_Holt1.json").unlink()
    assert "Dev_Holt1.json is from an earlier run" in cli(*BATCH).said


def test_the_output_folder_may_be_among_the_inputs(cli, members):
    first, second = (cli(*BATCH[:3], "exports/lab", "--format", "json") for _ in range(2))
    assert first.code == 0
    assert first.out == second.out


def test_odd_ids_get_files_of_their_own_inside_the_folder(cli):
    write("exports/t.csv", "id,authorids\n1,../../a\n2,A\n3,a\n")
    assert cli(*BATCH).code == 0
    assert len({path.name.casefold() for path in Path("lab/members").iterdir()}) == 3


def test_every_bad_file_is_named_and_nothing_is_written(cli, members):
    write("exports/cut.json", Path("exports/Ada_Quill1.json").read_text()[:300])
    write("exports/odd.csv", "name,age\n")
    result = cli(*BATCH)
    assert "cut.json is corrupt" in result.err
    assert "odd.csv" in result.err
    assert not Path("lab").exists()


@pytest.mark.parametrize("overruled", ["", "yes"])
def test_a_summary_gives_no_all_clear_on_nominees_whom_nobody_checked(cli, overruled):
    papers = write("p.csv", "id,authors,nominee\n1,A|B,A\n")
    people = write("people.csv", f"id,qualified\nA,{overruled}\n")
    result = cli(
        "batch", papers, "--people", people, "--venue", ICML, "--offline", "--out-dir", "l"
    )
    summary = Path("l/summary.md").read_text()
    assert "could not be checked" in summary.splitlines()[0]
    assert "pass" not in summary
    assert "--look-up" not in result.said


@pytest.mark.parametrize("overruled", ["", "yes"])
def test_a_summary_says_whose_look_up_failed(site, cli, overruled):
    site.venue(ICML).submit("Kites", [ADA, BO], [BO])
    site.qualify(ADA, BO)
    site.inject("403", lambda request: request.query.get("content.authorids") == BO, times=9)
    assert cli("export", "--venue", ICML, "--out", "ada.json").code == 3
    people = write("people.csv", f"id,qualified\n{BO},{overruled}\n")
    cli("batch", "ada.json", "--people", people, "--out-dir", "l")
    summary = Path("l/summary.md").read_text().replace("\\", "")
    assert "could not be checked" in summary.splitlines()[0]
    assert shown(BO) in summary.partition("UNKNOWN")[2].partition("| Member")[0]
