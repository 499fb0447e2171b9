"""Read one venue's portfolio again and again, in few requests while nothing changes."""

import time
from contextlib import suppress
from datetime import UTC, datetime

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.portfolio import Portfolio
from nominate_openreview.core.rules import Rules
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.invitations import Invitations
from nominate_openreview.platform.nomination_field import find_field
from nominate_openreview.platform.overlap import meanwhile
from nominate_openreview.platform.portfolio import portfolio_of, read_papers
from nominate_openreview.platform.submissions import Submission, my_submissions
from nominate_openreview.platform.venue import Venue, find_venue, is_organiser

_ROLE_SECONDS = 30 * 60
"""How often the user's role is read. That is before its cache runs out and costs a request."""


class WatchedVenue:
    """A venue that remembers where its forms were found."""

    def __init__(self, client: Client, venue: Venue, rules: Rules, field: str | None) -> None:
        self._client = client
        self._venue = venue
        self._rules = rules
        self._field = field
        self._invitations: Invitations | None = None
        self._open_forms: dict[str, str | None] = {}
        self._role_read_at = 0.0
        self._forms_were_read = False

    @property
    def has_open_form(self) -> bool:
        """Whether any of the forms that were found takes edits now."""
        return self._invitations is not None and any(f.is_open for f in self._invitations.all())

    @property
    def expects_second_form(self) -> bool:
        """Whether the venue has a form for the full paper that has not appeared yet."""
        dates = self._rules.dates
        locks_later = dates.abstract and dates.lock and dates.lock > dates.abstract
        has_second = locks_later or self._venue.setting("full_submission_invitation_id")
        return bool(has_second) and not (self._invitations and self._invitations.second)

    def forget_forms(self) -> None:
        """Make the next read look for the venue's forms afresh."""
        self._venue = find_venue(self._client, self._venue.id)
        self._invitations = None

    def read(self, *, refresh: bool = False) -> Portfolio:
        """The portfolio as it is now. A failure raises, and a later call may succeed.

        While the same papers can be edited through the same forms, this takes two requests, plus
        the look-ups whose cache has run out. Otherwise the venue and its forms are read afresh.
        """
        client = self._client
        for path in ("/notes", "/invitations"):
            client.transport.leave_reserve(f"{client.server.url}{path}")
        as_of = datetime.now(UTC)
        submissions, invitations = self._read_again() or self._read_afresh()
        return portfolio_of(
            client, submissions, invitations, self._rules, self._field, as_of, refresh=refresh
        )

    def _read_again(self) -> tuple[list[Submission], Invitations] | None:
        """The papers and the known forms, or None if other forms may have opened."""
        invitations = self._invitations
        if invitations is None:
            return None
        # The role takes the turn of the forms now and then, so that it needs no further request.
        is_roles_turn = self._forms_were_read and self._is_role_old()
        self._forms_were_read = not is_roles_turn
        with meanwhile(self._read_role if is_roles_turn else invitations.read_again) as other:
            submissions = my_submissions(self._client, self._venue)
        other.result()
        if self._forms_by_paper(submissions, invitations) == self._open_forms:
            return submissions, invitations
        self._venue = find_venue(self._client, self._venue.id)
        return None

    def _read_afresh(self) -> tuple[list[Submission], Invitations]:
        submissions, invitations = read_papers(self._client, self._venue, self._rules, self._field)
        self._open_forms = self._forms_by_paper(submissions, invitations)
        self._invitations = invitations
        self._forms_were_read = True
        if self._is_role_old():
            self._read_role()
        return submissions, invitations

    def _is_role_old(self) -> bool:
        return time.time() - self._role_read_at > _ROLE_SECONDS

    def _read_role(self) -> None:
        """Put the role in the cache. If that fails, `portfolio_of` tries again and reports it."""
        with suppress(PlatformError):
            is_organiser(self._client, self._venue, refresh=True)
            self._role_read_at = time.time()

    def _forms_by_paper(
        self, submissions: list[Submission], invitations: Invitations
    ) -> dict[str, str | None]:
        field = self._field or find_field(invitations.all(), self._rules).field
        forms = {each.id: invitations.open_for(each, field) for each in submissions}
        return {paper: form.id if form else None for paper, form in forms.items()}
