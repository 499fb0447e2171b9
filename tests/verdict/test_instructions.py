"""What the user asked for is done, refused or explained. It is never dropped in silence."""

import re
from datetime import UTC, datetime
from pathlib import Path

import icalendar
import pytest

from nominate_openreview import Change, InputError, apply_plan, connect, load_plan
from tests.support import ADA, BO, CY, DEE, ICLR_2027, NO_RULES
from tests.verdict.helpers import (
    ARR_OCTOBER,
    FIX,
    JSON,
    fail_look_up,
    first_line,
    next_command,
    nominees,
    own_rules,
    people_file,
    self_upload,
    statuses,
    submit,
    table,
    text_of,
)

CONTACT = "chairs@kites.example"


@pytest.mark.parametrize("why", ["unqualified", "unavailable", "not an author"])
def test_a_fix_refuses_a_pin_that_a_plan_refuses(site, cli, why):
    site.qualify(CY)
    if why != "unqualified":
        site.qualify(BO)
    authors = [CY, ADA] if why == "not an author" else [BO, CY, ADA]
    submit(site, (authors, []), ([BO, CY, ADA], [CY]))
    flags = [*own_rules(), "--pin", f"1={BO}"]
    if why == "unavailable":
        flags += people_file("id,available", f"{BO},no")
    planned = cli("plan", *flags)
    fixed = cli("check", *flags, *FIX)
    assert planned.code == 1
    assert fixed.code == 1
    assert BO in fixed.err
    assert site.posted == []


def test_a_fix_follows_a_pin_that_is_possible(site, cli):
    site.qualify(BO, DEE)
    submit(site, ([BO, DEE, ADA], []))
    assert cli("check", *own_rules(), "--pin", f"1={DEE}", *FIX).code == 0
    assert nominees(site) == [[DEE]]


def test_a_pin_on_a_passing_paper_is_followed_or_explained(site, cli):
    site.qualify(BO, DEE)
    submit(site, ([BO, DEE, ADA], [BO]))
    result = cli("check", *own_rules(), "--pin", f"1={DEE}", *FIX)
    assert nominees(site) == [[DEE]] or re.search(r"\bpin", result.said)


@pytest.mark.parametrize("others", [[], [([BO, CY, ADA], [])]], ids=["alone", "beside a fix"])
@pytest.mark.parametrize("spelling", [BO, "marsh"])
def test_an_excluded_nominee_stays_and_the_way_to_move_them_is_given(site, cli, others, spelling):
    site.qualify(BO, CY)
    submit(site, ([BO, CY, ADA], [BO]), *others)
    result = cli("check", *own_rules(), "--exclude", spelling, *FIX)
    assert nominees(site) == [[BO], *[[CY] for _ in others]]
    assert result.code == 0
    assert "Bo Marsh" in result.said
    assert re.search(r"nominate-or plan .*--exclude", result.said)


@pytest.fixture(params=["closed", "open without the field"])
def closed(site, request):
    """A paper that fails and has an eligible author, at a venue that takes no more edits."""
    site.qualify(BO)
    venue = submit(site, ([BO, DEE, ADA], [DEE]))
    venue.group["content"]["contact"] = {"value": CONTACT}
    if request.param == "closed":
        venue.close()
    else:
        venue.open_paper_forms(with_field=False)


@pytest.mark.parametrize("fix", [FIX, ()])
def test_a_closed_form_is_the_first_thing_said_with_whom_to_write_to(site, cli, closed, fix):
    result = cli("check", *own_rules(), *fix)
    assert re.search("closed|no longer be changed", first_line(result.out))
    assert CONTACT in result.said
    assert result.code == 3
    assert site.posted == []


def test_a_lab_is_not_told_to_apply_a_plan_on_a_closed_form(site, cli, closed):
    rules = own_rules()
    assert cli("export", *rules, "--out", "ada.json").code == 0
    cli("batch", "ada.json", *rules, "--offline", "--out-dir", "lab")
    summary = text_of("lab/summary.md")
    assert re.search("closed|no longer be changed", summary)
    assert CONTACT in summary
    assert "nominate-or apply" not in summary
    assert "nominate-or apply" not in cli("messages", "lab/lab.json").said


@pytest.fixture
def mixed_plan(site, cli):
    """Two fixes, of which one only makes room, and one change for a slightly lower risk."""
    eve = site.world.add_person("Eve Star", "Postdoc").id
    site.qualify(BO, CY, DEE, eve)
    venue = site.venue()
    venue.submit("Failing Kites", [BO, ADA], [ADA])
    venue.submit("Yielding Ladders", [BO, CY, ADA], [BO])
    venue.submit("Shy Clocks", [DEE, eve, ADA], [DEE])
    result = cli("plan", *own_rules("cap = 1"), "--out", "plan.json")
    plan = load_plan("plan.json")
    assert [paper.nominee for paper in plan.papers] == [BO, CY, eve]
    assert plan.ladder.recommended == "repairs"
    return result


FIXES_ONLY = [[BO], [CY], [DEE]]


def test_fixes_only_sends_the_fixes_and_the_edits_that_make_room(site, cli, mixed_plan):
    assert cli("apply", "plan.json", "--fixes-only", "--yes").code == 0
    assert nominees(site) == FIXES_ONLY
    assert cli("apply", "plan.json", "--fixes-only", "--yes").code == 0
    assert len(site.posted) == 2


def test_the_optional_changes_can_follow_later(site, cli, mixed_plan):
    cli("apply", "plan.json", "--fixes-only", "--yes")
    assert cli("apply", "plan.json", "--yes").code == 0
    assert nominees(site) == [[BO], [CY], ["~Eve_Star1"]]


def test_fixes_only_needs_consent_and_has_a_dry_run(site, cli, mixed_plan):
    assert cli("apply", "plan.json", "--fixes-only").code == 4
    result = cli("apply", "plan.json", "--fixes-only", "--dry-run", *JSON)
    assert {label for label, status in result.statuses.items() if status == "ready"} == {"#1", "#2"}
    assert result.code == 0
    assert site.posted == []


def test_fixes_only_has_nothing_to_send_when_nothing_fails(site, cli):
    site.three_papers()
    cli("plan", "--venue", NO_RULES, "--out", "plan.json")
    assert cli("apply", "plan.json", "--fixes-only", "--yes").code == 0
    assert site.posted == []


def test_the_next_command_does_what_the_plan_recommends(site, cli, mixed_plan):
    assert cli(*next_command(mixed_plan), "--yes").code == 0
    assert nominees(site) == FIXES_ONLY


def test_every_view_of_a_plan_tells_fixes_from_optional_changes(site, cli, mixed_plan):
    cli("report", "plan.json", "--out", "private.html")
    cli("report", "plan.json", "--out", "shared.html", "--share")
    views = {
        "plan": mixed_plan.said,
        "dry run": cli("apply", "plan.json", "--dry-run").said,
        "question": cli("apply", "plan.json").said,
        "messages": cli("messages", "plan.json").said,
        "private page": text_of("private.html"),
        "shared page": text_of("shared.html"),
    }
    silent = [name for name, text in views.items() if "optional" not in text.lower()]
    assert silent == []


def test_a_limited_profile_is_warned_of_before_the_question(site, cli):
    site.three_papers()
    site.ada.profile["state"] = "Limited"
    cli("plan", "--venue", NO_RULES, "--out", "plan.json")
    result = cli("apply", "plan.json")
    assert "limited" in result.err.lower()
    assert "coauthor" in result.said.lower()
    assert site.posted == []


@pytest.mark.parametrize("command", ["apply", "check"])
def test_a_limited_profile_stops_at_the_first_refusal(site, cli, command):
    site.qualify(BO)
    submit(site, *[([BO, ADA], [])] * 3)
    site.ada.profile["state"] = "Limited"
    if command == "apply":
        cli("plan", *own_rules(), "--out", "plan.json")
        result = cli("apply", "plan.json", "--yes")
    else:
        result = cli("check", *own_rules(), *FIX)
    assert len(site.posted) <= 1
    assert result.code == 3
    assert "coauthor" in result.said.lower()
    assert "by hand" not in result.said.lower()


def test_a_refusal_of_one_paper_does_not_stop_the_others(site, cli):
    site.qualify(BO)
    submit(site, *[([BO, ADA], [])] * 3)
    site.world.vetoes[site.conference.papers[0]["id"]] = "This paper is under investigation."
    assert cli("check", *own_rules(), *FIX).code == 3
    assert nominees(site) == [[], [BO], [BO]]


@pytest.mark.parametrize("why", ["unqualified", "unavailable"])
@pytest.mark.parametrize("both", [[ADA, CY], [CY, ADA]])
def test_an_ineligible_second_nominee_is_dropped_when_the_first_is_full(site, cli, why, both):
    site.qualify(ADA)
    flags = [*own_rules("cap = 2")]
    if why == "unavailable":
        site.qualify(CY)
        flags += people_file("id,available", f"{CY},no")
    submit(site, ([CY, ADA], [CY]), ([ADA, CY], both), ([ADA], [ADA]))
    result = cli("check", *flags, *FIX, *JSON)
    assert nominees(site) == [[CY], [ADA], [ADA]]
    assert statuses(result) == ["fail", "pass", "pass"]
    assert result.code == 3


@pytest.mark.parametrize("with_field", [True, False])
def test_the_paper_deadline_is_that_of_the_open_form(site, cli, with_field):
    site.qualify(ADA)
    submit(site, ([ADA], [ADA]), venue=ICLR_2027).open_paper_forms(with_field=with_field)
    form = site.world.invitations[f"{ICLR_2027}/Submission1/-/Full_Submission"]
    due = datetime.fromtimestamp(form["duedate"] // 1000, UTC)
    result = cli("check", "--venue", ICLR_2027, "--calendar", "dates.ics", *JSON)
    (listed,) = [each for each in result.json["deadlines"] if each["name"] == "Paper deadline"]
    assert datetime.fromisoformat(listed["due"]).replace(microsecond=0) == due
    events = icalendar.Calendar.from_ical(Path("dates.ics").read_text()).walk("VEVENT")
    (event,) = [each for each in events if "Paper deadline" in each["summary"]]
    assert event.decoded("dtstart") == due


@pytest.mark.slow
@pytest.mark.parametrize("new_id", ["0", "3"])
@pytest.mark.parametrize("new_nominee", [CY, ""])
def test_a_new_paper_does_not_take_an_agreed_papers_nominee(cli, new_id, new_nominee):
    known = people_file("id,qualified,nominated_elsewhere", f"{CY},no,", f"{DEE},,2")
    batch = ("batch", "papers.csv", "--venue", ARR_OCTOBER, "--offline", *known, *JSON)
    agreed = [f"1,Kites,{CY}|{ADA},{CY}", f"2,Ladders,{CY}|{ADA}|{DEE},{CY}"]
    table(*agreed)
    assert cli(*batch, "--out-dir", "lab").nominees == [ADA, ADA]
    table(*agreed, f"{new_id},Clocks,{CY}|{ADA},{new_nominee}")
    result = cli(*batch, "--out-dir", "again", "--keep", "lab/lab.json")
    planned = {paper["title"]: paper["nominee"] for paper in result.json["papers"]}
    assert planned == {"Kites": ADA, "Ladders": ADA, "Clocks": None}
    assert result.code == 3


@pytest.mark.parametrize(("least_gain", "nominee"), [(0.005, CY), (0.0005, DEE)])
@pytest.mark.parametrize("doubt", ["unknown", "none"])
def test_when_an_agreed_nominee_drops_out_staying_put_costs_no_edit(
    site, cli, least_gain, nominee, doubt
):
    """Dee is less risky than Cy, the current nominee, by 0.001."""
    site.qualify(BO)
    for who in (CY, DEE):
        if doubt == "unknown":
            self_upload(site, who)
        else:
            site.qualify(who)
    submit(site, ([CY, BO, DEE, ADA], [CY]))
    rules = own_rules()
    cli("export", *rules, "--out", "ada.json")
    risks = [f"{CY},0.021,", f"{DEE},0.02,"]
    batch = ("batch", "ada.json", *rules, "--offline", "--min-gain", least_gain, *JSON)
    known = people_file("id,risk,available", *risks, f"{BO},0.001,")
    assert cli(*batch, *known, "--out-dir", "lab").nominees == [BO]
    known = people_file("id,risk,available", *risks, f"{BO},0.001,no")
    afresh = cli(*batch, *known, "--out-dir", "afresh")
    kept = cli(*batch, *known, "--out-dir", "again", "--keep", "lab/lab.json")
    assert kept.nominees == afresh.nominees
    if (doubt, nominee) != ("unknown", DEE):
        assert kept.nominees == [nominee]


def shared_page(cli, *arguments):
    cli(*arguments, "--out", "plan.json")
    assert cli("report", "plan.json", "--out", "shared.html", "--share").code == 0
    return re.sub(r"\d\d:\d\d|\d+ min", "", text_of("shared.html"))


@pytest.mark.parametrize("command", ["check", "plan"])
@pytest.mark.parametrize("profile", ["qualified", "look-up fails", "self-upload"])
def test_a_shared_page_is_the_same_whether_or_not_the_people_file_vouches(
    site, cli, command, profile
):
    if profile == "self-upload":
        self_upload(site, BO)
    else:
        site.qualify(BO)
    if profile == "look-up fails":
        fail_look_up(site, BO)
    submit(site, ([BO, ADA], [BO]))
    known = people_file("id,qualified", f"{BO},yes")
    with_file = shared_page(cli, command, *own_rules(), *known)
    assert with_file == shared_page(cli, command, *own_rules())


def test_a_shared_page_is_the_same_whether_or_not_the_people_file_rules_someone_out(site, cli):
    site.qualify(BO, CY)
    submit(site, ([BO, CY, ADA], [BO]))
    known = people_file("id,qualified", f"{CY},no")
    with_file = shared_page(cli, "check", *own_rules(), *known)
    assert with_file == shared_page(cli, "check", *own_rules())


def rebuilt(change, **other):
    fields = ("paper", "label", "title", "field", "old", "new")
    return Change(**{name: getattr(change, name) for name in fields} | other)


def test_a_callback_may_build_the_changes_that_it_accepts(site, mixed_plan):
    def consent(proposal):
        return [rebuilt(change) for change in proposal.changes if change.label != "#3"]

    apply_plan(connect(), load_plan("plan.json"), consent)
    assert nominees(site) == FIXES_ONLY


@pytest.mark.parametrize("other", [{"new": (DEE,)}, {"field": "title"}, {"paper": "another"}])
def test_a_callback_cannot_accept_a_change_that_was_not_proposed(site, mixed_plan, other):
    def consent(proposal):
        return [rebuilt(proposal.changes[0], **other)]

    with pytest.raises(InputError):
        apply_plan(connect(), load_plan("plan.json"), consent)
    assert site.posted == []
