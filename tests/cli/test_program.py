import os
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from nominate_openreview.cli.main import run
from tests.support import ADA, run_program, write

COMMANDS = [
    "demo", "plan", "apply", "undo", "check", "compare", "explain", "report", "messages", "export",
    "batch", "login", "logout", "venues", "init", "who",
]  # fmt: skip
TABLE = ("plan", "--papers", "papers.csv")


@pytest.fixture(autouse=True)
def table():
    write("papers.csv", "id,authorids\np,a|b\n")


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(cli, command):
    result = cli(command, "--help")
    assert result.code == 0
    assert f"nominate-or {command}" in result.out.partition("Example")[2]


def test_the_help_lists_every_command_once_under_a_task(cli):
    sections = cli("--help").out.split("\n\n")
    listed = [re.findall(r"^  ([a-z]+)  +[A-Z]", section, re.MULTILINE) for section in sections]
    groups = [names for names in listed if names]
    assert sorted(name for names in groups for name in names) == sorted(COMMANDS)
    assert len(groups) == 4
    assert groups[0][0] == "check"
    assert ["export", "batch"] in groups


@pytest.mark.slow
@pytest.mark.parametrize(("command", "also"), [(["plan"], []), ([], ["pydantic"])])
def test_help_loads_no_heavy_library(command, also):
    script = (
        f"import sys; from nominate_openreview.cli.main import run; run({[*command, '--help']}); "
        "print(*sys.modules, file=sys.stderr)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert "typer" in loaded.split()
    assert {"openreview", "scipy", "numpy", "networkx", "jinja2", *also}.isdisjoint(loaded.split())


def test_a_command_runs_wherever_the_programs_own_flag_stands(cli):
    write("check", "id,authorids\np,a\n")
    assert cli("-v", "plan", "--papers", "check", "--format", "json").nominees == ["a"]


def test_version(cli):
    assert cli("--version").out == f"nominate-or {version('nominate-or')}\n"


@pytest.mark.slow
def test_shell_completion():
    asking = {"_NOMINATE_OR_COMPLETE": "complete_bash", "COMP_CWORD": "3"}
    result = run_program(env=os.environ | asking | {"COMP_WORDS": "nominate-or plan --variant h"})
    assert result.out.split() == ["hard"]


@pytest.mark.parametrize(
    "arguments",
    [
        ("plan",),
        ("nonsense",),
        ("plan", "--venue", "EX.cc/2027", "--password", "x"),
        (*TABLE, "--variant", "firm"),
        (*TABLE, "--limit", "0"),
        (*TABLE, "--penalty", "-1"),
        (*TABLE, "--penalty", "nan"),
        (*TABLE, "--time-limit", "0"),
        (*TABLE, "--pin", "p"),
        (*TABLE, "--pin", "p=a", "--pin", "p=b"),
        (*TABLE, "--confirm"),
        (*TABLE, "--out", "papers.csv"),
    ],
    ids=" ".join,
)
def test_wrong_usage_exits_with_2_and_loses_nothing(cli, arguments):
    result = cli(*arguments)
    assert result.code == 2
    assert result.out == ""
    assert "Error" in result.err
    assert Path("papers.csv").read_text().startswith("id,")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--pin", "q=a"), "No paper fits 'q'"),
        (("--exclude", "c"), "'c' is not an author"),
        (("--method", "flow", "--variant", "soft"), "cannot solve the soft variant"),
        (("--out", "."), "not an ordinary file"),
    ],
)
def test_an_error_exits_with_1_and_names_the_cause(cli, flags, words):
    result = cli(*TABLE, *flags)
    assert result.code == 1
    assert words in result.err


def test_an_unforeseen_fault_shows_its_traceback_only_on_request(monkeypatch, capsys):
    monkeypatch.setattr("nominate_openreview.cli.planning.look_up_and_plan", lambda *_, **__: 1 / 0)
    for flags in ([], ["-v"]):
        assert run([*TABLE, *flags]) == 1
        said = capsys.readouterr().err
        assert "ZeroDivisionError" in said
        assert ("Traceback" in said) == bool(flags)


@pytest.mark.slow
def test_the_demo_has_its_cast_and_leaves_the_users_things_alone(site, cli, home):
    result = cli("demo", "--format", "json")
    assert result.code == 0
    assert len(result.json["papers"]) == 99
    assert result.person(ADA)["barred"] == "organiser"
    assert "unqualified" in {person["eligibility"] for person in result.json["people"]}
    assert "serve as ACs" in result.json["papers"][0]["reason"]
    assert "nominate-or check" in result.err
    assert site.requests == []
    assert home.exists() is False


@pytest.mark.parametrize("size", [1, 5, pytest.param(400, marks=pytest.mark.slow)])
def test_the_demo_at_any_size(cli, size):
    assert len(cli("demo", "--size", size, "--format", "json").nominees) == size


@pytest.mark.slow
def test_the_lab_demo_goes_round(cli, home):
    result = cli("demo", "--lab")
    assert result.code == 0
    assert home.exists() is False
    assert result.out.index("Still to apply: 10 fixes") < result.out.index("Nothing to apply")
