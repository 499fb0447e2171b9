"""Send the confirmed edits one at a time, and read back what each one did.

OpenReview asks for a captcha at the sixteenth edit in an hour. The tool warns of that, and never
works around it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from json import dumps
from secrets import token_hex

from nominate_openreview.core.consent import Action, Change, Consent
from nominate_openreview.core.errors import NominateError
from nominate_openreview.core.receipt import Entry, Outcome, Status
from nominate_openreview.core.words import listing, local_time
from nominate_openreview.platform.edit import overwritten, side_effects, unsent_answers
from nominate_openreview.platform.form import Form
from nominate_openreview.platform.profiles import can_post
from nominate_openreview.platform.replies import (
    CaptchaError,
    Json,
    MalformedError,
    NoAnswerError,
    RateLimitError,
    RefusedError,
    SessionError,
)
from nominate_openreview.platform.submissions import read_submission
from nominate_openreview.platform.values import dig
from nominate_openreview.platform.write import post_edit
from nominate_openreview.recording.edits import Edit, LivePapers
from nominate_openreview.recording.guard import Guard
from nominate_openreview.recording.receipts import ReceiptFile, entries_by
from nominate_openreview.recording.warnings import CANNOT_POST

_AGAIN = "Run this again to finish; nothing is sent twice."
_TEMPORARY = (CaptchaError, RateLimitError, SessionError)
_USUAL_EDITS = 15
_USUAL_WINDOW = 3_600_000


class HaltError(NominateError):
    """Nothing more may be sent in this run."""


@dataclass
class Sender:
    """One run of edits. `outcomes` is true at every moment, so an interruption loses nothing."""

    live: LivePapers
    guard: Guard
    action: Action
    consent: Consent
    receipt: ReceiptFile
    outcomes: dict[str, Outcome]
    run: str = field(default_factory=lambda: token_hex(4))

    def send_all(self, edits: Sequence[Edit]) -> str | None:
        """Send each edit, and return why the run stopped early if it did."""
        for edit in edits:
            self._conclude(edit, "postponed", "the run stopped before it")
        try:
            for done, edit in enumerate(edits):
                self.live.client.progress(f"Saving {done + 1} of {len(edits)}")
                self._send(edit, edits[done + 1 :])
        except KeyboardInterrupt:
            return f"Interrupted. {_AGAIN}"
        except HaltError as halt:
            return str(halt)
        except NominateError as error:
            return f"{error} {_AGAIN}"
        return None

    def _send(self, agreed: Edit, later: Sequence[Edit]) -> None:
        paper = agreed.paper
        if why := self.guard.last_look(agreed, later, swapping=self._starts_swap(agreed)):
            self._conclude(agreed, "skipped", why)
            return
        edit = self.live.prepare(agreed.target, read_submission(self.live.client, paper))
        if isinstance(edit, Outcome):
            self.outcomes[paper] = edit
            return
        if edit.change.new != agreed.change.new:
            self._conclude(edit, "skipped", "an id in its author list has just changed; run again")
            return
        self.receipt.begin(self._entry(edit))
        self._conclude(edit, "unconfirmed", "sent, but not yet read back; run this again to see")
        try:
            reply = self._post(agreed.change, edit)
        except RefusedError as refusal:
            self._refused(edit, refusal)
            if refusal.status == 401 and self.live.client.renew_login():
                # A refused edit took no effect, and a login is renewed only once.
                self._send(agreed, later)
            else:
                self._stop_if_all_would_fail(edit, refusal)
        else:
            self._read_back(edit, reply)

    def _starts_swap(self, edit: Edit) -> bool:
        """Whether this edit begins a swap. It stops the run if a captcha would interrupt that."""
        if {self.outcomes[key].status for key in edit.swap} != {"postponed"}:
            return False
        if _edits_left(edit.form, self._sent()) < len(edit.swap):
            raise HaltError(
                f"A captcha would interrupt a swap. {_when_to_return(edit.form, self._sent())}"
            )
        return True

    def _sent(self) -> list[Entry]:
        client = self.live.client
        return entries_by(client.home, self.live.server, client.account)

    def _post(self, change: Change, edit: Edit) -> Json | None:
        try:
            return post_edit(self.live.client, self.consent, change, edit.submission, edit.body)
        except (NoAnswerError, MalformedError):
            return None  # It may have landed, so only reading the paper can tell.

    def _refused(self, edit: Edit, refusal: RefusedError) -> None:
        detail = refusal.words
        is_temporary = isinstance(refusal, _TEMPORARY)
        if not is_temporary and (
            keys := unsent_answers(detail, edit.form, edit.submission, edit.body)
        ):
            resend = dumps([*self.live.plan.rules.resend, *keys])
            detail += (
                f". To send the stored {listing(keys)} too, plan again with this line under "
                f'[venues."{self.live.venue.id}"] in a config: resend = {resend}'
            )
        self._conclude(edit, "postponed" if is_temporary else "refused", detail)
        self.receipt.finish(self.action, edit.paper, "refused", refusal.words)

    def _stop_if_all_would_fail(self, edit: Edit, refusal: RefusedError) -> None:
        if isinstance(refusal, CaptchaError):
            raise HaltError(
                f"OpenReview asks for a captcha. {_when_to_return(edit.form, self._sent())}"
            )
        if isinstance(refusal, _TEMPORARY):
            raise refusal
        if can_post(self.live.client) is False:
            raise HaltError(CANNOT_POST)

    def _read_back(self, edit: Edit, reply: Json | None) -> None:
        before = edit.submission
        change = edit.change
        after = read_submission(self.live.client, before.id)
        if after is None or dig(reply, "note", "id") not in (None, before.id):
            raise HaltError(f"After the edit, {change.label} cannot be found. Look at it now.")
        landed = self.live.directory.same(after.nominees(change.field), change.new)
        harm = self._harm(edit, side_effects(before, after, edit.form, change.field), reply)
        if landed:
            self._conclude(edit, "recorded", harm)
            self.receipt.finish(self.action, before.id, "recorded", harm)
        else:
            # The receipt stays at "sending": a slow server may still carry the edit out.
            self._conclude(edit, "unconfirmed", "sent, but the paper does not show it; run again")
        if harm:
            link = self.outcomes[before.id].link
            raise HaltError(f"On {change.label}, {harm}. Check its revisions now: {link}")
        if reply is not None and not landed:
            raise HaltError(
                f"OpenReview accepted the edit, but {change.label} does not show it. {_AGAIN}"
            )

    def _harm(self, edit: Edit, changed: list[str], reply: Json | None) -> str:
        if changed:
            return f"more than the nomination changed: {listing(changed)}"
        if reply and (undone := overwritten(self.live.client, edit.submission, edit.body, reply)):
            return f"this edit undid someone's simultaneous change to {listing(undone)}"
        return ""

    def _entry(self, edit: Edit) -> Entry:
        return Entry(
            action=self.action,
            paper=edit.paper,
            field=edit.field,
            invitation=edit.form.id,
            old=edit.submission.value(edit.field),
            new=edit.target.wanted,
            state="sending",
            at=datetime.now(UTC),
            account=self.live.client.account,
            run=self.run,
        )

    def _conclude(self, edit: Edit, status: Status, detail: str) -> None:
        self.outcomes[edit.paper] = edit.target.outcome(self.live.server, status, detail)


def _allowance(form: Form) -> tuple[int, timedelta]:
    """How many edits a form takes before its captcha, and in what time. Not all forms say."""
    rule = form.invitation.get("humanVerificationRequired")
    edits = dig(rule, "limit")
    window = dig(rule, "windowMs")
    return (
        edits if isinstance(edits, int) else _USUAL_EDITS,
        timedelta(milliseconds=window if isinstance(window, int) else _USUAL_WINDOW),
    )


def _recent(form: Form, entries: Iterable[Entry]) -> list[datetime]:
    since = datetime.now(UTC) - _allowance(form)[1]
    sent = (
        entry
        for entry in entries
        if entry.invitation == form.id and entry.state in ("sending", "recorded")
    )
    return [entry.at for entry in sent if entry.at > since]


def _edits_left(form: Form, entries: Iterable[Entry]) -> int:
    """How many more edits this form should take before its captcha."""
    return max(0, _allowance(form)[0] - len(_recent(form, entries)))


def captcha_warnings(forms: Sequence[Form], entries: Sequence[Entry]) -> list[str]:
    """Warn if a captcha will come before all edits are sent. `forms` has each edit's form."""
    warnings = []
    for form in {form.id: form for form in forms}.values():
        edits, window = _allowance(form)
        coming = sum(other.id == form.id for other in forms)
        room = _edits_left(form, entries)
        if coming > room:
            warnings.append(
                f"OpenReview asks for a captcha after {edits} edits in "
                f"{window // timedelta(minutes=1)} minutes, so expect at most {room} of these "
                f"{coming} to go through now. Fixes go first; run this again for "
                "the rest."
            )
    return warnings


def _when_to_return(form: Form, entries: Sequence[Entry]) -> str:
    """What to do once the captcha has come."""
    latest = max(_recent(form, entries), default=datetime.now(UTC))
    moment = latest + _allowance(form)[1] + timedelta(minutes=1)
    advice = f"Run this again after {local_time(moment)}, or make the rest by hand in a browser."
    if form.deadline is not None and moment > form.deadline:
        return f"{advice} That time is past the deadline, so use the browser now."
    return advice
