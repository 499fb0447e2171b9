"""Small labs and tables in which a cap, or who is who, is easy to get wrong."""

from pathlib import Path

import pytest

from nominate_openreview import load_plan
from tests.recording.keyboard import typed
from tests.recording.people import shown
from tests.support import ADA, BO, COLM, CY, DEE, FIELD, ICML, NO_RULES, is_edit, write

BATCH = ("batch", "exports", "--out-dir", "lab")
JSON = ("--format", "json")
KDD = "KDD.org/2026/Research_Track_August"


def capped(cap):
    return "--config", write("cap.toml", f'[venues."{NO_RULES}"]\ncap = {cap}')


def people(text):
    return "--people", write("people.csv", text)


def apply_as(site, cli, member):
    site.become(member)
    return cli("apply", f"lab/members/{member[1:]}.json", "--yes")


@pytest.mark.parametrize("pins", [(), ("--pin", f"1={CY}", "--pin", f"2={CY}")])
def test_a_nomination_that_stays_counts_against_the_cap(site, cli, export, pins):
    venue = site.venue(ICML)
    site.qualify(CY)
    for member, named in ((ADA, ADA), (ADA, ADA), (BO, CY)):
        venue.submit("Kites", [member, CY], [named])
    export(ADA)
    export(BO)
    result = cli(*BATCH, *pins)
    if pins:
        assert result.code == 1
        assert "Cannot pin" in result.err
        assert not Path("lab").exists()
        return
    assert result.code == 3
    for member in (ADA, BO):
        apply_as(site, cli, member)
    assert site.named.count(CY) == 2
    assert site.named[2] == CY


@pytest.mark.parametrize("second", ["lands", "is refused", "is declined"])
def test_the_edit_that_makes_room_goes_first(site, cli, second):
    venue = site.venue()
    for authors in ([DEE, BO], [BO, CY], [BO]):
        venue.submit("Kites", [*authors, ADA], authors[:1])
    pins = ("--pin", f"1={BO}", "--pin", f"2={CY}", "--pin", f"3={BO}")
    cli("plan", "--venue", NO_RULES, "--out", "plan.json", *pins, *capped(2))
    if second == "is refused":
        site.world.vetoes[venue.papers[1]["id"]] = "The chairs say no"
    result = typed(cli, "pny" if second == "is declined" else "y", "apply", "plan.json")
    if second == "lands":
        assert [edit["note"]["id"] for edit in site.posted] == [
            note["id"] for note in venue.papers[1::-1]
        ]
        assert result.code == 0
        assert site.named == [BO, CY, BO]
    else:
        assert result.code == 3
        assert site.named == [DEE, BO, BO]
        assert f"it would put {shown(BO)} over the venue's cap" in result.said


def test_every_command_agrees_on_the_waiver(site, cli, export):
    venue = site.venue(COLM)
    site.qualify(ADA)
    for _ in range(2):
        venue.submit("Kites", [ADA, DEE], [ADA])
    export(ADA)
    site.become(ADA)
    planned = cli("plan", "--venue", COLM, "--out", "plan.json", *JSON)
    assert [(p["nominee"], p["problems"]) for p in planned.json["papers"]] == [(ADA, [])] * 2
    for command in (["check", "--venue", COLM], ["plan", "--venue", COLM], BATCH):
        result = cli(*command)
        assert result.code == 0
        assert "more than the venue's cap" not in result.said
    present = cli("compare", "--venue", COLM, *JSON).json["strategies"][0]
    assert present["family"] == "present"
    assert present["breaks_rules"] is False
    assert cli("apply", "plan.json").code == 0


@pytest.mark.parametrize(("locked", "code", "last"), [(1, 0, ADA), (2, 3, DEE)])
def test_locked_papers_end_a_waiver_only_if_they_alone_are_over(site, cli, locked, code, last):
    venue = site.venue(COLM)
    site.qualify(ADA, BO)
    for _ in range(locked):
        venue.submit("Kites", [ADA, BO], [ADA])
    venue.open_paper_forms(papers=[venue.submit("Ladders", [ADA, DEE], [DEE])])
    result = cli("plan", "--venue", COLM, "--confirm", "--yes")
    assert result.code == code
    assert site.named[-1] == last


def test_a_waiver_is_used_only_once_the_other_authors_are_full(site, cli):
    venue = site.venue(COLM)
    site.qualify(ADA, BO)
    venue.submit("Kites", [ADA], [ADA])
    venue.submit("Ladders", [ADA, BO, DEE], [DEE])
    last = venue.submit("Clocks", [ADA, BO, DEE], [DEE])
    site.world.vetoes[last["id"]] = "The chairs say no"
    pins = ("--pin", f"2={ADA}", "--pin", f"3={BO}")
    result = cli("plan", "--venue", COLM, "--confirm", "--yes", *pins)
    assert result.code == 3
    assert len(site.posted) == 1
    assert site.named == [ADA, DEE, DEE]


def test_someone_who_is_nominated_elsewhere_reviews_anyway(cli):
    table = write("papers.csv", "id,authorids\np,A|B\n")
    known = people("id,risk,nominated_elsewhere\nA,0.03,1\nB,0.02,\n")
    result = cli("plan", "--papers", table, *known, "--sanction", "authored", *JSON)
    assert result.nominees == ["A"]
    assert result.json["objective"] == pytest.approx(0.03)


def test_an_exempt_paper_is_at_stake_too(site, cli):
    venue = site.venue(ICML)
    site.qualify(ADA, BO)
    venue.submit("Kites", [ADA, BO, DEE])
    claim = "We want an exemption because all qualified authors are on leave."
    venue.submit("Ladders", [ADA, DEE], [DEE], reciprocal_reviewing_exemption=claim)
    known = people(f"id,risk\n{ADA},0.02\n{BO},0.03\n{DEE},0.3\n")
    result = cli("plan", "--venue", ICML, *known, "--sanction", "authored", *JSON)
    assert result.nominees == [BO, None]
    assert result.json["objective"] == pytest.approx(0.03)


def test_the_best_available_is_nominated_if_the_qualified_cannot_be(site, cli):
    site.venue(KDD).submit("Kites", [ADA, BO])
    known = people(f"id,qualified,max_papers\n{ADA},yes,0\n{BO},no,\n")
    result = cli("plan", "--venue", KDD, *known, "--confirm", "--yes")
    assert result.code == 0
    assert site.named == [BO]


def test_a_locked_paper_with_two_nominees_gives_no_gain(site, cli):
    venue = site.venue()
    venue.submit("Kites", [BO, DEE, ADA], [BO, DEE])
    venue.open_paper_forms(papers=[venue.submit("Ladders", [ADA], [ADA])])
    plan = cli("plan", "--venue", NO_RULES, *JSON).json
    assert plan["ladder"]["plan"] == plan["ladder"]["present"]
    assert plan["risk"]["expected_loss"] == pytest.approx(plan["present_risk"]["expected_loss"])


def test_a_paper_that_another_member_edits_counts_once(site, cli, export):
    venue = site.venue()
    for _ in range(2):
        venue.submit("Kites", [ADA, CY, BO], [ADA])
    export(ADA)
    export(CY)
    known = people(f"id,nominated_elsewhere\n{BO},1\n")
    assert cli(*BATCH, *capped(3), *known).code == 0
    results = [apply_as(site, cli, member) for member in (ADA, CY)]
    assert [(result.code, "Warning" in result.err) for result in results] == [(0, False)] * 2
    assert site.named == [BO, BO]


@pytest.mark.parametrize("sees_it", [True, False])
def test_a_member_is_told_whose_edit_must_come_first(site, cli, export, sees_it):
    venue = site.venue()
    venue.submit("Kites", [ADA, BO], [ADA])
    venue.submit("Ladders", [CY, BO, *([ADA] if sees_it else [])], [BO])
    export(ADA)
    export(CY)
    assert cli(*BATCH, *capped(1), "--pin", f"1={BO}", "--pin", f"2={CY}").code == 0
    editors = [paper.responsible for paper in load_plan("lab/lab.json").papers]
    assert editors == [ADA, ADA if sees_it else CY]
    order = f"{shown(CY)} must edit #2 before {shown(ADA)} edits #1"
    assert (order in Path("lab/summary.md").read_text().replace("\\", "")) != sees_it
    assert cli("messages", "lab/lab.json").said.count(order) == (0 if sees_it else 2)
    site.become(ADA)
    asked = typed(cli, "n", "apply", "lab/members/Ada_Quill1.json")
    assert (f"{shown(CY)} must edit #2 first" in asked.said) != sees_it


@pytest.mark.parametrize("now", [[BO], [CY], None])
def test_an_edit_waits_for_another_members_where_that_can_be_seen(site, cli, export, now):
    venue = site.venue()
    venue.submit("Kites", [ADA, BO], [ADA])
    other = venue.submit("Ladders", [CY, BO], [BO])
    export(ADA)
    export(CY)
    cli(*BATCH, *capped(1), "--pin", f"1={BO}", "--pin", f"2={CY}")
    venue.revise(other, [CY, BO, ADA], **{FIELD: now})
    result = apply_as(site, cli, ADA)
    waits = now == [BO]
    assert result.code == (3 if waits else 0)
    assert site.named[0] == (ADA if waits else BO)
    assert (f"{shown(CY)} must edit #2 first, to keep {shown(BO)} under" in result.said) == waits


def test_a_chain_is_split_where_no_member_wrote_it_all(site, cli, export):
    venue = site.venue()
    venue.submit("Kites", [ADA, BO], [ADA])
    venue.submit("Ladders", [CY, BO, ADA, DEE], [BO])
    venue.submit("Clocks", [CY, DEE], [DEE])
    export(ADA)
    export(CY)
    cli(*BATCH, *capped(1), "--pin", f"1={BO}", "--pin", f"2={DEE}", "--pin", f"3={CY}")
    early = apply_as(site, cli, ADA)
    assert early.code == 0
    assert site.named[:2] == [BO, DEE]
    assert f"{shown(CY)} must edit #3 first, or #2 puts {shown(DEE)} over the cap" in early.said


def test_a_swap_between_members_is_announced_to_both(site, cli, export):
    venue = site.venue()
    venue.submit("Kites", [ADA, BO, DEE], [BO])
    venue.submit("Ladders", [CY, BO, DEE], [DEE])
    export(ADA)
    export(CY)
    cli(*BATCH, *capped(1), "--pin", f"1={DEE}", "--pin", f"2={BO}")
    assert "at the same time as" in Path("lab/summary.md").read_text()
    for member, other in ((ADA, CY), (CY, ADA)):
        result = apply_as(site, cli, member)
        assert result.code == 0
        assert f"which {shown(other)} applies" in result.said
    assert site.named == [DEE, BO]


def test_a_member_may_begin_a_swap_whose_other_half_they_can_see(site, cli, export):
    eve = site.world.add_person("Eve Star").id
    venue = site.venue()
    venue.submit("Kites", [CY, DEE, eve], [DEE])
    venue.submit("Ladders", [CY, ADA, BO, DEE], [BO])
    venue.submit("Clocks", [ADA, eve, BO], [eve])
    export(ADA)
    export(CY)
    cli(*BATCH, *capped(1), "--pin", f"1={eve}", "--pin", f"2={DEE}", "--pin", f"3={BO}")
    assert [paper.responsible for paper in load_plan("lab/lab.json").papers] == [CY, CY, ADA]
    first = apply_as(site, cli, ADA)
    assert first.code == 0
    assert "half of a swap with #2" in first.said
    assert apply_as(site, cli, CY).code == 0
    assert site.named == [eve, DEE, BO]


def test_a_stop_between_members_leaves_the_rest_to_do(site, cli, export):
    site.three_papers()
    export(ADA)
    cli(*BATCH)
    site.inject("long-429", is_edit, skip=1)
    assert [apply_as(site, cli, ADA).code for _ in range(2)] == [3, 0]
    assert site.named == [BO, CY, ADA]
    assert len(site.world.edits) == 3


@pytest.mark.parametrize("column", ["qualified,yes", "organiser,no"])
def test_a_member_can_nominate_someone_whom_the_admin_calls_eligible(site, cli, export, column):
    venue = site.venue(ICML)
    venue.submit("Kites", [ADA, DEE], [DEE])
    if "organiser" in column:
        site.qualify(ADA)
        venue.appoint("Area_Chairs", [ADA])
    export(ADA)
    assert cli(*BATCH).code == 3
    name, value = column.split(",")
    assert cli(*BATCH, *people(f"id,{name}\n{ADA},{value}\n")).code == 0
    assert apply_as(site, cli, ADA).code == 0
    assert site.named == [ADA]


def test_a_name_in_one_table_and_an_id_in_another_are_one_person(cli):
    write("exports/a.csv", "id,authorids\na1,~Eve_Star1|~Al_One1\na2,~Eve_Star1|~Al_Two1\n")
    write("exports/b.csv", "id,authors\nb1,Eve Star|Bea Three\n")
    known = people("id,risk\n~Eve_Star1,0.0001\n")
    result = cli(*BATCH, "--venue", NO_RULES, "--offline", *capped(2), *known, *JSON)
    assert result.code == 0
    assert sum("Star" in who for who in result.nominees) == 2
    assert len(result.json["people"]) == 4


def test_two_tables_that_both_count_from_one_lose_no_paper(cli):
    write("exports/a.csv", "id,title,authorids\n1,Kites,A|B\n2,Ladders,A|C\n3,Clocks,A|D\n")
    write("exports/b.csv", "id,title,authorids\n1,Moss,E|F\n2,Ferns,A|C\n4,clocks,D|A\n")
    result = cli(*BATCH, *JSON)
    titles = sorted(paper["title"].title() for paper in result.json["papers"])
    assert result.code == 0
    assert titles == ["Clocks", "Ferns", "Kites", "Ladders", "Moss"]
    assert len({paper["id"] for paper in result.json["papers"]}) == 5
    assert "disagree" not in result.said


@pytest.mark.parametrize(
    ("title", "papers", "first"), [("Sparse Kites", 3, BO), ("Other Kites", 4, DEE), ("", 4, DEE)]
)
def test_a_tables_own_ids_are_numbers_only_with_the_title(site, cli, export, title, papers, first):
    site.three_papers()
    table = write("exports/t.csv", f"id,title,authorids\n1,{title},{DEE}|{BO}|{ADA}\n")
    cli("plan", "--papers", table, "--venue", NO_RULES, "--pin", f"1={BO}", "--out", "plan.json")
    export(ADA)
    assert len(cli(*BATCH, *JSON).json["papers"]) == papers
    site.become(ADA)
    result = cli("apply", "plan.json", "--yes")
    assert result.code == (0 if first == BO else 3)
    assert site.named == [first, DEE, DEE]


def test_someone_who_wrote_for_one_venue_of_two_can_be_excluded(site, cli, export):
    site.three_papers()
    export(ADA, name="first")
    site.venue("EX.cc/2028/Conference").submit("Moss", [CY, ADA])
    export(ADA, name="second")
    config = write("c.toml", '[lab]\nvenues = ["EX.cc/2027", "EX.cc/2028"]')
    assert cli(*BATCH, "--config", config, "--exclude", BO).code == 0
    plans = map(load_plan, sorted(Path("lab").glob("*/lab.json")))
    assert [[paper.nominee for paper in plan.papers] for plan in plans] == [[ADA, CY, ADA], [CY]]
    assert "not an author" in cli(*BATCH, "--config", config, "--exclude", "Nobody Known").err
