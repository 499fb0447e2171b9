"""The verdict on the current nominations: the first line, and each paper that needs attention."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from nominate_openreview.assess.venues import short_name
from nominate_openreview.audit.auditor import Audit
from nominate_openreview.audit.causes import CAUSES
from nominate_openreview.audit.findings import write_to_chairs
from nominate_openreview.audit.kinds import RULES
from nominate_openreview.core.findings import Cause, Doubt, Finding, PaperStatus
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.plan import Plan, PlannedPaper
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import count, listing, verb
from nominate_openreview.report.phrases import (
    capitalised,
    command_line,
    is_online,
    label_in,
    lock_line,
    name_of,
    people_words,
    titled,
)
from nominate_openreview.report.text import Block, Entry, Lines, Mark, section

_LONGEST_TITLE = 64
_MOST_TITLES = 5
"""Of papers that have everything in common, so many are listed with their titles."""


def verdict(plan: Plan, *, counting: bool = True) -> list[str]:
    """The first line, and the time that is left."""
    if are_decided(plan):
        return [first_line(plan)]
    lines = [first_line(plan), *lock_line(plan, counting=counting)]
    if not plan.papers and plan.account and plan.venue:
        table = ["plan", "--venue", short_name(plan.venue), "--papers", "FILE", "--look-up"]
        lines.insert(1, f"To plan from a spreadsheet: {command_line(table)}")
    return lines


def are_decided(plan: Plan) -> bool:
    """Whether there are papers, and the decision on each is out."""
    return bool(plan.papers) and all(paper.status == "decided" for paper in plan.papers)


def is_closed(plan: Plan | Portfolio) -> bool:
    """Whether there are papers, and none of their nominations can be changed."""
    return bool(plan.papers) and all(paper.locked for paper in plan.papers)


class Summary(NamedTuple):
    """The facts that the first line is made from."""

    source: Plan | Portfolio
    rules: Rules
    statuses: Counter[PaperStatus]
    causes: Counter[Cause]


def summary_of(audited: Audit, portfolio: Portfolio) -> Summary:
    """The summary of an audit, for output that has no need of a whole plan."""
    statuses: Counter[PaperStatus] = Counter()
    causes: Counter[Cause] = Counter()
    keys = list(audited.assessed.papers)
    uncertainties = list(map(audited.uncertainties, keys))
    for alike, papers in Counter(map(tuple, uncertainties)).items():
        if alike:
            statuses["unknown"] += papers
            causes.update(dict.fromkeys((each.cause for each in alike), papers))
    statuses.update(
        audited.status(k) for k, each in zip(keys, uncertainties, strict=True) if not each
    )
    return Summary(portfolio, audited.assessed.rules, statuses, causes)


def first_line(of: Plan | Summary) -> str:
    """The counts, after whatever changes their meaning."""
    if isinstance(of, Plan):
        causes = Counter(cause for paper in of.papers for cause in paper.causes)
        of = Summary(of, of.rules, Counter(paper.status for paper in of.papers), causes)
    text = _summary(of)
    venue = of.source.venue
    return f"{name_of(venue, of.rules)}: {text}" if venue else text[0].upper() + text[1:]


def _summary(summary: Summary) -> str:
    source = summary.source
    total = len(source.papers)
    if not total:
        return _no_papers(source)
    if summary.statuses["decided"] == total:
        whose = "your" if source.account else "the"
        papers = {1: f"{whose} paper", 2: f"both of {whose} papers"}
        which = papers.get(total, f"all {total:,} of {whose} papers")
        return f"decisions are out for {which}, so there is nothing to fix"
    context = []
    if is_closed(source):
        context.append("the form is closed")
    if not summary.rules.nominates:
        context.append("it asks for no reciprocal reviewer")
    elif not summary.rules.are_known:
        context.append("its rules are not known" if source.venue else "no venue's rules apply")
    counts = _nothing_checked(summary) or _counts(summary.statuses)
    return f"{listing(context)}. {counts[0].upper()}{counts[1:]}" if context else counts


def _no_papers(source: Plan | Portfolio) -> str:
    if not source.account or not source.venue:
        return "there are no papers, so nothing was checked"
    who = command_line(["who", "--venue", short_name(source.venue), "NAME..."])
    return f"you have no submissions yet. To choose a reviewer before you submit: {who}"


def _nothing_checked(summary: Summary) -> str | None:
    """The summary, if every paper is unknown and one cause explains that."""
    source = summary.source
    total = len(source.papers)
    has_exemption = any(paper.exemption for paper in source.papers)
    if summary.causes == {"rules-not-known": total} and not has_exemption:
        if total == 1:
            return "the paper nominates one of its authors; nothing else was checked"
        papers = "both papers" if total == 2 else f"all {total:,} papers"
        return f"{papers} nominate one of their authors; nothing else was checked"
    for cause, reason in CAUSES.items():
        if reason.summary and summary.causes[cause] == total:
            because = reason.summary
            if cause == "nominee-not-known" and source.server and source.form.advice_only:
                because = source.form.advice_only
            few = {1: "the paper could not", 2: "neither of the 2 papers could"}
            papers = few.get(total, f"none of the {total:,} papers could")
            return f"{papers} be checked, because {because}"
    return None


def _counts(statuses: Counter[PaperStatus]) -> str:
    verbs: dict[PaperStatus, tuple[str, str]] = {
        "fail": ("fails", "fail"),
        "unknown": ("is unknown", "are unknown"),
        "pass": ("passes", "pass"),
        "decided": ("is decided", "are decided"),
    }
    parts = [(statuses[s], verb(statuses[s], *words)) for s, words in verbs.items() if statuses[s]]
    (number, words), *others = parts
    first = f"{number:,} of {count(statuses.total(), 'paper')} {words}"
    return ", ".join([first, *(f"{number:,} {words}" for number, words in others)])


class _Item(NamedTuple):
    """Something to say about some papers, and advice that other items may share."""

    lines: tuple[str, ...]
    advice: tuple[str, ...]
    links: tuple[str, ...] = ()


def attention_blocks(plan: Plan, *, verbose: bool = False) -> list[Block]:
    """An entry for each paper that needs attention, then the advice that several of them share."""
    if not plan.findings and {paper.causes for paper in plan.papers} == {("rules-not-known",)}:
        # The first line has said it all, and for a venue a warning says what to do.
        return [] if plan.venue else [Lines([CAUSES["rules-not-known"].next_step])]
    groups = list(_groups(plan))
    uses = Counter(advice for _, _, item in groups for advice in item.advice)
    blocks: list[Block] = []
    listed: set[str] = set()
    for mark, papers, item in groups:
        headings = _headings(papers, listed, verbose=verbose)
        own_advice = (advice for advice in item.advice if uses[advice] == 1)
        blocks.append(Entry(mark, headings, [*item.lines, *own_advice, *item.links]))
        listed.update(paper.id for paper in papers)
    if shared := [advice for advice, times in uses.items() if times > 1]:
        blocks.append(Lines(shared))
    return blocks


def _groups(plan: Plan) -> Iterator[tuple[Mark, list[PlannedPaper], _Item]]:
    """Failures first, then what is unknown, then minor problems. Each fact comes once."""
    papers = {paper.id: paper for paper in plan.papers if paper.status != "decided"}
    closed = is_closed(plan)
    own: dict[str, list[Finding]] = defaultdict(list)
    for finding in plan.findings:
        if finding.paper in papers:
            own[finding.paper].append(finding)
    alike: dict[tuple[PaperStatus, _Item], list[PlannedPaper]] = defaultdict(list)
    for paper in papers.values():
        if paper.id in own or paper.doubts:
            alike[paper.status, _item(plan, paper, own.get(paper.id, ()), closed)].append(paper)
    yield from (("FAIL", each, item) for (status, item), each in alike.items() if status == "fail")
    for finding in plan.findings:
        concerned = [papers[key] for key in finding.papers if key in papers]
        if finding.paper is None and concerned:
            item = _Item(
                tuple(_finding_lines(finding, concerned, closed)),
                (*filter(None, [finding.advice]),),
            )
            yield "FAIL" if finding.severity == "fail" else "MINOR", concerned, item
    for (status, item), each in alike.items():
        if status == "unknown":
            yield "UNKNOWN", each, item
    yield from (("MINOR", each, item) for (status, item), each in alike.items() if status == "pass")


def _item(plan: Plan, paper: PlannedPaper, findings: Sequence[Finding], closed: bool) -> _Item:
    lines = [line for finding in findings for line in _finding_lines(finding, [paper], closed)]
    doubts = _worth_telling(paper.doubts)
    lines += [doubt.text for doubt in doubts]
    advice = [*(finding.advice for finding in findings), *(doubt.next_step for doubt in doubts)]
    is_by_hand = findings and not plan.changes(paper) and not closed
    is_to_read = {"nominee-not-matched", "exemption-unclear"}.intersection(paper.causes)
    needs_link = (is_by_hand or is_to_read) and is_online(plan, paper)
    return _Item(
        lines=tuple(dict.fromkeys(lines)),
        advice=tuple(dict.fromkeys(filter(None, advice))),
        links=(f"The paper: {forum_link(plan.server, paper.id)}",) if needs_link else (),
    )


def _worth_telling(doubts: Sequence[Doubt]) -> Sequence[Doubt]:
    """Until the nominee is known, nothing else about a paper can be acted on."""
    return [doubt for doubt in doubts if doubt.cause == "nominee-not-known"] or doubts


def _finding_lines(finding: Finding, papers: Sequence[PlannedPaper], closed: bool) -> Iterator[str]:
    doubt = " This rule is unconfirmed." if finding.unconfirmed else ""
    yield f"{capitalised(finding.message)}.{doubt}"
    if finding.step and not closed:
        can_fix = any(paper.repair and not paper.locked for paper in papers)
        yield f"Fix: {finding.step[0].lower()}{finding.step[1:]}" if can_fix else finding.step


def _headings(papers: Sequence[PlannedPaper], listed: set[str], *, verbose: bool) -> list[str]:
    """A line for each paper. Those that are listed above, or are very many, get only a label."""
    fresh = [paper for paper in papers if paper.id not in listed]
    if not verbose and len(fresh) > _MOST_TITLES:
        fresh = fresh[: _MOST_TITLES - 2]
    headings = [short_title(paper) for paper in fresh]
    shown = {paper.id for paper in fresh}
    if rest := [paper.label for paper in papers if paper.id not in shown]:
        labels = listing(rest, most=len(rest) if verbose else 40)
        headings.append(f"Also {labels}" if headings else labels)
    return headings


def short_title(paper: PlannedPaper) -> str:
    """A paper's label and title, cut to fit one line."""
    title = paper.title
    if len(title) > _LONGEST_TITLE:
        title = f"{title[: _LONGEST_TITLE - 3]}..."
    return titled(paper.label, title)


def room_blocks(plan: Plan) -> list[Block]:
    """The papers with no problem that give up their nominee so that a fix fits."""
    label = label_in(plan)
    lines = [
        f"{short_title(paper)}: nominate {label(paper.nominee)}, to free "
        f"{people_words(paper.current, label)}."
        for paper in plan.papers
        if paper.repair and not paper.problems and paper.current and paper.nominee
    ]
    return [] if is_closed(plan) else section("To make room for the fixes", lines)


def about_the_rules(plan: Plan, *, verbose: bool = False) -> list[str]:
    """Which of the venue's rules are unconfirmed, and where to see them."""
    rules = plan.rules
    if not plan.papers or are_decided(plan) or not plan.venue:
        return []
    lines = []
    if is_closed(plan) and plan.findings:
        why = plan.papers[0].locked
        lines.append(f"Nothing can be changed now, because {why}. {write_to_chairs(plan.form)}")
    topics = [RULES[finding.kind].topic for finding in plan.findings if finding.unconfirmed]
    if rules.qualification and rules.doubt("qualification"):
        topics.insert(0, RULES["unqualified"].topic)
    if rules.cap and rules.doubt("cap") and not topics:
        topics.append(RULES["over-cap"].topic)
    if topics:
        subjects = listing(f"on {topic}" for topic in dict.fromkeys(topics))
        lines.append(f"We could not confirm the venue's rule {subjects}.")
        lines.append(f"To see what we assume: {command_line(['venues', short_name(plan.venue)])}")
    if rules.checker and not is_closed(plan):
        lines.append(f"The venue's own check: {rules.checker}")
    return [*lines, *_form_words(plan, verbose=verbose)]


def _form_words(plan: Plan, *, verbose: bool) -> Iterator[str]:
    """The form's own wording. Without -v, only where it can settle what the tool cannot."""
    form = plan.form
    causes = {cause for paper in plan.papers for cause in paper.causes}
    description = " ".join(form.description.split())
    if description and (verbose or "rules-not-known" in causes):
        yield f'The form says: "{description}"'
    exemptions = " ".join(f"{form.exemption_description} {' / '.join(form.exemptions)}".split())
    if exemptions and verbose:
        yield f'Its exemptions: "{exemptions}"'
