"""Which entries of a receipt are not yet undone, with no server."""

from datetime import UTC, datetime, timedelta

import pytest

from nominate_openreview.core.receipt import Entry, Receipt
from nominate_openreview.files.storage import Home
from nominate_openreview.recording.receipts import ReceiptFile, entries_by, undoable
from tests.support import ADA, BO, NO_RULES, write

SERVER = "https://api.uni.example"
LONG_AGO = datetime(2026, 1, 1, tzinfo=UTC)


@pytest.fixture
def kept():
    return Home.from_environment()


def receipt(kept, story, plan="0123456789ab", account=ADA):
    """Each step is a paper, an action and a state. An entry's run is its place in the story."""
    file = ReceiptFile(
        kept.receipt(SERVER, plan), Receipt(plan=plan, server=SERVER, venue=NO_RULES)
    )
    for at, step in enumerate(story.split(", ")):
        paper, action, state = step.split()
        fixed = {"field": "f", "invitation": "i", "old": None, "new": BO, "account": account}
        moment = LONG_AGO + timedelta(minutes=at)
        file.begin(Entry(paper=paper, action=action, state=state, at=moment, run=str(at), **fixed))
    return file


def runs(entries):
    return "".join(entry.run for entry in entries)


@pytest.mark.parametrize(
    ("story", "by_plan", "on_the_stack"),
    [
        ("p apply recorded, q apply recorded", "10", "10"),
        ("p apply refused", "", ""),
        ("p apply recorded, p apply refused", "0", "0"),
        ("p apply sending", "0", "0"),
        ("p apply recorded, p undo recorded", "", ""),
        ("p apply recorded, p undo sending", "0", "0"),
        ("p apply recorded, p undo refused", "0", "0"),
        ("p apply recorded, p undo passed", "0", ""),
        ("p undo recorded, p apply recorded", "1", "1"),
        ("p apply sending, p apply recorded, p undo recorded", "", ""),
        ("p apply recorded, p apply recorded, p undo recorded", "0", "0"),
        ("p apply recorded, p apply sending, p apply recorded, p undo recorded", "0", "0"),
        ("p apply recorded, p apply recorded, p apply recorded", "2", "2"),
    ],
)
def test_what_is_left_to_undo(kept, story, by_plan, on_the_stack):
    assert runs(receipt(kept, story).to_undo()) == by_plan
    stack = undoable(kept, SERVER, [ADA])
    assert runs(entry for run in stack for entry in run.entries) == on_the_stack


@pytest.mark.parametrize(
    ("story", "states"),
    [
        ("p apply sending, q apply sending", ["refused", "sending"]),
        ("p apply sending, p apply sending", ["sending", "refused"]),
        ("p apply recorded", ["recorded"]),
        ("p undo sending", ["sending"]),
        ("q apply sending", ["sending"]),
    ],
)
def test_only_a_papers_open_attempt_is_finished(kept, story, states):
    file = receipt(kept, story)
    file.finish("apply", "p", "refused", "why")
    assert [entry.state for entry in file.entries] == states
    assert [entry.detail for entry in file.entries] == [
        "why" if s == "refused" else "" for s in states
    ]


def test_an_attempt_that_went_well_has_no_detail(kept):
    file = receipt(kept, "p apply sending")
    file.finish("apply", "p", "recorded")
    assert file.entries[0].detail == ""


def test_passing_over_is_not_undoing(kept):
    file = receipt(kept, "p apply recorded, q apply recorded")
    file.pass_over(file.entries[:1])
    *_, last = file.entries
    assert len(file.entries) == 3
    assert last.paper == "p"
    assert last.action == "undo"
    assert last.state == "passed"
    assert last.at > file.entries[1].at


def test_a_receipt_that_names_no_account_is_anyones_once_its_plan_is_gone(kept):
    receipt(kept, "p apply recorded", account=None)
    assert len(undoable(kept, SERVER, [BO])) == 1


def test_a_damaged_receipt_does_not_hide_the_edits_before_it(kept):
    receipt(kept, "p apply recorded")
    receipt(kept, "p apply recorded, q apply recorded", plan="1123456789ab")
    write(kept.receipt(SERVER, "f123456789ab"), "{")
    assert runs(entries_by(kept, SERVER, ADA)) == "001"
