"""Check some venues round after round, until their nominations lock. Nothing is written."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial

from nominate_openreview.assess.venues import full_id, rules_for
from nominate_openreview.core.errors import InputError, NominateError
from nominate_openreview.core.plan import Plan
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.settings import Settings
from nominate_openreview.planning.changes import (
    PATIENCE,
    Failure,
    FormNews,
    News,
    Round,
    Seen,
    Skipped,
    VenueState,
    changes_between,
    has_failed_look_ups,
    next_state,
)
from nominate_openreview.planning.check import Checked, look_up_and_check, settings_for
from nominate_openreview.planning.draft import look_up_and_fix
from nominate_openreview.planning.results import Check
from nominate_openreview.planning.workflow import fetch_portfolio, planner_for
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.venue import find_venue
from nominate_openreview.platform.watched import WatchedVenue

SECOND_FORM_ROUNDS = 6
"""How many rounds to wait for a second form after the first has closed."""

_LONGEST_NAP = 5.0
_LEAST_PAUSE = timedelta(minutes=3)


class Clock:
    """The wall clock, and a way to wait."""

    def now(self) -> datetime:
        """The current time."""
        return datetime.now(UTC)

    def sleep(self, seconds: float) -> None:
        """Do nothing for a while."""
        time.sleep(seconds)

    def wait(self, interval: timedelta) -> None:
        """Wait in short steps, because `sleep` does not count the time that a laptop is asleep."""
        end = self.now() + interval
        # More than the whole interval is left only if the clock was set back.
        while timedelta() < (left := end - self.now()) <= interval:
            self.sleep(min(left.total_seconds(), _LONGEST_NAP))


class VenueWatch:
    """One venue, and what has been reported about it."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.source: WatchedVenue | None = None
        self.portfolio: Portfolio | None = None
        self.result: Check | None = None
        self.state = VenueState()
        self.warned: set[str] = set()
        self.failed_rounds = 0
        self.locked_rounds = 0
        self.is_over = False


def rounds(watch: "Watch", every: timedelta, clock: Clock) -> Iterator[Round]:
    """Each round as it ends. The first is at once, and the last is when every venue has locked."""
    last: datetime | None = None
    while True:
        now = clock.now()
        was_paused = last is not None and now - last > max(PATIENCE * every, _LEAST_PAUSE)
        yield Round(now, watch.check(now), last if was_paused else None)
        if watch.is_over:
            return
        last = clock.now()
        clock.wait(every)


class Watch:
    """The venues that one login watches."""

    def __init__(
        self,
        client: Client,
        venues: Sequence[str],
        settings: Settings,
        *,
        chosen_by_user: bool,
        refresh: bool = False,
        to_be_shared: bool = False,
    ) -> None:
        """A venue that the user chose must be readable at the start, and is never skipped.

        `refresh` is for the first round only. `to_be_shared` adds the look-ups that a shared view
        of the results needs.
        """
        self._client = client
        self._venues = [VenueWatch(name) for name in venues]
        self._settings = settings
        self._chosen_by_user = chosen_by_user
        self._refresh = refresh
        self._find_fixes = partial(look_up_and_fix, to_be_saved=to_be_shared)

    @property
    def is_over(self) -> bool:
        """Whether no venue is left to watch."""
        return all(venue.is_over for venue in self._venues)

    def needs_attention(self, *, strict: bool) -> bool:
        """What `check` would say of each venue's last round."""
        results = (venue.result for venue in self._venues)
        return any(result.needs_attention(strict=strict) for result in results if result)

    def check(self, now: datetime) -> list[News]:
        """Check each venue that is still open. After a failure, the next round may succeed."""
        self._client.start_round()
        venues = [venue for venue in self._venues if not venue.is_over]
        # Every venue is read before any is checked, so that each knows who belongs to the others.
        portfolios: dict[VenueWatch, Portfolio] = {}
        news: list[News] = []
        for venue in venues:
            with self._noting_failure(venue, news):
                portfolios[venue] = self._read(venue)
        for venue, portfolio in portfolios.items():
            with self._noting_failure(venue, news):
                news.append(self._news(venue, portfolio, now))
        self._refresh = False
        return news

    @contextmanager
    def _noting_failure(self, venue: VenueWatch, news: list[News]) -> Iterator[None]:
        try:
            yield
        except NominateError as error:
            if self._chosen_by_user and venue.result is None:
                raise
            venue.failed_rounds += 1
            rules = rules_for(venue.name, self._settings.venues).rules
            news.append(Failure(venue.name, rules, str(error), venue.failed_rounds))

    def _read(self, venue: VenueWatch) -> Portfolio:
        venue.source = venue.source or self._find(venue.name)
        if venue.locked_rounds == SECOND_FORM_ROUNDS:
            venue.source.forget_forms()  # The last look before giving up is a thorough one.
        venue.portfolio = venue.source.read(refresh=self._refresh)
        venue.name = venue.portfolio.venue or venue.name
        return venue.portfolio

    def _find(self, name: str) -> WatchedVenue:
        client = self._client
        settings = self._settings
        try:
            found = find_venue(client, full_id(name, settings.venues))
        except InputError:
            # `fetch_portfolio` tries other spellings, and explains why a venue is not found.
            found = find_venue(client, fetch_portfolio(client, name, settings).venue or name)
        rules = rules_for(found.id, settings.venues).rules
        return WatchedVenue(client, found, rules, settings.plan.field)

    def _news(self, venue: VenueWatch, portfolio: Portfolio, now: datetime) -> News:
        is_first = venue.result is None
        has_field = portfolio.form.field or portfolio.form.field_candidates
        if is_first and not has_field and not self._chosen_by_user:
            venue.is_over = True
            return Skipped(venue.name, rules_for(venue.name, self._settings.venues).rules)
        result, plan, _ = self._checked(portfolio, is_first=is_first)
        state = next_state(venue.state, result, plan, now)
        is_complete = result.tasks is not None and not has_failed_look_ups(result)
        warnings = [each for each in result.warnings if each not in venue.warned]
        news = Seen(
            result=result,
            plan=plan,
            is_first=is_first,
            changes=[] if is_first else list(changes_between(venue.state, state)),
            warnings=warnings if is_first or is_complete else [],
            failed_rounds=venue.failed_rounds,
            form=_form_news(venue, plan, now, is_first=is_first),
        )
        venue.result = result
        venue.state = state
        venue.warned.update(news.warnings)
        venue.failed_rounds = 0
        return news

    def _checked(self, portfolio: Portfolio, *, is_first: bool) -> Checked:
        every = [venue.portfolio for venue in self._venues if venue.portfolio]
        settings = settings_for(portfolio, every, self._settings)
        try:
            planner = planner_for(portfolio, settings, self._client, self._refresh)
        except InputError:
            if is_first:
                raise
            # A pinned paper or an excluded person may be gone. No status depends on either.
            settings = settings.revised(plan=settings.plan.revised(pins={}, exclude=[]))
            planner = planner_for(portfolio, settings, self._client, self._refresh)
        return look_up_and_check(planner, self._client, self._find_fixes)


def _form_news(venue: VenueWatch, plan: Plan, now: datetime, *, is_first: bool) -> FormNews | None:
    """Note whether the nominations are locked, and say what is new about that."""
    source = venue.source
    assert source is not None
    if plan.papers and plan.form.field:
        is_locked = all(paper.locked for paper in plan.papers)
    else:
        is_locked = not source.has_open_form and (plan.form.deadline or now) <= now
    was_locked = venue.locked_rounds > 0
    venue.locked_rounds = venue.locked_rounds + 1 if is_locked else 0
    if not is_locked:
        return "reopened" if was_locked else None
    may_reopen = source.expects_second_form and not all(paper.decided for paper in plan.papers)
    if may_reopen and not is_first and venue.locked_rounds <= SECOND_FORM_ROUNDS:
        return None if was_locked else "waiting"
    venue.is_over = True
    return "locked for now" if may_reopen else "locked"
