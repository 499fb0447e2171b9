"""What `check` found, and its dates as a calendar."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from hashlib import sha256

from nominate_openreview.audit.schedule import Event
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.portfolio import Task
from nominate_openreview.core.words import both_times, count, listing
from nominate_openreview.planning.results import Check
from nominate_openreview.report.text import Block, Lines, paragraph, printable
from nominate_openreview.report.verdict import (
    about_the_rules,
    are_decided,
    attention_blocks,
    room_blocks,
    verdict,
)


def check_view(result: Check, fixes: Plan, *, verbose: bool = False) -> list[Block]:
    """The counts, each paper that needs attention with its fix, then what else is due."""
    notes = [*_due(result, fixes, verbose=verbose), *about_the_rules(fixes, verbose=verbose)]
    return [
        Lines(verdict(fixes), unbroken=True),
        *attention_blocks(fixes, verbose=verbose),
        *room_blocks(fixes),
        *paragraph(notes),
    ]


def _due(result: Check, fixes: Plan, *, verbose: bool) -> Iterator[str]:
    """The later deadlines, the nominees' duties that have a date, and the user's own tasks."""
    if not fixes.papers or are_decided(fixes):
        return
    now = datetime.now(UTC)
    for event in result.deadlines:
        if event.due and event.due != result.deadline and (verbose or event.due > now):
            doubt = ", unconfirmed" if event.unconfirmed else ""
            yield f"{event.name}: {both_times(event.due)}{doubt}"
    if duties := [duty.clause for duty in result.duties if verbose or duty.due]:
        yield f"Each nominee must {'; '.join(duties)}."
    tasks = result.tasks or ()
    if pending := [task_words(task) for task in tasks if not task.done]:
        yield f"Your own open tasks at the venue: {listing(pending, most=12)}."
    elif verbose and result.tasks is not None:
        yield f"You have no open task at the venue ({count(len(tasks), 'task')} done)."
    if pending or (verbose and result.tasks is not None):
        yield "A coauthor's tasks cannot be seen, so ask them."


def task_words(task: Task) -> str:
    """One of the user's open tasks, with its date."""
    if task.expired:
        return f"{task.name}, which closed before it was done (write to the chairs)"
    return f"{task.name}, due {both_times(task.due)}" if task.due else task.name


def as_calendar(checks: Iterable[Check]) -> str:
    """The deadlines, the duties and the user's own tasks, each with a reminder a day before."""
    import icalendar

    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//nominate-or//EN")
    calendar.add("version", "2.0")
    for check in checks:
        for event in _events(check):
            entry = icalendar.Event() if event.due else icalendar.Todo()
            name = printable(f"{check.venue}: {event.name}")
            # The same id each time, so that importing the file again updates its entries.
            entry.add("uid", f"{sha256(name.encode()).hexdigest()[:24]}@nominate-or")
            entry.add("dtstamp", datetime.now(UTC))
            entry.add("summary", name)
            entry.add("description", printable(event.clause))
            if event.due:
                entry.add("dtstart", event.due.astimezone(UTC))
                alarm = icalendar.Alarm()
                alarm.add("action", "DISPLAY")
                alarm.add("description", name)
                alarm.add("trigger", -timedelta(days=1))
                entry.add_component(alarm)
            calendar.add_component(entry)
    return str(calendar.to_ical().decode())


def _events(check: Check) -> list[Event]:
    duties = [duty.revised(name=f"Nominees must {duty.name}") for duty in check.duties]
    tasks = [Event(name=task.name, due=task.due) for task in check.tasks or () if not task.done]
    return [*check.deadlines, *duties, *tasks]
