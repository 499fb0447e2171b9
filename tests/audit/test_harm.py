"""`harms`: which papers some edits make worse, and `suspects`: which edits are to blame."""

import pytest

from nominate_openreview.audit.auditor import audit
from nominate_openreview.audit.harm import Harm, harms, suspects
from tests.audit.worlds import BEST_AVAILABLE, UNCLEAR, UNQUALIFIED, audit_now, paper, world
from tests.support import ADA, BO, CY, DEE

WAIVABLE = {"cap": 1, "cap_waivable": True}
AT_THE_CAP = paper("A", exemption="Everyone is at the cap")

# fmt: off
ROWS = {
    "no edit": (world("A*", "A*", "B", cap=1), {}, set()),
    "a fix": (world("A* B", A=UNQUALIFIED), {"p1": BO}, set()),
    "a first nominee": (world("A B"), {"p1": BO}, set()),
    "a swap within the cap": (world("A* B", "A B*", cap=1), {"p1": BO, "p2": ADA}, set()),
    "half of that swap": (world("A* B", "A B*", cap=1), {"p1": BO}, {("p1", BO), ("p2", BO)}),
    "less far over the cap": (world("A*", "A*", "A* B", cap=1), {"p3": BO}, set()),
    "further over the cap": (world("A*", "A*", "A B", cap=1), {"p3": ADA}, {("p1", ADA)}),
    "over an own maximum": (world("A*", "A B", A={"max_papers": 1}), {"p2": ADA}, {("p1", ADA)}),
    "to someone unqualified": (world("A* B", B=UNQUALIFIED), {"p1": BO}, {("p1", BO)}),
    "a failing paper goes on failing":
        (world("A* B", A=UNQUALIFIED, B=UNQUALIFIED), {"p1": BO}, set()),
    "a waiver is earned": (world("A*", "A", **WAIVABLE), {"p2": ADA}, set()),
    "a waiver is only perhaps earned":
        (world("A*", "A B", B=UNCLEAR, **WAIVABLE), {"p2": ADA}, {("p1", ADA)}),
    "a waiver ends, because a coauthor is freed":
        (world("A*", "A* B", "B* C", C=UNCLEAR, **WAIVABLE), {"p3": CY},
         {("p1", ADA), ("p2", ADA)}),
    "a waiver stays as unclear as it was":
        (world("A*", "A* B", "C* D", B=UNCLEAR, **WAIVABLE), {"p3": DEE}, set()),
    "a waiver depends on one more unclear person":
        (world("A*", "A* B", "A C", B=UNCLEAR, C=UNCLEAR, **WAIVABLE), {"p3": ADA},
         {("p1", ADA), ("p2", ADA)}),
    "an exemption ends, because an author is freed":
        (world("A* B", AT_THE_CAP, cap=1), {"p1": BO}, {("p2", None)}),
    "an exemption holds, because the author stays at the cap":
        (world("A* B", AT_THE_CAP, "A C*", cap=1), {"p1": BO, "p3": ADA}, set()),
    "an exemption becomes unclear":
        (world("A* B", AT_THE_CAP, A=UNCLEAR, cap=1), {"p1": BO}, {("p2", None)}),
    "an unqualified nominee stops being the best available":
        (world("A* B", "B* C", A=UNQUALIFIED, C=UNCLEAR, cap=1, qualification=BEST_AVAILABLE),
         {"p2": CY}, {("p1", ADA)}),
    "room that an email may be using":
        (world("A*", paper("A", also="E"), "A", cap=2), {"p3": ADA}, {("p1", ADA), ("p2", ADA)}),
    "room to spare beside an email":
        (world("A*", paper("A", also="E"), "A", cap=3), {"p3": ADA}, set()),
    "a decided paper cannot be harmed":
        (world("A* B", AT_THE_CAP | {"decided": True}, cap=1), {"p1": BO}, set()),
}
# fmt: on


@pytest.mark.parametrize("name", ROWS)
def test_the_harms_of_some_edits(name):
    assessed, edits, expected = ROWS[name]
    after = audit(assessed, assessed.after(edits))
    assert set(harms(audit_now(assessed), after)) == expected


def suspected(assessed, harm, edits):
    return suspects(harm, audit_now(assessed), audit(assessed, assessed.after(edits)), edits)


def test_the_edits_that_add_to_the_nominees_load_are_suspected_first():
    assessed = world("A* B", "B* C", "A C*")
    assert suspected(assessed, Harm("p1", ADA), {"p2": CY, "p3": ADA}) == ["p3"]


def test_otherwise_those_that_free_a_coauthor():
    assessed = world("A* B", "B* C", "C D*")
    assert suspected(assessed, Harm("p1", ADA), {"p2": CY, "p3": CY}) == ["p2"]


def test_or_those_that_free_someone_who_could_relieve_a_coauthor():
    assessed = world("A* B", "B* C", "C* D")
    assert suspected(assessed, Harm("p1", ADA), {"p3": DEE}) == ["p3"]


def test_an_edit_among_other_people_is_not_suspected():
    assert suspected(world("A* B", "C* D"), Harm("p1", ADA), {"p2": DEE}) == []


def test_an_optional_change_is_suspected_before_a_fix():
    assessed = world("A*", "A B*", "A C*", B=UNQUALIFIED)
    assert suspected(assessed, Harm("p1", ADA), {"p2": ADA, "p3": ADA}) == ["p3", "p2"]
