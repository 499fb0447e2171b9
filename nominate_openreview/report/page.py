"""A plan as one HTML page that needs nothing from outside."""

import math
from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from importlib.resources import files
from itertools import groupby
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.auditor import Audit, audit
from nominate_openreview.audit.capacity import Loads, loads_of
from nominate_openreview.audit.order import Turn, in_order
from nominate_openreview.audit.schedule import deadlines, duties, lock
from nominate_openreview.core.identity import is_forum_id
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.plan import Plan, PlannedPaper, RiskFigures, SharedPlan
from nominate_openreview.core.words import both_times, count, listing, local_time, percent
from nominate_openreview.planning.results import Strategy
from nominate_openreview.report import charts
from nominate_openreview.report import plan as view
from nominate_openreview.report.phrases import loss
from nominate_openreview.report.text import Grid, inert
from nominate_openreview.report.verdict import verdict

_FIRST_ROWS = 100
"""Of a long list, so many are laid out until the reader asks for more."""


class Private(NamedTuple):
    """What the owner's page shows beyond the plan. The figures leave out papers that are lost."""

    planned: RiskFigures
    present: RiskFigures
    sweep: Sequence[Strategy]
    what_if: Mapping[str, Any]


class Step(NamedTuple):
    """One change, for somebody who records it by hand."""

    paper: PlannedPaper
    repair: bool
    cautions: list[str]


def as_html(plan: Plan, private: Private | None = None) -> str:
    """The page. It shows whatever it is given, so one to pass on is made from a `SharedPlan`."""
    environment = Environment(
        loader=PackageLoader(str(__package__)),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: inert(value) if type(value) is str else value,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    style = _source("page.css")
    script = _source("page.js") + (_source("what-if.js") if private else "")
    assessed, chores = AssessedPapers.of_plan(plan), _chores(plan)
    steps = list(
        _shared_steps(plan, assessed) if isinstance(plan, SharedPlan) else _steps(plan, assessed)
    )
    links = {p.id: forum_link(plan.server, p.id) for p in plan.papers if _is_online(plan, p)}
    return environment.get_template("page.html").render(
        plan=plan,
        private=private,
        view=view,
        count=count,
        loss=loss,
        percent=percent,
        first_rows=_FIRST_ROWS,
        links=links,
        verdict=[*verdict(plan, counting=False), *_unchecked(plan, assessed)],
        broken={paper.id for paper in plan.papers if paper.status == "fail"},
        lock=lock(plan.rules, plan.form).due,
        as_of=local_time(plan.as_of) if private and plan.as_of and plan.server else None,
        **_findings(plan, links),
        dates=list(_dates(plan)),
        steps=[(repair, list(run)) for repair, run in groupby(steps, lambda step: step.repair)],
        to_record=_to_record(steps),
        field=plan.form.field or next(iter(plan.rules.fields), None),
        box=lambda paper: None,
        members=_members(chores),
        command=_command(plan),
        charts=list(_charts(plan, assessed, chores, private)),
        style=Markup(style),
        script=Markup(script),
        policy=f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}",
    )


def _is_online(plan: Plan, paper: PlannedPaper) -> bool:
    """A table's own ids lead nowhere on OpenReview."""
    return bool(plan.server) or is_forum_id(paper)


def _unchecked(plan: Plan, assessed: AssessedPapers) -> Iterator[str]:
    """A shared plan has no warnings, and its verdict must not promise more than was checked."""
    if isinstance(plan, SharedPlan) and plan.rules.qualification:
        named = {*loads_of(assessed.current), *plan.nominees().values()}
        if unchecked := sum(assessed.people[who].eligibility == "unchecked" for who in named):
            yield f"Qualification was not checked for {count(unchecked, 'nominee')}."


def _findings(plan: Plan, links: Mapping[str, str]) -> dict[str, object]:
    """The terminal's lines, each with the link of the paper that it begins with."""
    lines = [(f"{f.problem} {f.fix}", links.get(f.paper or "")) for f in plan.findings]
    return {"findings": [*lines, *((line, None) for line in view.attention(plan))], "notes": []}


def _dates(plan: Plan) -> Iterator[str]:
    locks = lock(plan.rules, plan.form).due
    for event in deadlines(plan.rules, plan.form):
        if event.due and event.due != locks:
            doubt = f" (unconfirmed: {event.unconfirmed})" * bool(event.unconfirmed)
            yield f"{event.name}: {both_times(event.due)}{doubt}."
    if owed := duties(plan.rules, plan.form):
        yield f"Each nominee must {'; '.join(duty.clause for duty in owed)}."


def _turns(
    plan: Plan, assessed: AssessedPapers, papers: Iterable[PlannedPaper], found: Audit | None
) -> dict[str, Turn]:
    """The changes in this order, but for those that mend what was found, or that need room."""
    edits = {paper.id: plan.directory.identify(paper.nominee or "") for paper in papers}
    loads = Loads(assessed.capacity, assessed.current, edits)
    return in_order(edits, loads, found.to_edit if found else set(), found.excess if found else {})


def _steps(plan: Plan, assessed: AssessedPapers) -> Iterator[Step]:
    """Repairs first, then by priority. An old or edited plan's own order may not be safe."""
    changed = sorted(filter(plan.changes, plan.papers), key=lambda paper: paper.priority or 0)
    mending = _turns(plan, assessed, changed, audit(assessed, assessed.current))
    repairs = {key for key, turn in mending.items() if turn.repair}
    changed.sort(key=lambda paper: paper.id not in repairs)
    papers, turns = {p.id: p for p in changed}, _turns(plan, assessed, changed, None)
    for key, turn in turns.items():
        first, swap = (
            [
                _edit_of(papers[k].label, papers[k].responsible, papers[key])
                for k in keys
                if k != key
            ]
            for keys in (turn.after, turn.swap)
        )
        yield Step(papers[key], key in repairs, _cautions(papers[key], first, swap))
    for paper in changed:
        if paper.id not in turns:
            yield Step(paper, False, [f"Do not record this: {paper.nominee} has no room for it."])


def _shared_steps(plan: SharedPlan, assessed: AssessedPapers) -> Iterator[Step]:
    """Repairs first, then by paper: each after what it waits for, beside what it swaps with."""
    changed = sorted(filter(plan.changes, plan.papers), key=lambda paper: not paper.repair)
    waiting = {paper.id: paper for paper in changed}
    order = [*_turns(plan, assessed, changed, None), *waiting]
    stack: list[str | Step] = list(reversed(order))
    while stack:
        if isinstance(top := stack.pop(), Step):
            yield top
        elif top in waiting:
            ring = [top, *(each.paper for each in waiting[top].after if each.swap)]
            papers = [waiting.pop(key) for key in ring if key in waiting]
            for paper in reversed(papers):
                first, swap = (
                    [_edit_of(e.label, e.member, paper) for e in paper.after if e.swap == swaps]
                    for swaps in (False, True)
                )
                stack.append(Step(paper, paper.repair, _cautions(paper, first, swap)))
            stack += [each.paper for paper in papers for each in paper.after if not each.swap]


def _to_record(steps: Sequence[Step]) -> str:
    repairs = sum(step.repair for step in steps)
    others = len(steps) - repairs
    parts = [count(repairs, "repair")] * bool(repairs)
    parts += [count(others, "other change" if repairs else "change")] * bool(others)
    return f"This plan has {listing(parts)} to record."


def _edit_of(label: str, member: str | None, waiting: PlannedPaper) -> str:
    return label + f" (by {member})" * (member not in (None, waiting.responsible))


def _cautions(paper: PlannedPaper, first: Sequence[str], swap: Sequence[str]) -> list[str]:
    waits = f"Only after the change to {listing(first, most=30)}, which frees {paper.nominee}."
    swaps = (
        f"A swap with {listing(swap, most=30)}. Record all of it at once or none: in between, "
        "somebody is named on too many papers."
    )
    return [waits] * bool(first) + [swaps] * bool(swap)


def _chores(plan: Plan) -> dict[str, list[str]]:
    chores = defaultdict(list)
    for paper in plan.papers:
        if paper.responsible:
            chores[paper.responsible].append(paper.label)
    return dict(sorted(chores.items()))


def _members(chores: Mapping[str, Sequence[str]]) -> Grid:
    rows = [[who, str(len(labels)), ", ".join(labels)] for who, labels in chores.items()]
    return Grid(["Member", "To record", "Which"], rows, numeric=(1,))


class Command(NamedTuple):
    """What comes before the pins. A plan does not know its files, so the reader names those."""

    words: list[str]
    asks: str = ""
    guess: str = ""


def _command(plan: Plan) -> Command:
    venue = ["--venue", plan.venue] if plan.venue else []
    if plan.account:
        return Command(["plan", *venue])
    if plan.members or plan.server:
        words = ["batch", *venue, "--out-dir", "lab-pinned"]
        return Command(words, "Your folder of exports and tables", "exports")
    return Command(["plan", *venue, "--papers"], "Your table of papers", "papers.csv")


def _charts(
    plan: Plan,
    assessed: AssessedPapers,
    chores: Mapping[str, Sequence[str]],
    private: Private | None,
) -> Iterator[charts.Chart]:
    if len(chores) > 1:
        yield charts.members_chart(chores)
    now, planned = loads_of(assessed.current), loads_of(assessed.after(plan.nominees()))
    if planned:
        sides = ({"As it stands": now} if now else {}) | {"This plan": planned}
        # A person's own room comes from the people file.
        room = assessed.capacity.room if private else lambda who: plan.rules.cap or math.inf
        own = private and assessed.capacity.maximums
        bound = "the cap or their own maximum" if own else "the cap"
        bound += " (the venue can waive its cap)" * plan.rules.cap_waivable
        yield charts.load_chart(sides, room, bound)
        if len(now | planned) > charts.MOST_ROWS:
            yield charts.spread_chart(sides, room)
    if private and plan.ladder and plan.papers:
        present = plan.ladder.present
        stands = {"As it stands": (present, private.present)} if present else {}
        yield charts.loss_chart(stands | {"This plan": (plan.ladder.plan, private.planned)})
        if len(private.sweep) > 1:
            yield charts.limit_chart(private.sweep, firm=plan.policy.variant == "hard")


def _source(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text("utf-8")


def _hash(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"
