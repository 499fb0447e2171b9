"""The report's main table: one row for each paper that needs attention, with what to do."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import audit
from nominate_openreview.audit.findings import why_closed
from nominate_openreview.audit.kinds import RULES, describe_person
from nominate_openreview.core.findings import Finding
from nominate_openreview.core.plan import Plan, PlannedPaper
from nominate_openreview.core.words import count, listing, sentences
from nominate_openreview.report.by_hand import Edit, edits_in_order
from nominate_openreview.report.phrases import (
    capitalised,
    is_submitted,
    label_in,
    people_words,
    why_words,
)
from nominate_openreview.report.verdict import is_closed

_NEW_NOMINEE_UNKNOWN = "We do not know whether the new nominee is eligible. Ask them first."
_STATUS_ORDER = ("fail", "unknown", "pass")


class Remark(NamedTuple):
    """Something said in a cell. If several rows have the same `details`, they become a note."""

    text: str = ""
    details: str = ""


class Line(NamedTuple):
    """A line of a cell, and the numbers of the notes that it points to."""

    text: str
    notes: list[int]


@dataclass
class Row:
    """One paper, why it needs attention, and what to do about it."""

    paper: PlannedPaper
    edit: Edit | None
    reasons: list[Remark] = field(default_factory=list)
    advice: list[Remark] = field(default_factory=list)
    has_own_step: bool = False
    """Something other than an edit can be done for this very paper."""

    @property
    def is_task(self) -> bool:
        """Whether there is something to tick off."""
        return self.edit is not None or self.has_own_step

    def add_step(self, text: str) -> None:
        """Add something to do for this paper."""
        self.advice.append(Remark(details=text))
        self.has_own_step = True


class AttentionTable:
    """The rows in their groups. A paper is in one group at most, apart from `not_recommended`."""

    def __init__(self, plan: Plan, assessed: AssessedPapers) -> None:
        self._plan = plan
        self._assessed = assessed
        self._label = label_in(plan)
        self._findings: dict[str, list[Finding]] = defaultdict(list)
        for finding in plan.findings:
            for key in finding.papers:
                self._findings[key].append(finding)
        self._is_closed = is_closed(plan)
        self.is_before_submission = not (is_submitted(plan) or assessed.current)

        edits = edits_in_order(plan, assessed)
        first = [edit for edit in edits if self._is_first_nomination(edit.paper)]
        changes = [edit for edit in edits if not self._is_first_nomination(edit.paper)]
        fixes = [edit for edit in changes if edit.is_fix]
        optional = [edit for edit in changes if not edit.is_fix]
        self._fixed_by_others = self._settled_by(fixes)

        self.fixes = [self._row(edit.paper, edit) for edit in fixes]
        self.to_enter = [self._row(edit.paper, edit) for edit in first]
        self.optional: list[Row] = []
        self.not_recommended: list[Row] = []
        """The optional changes, if the plan advises leaving them out."""
        if plan.fixes_only:
            self.not_recommended = [Row(e.paper, e, [self._why(e)]) for e in optional]
        else:
            self.optional = [self._row(edit.paper, edit) for edit in optional]
        edited = {row.paper.id for row in (*self.fixes, *self.to_enter, *self.optional)}
        others = [p for p in plan.papers if p.id not in edited and self._needs_attention(p)]
        self.others = [self._row(paper, None) for paper in others]
        self.others.sort(key=lambda row: (_STATUS_ORDER.index(row.paper.status), not row.is_task))
        self.notes = _numbered_notes([row for _, rows in self.groups() for row in rows])

    def groups(self) -> list[tuple[str, list[Row]]]:
        """The heading and the rows of each group that has any."""
        has_edits = self.fixes or self.to_enter or self.optional
        groups = {
            "Fixes": self.fixes,
            "Reviewers to enter": self.to_enter,
            f"{'Other papers' if has_edits else 'Papers'} that need attention": self.others,
            "Optional changes": self.optional,
        }
        if self.optional:
            # An optional change may free someone who is to be entered, but never the reverse.
            groups["Reviewers to enter"] = groups.pop("Reviewers to enter")
        return [(heading, rows) for heading, rows in groups.items() if rows]

    def edits(self) -> list[Edit]:
        """The edits that the plan recommends."""
        return [row.edit for _, rows in self.groups() for row in rows if row.edit]

    def to_do(self) -> str:
        """How many edits there are of each sort, and which the plan recommends."""
        optional = self.optional or self.not_recommended
        parts = []
        if self.fixes:
            parts.append(count(len(self.fixes), "fix", "fixes"))
        if self.to_enter:
            parts.append(f"{count(len(self.to_enter), 'reviewer')} to enter")
        if optional:
            parts.append(count(len(optional), "optional change"))
        if not parts:
            can_edit = self._plan.rules.nominates and not self._is_closed
            return "The plan changes nothing." if can_edit else ""
        recommended = ""
        if self.not_recommended:
            recommended = f"Recommended: {'the fixes only' if self.fixes else 'change nothing'}."
        elif self.optional:
            recommended = "Recommended: the whole plan."
        return sentences(f"The plan has {listing(parts)}.", recommended)

    def lines(self, remarks: Sequence[Remark]) -> list[Line]:
        """What a cell shows: details of its own in full, and shared ones by their note."""
        notes_by_text: dict[str, list[int]] = {}
        for remark in remarks:
            if remark.details in self.notes:
                notes_by_text.setdefault(remark.text, []).append(self.notes[remark.details])
            else:
                notes_by_text.setdefault(remark.details or remark.text, [])
        lines = (Line(text, sorted(notes)) for text, notes in notes_by_text.items())
        return sorted(lines, key=lambda line: not line.text)

    def _is_first_nomination(self, paper: PlannedPaper) -> bool:
        return self.is_before_submission or not paper.current_known

    def _needs_attention(self, paper: PlannedPaper) -> bool:
        if paper.status == "decided":
            return False
        lacks_nominee = paper.unserved and self._plan.rules.nominates and not paper.locked
        return paper.status != "pass" or paper.id in self._findings or lacks_nominee

    def _settled_by(self, fixes: Sequence[Edit]) -> set[str]:
        """The papers that are over a cap now, and are not once these fixes are made."""
        # A member's file does not hold the other members' fixes.
        if not fixes or self._plan.left_to_others is not None:
            return set()
        assessed = self._assessed
        nominees = self._plan.nominees()
        after = audit(assessed, assessed.after({e.paper.id: nominees[e.paper.id] for e in fixes}))
        return {
            key
            for finding in self._plan.findings
            if RULES[finding.kind].scope == "nominee" and finding.person not in after.overloads
            for key in finding.papers
        }

    def _row(self, paper: PlannedPaper, edit: Edit | None) -> Row:
        row = Row(paper, edit)
        is_first = edit is not None and self._is_first_nomination(paper)
        for finding in self._findings.get(paper.id, ()):
            # The edit's own warnings say how the box must be set for the new nominee.
            is_replaced = edit is not None and finding.kind == "companion"
            if not is_replaced and not (is_first and finding.kind == "no-nominee"):
                self._add_finding(row, finding)
        for doubt in paper.doubts:
            if not (is_first and doubt.cause == "nominee-not-known"):
                row.reasons.append(Remark(doubt.text))
                if not paper.locked:
                    row.add_step(doubt.next_step)
        if edit:
            if not (edit.is_fix and paper.problems) or not row.reasons:
                row.reasons.append(self._why(edit))
            row.advice += self._about_new_nominee(paper)
        elif paper.unserved and not paper.problems and not paper.locked:
            row.reasons.append(Remark("The plan has no nominee for it."))
            if self._plan.audience == "owner":
                row.add_step(paper.reason)
        row.reasons = list(dict.fromkeys(row.reasons))
        row.advice = list(dict.fromkeys(row.advice))
        return row

    def _add_finding(self, row: Row, finding: Finding) -> None:
        message = sentences(
            "Minor:" if finding.severity == "minor" else "",
            f"{capitalised(finding.message)}.",
            "This rule is unconfirmed." if finding.unconfirmed else "",
        )
        rule = RULES[finding.kind]
        if len(finding.papers) == 1:
            row.reasons.append(Remark(message))
        else:
            # A paper can have many authors over a quota, so only their notes say who they are.
            whose = f": {self._label(finding.person or '')}" if rule.scope == "nominee" else ""
            row.reasons.append(Remark(f"{rule.label.capitalize()}{whose}.", message))
        self._add_advice(row, finding)

    def _add_advice(self, row: Row, finding: Finding) -> None:
        """Add what to do about a finding, apart from the row's own edit."""
        paper = row.paper
        scope = RULES[finding.kind].scope
        if paper.locked and finding.fixed_by != "person":
            # If the whole form is closed, the top of the page says so.
            if not self._is_closed:
                row.add_step(why_closed(self._assessed, [paper.id]))
            return
        if finding.step and not (row.edit and row.edit.is_fix):
            if scope == "paper":
                row.add_step(finding.step)
            elif paper.id in self._fixed_by_others:
                row.advice.append(Remark("The fixes on other papers settle this."))
            else:
                row.advice.append(Remark(details=finding.step))
        if finding.advice and len(finding.papers) == 1 and not paper.locked:
            row.add_step(finding.advice)
        elif finding.advice:
            # As a note it stands far from its reason, so it must say which rule it is about.
            topic = RULES[finding.kind].label.capitalize()
            row.advice.append(Remark(details=f"{topic}. {finding.advice}"))

    def _about_new_nominee(self, paper: PlannedPaper) -> Iterator[Remark]:
        """A warning, if the plan's nominee is not known to be eligible."""
        assessed = self._assessed
        who = self._plan.directory.identify(paper.nominee or "")
        # Colleagues see only public facts, and the plan's owner may know better.
        if who in assessed.ineligible and self._plan.audience == "owner":
            message, _ = describe_person(
                assessed.ineligible[who], assessed.people[who], assessed.rules
            )
            yield Remark(details=f"{message}.")
        elif assessed.why_not_known(who):
            yield Remark(details=_NEW_NOMINEE_UNKNOWN)

    def _why(self, edit: Edit) -> Remark:
        """The reason for an edit that does not fix a problem of the paper's own."""
        paper = edit.paper
        if edit.is_fix and paper.current:
            return Remark(f"Another paper needs {people_words(paper.current, self._label)}.")
        return Remark(f"Why this nominee: {why_words(paper.why)}." if paper.why else paper.reason)


def _numbered_notes(rows: Sequence[Row]) -> dict[str, int]:
    """The details that several rows share, each with the number of its note."""
    uses = Counter(remark.details for row in rows for remark in (*row.reasons, *row.advice))
    shared = (details for details, times in uses.items() if details and times > 1)
    return {details: number for number, details in enumerate(shared, start=1)}
