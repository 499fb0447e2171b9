"""Trying other nominees on the page gives what the Python code gives."""

import json
import random
import subprocess
from collections import Counter

import pytest

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import audit
from nominate_openreview.files.documents import save_plan
from nominate_openreview.planning.scoring import scenario
from nominate_openreview.planning.what_if import residual_risk, what_if
from nominate_openreview.report.phrases import command_line, loss
from tests.report.generated_plans import generated_plan
from tests.support import ADA, BO, CY, DEE, ICLR_2026, NO_RULES, write

pytestmark = pytest.mark.slow

FIGURES = ("edits", "broken", "expected", "any", "largest")
CHOOSE = """([pick, option]) => {
  const selects = document.querySelectorAll("#papers select");
  const select = selects[Math.floor(pick * selects.length)];
  select.selectedIndex = Math.floor(option * select.length);
  select.dispatchEvent(new Event("change"));
  return [select.closest("tr").sectionRowIndex, select.value];
}"""
READ = "ids => ids.map(id => Number(document.getElementById(id).dataset.value))"
SCORE = """text => {
  const [model, tries] = JSON.parse(text);
  return tries.map(picks => score(model, picks)).map(each => [each.statuses, each.figures]);
}"""
ON_WINDOWS = "Object.defineProperty(navigator, 'platform', {value: 'Win32'})"
ODD_WORDS = ["it's $(echo x) `y` \\ !", 'say "hi"', "50%", "-x", "Zoë_张1", "C:\\my papers\\a.csv"]


def figures(page):
    return page.evaluate(READ, FIGURES)


def statuses(page, column):
    return page.locator(f"#papers .{column} .status").all_text_contents()


def offered(locator):
    return locator.locator("option").evaluate_all("options => options.map(each => each.value)")


def typed(command):
    """The arguments, as a real shell hands them over."""
    script = "printf '%s\\0' " + command
    words = subprocess.run(["sh", "-c", script], capture_output=True, check=True).stdout
    program, *arguments = words.decode().split("\0")[:-1]
    assert program == "nominate-or"
    return arguments


def python_figures(assessed, plan, picks):
    tried = plan.revised(papers=[p.revised(nominee=picks.get(p.id)) for p in plan.papers])
    scored = scenario(assessed, picks, plan.policy.sanction)
    any_loss = residual_risk(assessed, tried).any_loss
    return [scored.edits, scored.broken, scored.expected_loss, any_loss, scored.largest_loss]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("sanction", ["named", "authored"])
def test_the_page_shows_pythons_statuses_and_figures_for_any_choices(report, sanction, seed):
    chance = random.Random(f"{sanction} {seed}")
    plan = generated_plan(chance, sanction)
    save_plan(plan, "plan.json")
    page = report()
    assessed = AssessedPapers.of_plan(plan)
    picks = plan.nominees()
    assert statuses(page, "now") == [paper.status for paper in plan.papers]
    for _ in range(12):
        audited = audit(assessed, assessed.after(picks))
        expected = python_figures(assessed, plan, picks)
        assert statuses(page, "outcome") == [audited.status(paper.id) for paper in plan.papers]
        assert figures(page) == pytest.approx(expected)
        assert page.inner_text("#expected") == loss(expected[2])
        assert sorted(page.locator("#overloads li").all_inner_texts()) == sorted(
            f"{assessed.people[who].label} is nominated on {load} paper{'s' if load > 1 else ''}, "
            f"over their {'cap' if kind == 'over-cap' else 'own maximum'} of {most}."
            for who, (kind, load, most) in audited.overloads.items()
        )
        place, who = page.evaluate(CHOOSE, [chance.random(), chance.random()])
        if who:
            picks[plan.papers[place].id] = who
        else:
            picks.pop(plan.papers[place].id, None)


@pytest.mark.parametrize("sanction", ["named", "authored"])
def test_the_script_judges_many_generated_plans_as_python_does(report, sanction):
    chance = random.Random(sanction)
    save_plan(generated_plan(chance, sanction), "plan.json")
    page = report()
    seen = Counter()
    for _ in range(100):
        plan = generated_plan(chance, sanction)
        assessed = AssessedPapers.of_plan(plan)
        model = what_if(assessed, plan)
        papers = model["papers"]
        keep_all = [{}] * len(papers)
        tries = [[chance.choice([{}, *p["options"]]) for p in papers] for _ in range(6)]
        (now, _), *results = page.evaluate(SCORE, json.dumps([model, [keep_all, *tries]]))
        assert now == [paper.status for paper in plan.papers]
        for options, (shown, scored) in zip(tries, results, strict=True):
            picks = {
                paper["id"]: model["people"][option["who"]]["id"]
                for paper, option in zip(papers, options, strict=True)
                if "who" in option
            }
            audited = audit(assessed, assessed.after(picks))
            assert shown == [audited.status(paper.id) for paper in plan.papers]
            expected = scenario(assessed, picks, sanction)
            assert scored["edits"] == expected.edits
            assert scored["broken"] == expected.broken
            assert scored["expected"] == pytest.approx(expected.expected_loss)
            assert scored["largest"] == expected.largest_loss
            seen.update(shown)
            seen.update(cause for paper in plan.papers for cause in audited.causes(paper.id))
            seen.update(breach.kind for each in audited.breaches.values() for breach in each)
            seen.update(breach.kind for breach in audited.authors.breaches)
    # The comparison means something only if the plans reach every kind of verdict.
    assert seen.keys() >= {
        "pass", "fail", "unknown", "decided", "nominee-not-known", "nominee-not-matched",
        "look-up-failed", "qualification-unclear", "exemption-unclear", "waiver-unclear",
        "cap-unclear", "quota-unclear", "needless-exemption", "unqualified", "over-cap",
        "over-maximum", "over-quota", "author-profile", "authors-not-listed",
    }  # fmt: skip


def test_an_exclusion_earns_no_waiver(cli, report):
    write("config.toml", f'[venues."{NO_RULES}"]\ncap = 1\ncap_waivable = true\n')
    write("papers.csv", "id,authorids,nominee\np,a|b,a\nq,a|b,a\n")
    flags = ["--venue", NO_RULES, "--config", "config.toml", "--exclude", "b"]
    cli("plan", "--papers", "papers.csv", *flags, "--out", "plan.json")
    assert statuses(report(), "outcome") == ["fail", "fail"]


@pytest.mark.parametrize("cap", ['"none"', 3])
@pytest.mark.parametrize("sanction", ["named", "authored"])
def test_the_command_makes_the_plan_that_was_tried(cli, report, sanction, cap):
    chance = random.Random(sanction)
    names = [f"~Author_{letter}1" for letter in "ABCDEFGH"]
    bylines = [chance.sample([names[n % 8], names[(n + 1) % 8], "x"], 3) for n in range(12)]
    rows = "".join(f"p{n},{'|'.join(each)},{each[0]}\n" for n, each in enumerate(bylines))
    write("my papers.csv", f"id,authorids,nominee\n{rows}")
    write("people.csv", "id,risk\n" + "".join(f"{w},{chance.random() / 9}\n" for w in names))
    write("config.toml", f'[venues."{NO_RULES}"]\ncap = {cap}\n')
    flags = ["--people", "people.csv", "--config", "config.toml", "--sanction", sanction]
    cli("plan", "--papers", "my papers.csv", "--venue", NO_RULES, *flags, "--out", "plan.json")
    page = report()
    page.get_by_label("Your table of papers").fill("my papers.csv")
    page.check("#pin-all")
    compared = 0
    for _ in range(8):
        page.evaluate(CHOOSE, [chance.random(), chance.random()])
        again = cli(*typed(page.input_value("#command")), *flags, "--format", "json")
        if page.inner_text("#overloads"):
            assert "Cannot pin" in again.err
            page.click("#reset")
            continue
        compared += 1
        assert figures(page) == pytest.approx(
            [
                *(
                    again.json["ladder"]["plan"][key]
                    for key in ("edits", "broken", "expected_loss")
                ),
                *(again.json["risk"][key] for key in ("any_loss", "largest_loss")),
            ]
        )
    assert compared >= 3


def test_choosing_copying_and_resetting(cli, site, report):
    site.three_papers(ICLR_2026)
    site.qualify(BO, CY, DEE)
    extra = site.world.add_person("Eli Reed", "Undergrad student")
    site.conference.submit("Tiny Bridges", [ADA, CY, extra.id], [CY])
    cli("plan", "--venue", ICLR_2026, "--pin", f"2={DEE}", "--out", "plan.json")
    page = report(permissions=["clipboard-read", "clipboard-write"])
    before = page.inner_text("#figures dl")
    command = page.input_value("#command")
    assert page.inner_text("#totals") == "With these picks: 4 pass."

    unchecked = page.get_by_label("Nominee for #4")
    assert f"Eli Reed ({extra.id}): not looked up" in unchecked.inner_text()
    unchecked.select_option(extra.id)
    assert statuses(page, "outcome") == ["pass", "pass", "pass", "unknown"]
    page.click("#reset")

    choice = page.get_by_label("Nominee for #1")
    planned = choice.input_value()
    choice.select_option(next(who for who in (BO, DEE) if who != planned))
    tried = choice.input_value()
    assert "was" in page.inner_text("#figures dl")
    page.click("#copy")
    page.get_by_text("Copied. Add your other flags.").wait_for()
    again = cli(*typed(page.evaluate("navigator.clipboard.readText()")), "--format", "json")
    assert again.nominees[:2] == [tried, DEE]
    page.click("#reset")
    assert page.inner_text("#figures dl") == before
    assert page.input_value("#command") == command
    assert choice.input_value() == planned


def test_only_eligible_authors_are_offered_and_a_hard_limit_shows(cli, report):
    write("papers.csv", "id,authorids\np,a|b|away|out\nq,b\n")
    write("people.csv", "id,available\naway,no\n")
    flags = ["--people", "people.csv", "--exclude", "out", "--variant", "hard", "--limit", 1]
    cli("plan", "--papers", "papers.csv", *flags, "--out", "plan.json")
    page = report()
    assert offered(page) == ["a", "b"]
    page.get_by_label("Nominee for p").select_option("b")
    assert page.inner_text("#overloads") == "b is nominated on 2 papers, over your limit of 1."


@pytest.mark.parametrize("odd", ["it's $(echo x) `y` \\ !", "a=b&c", "-x", "back\u202eward"])
@pytest.mark.parametrize("command", ["plan", "batch"])
def test_the_command_carries_any_id(cli, report, odd, command):
    write("papers.jsonl", json.dumps({"id": odd, "authorids": ["safe", odd]}))
    write("people.csv", "id,risk\nsafe,0\n")
    source = ["--papers"] if command == "plan" else ["--out-dir", "lab"]
    cli(command, *source, "papers.jsonl", "--people", "people.csv", "--out", "plan.json")
    page = report()
    page.fill("#source", "papers.jsonl")
    page.locator("#papers select").select_option(index=1)
    arguments = typed(page.input_value("#command"))
    assert arguments[0] == command
    assert cli(*arguments, "--people", "people.csv", "--format", "json").nominees == [odd]


@pytest.mark.parametrize("windows", [False, True])
def test_the_command_is_quoted_for_the_readers_system(cli, report, windows):
    write("papers.csv", f"id,authorids\np,{BO}|{CY}\n")
    cli("plan", "--papers", "papers.csv", "--pin", f"p={CY}", "--out", "plan.json")
    page = report(first_script=ON_WINDOWS if windows else "")
    for path in [*ODD_WORDS, "C:\\papers.csv"]:
        page.fill("#source", path)
        words = ["plan", "--papers", path, "--pin", f"p={CY}"]
        command = page.input_value("#command")
        if windows:
            assert command == command_line(words, windows=True)
        else:
            assert typed(command) == words
