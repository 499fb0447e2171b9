"""What was not checked is never reported as fine."""

import pytest

from nominate_openreview import load_plan
from nominate_openreview.sandbox.forms import Shape
from nominate_openreview.sandbox.wire import HOUR, now
from tests.support import ADA, BO, COLM, CY, DEE, ICLR_2027, NO_RULES, write
from tests.verdict.helpers import (
    ARR_OCTOBER,
    FIX,
    ICML_2027,
    JSON,
    fail_look_up,
    first_line,
    kinds,
    nominees,
    own_rules,
    people_file,
    qualify_everywhere,
    statuses,
    submit,
    table,
    text_of,
)

BY_NAME = ("1,Kites,Bo Marsh|Cy Fenn,Bo Marsh", "2,Ladders,Cy Fenn|Dee Larch,Dee Larch")
NAMES_HEADER = "id,title,authors,nominee"


@pytest.mark.parametrize("venue", [ICML_2027, ICLR_2027])
def test_papers_whose_authors_are_only_names_are_unknown(site, cli, venue):
    site.venue(venue)
    site.qualify(BO)
    check = ("check", "--venue", venue, *table(*BY_NAME, header=NAMES_HEADER), "--look-up")
    result = cli(*check, *JSON)
    assert statuses(result) == ["unknown", "unknown"]
    assert result.code == 3
    assert "no rule is broken" not in cli(*check).said.lower()


def test_rows_with_ids_are_judged_beside_rows_with_names(site, cli):
    site.venue()
    site.qualify(BO)
    papers = table(f"1,Kites,{BO},{BO}", f"2,Ladders,{DEE},{DEE}", "3,Clocks,Eve Star,Eve Star")
    result = cli("check", *own_rules(), *papers, "--look-up", *JSON)
    assert statuses(result) == ["pass", "fail", "unknown"]


def test_a_labs_files_do_not_pass_papers_whose_authors_are_only_names(site, cli):
    site.venue(ICML_2027)
    _, papers = table(*BY_NAME, header=NAMES_HEADER)
    result = cli("batch", papers, "--venue", ICML_2027, "--out-dir", "lab", *JSON)
    assert statuses(result) == ["unknown", "unknown"]
    assert cli("report", "lab/lab.json", "--out", "shared.html", "--share").code == 0
    for shared in ("lab/summary.md", "shared.html"):
        text = text_of(shared).lower()
        assert "no rule is broken" not in text
        assert "unknown" in text or "could be checked" in text


@pytest.mark.parametrize(
    ("header", "row"),
    [("id,authorids,Who stands in", f"1,{BO}|{CY},{BO}"), ("id,authorids", f"1,{BO}|{CY}")],
)
@pytest.mark.parametrize("look_up", [[], ["--look-up"]])
def test_a_table_with_no_nominee_column_was_not_checked(site, cli, header, row, look_up):
    site.venue()
    site.qualify(BO, CY)
    result = cli("check", *own_rules(), *table(row, header=header), *look_up, *JSON)
    assert statuses(result) == ["unknown"]
    assert result.code == 3


def test_a_nominee_under_an_unusual_heading_never_passes_unread(cli):
    papers = table(f"1,{BO}|{CY},{DEE}", header="id,authorids,Reviewer named")
    result = cli("check", "--venue", ICML_2027, *papers, *JSON)
    assert statuses(result) in (["unknown"], ["fail"])
    assert result.code == 3


def test_a_live_form_with_no_nomination_field_was_not_checked(site, cli):
    site.qualify(ADA)
    submit(site, ([ADA], []), venue=ICLR_2027, shape=Shape(field=None))
    result = cli("check", "--venue", ICLR_2027, *JSON)
    assert result.code == 3
    assert statuses(result) == ["unknown"]


def test_papers_pass_at_a_venue_that_is_known_to_have_no_nominee(site, cli):
    venue = submit(
        site, ([ADA], []), venue="thecvf.com/CVPR/2026/Conference", shape=Shape(field=None)
    )
    result = cli("check", "--venue", venue.id, "--strict", *JSON)
    assert statuses(result) == ["pass"]
    assert result.code == 0


@pytest.mark.parametrize("command", ["check", "plan"])
def test_unknown_rules_are_the_first_thing_said(site, cli, command):
    site.three_papers("EX.cc/2027/Workshop/Kites")
    arguments = (command, "--venue", site.conference.id)
    opening = first_line(cli(*arguments).out)
    assert "rules" in opening
    assert "not known" in opening
    result = cli(*arguments, *JSON)
    assert statuses(result) == ["unknown"] * 3
    assert result.code == 0


def test_a_config_with_no_demands_does_not_make_the_rules_known(site, cli):
    site.three_papers()
    config = write("name.toml", f'[venues."{NO_RULES}"]\nname = "Kite Workshop"')
    result = cli("check", "--venue", NO_RULES, "--config", config, *JSON)
    assert statuses(result) == ["unknown"] * 3


@pytest.mark.parametrize(
    ("hours_ago", "person", "paper"), [(1, "unqualified", "fail"), (5, "qualified", "pass")]
)
def test_every_command_has_the_same_cut_off_date(site, cli, hours_ago, person, paper):
    """The first deadline was two hours ago, and a later form is open."""
    submit(site, ([BO, ADA], [BO])).open_paper_forms()
    only = site.world.add_publication([BO], "Just In", "ICML 2026", "ICML.cc/2026/Conference")
    only["pdate"] = now() - hours_ago * HOUR
    from_table = (*table(f"1,Kites,{BO}|{ADA},{BO}"), "--look-up")
    assert cli("who", *own_rules(), BO, *JSON).person(BO)["status"] == person
    for command in ("check", "plan"):
        assert statuses(cli(command, *own_rules(), *JSON)) == [paper]
        assert statuses(cli(command, *own_rules(), *from_table, *JSON)) == [paper]


@pytest.mark.parametrize("fault", ["500", "drop"])
def test_a_fix_that_rests_on_a_failed_look_up_is_not_an_all_clear(site, cli, fault):
    submit(site, ([BO, ADA], []))
    fail_look_up(site, BO, fault)
    result = cli("check", *own_rules(), *FIX, *JSON)
    assert result.code == 3
    assert nominees(site) == [[BO]]
    assert statuses(result) == ["unknown"]


def test_nor_is_it_one_when_the_current_nominee_is_unqualified(site, cli):
    """The tool may make the edit, or wait until the look-up works."""
    submit(site, ([BO, ADA], [ADA]))
    fail_look_up(site, BO)
    result = cli("check", *own_rules(), *FIX, *JSON)
    assert result.code == 3
    assert statuses(result) == (["unknown"] if site.posted else ["fail"])


def test_the_terminal_says_that_such_a_fix_was_not_checked(site, cli):
    submit(site, ([BO, ADA], []))
    fail_look_up(site, BO)
    result = cli("check", *own_rules(), *FIX)
    assert result.code == 3
    assert "no finding is left" not in result.said.lower()


@pytest.mark.parametrize(("qualified", "after", "code"), [(True, [BO], 0), (False, [], 3)])
def test_apply_tries_a_failed_look_up_again_before_it_writes(site, cli, qualified, after, code):
    if qualified:
        site.qualify(BO)
    submit(site, ([BO, ADA], []))
    fail_look_up(site, BO)
    assert cli("plan", *own_rules(), "--out", "plan.json", *JSON).nominees == [BO]
    site.faults.clear()
    result = cli("apply", "plan.json", "--yes")
    assert nominees(site) == [after]
    assert result.code == code


@pytest.mark.parametrize(
    ("column", "value", "kind"),
    [
        ("qualified", "no", "unqualified"),
        ("nominated_elsewhere", "2", "over-cap"),
        ("available", "no", "unavailable"),
    ],
)
def test_the_people_file_applies_to_a_nominee_who_is_not_an_author(cli, column, value, kind):
    known = people_file(f"id,{column}", f"{DEE},{value}")
    result = cli("check", "--venue", ARR_OCTOBER, *table(f"1,Kites,{BO},{DEE}"), *known, *JSON)
    assert statuses(result) == ["fail"]
    assert kinds(result) == [kind]
    assert result.code == 3
    assert "matches no" not in result.said


def test_the_people_file_can_also_vouch_for_such_a_nominee(site, cli):
    site.venue()
    papers = table(f"1,Kites,{BO},{DEE}")
    known = people_file("id,qualified", f"{DEE},yes")
    result = cli("check", *own_rules("non_authors = true"), *papers, *known, "--look-up", *JSON)
    assert statuses(result) == ["pass"]


@pytest.mark.parametrize("how", ["flag", "config"])
def test_an_exclusion_earns_no_waiver(site, cli, how):
    qualify_everywhere(site, ADA, BO)
    submit(site, ([ADA, BO], [ADA]), ([ADA, BO], [ADA]), venue=COLM)
    flags = ("--exclude", BO)
    if how == "config":
        flags = ("--config", write("plan.toml", f'[plan]\nexclude = ["{BO}"]'))
    result = cli("check", "--venue", COLM, *flags, *JSON)
    assert statuses(result) == ["fail", "fail"]
    assert result.code == 3
    assert cli("plan", "--venue", COLM, *flags, "--out", "plan.json").code == 3
    assert [paper.status for paper in load_plan("plan.json").papers] == ["fail", "fail"]


def test_an_exclusion_earns_no_waiver_offline(cli):
    papers = table(f"1,Kites,{BO}|{CY},{BO}", f"2,Ladders,{BO}|{CY},{BO}")
    result = cli("check", "--venue", COLM, *papers, "--exclude", CY, *JSON)
    assert statuses(result) == ["fail", "fail"]


def test_an_unavailable_coauthor_does_earn_a_waiver(site, cli):
    qualify_everywhere(site, ADA, BO)
    submit(site, ([ADA, BO], [ADA]), ([ADA, BO], [ADA]), venue=COLM)
    result = cli("check", "--venue", COLM, *people_file("id,available", f"{BO},no"), *JSON)
    assert statuses(result) == ["pass", "pass"]
    assert result.code == 0


def test_where_outsiders_may_review_an_email_may_be_anybody_s(site, cli):
    site.qualify(BO)
    papers = ([ADA, BO], [BO]), ([ADA, CY], ["bo@other.example"]), ([DEE, BO, ADA], [DEE])
    submit(site, *papers, shape=Shape(holds="anyone"))
    result = cli("check", *own_rules("non_authors = true", "cap = 2"), *FIX)
    assert result.code == 3
    assert "Nothing was changed" in result.said
    assert site.posted == []


@pytest.mark.parametrize("column", ["authors", "authorids"])
@pytest.mark.parametrize(
    ("authors", "status"),
    [
        (f"{BO} et al.", "unknown"),
        (f"{BO} Et Al", "unknown"),
        (f"{BO} and others", "unknown"),
        (f"{BO}|...", "unknown"),
        (f"{BO}; ...; {CY}", "unknown"),
        (f"{BO}, …, {CY}", "unknown"),
        (f"{BO}, … {CY}", "unknown"),
        (f"{BO} ... {CY}", "unknown"),
        (f"{BO}; [...]; {CY}", "unknown"),
        (f"{BO} and ... and {CY}", "unknown"),
        (f"{BO} (Elm), ..., {CY} (Oak)", "unknown"),
        (f"{BO} (University of ...), {CY}", "pass"),
        (f"{BO}; {CY}", "pass"),
    ],
)
def test_the_authors_that_a_table_leaves_out_may_break_a_rule(cli, column, authors, status):
    papers = table(f'1,Kites,"{authors}",{BO}', header=f"id,title,{column},nominee")
    flags = *own_rules('needs_profile = "authors"'), *people_file("id,qualified", f"{BO},yes")
    (paper,) = cli("plan", *flags, *papers, *JSON).json["papers"]
    assert set(paper["authors"]) <= {BO, CY}
    assert paper["status"] == status
    assert paper["causes"] == (["authors-not-listed"] if status == "unknown" else [])
