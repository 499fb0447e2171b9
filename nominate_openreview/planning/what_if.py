"""What the private report needs in order to judge other picks in the browser.

Everything that one paper's nominee decides is settled here, by the audit. The page's `audit.js`
adds only what depends on how many papers nominate each person: caps, waivers and exemptions.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import quote

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.audit.exemptions import grounds_of
from nominate_openreview.audit.kinds import RULES, Breach
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.links import OFFICIAL_SITE
from nominate_openreview.core.plan import Plan, RiskFigures
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.planning.draft import audited_again
from nominate_openreview.planning.picking import Picker, why_not_pinned
from nominate_openreview.planning.scoring import risk_figures

EDITED = (
    "This plan was edited by hand. Its figures were worked out again, but its reasons may be out "
    "of date."
)


def scored(plan: Plan) -> Plan:
    """A saved plan, with statuses and scenarios that are true of the picks that it holds now."""
    for who in plan.nominees().values():
        if plan.rules.non_authors and who not in plan.assessments:
            raise InputError(f"This plan says nothing about its nominee {who}. Plan again.")
    if plan.ladder and not plan.is_untouched:
        plan = plan.revised(ladder=None, remaining=(), warnings=(EDITED, *plan.warnings))
    is_current = plan.ladder is not None and plan.is_complete
    return plan if is_current else audited_again(plan)


def residual_risk(assessed: AssessedPapers, plan: Plan, *, planned: bool = True) -> RiskFigures:
    """The risk figures of the papers that do not already count as lost."""
    nominations = assessed.after(plan.nominees()) if planned else assessed.current
    lost = audit(assessed, nominations).lost
    kept = replace(assessed, papers={k: p for k, p in assessed.papers.items() if k not in lost})
    papers = nominations.keys() - lost
    return risk_figures(kept, nominations, papers, plan.policy.sanction, plan.policy.seed)


def what_if(assessed: AssessedPapers, plan: Plan) -> dict[str, Any]:
    """The papers and people as JSON. A person is given by their place in the list of people."""
    model = _Model(assessed, plan)
    return {
        "people": [model.person(who) for who in model.places],
        "papers": [model.paper(assessed.papers[paper.id]) for paper in plan.papers],
        "nominates": assessed.rules.nominates,
        "authored": plan.policy.sanction == "authored",
        "waivable": assessed.capacity.waivable,
        "limit": plan.policy.limit if plan.policy.variant == "hard" else None,
    }


class _Verdict(NamedTuple):
    """What can be said of one paper's nominees without knowing those of the other papers."""

    fails: bool
    is_unknown: bool
    last_resorts: list[str]
    """The nominees whom the venue accepts only if no other author can review."""


class _OnePaperAudit(Audit):
    """The audit's own checks, applied to one paper at a time. Nobody has any other paper."""

    def __init__(self, assessed: AssessedPapers) -> None:
        super().__init__(assessed, {})
        self._last_resorts: list[str] = []

    def judge(self, paper: Paper, nominees: Sequence[str]) -> _Verdict:
        """The verdict on a paper if it had these nominees."""
        self.nominations = {paper.id: nominees} if nominees else {}
        self.conditions.clear()
        self._last_resorts = []
        is_judged = not paper.exemption and (nominees or paper.current_known)
        fails = bool(is_judged and _failures(self._of_nominees(paper)))
        return _Verdict(fails, bool(self.uncertainties(paper.id)), self._last_resorts)

    def eligible_despite_exemption(self, paper: Paper, claim: str) -> list[str]:
        """The authors who make an exemption wrong, as long as they have room."""
        return [who for b in _failures(self._of_exemption(paper, claim)) for who in b.others]

    def _judge_papers(self) -> None:
        """Judge no nomination in advance, so that `status` shows only the rules on authors."""

    def _has_no_substitute(self, who: str, papers: Sequence[str], affected: Sequence[str]) -> bool:
        # The answer depends on the other papers, so the question is left to the script.
        self._last_resorts.append(who)
        return True


class _Model:
    """Builds the entry of each person and paper. `audit.js` says what the keys mean."""

    def __init__(self, assessed: AssessedPapers, plan: Plan) -> None:
        self._assessed = assessed
        self._planned = plan.nominees()
        self._pins = plan.policy.pins
        picker = Picker(assessed, plan.policy)
        self._choices = {
            key: [who for who in assessed.nameable(paper) if not why_not_pinned(picker, key, who)]
            for key, paper in assessed.papers.items()
        }
        self._hidden_now = assessed.hidden_nominations(assessed.current)
        self._hidden_if_picked = _hidden_by_pick(assessed, self._choices, self._planned)
        self._audit = _OnePaperAudit(assessed)
        self._reviewing = assessed.people.must_review | assessed.capacity.named_elsewhere
        everyone = {*assessed.people, *loads_of(assessed.current), *self._planned.values()}
        self.places = {who: place for place, who in enumerate(sorted(everyone))}

    def person(self, who: str) -> dict[str, Any]:
        """One person's entry."""
        assessed = self._assessed
        capacity = assessed.capacity
        person = assessed.people[who]
        return _without_empty_fields(
            id=who,
            label=person.label if person.label != who else None,
            pin=_address("profile", who),
            risk=person.risk,
            room=_bound(capacity.room(who)),
            roomIfWaived=_bound(capacity.room(who, waiving=True)),
            underCap=_bound(capacity.under_cap(who)),
            reviews=who in self._reviewing,
            doubtful=who in assessed.doubtful,
            remark=self._remark(who),
        )

    def paper(self, paper: Paper) -> dict[str, Any]:
        """One paper's entry. The first of its options is the plan's."""
        assessed = self._assessed
        key = paper.id
        able = [who for who in assessed.nameable(paper) if who not in assessed.ineligible]
        planned = self._planned.get(key)
        choices = self._choices[key]
        options = [self._option(paper, planned, can_pin=planned in choices)]
        options += [self._option(paper, who, can_pin=True) for who in choices if who != planned]
        hidden = self._hidden_now.get(key, ())
        if assessed.capacity.binds and not (paper.current_known or paper.exemption):
            hidden = assessed.authors[key]
        return _without_empty_fields(
            id=key,
            pin=_address("forum", key),
            authors=self._places_of(assessed.authors[key]),
            able=self._places_of(able) if able != assessed.authors[key] else None,
            current=self._nomination(paper, assessed.current.get(key, ()), hidden),
            options=options,
            pinned=key in self._pins,
            moreAuthors=paper.has_more_authors,
            held=assessed.is_held(paper),
            decided=paper.decided,
            exemption=self._exemption(paper, paper.exemption) if paper.exemption else None,
            authorsFail=self._audit.status(key) == "fail",
        )

    def _option(self, paper: Paper, who: str | None, *, can_pin: bool) -> dict[str, Any]:
        if who is None:
            return {"noPin": True}
        is_edit = bool(self._assessed.edits({paper.id: who}))
        hidden = self._hidden_if_picked.get((paper.id, who), ())
        return _without_empty_fields(
            who=self.places[who],
            noPin=not can_pin,
            edit=self._nomination(paper, [who], hidden) if is_edit else None,
        )

    def _nomination(
        self, paper: Paper, nominees: Sequence[str], hidden: Sequence[str]
    ) -> dict[str, Any]:
        assessed = self._assessed
        verdict = self._audit.judge(paper, nominees)
        may_review = {*assessed.authors[paper.id], *assessed.unmatched.get(paper.id, ())}
        outsiders = [] if assessed.rules.non_authors else set(nominees) - may_review
        return _without_empty_fields(
            nominees=self._places_of(nominees),
            fails=verdict.fails,
            unknown=verdict.is_unknown,
            lastResorts=self._places_of(verdict.last_resorts) or None,
            mayBe=self._places_of(hidden) or None,
            outsiders=sorted(self._places_of(outsiders)) or None,
        )

    def _exemption(self, paper: Paper, claim: str) -> dict[str, Any]:
        assessed = self._assessed
        able = (who for who in assessed.authors[paper.id] if who not in assessed.ineligible)
        return {
            "eligible": self._places_of(self._audit.eligible_despite_exemption(paper, claim)),
            "able": self._places_of(able),
            "atCap": assessed.rules.exempt_at_cap or "full" in grounds_of(claim, assessed.rules),
        }

    def _remark(self, who: str) -> str | None:
        """A few words on someone who is not known to be eligible."""
        assessed = self._assessed
        if who in assessed.ineligible:
            return RULES[assessed.ineligible[who]].label
        if who in assessed.doubtful:
            return "may not qualify"
        return "not looked up" if assessed.why_not_known(who) else None

    def _places_of(self, people: Iterable[str]) -> list[int]:
        return [self.places[who] for who in people]


def _hidden_by_pick(
    assessed: AssessedPapers, choices: Mapping[str, Sequence[str]], planned: Mapping[str, str]
) -> dict[tuple[str, str], list[str]]:
    """For each paper and pick, whom else that nominee may be."""
    # Each call goes through all papers, so it is made once for everyone's first choice, and so on.
    rounds: dict[int, dict[str, list[str]]] = defaultdict(dict)
    rounds[-1] = {key: [who] for key, who in planned.items()}
    for key, people in choices.items():
        for place, who in enumerate(people):
            rounds[place][key] = [who]
    return {
        (key, picks[key][0]): people
        for picks in rounds.values()
        for key, people in assessed.hidden_nominations(picks).items()
        if key in picks
    }


def _failures(breaches: Iterable[Breach]) -> list[Breach]:
    return [breach for breach in breaches if RULES[breach.kind].severity == "fail"]


def _address(page: str, key: str) -> str | None:
    """An id that `--pin` would split, or that a shell could not show, goes inside an address."""
    is_plain = "=" not in key and key.isprintable() and key == key.strip()
    if is_plain:
        return None
    return f"{OFFICIAL_SITE}/{page}?id={quote(key, safe='', errors='replace')}"


def _bound(room: float) -> int | None:
    return None if room == math.inf else int(room)


def _without_empty_fields(**fields: object) -> dict[str, Any]:
    """Leave out what is None or False, which makes the page of a conference much smaller."""
    return {key: value for key, value in fields.items() if value is not None and value is not False}
