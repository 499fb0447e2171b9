"""The manual's examples, run against the sandbox, and its lists, compared with the code."""

import os
import re
import shlex
import signal
import subprocess
import tomllib
from pathlib import Path
from typing import get_args

import pytest

from nominate_openreview import load_settings
from nominate_openreview.assess.venues import full_id, rules_for
from nominate_openreview.audit.causes import CAUSES
from nominate_openreview.cli.options import Exit
from nominate_openreview.core.findings import Kind, PaperStatus
from nominate_openreview.core.people import Shortfall
from nominate_openreview.core.receipt import Status
from nominate_openreview.core.rules import QualificationRule, Rules
from nominate_openreview.core.settings import Multipliers
from nominate_openreview.planning.results import Check
from nominate_openreview.planning.watching import Clock
from nominate_openreview.sandbox import cast, forms
from nominate_openreview.sandbox.wire import HOUR, now
from tests.support import ADA, BO, CY, DEE, ICLR_2026, PROGRAM, ROOT, write

ICML_2027 = "ICML.cc/2027/Conference"
ARR = "aclweb.org/ACL/ARR/2027/January"

README = ROOT / "README.md"
DOCS = ROOT / "docs"
PAGES = [README, *sorted(DOCS.glob("*.md"))]
EXAMPLES = re.compile(r"(?ms)^```(sh|python|toml|csv) ?(\S*)\n(.*?)^```")
DATE = re.compile(r"\w{3} \d+ \w{3} [\d:]+ AoE.*")


def file_name(path):
    return path.name


def block(page, language):
    """The text of the first code block in some language."""
    return re.search(rf"(?s)```{language}\n(.*?)```", page.read_text())[1]


def four_papers(site):
    """At ICML 2027, one paper fails, one is unknown, and two pass."""
    site.qualify(ADA, BO)
    site.world.add_publication([CY], "First Steps", "ICML 2023 Poster", "ICML.cc/2023/Conference")
    venue = site.venue(ICML_2027)
    venue.submit("Sparse Kites", [DEE, BO, ADA], [DEE])
    venue.submit("Lazy Ladders", [CY, ADA], [CY])
    venue.submit("Shy Clocks", [BO, ADA], [BO])
    venue.submit("Tiny Mirrors", [CY, ADA], [ADA])
    return venue


def set_the_scene(site, page):
    """Put in the sandbox what a page's examples are about."""
    if page.name == "labs.md":
        venue = re.search(r"export --venue (\S+)", page.read_text())[1]
        cast.lab(site.world, full_id(venue))
        return
    if page == README:
        site.venue(ICLR_2026).submit("Old Anchors", [BO, ADA], [BO])
    site.venue(ARR, forms.ARR)
    four_papers(site)


def run_example(site, cli, line):
    """Run a command of the manual, with nobody there to answer a question."""
    command = shlex.split(line, comments=True)
    if {"apply", "undo", "--fix"} & set(command):
        command.append("--yes")
    if "--watch" in command:
        # It goes on until the form of every venue has closed.
        for form in site.world.invitations.values():
            form["duedate"] = form["expdate"] = now() - HOUR
    result = cli(*command)
    # A check that fixes nothing may report the paper that fails.
    only_reports = command[0] == "check" and ("--fix" not in command or "--dry-run" in command)
    assert result.code in ((0, 3) if only_reports else (0,)), f"{line}\n{result.said}"


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if EXAMPLES.search(p.read_text())], ids=file_name
)
def test_the_examples_work(site, cli, monkeypatch, page):
    monkeypatch.setattr(Clock, "wait", lambda *_: pytest.fail("A watch did not end."))
    set_the_scene(site, page)
    names = {}
    for language, name, text in EXAMPLES.findall(page.read_text()):
        if language == "csv":
            write(name, text)
        elif language == "toml":
            assert load_settings(write("example.toml", text)) != load_settings()
        elif language == "python":
            exec(text, names)
        for line in re.findall(r"(?m)^nominate-or (.*)", text):
            run_example(site, cli, line)


def without_dates(output):
    """The sandbox's deadline is always near, and a later one is shown only until it has passed."""
    lines = (line for line in output.splitlines() if not line.startswith("Paper deadline"))
    return [DATE.sub("DATE", line) for line in lines]


def test_the_readme_shows_real_output(site, cli):
    four_papers(site)
    printed = cli("check").out
    shown = block(README, "text")
    assert without_dates(shown) == without_dates(printed), f"`check` prints:\n{printed}"


@pytest.mark.slow
def test_the_cron_line_prints_only_what_needs_attention(site, tmp_path):
    venue = four_papers(site)
    program = write(".local/bin/nominate-or", f'#!/bin/sh\nexec {shlex.join(PROGRAM)} "$@"\n')
    program.chmod(0o755)
    *_, job = block(DOCS / "authors.md", "crontab").split(maxsplit=5)

    def mailed():
        environment = os.environ | {"HOME": str(tmp_path)}
        done = subprocess.run(job, shell=True, env=environment, capture_output=True, text=True)
        return done.stdout + done.stderr

    assert "Sparse Kites" in mailed()
    venue.revise(venue.papers[0], **{venue.shape.field: [BO]})
    assert mailed() == ""


def anchor_of(heading):
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=file_name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text())
            assert anchor in [anchor_of(heading) for heading in headings]


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\(docs/(\w+\.md)\)", README.read_text())
    assert set(listed) == {page.name for page in DOCS.glob("*.md")}


def test_troubleshooting_has_every_cause_with_its_exit_code():
    section = (DOCS / "authors.md").read_text().partition("## Troubleshooting")[2]
    rows = re.findall(r"(?m)^\| `([\w-]+)` \| .+ \| .+ \| (\d) \|$", section)
    codes = {cause: "3" if reason.is_failed_check else "0" for cause, reason in CAUSES.items()}
    assert dict(rows) == codes


@pytest.mark.parametrize(
    ("page", "values"),
    [
        ("authors.md", get_args(PaperStatus)),
        ("authors.md", [code.value for code in Exit]),
        ("model.md", get_args(PaperStatus)),
        ("python.md", get_args(Status)),
    ],
)
def test_a_table_has_a_row_for_every_value(page, values):
    rows = re.findall(r"(?m)^\| `?(\w+)`? \|", (DOCS / page).read_text())
    assert {str(value) for value in values} <= set(rows)


def test_the_json_reference_has_every_key_of_a_check_and_every_coded_value():
    quoted = re.findall(r"`([\w-]+)(?:\[\])?`", (DOCS / "configuration.md").read_text())
    assert {*Check.model_fields, *get_args(Kind), *get_args(Shortfall)} <= set(quoted)


def test_the_manual_has_every_factor_of_the_prior():
    model = (DOCS / "model.md").read_text()
    for name, factor in Multipliers():
        assert f"`{name}` | {factor} |" in model


def test_the_manual_has_every_setting_of_a_venue():
    venues = (DOCS / "venues.md").read_text()
    for key in (Rules.model_fields | QualificationRule.model_fields).keys() - {"ids", "series"}:
        assert re.search(rf"[`.]{key}[`.]", venues), key


def test_the_changelog_and_the_citation_have_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    releases = re.findall(r"(?m)^## (.*)", (ROOT / "CHANGELOG.md").read_text())
    assert releases[0] == version
    assert f"version: {version}" in (ROOT / "CITATION.cff").read_text().splitlines()


@pytest.mark.parametrize("config", sorted((ROOT / "configs").glob("*.toml")), ids=file_name)
def test_each_example_config_makes_a_plan(site, cli, config):
    four_papers(site)
    assert load_settings(config) != load_settings()
    assert cli("plan", "--venue", "icml2027", "--config", config).code == 0


def test_the_example_lab_gets_a_plan_for_each_venue(site, cli):
    site.venue(ARR, forms.ARR).submit("Deep Gardens", [BO, ADA], [BO])
    four_papers(site)
    cli("export", "--venue", ICML_2027, "--out", "exports/icml.json")
    cli("export", "--venue", ARR, "--out", "exports/arr.json")
    result = cli("batch", "exports", "--out-dir", "lab", "--config", ROOT / "configs" / "lab.toml")
    assert result.code == 0, result.said
    assert len(list(Path("lab").glob("*/lab.json"))) == 2


def test_the_example_venue_has_its_rules():
    venues = load_settings(ROOT / "configs" / "venues.toml").venues
    rules, warnings = rules_for("EX.cc/2027/Conference", venues)
    assert rules.cap == 2
    assert len(rules.qualification.routes) == 2
    assert warnings == []


@pytest.mark.slow
def test_the_served_demo_takes_real_commands(cli, monkeypatch):
    command = [*PROGRAM, "demo", "--serve", "--size", "3"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            for _ in range(5):
                monkeypatch.setenv(*shlex.split(server.stdout.readline())[1].split("=", 1))
            result = cli("plan", "--venue", "iclr2026", "--confirm", "--yes")
        finally:
            server.send_signal(signal.SIGINT)
    assert result.code == 0
    assert "Saved to OpenReview" in result.out
    assert server.returncode == 0


def test_the_demo_of_six_papers_is_short_and_goes_from_problem_to_fix(cli):
    printed = cli("demo", "--size", 6).out
    assert len(printed.splitlines()) <= 40
    assert re.search(r"(?s)not a qualified reviewer.*Fix: .*Saved to OpenReview", printed)
