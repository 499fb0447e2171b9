"""What `check` and `who` found, and the dates as a calendar."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from hashlib import sha256

from nominate_openreview.audit.schedule import Event
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.portfolio import Task
from nominate_openreview.core.words import both_times, count, listing
from nominate_openreview.planning.results import Check
from nominate_openreview.report.text import Block, Lines, inert, section
from nominate_openreview.report.verdict import problem_blocks, room_blocks, verdict


def check_view(found: Check, repairs: Plan, *, verbose: bool = False) -> list[Block]:
    """The verdict, each problem with its repair, then the dates and duties."""
    blocks: list[Block] = [Lines(verdict(repairs)), *problem_blocks(repairs, verbose=verbose)]
    chain = [p for p in repairs.papers if repairs.changes(p) and not p.problems and p.current]
    blocks += room_blocks(chain)
    labels = {paper.id: paper.label for paper in repairs.papers}
    by_hand = {f.paper: f.link for f in (found.findings if verbose else repairs.remaining)}
    links = [
        f"To edit {labels[key]} by hand: {link}" for key, link in by_hand.items() if key and link
    ]
    dates = [
        f"{e.name}: {both_times(e.due)}{_doubt(e)}."
        for e in found.deadlines[1:]
        if e.due and e.due != found.deadline
    ]
    owed = [f"Each nominee must {'; '.join(duty.told for duty in found.duties)}."] * bool(
        found.duties
    )
    lines = [*links, *dates, *owed, *_tasks(found)]
    return blocks + [Lines(lines)] * bool(lines)


def left_view(found: Check) -> list[Block]:
    """What `--fix` has left."""
    left = [
        f"{finding.problem} {finding.fix} {finding.link or ''}".strip()
        for finding in found.findings
    ]
    left += [f"{listing(found.not_checked)} could not be checked. Run this again."] * bool(
        found.not_checked
    )
    return section("Left to see to", left) or [Lines(["No finding is left."])]


def _doubt(event: Event) -> str:
    return f" (unconfirmed: {event.unconfirmed})" if event.unconfirmed else ""


def _tasks(found: Check) -> Iterator[str]:
    if found.tasks is None:
        return
    pending = [_task(task) for task in found.tasks if not task.done]
    done = sum(task.done for task in found.tasks)
    listed = listing(
        pending, most=12
    ) or "none is listed" + f" ({count(done, 'task')} done)" * bool(done)
    yield f"Your own open tasks at the venue: {listed}. A coauthor's cannot be seen, so ask them."


def _task(task: Task) -> str:
    if task.expired:
        return f"{task.name}, which has closed undone (write to the chairs)"
    return task.name + (f", due {both_times(task.due)}" if task.due else "")


def as_calendar(found: Check) -> str:
    """The lock, the deadlines, the duties and the user's own tasks, each with a day's warning."""
    import icalendar

    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//nominate-or//EN")
    calendar.add("version", "2.0")
    duties = [duty.revised(name=f"Nominees must {duty.name}") for duty in found.duties]
    tasks = [Event(name=task.name, due=task.due) for task in found.tasks or () if not task.done]
    for event in (*found.deadlines, *duties, *tasks):
        entry, name = (
            icalendar.Event() if event.due else icalendar.Todo(),
            inert(f"{found.venue}: {event.name}"),
        )
        # The same id each time, so that importing the file again updates its entries.
        entry.add("uid", f"{sha256(name.encode()).hexdigest()[:24]}@nominate-or")
        entry.add("dtstamp", datetime.now(UTC))
        entry.add("summary", name)
        entry.add("description", inert(event.told))
        if event.due:
            entry.add("dtstart", event.due.astimezone(UTC))
            alarm = icalendar.Alarm()
            for key, value in (
                ("action", "DISPLAY"),
                ("description", name),
                ("trigger", -timedelta(days=1)),
            ):
                alarm.add(key, value)
            entry.add_component(alarm)
        calendar.add_component(entry)
    return str(calendar.to_ical().decode())
