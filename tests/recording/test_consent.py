import json
import re
from dataclasses import replace

import pytest

from nominate_openreview import Change, InputError, Proposal, apply_plan, connect, load_plan
from nominate_openreview.core.consent import Consent, obtain
from nominate_openreview.core.errors import InternalError
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.platform.write import post_edit
from tests.recording.people import shown
from tests.support import (
    ADA,
    BO,
    CY,
    DEE,
    FIELD,
    NO_RULES,
    edit_json,
    finish,
    run_program,
    write,
)

CONFIRM = ("plan", "--venue", NO_RULES, "--confirm")
ASKING = [("apply", "plan.json"), CONFIRM, ("undo", "plan.json")]
QUESTION = r"\[y/N\] "


@pytest.fixture(params=ASKING, ids=lambda command: command[0])
def command(request, site, venue, apply):
    """Each command that can write, with something for it to write."""
    if request.param[0] == "undo":
        apply()
        site.requests.clear()
    return request.param


@pytest.mark.parametrize(
    "arguments",
    [
        ("plan", "--venue", NO_RULES),
        ("check", "--venue", NO_RULES),
        ("compare", "--venue", NO_RULES),
        ("export", "--venue", NO_RULES, "--out", "export.json"),
        ("batch", "papers.csv", "--venue", NO_RULES, "--out-dir", "lab"),
        ("init", "--venue", NO_RULES),
        ("explain", "plan.json", "1"),
        ("report", "plan.json", "--out", "plan.html"),
        ("messages", "plan.json"),
        ("demo", "--size", "3"),
        ("login",),
        ("logout",),
        ("venues",),
    ],
    ids=lambda arguments: arguments[0],
)
@pytest.mark.slow
def test_no_other_command_writes(site, venue, cli, arguments):
    write("papers.csv", f"id,authorids\np,{BO}\n")
    assert cli(*arguments).code == 0
    assert site.posted == []


@pytest.mark.parametrize("keys", ["no\n", "\n", "maybe\n", "\x04", "\x03", "p\ny\n\x04"], ids=repr)
@pytest.mark.slow
def test_every_way_of_not_saying_yes_writes_nothing(site, terminal, command, keys):
    child = terminal(*command)
    child.expect(QUESTION)
    child.send(keys)
    result = finish(child)
    assert result.code == 4
    assert site.posted == []
    assert "nothing was written" in result.said


@pytest.mark.slow
def test_a_piped_yes_or_a_variable_is_not_consent(site, command, monkeypatch):
    for name in ("NOMINATE_OR_YES", f"NOMINATE_OR_{command[0].upper()}_YES", "YES", "CI"):
        monkeypatch.setenv(name, "1")
    result = run_program(*command, input="yes\n" * 9)
    assert result.code == 4
    assert site.posted == []
    assert "--yes" in result.err


def test_a_config_or_a_plan_cannot_consent(site, venue, cli):
    assert cli(*CONFIRM, "--config", write("c.toml", "[plan]\nyes = true")).code == 1
    edit_json("plan.json", lambda plan: plan.update(yes=True))
    assert cli("apply", "plan.json").code == 1
    assert cli("plan", "--venue", NO_RULES, "--yes").code == 2
    assert site.posted == []


def test_a_dry_run_sends_nothing_even_with_yes(site, cli, command):
    result = cli(*command, "--dry-run", "--yes")
    assert result.code == 0
    assert site.posted == []
    assert result.out.partition("Would ")[2].count(" -> ") == 3
    assert '"invitation"' not in result.out
    assert '"invitation"' in cli(*command, "--dry-run", "-v").out


def test_a_dry_run_shows_the_exact_edits(site, venue, apply):
    edits = [outcome["edit"] for outcome in apply("--dry-run").json["outcomes"]]
    apply()
    assert edits == site.posted


@pytest.mark.slow
def test_the_question_shows_what_is_at_stake_and_yes_saves_it(site, venue, terminal):
    child = terminal("apply", "plan.json")
    child.expect(QUESTION)
    for fact in (ADA, site.url, NO_RULES, "Sparse Kites", f"{shown(DEE)} -> {shown(BO)}", "email"):
        assert fact in " ".join(child.before.split())
    child.sendline("y")
    assert finish(child).code == 0
    assert site.named == [BO, CY, ADA]


@pytest.mark.slow
def test_paper_by_paper(site, venue, terminal):
    child = terminal("apply", "plan.json")
    for answer in ("p", "y", "n", "yes"):
        child.expect(QUESTION)
        child.sendline(answer)
    result = finish(child)
    assert result.code == 3
    assert site.named == [BO, DEE, ADA]
    assert f"#2: {shown(DEE)} -> {shown(CY)}, declined" in result.said


def test_nothing_to_change_asks_nothing(site, venue, apply, cli):
    apply()
    for command in ASKING[:2]:
        result = cli(*command)
        assert result.code == 0
        assert len(site.posted) == 3
        assert "Nothing to change" in result.out


@pytest.mark.slow
def test_changing_a_pick_solves_the_rest_again_before_consent(site, venue, terminal):
    child = terminal(*CONFIRM, "--variant", "hard", "--limit", "1", "--out", "final.json")
    for question, answer in [
        (QUESTION, "c"),
        ("Which paper", "kites"),
        ("Whom should #1", "Cy Fenn"),
        (r"(?s)not\s+one\s+of\s+its\s+authors.*Which paper", "1"),
        ("Whom should #1", "3"),
    ]:
        child.expect(question)
        child.sendline(answer)
    child.expect(f"(?s)#3 now gets {re.escape(shown(DEE))}.*Save 2 changes")
    assert site.posted == []
    child.sendline("y")
    assert finish(child).code == 0
    assert site.named == [ADA, CY, DEE]
    assert [paper.nominee for paper in load_plan("final.json").papers] == site.named


def test_confirm_prints_one_json_document(venue, cli):
    assert cli(*CONFIRM, "--yes", "--format", "json").nominees == [BO, CY, ADA]


@pytest.mark.parametrize("answer", ["no", "yes", 1, ["anything"]])
def test_a_callback_must_answer_clearly(site, venue, answer):
    with pytest.raises(InputError, match="consent callback"):
        apply_plan(connect(), load_plan("plan.json"), lambda proposal: answer)
    assert site.posted == []


def test_the_one_writer_needs_consent_to_that_very_change(site, venue, apply):
    good = apply("--dry-run").json["outcomes"][0]["edit"]
    client = connect()
    stored = Submission(venue.papers[0])
    change = Change(paper=stored.id, label="#1", title="", field=FIELD, old=(DEE,), new=(BO,))
    asked = Proposal(action="apply", server=site.url, account=ADA, venue="", changes=(change,))
    consent = obtain(asked, lambda proposal: True)

    def spoiled(old, new):
        return json.loads(json.dumps(good).replace(old, new))

    for given, wanted, edit in [
        (obtain(asked, lambda proposal: False), change, good),
        (Consent(site.url, ADA, frozenset([change])), change, good),
        (replace(consent, account=BO), change, good),
        (consent, change.model_copy(update={"new": (ADA,)}), spoiled(f'["{BO}"]', f'["{ADA}"]')),
        (consent, change, spoiled(f'["{BO}"]', f'["{ADA}"]')),
        (consent, change, spoiled("Sparse Kites", "Other Title")),
        (consent, change, spoiled(f'"id": "{stored.id}", ', "")),
        (consent, change, good | {"replacement": True}),
    ]:
        with pytest.raises(InternalError, match="Blocked"):
            post_edit(client, given, wanted, stored, edit)
    assert site.posted == []
    post_edit(client, consent, change, stored, good)
    assert site.named[0] == BO
