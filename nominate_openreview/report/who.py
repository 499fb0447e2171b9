"""What `who` found."""

from collections.abc import Iterator

from nominate_openreview.assess.qualification import IMPORT_STEPS
from nominate_openreview.core.words import listing
from nominate_openreview.planning.results import Answer, Answers
from nominate_openreview.report.text import Block, Heading, Lines


def who_view(answers: Answers) -> list[Block]:
    """Each person's standing, with its evidence."""
    rule = answers.rules.qualification
    doubt = answers.rules.doubt("qualification")
    blocks: list[Block] = []
    for answer in answers.people:
        blocks += [Heading(f"{answer.name} ({answer.id}): {answer.status}")]
        blocks += [Lines(list(_about(answer)), bullets=True)]
    lines = (
        [f"{answers.venue} asks for {rule.text}" + f" (unconfirmed: {doubt})" * bool(doubt) + "."]
        if rule
        else []
    )
    if any(a.may_lack_imports for a in answers.people):
        lines.append(f'The usual cause is a paper not yet imported. Tell them: "{IMPORT_STEPS}"')
    lines.append("Only some venues publish past service, so a lack of it proves nothing.")
    return [*blocks, Lines(lines)]


def _about(answer: Answer) -> Iterator[str]:
    yield f"Evidence: {answer.evidence}"
    lacks = f", but has no {listing(answer.profile_lacks)}" if answer.profile_lacks else ""
    yield f"Profile: {answer.profile}{lacks}"
    if answer.obstacle:
        yield f"Cannot be named: {answer.obstacle}"
    if answer.past_service:
        yield (
            "Past service: "
            f"{listing(f'{each.role} at {each.venue}' for each in answer.past_service)}"
        )
