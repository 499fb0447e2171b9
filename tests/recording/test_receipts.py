import json
import random
import shlex
import signal
import stat
import subprocess
from collections import Counter
from pathlib import Path
from typing import get_args

import pytest

from nominate_openreview import apply_plan, connect, load_plan
from nominate_openreview.sandbox.faults import Kind
from nominate_openreview.sandbox.forms import Shape
from tests.support import ADA, BO, CY, DEE, FIELD, PROGRAM, Site, is_edit, write

REQUESTS = 16
"""Of an undisturbed apply of three papers."""


def receipt(home):
    return json.loads(next((home / "receipts").iterdir()).read_text())["entries"]


def test_the_fault_test_reaches_every_request(site, venue, apply):
    site.requests.clear()
    apply()
    assert len(site.requests) == REQUESTS


@pytest.mark.parametrize("struck", range(REQUESTS))
@pytest.mark.parametrize("kind", get_args(Kind))
@pytest.mark.slow
def test_a_fault_at_any_request_and_a_rerun_edit_each_paper_once(monkeypatch, cli, kind, struck):
    chance = random.Random(f"{kind} {struck}")
    with Site(monkeypatch) as site:
        venue = site.three_papers(shape=Shape(chance.choice(["unified", "legacy"])))
        cli("plan", "--venue", venue.id, "--out", "plan.json")
        before = site.all_but_nominations()
        site.inject(kind, skip=struck, times=chance.choice([1, 1, 5]))
        first = cli("apply", "plan.json", "--yes")
        assert site.faults[0].skip < 0
        assert first.code != 0 or site.named == [BO, CY, ADA]
        # Only an edit that a dead login turned away is sent again, once the login is renewed.
        sends = Counter(edit["note"]["id"] for edit in site.posted)
        assert sum(sends.values()) - len(sends) <= (kind == "401")
        site.faults.clear()
        assert cli("apply", "plan.json", "--yes").code == 0
        assert site.named == [BO, CY, ADA]
        assert len(site.world.edits) == 3
        assert site.all_but_nominations() == before
        assert cli("undo", "plan.json", "--yes").code == 0
        assert site.named == ([DEE] * 3)


def test_the_old_value_is_on_disk_before_each_edit(site, venue, apply, home):
    seen = []
    site.inject(lambda: seen.append(receipt(home)[-1]), is_edit, times=3)
    path = Path(apply().json["receipt"])
    assert [(entry["old"], entry["state"]) for entry in seen] == [([DEE], "sending")] * 3
    assert [entry["state"] for entry in receipt(home)] == ["recorded"] * 3
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_nothing_is_sent_if_no_receipt_can_be_written(site, venue, apply, home):
    write(home / "receipts", "a file in the folder's place")
    assert apply().code == 3
    assert site.posted == []


@pytest.mark.parametrize("signal_", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_an_interruption_in_mid_edit_loses_nothing(site, venue, apply, undo, signal_):
    def interrupt():
        process.send_signal(signal_)
        process.wait(30)

    site.inject(interrupt, is_edit, skip=1)
    process = subprocess.Popen([*PROGRAM, "apply", "plan.json", "--yes"], stdout=subprocess.PIPE)
    said = process.communicate(timeout=60)[0]
    assert signal_ == signal.SIGKILL or (b"Interrupted" in said and process.returncode == 3)
    assert apply().statuses == {"#1": "already", "#2": "already", "#3": "recorded"}
    assert len(site.posted) == 3
    assert undo().code == 0
    assert site.named == ([DEE] * 3)


def test_two_applies_at_once_cannot_both_write(site, venue, apply):
    rivals = []

    def consent(proposal):
        rivals.append(apply())
        return True

    assert apply_plan(connect(), load_plan("plan.json"), consent).complete
    assert "Another apply or undo is running" in rivals[0].err
    assert len(site.posted) == 3


def test_undo_skips_what_someone_has_changed_since(site, venue, apply, undo):
    apply()
    venue.revise(venue.papers[0], **{FIELD: [ADA]})
    result = undo()
    assert result.code == 3
    assert result.statuses["#1"] == "skipped"
    assert site.named == [ADA, DEE, DEE]


def test_undo_twice_or_before_apply_sends_nothing(site, venue, apply, undo):
    assert "No receipt" in undo().said
    for step in (apply, undo, undo, apply, undo):
        assert step().code == 0
    assert len(site.posted) == 12
    assert site.named == ([DEE] * 3)


@pytest.mark.parametrize("optional", [True, False])
def test_undo_empties_a_nomination_only_where_the_form_allows(site, planned, apply, undo, optional):
    site.venue(shape=Shape(optional=optional)).submit("Kites", [BO, ADA])
    planned()
    apply()
    assert undo().code == (0 if optional else 3)
    assert site.named == ([] if optional else [BO])


def test_undo_restores_several_nominees(site, planned, apply, undo):
    site.venue().submit("Kites", [BO, CY, ADA], [CY, BO])
    planned()
    assert apply().code == 0
    assert site.named == [BO]
    assert undo().code == 0
    assert site.named == [CY, BO]


def test_a_plan_stays_undoable_after_its_file_is_replaced(site, venue, apply, planned, cli):
    suggestion = apply().err.partition("To undo this: nominate-or ")[2].splitlines()[0]
    planned()
    assert cli(*shlex.split(suggestion), "--yes").code == 0
    assert site.named == ([DEE] * 3)
