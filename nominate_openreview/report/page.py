"""A plan as one HTML page that needs nothing from outside."""

import math
from base64 import b64encode
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from nominate_openreview.audit.assessed import AssessedPapers
from nominate_openreview.audit.capacity import loads_of
from nominate_openreview.audit.findings import write_to_chairs
from nominate_openreview.audit.schedule import deadlines, duties, lock
from nominate_openreview.core.links import forum_link
from nominate_openreview.core.plan import Plan, RiskFigures
from nominate_openreview.core.words import both_times, count, local_time, percent, sentences
from nominate_openreview.planning.results import Strategy
from nominate_openreview.report import charts, phrases
from nominate_openreview.report import plan as view
from nominate_openreview.report.page_table import AttentionTable
from nominate_openreview.report.text import printable
from nominate_openreview.report.verdict import about_the_rules, are_decided, first_line, is_closed

_FIRST_ROWS = 100
"""How many rows of a long list are laid out until the reader asks for more."""


class Private(NamedTuple):
    """What the owner's page shows beyond the plan. The figures leave out papers that are lost."""

    planned: RiskFigures
    present: RiskFigures
    sweep: Sequence[Strategy]
    what_if: Mapping[str, Any]


class Command(NamedTuple):
    """The command that plans again, without its pins."""

    words: list[str]
    question: str = ""
    """A plan does not know which files it came from, so the page asks the reader."""
    default_answer: str = ""


def as_html(plan: Plan, private: Private | None = None) -> str:
    """The page. It shows whatever it is given, so one to pass on is made from a `SharedPlan`."""
    environment = Environment(
        loader=PackageLoader(str(__package__)),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals.update(first_rows=_FIRST_ROWS)
    style = _source("page.css")
    scripts = ["page.js", "audit.js", "what-if.js"] if private else ["page.js"]
    script = "".join(map(_source, scripts))
    assessed = AssessedPapers.of_plan(plan)
    table = AttentionTable(plan, assessed)
    edits_by_member = _edits_by_member(plan, table)
    online = (paper.id for paper in plan.papers if phrases.is_online(plan, paper))
    return environment.get_template("page.html").render(
        plan=plan,
        private=private,
        view=view,
        phrases=phrases,
        count=count,
        percent=percent,
        label=phrases.label_in(plan),
        # An edited plan keeps its id, and must not keep its ticks.
        storage_key=plan.stamped().id,
        first_line=first_line(plan),
        is_closed=is_closed(plan),
        deadline=None if is_closed(plan) else lock(plan.rules, plan.form).due,
        obstacles=list(_obstacles(plan)),
        as_of=local_time(plan.as_of) if private and plan.as_of and plan.server else None,
        table=table,
        links={key: forum_link(plan.server, key) for key in online},
        edits_by_member=edits_by_member,
        apply_command=_apply_command(plan),
        warnings=_warnings(plan),
        about_the_venue=list(_about_the_venue(plan)),
        command=_plan_command(plan),
        charts=list(_charts(plan, assessed, edits_by_member, private)),
        style=Markup(style),
        script=Markup(script),
        policy=f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}",
    )


def _obstacles(plan: Plan) -> Iterator[str]:
    """Why the plan cannot be applied, if it cannot."""
    if are_decided(plan):
        return
    if is_closed(plan):
        chairs = write_to_chairs(plan.form) if plan.findings else ""
        yield sentences(f"Nothing can be changed now, because {plan.papers[0].locked}.", chairs)
        return
    yield from view.advice_only(plan)
    if plan.breaches:
        yield "This plan breaks a limit. Plan again before you make any edit."


def _warnings(plan: Plan) -> list[str]:
    # The papers that get no nominee have their rows in the table.
    return [*view.attention(plan.revised(papers=())), *plan.warnings]


def _about_the_venue(plan: Plan) -> Iterator[str]:
    """The other deadlines, the nominees' duties, and which rules are unconfirmed."""
    if are_decided(plan):
        return
    closing = lock(plan.rules, plan.form).due
    for event in deadlines(plan.rules, plan.form):
        if event.due and event.due != closing:
            doubt = f" (unconfirmed: {event.unconfirmed})" if event.unconfirmed else ""
            yield f"{event.name}: {both_times(event.due)}{doubt}."
    if owed := duties(plan.rules, plan.form):
        yield f"Each nominee must {'; '.join(duty.clause for duty in owed)}."
    yield from about_the_rules(plan, verbose=True)


def _edits_by_member(plan: Plan, table: AttentionTable) -> dict[str, int]:
    """How many of the recommended edits each member of a lab makes."""
    edits = Counter(edit.paper.responsible for edit in table.edits())
    members = {*plan.members, *(paper.responsible for paper in plan.papers if paper.responsible)}
    return {who: edits[who] for who in sorted(members)}


def _apply_command(plan: Plan) -> str | None:
    """The command that makes the recommended edits, if the tool can make them."""
    if not plan.server or plan.form.advice_only or plan.breaches:
        return None
    flags = ["--fixes-only"] if plan.fixes_only else []
    return phrases.command_line(["apply", "FILE", *flags])


def _plan_command(plan: Plan) -> Command:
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
    edits_by_member: Mapping[str, int],
    private: Private | None,
) -> Iterator[charts.Chart]:
    label = phrases.label_in(plan)
    if len(edits_by_member) > 1 and any(edits_by_member.values()):
        yield charts.members_chart({label(who): edits for who, edits in edits_by_member.items()})
    now = loads_of(assessed.current)
    planned = loads_of(assessed.after(plan.nominees()))
    if planned:
        sides = phrases.side_by_side(now, planned)
        # A person's own room comes from the people file, so only the owner may see it.
        room = assessed.capacity.room if private else lambda who: plan.rules.cap or math.inf
        bound = "the cap"
        if private and assessed.capacity.maximums:
            bound += " or their own maximum"
        if plan.rules.cap_waivable:
            bound += " (the venue can waive its cap)"
        yield charts.load_chart(sides, room, bound, label)
        if len(now | planned) > charts.MOST_ROWS:
            yield charts.spread_chart(sides, room)
    if private and plan.ladder and plan.papers:
        current = (plan.ladder.present, private.present) if plan.ladder.present else None
        yield charts.loss_chart(phrases.side_by_side(current, (plan.ladder.plan, private.planned)))
        if len(private.sweep) > 1:
            yield charts.limit_chart(private.sweep, firm=plan.policy.variant == "hard")


def _source(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text("utf-8")


def _hash(source: str) -> str:
    return f"'sha256-{b64encode(sha256(source.encode()).digest()).decode()}'"
