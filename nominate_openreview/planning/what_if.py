"""What the private report needs in order to score other picks by itself.

Its script follows `scoring.rung`. Whatever does not depend on the picks is settled here: who can be
named, who is unfit, and how much room each person has.
"""

import math
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import audit
from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.links import OFFICIAL_SITE
from nominate_openreview.core.plan import Plan, RiskFigures
from nominate_openreview.planning.draft import audited_again
from nominate_openreview.planning.picking import Picker, why_not_pinned
from nominate_openreview.planning.scoring import risk_figures

EDITED = "This plan was edited by hand. Its figures are scored again, but its reasons are not."


def scored(plan: Plan) -> Plan:
    """A saved plan, with statuses and scenarios that are true of the picks that it holds now."""
    for who in plan.nominees().values():
        if plan.rules.non_authors and who not in plan.assessments:
            raise InputError(f"This plan says nothing of its nominee {who}. Plan again.")
    if plan.ladder and not plan.is_untouched:
        plan = plan.revised(ladder=None, remaining=(), warnings=(EDITED, *plan.warnings))
    is_current = plan.ladder is not None and AssessedPapers.of_plan(plan).is_complete
    return plan if is_current else audited_again(plan)


def residual_risk(assessed: AssessedPapers, plan: Plan, *, planned: bool = True) -> RiskFigures:
    """The figures of the papers that a rung does not count as lost already."""
    named = assessed.after(plan.nominees()) if planned else assessed.current
    lost = audit(assessed, named).lost
    kept = replace(assessed, papers={k: p for k, p in assessed.papers.items() if k not in lost})
    return risk_figures(kept, named, named.keys() - lost, plan.policy.sanction, plan.policy.seed)


def what_if(assessed: AssessedPapers, plan: Plan) -> dict[str, Any]:
    """The papers and people as JSON. A person is a place in the list, and no bound is null."""
    capacity, nominees, policy = assessed.capacity, plan.nominees(), plan.policy
    everyone = sorted({*assessed.people, *loads_of(assessed.current), *nominees.values()})
    place = {who: at for at, who in enumerate(everyone)}
    picker, needless = Picker(assessed, policy), _needless_exemptions(assessed)
    reviewing = assessed.people.must_review | capacity.for_solver((), {}).reviewing
    best_available = assessed.rules.takes_best_available

    def person(who: str) -> dict[str, Any]:
        known, unfit = assessed.people[who], assessed.ineligible.get(who)
        tolerated = best_available and unfit == "unqualified"
        return _sparse(
            id=who,
            pin=_address("profile", who),
            risk=known.risk,
            room=_bound(capacity.room(who)),
            roomIfWaived=_bound(capacity.room(who, waiving=True)),
            underCap=_bound(capacity.under_cap(who)),
            reviews=who in reviewing,
            unfit=bool(unfit) and not tolerated,
            lastResort=tolerated,
            barred=bool(unfit or known.barred),
            unknown=known.eligibility == "unknown",
            unchecked=known.eligibility == "unchecked" and bool(assessed.rules.qualification),
        )

    def paper(key: str) -> dict[str, Any]:
        each, nameable = assessed.papers[key], assessed.nameable(assessed.papers[key])
        return _sparse(
            id=key,
            pin=_address("forum", key),
            authors=[place[who] for who in assessed.authors[key]],
            nameable=[place[who] for who in nameable],
            choices=[place[who] for who in nameable if not why_not_pinned(picker, key, who)],
            present=[place[who] for who in assessed.current.get(key, ())],
            planned=place[nominees[key]] if key in nominees else None,
            pinned=key in policy.pins,
            locked=bool(each.locked),
            held=assessed.is_held(each),
            exempt=bool(each.exemption),
            needless=key in needless,
            excusedBy=[place[who] for who in needless.get(key, ())] or None,
        )

    return {
        "people": [person(who) for who in everyone],
        "papers": [paper(each.id) for each in plan.papers],
        "authored": policy.sanction == "authored",
        "outsiders": assessed.rules.non_authors,
        "waivable": capacity.waivable,
        "limit": policy.limit if policy.variant == "hard" else None,
    }


def _needless_exemptions(assessed: AssessedPapers) -> dict[str, list[str]]:
    """The exemptions that can be wrong, each with whoever makes it right by all being at the cap.

    The audit is asked twice: with nobody named, and with every author of these papers at the cap.
    """
    exempt = {key: assessed.authors[key] for key, p in assessed.papers.items() if p.exemption}
    if not exempt:
        return {}
    caps = {who: _bound(assessed.capacity.under_cap(who)) or 0 for who in loads_of(exempt)}
    idle = audit(assessed, {"": []})
    busy = audit(assessed, {"": [who for who, cap in caps.items() for _ in range(cap)]})
    return {
        key: [] if key in busy.broken else [who for who in authors if who in busy.exempting]
        for key, authors in exempt.items()
        if key in idle.broken
    }


def _address(page: str, key: str) -> str | None:
    """An id that `--pin` would split, or a shell could not show, goes inside an address."""
    plain = "=" not in key and key.isprintable() and key == key.strip()
    return None if plain else f"{OFFICIAL_SITE}/{page}?id={quote(key, safe='', errors='replace')}"


def _bound(room: float) -> int | None:
    return None if room == math.inf else int(room)


def _sparse(**fields: object) -> dict[str, Any]:
    """What is null or false is left out, which a conference's page is much the smaller for."""
    return {key: value for key, value in fields.items() if value is not None and value is not False}
