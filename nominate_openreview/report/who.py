"""Show the answers of `who`."""

from collections import Counter
from collections.abc import Iterator

from nominate_openreview.audit.kinds import IMPORT_STEPS
from nominate_openreview.core.words import listing
from nominate_openreview.planning.answers import Answers, PersonAnswer
from nominate_openreview.report.phrases import name_of
from nominate_openreview.report.text import Block, Heading, Lines


def who_view(answers: Answers) -> list[Block]:
    """Whether each person qualifies, with the evidence."""
    blocks: list[Block] = []
    for answer in answers.people:
        label = answer.name if answer.name == answer.id else f"{answer.name} ({answer.id})"
        blocks.append(Heading(f"{label}: {answer.status}{_but(answer)}"))
        blocks.append(Lines(list(_about(answer)), bullets=True))
    for name in answers.not_found:
        advice = "Check the spelling (given name first, no title), or give their profile id."
        if " " not in name:
            advice = "Put quotes around a whole name, as in 'Bo Marsh'."
        blocks.append(Heading(f"{name}: no profile has exactly this name"))
        blocks.append(Lines([advice], bullets=True))
    return [*blocks, Lines(list(_notes(answers)))]


def _but(answer: PersonAnswer) -> str:
    is_barred = answer.obstacle and answer.status != "unqualified"
    return ", but cannot be nominated" if is_barred else ""


def _about(answer: PersonAnswer) -> Iterator[str]:
    if answer.institution is not None:
        affiliation = ", ".join(filter(None, [answer.position, answer.institution]))
        yield f"Position: {affiliation or 'none listed'}"
        if answer.link:
            yield f"Link: {answer.link}"
    yield f"Evidence: {answer.evidence}"
    if answer.profile:
        lacks = f", but has no {listing(answer.profile_lacks)}" if answer.profile_lacks else ""
        yield f"Profile: {answer.profile}{lacks}"
    if answer.obstacle:
        yield f"Cannot be nominated: {answer.obstacle}"
    if answer.past_service:
        roles = (f"{each.role} at {each.venue}" for each in answer.past_service)
        yield f"Past service: {listing(roles)}"


def _notes(answers: Answers) -> Iterator[str]:
    for name, profiles in Counter(answer.asked for answer in answers.people).items():
        if profiles > 1:
            yield f"Several profiles have the name {name}. Check which one you mean."
    if rule := answers.rules.qualification:
        doubt = answers.rules.doubt("qualification")
        unconfirmed = f" (unconfirmed: {doubt})" if doubt else ""
        yield f"{name_of(answers.venue, answers.rules)} asks for {rule.text}{unconfirmed}."
    if any(answer.may_lack_imports for answer in answers.people):
        yield f"If papers are missing from a profile, send its owner this: {IMPORT_STEPS}"
    if any(answer.link for answer in answers.people):
        yield "Only some venues publish past service, so a lack of it proves nothing."
