"""How results reach a terminal, a pipe and the user's shell."""

import csv
import io
import os
import subprocess

import pytest

from nominate_openreview.report.phrases import command_line
from tests.support import PROGRAM, finish, run_program, write

CHECK = ("check", "--papers", "papers.csv")
AWKWARD_WORDS = [
    "plan.json", "", "my papers.csv", "~Bo_Marsh1", "~", "1=~Bo_Marsh1", "#12", "~Sean_O'Dray1",
    "~Zoë_Müller1", "张伟", 'the "best" one', "it's \"so\"", "$HOME", "`echo x`", "$(echo x)",
    "new!", "100%", "*.csv", "a;b", "a&b", "a|b", "a>b", "(a)", "{a,b}", "[ab]", "a\\b", "a\\",
    "https://openreview.net/group?id=EX.cc/2027&tab=1",
]  # fmt: skip


@pytest.fixture(autouse=True)
def table(monkeypatch):
    write("papers.csv", "id,title,authorids,nominee\np,凧 Kites,~Łucja_Żak1,\n")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)


def test_a_suggested_command_gives_bash_the_same_words():
    line = command_line(AWKWARD_WORDS, windows=False)
    script = f"nominate-or() {{ printf '%s\\n' \"$@\"; }}\n{line}"
    done = subprocess.run(["bash", "-c", script], capture_output=True, encoding="utf-8", check=True)
    assert done.stdout.splitlines() == AWKWARD_WORDS


def test_an_exclamation_mark_is_kept_from_the_history_of_an_interactive_shell():
    assert command_line(["new!.csv"], windows=False) == "nominate-or 'new!.csv'"


@pytest.mark.parametrize(
    ("word", "typed"),
    [
        ("plan.json", "plan.json"),
        (r"C:\lab\plan.json", r"C:\lab\plan.json"),
        (r"C:\My Lab\plan.json", r'"C:\My Lab\plan.json"'),
        ("~Sean_O'Dray1", '"~Sean_O\'Dray1"'),
        ("a&b", '"a&b"'),
        ('the "best" one', '"the ""best"" one"'),
        ("Bo's $5.csv", "'Bo''s $5.csv'"),
    ],
)
def test_a_suggested_command_on_windows(word, typed):
    assert command_line(["apply", word], windows=True) == f"nominate-or apply {typed}"


@pytest.mark.slow
def test_a_terminal_shows_the_status_in_colour(terminal):
    assert "\x1b[1;31mFAIL\x1b[0m" in finish(terminal(*CHECK)).out


@pytest.mark.slow
@pytest.mark.parametrize(("name", "value"), [("NO_COLOR", "1"), ("TERM", "dumb")])
def test_a_terminal_that_wants_no_colour_gets_none(terminal, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    shown = finish(terminal(*CHECK)).out
    assert "FAIL" in shown
    assert "\x1b" not in shown


@pytest.mark.slow
def test_a_pipe_gets_no_colour():
    result = run_program(*CHECK)
    assert "FAIL" in result.out
    assert "\x1b" not in result.said


@pytest.mark.slow
@pytest.mark.parametrize("command", ["plan", "check"])
def test_csv_is_utf_8_whatever_the_consoles_encoding(command):
    done = subprocess.run(
        [*PROGRAM, command, "--papers", "papers.csv", "--format", "csv"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        timeout=60,
    )
    _, row = csv.reader(io.StringIO(done.stdout.decode("utf-8")))
    assert "~Łucja_Żak1" in " ".join(row)
