"""The audit: what is wrong with some nominations, what could not be checked, and each status.

`check`, planning and applying all ask here. A paper fails only on facts that the tool has. Where a
rule depends on a fact that it lacks, the audit tries both answers, and the paper is `unknown` if
they differ.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.authors import AuthorAudit
from nominate_openreview.audit.capacity import Nominations, Overload, loads_of
from nominate_openreview.audit.causes import (
    ABOUT_LOOK_UPS,
    AUTHORS_NOT_LISTED,
    CAUSES,
    Uncertainty,
    about_person,
)
from nominate_openreview.audit.exemptions import grounds_of
from nominate_openreview.audit.kinds import RULES, Breach, Rule
from nominate_openreview.core.findings import Cause, PaperStatus
from nominate_openreview.core.portfolio import Paper

_NOMINEE_NOT_KNOWN = Uncertainty("nominee-not-known")


def audit(assessed: AssessedPapers, nominations: Nominations) -> "Audit":
    """Judge some nominations by the venue's rules and the people file. It makes no request."""
    return Audit(assessed, nominations)


class _Search(NamedTuple):
    """A search for another author who could take one of a nominee's papers."""

    has_room: bool
    people: set[str]
    """The other authors whom it met."""
    papers: list[str]
    """The papers that it went through."""


class Audit:
    """The verdict on some nominations."""

    def __init__(self, assessed: AssessedPapers, nominations: Nominations) -> None:
        self.assessed = assessed
        self.nominations = nominations
        self.loads = loads_of(nominations)
        self.breaches: dict[str, list[Breach]] = {}
        """What is wrong with each paper's nomination. Papers with no such problem are absent."""
        self.overloads: dict[str, Overload] = {}
        self.maybe_overloaded: set[str] = set()
        """The people who are over a bound if some unmatched nominees are in fact they."""
        self.lost: set[str] = set()
        """The papers whose nomination fails, but of those over a cap only the excess."""
        self.consulted: set[str] = set()
        """The people on whose qualification the verdict on the nominations depends."""
        self.exempting: set[str] = set()
        """The people who must stay at the cap for an exemption to be right."""
        self.conditions: dict[str, list[Uncertainty]] = defaultdict(list)
        """For each paper, the exemptions, waivers and caps that could not be settled."""
        self._same_authors: Audit | None = None
        if assessed.rules.nominates:
            self._judge_papers()
            self._judge_loads()

    def status(self, key: str) -> PaperStatus:
        """One paper's status."""
        if self.assessed.papers[key].decided:
            return "decided"
        if key in self._failing:
            return "fail"
        return "unknown" if self.uncertainties(key) else "pass"

    def causes(self, key: str) -> tuple[Cause, ...]:
        """Why a paper is `unknown`. Empty for any other status."""
        return tuple(dict.fromkeys(each.cause for each in self.uncertainties(key)))

    def uncertainties(self, key: str) -> list[Uncertainty]:
        """What keeps a paper from passing, unless it fails or is decided."""
        paper = self.assessed.papers[key]
        if paper.decided or key in self._failing or not self.assessed.rules.nominates:
            return []
        uncertainties = [*self._about_every_paper, *self._about_nominees(paper)]
        conditions = (*self.conditions.get(key, ()), *self.authors.uncertainties.get(key, ()))
        for condition in conditions:
            uncertainties += self._with_its_causes(condition)
        return _merged(uncertainties) if conditions or len(paper.current) > 1 else uncertainties

    def after(self, nominees: Mapping[str, str]) -> "Audit":
        """The audit of the same papers once some picks are applied."""
        audited = Audit(self.assessed, self.assessed.after(nominees))
        audited._same_authors = self
        return audited

    @cached_property
    def authors(self) -> AuthorAudit:
        """The rules on authors, which no choice of nominee affects."""
        return self._same_authors.authors if self._same_authors else AuthorAudit(self.assessed)

    @cached_property
    def broken(self) -> set[str]:
        """The papers whose nomination fails."""
        return self.having(lambda rule: rule.severity == "fail")

    @property
    def excess(self) -> dict[str, int]:
        """How many papers each overloaded person must give up."""
        return {who: over.load - over.most for who, over in self.overloads.items()}

    @property
    def to_edit(self) -> set[str]:
        """The papers that only an edit of their own nominee can fix."""
        return self.having(lambda rule: rule.scope == "paper" and rule.fixed_by == "edit")

    def having(self, test: Callable[[Rule], bool]) -> set[str]:
        """The papers whose nomination breaks a rule of some sort."""
        kinds = {kind for kind, rule in RULES.items() if test(rule)}
        return {key for key, each in self.breaches.items() if any(b.kind in kinds for b in each)}

    @cached_property
    def _failing(self) -> set[str]:
        by_authors = (b for b in self.authors.breaches if RULES[b.kind].severity == "fail")
        return self.broken.union(*(breach.papers for breach in by_authors))

    # Each paper by itself.

    def _judge_papers(self) -> None:
        for key, paper in self.assessed.papers.items():
            if paper.decided:
                continue
            if paper.exemption:
                breaches = list(self._of_exemption(paper, paper.exemption))
            elif paper.current_known or key in self.nominations:
                breaches = list(self._of_nominees(paper))
            else:
                continue
            if breaches:
                self.breaches[key] = breaches
        self.lost = self.having(lambda rule: rule.severity == "fail")

    def _of_nominees(self, paper: Paper) -> Iterator[Breach]:
        assessed = self.assessed
        papers = (paper.id,)
        nominees = self.nominations.get(paper.id, ())
        if not nominees:
            yield Breach("no-nominee", papers)
        authors = assessed.authors[paper.id]
        strangers = {w: assessed.stranger(paper.id, w) for w in nominees if w not in authors}
        matched = nominees
        if strangers:
            matched = [w for w in nominees if not ((each := strangers.get(w)) and each.could_be)]
        for who in nominees:
            if who not in matched and (kind := assessed.why_unmatched_fails(who)):
                yield Breach(kind, papers, who)
        if len(matched) > 1:
            yield Breach("extra-nominees", papers, others=tuple(matched))
        for who in matched:
            stranger = strangers.get(who)
            if stranger and not assessed.accepts(paper.id, who):
                meant = (stranger.meant,) if stranger.meant else ()
                yield Breach("not-an-author", papers, who, meant)
                continue
            self.consulted.add(who)
            kind = assessed.ineligible.get(who)
            if kind and not (kind == "unqualified" and self._is_best_available(paper, who)):
                yield Breach(kind, papers, who)
            elif box_is_wrong(assessed, paper, who):
                yield Breach("companion", papers, who)

    def _of_exemption(self, paper: Paper, claim: str) -> Iterator[Breach]:
        assessed = self.assessed
        authors = assessed.authors[paper.id]
        self.consulted.update(authors)
        grounds = grounds_of(claim, assessed.rules)
        able = [who for who in authors if who not in assessed.ineligible]
        maybe_full: set[str] = set()
        if assessed.rules.exempt_at_cap or "full" in grounds:
            cap = assessed.capacity.under_cap
            full = {who for who in able if self.loads[who] >= cap(who)}
            maybe_full = {who for who in able if self._most_load(who) >= cap(who)}
            self.exempting.update(full)
            able = [who for who in able if who not in full]
        # Whether someone is an organiser or on leave is not shown, nor is a guessed meaning known.
        can_be_checked = bool(grounds) and set(grounds) <= {"unqualified", "full"}
        eligible = [
            who for who in able if who not in maybe_full and assessed.why_not_known(who) is None
        ]
        if eligible and can_be_checked:
            yield Breach("needless-exemption", (paper.id,), eligible[0], tuple(eligible))
        elif able:
            self.conditions[paper.id].append(Uncertainty("exemption-unclear", others=tuple(able)))

    def _is_best_available(self, paper: Paper, who: str) -> bool:
        """Whether the venue may take an unqualified nominee, because nobody better is left."""
        assessed = self.assessed
        if not assessed.rules.takes_best_available:
            return False
        sure = (each for each in self._able(paper.id) if each not in assessed.doubtful)
        if has_unbounded(assessed, sure):
            return False
        return self._has_no_substitute(who, [paper.id], [paper.id])

    # Caps, maximums and the waiver.

    def _judge_loads(self) -> None:
        capacity = self.assessed.capacity
        waived = set()
        if capacity.waivable:
            waived = {who for who in capacity.overloads(self.loads) if self._is_waived(who)}
        for who, overload in sorted(capacity.overloads(self.loads, waived).items()):
            self._note_overload(who, overload)
        for who, hidden in self._hidden_papers_of.items():
            if self._most_load(who) > capacity.room(who):
                self.maybe_overloaded.add(who)
                for key in (*self._papers_of[who], *hidden):
                    self.conditions[key].append(Uncertainty("cap-unclear", who))

    def _is_waived(self, who: str) -> bool:
        """Whether the cap may be waived. Locked papers count only if they alone are over it."""
        assessed = self.assessed
        papers = self._papers_of[who]
        movable = [key for key in papers if not assessed.is_held(assessed.papers[key])]
        locked_in = len(papers) - len(movable) > assessed.capacity.under_cap(who)
        return self._has_no_substitute(who, papers if locked_in else movable, papers)

    def _has_no_substitute(self, who: str, papers: Sequence[str], affected: Sequence[str]) -> bool:
        """Whether no other author surely could take one of these papers.

        If one possibly could, that is noted on the affected papers.
        """
        assessed = self.assessed
        if self._find_substitutes(who, papers, surely=True).has_room:
            return False
        search = self._find_substitutes(who, papers, surely=False)
        conditions = []
        if search.has_room:
            doubtful = tuple(sorted(search.people & assessed.doubtful))
            conditions.append(Uncertainty("waiver-unclear", who, doubtful))
        if any(assessed.papers[key].has_more_authors for key in search.papers):
            conditions.append(AUTHORS_NOT_LISTED)
        for condition in conditions:
            for key in affected:
                self.conditions[key].append(condition)
        return True

    def _find_substitutes(self, nominee: str, papers: Sequence[str], *, surely: bool) -> _Search:
        """Look for other authors who have room for one of these papers, or could be given room."""
        assessed = self.assessed
        reached = [(key, nominee) for key in papers]
        seen = {nominee}
        has_room = False
        for key, giver in reached:
            for who in self._able(key):
                if who in (nominee, giver) or (surely and who in assessed.doubtful):
                    continue
                load = self._most_load(who) if surely else self.loads[who]
                # A second nominee of this paper has it in their load already.
                if load - (who in self.nominations[key]) < assessed.capacity.room(who):
                    if surely:
                        return _Search(has_room=True, people={who}, papers=[key])
                    has_room = True
                elif who not in seen:
                    own = (assessed.papers[each] for each in self._papers_of[who])
                    reached += [(paper.id, who) for paper in own if not assessed.is_held(paper)]
                seen.add(who)
        return _Search(has_room, seen - {nominee}, [key for key, _ in reached])

    def _able(self, key: str) -> list[str]:
        """The people whom the venue may accept on a paper. The user's exclusions play no part."""
        assessed = self.assessed
        people = assessed.nameable(assessed.papers[key])
        self.consulted.update(people)
        return [who for who in people if who not in assessed.ineligible]

    def _note_overload(self, who: str, overload: Overload) -> None:
        papers = [key for key in self._papers_of[who] if not self.assessed.papers[key].decided]
        if not papers:
            return
        breach = Breach(overload.kind, tuple(papers), who, load=overload.load, most=overload.most)
        self.overloads[who] = overload
        for key in papers:
            self.breaches.setdefault(key, []).append(breach)
        self.lost.update([key for key in papers if key not in self.lost][overload.most :])

    def _most_load(self, who: str) -> int:
        """A person's load if every unmatched nominee who could be they, is."""
        return self.loads[who] + len(self._hidden_papers_of.get(who, ()))

    @cached_property
    def _papers_of(self) -> dict[str, list[str]]:
        return _by_person(self.nominations, self.assessed.papers)

    @cached_property
    def _hidden_papers_of(self) -> dict[str, list[str]]:
        hidden = self.assessed.hidden_nominations(self.nominations)
        return dict(_by_person(hidden, hidden))

    # What could not be checked.

    @cached_property
    def _about_every_paper(self) -> list[Uncertainty]:
        uncertainties = []
        if not self.assessed.rules.are_known:
            uncertainties.append(Uncertainty("rules-not-known"))
        if not self.assessed.is_complete:
            uncertainties.append(Uncertainty("status-not-saved"))
        return uncertainties

    def _about_nominees(self, paper: Paper) -> Iterator[Uncertainty]:
        assessed = self.assessed
        if paper.exemption:
            if paper.has_more_authors:  # One of them may be eligible.
                yield AUTHORS_NOT_LISTED
            return
        if paper.id not in self.nominations:
            yield _NOMINEE_NOT_KNOWN
        for who in self.nominations.get(paper.id, ()):
            if not assessed.accepts(paper.id, who):
                yield Uncertainty("nominee-not-matched", who)
                if assessed.people[who].profile_unknown:
                    yield about_person("look-up-failed", who)
            elif who not in assessed.ineligible:
                yield from self._about_person(who)
            elif assessed.people[who].role_unknown:  # The best available may be an organiser.
                yield about_person("look-up-failed", who)

    def _about_person(self, who: str) -> Iterator[Uncertainty]:
        if cause := self.assessed.why_not_known(who):
            yield about_person(cause, who)

    def _with_its_causes(self, condition: Uncertainty) -> list[Uncertainty]:
        """A condition, and any check of the people in it that was left out or failed."""
        if condition.cause in ABOUT_LOOK_UPS:
            return [condition]
        behind = [each for who in condition.others for each in self._about_person(who)]
        offline = [each for each in behind if each.cause == "offline"]
        if condition.cause == "quota-unclear" and offline and len(offline) == len(behind):
            return offline
        return [condition, *offline, *(u for u in behind if CAUSES[u.cause].is_failed_check)]


def _merged(uncertainties: Iterable[Uncertainty]) -> list[Uncertainty]:
    """Each uncertainty once, with those about look-ups joined by their cause."""
    merged: dict[Cause | Uncertainty, Uncertainty] = {}
    for each in uncertainties:
        key = each.cause if each.cause in ABOUT_LOOK_UPS else each
        others = (*merged[key].others, *each.others) if key in merged else each.others
        merged[key] = each._replace(others=tuple(dict.fromkeys(others)))
    return list(merged.values())


def _by_person(nominations: Nominations, keys: Iterable[str]) -> dict[str, list[str]]:
    papers_of = defaultdict(list)
    for key in keys:
        for who in nominations.get(key, ()):
            papers_of[who].append(key)
    return papers_of


def has_unbounded(assessed: AssessedPapers, people: Iterable[str]) -> bool:
    """Whether one of these people could take every paper there is."""
    return any(assessed.capacity.room(who) >= len(assessed.papers) for who in people)


def box_is_wrong(assessed: AssessedPapers, paper: Paper, who: str) -> bool:
    """Whether the authors must tick or untick the form's box if a paper nominates this person."""
    box = assessed.rules.recent_box
    if box not in assessed.form.companions:
        return False
    recent = assessed.people[who].recent_only
    return recent is not None and recent != (box in paper.ticked)
