import csv
import io
import os
import re
import subprocess

import pytest
from rich.cells import cell_len

from nominate_openreview import load_portfolio
from nominate_openreview.report.text import Grid, as_terminal
from tests.support import ADA, BO, CY, DEE, ICLR_2027, NO_RULES, PROGRAM, run_program, write

HOSTILE = "=1+1 [red]<b>|*x*\x1b[2J\x9b\u202e\n凧"
PLAN = ("plan", "--venue", NO_RULES)


@pytest.fixture
def hostile(site, cli):
    site.world.accounts[BO].profile["content"]["names"][0]["fullname"] = HOSTILE
    site.venue().submit(HOSTILE, [BO, ADA])
    cli(*PLAN, "--out", "plan.json")


@pytest.mark.parametrize(
    "command",
    [
        PLAN,
        (*PLAN, "--format", "csv"),
        (*PLAN, "--format", "markdown"),
        (*PLAN, "--format", "json"),
        ("apply", "plan.json", "--dry-run"),
        ("apply", "plan.json"),
        ("explain", "plan.json", "1"),
        ("explain", "plan.json", BO),
        ("messages", "plan.json"),
    ],
    ids=" ".join,
)
def test_no_control_code_reaches_the_terminal(cli, hostile, command):
    result = cli(*command)
    assert "[red" in result.out + result.err
    assert set("\x1b\x9b\u202e").isdisjoint(result.out + result.err)


def test_an_error_is_text_too(cli):
    result = cli("plan", "--papers", "\x1b[2J.csv")
    assert result.code == 1
    assert r"\x1b[2J.csv" in result.err
    assert "\x1b" not in result.err


def test_a_title_is_no_formula_and_no_markup(cli, hostile):
    row = next(csv.DictReader(io.StringIO(cli(*PLAN, "--format", "csv").out)))
    assert row["title"].startswith("'=1+1")
    assert r"=1+1 \[red\]&lt;b&gt;\|\*x\*" in cli(*PLAN, "--format", "markdown").out
    assert cli(*PLAN, "--format", "json").json["papers"][0]["title"] == HOSTILE


def test_a_plans_csv_reads_back_as_a_papers_table(site, cli):
    site.three_papers()
    papers = load_portfolio(write("plan.csv", cli(*PLAN, "--format", "csv").out)).papers
    assert [paper.current for paper in papers] == [(BO,), (CY,), (ADA,)]


@pytest.mark.parametrize(
    ("size", "columns"), [(3, 80), pytest.param(99, 80, marks=pytest.mark.slow), (3, 60), (3, 36)]
)
def test_the_plan_fits_the_terminal(cli, monkeypatch, size, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    result = cli("demo", "--size", size)
    # A script reads the first two lines and a person pastes a command, so these stay whole.
    lines = [line for line in result.out.splitlines()[2:] if "nominate-or " not in line]
    assert max(map(cell_len, lines)) <= columns
    everything = cli("demo", "--size", size, "-v").out.split()
    assert {f"#{number}" for number in range(1, size + 1)} <= set(everything)
    assert result.said.count("risks are assumptions") == 1


def test_wide_characters_keep_the_columns_and_a_long_id_is_never_cut():
    rows = [["凧" * 40, "~A" + "a" * 60 + "1", "x"], ["Kites", BO, "y"]]
    lines = as_terminal([Grid(["Paper", "Id", "Why"], rows, elastic=0)], 60).splitlines()
    assert [cell_len(line) for line in lines if line.endswith(("x", "y"))] == [60, 58, 58]
    assert "".join(lines[1:]).count("a") == 61


@pytest.mark.slow
def test_a_console_without_unicode_still_gets_the_plan(hostile):
    result = run_program(*PLAN, env=os.environ | {"PYTHONIOENCODING": "ascii", "NO_COLOR": "1"})
    assert result.code == 0
    assert result.out.isascii() is True
    assert "\x1b" not in result.said
    assert BO in result.out


@pytest.mark.slow
def test_a_closed_pipe_is_no_error_and_does_not_stop_a_recording(site):
    site.three_papers()
    reader, writer = os.pipe()
    os.close(reader)
    command = [*PROGRAM, *PLAN, "--confirm", "--yes"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True, timeout=60)
    os.close(writer)
    assert done.returncode == 0
    assert "Error" not in done.stderr
    assert site.named == [BO, CY, ADA]


def test_a_message_has_its_readers_papers_the_deadline_and_no_risk(site, cli):
    site.three_papers(ICLR_2027)
    site.qualify(BO, ADA)
    cli("plan", "--venue", ICLR_2027, "--pin", f"1={BO}", "--out", "plan.json")
    site.requests.clear()
    drafts = re.split(r"(?m)^To (?=\w+ \w+ \(~)", cli("messages", "plan.json", "--all").out)[1:]
    ada, bo, dee = (" ".join(draft.split()) for draft in drafts)
    assert "Add DBLP Papers to Profile" in dee
    assert "Dear Bo Marsh" in bo
    assert "#1 Sparse Kites" in bo
    assert "at least 3 papers" in bo
    assert "Nominations close" in bo
    assert "you agree?" in bo
    assert "#2 Lazy Ladders - #3 Shy Clocks" in ada
    assert "at least 6 papers" in ada
    for word in ("%", "risk", DEE):
        assert word not in ada + bo
    assert site.requests == []
