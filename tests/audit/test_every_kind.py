"""Every kind of rule, and every cause of `unknown`, is taken through every output.

A new kind or cause needs a case here. Each case sets up the sandbox, and returns the flags that
make a command look at it. The assertions use the declarations, so the wording is free to change.
"""

import html
import re
import shutil
from pathlib import Path
from typing import get_args

import pytest

from nominate_openreview.audit.causes import CAUSES
from nominate_openreview.audit.kinds import RULES
from nominate_openreview.core.findings import Cause, Kind
from nominate_openreview.core.identity import bare_words
from nominate_openreview.files.documents import load_plan
from nominate_openreview.report.verdict import first_line
from tests.support import ADA, BO, CY, DEE, ICLR_2027, NO_RULES, ROOT, edit_json
from tests.verdict import helpers
from tests.verdict.helpers import JSON, own_rules, people_file, submit, table

NOBODY = "~No_Body1"
EMAIL = "someone@uni.example"
UNQUALIFIED_CLAIM = "We want an exemption because all authors are unqualified."


def papers(site, *each, rules=(), shape=None):
    """Submit papers at a venue where Ada, Bo and Cy are qualified, and Dee is not."""
    site.qualify(ADA, BO, CY)
    submit(site, *each, shape=shape)
    return own_rules(*rules)


def organiser(site):
    flags = papers(site, ([ADA, BO], [ADA]))
    site.conference.appoint("Area_Chairs", [ADA])
    return flags


def inactive_profile(site):
    who = site.world.add_person("Eve Reed", state="Needs Moderation").id
    site.qualify(who)
    return papers(site, ([ADA, who], [who]))


def exemption(site, claim):
    flags = papers(
        site, rules=[f'exemption_grounds = {{ "{UNQUALIFIED_CLAIM}" = ["unqualified"] }}']
    )
    site.conference.submit("Kites, part 1", [ADA, BO], [BO], **{helpers.EXEMPTION: claim})
    return flags


def companion(site):
    site.qualify(ADA)
    submit(site, venue=ICLR_2027).submit(
        "Kites, part 1", [ADA], [ADA], recent_qualifying_paper=True
    )
    return "--venue", ICLR_2027


ONE = ([ADA, BO], [BO])
KINDS = {
    "no-nominee": lambda site: papers(site, ([ADA, BO], [])),
    "not-an-author": lambda site: papers(site, ([ADA, BO], [CY]), shape=helpers.ID_OR_EMAIL),
    "unqualified": lambda site: papers(site, ([ADA, DEE], [DEE])),
    "organiser": organiser,
    "unavailable": lambda site: (*papers(site, ONE), *people_file("id,available", f"{BO},no")),
    "no-profile": lambda site: papers(
        site, ([ADA, NOBODY], [NOBODY]), rules=['needs_profile = "nominee"']
    ),
    "inactive-profile": inactive_profile,
    "extra-nominees": lambda site: papers(site, ([ADA, BO], [ADA, BO])),
    "needless-exemption": lambda site: exemption(site, UNQUALIFIED_CLAIM),
    "companion": companion,
    "over-cap": lambda site: papers(site, ONE, ONE, rules=["cap = 1"]),
    "over-maximum": lambda site: (
        *papers(site, ONE, ONE),
        *people_file("id,max_papers", f"{BO},1"),
    ),
    "over-quota": lambda site: papers(site, ONE, ([ADA], [ADA]), rules=["paper_quota = 1"]),
    "author-profile": lambda site: papers(
        site, ([ADA, NOBODY], [ADA]), rules=['needs_profile = "authors"']
    ),
}
PRIVATE_KINDS = {"unavailable", "over-maximum"}
"""Only the people file shows these, so nothing that is shared may."""


def no_rules(site):
    # If all papers were alike, the first line would say it for all of them.
    submit(site, ONE, ([ADA, BO], [EMAIL]), shape=helpers.ID_OR_EMAIL)
    return "--venue", NO_RULES


def failed_look_up(site):
    helpers.fail_look_up(site, BO)
    return papers(site, ONE)


def unclear(site, *each, rules=()):
    """Papers at a venue where Dee may or may not be qualified."""
    helpers.self_upload(site, DEE)
    return papers(site, *each, rules=rules)


BY_EMAIL = ([ADA, BO], [EMAIL])
WITH_DEE = ([ADA, DEE], [ADA])
CAUSES_IN_A_CHECK = {
    "rules-not-known": no_rules,
    "nominee-not-known": lambda site: (*own_rules(), *table(f"p,{BO}", header="id,authorids")),
    "nominee-not-matched": lambda site: papers(site, BY_EMAIL, shape=helpers.ID_OR_EMAIL),
    "offline": lambda site: (*own_rules(), *table(f"p,Kites,{BO},{BO}")),
    "look-up-failed": failed_look_up,
    "name-not-confirmed": lambda site: (
        *papers(site),
        *table("p,Kites,Bo Marsh,Bo Marsh"),
        "--look-up",
    ),
    "profile-not-found": lambda site: papers(site, ([ADA, NOBODY], [NOBODY])),
    "qualification-unclear": lambda site: unclear(site, ([ADA, DEE], [DEE])),
    "exemption-unclear": lambda site: exemption(site, "The chairs have granted one."),
    "waiver-unclear": lambda site: unclear(
        site, WITH_DEE, WITH_DEE, rules=["cap = 1", "cap_waivable = true"]
    ),
    "cap-unclear": lambda site: papers(
        site, ONE, BY_EMAIL, rules=["cap = 1"], shape=helpers.ID_OR_EMAIL
    ),
    "quota-unclear": lambda site: unclear(
        site, WITH_DEE, WITH_DEE, rules=["unqualified_author_quota = 1"]
    ),
    "authors-not-listed": lambda site: (
        *own_rules('needs_profile = "authors"'),
        *table("p,Kites,Bo Marsh et al.,Bo Marsh", header="id,title,authors,nominee"),
        *people_file("id,qualified", "Bo Marsh,yes"),
    ),
}
CAUSES_IN_AN_OLD_PLAN = {"status-not-saved": ROOT / "tests/formats/v1-unchecked/offline.json"}


def page(cli, plan, *flags):
    """The text of a plan's report."""
    assert cli("report", plan, "--out", "page.html", *flags).code == 0
    return html.unescape(helpers.text_of("page.html"))


def lab_summary(cli, flags):
    """The summary of a lab whose only member is the user."""
    without_people = flags[: flags.index("--people")] if "--people" in flags else flags
    assert cli("export", *without_people, "--out", "ada.json").code == 0
    assert cli("batch", "ada.json", *flags, "--offline", "--out-dir", "lab").code in (0, 3)
    return Path("lab/summary.md").read_text()


def says(output, text):
    """Whether some output has a text, apart from case, wrapping and markup."""
    assert bare_words(text)
    return bare_words(text) in bare_words(output)


@pytest.mark.parametrize("kind", get_args(Kind))
def test_a_kind_of_rule_reaches_every_output(site, cli, kind):
    assert kind in KINDS, "Add a case for this kind of rule."
    rule = RULES[kind]
    flags = KINDS[kind](site)

    checked = cli("check", *flags, *JSON)
    (finding,) = checked.json["findings"]
    assert checked.code == 3
    assert finding["kind"] == kind
    assert finding["severity"] == rule.severity
    assert finding["fixed_by"] == rule.fixed_by
    assert finding["fix"], "A finding needs a next step."
    assert set(helpers.statuses(checked)) == {"fail" if rule.severity == "fail" else "pass"}

    in_a_table = cli("check", *flags).out
    assert rule.severity.upper() in in_a_table
    assert says(in_a_table, finding["fix"])

    planned = cli("plan", *flags, "--out", "plan.json")
    plan = load_plan("plan.json")
    assert [each.kind for each in plan.findings] == [kind]
    assert [each.status for each in plan.papers] == helpers.statuses(checked)
    assert [each.kind for each in plan.remaining] == ([] if rule.fixed_by == "edit" else [kind])

    private = {"check": in_a_table, "plan": planned.out, "report": page(cli, "plan.json")}
    shared = {"report --share": page(cli, "plan.json", "--share"), "lab": lab_summary(cli, flags)}
    for name, output in private.items():
        assert says(output, finding["message"]), name
    for name, output in shared.items():
        assert says(output, finding["message"]) is (kind not in PRIVATE_KINDS), name

    drafts = cli("messages", "plan.json", "--all")
    assert drafts.code == 0
    recipients = re.findall(r"^To .*?\((~\S+)\)", drafts.out, re.MULTILINE)
    nominees = set(plan.nominees().values())
    assert nominees <= set(recipients)
    if rule.fixed_by == "person":
        assert sorted(recipients) == sorted([*nominees, finding["person"]])
    if kind in PRIVATE_KINDS:
        for name, output in (shared | {"messages": drafts.out}).items():
            assert not says(output, rule.label), name
            assert not says(output, finding["message"]), name


@pytest.mark.parametrize("cause", get_args(Cause))
def test_a_cause_reaches_the_user_with_its_next_step(site, cli, cause):
    assert cause in CAUSES_IN_A_CHECK | CAUSES_IN_AN_OLD_PLAN, "Add a case for this cause."
    reason = CAUSES[cause]
    if cause in CAUSES_IN_AN_OLD_PLAN:
        shutil.copy(CAUSES_IN_AN_OLD_PLAN[cause], "plan.json")
    else:
        flags = CAUSES_IN_A_CHECK[cause](site)
        checked = cli("check", *flags, "--out", "plan.json")
        assert checked.code == (3 if reason.is_failed_check else 0)
        assert "UNKNOWN" in checked.out
        assert says(checked.out, reason.next_step)
    plan = load_plan("plan.json")
    assert plan.papers[0].status == "unknown"
    assert cause in plan.papers[0].causes
    doubt = next(each for each in plan.without_risks().papers[0].doubts if each.cause == cause)
    for flags in ([], ["--share"]):
        text = page(cli, "plan.json", *flags)
        # A cause that all the papers share may be said only once, in the first line.
        assert any(says(text, words) for words in (doubt.text, reason.summary) if words), flags


SENTENCES = {"warnings", "evidence", "failure", "advice_only", "locked", "reason", "text"}


def reword(value, *, is_sentence=False):
    """Some JSON with other words in each of its sentences."""
    if isinstance(value, dict):
        return {key: reword(each, is_sentence=key in SENTENCES) for key, each in value.items()}
    if isinstance(value, list):
        return [reword(each, is_sentence=is_sentence) for each in value]
    return "Other words" if is_sentence and value else value


def conclusions(cli):
    """All that is concluded from the saved plan, for its owner and for colleagues."""
    plan = load_plan("plan.json")
    views = plan, plan.without_risks()
    return {
        "statuses": [[(p.status, p.causes) for p in view.papers] for view in views],
        "findings": [[(f.kind, f.papers) for f in view.findings] for view in views],
        "first lines": [first_line(view) for view in views],
        "pages": [
            says(page(cli, "plan.json", *flags), first_line(view).partition(": ")[2])
            for view, flags in zip(views, ([], ["--share"]), strict=True)
        ],
    }


def overruled(site):
    return *papers(site, ([ADA, DEE], [DEE])), *people_file("id,qualified", f"{DEE},yes")


REWORDED = {
    **{name: KINDS[name] for name in ("unqualified", "unavailable")},
    **{
        name: CAUSES_IN_A_CHECK[name]
        for name in ("offline", "rules-not-known", "look-up-failed", "qualification-unclear")
    },
    "overruled": overruled,
}


@pytest.mark.parametrize("name", REWORDED)
def test_rewording_a_saved_plan_changes_no_status_and_no_first_line(site, cli, name):
    cli("plan", *REWORDED[name](site), "--out", "plan.json")
    before = conclusions(cli)
    assert before["pages"] == [True, True]
    edit_json("plan.json", lambda plan: plan.update(reword(plan)))
    assert "Other words" in Path("plan.json").read_text()
    assert conclusions(cli) == before
