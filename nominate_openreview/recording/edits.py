"""Compare what an apply or an undo wants with the live papers, and build the edits for it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from nominate_openreview.assess.people import Assessor
from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.capacity import Nominations, nominations_on
from nominate_openreview.core.consent import Change
from nominate_openreview.core.errors import InputError
from nominate_openreview.core.identity import Directory, PaperIndex, merge_people, normal_id
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.nominees import NomineeReader, ids_in
from nominate_openreview.core.people import Person
from nominate_openreview.core.plan import (
    Assessment,
    Plan,
    PlannedPaper,
    Prerequisite,
    SharedPlan,
    person_label,
)
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.receipt import Entry, Outcome, Status
from nominate_openreview.core.settings import Prior
from nominate_openreview.planning.assessing import look_up_and_assess
from nominate_openreview.planning.lookups import Lookups
from nominate_openreview.platform.client import Client
from nominate_openreview.platform.edit import UnsendableError, Value, build_edit
from nominate_openreview.platform.form import Form
from nominate_openreview.platform.invitations import Invitations
from nominate_openreview.platform.nomination_field import Companions, find_field
from nominate_openreview.platform.portfolio import paper_of
from nominate_openreview.platform.profiles import read_people
from nominate_openreview.platform.replies import Json
from nominate_openreview.platform.submissions import Submission, my_submissions, people_in
from nominate_openreview.platform.values import items
from nominate_openreview.platform.venue import find_venue


@dataclass(frozen=True)
class Target:
    """A paper as it is expected to be, and the nomination wanted for it."""

    paper: Paper
    wanted: Value
    reason: str = ""
    repair: bool = False
    """It is a fix, judged on the live papers."""
    after: Sequence[Prerequisite] = ()
    planned_as: str | None = None
    """The paper's id in the plan, which a table may have made up."""
    restoring: bool = False
    """An old value goes back exactly as it was, even if it is no author, if the form allows it."""
    planned_as_fix: bool = False

    def outcome(
        self, server: str, status: Status, detail: str = "", body: Json | None = None
    ) -> Outcome:
        """What became of this change, for the user."""
        return Outcome(
            paper=self.paper.id,
            label=self.paper.label,
            title=self.paper.title,
            old=self.paper.current,
            new=people_in(self.wanted),
            status=status,
            detail=detail,
            link=forum_link(server, self.paper.id),
            edit=body,
            repair=self.repair,
            planned_as=self.planned_as,
        )


@dataclass(frozen=True)
class Edit:
    """A target that can be met on the paper as it is now, with the request that would do it."""

    target: Target
    field: str
    submission: Submission
    form: Form
    body: Json
    swap: tuple[str, ...] = ()

    @property
    def paper(self) -> str:
        """The submission's id."""
        return self.submission.id

    @property
    def change(self) -> Change:
        """What the user is asked to agree to."""
        target = self.target
        return Change(
            paper=self.paper,
            label=target.paper.label,
            title=target.paper.title,
            field=self.field,
            old=target.paper.current,
            new=people_in(target.wanted),
            reason=target.reason,
            repair=target.repair,
        )


class LivePapers:
    """The user's submissions as they are now. It only reads."""

    def __init__(self, client: Client, plan: Plan, venue: str, field: str | None) -> None:
        client.progress("Reading your submissions as they are now")
        self.client = client
        self.plan = plan
        self.server = client.server.url
        self.id_in_plan = {paper.id: paper.id for paper in plan.papers}
        """For each paper of the plan, from its live id to its id there."""
        self._locked = {paper.id: paper.locked for paper in plan.papers}
        self.venue = find_venue(client, venue)
        self.submissions = {each.id: each for each in my_submissions(client, self.venue)}
        self.invitations = Invitations(client, self.venue)
        self.field = field or self._find_field()
        self.companions = Companions(self.invitations.all(), plan.rules, self.field)
        self._profiles = self._read_profiles()
        self.profile_failure = max(
            (person.profile_failure for person in self._profiles), default=""
        )
        """Why the profiles could not be read, if they could not."""
        # The plan's ids and names count only where the server says nothing.
        planned = (Person(**person.only("id", "name", "aliases")) for person in plan.people)
        everyone = merge_people([*self._profiles, *planned])
        self.directory = Directory(everyone)
        self._people = {person.id: person for person in everyone}
        self.reader = NomineeReader(self.directory, self._people)
        if plan.account and not self.directory.same([plan.account], [client.account]):
            raise InputError(
                f"This plan is for {self.label(plan.account)}, but you are logged in as "
                f"{self.label(client.account)}. Let them apply it, or make your own plan."
            )

    def label(self, who: str) -> str:
        """A person's name with their id."""
        person = self._people.get(self.directory.identify(who))
        return person_label(who, person.name if person else "")

    def read_nominees(self, paper: str, value: Value) -> list[str]:
        """Whom a value in this paper's nomination field would mean, by one id each."""
        live = self._paper(self.submissions[paper])
        return self.reader.nominees(live.revised(current=people_in(value)))

    def _read_profiles(self) -> list[Person]:
        """The authors and nominees, with the name on the paper for anyone who has no profile."""
        written: set[str] = set()
        for submission in self.submissions.values():
            written.update(submission.authors, *map(ids_in, submission.nominees(self.field)))
        people = read_people(self.client, written, refresh=False)
        names = {
            normal_id(who): name
            for submission in self.submissions.values()
            for who, name in submission.names().items()
        }
        return [person.revised(name=person.name or names.get(person.id, "")) for person in people]

    def plan_targets(self) -> list[Target]:
        """The plan's changes in its own order, each under its paper's live id."""
        plan = self.plan
        index = PaperIndex(self.directory, self._papers())
        ids: dict[str, str] = {}
        for paper in sorted(plan.papers, key=lambda paper: paper.id not in self.submissions):
            found = (each.id for each in index.find(paper) if each.id not in ids.values())
            ids[paper.id] = paper.id if paper.id in self.submissions else next(found, paper.id)
        self.id_in_plan.update((live, planned) for planned, live in ids.items())
        return [
            Target(
                Paper(**paper.only(*Paper.model_fields) | {"id": ids[paper.id]}),
                paper.nominee,
                paper.why,
                after=[each.revised(paper=ids.get(each.paper, each.paper)) for each in paper.after],
                planned_as=paper.id,
                planned_as_fix=paper.repair,
            )
            for paper in _prerequisites_first(plan)
            if plan.changes(paper)
        ]

    def undo_targets(self, entries: Iterable[Entry]) -> list[Target]:
        """A receipt's changes, backwards. Only the nominee need be as it was left."""
        known = {paper.id: paper for paper in (*self.plan.papers, *self._papers())}
        targets = []
        for entry in entries:
            seen = known[entry.paper].only("number", "title") if entry.paper in known else {}
            paper = Paper(id=entry.paper, authors=(), current=people_in(entry.new), **seen)
            old = None if entry.old == "" else entry.old
            targets.append(Target(paper, old, "as it was", restoring=True))
        return targets

    def prepare_all(self, targets: Sequence[Target]) -> list[Edit | Outcome]:
        """Find each target's form, and prepare it."""
        live = [self.submissions.get(target.paper.id) for target in targets]
        self.invitations.look_further(list(filter(None, live)), self.field, thorough=True)
        self.companions = Companions(self.invitations.all(), self.plan.rules, self.field)
        return list(map(self.prepare, targets, live))

    def prepare(self, target: Target, submission: Submission | None) -> Edit | Outcome:
        """The edit that meets a target, or an outcome if an edit is not needed or not safe."""
        if submission is None or submission.is_gone(self.venue):
            by_table = "" if self.plan.server else "; a table needs its title, number or forum id"
            return target.outcome(
                self.server, "skipped", f"it is not among your live submissions{by_table}"
            )
        if self._is_met(target, submission):
            return target.outcome(self.server, "already")
        if obstacle := self._what_changed(target.paper, submission):
            return target.outcome(self.server, "skipped", obstacle)
        try:
            return self._edit(target, submission)
        except UnsendableError as error:
            return target.outcome(self.server, "refused", str(error))

    def look_up_and_assess(self, papers: Mapping[str, Sequence[str]]) -> AssessedPapers:
        """The live papers, with the plan's people brought up to date.

        The old and the new nominees of these papers are looked up if the plan did not check them,
        or tried and failed.
        """
        plan = self.plan
        identify = self.directory.identify
        planned = {identify(person.id): person for person in plan.people}
        counted = self._counted()
        current = nominations_on(counted, self.reader)
        nominees = {who for key, new in papers.items() for who in (*new, *current.get(key, ()))}
        facts = {p.id: p for p in self._profiles if identify(p.id) == p.id}
        wanted = [who for who in sorted(nominees & facts.keys()) if needs_look_up(planned.get(who))]
        first = self.invitations.first
        form = plan.form.revised(
            first_deadline=plan.form.first_deadline or (first.deadline if first else None)
        )
        assessor = Assessor(plan.rules, Prior(), {}, set(), datetime.now(UTC))
        fresh = look_up_and_assess(
            Lookups(self.client), assessor, form, facts, wanted, dict.fromkeys(facts, 1)
        ).people
        people = {who: person.revised(id=who) for who, person in planned.items()}
        for who in facts:
            people[who] = _updated(people.get(who), fresh[who], was_asked=who in wanted)
        assessed = AssessedPapers.of(
            counted, self.directory, people.values(), plan.rules, plan.form
        )
        others = {
            key: [identify(who)]
            for key, who in (plan.left_to_others or {}).items()
            if key in assessed.papers
        }
        return replace(assessed, capacity=assessed.capacity.widened(others))

    def reread(self) -> Nominations:
        """Every nomination that counts, this moment."""
        self.submissions = {each.id: each for each in my_submissions(self.client, self.venue)}
        return nominations_on(self._counted(), self.reader)

    def _counted(self) -> list[Paper]:
        # Without `left_to_others`, a member's file does not say which papers its caps allow for.
        if isinstance(self.plan, SharedPlan) and self.plan.left_to_others is None:
            return [paper for paper in self._papers() if paper.id in self.id_in_plan]
        return self._papers()

    def _papers(self) -> list[Paper]:
        return list(map(self._paper, self.submissions.values()))

    def _paper(self, submission: Submission) -> Paper:
        paper = paper_of(submission, self.field, self.companions)
        decided = submission.is_decided(self.venue)
        return paper.revised(locked=self._locked.get(submission.id), decided=decided)

    def _find_field(self) -> str:
        search = find_field(self.invitations.all(), self.plan.rules)
        if search.field is None:
            raise InputError(f"This plan is advice only and cannot be applied: {search.problem}.")
        return search.field

    def _is_met(self, target: Target, submission: Submission) -> bool:
        """Whether the paper needs no edit. Only an undo cares how a nominee is written."""
        wanted = people_in(target.wanted)
        if target.restoring:
            return self.directory.same(submission.nominees(self.field), wanted)
        return self.directory.same(self.reader.nominees(self._paper(submission)), wanted)

    def _what_changed(self, paper: Paper, submission: Submission) -> str | None:
        live = self._paper(submission)
        expected = self.reader.nominees(live.revised(current=paper.current))
        if paper.current_known and set(expected) != set(self.reader.nominees(live)):
            now = ", ".join(map(self.label, live.current)) or "nobody"
            return f"its nominee has since been changed to {now}"
        if paper.authors and not self.directory.same(submission.authors, paper.authors):
            return "its authors have changed since the plan; plan again"
        if exemption := self.companions.exemption(submission):
            return f"it now claims an exemption ({exemption})"
        return None

    def _edit(self, target: Target, submission: Submission) -> Edit:
        locked = self.invitations.why_locked(submission, self.field)
        form = self.invitations.open_for(submission, self.field)
        signature = form and self.invitations.signature(form, submission)
        if locked or not form or not signature:
            raise UnsendableError(locked)

        def writing(value: Value) -> Edit:
            resend = self.plan.rules.resend
            body = build_edit(form, signature, submission, self.field, value, resend)
            # From here on, the paper must stay as the user is about to see it.
            shown = replace(target, paper=self._paper(submission), wanted=value)
            return Edit(shown, self.field, submission, form, body)

        if target.restoring:
            # If the form refuses it, the paper may list the same person under another id by now.
            with suppress(UnsendableError):
                return writing(target.wanted)
        return writing(self._as_spelled(target, submission))

    def _as_spelled(self, target: Target, submission: Submission) -> Value:
        if target.wanted is None:
            return None
        allowed = submission.authors
        if self.plan.rules.non_authors:
            allowed += submission.nominees(self.field)
        spelled = []
        for person in items(target.wanted):
            spelling = person if person in allowed else self.directory.spelling(person, allowed)
            if spelling is None and not target.restoring:
                raise UnsendableError(f"{self.label(person)} is not among its authors")
            spelled.append(spelling or person)
        return spelled


def _prerequisites_first(plan: Plan) -> Iterator[PlannedPaper]:
    waiting = {p.id: p for p in sorted(plan.papers, key=lambda paper: paper.priority or 0)}

    def with_those_before(key: str) -> Iterator[PlannedPaper]:
        if paper := waiting.pop(key, None):
            for first in paper.after:
                yield from with_those_before(first.paper)
            yield paper

    for key in list(waiting):
        yield from with_those_before(key)


def needs_look_up(planned: Assessment | None) -> bool:
    """Whether a plan lacks a verdict on someone that a look-up could still give."""
    if planned is None or planned.eligibility == "unchecked":
        return True
    if planned.public and planned.stated:
        return False  # The verdict may depend on a position that only the people file gives.
    return planned.eligibility == "unknown" and bool(planned.failure) and not planned.role_unknown


def _updated(planned: Assessment | None, fresh: Assessment, *, was_asked: bool) -> Assessment:
    if planned is None:
        return fresh
    fields = ["profile", "profile_state", "profile_unknown"]
    if was_asked:
        fields += ["eligibility", "evidence", "shortfall", "recent_only", "failure"]
    return planned.revised(**fresh.only(*fields))
