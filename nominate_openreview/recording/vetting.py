"""Check a plan by itself, before any login. A plan is a file, so it may have been edited."""

from collections import Counter
from collections.abc import Iterator

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.audit.kinds import RULES, Breach
from nominate_openreview.core.consent import Action
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.plan import Plan, SharedPlan
from nominate_openreview.core.words import count


def vet(plan: Plan, action: Action, server: str) -> str:
    """Refuse what can be refused without a login, and return the plan's venue."""
    if plan.server not in (None, server):
        raise InputError(
            f"This plan is for the server {plan.server}, but you are using {server}. "
            "Plan again here, or set OPENREVIEW_API_BASEURL_V2."
        )
    if plan.venue is None:
        raise InputError(
            "This plan was made from a table and has no venue, so it cannot be applied. "
            "Plan again with --venue."
        )
    if action == "apply":
        if faults := dict.fromkeys(_faults(plan)):
            listed = "\n  ".join(["This plan cannot be applied:", *faults])
            raise InputError(f"{listed}\nPlan again; use --pin PAPER=PERSON to choose a nominee.")
        if plan.account is None and any(paper.responsible for paper in plan.papers):
            raise InputError("This is a whole lab's plan. Apply your own file from members/.")
    return plan.venue


def audit_as_planned(plan: Plan) -> Audit:
    """The audit of the papers as the plan expects them to be once it is applied."""
    assessed = AssessedPapers.of_plan(plan)
    return audit(assessed, assessed.after(plan.nominees()))


def _faults(plan: Plan) -> Iterator[str]:
    yield from plan.breaches
    listed = Counter(paper.id for paper in plan.papers)
    yield from (f"The paper {key} is listed twice." for key, times in listed.items() if times > 1)
    audited = audit_as_planned(plan)
    assessed = audited.assessed
    nominees = plan.nominees()
    picked = loads_of({key: [who] for key, who in nominees.items()})
    for key, who in assessed.edits(nominees).items():
        label = assessed.papers[key].label
        person = assessed.people[who].label
        is_new = who not in assessed.current.get(key, ())
        if is_new and who not in assessed.authors[key]:
            yield f"{person} is not an author of {label}."
        elif breach := objection(plan, audited, key):
            yield f"{person} cannot be nominated on {label}: {RULES[breach.kind].label}."
        elif is_new and assessed.people[who].barred == "excluded":
            yield f"{person} cannot be nominated on {label}: excluded."
        if is_new and (over := audited.overloads.get(who)):
            bound = RULES[over.kind].label
            yield f"{person} is nominated on {count(over.load, 'paper')}, {bound} of {over.most}."
        elif plan.policy.variant == "hard" and picked[who] > plan.policy.limit:
            limit = plan.policy.limit
            yield f"{person} is nominated on {picked[who]} papers, over the limit of {limit}."


def own_failures(audited: Audit, paper: str) -> list[Breach]:
    """The rules that make a paper fail by itself, whatever the other papers nominate."""
    return [
        breach
        for breach in audited.breaches.get(paper, ())
        if RULES[breach.kind].severity == "fail" and RULES[breach.kind].scope == "paper"
    ]


def objection(plan: Plan, audited: Audit, paper: str) -> Breach | None:
    """Why a paper must not get its new nominee, apart from caps."""
    return next((b for b in own_failures(audited, paper) if not _admin_knew(plan, b)), None)


def _admin_knew(plan: Plan, breach: Breach) -> bool:
    """Whether a lab's admin may have had a reason that a member's file does not show.

    Such a file says neither whom the people file calls qualified, nor who is unavailable.
    """
    if not isinstance(plan, SharedPlan) or breach.person is None:
        return False
    if breach.kind == "unqualified" and plan.rules.takes_best_available:
        return True
    person = plan.assessment(breach.person)
    return plan.is_untouched and breach.kind in (person.eligibility, person.barred)
