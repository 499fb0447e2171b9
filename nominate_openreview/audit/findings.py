"""Put an audit into words, for a plan or a check to store."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit
from nominate_openreview.audit.causes import CAUSES, Uncertainty
from nominate_openreview.audit.kinds import RULES, Breach, Rule, why_unconfirmed
from nominate_openreview.core.findings import Doubt, Finding, PaperProblem
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.portfolio import FormFacts
from nominate_openreview.core.words import listing, sentences


def message(audited: Audit, breach: Breach) -> str:
    """What is wrong, as a clause."""
    return RULES[breach.kind].message(breach, audited.assessed)


def problems_of(audited: Audit, key: str) -> tuple[PaperProblem, ...]:
    """What is wrong with one paper's nomination."""
    return tuple(
        PaperProblem(
            kind=breach.kind,
            person=breach.person,
            text=message(audited, breach),
            unconfirmed=why_unconfirmed(breach, audited.assessed.rules),
        )
        for breach in audited.breaches.get(key, ())
    )


class Verdicts:
    """Each paper's status, causes and problems, as the fields of a planned paper."""

    def __init__(self, audited: Audit) -> None:
        self._audited = audited
        # On a whole conference most papers have the same few doubts.
        self._doubts: dict[Uncertainty, Doubt] = {}

    def of(self, key: str) -> dict[str, Any]:
        """The fields for one paper."""
        audited = self._audited
        uncertainties = audited.uncertainties(key)
        return {
            "status": "unknown" if uncertainties else audited.status(key),
            "causes": tuple(dict.fromkeys(each.cause for each in uncertainties)),
            "doubts": tuple(map(self._doubt, uncertainties)),
            "problems": problems_of(audited, key),
            "unmatched": tuple(audited.assessed.unmatched.get(key, ())),
        }

    def _doubt(self, uncertainty: Uncertainty) -> Doubt:
        if uncertainty not in self._doubts:
            reason = CAUSES[uncertainty.cause]
            self._doubts[uncertainty] = Doubt(
                cause=uncertainty.cause,
                people=tuple(filter(None, (uncertainty.person, *uncertainty.others))),
                text=reason.message(uncertainty, self._audited.assessed),
                next_step=reason.next_step,
            )
        return self._doubts[uncertainty]


def findings_of(
    audited: Audit, server: str | None, edit_step: Callable[[Breach], str]
) -> Iterator[Finding]:
    """Each broken rule with its next step: those of one paper first, and those on authors last.

    `edit_step` says what changing a nominee can do about a breach.
    """
    in_order = (b for key in audited.assessed.papers for b in audited.breaches.get(key, ()))
    breaches = sorted(dict.fromkeys(in_order), key=lambda b: RULES[b.kind].scope != "paper")
    for breach in (*breaches, *audited.authors.breaches):
        yield _finding(audited, breach, server, edit_step)


def _finding(
    audited: Audit, breach: Breach, server: str | None, edit_step: Callable[[Breach], str]
) -> Finding:
    assessed = audited.assessed
    rule = RULES[breach.kind]
    advice = rule.advice(breach, assessed)
    paper = breach.papers[0] if rule.scope == "paper" else None
    nominees = audited.nominations.get(breach.papers[0], ())
    text = message(audited, breach)
    step = edit_step(breach) if rule.fixed_by == "edit" else ""
    return Finding(
        kind=breach.kind,
        paper=paper,
        person=breach.person,
        problem=_with_papers(text, [assessed.papers[key].label for key in breach.papers], rule),
        fix=sentences(step, advice),
        link=forum_link(server, paper) if server and paper else None,
        papers=breach.papers,
        people=(breach.person,) if breach.person else tuple(nominees),
        unconfirmed=why_unconfirmed(breach, assessed.rules),
        severity=rule.severity,
        fixed_by=rule.fixed_by,
        excess=breach.load - breach.most,
        message=text,
        step=step,
        advice=advice,
    )


def _with_papers(text: str, labels: Sequence[str], rule: Rule) -> str:
    """A message as a sentence that can stand without the list of its papers."""
    match rule.scope:
        case "paper":
            return f"{labels[0]}: {text}."
        case "nominee":
            return f"{text}: {listing(labels)}."
        case "author":
            return f"{text}."


def nominate(assessed: AssessedPapers, breach: Breach, edits: Mapping[str, str]) -> str:
    """The step that some edits take against a breach. Empty if they take none."""
    moved = {key: assessed.people[edits[key]] for key in breach.papers if key in edits}
    if not moved:
        return ""
    if RULES[breach.kind].scope == "paper":
        (person,) = moved.values()
        only = "only " if person.id in assessed.current.get(breach.papers[0], ()) else ""
        doubt = ", who may or may not qualify" if person.id in assessed.doubtful else ""
        return f"Nominate {only}{person.label}{doubt}."
    picks = (f"{person.label} on {assessed.papers[key].label}" for key, person in moved.items())
    return f"Nominate {listing(picks, most=30)}."


def why_closed(assessed: AssessedPapers, keys: Sequence[str]) -> str:
    """What to do if none of these papers can be edited. Empty if one can."""
    locks = [assessed.papers[key].locked for key in keys]
    if not all(locks):
        return ""
    return f"It cannot be edited, because {locks[0]}. {write_to_chairs(assessed.form)}"


def write_to_chairs(form: FormFacts) -> str:
    """The last resort, with the venue's address if it is known."""
    return f"Write to the program chairs{f' at {form.contact}' if form.contact else ''}."
