"""Every command prints each format that it offers, and refuses the others."""

import csv
import io
import json
import re

import pytest

from nominate_openreview.cli.main import _COMMANDS
from nominate_openreview.cli.options import Format
from tests.support import ADA, BO, DEE, NO_RULES, write

VENUE = ("--venue", NO_RULES)
IN_EVERY_FORMAT = [
    ("check", *VENUE),
    ("check",),
    ("check", *VENUE, "--fix", "--yes"),
    ("check", "--papers", "papers.csv"),
    ("plan", *VENUE),
    ("plan", *VENUE, "--confirm", "--yes"),
    ("plan", "--papers", "papers.csv"),
    ("compare", "--papers", "papers.csv"),
    ("batch", "papers.csv", "--out-dir", "lab"),
    ("demo", "--size", "2"),
]
AS_TABLE_OR_JSON = [
    ("apply", "plan.json", "--yes"),
    ("undo", "--yes"),
    ("who", *VENUE, BO),
    ("venues",),
    ("venues", "icml2027"),
]


def format_of(text):
    """The format that some output is in, judged by its looks alone."""
    assert text.strip()
    if text.startswith(("{", "[")):
        json.loads(text)
        return Format.JSON
    if re.match(r"\w+(,\w+)+\r?\n", text):
        assert len({len(row) for row in csv.reader(io.StringIO(text))}) == 1
        return Format.CSV
    is_marked_up = re.search(r"^(#+ |\| |\*\*)", text, re.MULTILINE)
    return Format.MARKDOWN if is_marked_up else Format.TABLE


@pytest.fixture
def papers(site):
    site.venue().submit("Sparse Kites", [DEE, BO, ADA])
    write("papers.csv", f"id,authorids,nominee\np,{ADA}|{BO},\n")


@pytest.mark.parametrize("format", Format)
@pytest.mark.parametrize("command", IN_EVERY_FORMAT, ids=" ".join)
def test_a_command_prints_the_format_that_was_asked_for(cli, papers, command, format):
    result = cli(*command, "--format", format)
    assert result.code in (0, 3)
    assert format_of(result.out) is format


@pytest.mark.parametrize("command", AS_TABLE_OR_JSON, ids=" ".join)
def test_a_command_with_two_formats_refuses_the_others(site, cli, command):
    site.three_papers()
    for format in Format:
        if command[0] in ("apply", "undo"):
            cli("plan", *VENUE, "--out", "plan.json")
        if command[0] == "undo":
            cli("apply", "plan.json", "--yes")
        result = cli(*command, "--format", format)
        if format in (Format.TABLE, Format.JSON):
            assert result.code == 0
            assert format_of(result.out) is format
        else:
            assert result.code == 2
            assert result.out == ""


def test_every_command_that_has_formats_is_tried_here(cli):
    with_formats = {name for name in _COMMANDS if "--format" in cli(name, "--help").out}
    assert with_formats == {command[0] for command in (*IN_EVERY_FORMAT, *AS_TABLE_OR_JSON)}
