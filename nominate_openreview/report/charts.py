"""The numbers behind the report's charts. All are horizontal bars, which suit a phone."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from nominate_openreview.core.plan import RiskFigures, Scenario
from nominate_openreview.core.words import count, percent, sentences
from nominate_openreview.planning.results import Strategy
from nominate_openreview.report.phrases import loss

MOST_ROWS = 10

_ROWS_PER_SERIES = 7
_VISIBLE = 0.001

Loads = Mapping[str, Counter[str]]
"""How many papers nominate each person, by the name of the series."""


class Bar(NamedTuple):
    """A length from 0 to 1, and the figure that it stands for."""

    length: float
    text: str
    over: bool = False


class Chart(NamedTuple):
    """For each label, a bar from each series, and perhaps a mark that no bar should pass."""

    title: str
    note: str
    labels: list[str]
    series: dict[str, list[Bar]]
    marks: Sequence[float | None] = ()


def load_chart(
    sides: Loads, room: Callable[[str], float], bound: str, label: Callable[[str], str]
) -> Chart:
    """How many papers nominate each person: first those who are over a bound, then the busiest."""
    *_, planned = sides.values()
    peak = Counter[str]()
    for loads in sides.values():
        peak |= loads
    people = sorted(peak, key=lambda w: (peak[w] <= room(w), -peak[w], -planned[w], w))
    shown = people[:MOST_ROWS]
    rooms = [room(who) for who in shown]
    most = max([1, *(peak[who] for who in shown), *filter(math.isfinite, rooms)])

    def bar(load: int, room: float) -> Bar:
        text = f"{load:,} of {room:g}" if math.isfinite(room) else f"{load:,}"
        return Bar(load / most, text, load > room)

    series = {name: [bar(loads[who], room(who)) for who in shown] for name, loads in sides.items()}
    marks = [each / most if math.isfinite(each) else None for each in rooms]
    note = sentences(
        "How many papers nominate each person.",
        f"The line is {bound}." if any(map(math.isfinite, rooms)) else "",
        _how_many_shown(shown, people),
    )
    return Chart("Papers per nominee", note, list(map(label, shown)), series, marks)


def spread_chart(sides: Loads, room: Callable[[str], float]) -> Chart:
    """How many people have each load, for when there are too many to give each a row."""
    most = max(max(loads.values(), default=1) for loads in sides.values())
    spans = list(
        pairwise([*(start for start in (1, 2, 3, 4, 5, 7, 11, 21) if start <= most), most + 1])
    )
    labels = ["1 paper" if span == (1, 2) else f"{_span(*span)} papers" for span in spans]
    people = {
        name: [sum(start <= load < end for load in loads.values()) for start, end in spans]
        for name, loads in sides.items()
    }
    top = max(map(max, people.values())) or 1
    series = {name: [Bar(n / top, f"{n:,}") for n in each] for name, each in people.items()}
    if any(math.isfinite(room(who)) for loads in sides.values() for who in loads):
        labels.append("Of all these, over a cap or maximum")
        for name, loads in sides.items():
            over = sum(load > room(who) for who, load in loads.items())
            series[name].append(Bar(min(1, over / top), f"{over:,}", over > 0))
    note = "How many people are nominated on each number of papers."
    return Chart("Nominees by number of papers", note, labels, series)


def members_chart(edits_by_member: Mapping[str, int]) -> Chart:
    """The members of a lab who have the most edits to make."""
    members = sorted(edits_by_member, key=lambda who: (-edits_by_member[who], who))
    shown = members[:MOST_ROWS]
    most = max(edits_by_member.values())
    bars = [Bar(edits_by_member[who] / most, f"{edits_by_member[who]:,}") for who in shown]
    note = sentences(
        "The recommended edits that each member makes.", _how_many_shown(shown, members)
    )
    return Chart("Edits per member", note, shown, {"Planned": bars})


def loss_chart(sides: Mapping[str, tuple[Scenario, RiskFigures]]) -> Chart:
    """The chance of losing each number of papers, counting those that fail as lost."""
    chances = {
        name: [0.0] * scenario.lost + list(residual.distribution)
        for name, (scenario, residual) in sides.items()
    }
    # With rows of equal width, a long tail in one series would squeeze the other into one row.
    edges = sorted({0}.union(*map(_edges, chances.values())))
    rows = {
        span: [min(1.0, math.fsum(each[slice(*span)])) for each in chances.values()]
        for span in zip(edges, [*edges[1:], None], strict=True)
    }
    least = min([_VISIBLE, *sorted(filter(None, map(max, rows.values())))[-2:]])
    shown = {span: row for span, row in rows.items() if max(row) >= least}
    top = max(map(max, shown.values()))
    series = {
        name: [Bar(row[at] / top, percent(row[at]) if row[at] else "0%") for row in shown.values()]
        for at, name in enumerate(chances)
    }
    draws = max(residual.simulated_draws or 0 for _, residual in sides.values())
    has_failures = any(scenario.lost for scenario, _ in sides.values())
    method = f"Simulated {draws:,} times" if draws else "Exact"
    note = sentences(
        "Failing nominations count as lost." if has_failures else "",
        f"{method}, given the assumed risks. The least likely outcomes are left out.",
    )
    return Chart("Chance of losing papers", note, [f"{_span(*s)} lost" for s in shown], series)


def _edges(chances: Sequence[float]) -> set[int]:
    """Where one series' rows begin: one for each likely count, or equal steps if there are many."""
    likely = [lost for lost, chance in enumerate(chances) if chance >= _VISIBLE]
    if 0 < len(likely) <= _ROWS_PER_SERIES:
        return {edge for lost in likely for edge in (lost, lost + 1)}
    below = list(accumulate(chances))
    least = bisect_left(below, _VISIBLE)
    most = bisect_left(below, 0.99)
    step = math.ceil((most - least + 1) / _ROWS_PER_SERIES)
    edges = set(range(least, most + step + 1, step))
    if chances[least] >= 0.05:
        # The best outcome gets a row of its own, however wide the other rows are.
        edges.add(least + 1)
    return edges


def limit_chart(sweep: Sequence[Strategy], *, firm: bool) -> Chart:
    """What each limit would cost, and what it would protect."""
    scenarios = [each.rung for each in sweep]
    most_expected = max(each.expected_loss for each in scenarios) or 1
    largest = max(each.largest_loss for each in scenarios) or 1
    series = {
        "Largest single loss": [
            Bar(each.largest_loss / largest, count(each.largest_loss, "paper"))
            for each in scenarios
        ],
        "Expected papers lost": [
            Bar(each.expected_loss / most_expected, loss(each.expected_loss)) for each in scenarios
        ],
    }
    labels = []
    for each in sweep:
        unserved = f", {each.unserved:,} left with no nominee" if each.unserved else ""
        labels.append(f"{'At most' if firm else 'Aiming at'} {each.limit} per nominee{unserved}")
    note = (
        "The plan made again under other limits. Each series has its own scale. "
        "Authors who were not looked up count as qualified."
    )
    return Chart("Spreading the load", note, labels, series)


def _span(start: int, end: int | None) -> str:
    if end is None:
        return f"{start:,} or more"
    return f"{start:,}" if end == start + 1 else f"{start:,} to {end - 1:,}"


def _how_many_shown(shown: Sequence[str], everyone: Sequence[str]) -> str:
    if len(shown) == len(everyone):
        return ""
    return f"The first {len(shown)} of {len(everyone):,} are shown."
