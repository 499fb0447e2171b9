"""Find the form through which each submission can be edited, in few requests."""

from collections.abc import Sequence

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.words import local_time
from nominate_openreview.platform.client import Client, Query
from nominate_openreview.platform.form import Form
from nominate_openreview.platform.overlap import overlapped
from nominate_openreview.platform.replies import RateLimitError, RefusedError, SessionError
from nominate_openreview.platform.submissions import Submission
from nominate_openreview.platform.venue import Venue, readable

_FEW_PAPERS = 12


def first_form_query(venue: Venue) -> Query:
    """The query on `/invitations` for the form through which papers are submitted."""
    return {"id": venue.setting("submission_id"), "expired": "true"}


class Invitations:
    """The venue's forms, as far as they have been discovered."""

    def __init__(self, client: Client, venue: Venue) -> None:
        self._client = client
        self.venue = venue
        self._forms: dict[str, Form] = {}
        self._times_read = 0
        self._first_refusal = self._try(first_form_query(venue))
        self._later_refusal = None
        later = venue.setting("full_submission_invitation_id")
        if later and not (self.first and self.first.is_open):
            self._later_refusal = self._try({"invitation": later}, paged=True)

    @property
    def first(self) -> Form | None:
        """The form through which the papers came in."""
        return self._forms.get(self.venue.setting("submission_id"))

    @property
    def second(self) -> list[Form]:
        """The forms for the full paper, one for each submission, at a venue with two deadlines."""
        template = self.venue.setting("full_submission_invitation_id", "-/Full_Submission")
        name = template.rpartition("/-/")[2]
        return [form for form in self._forms.values() if form.id.endswith(f"/-/{name}")]

    @property
    def unread(self) -> str | None:
        """What is missing because OpenReview would not show the first form."""
        if self.first or not self._first_refusal:
            return None
        return f"The venue's submission form could not be read. {self._first_refusal}"

    def all(self) -> list[Form]:
        """Every form found, the open ones first."""
        return sorted(self._forms.values(), key=lambda form: not form.is_open)

    def look_further(
        self, submissions: Sequence[Submission], field: str | None, *, thorough: bool
    ) -> None:
        """Ask each closed paper's forum for a form that the chairs have opened.

        That costs a request a paper, so unless `thorough`, one closed paper stands for many.
        Raises rather than let a paper pass for closed when its form may only be unread.
        """
        self._ask_forums(self._closed(submissions, field), field, thorough)
        if self.unread and (not self._forms or self._closed(submissions, field)):
            raise PlatformError(self.unread)

    def read_again(self) -> None:
        """Read the forms that matter now in one request, to see a deadline that has moved.

        Forms for single papers are listed by their template. If OpenReview refuses that, they
        stay as they were last read.
        """
        self._times_read += 1
        second = self.venue.setting("full_submission_invitation_id")
        open_forms = [form for form in self._forms.values() if form.is_open]
        if not open_forms:
            # The second forms may be yet to appear, or the first may be reopened: take turns.
            template = second if self._times_read % 2 else None
        else:
            template = None if self.first in open_forms else open_forms[0].template
        known = set(self._forms)
        if template:
            self._try({"invitation": template}, paged=True)
        else:
            self._try(first_form_query(self.venue))
        if template != second:
            # Another template may also have made forms that have nothing to do with submissions.
            self._forms = {key: form for key, form in self._forms.items() if key in known}

    def _closed(self, submissions: Sequence[Submission], field: str | None) -> list[Submission]:
        undecided = (each for each in submissions if not each.is_decided(self.venue))
        return [each for each in undecided if not self.open_for(each, field)]

    def _ask_forums(self, closed: list[Submission], field: str | None, thorough: bool) -> None:
        def forms_of(submission: Submission) -> list[Form]:
            query = {"replyForum": submission.id, "type": "note", "domain": self.venue.id}
            return [form for form in self._read(query) if form.edits(submission)]

        if not closed:
            return
        self._add(forms_of(closed[0]))
        cheap = len(closed) <= _FEW_PAPERS
        if thorough or cheap or self._later_refusal or self.open_for(closed[0], field):
            answers = overlapped(forms_of, self._closed(closed[1:], field))
            for _, forms in sorted(answers, key=lambda answer: answer[0].id):
                self._add(forms)

    def open_for(self, submission: Submission, field: str | None) -> Form | None:
        """An open form that the user can sign, that edits this paper, and that has the field."""
        usable = (
            form
            for form in self._forms.values()
            if form.edits(submission) and form.is_open and (field is None or form.asks(field))
        )
        return next((form for form in usable if self.signature(form, submission)), None)

    def signature(self, form: Form, submission: Submission) -> str | None:
        """How the user signs an edit of this paper."""
        venue = self.venue
        paper = f"{venue.setting('submission_name') or 'Submission'}{submission.number}"
        group = f"{venue.id}/{paper}/{venue.setting('authors_name') or 'Authors'}"
        return form.signature(submission, self._client.account, group)

    def why_locked(self, submission: Submission, field: str) -> str | None:
        """Why a paper's nomination cannot be changed now, or None if it can."""
        if submission.is_decided(self.venue):
            return "the decisions are out"
        if self.open_for(submission, field):
            return None
        if self.open_for(submission, None):
            return f"the form that is open now does not have the field {field}"
        ended = [
            form.deadline
            for form in self._forms.values()
            if form.deadline and form.asks(field) and form.edits(submission) and not form.is_open
        ]
        when = f" (deadline: {local_time(max(ended))})" if ended else ""
        return f"the form is closed{when}"

    def _try(self, query: Query, *, paged: bool = False) -> RefusedError | None:
        """Read forms directly, and return any refusal. The papers' forums lead to them too."""
        try:
            self._add(self._read(query, paged=paged))
        except RefusedError as refusal:
            if isinstance(refusal, SessionError | RateLimitError):
                raise
            return refusal
        return None

    def _read(self, query: Query, *, paged: bool = False) -> list[Form]:
        found = readable(self._client, "/invitations", {**query, "expired": "true"}, paged=paged)
        return list(map(Form, found))

    def _add(self, forms: list[Form]) -> None:
        self._forms.update((form.id, form) for form in forms)
