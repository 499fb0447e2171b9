"""Drafts for nominees, for people whose profile needs mending, and for a lab's members."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from nominate_openreview.assess.qualification import IMPORT_STEPS
from nominate_openreview.audit.kinds import describe_person, may_lack_imports
from nominate_openreview.core.findings import Kind
from nominate_openreview.core.plan import PlannedPaper, SharedPlan
from nominate_openreview.report.lab import waits
from nominate_openreview.report.phrases import duty, lock_line, people_words, titled, venue_name
from nominate_openreview.report.text import Block, Code, Heading, Lines


def messages_view(plan: SharedPlan) -> list[Block]:
    """The drafts, the busiest nominee first. Nothing is ever sent."""
    drafts = [
        block for who, papers in plan.loads().items() for block in _to_nominee(plan, who, papers)
    ]
    drafts += [*_to_profile_owners(plan), *_to_members(plan)]
    return drafts or [Lines(["This plan names nobody, so there is nobody to ask."])]


def _opening(plan: SharedPlan, who: str, about: str = "") -> list[Block]:
    return [Heading(f"To {who}{about}"), Lines([f"Dear {plan.assessment(who).full_name},"])]


def _at(plan: SharedPlan) -> str:
    return f" at {venue_name(plan)}" if plan.venue else ""


def _to_nominee(plan: SharedPlan, who: str, papers: Sequence[PlannedPaper]) -> list[Block]:
    these = "this paper" if len(papers) == 1 else "these papers"
    at_stake = "any paper you coauthor there" if plan.policy.sanction == "authored" else these
    question = "Do you agree? Please say, too, if another paper already names you."
    return [
        *_opening(plan, who),
        Lines([f"We would like to name you as the reviewer for {these}{_at(plan)}:"]),
        Lines([titled(paper.label, paper.title) for paper in papers], bullets=True),
        Lines(
            [
                f"You would have to {duty(plan, plan.assessment(who))}, on time and with care. "
                f"Otherwise the venue can reject {at_stake}."
            ]
        ),
        Lines([" ".join([*lock_line(plan, counting=False), question])]),
    ]


def _to_profile_owners(plan: SharedPlan) -> Iterator[Block]:
    papers, concerned = {p.id: p for p in plan.papers}, defaultdict[str, list[PlannedPaper]](list)
    for finding in plan.findings:
        if finding.person and finding.advice:
            concerned[finding.person] += [papers[key] for key in finding.papers if key in papers]
    for who, own in concerned.items():
        person, rule = plan.assessment(who), plan.rules.qualification
        if person.profile in ("missing", "inactive"):
            kind: Kind = "no-profile" if person.profile == "missing" else "inactive-profile"
            lack = (
                "We could not find an active OpenReview profile for you, and the venue needs one."
            )
            steps = describe_person(kind, person, plan.rules)[1]
        elif rule and may_lack_imports(person):
            lack = (
                f"The venue asks its reviewers for {rule.text}, and your OpenReview profile does "
                "not show that."
            )
            steps = f"If you have such work, please add it. {IMPORT_STEPS}"
        else:
            continue
        yield from _opening(plan, who, ", about their profile")
        yield Lines([f"{lack} This concerns our submissions{_at(plan)}:"])
        yield Lines(list(dict.fromkeys(titled(p.label, p.title) for p in own)), bullets=True)
        yield Lines([" ".join([steps, *lock_line(plan, counting=False)])])


def _to_members(plan: SharedPlan) -> Iterator[Block]:
    for member, file in plan.members.items():
        changes = [
            f"{titled(p.label, p.title)}: {people_words(p.current)} -> {p.nominee} ({p.why})"
            for p in plan.papers
            if p.responsible == member
        ]
        yield from _opening(plan, member, ", as a member of the lab")
        if not changes:
            yield Lines([f"You have nothing to record{_at(plan)}."])
            continue
        yield Lines([f"Please record these changes to our reviewer nominations{_at(plan)}:"])
        yield Lines(changes, bullets=True)
        ask = "With the attached file, this shows each change and asks before it records any:"
        yield Lines([*waits(plan, member), *lock_line(plan, counting=False), ask])
        yield Code(f"nominate-or apply {file}")
