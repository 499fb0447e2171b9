"""`messages`: who gets a draft, what it says, and what the people file's `agreed` does."""

import re
import shlex
from pathlib import Path

import pytest

from nominate_openreview import load_plan
from nominate_openreview.audit.kinds import RULES
from tests.support import ADA, BO, CY, DEE, FIELD, ICLR_2027, ICML, edit_json, write
from tests.verdict.helpers import (
    ARR_OCTOBER,
    ID_OR_EMAIL,
    JSON,
    decide,
    kinds,
    nominees,
    own_rules,
    people_file,
    qualify_everywhere,
    submit,
    table,
)

EVE = "~Eve_Star1"
MEMBER = "as a member"
PROBLEM = "about a problem"


def drafts_in(result, about=""):
    """The drafts of one sort by their reader's id, with the wrapping undone."""
    drafts = {}
    for draft in re.split(r"(?m)^To (?=.*\(~|\S+@)", result.out)[1:]:
        heading, _, text = draft.partition("\nDear ")
        who, _, sort = heading.partition("(")[2].partition(")")
        if sort.strip(", \n").startswith(about) and bool(sort.strip()) == bool(about):
            drafts[who] = " ".join(text.split())
    return drafts


def messages(cli, *flags):
    cli("plan", *flags, "--out", "plan.json")
    result = cli("messages", "plan.json")
    assert result.code == 0
    return result


@pytest.fixture
def three(site):
    site.qualify(ADA, BO, CY)
    return submit(site, ([BO, ADA], [BO]), ([CY, ADA], [CY]), ([ADA], [ADA]))


def test_only_those_who_have_not_agreed_are_asked_and_never_the_user(cli, three):
    result = messages(cli, *own_rules(), *people_file("id,agreed", f"{BO},yes", f"{CY},maybe"))
    assert drafts_in(result).keys() == {CY}
    assert f"Bo Marsh ({BO}) has already agreed" in result.said
    assert BO not in result.out
    assert drafts_in(cli("messages", "plan.json", "--all")).keys() == {ADA, BO, CY}


def test_it_says_so_if_nobody_is_left_to_ask(cli, three):
    result = messages(cli, *own_rules(), *people_file("id,agreed", f"{BO},yes", f"{CY},yes"))
    assert result.out == "There is nobody to write to.\n"


def test_no_means_unavailable(cli, three):
    result = cli("check", *own_rules(), *people_file("id,agreed", f"{BO},no"), *JSON)
    assert kinds(result) == ["unavailable"]


@pytest.mark.parametrize("who", ["a", "b", "c"])
def test_yes_breaks_a_tie_but_does_not_outweigh_a_risk(cli, who):
    papers = table("1,Kites,a|b|c,")
    tie = people_file("id,agreed", f"{who},yes")
    assert cli("plan", *papers, *tie, *JSON).nominees == [who]
    riskier = people_file("id,agreed,risk", f"{who},yes,0.2")
    assert cli("plan", *papers, *riskier, *JSON).nominees != [who]


def test_check_lists_who_has_not_answered_once_anyone_has(cli, three):
    assert (
        "not answered" not in cli("check", *own_rules(), *people_file("id,agreed", f"{BO},")).said
    )
    result = cli("check", *own_rules(), *people_file("id,agreed", f"{BO},yes"))
    assert f"Warning: Cy Fenn ({CY}) has not answered" in result.said
    assert result.code == 0


def test_answers_stay_out_of_every_shared_file(cli, three):
    people = people_file("id,agreed", f"{BO},no", f"{CY},yes")
    cli("export", *own_rules(), "--out", "ada.json")
    cli("batch", "ada.json", *own_rules(), *people, "--out-dir", "lab")
    cli("report", "lab/lab.json", "--share", "--out", "lab/page.html")
    write("lab/drafts.txt", cli("messages", "lab/lab.json", "--all").out)
    private = re.compile(r'"agreed": ?(true|false)|said no|not answered|(has|have) agreed')
    holders = [path.name for path in Path("lab").rglob("*.*") if private.search(path.read_text())]
    assert holders == ["lab.json"]


@pytest.mark.parametrize(
    ("venue", "facts"),
    [
        (ICML, ["register as a reviewer", "use of LLMs", "unconfirmed", "reject this paper"]),
        (ICLR_2027, ["at least 3 papers", "every paper of which you are an author"]),
        (ARR_OCTOBER, ["registration form by", "vouch for the paper"]),
    ],
)
def test_a_request_states_the_duties_the_dates_and_the_cost(site, cli, venue, facts):
    qualify_everywhere(site, BO)
    submit(site, ([BO, ADA], [BO]), venue=venue)
    request = drafts_in(messages(cli, "--venue", venue))[BO]
    expected = ["#1 Kites", "Nominations close", "Do you agree?", *facts]
    assert [words for words in expected if words not in request] == []
    assert ("LLM" in request) == (venue == ICML)


@pytest.fixture
def mixed(site):
    """#1 needs a fix, #2 makes room for it, and #3 would go to Eve for a slightly lower risk."""
    site.world.add_person("Eve Star", "Postdoc")
    site.qualify(BO, CY, DEE, EVE)
    return submit(site, ([BO, ADA], [ADA]), ([BO, CY, ADA], [BO]), ([DEE, EVE, ADA], [DEE]))


def test_the_drafts_follow_the_fixes_where_the_plan_recommends_them(cli, mixed):
    result = messages(cli, *own_rules("cap = 1"))
    assert load_plan("plan.json").papers[2].nominee == EVE
    assert "recommends the fixes only" in result.said
    assert drafts_in(result).keys() == {BO, CY, DEE}


def lab_note(cli, *flags):
    rules = own_rules("cap = 1")
    cli("export", *rules, "--out", "ada.json")
    cli("batch", "ada.json", *rules, *flags, "--out-dir", "lab")
    result = cli("messages", "lab/lab.json")
    return result, drafts_in(result, MEMBER)[ADA]


def steps_in(note):
    return re.findall(r"forum\?id=(\w+) - Enter: (\S+)", note)


def command_in(note):
    return shlex.split(note.rpartition("nominate-or ")[2])


def test_a_note_can_be_followed_by_hand_without_passing_the_cap(site, cli, mixed):
    _, note = lab_note(cli)
    assert '"Reciprocal Reviewing Author"' in note
    for paper, who in steps_in(note):
        assert [who] not in nominees(site)
        mixed.revise(site.world.notes[paper], **{FIELD: [who]})
    assert nominees(site) == [[BO], [CY], [DEE]]
    assert note.index("Enter:") < note.index("nominate-or apply")


def test_the_command_of_a_note_makes_the_same_changes(site, cli, mixed):
    _, note = lab_note(cli)
    assert command_in(note) == ["apply", "Ada_Quill1.json", "--fixes-only"]
    cli("apply", "lab/members/Ada_Quill1.json", "--fixes-only", "--yes")
    assert nominees(site) == [[BO], [CY], [DEE]]


def test_a_note_keeps_the_fixes_apart_from_the_other_changes(cli, mixed):
    _, note = lab_note(cli, "--pin", f"3={EVE}")
    assert re.findall(r"Fixes,|Changes that|#\d", note) == [
        "Fixes,",
        "#2",
        "#1",
        "Changes that",
        "#3",
    ]
    assert command_in(note) == ["apply", "Ada_Quill1.json"]


def test_a_fix_that_only_the_people_file_calls_for_is_kept_but_not_explained(site, cli, mixed):
    fay = site.world.add_person("Fay Reed").id
    gil = site.world.add_person("Gil Moss").id
    site.qualify(fay, gil)
    mixed.submit("Quiet Quills", [fay, gil, ADA], [fay])
    result, note = lab_note(cli, *people_file("id,agreed", f"{fay},no"))
    assert load_plan("lab/lab.json").fixes_only
    assert [who for _, who in steps_in(note)] == [CY, BO, gil]
    assert drafts_in(result).keys() == {BO, CY, DEE, gil}
    assert "--fixes-only" not in note
    assert not re.search("said no|unavailable|people file|risk", result.out)


def test_a_swap_is_called_one(site, cli):
    site.qualify(BO, CY)
    submit(site, ([BO, CY, ADA], [BO]), ([BO, CY, ADA], [CY]))
    _, note = lab_note(cli, "--pin", f"1={CY}", "--pin", f"2={BO}")
    assert re.findall(r"swap with (#\d)", note) == ["#2", "#1"]


def test_a_member_without_a_file_gets_no_command(cli, mixed):
    lab_note(cli)
    edit_json("lab/lab.json", lambda plan: plan["members"].clear())
    note = drafts_in(cli("messages", "lab/lab.json"), MEMBER)[ADA]
    assert len(steps_in(note)) == 2
    assert "nominate-or" not in note


def test_no_link_is_made_from_a_row_number(cli):
    _, papers = table(f"1,Kites,{BO}|{ADA},", f"p2,Ladders,{ADA},")
    cli("batch", papers, *own_rules(), "--offline", "--out-dir", "lab")
    result = cli("messages", "lab/lab.json")
    assert f"Enter: {ADA}" in result.out
    assert "forum?id" not in result.out


def test_on_a_closed_form_the_drafts_follow_the_current_nominees(cli, mixed):
    mixed.close()
    result, note = lab_note(cli)
    assert drafts_in(result).keys() == {BO, DEE}
    assert "form is closed" in drafts_in(result)[BO]
    assert "#1 breaks a rule. Write to the program chairs" in note
    assert "nominate-or" not in note


def test_no_draft_for_unmatched_text_or_a_decided_paper(site, cli):
    site.qualify(BO, CY)
    papers = ([BO, ADA], ["someone@else.example"]), ([CY, ADA], [CY])
    venue = submit(site, *papers, shape=ID_OR_EMAIL)
    decide(venue, venue.papers[1], accepted=True)
    assert "Dear" not in messages(cli, *own_rules(), "--min-gain", 1).out
    decide(venue, venue.papers[0], accepted=False)
    assert "decisions are out" in messages(cli, *own_rules()).out


def test_drafts_about_profiles_speak_to_their_reader(site, cli):
    fay = site.world.add_person("Fay Reed", state="Needs Moderation").id
    site.qualify(ADA, BO)
    submit(site, ([DEE, ADA], [DEE]), ([fay, ADA], [fay]), (["~No_Body1", ADA], [ADA]))
    drafts = drafts_in(messages(cli, *own_rules('needs_profile = "authors"')), PROBLEM)
    assert "your OpenReview profile does not show that" in drafts[DEE]
    assert "Your OpenReview profile is not active (Needs Moderation)" in drafts[fay]
    assert drafts[fay].count("not active") == 1
    assert "no OpenReview profile for you" in drafts["~No_Body1"]
    assert not re.search(r"\b(their|they)\b", " ".join(drafts.values()), re.IGNORECASE)


def test_an_author_over_a_quota_is_told(site, cli):
    site.qualify(BO)
    submit(site, ([BO, ADA], [BO]), ([BO, ADA], [BO]))
    drafts = drafts_in(messages(cli, *own_rules("paper_quota = 1")), PROBLEM)
    assert drafts.keys() == {BO}
    assert "you have 1 too many" in drafts[BO]


def test_every_rule_that_only_the_person_can_fix_has_a_draft():
    assert [k for k, rule in RULES.items() if rule.fixed_by == "person" and not rule.request] == []


def test_the_user_gets_no_draft_from_a_table_that_they_looked_up(site, cli):
    site.qualify(ADA, BO)
    site.venue()
    papers = write("papers.csv", f"id,authorids\n1,{ADA}\n2,{BO}\n")
    assert drafts_in(messages(cli, *own_rules(), "--papers", papers, "--look-up")).keys() == {BO}


def test_a_mistyped_nominee_is_not_among_those_who_have_not_answered(cli):
    papers = write("papers.csv", f"id,authorids,nominee\n1,{BO},{BO.lower()}\n2,{CY},{CY}\n")
    result = cli("check", *own_rules(), "--papers", papers, *people_file("id,agreed", f"{CY},yes"))
    assert result.code == 3
    assert "not answered" not in result.said
