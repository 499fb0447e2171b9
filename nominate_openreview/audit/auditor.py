"""What is wrong with some nominations. `check`, planning and recording all ask here."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.capacity import Nominations, Overload, loads_of
from nominate_openreview.core.findings import LESSER, OVERLOADS, Finding, Kind, PaperProblem
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.plan import Assessment
from nominate_openreview.core.portfolio import Paper
from nominate_openreview.core.words import count, listing

GROUNDS = {
    "full": r"\bcap\b|\blimit\b|maximum|already|other (submissions|papers)",
    "unavailable": r"leave|unavailable",
    "organiser": r"\bS?ACs?\b|area chair|organi[sz]|\bchairs?\b",
    "unqualified": r"unqualified|not qualified|\bno.* qualif",
}
"""How forms word each ground for an exemption."""

_RULE_OF: dict[Kind, str] = {
    "unqualified": "qualification",
    "no-profile": "needs_profile",
    "needless-exemption": "qualification",
    "not-an-author": "non_authors",
    "companion": "recent_box",
    "over-cap": "cap",
}


@dataclass(frozen=True)
class Audit:
    """The problems of some nominations."""

    problems: dict[str, list[PaperProblem]] = field(default_factory=dict)
    """By paper. Sound papers are absent."""
    overloads: dict[str, Overload] = field(default_factory=dict)
    lost: set[str] = field(default_factory=set)
    """The broken papers, but of those over a cap only the excess."""
    consulted: set[str] = field(default_factory=set)
    """The people whose qualification the result depends on."""
    excusing: set[str] = field(default_factory=set)
    """People whose being at the cap is what makes an exemption right."""
    on_trust: set[str] = field(default_factory=set)
    """Papers exempt on grounds that cannot be seen from here."""

    @property
    def broken(self) -> set[str]:
        """The papers that face rejection."""
        return self.having(lambda kind: kind not in LESSER)

    @property
    def excess(self) -> dict[str, int]:
        """How many papers each overloaded person must give up."""
        return {who: over.load - over.most for who, over in self.overloads.items()}

    @property
    def to_edit(self) -> set[str]:
        """The papers that only an edit of their own can mend."""
        return self.having(lambda kind: kind not in (*OVERLOADS, "companion"))

    def having(self, test: Callable[[Kind], bool]) -> set[str]:
        """The papers with a problem of some kinds."""
        return {key for key, found in self.problems.items() if any(test(p.kind) for p in found)}


def audit(assessed: AssessedPapers, nominations: Nominations) -> Audit:
    """Every rule that these nominations break."""
    return _Auditor(assessed, nominations).run()


class _Auditor:
    def __init__(self, assessed: AssessedPapers, nominations: Nominations) -> None:
        self._assessed, self._named, self._found = assessed, nominations, Audit()
        self._loads = loads_of(nominations)

    def run(self) -> Audit:
        found, assessed = self._found, self._assessed
        if not assessed.rules.nominates and not self._named:
            return found
        found.consulted.update(self._loads)
        for key, paper in assessed.papers.items():
            judged = paper.current_known or paper.exemption or key in self._named
            if judged and (problems := list(self._of_paper(paper))):
                found.problems[key] = problems
        found.lost.update(found.broken)
        over = assessed.capacity.overloads(self._loads)
        waivable = over if assessed.capacity.waivable else ()
        waived = {who for who in waivable if self._is_waived(who)}
        for who, overload in sorted(assessed.capacity.overloads(self._loads, waived).items()):
            self._note_overload(who, overload)
        return found

    @cached_property
    def _papers_of(self) -> dict[str, list[str]]:
        papers_of = defaultdict(list)
        for key in self._assessed.papers:
            for who in self._named.get(key, ()):
                papers_of[who].append(key)
        return papers_of

    def _problem(self, kind: Kind, person: str | None, text: str) -> PaperProblem:
        doubt = self._assessed.rules.doubt(_RULE_OF[kind]) if kind in _RULE_OF else ""
        return PaperProblem(kind=kind, person=person, text=text, unconfirmed=doubt)

    def _of_paper(self, paper: Paper) -> Iterator[PaperProblem]:
        assessed, named = self._assessed, self._named.get(paper.id, ())
        if paper.exemption:
            yield from self._of_exemption(paper, paper.exemption)
            return
        if not named:
            yield self._problem("no-nominee", None, "it names no reviewer")
        if len(named) > 1:
            text = f"it names {listing(named)}, and each must review; one is enough"
            yield self._problem("extra-nominees", None, text)
        for who in named:
            kind = assessed.unfit.get(who)
            if who not in assessed.authors[paper.id] and not assessed.rules.non_authors:
                yield self._problem("not-an-author", who, f"{who} is not one of its authors")
            elif kind and not (kind == "unqualified" and self._best_available(paper, who)):
                yield self._problem(kind, who, describe(assessed.people[who], kind))
            elif mismatch := box_mismatch(assessed, paper, who):
                yield self._problem("companion", who, mismatch)

    def _of_exemption(self, paper: Paper, claim: str) -> Iterator[PaperProblem]:
        assessed, authors = self._assessed, self._assessed.authors[paper.id]
        self._found.consulted.update(authors)
        qualified = (who for who in authors if assessed.people[who].eligibility == "qualified")
        able = [who for who in qualified if who not in assessed.unfit]
        grounds = {ground for ground, words in GROUNDS.items() if re.search(words, claim, re.I)}
        if assessed.rules.exempt_at_cap or "full" in grounds:
            full = {who for who in able if self._loads[who] >= assessed.capacity.under_cap(who)}
            self._found.excusing.update(full)
            able = [who for who in able if who not in full]
        if able and grounds & {"unavailable", "organiser"} and "full" not in grounds:
            self._found.on_trust.add(paper.id)
        elif able:
            text = f"it claims an exemption, yet {listing(able)} could serve"
            yield self._problem("needless-exemption", able[0], text)

    def _best_available(self, paper: Paper, who: str) -> bool:
        """The venue takes an unqualified nominee, and nobody better can serve."""
        assessed = self._assessed
        if not assessed.rules.takes_best_available:
            return False
        unbounded = has_unbounded(assessed, self._able(paper.id))
        return not (unbounded or self._could_pass_on(who, [paper.id], unknown_will_do=False))

    def _is_waived(self, who: str) -> bool:
        """Nobody else can serve. Locked papers count against that only if they alone are over."""
        assessed, papers = self._assessed, self._papers_of[who]
        movable = [key for key in papers if not assessed.is_held(assessed.papers[key])]
        locked_in = len(papers) - len(movable) > assessed.capacity.under_cap(who)
        return not self._could_pass_on(who, papers if locked_in else movable)

    def _able(self, key: str) -> list[str]:
        assessed = self._assessed
        people = assessed.nameable(assessed.papers[key])
        self._found.consulted.update(people)
        return [w for w in people if w not in assessed.unfit and not assessed.people[w].barred]

    def _could_pass_on(
        self, nominee: str, papers: Sequence[str], *, unknown_will_do: bool = True
    ) -> bool:
        """Whether another author has room for one of these, or could be given room."""
        assessed, reached, seen = self._assessed, list(papers), {nominee}
        for key in reached:
            for who in self._able(key):
                unknown = assessed.people[who].eligibility == "unknown"
                if who in seen or who in self._named[key] or (unknown and not unknown_will_do):
                    continue
                if self._loads[who] < assessed.capacity.room(who):
                    return True
                seen.add(who)
                reached += [
                    p for p in self._papers_of[who] if not assessed.is_held(assessed.papers[p])
                ]
        return False

    def _note_overload(self, who: str, overload: Overload) -> None:
        found, papers = self._found, self._papers_of[who]
        kind, load, most = overload
        bound = "cap" if kind == "over-cap" else "own maximum"
        text = f"{who} is named on {count(load, 'paper')}, over their {bound} of {most}"
        problem = self._problem(kind, who, text)
        found.overloads[who] = overload
        for key in papers:
            found.problems.setdefault(key, []).append(problem)
        found.lost.update([key for key in papers if key not in found.lost][most:])


def has_unbounded(assessed: AssessedPapers, people: Iterable[str]) -> bool:
    """Whether one of these people could take every paper there is."""
    return any(assessed.capacity.room(who) >= len(assessed.papers) for who in people)


def describe(person: Assessment, kind: Kind) -> str:
    """Why somebody is unfit, as a clause."""
    state = f" ({person.profile_state})" if person.profile_state else ""
    return f"{person.id} " + {
        "organiser": "is an organiser",
        "unavailable": "is unavailable",
        "inactive-profile": f"has a profile that is not active{state}",
        "no-profile": "has no profile under that id, and the venue demands one",
    }.get(kind, f"is unqualified ({person.evidence})")


def box_mismatch(assessed: AssessedPapers, paper: Paper, who: str) -> str | None:
    """What the authors must tick or untick if a paper names this person."""
    box = assessed.rules.recent_box
    if box not in assessed.form.companions:
        return None
    recent = assessed.people[who].recent_only
    if recent is None or recent == (box in paper.ticked):
        return None
    if recent:
        return f"{who} qualifies by a recent paper alone, so tick {box}"
    return f"{who} does not depend on a recent paper, so untick {box}"


def findings(
    assessed: AssessedPapers,
    found: Audit,
    server: str | None,
    fix: Callable[[Sequence[Paper], PaperProblem], str],
) -> Iterator[Finding]:
    """An audit's problems with their next steps, then what is wrong with the authors."""
    shared: dict[PaperProblem, list[Paper]] = defaultdict(list)
    for key, paper in assessed.papers.items():
        for problem in found.problems.get(key, ()):
            if problem.kind in OVERLOADS:
                shared[problem].append(paper)
                continue
            named = assessed.directory.identify_all(paper.current)
            yield Finding(
                **problem.only("kind", "person", "unconfirmed"),
                paper=key,
                papers=(key,),
                people=(problem.person,) if problem.person else tuple(named),
                problem=f"{paper.label}: {problem.text}.",
                fix=fix([paper], problem),
                link=forum_link(server, key) if server else None,
            )
    for problem, papers in shared.items():
        text = f"{problem.text}: {listing(paper.label for paper in papers)}."
        keys = [paper.id for paper in papers]
        who, step = str(problem.person), fix(papers, problem)
        yield _of_person(problem.kind, who, keys, text, step, problem.unconfirmed)
    yield from _over_quotas(assessed)
    yield from _without_profiles(assessed)


def _of_person(
    kind: Kind, who: str, papers: Sequence[str], problem: str, fix: str, doubt: str
) -> Finding:
    return Finding(
        kind=kind,
        person=who,
        people=(who,),
        papers=tuple(papers),
        problem=problem,
        fix=fix,
        unconfirmed=doubt,
    )


def consulted_for_quotas(assessed: AssessedPapers) -> set[str]:
    """The people whose qualification could put someone over a quota."""
    rules, people = assessed.rules, set[str]()
    if rules.unqualified_author_quota:
        written = loads_of(assessed.authors)
        people |= {
            who for who, papers in written.items() if papers > rules.unqualified_author_quota
        }
    if rules.unqualified_quota:
        able = assessed.people.where(lambda p: p.eligibility in ("qualified", "unknown"))
        doubtful = {
            key: byline for key, byline in assessed.authors.items() if able.isdisjoint(byline)
        }
        many = {who for who, n in loads_of(doubtful).items() if n > rules.unqualified_quota}
        people.update(*(byline for byline in doubtful.values() if not many.isdisjoint(byline)))
    return people


def _over_quotas(assessed: AssessedPapers) -> Iterator[Finding]:
    unqualified = assessed.people.where(lambda person: person.eligibility == "unqualified")
    quotas: Mapping[str, tuple[str, Callable[[list[str]], Iterable[str]]]] = {
        "paper_quota": ("papers", lambda byline: byline),
        "first_author_quota": ("papers as first author", lambda byline: byline[:1]),
        "unqualified_author_quota": ("papers as an unqualified author", unqualified.intersection),
        "unqualified_quota": (
            "papers with no qualified author",
            lambda byline: byline if unqualified.issuperset(byline) else (),
        ),
    }
    for rule, (which, counted) in quotas.items():
        if not (quota := getattr(assessed.rules, rule)):
            continue
        written = Counter(who for byline in assessed.authors.values() for who in counted(byline))
        for who in sorted(who for who, papers in written.items() if papers > quota):
            papers = [key for key, byline in assessed.authors.items() if who in counted(byline)]
            text = f"{who} has {len(papers)} {which}, over the venue's quota of {quota}."
            fix = f"Withdraw {len(papers) - quota}, or ask the chairs; no nominee can mend this."
            doubt = assessed.rules.doubt(rule)
            yield _of_person("over-quota", who, papers, text, fix, doubt)


def _without_profiles(assessed: AssessedPapers) -> Iterator[Finding]:
    if assessed.rules.needs_profile != "authors":
        return
    for who in sorted(assessed.people.where(lambda p: p.profile in ("missing", "inactive"))):
        kind: Kind = (
            "no-profile" if assessed.people[who].profile == "missing" else "inactive-profile"
        )
        if papers := [key for key, byline in assessed.authors.items() if who in byline]:
            labels = listing(assessed.papers[key].label for key in papers)
            text = f"An author of {labels}, {describe(assessed.people[who], kind)}."
            doubt = assessed.rules.doubt("needs_profile")
            yield _of_person("author-profile", who, papers, text, PROFILE_STEPS[kind], doubt)


PROFILE_STEPS: dict[Kind, str] = {
    "no-profile": (
        "They can sign up at openreview.net/signup (without an institutional email, moderation can "
        "take two weeks); then put their profile id on the paper."
    ),
    "inactive-profile": (
        "They can complete it at openreview.net/profile/edit and confirm an institutional email, "
        "or write to OpenReview's support."
    ),
}
"""How people mend their own profile."""
