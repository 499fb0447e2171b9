"""Drafts for nominees, for people who must fix something themselves, and for a lab's members.

The private plan decides who gets a draft and which changes are asked for. The text of every draft
is made from the shared plan, so it holds no risk and nothing from the people file.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from nominate_openreview.audit.audience import for_colleagues
from nominate_openreview.audit.findings import write_to_chairs
from nominate_openreview.audit.kinds import RULES, Request
from nominate_openreview.audit.schedule import duties, lock
from nominate_openreview.core.findings import Finding
from nominate_openreview.core.identity import is_profile_id
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.plan import Plan, PlannedPaper, SharedPlan
from nominate_openreview.core.words import count, listing, sentences, verb
from nominate_openreview.report.lab import waits
from nominate_openreview.report.phrases import (
    command_line,
    field_name,
    is_online,
    is_submitted,
    label_in,
    lock_line,
    people_words,
    titled,
    venue_name,
)
from nominate_openreview.report.text import Block, Code, Heading, Lines, paragraph
from nominate_openreview.report.verdict import are_decided, is_closed


class Drafts(NamedTuple):
    """The drafts, and what the user alone is told about them."""

    blocks: list[Block]
    remarks: list[str]


def draft_messages(plan: Plan, *, everyone: bool = False) -> Drafts:
    """The drafts, the busiest nominee first. Nothing is ever sent.

    Unless `everyone`, the user gets no draft, and nobody who has agreed is asked again.
    """
    if are_decided(plan):
        return Drafts([Lines(["The decisions are out, so there is nothing to send."])], [])
    shared = for_colleagues(_without_unwanted_changes(plan))
    nominations = _nominations(shared)
    account = plan.account or plan.user
    user = None if everyone or not account else plan.directory.identify(account)
    agreed = [w for w in nominations if w != user and plan.assessment(w).agreed and not everyone]
    blocks: list[Block] = []
    for who, papers in nominations.items():
        if who != user and who not in agreed:
            blocks += _to_nominee(shared, who, papers)
    for who, requests in _personal_requests(shared).items():
        if who != user:
            blocks += _to_person(shared, who, requests)
    blocks += _to_members(shared, plan)
    remarks = []
    if user and user in nominations:
        remarks.append(f"You are the nominee of {count(len(nominations[user]), 'paper')}.")
    if agreed:
        names = listing(map(label_in(plan), agreed))
        remarks.append(f"{names} {verb(len(agreed), 'has', 'have')} already agreed.")
    if remarks:
        remarks.append("To draft a request for every nominee, add --all.")
    blocks = blocks or [Lines(["There is nobody to write to."])]
    return Drafts([*paragraph(list(_about_the_drafts(plan))), *blocks], remarks)


def _without_unwanted_changes(plan: Plan) -> Plan:
    """The plan, less the changes that it does not recommend and those that cannot be made."""

    def followed(paper: PlannedPaper) -> PlannedPaper:
        is_unwanted = paper.locked or (plan.fixes_only and not paper.repair)
        if not (is_unwanted and plan.changes(paper)):
            return paper
        current = next(iter(plan.reader.nominees(paper)), None)
        return paper.revised(nominee=current, responsible=None, repair=False, after=())

    return plan.revised(papers=tuple(map(followed, plan.papers)))


def _about_the_drafts(plan: Plan) -> Iterator[str]:
    if is_closed(plan):
        yield (
            f"No nominee can be changed, because {plan.papers[0].locked}. These drafts follow the "
            "current nominations."
        )
        return
    if plan.fixes_only:
        yield (
            "The plan recommends the fixes only, so these drafts follow the fixes and leave out "
            "the optional changes."
        )
    if _is_past_the_deadline(plan):
        yield "The deadline has passed. Check that the form is still open before you send these."


def _is_past_the_deadline(plan: Plan) -> bool:
    due = lock(plan.rules, plan.form).due
    return due is not None and due < datetime.now(UTC)


def _deadline(plan: SharedPlan) -> list[str]:
    """When nominations close. A message is read later, so it does not count down."""
    if is_closed(plan):
        return ["The form is closed, so the nominations cannot be changed."]
    return [f"{line}." for line in lock_line(plan, counting=_is_past_the_deadline(plan))]


def _opening(plan: SharedPlan, who: str, about: str = "") -> list[Block]:
    person = plan.assessment(who)
    return [Heading(f"To {person.label}{about}"), Lines([f"Dear {person.full_name},"])]


def _at(plan: SharedPlan) -> str:
    return f" at {venue_name(plan)}" if plan.venue else ""


def _titles(papers: Sequence[PlannedPaper]) -> Lines:
    return Lines([titled(paper.label, paper.title) for paper in papers], bullets=True, close=True)


# Requests to nominees


def _nominations(plan: SharedPlan) -> dict[str, list[PlannedPaper]]:
    """Each nominee's papers, the busiest first. Text that matches no person is left out."""
    papers: dict[str, list[PlannedPaper]] = defaultdict(list)
    for paper in plan.papers:
        if paper.decided or paper.nominee is None or not plan.rules.nominates:
            continue
        planned = [plan.directory.identify(paper.nominee)]
        outsiders = {each.person for each in paper.problems if each.kind == "not-an-author"}
        for who in plan.reader.nominees(paper) if paper.locked else planned:
            if who not in paper.unmatched and who not in outsiders:
                papers[who].append(paper)
    return dict(sorted(papers.items(), key=lambda load: (-len(load[1]), load[0])))


def _to_nominee(plan: SharedPlan, who: str, papers: Sequence[PlannedPaper]) -> list[Block]:
    rules = plan.rules
    these = "this paper" if len(papers) == 1 else "these papers"
    is_new = any(map(plan.changes, papers))
    start = "We would like to nominate you" if is_new else "We have nominated you"
    owed = duties(rules, plan.form, must_review=plan.assessment(who).must_review)
    tasks = [duty.clause for duty in owed]
    if not rules.nominee_reviews:
        tasks.append("review the papers that the venue assigns to you")
    warnings = [_cost_of_failure(plan, these)]
    if rules.llm_policy:
        doubt = rules.doubt("llm_policy")
        warnings.append(sentences(rules.llm_policy, doubt and f"(This is unconfirmed: {doubt}.)"))
    question = "Do you agree? Please also tell us if any other paper nominates you."
    return [
        *_opening(plan, who),
        Lines([f"{start} as the reciprocal reviewer for {these}{_at(plan)}:"]),
        _titles(papers),
        Lines(["You would have to:"]),
        Lines(tasks, bullets=True, close=True),
        Lines([sentences(*warnings)]),
        Lines([sentences(*_deadline(plan), question)]),
    ]


def _cost_of_failure(plan: SharedPlan, these: str) -> str:
    rules = plan.rules
    at_stake = these
    if plan.policy.sanction == "authored":
        at_stake = "every paper of which you are an author"
    is_confirmed = (
        rules.are_known and plan.policy.sanction == rules.sanction and not rules.doubt("sanction")
    )
    return sentences(
        "If your reviews are missing, late or careless, or you break the reviewing policy, the "
        f"venue can reject {at_stake}.",
        "" if is_confirmed else "(We could not confirm which papers it would reject.)",
    )


# Requests to people who must fix something themselves


def _personal_requests(plan: SharedPlan) -> dict[str, dict[Request, list[Finding]]]:
    requests: dict[str, dict[Request, list[Finding]]] = defaultdict(dict)
    for finding in plan.findings:
        write = RULES[finding.kind].request
        if write is None or finding.person is None:
            continue
        if request := write(finding, plan.assessment(finding.person), plan.rules):
            requests[finding.person].setdefault(request, []).append(finding)
    return requests


def _to_person(
    plan: SharedPlan, who: str, requests: Mapping[Request, Sequence[Finding]]
) -> Iterator[Block]:
    yield from _opening(plan, who, ", about a problem that only they can fix")
    for request, findings in requests.items():
        keys = {key for finding in findings for key in finding.papers}
        is_unconfirmed = all(finding.unconfirmed for finding in findings)
        doubt = "We could not confirm this rule." if is_unconfirmed else ""
        yield Lines(
            [sentences(request.problem, doubt, f"This affects our submissions{_at(plan)}:")]
        )
        yield _titles([paper for paper in plan.papers if paper.id in keys])
        yield Lines([request.remedy])
    yield from paragraph(_deadline(plan))


# Notes to a lab's members


def _to_members(followed: SharedPlan, whole: Plan) -> Iterator[Block]:
    editors = (paper.responsible for paper in whole.papers if paper.responsible)
    if members := dict.fromkeys([*whole.members, *editors]):
        in_files = for_colleagues(whole)
        for member in members:
            yield from _to_member(followed, member, in_files)


def _to_member(plan: SharedPlan, member: str, in_files: SharedPlan) -> Iterator[Block]:
    """The edits by hand, then the command. `in_files` is the plan that the members' files hold."""
    yield from _opening(plan, member, ", as a member of the lab")
    if is_closed(plan):
        yield Lines([_nothing_can_change(plan, member)])
        return
    edits = [paper for paper in _in_safe_order(plan) if paper.responsible == member]
    if not edits:
        yield Lines([f"You have nothing to change{_at(plan)}."])
        return
    if is_submitted(plan):
        how = "Open the paper on OpenReview, press Edit, and choose the submission form."
        how += f" In {field_name(plan)}, replace what is there with the id below, and submit."
    else:
        how = f"When you submit the paper, enter the id below in {field_name(plan)}."
    order = "Please keep to this order, so that nobody is nominated on too many papers."
    ask = f"Please set the reciprocal reviewer of {count(len(edits), 'paper')}{_at(plan)}."
    yield Lines([sentences(ask, how, order if len(edits) > 1 else "", *_deadline(plan))])
    yield from paragraph(list(waits(plan, member)))
    # A change that only the people file calls for is among the others, so none is called optional.
    parts = {
        "Fixes, which the venue's rules call for:": [paper for paper in edits if paper.repair],
        "Changes that the lab has chosen:": [paper for paper in edits if not paper.repair],
    }
    for heading, papers in parts.items():
        if papers:
            yield Lines([heading])
        for paper in papers:
            yield from _edit_by_hand(plan, paper, edits.index(paper) + 1)
    if member in plan.members and plan.venue and is_submitted(plan) and not plan.form.advice_only:
        yield from _apply_command(in_files, member, edits)


def _nothing_can_change(plan: SharedPlan, member: str) -> str:
    closed = f"No nominee{_at(plan)} can be changed, because {plan.papers[0].locked}."
    failing = [
        paper.label
        for paper in plan.papers
        if paper.status == "fail" and member in plan.directory.identify_all(paper.authors)
    ]
    if not failing:
        return f"{closed} You have nothing to do."
    breaks = verb(len(failing), "breaks", "break")
    return f"{closed} {listing(failing, most=30)} {breaks} a rule. {write_to_chairs(plan.form)}"


def _in_safe_order(plan: SharedPlan) -> list[PlannedPaper]:
    """The changes, fixes first, each after those that free its nominee. A swap stays together."""
    waiting = {paper.id: paper for paper in plan.papers if plan.changes(paper)}
    ordered = []

    def place(key: str) -> None:
        if key not in waiting:
            return
        paper = waiting.pop(key)
        partners = [each.paper for each in paper.after if each.swap and each.paper in waiting]
        swap = [paper, *map(waiting.pop, partners)]
        for each in swap:
            for first in each.after:
                place(first.paper)
        ordered.extend(swap)

    for paper in sorted(waiting.values(), key=lambda paper: not paper.repair):
        place(paper.id)
    return sorted(ordered, key=lambda paper: not paper.repair)


def _edit_by_hand(plan: SharedPlan, paper: PlannedPaper, number: int) -> Iterator[Block]:
    nominee = paper.nominee or ""
    name = plan.assessment(nominee).full_name
    steps = [forum_link(plan.server, paper.id)] if is_online(plan, paper) else []
    if is_profile_id(nominee):
        steps.append(f"Enter: {nominee} ({name})")
    elif "@" in nominee:
        steps.append(f"Enter: {nominee}")
    else:
        steps.append(f"Enter the OpenReview profile id of {name}")
    if paper.current:
        steps.append(f"It replaces {people_words(paper.current, label_in(plan))}")
    if swap := [each.label for each in paper.after if each.swap]:
        steps.append(
            f"This is a swap with {listing(swap)}. Someone is over the cap until all of it is "
            "done, so do not stop half-way."
        )
    yield Lines([f"{number}. {titled(paper.label, paper.title)}"], close=True)
    yield Lines(steps, bullets=True, close=True)


def _apply_command(
    in_files: SharedPlan, member: str, edits: Sequence[PlannedPaper]
) -> Iterator[Block]:
    wanted = {paper.id for paper in edits}
    in_file = [paper for paper in in_files.papers if paper.responsible == member]
    is_all = wanted == {paper.id for paper in in_file}
    is_the_fixes = wanted == {paper.id for paper in in_file if paper.repair}
    arguments = ["apply", in_files.members[member]]
    offer = (
        "Or, if you have nominate-or installed, save the attached file and run this. It shows each "
        "change, and asks before it saves any."
    )
    if is_the_fixes and (in_files.fixes_only or not is_all):
        arguments.append("--fixes-only")
    elif not is_all:
        offer += " The file has optional changes too: answer p, and confirm only the papers above."
    yield Lines([offer])
    yield Code(command_line(arguments))
