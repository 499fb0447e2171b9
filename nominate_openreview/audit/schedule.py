"""A venue's dates and a nominee's duties, by the live form or else by the preset."""

from datetime import datetime, timedelta

from pydantic import AwareDatetime

from nominate_openreview.core.model import Model
from nominate_openreview.core.portfolio import FormFacts
from nominate_openreview.core.rules import Rules
from nominate_openreview.core.words import both_times, count


class Event(Model):
    """A deadline, or a duty that may have one."""

    name: str
    due: AwareDatetime | None
    unconfirmed: str = ""

    @property
    def clause(self) -> str:
        """The name with its date, and a mark if it is unconfirmed."""
        when = f" by {both_times(self.due)}" if self.due else ""
        doubt = " (unconfirmed)" if self.unconfirmed else ""
        return f"{self.name}{when}{doubt}"


def cut_off(rules: Rules, form: FormFacts) -> datetime | None:
    """The date by which a person's papers must have appeared in order to qualify them."""
    return form.first_deadline or rules.dates.abstract or rules.dates.paper


def lock(rules: Rules, form: FormFacts) -> Event:
    """When the nomination can no longer be changed."""
    announced = rules.dates.lock or rules.dates.abstract or rules.dates.paper
    # For a table only the first form is read. Its date is the lock, unless that is set later.
    is_first = announced == (rules.dates.abstract or rules.dates.paper)
    live = form.deadline or (form.first_deadline if is_first else None)
    return _event("The nomination locks", live, announced, rules)


def deadlines(rules: Rules, form: FormFacts) -> list[Event]:
    """The lock, and the deadlines for the abstract and the paper, as far as they are known."""
    events = [lock(rules, form), _paper_deadline(rules, form)]
    if rules.dates.abstract:
        events.insert(
            1, _event("Abstract deadline", form.first_deadline, rules.dates.abstract, rules)
        )
    return [event for event in events if event.due]


def duties(rules: Rules, form: FormFacts, *, must_review: bool = False) -> list[Event]:
    """What a nominee must do. Each name reads on from "A nominee must"."""
    start = _paper_deadline(rules, form).due
    events = []
    for duty in rules.duties:
        hours = duty.hours_after_deadline
        due = start + timedelta(hours=hours) if start and hours is not None else None
        events.append(Event(name=duty.text, due=due, unconfirmed=rules.doubt("duties")))
    if reviews := (rules.must_review_reviews if must_review else None) or rules.nominee_reviews:
        doubt = rules.doubt("nominee_reviews")
        events.append(
            Event(name=f"review at least {count(reviews, 'paper')}", due=None, unconfirmed=doubt)
        )
    return events


def _paper_deadline(rules: Rules, form: FormFacts) -> Event:
    if form.paper_deadline:
        live: datetime | None = form.paper_deadline
    elif not rules.dates.abstract:
        live = form.first_deadline
    else:  # The first form's date is the abstract deadline.
        live = form.deadline if form.deadline != form.first_deadline else None
    return _event("Paper deadline", live, rules.dates.paper, rules)


def _event(name: str, live: datetime | None, announced: datetime | None, rules: Rules) -> Event:
    return Event(name=name, due=live or announced, unconfirmed="" if live else rules.doubt("dates"))
