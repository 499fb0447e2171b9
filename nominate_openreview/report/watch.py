"""What a round of a watch found, for the terminal and for a channel that colleagues may read."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import assert_never

from nominate_openreview.audit.audience import for_colleagues
from nominate_openreview.core.findings import Doubt, Finding
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.words import both_times, listing, local_time, sentences
from nominate_openreview.planning.changes import (
    PATIENCE,
    DeadlineMoved,
    Failure,
    FormNews,
    News,
    PaperChanged,
    PaperGone,
    Reasons,
    Round,
    Seen,
    Skipped,
    TaskChanged,
    TasksUnread,
    reasons_by_paper,
)
from nominate_openreview.report.check import check_view
from nominate_openreview.report.phrases import (
    capitalised,
    label_in,
    name_of,
    people_words,
    titled,
)
from nominate_openreview.report.text import Block, Lines, printable
from nominate_openreview.report.verdict import first_line, verdict

STOPPED = "The watch has stopped because of an error, so nothing is being checked. Start it again."

_STATUS = {"fail": "FAIL", "unknown": "UNKNOWN", "pass": "pass", "decided": "decided"}

_FORM: Mapping[FormNews, str] = {
    "waiting": "The first form has closed. Waiting for the form for the full paper.",
    "reopened": "A form is open, so the nominations can be changed again.",
    "locked": "The nominations are locked, so the watch of this venue ends.",
    "locked for now": (
        "The nominations are locked, so the watch of this venue ends. If the venue opens a form "
        "for the full paper, start the watch again."
    ),
}


def round_view(round: Round, *, verbose: bool = False) -> list[Block]:
    """A venue's first check in full, and after that only what changed. Empty if nothing did."""
    blocks: list[Block] = [Lines([line]) for line in _pause(round)]
    for news in _nearest_first(round):
        if isinstance(news, Seen) and news.is_first:
            blocks += check_view(news.result, news.plan, verbose=verbose)
            blocks += [Lines([_FORM[news.form]])] if news.form else []
        elif items := list(_items(news, shared=False)):
            blocks.append(Lines([_heading(round.at, news)], unbroken=True))
            blocks.append(Lines(items, bullets=True, close=True))
    return blocks


def notification(round: Round) -> list[str]:
    """The lines to send. They hold every change of status, but only reasons that may be shared."""
    lines = list(_pause(round))
    for news in _nearest_first(round):
        items = list(_items(news, shared=True))
        if isinstance(news, Seen) and news.is_first:
            items[:0] = ["The watch has started.", *verdict(news.plan, counting=False)[1:]]
        if items:
            lines += [_heading(round.at, news), *(f"- {item}" for item in items)]
    return list(map(printable, lines))


def _nearest_first(round: Round) -> list[News]:
    def urgency(news: News) -> tuple[bool, datetime]:
        due = news.result.deadline if isinstance(news, Seen) else None
        return due is None or due < round.at, due or round.at

    return sorted(round.news, key=urgency)


def _pause(round: Round) -> Iterator[str]:
    if round.paused_since:
        yield (
            f"{_time(round.at)} Nothing was checked since {local_time(round.paused_since)}. The "
            "computer may have been asleep. The watch goes on."
        )


def _time(moment: datetime) -> str:
    return f"[{moment.astimezone():%a %H:%M:%S %Z}]"


def _heading(at: datetime, news: News) -> str:
    text = first_line(news.plan) if isinstance(news, Seen) else name_of(news.venue, news.rules)
    return f"{_time(at)} {text}"


def _items(news: News, *, shared: bool) -> Iterator[str]:
    match news:
        case Seen():
            yield from _changes(news, shared=shared)
        case Skipped():
            yield "Its form has no reviewer field, so there is nothing to watch."
        case Failure():
            if news.failed_rounds == PATIENCE:
                # An error can name the account, or quote the people file.
                yield sentences(
                    f"Nothing could be checked for {PATIENCE} rounds, so changes may have been "
                    "missed. The watch keeps trying, and will say when it succeeds.",
                    "The terminal shows why." if shared else news.error,
                )
        case _:
            assert_never(news)


def failure_warning(round: Round, failure: Failure) -> str:
    """Why a venue could not be checked in a round."""
    name = name_of(failure.venue, failure.rules)
    return f"{_time(round.at)} {name} could not be checked. The watch goes on. {failure.error}"


def _changes(seen: Seen, *, shared: bool) -> Iterator[str]:
    if seen.failed_rounds >= PATIENCE:
        yield "The venue can be checked again."
    yield from _papers(seen, shared=shared)
    for change in seen.changes:
        match change:
            case PaperChanged():
                pass
            case PaperGone(paper):
                yield (
                    f"{titled(paper.label, paper.title)} is gone from your submissions. It was "
                    "withdrawn or desk-rejected, or you were removed as an author."
                )
            case DeadlineMoved(event, before):
                if event.due:
                    was = f" It was {both_times(before)}." if before else ""
                    yield f"New date. {event.name}: {both_times(event.due)}.{was}"
            case TaskChanged():
                yield _task(change, seen.plan, shared=shared)
            case TasksUnread():
                yield f"Your own tasks at the venue could not be read for {PATIENCE} rounds."
            case _:
                assert_never(change)
    if seen.form:
        yield _FORM[seen.form]


def _papers(seen: Seen, *, shared: bool) -> Iterator[str]:
    """A line for each paper that changed. A reason that several have in common comes once."""
    changes = [change for change in seen.changes if isinstance(change, PaperChanged)]
    if not changes:
        return
    plan = for_colleagues(seen.plan) if shared else seen.plan
    reasons = reasons_by_paper(plan)
    texts = {c.paper.id: _reasons(c, reasons[c.paper.id], shared=shared) for c in changes}
    labels = defaultdict(list)
    for change in changes:
        for text in texts[change.paper.id]:
            labels[text].append(change.paper.label)
    for change in changes:
        paper = change.paper
        is_same = change.before is not None and change.before.status == paper.status
        if is_same and not change.has_new_nominee and not texts[paper.id]:
            continue  # All that is new is a reason that may not be shared.
        own = [text for text in texts[paper.id] if len(labels[text]) == 1]
        if paper.status in ("fail", "unknown") and not texts[paper.id]:
            own = ["Run `nominate-or check` to see why."]
        yield sentences(*_what_changed(change, plan), *own)
    for text, papers in labels.items():
        if len(papers) > 1:
            yield f"{listing(papers, most=40)}: {text}"


def _reasons(change: PaperChanged, reasons: Reasons, *, shared: bool) -> list[str]:
    known = (reasons[key] for key in change.reasons if key in reasons)
    return [_reason(reason, shared=shared) for reason in known]


def _reason(reason: Finding | Doubt, *, shared: bool) -> str:
    if isinstance(reason, Doubt):
        return sentences(reason.text, "" if shared else reason.next_step)
    doubt = "This rule is unconfirmed." if reason.unconfirmed else ""
    # The fix depends on the risks and on the people file.
    return sentences(f"{capitalised(reason.message)}.", doubt, "" if shared else reason.fix)


def _what_changed(change: PaperChanged, plan: Plan) -> Iterator[str]:
    paper = change.paper
    before = change.before
    label = label_in(plan)
    title = titled(paper.label, paper.title)
    status = _STATUS[paper.status]
    nominees = people_words(paper.current, label)
    if before is None:
        yield f"New paper {title}: {status}."
        if paper.current:
            yield f"It nominates {nominees}."
        return
    if before.status == paper.status:
        yield f"{title}: still {status}."
    else:
        yield f"{title}: {status} (was {before.status})."
    if change.has_new_nominee:
        yield f"It now nominates {nominees}, in place of {people_words(before.current, label)}."


def _task(change: TaskChanged, plan: Plan, *, shared: bool) -> str:
    task = change.task
    group = task.id.removeprefix(plan.venue or "").partition("/-/")[0]
    # A task's group can hold a paper's number, which would reveal whose reviewer the user is.
    is_secret = shared and any(map(str.isdigit, group))
    name = "One of your tasks" if is_secret else f'Your task "{task.name}"'
    due = both_times(task.due) if task.due else ""
    match change.stage:
        case "done":
            return f"{name} is done."
        case "overdue" if task.expired:
            return f"{name} closed before it was done. Write to the program chairs."
        case "overdue":
            return f"{name} is overdue. It was due {due}."
        case "due soon":
            return f"{name} is due within a day: {due}."
        case _:
            return f"{name} is open, and is due {due}." if due else f"{name} is open."
