"""Why a paper gets its nominee, and where a person's risk comes from."""

from collections.abc import Iterator

from nominate_openreview.core.plan import Assessment, Plan, person_label
from nominate_openreview.core.words import count, listing, percent
from nominate_openreview.planning.results import Alternative, PaperExplanation
from nominate_openreview.report.phrases import (
    ASSUMED,
    capitalised,
    duty,
    eligibility_words,
    loss,
    people_words,
    titled,
)
from nominate_openreview.report.text import Block, Grid, Heading, Lines, section

_NO_RISKS = "This file holds no risks. The lab's own plan has them."


def paper_view(explanation: PaperExplanation) -> list[Block]:
    """Every author, and what nominating them instead would cost."""
    paper = explanation.paper
    options = explanation.alternatives
    proposed = person_label(paper.nominee) if paper.nominee else "nobody"
    facts = [
        f"Now: {people_words(paper.current)}. Status: {paper.status}.",
        *(f"{capitalised(p.text)}." for p in paper.problems if not paper.repair),
        *(f"{doubt.text} {doubt.next_step}" for doubt in paper.doubts),
        f"Proposed: {proposed}. {paper.reason}",
    ]
    if explanation.stability is not None:
        facts.append(
            f"With the assumed risks varied at random, this pick holds in "
            f"{explanation.stability:.0%} of {explanation.stability_draws} tries."
        )
    if paper.runner_up:
        facts.append(f"Second choice: {person_label(paper.runner_up)}")
    rows = [[each.person.label, _risk(each.person), _instead(each)] for each in options]
    has_risks = all(each.person.risk is not None for each in options)
    return [
        Heading(titled(paper.label, paper.title)),
        Lines(facts),
        Grid(
            ["Author", "Risk", "If nominated instead, with the rest solved again"],
            rows,
            numeric=(1,),
        ),
        *section(
            "Eligibility", [f"{e.person.label} is {eligibility_words(e.person)}" for e in options]
        ),
        Lines(
            [
                f"The cost is what the plan keeps low: by default, papers lost. {ASSUMED}"
                if has_risks
                else _NO_RISKS
            ]
        ),
    ]


def _risk(person: Assessment) -> str:
    return "-" if person.risk is None else percent(person.risk)


def _instead(option: Alternative) -> str:
    if option.chosen:
        return "chosen"
    if option.extra_cost is None:
        return f"not possible: {option.obstacle}" if option.obstacle else "-"
    effects = [f"cost {'-' if option.extra_cost < 0 else '+'}{loss(abs(option.extra_cost))}"]
    if option.other_changes:
        effects.append(f"moves {count(option.other_changes, 'other paper')}")
    if option.more_unserved:
        effects.append(f"leaves {option.more_unserved} more without a nominee")
    if option.person.eligibility in ("unknown", "unchecked"):
        effects.append("if they qualify")
    return ", ".join(effects)


def person_view(plan: Plan, person: Assessment) -> list[Block]:
    """A person's risk step by step, and their reviewing duty."""
    steps = Grid(["Step", "Risk"], [[s.cause, percent(s.risk)] for s in person.steps], numeric=(1,))
    return [
        Heading(person.label),
        Lines([f"Eligibility: {eligibility_words(person)}", *_duties(plan, person)]),
        *([steps] if person.steps else []),
        Lines([_NO_RISKS if person.risk is None else ASSUMED]),
    ]


def _duties(plan: Plan, person: Assessment) -> Iterator[str]:
    wrote = [p for p in plan.papers if plan.directory.spelling(person.id, p.authors)]
    papers = [paper.label for paper in plan.loads().get(person.id, ())]
    nominated = listing(papers) or "none"
    yield f"Author of {count(len(wrote), 'paper')} here, and nominated on {nominated}."
    if papers or person.must_review:
        anyway = ", nominated or not" if person.must_review else ""
        yield f"Duty: to {duty(plan, person)}{anyway}."
    else:
        yield "Duty: none from these papers."
    if person.cap is not None:
        yield f"The venue's cap leaves them room for {count(person.cap, 'paper')} in all."
