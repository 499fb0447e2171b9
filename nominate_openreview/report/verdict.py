"""The verdict on the nominations as they stand, and each broken paper with its repair."""

from collections.abc import Iterator, Sequence

from nominate_openreview.assess.qualification import import_may_help
from nominate_openreview.core.findings import LESSER, OF_AUTHORS, OVERLOADS, Finding
from nominate_openreview.core.plan import Plan, PlannedPaper
from nominate_openreview.core.words import count, listing
from nominate_openreview.planning.results import OFFLINE
from nominate_openreview.report.phrases import lock_line, titled, venue_name
from nominate_openreview.report.text import Block, Lines, section

IMPORT_ADVICE = (
    'The usual cause of "unqualified" is a paper not yet imported. Its author can press "Add DBLP '
    'Papers to Profile" at openreview.net/profile/edit.'
)

_RULE_ON = {
    "over-cap": "the cap",
    "over-quota": "a quota",
    "no-profile": "profiles",
    "author-profile": "profiles",
    "companion": "the box to tick",
    "not-an-author": "who may be named",
}
_LONGEST_TITLE, _LONGEST_QUOTE = 60, 600


def broken_papers(plan: Plan) -> list[PlannedPaper]:
    """The papers that face rejection for their present nomination."""
    return [p for p in plan.papers if any(problem.kind not in LESSER for problem in p.problems)]


def verdict(plan: Plan, *, counting: bool = True) -> list[str]:
    """How many papers are broken, the time left, and what that rests on."""
    lines = [headline(plan)]
    if others := {key for f in plan.findings if f.kind in OF_AUTHORS for key in f.papers}:
        lines.insert(
            bool(broken_papers(plan)),  # An all-clear must not come before it.
            "A rule on authors, which no nominee can mend, puts "
            f"{count(len(others), 'paper')} at risk.",
        )
    lines += lock_line(plan, counting=counting)
    doubted = (finding for finding in plan.findings if finding.unconfirmed)
    if doubts := dict.fromkeys(
        f"{_RULE_ON.get(f.kind, 'who qualifies')} ({f.unconfirmed})" for f in doubted
    ):
        lines.append(f"This rests on unconfirmed rules: {listing(doubts)}.")
    elif plan.rules.borrowed:
        lines.append(f"This rests on rules that are borrowed from {plan.rules.name}.")
    elif not plan.findings and (plan.rules.doubt("qualification") or plan.rules.doubt("cap")):
        lines.append("Some of the venue's rules are unconfirmed; `venues` says which.")
    if plan.not_checked:
        lines.append(
            f"It may be incomplete: {listing(plan.not_checked, most=3)} could not be checked."
        )
    return lines + [OFFLINE] * (OFFLINE in plan.warnings)


def headline(plan: Plan) -> str:
    """The one sentence that the user came for."""
    total, broken = len(plan.papers), broken_papers(plan)
    at = f" at {venue_name(plan)}" if plan.venue else ""
    if not plan.papers:
        whose = (
            f"{plan.account} has no live submission{at}" if plan.account else "There are no papers"
        )
        return f"{whose}, so there is nothing to plan."
    if not any(paper.current_known for paper in plan.papers):
        return (
            f"{count(total, 'paper')}{at}. Their present nominees are not known, so none was "
            "checked."
        )
    if not broken:
        known = (
            "known "
            if plan.not_checked or OFFLINE in plan.warnings or is_unknown_venue(plan)
            else ""
        )
        return f"No {known}rule is broken by the nominations on {count(total, 'paper')}{at}."
    breaks, faces, stands = (
        ("breaks", "faces", "it stands") if len(broken) == 1 else ("break", "face", "they stand")
    )
    return (
        f"{count(len(broken), 'paper')} of {total:,}{at} {breaks} a rule and {faces} desk "
        f"rejection as {stands}."
    )


def is_unknown_venue(plan: Plan) -> bool:
    """No preset was written for the venue, nor for an earlier edition."""
    return plan.venue is not None and not plan.rules.sources


def problem_blocks(plan: Plan, *, verbose: bool = False) -> list[Block]:
    """Each finding with its repair or its next step, then how to read them."""
    lines = problem_lines(plan)
    unqualified = (f.person for f in plan.findings if f.kind == "unqualified" and f.person)
    advice = [IMPORT_ADVICE] * any(
        import_may_help(plan.assessment(w).evidence) for w in unqualified
    )
    notes = [*advice, *form_words(plan, in_full=verbose)]
    blocks = [Lines(lines, bullets=True), Lines(notes, close=bool(lines))]
    return [block for block in blocks if block.lines]


def problem_lines(plan: Plan) -> list[str]:
    """A line for each broken paper, for each person over a cap, and for each rule on authors."""
    papers = {paper.id: paper for paper in plan.papers}
    left = {(f.kind, f.paper, f.person): f for f in plan.remaining}
    lines = []
    for finding in sorted(plan.findings, key=lambda finding: finding.kind in LESSER):
        concerned = [papers[key] for key in finding.papers if key in papers]
        stays = left.pop((finding.kind, finding.paper, finding.person), None)
        step = stays.fix if stays else _repair(plan, finding, concerned)
        lines.append(f"{_problem(finding, concerned)} {step}".strip())
    for finding in left.values():
        if finding.kind != "no-nominee":
            lines.append(f"After this plan, {finding.problem} {finding.fix}")
    return lines


def room_blocks(sound: Sequence[PlannedPaper]) -> list[Block]:
    """The sound papers that give up their nominee so that a repair fits."""
    lines = [
        f"{titled(p.label, _shortened(p.title))}: name {p.nominee}, to free {listing(p.current)}."
        for p in sound
    ]
    return section("To make room for the repairs", lines)


def _shortened(title: str) -> str:
    return title if len(title) <= _LONGEST_TITLE else f"{title[: _LONGEST_TITLE - 3]}..."


def _problem(finding: Finding, papers: Sequence[PlannedPaper]) -> str:
    if finding.paper is None or not papers:
        return finding.problem
    label, title = papers[0].label, _shortened(papers[0].title)
    return titled(label, title) + finding.problem.removeprefix(label)


def _repair(plan: Plan, finding: Finding, papers: Sequence[PlannedPaper]) -> str:
    changed = [paper for paper in papers if plan.changes(paper)]
    if finding.kind in OF_AUTHORS or not changed:
        return finding.fix
    if finding.kind in OVERLOADS:
        repairs = [paper for paper in changed if paper.repair] or changed
        return f"Repair: name {listing((f'{p.nominee} on {p.label}' for p in repairs), most=30)}."
    own = finding.fix.partition(" Or keep them: ")[2]
    return f"Repair: name {changed[0].nominee}." + (f" Or keep them: {own}" if own else "")


def form_words(plan: Plan, *, in_full: bool) -> Iterator[str]:
    """Where our rules may not be the venue's, its form is the better source."""
    form = plan.form
    guessing = plan.rules.borrowed or is_unknown_venue(plan)
    if not (guessing or any(finding.unconfirmed for finding in plan.findings)):
        return
    choices = (
        " / ".join(form.exemptions)
        if guessing or in_full or (form.description and not form.exemption_description)
        else ""
    )
    exemptions = f"{form.exemption_description} {choices}"
    for name, words in (
        (f"The form says of {form.field}", form.description),
        ("Its exemptions", exemptions),
    ):
        words = " ".join(words.split())
        if words:
            cut = not in_full and len(words) > _LONGEST_QUOTE
            yield (
                f'{name}: "{words[:_LONGEST_QUOTE]}..." (-v for all)'
                if cut
                else f'{name}: "{words}"'
            )
