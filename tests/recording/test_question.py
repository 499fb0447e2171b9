"""The keys at the question, which are the same in every command that asks it."""

import re

import pytest

from tests.recording.keyboard import typed
from tests.recording.people import shown
from tests.support import ADA, BO, CY, DEE, FIELD, ICML

COMMANDS = {
    "apply": ("apply", "plan.json"),
    "confirm": ("plan", "--venue", ICML, "--confirm"),
    "fix": ("check", "--venue", ICML, "--fix"),
    "undo": ("undo",),
}


@pytest.fixture
def ask(site, cli, planned, apply):
    """#1 has an optional change. #2 and #3 nominate Dee, who is unqualified."""
    venue = site.venue(ICML)
    site.qualify(ADA, BO, CY)
    venue.submit("Kites", [BO, ADA], [ADA])
    venue.submit("Ladders", [DEE, CY, ADA], [DEE])
    venue.submit("Clocks", [DEE, ADA], [DEE])
    assert planned().nominees == [BO, CY, ADA]

    def run(command, keys):
        if command == "undo":
            apply()
            site.requests.clear()
        return typed(cli, keys, *COMMANDS[command])

    return run


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("keys", ["?qy", "pyqy", "p?nnn"])
def test_help_and_leaving_write_nothing(site, ask, command, keys):
    result = ask(command, keys)
    assert result.code == 4
    assert site.posted == []
    assert "p = one by one" in result.err
    assert ("f = fixes only" in result.err) == (command != "undo")
    assert ("c = choose another" in result.err) == (command in ("confirm", "fix"))
    assert ("q  Leave, and write nothing" in result.err) == (keys[0] == "?")
    assert ("n leaves it out" in result.said) == (keys[1] == "?")


@pytest.mark.parametrize(
    ("command", "keys", "code", "named"),
    [
        ("apply", "?y", 0, [BO, CY, ADA]),
        ("apply", "f", 3, [ADA, CY, ADA]),
        ("apply", "r", 3, [ADA, CY, ADA]),
        ("confirm", "f", 3, [ADA, CY, ADA]),
        ("fix", "f", 0, [ADA, CY, ADA]),
        ("undo", "f", 4, [BO, CY, ADA]),
        ("undo", "fy", 0, [ADA, DEE, DEE]),
        ("apply", "pnny", 3, [BO, DEE, DEE]),
        ("confirm", "pynn", 3, [ADA, CY, DEE]),
        ("fix", "pny", 3, [ADA, DEE, ADA]),
        ("undo", "pynn", 3, [ADA, CY, ADA]),
        ("apply", "cy", 0, [BO, CY, ADA]),
        ("undo", "cy", 0, [ADA, DEE, DEE]),
        ("confirm", "c23y", 0, [BO, ADA, ADA]),
        ("confirm", ["c", "", "y"], 0, [BO, CY, ADA]),
        ("confirm", "c2", 4, [ADA, DEE, DEE]),
        ("fix", ["c", "3", "1", "", "y"], 0, [ADA, CY, ADA]),
    ],
)
def test_what_each_key_saves(site, ask, command, keys, code, named):
    assert ask(command, keys).code == code
    assert site.named == named


def test_a_pick_can_be_changed_in_a_fix(site, ask):
    site.conference.revise(site.conference.papers[1], [DEE, CY, BO, ADA])
    assert ask("fix", "c22y").code == 0
    assert site.named == [ADA, CY, ADA]


def test_each_change_has_its_reason_and_fixes_come_first(ask):
    screen = ask("apply", "n").said
    fixes, _, optional = screen.partition("Fixes")[2].partition("Optional changes")
    assert re.findall(r"- (#\d) .*?\), (fixes a problem \(\w+\))", fixes) == [
        ("#2", "fixes a problem (unqualified)"),
        ("#3", "fixes a problem (unqualified)"),
    ]
    assert optional.startswith(f" - #1 Kites: {shown(ADA)} -> {shown(BO)}, lowest risk")
    assert "Save 3 changes (2 fixes)?" in screen


def test_a_stop_at_the_captcha_takes_ten_lines_and_every_fix_is_in(site, planned, cli):
    venue = site.venue("ICLR.cc/2026/Conference")
    site.qualify(ADA, BO)
    for number in range(40):
        venue.submit("Kites", [DEE, BO, ADA], [ADA if number < 28 else DEE])
    planned("--variant", "basic")
    result = cli("apply", "plan.json", "--yes")
    after_the_question = result.err.partition("that is changed.\n")[2] + result.out
    assert result.code == 3
    assert site.named.count(BO) == 15
    assert DEE not in site.named
    assert "Only optional changes are left" in result.out
    assert len(after_the_question.splitlines()) <= 10


def test_the_last_word_of_a_fix_counts_what_a_coauthor_did_meanwhile(site, ask, monkeypatch):
    def answer(question):
        for note, nominee in zip(site.conference.papers, (BO, ADA, ADA), strict=True):
            site.conference.revise(note, **{FIELD: [nominee]})
        return "y"

    monkeypatch.setattr("nominate_openreview.cli.console.ask", answer)
    result = ask("fix", "")
    assert site.posted == []
    assert "Now, ICML 2026: 3 of 3 papers pass" in result.said
