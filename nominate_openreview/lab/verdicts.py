"""Leave out what an export says about who qualifies, if it does not hold under the lab's rule."""

from collections.abc import Sequence
from dataclasses import replace

from nominate_openreview.core.people import Person, Qualification
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.rules import Rules
from nominate_openreview.lab.sources import Source, merge

_OUTDATED = Qualification(status="unknown", evidence="their export is out of date")


def merge_under_rule(sources: Sequence[Source], rules: Rules, *, can_look_up: bool) -> Portfolio:
    """Join a venue's sources, keeping only the verdicts that hold under its rule.

    Someone whom no other export has judged is `unknown`, unless they can be looked up again.
    """
    usable = []
    outdated: set[str] = set()
    for source in sources:
        people, why = _outdated(source, rules)
        outdated.update(people)
        usable.append(_without_verdicts(source, people, why) if why else source)
    portfolio = merge(usable)
    if can_look_up or rules.qualification is None or not outdated:
        return portfolio

    def marked(person: Person) -> Person:
        if person.qualification or outdated.isdisjoint((person.id, *person.aliases)):
            return person
        return person.revised(qualification=_OUTDATED)

    return portfolio.revised(people=tuple(map(marked, portfolio.people)))


def _has_same_rule(source: Source, rules: Rules) -> bool:
    if source.rule is None:
        return True  # It is no export.
    rule = rules.qualification
    if source.rule_id is None:
        # Of a rule that was configured under an earlier release, an export has only the wording.
        return rule is not None and source.rule == rule.text
    return source.rule_id == (rule.fingerprint if rule else "")


def _outdated(source: Source, rules: Rules) -> tuple[set[str], str]:
    """The people whose verdicts do not hold, and why. No reason if the source can be used whole."""
    if _has_same_rule(source, rules):
        people = set(source.to_judge_again)
        return people, "judged some people by one position alone" if people else ""
    routes = rules.qualification.routes if rules.qualification else ()
    needs_a_paper = bool(routes) and all(r.papers or r.first_author or r.in_all for r in routes)
    people = {
        person.id
        for person in source.portfolio.people
        if person.qualification
        and not (needs_a_paper and person.qualification.shortfall == "no-papers")
    }
    return people, "used another rule on who qualifies"


def _without_verdicts(source: Source, people: set[str], why: str) -> Source:
    def without_verdict(person: Person) -> Person:
        return person.revised(qualification=None) if person.id in people else person

    warning = (
        f"{source.name} {why}. Ask for a new export, made with this release and the lab's config."
    )
    portfolio = source.portfolio.revised(
        people=tuple(map(without_verdict, source.portfolio.people)),
        warnings=(*source.portfolio.warnings, warning),
    )
    return replace(source, portfolio=portfolio)
