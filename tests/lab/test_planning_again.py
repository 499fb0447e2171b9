"""`batch --keep`, members' own terms, the price of edits, and the files that a command reads."""

import re
from pathlib import Path

import pytest

from nominate_openreview import load_plan
from tests.recording.people import shown
from tests.support import ADA, BO, CY, DEE, FIELD, NO_RULES, write

BATCH = ("batch", "exports", "--out-dir", "lab", "--format", "json")
AGAIN = ("batch", "exports", "--out-dir", "again", "--keep", "lab/lab.json", "--format", "json")
OUR_TERMS = r"(?i)\b(objective|draws|stability|variant|sanction|penalty|pool|baseline)s?\b"


def risks(**known):
    rows = "".join(f"{globals()[name.upper()]},{risk}\n" for name, risk in known.items())
    return "--people", write("people.csv", f"id,risk\n{rows}")


def since():
    text = Path("again/summary.md").read_text().replace("\\", "").replace("&gt;", ">")
    return text.partition("since the agreed plan\n\n")[2].partition("\n\n")[0].splitlines()


def to_tell(*people):
    *others, last = map(shown, people)
    return f"- Please tell {', '.join(others)} and {last}."


@pytest.fixture
def agreed(site, cli, export):
    site.three_papers()
    export(ADA)
    assert cli(*BATCH).nominees == [BO, CY, ADA]
    return site.conference


def test_an_agreed_nominee_is_not_moved_for_a_gain_and_is_still_to_be_applied(site, cli, agreed):
    result = cli(*AGAIN, *risks(bo=0.5))
    assert result.nominees == [BO, CY, ADA]
    assert [paper["current"] for paper in result.json["papers"]] == [[DEE]] * 3
    assert since() == ["- Nothing, so nobody needs to be told."]
    site.become(ADA)
    assert cli("apply", "again/members/Ada_Quill1.json", "--yes").code == 0
    assert site.named == [BO, CY, ADA]


def test_a_least_gain_moves_only_those_who_are_worth_it(cli, agreed):
    known = risks(bo=0.5, cy=0.05, ada=0.01, dee=0.02)
    assert cli(*AGAIN, *known, "--min-gain", 0.1).nominees == [ADA, CY, ADA]
    assert since() == [f"- #1: {shown(BO)} -> {shown(ADA)}.", to_tell(ADA, BO)]


def test_a_problem_moves_an_agreed_nominee_and_the_summary_does_not_say_why(cli, agreed):
    away = write("people.csv", f"id,available\n{CY},no\n")
    # Dee is the current nominee, so going back to Dee needs no edit.
    assert cli(*AGAIN, "--people", away).nominees == [BO, DEE, ADA]
    assert since() == [f"- #2: {shown(CY)} -> {shown(DEE)}.", to_tell(ADA, CY, DEE)]
    assert "available" not in Path("again/summary.md").read_text()


@pytest.mark.parametrize(("others", "nominees"), [([DEE], [BO, DEE]), ([], [DEE, BO])])
def test_a_new_paper_moves_an_agreed_nominee_only_if_it_must(site, cli, export, others, nominees):
    config = write("c.toml", f'[venues."{NO_RULES}"]\ncap = 1')
    flags = ("--config", config, "--exclude", ADA)
    site.venue().submit("Kites", [BO, DEE, ADA])
    export(ADA)
    assert cli(*BATCH, *flags).nominees == [BO]
    site.conference.submit("Moss", [BO, *others, ADA])
    export(ADA)
    assert cli(*AGAIN, *flags).nominees == nominees
    assert f"- #2 is new, and nominates {shown(nominees[1])}." in since()


def test_the_nominee_of_a_withdrawn_paper_is_told(cli, agreed, export):
    agreed.revise(agreed.papers[1], venueid=f"{NO_RULES}/Withdrawn_Submission")
    export(ADA)
    assert cli(*AGAIN).nominees == [BO, ADA]
    assert since() == [f"- #2 no longer nominates {shown(CY)}.", to_tell(ADA, CY)]


def test_a_change_stays_with_the_member_who_agreed_to_apply_it(cli, agreed, export):
    export(DEE)
    assert {paper["responsible"] for paper in cli(*AGAIN).json["papers"]} == {ADA}
    Path("exports/Ada_Quill1.json").unlink()
    cli(*AGAIN)
    assert since()[0] == f"- The change of #1 is now applied by {shown(DEE)}."
    assert since()[-1] == to_tell(ADA, DEE)


def test_what_is_applied_already_is_not_asked_for_again(cli, agreed, export):
    agreed.revise(agreed.papers[0], **{FIELD: [BO]})
    export(ADA)
    assert [paper["responsible"] for paper in cli(*AGAIN).json["papers"]] == [None, ADA, ADA]
    assert since() == ["- Nothing, so nobody needs to be told."]


def test_an_agreed_table_is_known_again_when_another_takes_its_ids(cli):
    write("exports/a.csv", "id,title,authorids\n1,Kites,A|B\n")
    assert cli(*BATCH, "--pin", "1=B").nominees == ["B"]
    write("exports/b.csv", "id,title,authorids\n1,Moss,C\n")
    assert cli(*AGAIN).nominees == ["B", "C"]


def test_planning_into_the_same_folder_keeps_a_copy_of_what_was_agreed(cli, agreed):
    before = Path("lab/lab.json").read_text()
    assert cli(*BATCH, "--keep", "lab/lab.json", "--exclude", BO).nominees == [DEE, CY, ADA]
    assert [path.read_text() for path in Path("lab").glob("agreed-*.json")] == [before]


def test_only_this_labs_plan_can_be_kept(site, cli, agreed, export):
    assert "one author's plan" in cli(*BATCH, "--keep", "lab/members/Ada_Quill1.json").err
    site.three_papers("EX.cc/2028/Conference")
    export(ADA)
    assert f"The plan to keep is for {NO_RULES}" in cli(*AGAIN).err


@pytest.mark.parametrize(
    ("terms", "overruling"),
    [(["--unavailable"], "available\n{},yes"), (["--max-papers", 0], "max_papers\n{},1")],
)
def test_a_members_own_terms_hold_unless_the_admin_overrules(
    cli, agreed, export, terms, overruling
):
    export(BO, *terms)
    assert cli(*BATCH).nominees == [ADA, CY, ADA]
    result = cli(*BATCH, "--people", write("people.csv", "id," + overruling.format(BO)))
    assert result.nominees[0] == BO
    assert f"overrules what {shown(BO)} said" in result.said
    export(BO, name="newer")
    assert cli(*BATCH).nominees[0] == BO


@pytest.mark.parametrize(
    ("flags", "nominees"),
    [
        ([], [BO, CY, ADA]),
        (["--min-gain", 0.15], [BO, CY, DEE]),
        (["--max-changes", 1], [BO, DEE, DEE]),
        (["--max-changes", 0], [DEE, DEE, DEE]),
    ],
)
def test_a_labs_edits_have_a_price_and_a_budget(cli, agreed, flags, nominees):
    assert cli(*BATCH, *risks(bo=0.01, cy=0.1, ada=0.2, dee=0.3), *flags).nominees == nominees


def test_a_budget_that_is_too_small_for_the_fixes_says_how_many_are_needed(cli, agreed):
    away = write("people.csv", f"id,available\n{DEE},no\n")
    result = cli(*BATCH, "--people", away, "--max-changes", 2)
    assert result.code == 1
    assert "3" in re.findall(r"\d+", result.err)


def test_each_member_gets_a_note_with_their_changes_and_one_command(site, cli, agreed, export):
    export(DEE)
    cli(*BATCH, *risks(bo=0.01, cy=0.02, ada=0.03, dee=0.3))
    drafts = cli("messages", "lab/lab.json").out.split("\nTo ")
    lab = load_plan("lab/lab.json")
    for member, file in lab.members.items():
        (note,) = (draft for draft in drafts if draft.startswith(f"{shown(member)}, as a member"))
        own = [paper.label for paper in lab.papers if paper.responsible == member]
        assert own
        assert re.findall(r"#\d", note) == own
        (command,) = re.findall(r"(?m)^\s*nominate-or (.*)", note)
        assert command == f"apply {file}"
        site.become(member)
        assert cli("apply", f"lab/members/{file}", "--yes").code == 0
    assert site.named == [BO, CY, ADA]


def test_a_lab_is_told_nothing_in_our_own_terms(site, cli, agreed):
    site.become(ADA)
    commands = [
        [*BATCH[:4], "--sanction", "authored"],
        AGAIN[:6],
        ["messages", "lab/lab.json"],
        ["apply", "lab/members/Ada_Quill1.json", "--yes"],
        ["undo", "--yes"],
    ]
    said = [cli(*command).said for command in commands] + [Path("lab/summary.md").read_text()]
    assert re.findall(OUR_TERMS, " ".join(said)) == []


@pytest.mark.parametrize(
    "command",
    [
        f"export --venue {NO_RULES} --config c.toml --out people.csv",
        f"export --venue {NO_RULES} --config c.toml --out c.toml",
        f"plan --venue {NO_RULES} --config c.toml --out exports/../people.csv",
        f"plan --venue {NO_RULES} --people people.csv --out link.csv",
        "plan --papers papers.csv --out papers.csv",
        "compare --papers papers.csv --config c.toml --out people.csv",
        f"check --venue {NO_RULES} --config c.toml --fix --yes --out people.csv",
        f"check --venue {NO_RULES} --config c.toml --calendar c.toml",
        "report lab/lab.json --out lab/lab.json",
        "batch exports --out-dir lab --out exports/Ada_Quill1.json",
        "batch exports --out-dir lab --config c.toml --out people.csv",
        "batch exports --out-dir again --keep lab/lab.json --out lab/lab.json",
        "batch exports --out-dir lab --out lab/members/Ada_Quill1.json",
        "batch exports --out-dir lab --out lab/summary.md",
        "batch team/members/Ada_Quill1.json --out-dir team",
    ],
)
def test_no_command_replaces_a_file_that_it_reads_or_shares(site, cli, agreed, command):
    site.become(ADA)
    write("c.toml", 'people = "people.csv"')
    write("papers.csv", f"id,authorids\np,{BO}\n")
    write("team/members/Ada_Quill1.json", Path("exports/Ada_Quill1.json").read_text())
    Path("link.csv").symlink_to(write("people.csv", f"id,risk\n{BO},0.1\n"))

    def files():
        return {p: p.read_bytes() for p in Path().rglob("*.*") if p.parts[0] != "home"}

    before = files()
    assert cli(*command.split()).code == 2
    assert files() == before
    assert site.posted == []
