"""The presets."""

from collections.abc import Iterator, Sequence

from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import count
from nominate_openreview.report.blocks import Block, Heading, Lines


def venues_view(presets: Sequence[Rules]) -> list[Block]:
    """Each venue's rules, with what is unconfirmed."""
    return [
        block
        for rules in presets
        for block in (
            Heading(f"{rules.name}: {', '.join(rules.ids)}"),
            Lines([*_facts(rules)], True),
        )
    ]


def _facts(rules: Rules) -> Iterator[str]:
    if not rules.nominates:
        yield "Has no nominee to choose."
        return
    if rules.qualification:
        yield f"Qualified by: {rules.qualification.text}"
    escape = ", unless no other author can serve" if rules.cap_waivable else ""
    yield f"Sanction: {rules.sanction}. Cap: {rules.cap or 'none'}{escape}."
    if rules.must_review_from or rules.all_qualified_review:
        papers = count(rules.must_review_from or 1, "paper")
        who = "every qualified author" if rules.all_qualified_review else f"authors of {papers}"
        yield f"Must review anyway: {who}."
    if rules.paper_quota:
        yield f"Quota: {count(rules.paper_quota, 'paper')} an author."
    if rules.unqualified_quota:
        yield f"Quota: {count(rules.unqualified_quota, 'paper')} an author with nobody qualified."
    yield from rules.notes
    if rules.unconfirmed:
        yield "Unconfirmed: " + "; ".join(f"{k} ({why})" for k, why in rules.unconfirmed.items())
    yield from (f"Source: {source}" for source in rules.sources)
