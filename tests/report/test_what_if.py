"""Trying other nominees on the page, and recording by hand, held to the Python code."""

import json
import random
import re
import subprocess

import pytest

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import audit
from nominate_openreview.audit.capacity import Loads
from nominate_openreview.core.people import Person, Qualification
from nominate_openreview.core.portfolio import Paper, Portfolio
from nominate_openreview.core.rules import QualificationRule, Rules
from nominate_openreview.core.settings import PersonRow, PlanOptions, Settings
from nominate_openreview.files.documents import save_plan
from nominate_openreview.planning.draft import Draft
from nominate_openreview.planning.planner import Planner
from nominate_openreview.planning.scoring import rung
from nominate_openreview.planning.what_if import left_to_chance, what_if
from nominate_openreview.report.page import as_html
from nominate_openreview.report.phrases import loss
from tests.support import ADA, BO, CY, DEE, ICLR_2026, NO_RULES, write

FIGURES = ("edits", "broken", "expected", "any", "largest")
CHOOSE = """([pick, option]) => {
  const selects = document.querySelectorAll("#papers select");
  const select = selects[Math.floor(pick * selects.length)];
  select.selectedIndex = Math.floor(option * select.length);
  select.dispatchEvent(new Event("change"));
  return [select.ariaLabel, select.selectedOptions[0].text];
}"""
READ = "ids => ids.map(id => Number(document.getElementById(id).dataset.value))"


def figures(page):
    return page.evaluate(READ, FIGURES)


def typed(command):
    """The arguments, as a real shell hands them over."""
    script = "printf '%s\\0' " + command
    words = subprocess.run(["sh", "-c", script], capture_output=True, check=True).stdout
    program, *arguments = words.decode().split("\0")[:-1]
    assert program == "nominate-or"
    return arguments


def awkward_plan(chance, sanction):
    """Caps, waivers, maximums, exemptions, locks, outsiders and unfit people, all at once."""
    names = list("abcdefghi")
    statuses = ["qualified"] * 5 + ["unqualified", "unqualified", "unknown", "unchecked"]
    people = [
        Person(id=who, qualification=Qualification(status=chance.choice(statuses))) for who in names
    ]
    rows = [
        PersonRow(
            id=who,
            risk=chance.choice([0, 1, *(chance.random() / 5 for _ in range(30))]),
            available=chance.choice([False, *[None] * 9]),
            must_review=chance.choice([True, *[None] * 6]),
            max_papers=chance.choice([0, 1, 2, *[None] * 7]),
            nominated_elsewhere=chance.choice([1, *[None] * 6]),
        )
        for who in names
    ]
    papers = []
    for at in range(11):
        authors = [*dict.fromkeys([names[at % 9], *chance.sample(names, chance.randint(1, 3))])]
        current = [authors[:1], authors[:1], authors[-1:], authors[:2], [], ["outsider"]]
        claims = ["No author is qualified", "All are at the cap", "All are on leave"]
        papers.append(
            Paper(
                id=f"p{at}",
                authors=authors,
                current=chance.choice(current),
                locked=chance.choice(["it is closed", *[None] * 8]),
                exemption=chance.choice([*claims, *[None] * 12]),
            )
        )
    rules = Rules(
        cap=chance.choice([None, 1, 2, 2]),
        cap_waivable=chance.random() < 0.4,
        exempt_at_cap=chance.random() < 0.5,
        non_authors=chance.random() < 0.4,
        qualification=QualificationRule(best_available=chance.random() < 0.4),
    )
    settings = Settings(
        plan=PlanOptions(sanction=sanction), venues={NO_RULES: rules}, people_rows=tuple(rows)
    )
    portfolio = Portfolio(venue=NO_RULES, papers=papers, people=people)
    return Draft.best(Planner.of(portfolio, settings)).plan(in_full=False)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("sanction", ["named", "authored"])
def test_any_choices_show_the_python_figures(report, sanction, seed):
    chance = random.Random(f"{sanction} {seed}")
    plan = awkward_plan(chance, sanction)
    save_plan(plan, "plan.json")
    page, assessed, picks = report(), AssessedPapers.of_plan(plan), plan.nominees()
    assert rung(assessed, picks, sanction) == plan.ladder.plan
    for _ in range(20):
        tried = plan.revised(papers=[p.revised(nominee=picks.get(p.id)) for p in plan.papers])
        scored, rest = rung(assessed, picks, sanction), left_to_chance(assessed, tried)
        assert figures(page) == pytest.approx(
            [scored.edits, scored.broken, scored.expected_loss, rest.any_loss, scored.largest_loss]
        )
        assert scored.lost + rest.expected_loss == pytest.approx(scored.expected_loss)
        assert page.inner_text("#expected") == loss(scored.expected_loss)
        over = audit(assessed, assessed.after(picks)).overloads
        assert sorted(page.locator("#overloads li").all_inner_texts()) == [
            f"{who} is named on {load} paper{'s' * (load > 1)}, over their "
            f"{'cap' if kind == 'over-cap' else 'own maximum'} of {most}."
            for who, (kind, load, most) in sorted(over.items())
        ]
        label, option = page.evaluate(CHOOSE, [chance.random(), chance.random()])
        key = label.removeprefix("Nominee for ")
        picks[key] = option.split()[0]
        if option == "no new nominee":
            del picks[key]


@pytest.mark.parametrize("sanction", ["named", "authored"])
def test_the_script_scores_many_awkward_plans_as_python_does(report, sanction):
    chance = random.Random(sanction)
    save_plan(awkward_plan(chance, sanction), "plan.json")
    page = report()
    script = """text => {
      const [model, tries] = JSON.parse(text);
      return tries.map(picks => score(model, picks.map(who => who ?? undefined)).figures);
    }"""
    for _ in range(80):
        plan = awkward_plan(chance, sanction)
        assessed = AssessedPapers.of_plan(plan)
        model = what_if(assessed, plan)
        papers, people = model["papers"], model["people"]
        tries = [
            [chance.choice([p.get("planned"), *p["choices"]]) for p in papers] for _ in range(8)
        ]
        for picks, got in zip(
            tries, page.evaluate(script, json.dumps([model, tries])), strict=True
        ):
            pairs = zip(papers, picks, strict=True)
            named = {paper["id"]: people[at]["id"] for paper, at in pairs if at is not None}
            scored = rung(assessed, named, sanction)
            assert [got[name] for name in FIGURES if name != "any"] == pytest.approx(
                [scored.edits, scored.broken, scored.expected_loss, scored.largest_loss]
            )


@pytest.mark.parametrize("sanction", ["named", "authored"])
def test_no_step_by_hand_breaks_a_cap_unannounced(sanction):
    chance = random.Random(sanction)
    for _ in range(80):
        plan = awkward_plan(chance, sanction)
        for shown in (plan, plan.without_risks()):
            assessed = AssessedPapers.of_plan(shown)
            edits = assessed.edits(shown.nominees())
            loads = Loads(assessed.capacity, assessed.present, edits)
            steps = re.findall(r"(?s)<li value=.*?<b>(.*?)</b>(.*?)</li>", as_html(shown))
            assert sorted(key for key, _ in steps) == sorted(edits)
            for key, text in steps:
                assert loads.fits(key, edits[key]) or "A swap" in text
                loads.edit(key, edits[key])


@pytest.mark.parametrize("cap", ['"none"', 3])
@pytest.mark.parametrize("sanction", ["named", "authored"])
def test_the_command_makes_the_plan_that_was_tried(cli, report, sanction, cap):
    chance, names = random.Random(sanction), [f"~Author_{letter}1" for letter in "ABCDEFGH"]
    bylines = [chance.sample([names[n % 8], names[(n + 1) % 8], "x"], 3) for n in range(12)]
    rows = "".join(f"p{n},{'|'.join(each)},{each[0]}\n" for n, each in enumerate(bylines))
    write("my papers.csv", f"id,authorids,nominee\n{rows}")
    write("people.csv", "id,risk\n" + "".join(f"{w},{chance.random() / 9}\n" for w in names))
    write("config.toml", f'[venues."{NO_RULES}"]\ncap = {cap}\n')
    flags = ["--people", "people.csv", "--config", "config.toml", "--sanction", sanction]
    cli("plan", "--papers", "my papers.csv", "--venue", NO_RULES, *flags, "--out", "plan.json")
    page, compared = report(), 0
    page.get_by_label("Your table of papers").fill("my papers.csv")
    page.check("#pin-all")
    for _ in range(8):
        page.evaluate(CHOOSE, [chance.random(), chance.random()])
        again = cli(*typed(page.input_value("#command")), *flags, "--format", "json")
        if page.inner_text("#overloads"):
            assert "Cannot pin" in again.err
            page.click("#reset")
            continue
        scored, compared = again.json["ladder"]["plan"], compared + 1
        assert figures(page) == pytest.approx(
            [
                *(scored[name] for name in ("edits", "broken", "expected_loss")),
                *(again.json["risk"][name] for name in ("any_loss", "largest_loss")),
            ]
        )
    assert compared >= 3


def test_choosing_copying_and_resetting(cli, site, report):
    site.three_papers(ICLR_2026)
    site.qualify(BO, CY, DEE)
    extra = site.world.add_person("Eli Reed", "Undergrad student")
    site.conference.submit("Tiny Bridges", [ADA, CY, extra.id], [CY])
    made = cli(
        "plan", "--venue", ICLR_2026, "--pin", f"2={DEE}", "--out", "plan.json", "--format", "json"
    )
    page = report(permissions=["clipboard-read", "clipboard-write"])
    before, command = page.inner_text("#figures dl"), page.input_value("#command")
    choice = page.get_by_label("Nominee for #1")
    options = choice.locator("option").all_inner_texts()
    for option in options:
        unchecked = made.person(option.split()[0])["eligibility"] == "unchecked"
        assert ("not looked up" in option) == unchecked
    assert "not looked up" in page.get_by_label("Nominee for #4").inner_text()
    choice.select_option(label=next(option for option in options if option.startswith(DEE)))
    assert "was" in page.inner_text("#figures dl")
    page.click("#copy")
    page.get_by_text("Copied. Add your other flags.").wait_for()
    again = cli(*typed(page.evaluate("navigator.clipboard.readText()")), "--format", "json")
    assert again.nominees[:2] == [DEE, DEE]
    page.click("#reset")
    assert (page.inner_text("#figures dl"), page.input_value("#command")) == (before, command)
    assert choice.locator("option:checked").inner_text() == options[0]


def test_only_eligible_authors_are_offered_and_a_hard_limit_shows(cli, report):
    write("papers.csv", "id,authorids\np,a|b|away|out\nq,b\n")
    write("people.csv", "id,available\naway,no\n")
    flags = ["--people", "people.csv", "--exclude", "out", "--variant", "hard", "--limit", 1]
    cli("plan", "--papers", "papers.csv", *flags, "--out", "plan.json")
    page = report()
    assert [text.split()[0] for text in page.locator("option").all_inner_texts()] == ["a", "b"]
    page.get_by_label("Nominee for p").select_option(index=1)
    assert page.inner_text("#overloads") == "b is named on 2 papers, over your limit of 1."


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
    again = cli(*arguments, "--people", "people.csv", "--format", "json")
    assert (arguments[0], again.nominees) == (command, [odd])
