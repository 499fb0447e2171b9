"""Adjust a verdict on someone's papers to what else is known, or is not."""

from nominate_openreview.assess.career import Career
from nominate_openreview.assess.qualification import at_career, judge, open_routes
from nominate_openreview.core.people import Qualification, Reading
from nominate_openreview.core.rules import QualificationRule, Route, Rules


def is_final(verdict: Qualification) -> bool:
    """Whether no further paper could change a verdict."""
    if verdict.shortfall == "stage":
        return True
    return verdict.status == "qualified" and not verdict.recent_only


def incomplete(verdict: Qualification, cause: str, *, failed: bool) -> Qualification:
    """The verdict when some papers were not read. Those that were read still count."""
    by_stage = {
        reading: incomplete(each, cause, failed=failed)
        for reading, each in verdict.by_stage.items()
    }
    if is_final(verdict):
        return verdict.revised(by_stage=by_stage)
    if verdict.status == "qualified":
        evidence = f"{verdict.evidence}; {cause}"
        return Qualification(
            status="qualified", evidence=evidence, failed=failed, by_stage=by_stage
        )
    return Qualification(status="unknown", evidence=cause, failed=failed, by_stage=by_stage)


def restated(
    rule: QualificationRule, verdict: Qualification, shown: Career, stated: Career
) -> Qualification:
    """The verdict for the career that the user states, in place of the one that a profile shows."""
    if not rule.asks_for_degree:
        return verdict
    if verdict.by_stage:
        return at_career(verdict.by_stage, stated)
    without_papers = judge(rule, (), None)
    if verdict.shortfall == "no-papers":
        return at_career(without_papers.by_stage, stated)
    unread = incomplete(without_papers, "their papers were not looked up", failed=False)
    by_position = at_career(unread.by_stage, stated)
    if by_position.status != "unknown":
        return by_position
    if verdict.status in ("unknown", "unchecked"):
        return verdict
    if shown.readings.keys() == stated.readings.keys() or all(
        _carries_over(rule, verdict, before, after)
        for before in shown.readings
        for after in stated.readings
    ):
        return verdict
    evidence = "their papers were judged for another position than the one in the people file"
    return Qualification(status="unknown", evidence=evidence)


def _carries_over(
    rule: QualificationRule, verdict: Qualification, before: Reading, after: Reading
) -> bool:
    """Whether a verdict that is known for one stage alone must also hold at another."""
    judged = open_routes(rule, before, surely=False)
    if verdict.status == "qualified":
        wanted = open_routes(rule, after, surely=True)
        return all(any(_implies(met, route) for route in wanted) for met in judged)
    wanted = open_routes(rule, after, surely=False)
    return all(any(_implies(route, missed) for missed in judged) for route in wanted)


def _implies(harder: Route, easier: Route) -> bool:
    return (
        harder.papers >= easier.papers
        and harder.first_author >= easier.first_author
        and max(harder.in_all, harder.papers) >= easier.in_all
    )


def softened(rules: Rules, verdict: Qualification) -> Qualification:
    """`unknown` in place of `unqualified`, if the person misses only what we assume."""
    rule = rules.qualification
    if rule is None or verdict.status != "unqualified":
        return verdict
    if any(each.shortfall == "no-papers" for each in (verdict, *verdict.by_stage.values())):
        return verdict
    if rule.primary_author and verdict.shortfall == "first-author":
        doubt = 'the venue\'s "primary author" may not mean first author'
    elif rules.qualification_is_assumed:
        doubt = "the venue's real rule may ask for less"
    else:
        return verdict
    return verdict.revised(status="unknown", evidence=f"{verdict.evidence}; {doubt}")
