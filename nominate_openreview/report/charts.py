"""The numbers behind the report's charts. All are horizontal bars, which suit a phone."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from nominate_openreview.core.plan import RiskFigures, Scenario
from nominate_openreview.core.words import count, percent
from nominate_openreview.planning.results import Strategy
from nominate_openreview.report.phrases import loss

MOST_ROWS = 10

_ROWS_A_SERIES = 7
_VISIBLE = 0.001

Loads = Mapping[str, Counter[str]]
"""How many papers name each person, under the name of each series."""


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


def load_chart(sides: Loads, room: Callable[[str], float], bound: str) -> Chart:
    """The people who are over a bound, then the busiest."""
    *_, planned = sides.values()
    peak = Counter[str]()
    for loads in sides.values():
        peak |= loads
    people = sorted(peak, key=lambda w: (peak[w] <= room(w), -peak[w], -planned[w], w))
    shown = people[:MOST_ROWS]
    rooms = [room(who) for who in shown]
    most = max([1, *(peak[who] for who in shown), *filter(math.isfinite, rooms)])

    def bar(load: int, room: float) -> Bar:
        return Bar(load / most, f"{load:,}" + f" of {room:g}" * math.isfinite(room), load > room)

    series = {name: [bar(loads[who], room(who)) for who in shown] for name, loads in sides.items()}
    marks = [each / most if math.isfinite(each) else None for each in rooms]
    note = "Papers that name each person." + f" The line is {bound}." * any(
        mark is not None for mark in marks
    )
    return Chart("Load per nominee", note + _part(shown, people), shown, series, marks)


def spread_chart(sides: Loads, room: Callable[[str], float]) -> Chart:
    """Everyone, where there are too many nominees to give each a row."""
    most = max(max(loads.values(), default=1) for loads in sides.values())
    spans = list(
        pairwise([*(start for start in (1, 2, 3, 4, 5, 7, 11, 21) if start <= most), most + 1])
    )
    labels = [f"Named on {_span(*span)} paper{'s' * (span != (1, 2))}" for span in spans]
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
    return Chart("Nominees by load", "How many people carry each load.", labels, series)


def members_chart(chores: Mapping[str, Sequence[str]]) -> Chart:
    """Who has the most to record."""
    members = sorted(chores, key=lambda who: (-len(chores[who]), who))
    shown, most = members[:MOST_ROWS], max(map(len, chores.values()))
    bars = [Bar(len(chores[who]) / most, f"{len(chores[who]):,}") for who in shown]
    note = "The changes that fall to each member." + _part(shown, members)
    return Chart("Changes to record", note, shown, {"This plan": bars})


def loss_chart(sides: Mapping[str, tuple[Scenario, RiskFigures]]) -> Chart:
    """The chance of losing so many papers: those that a rung counts as lost, and then more."""
    chances = {name: [0.0] * r.lost + list(rest.distribution) for name, (r, rest) in sides.items()}
    # Rows of one width would be stretched by one series' far tail, and hide the other in a row.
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
    rounds = max(rest.simulated_draws or 0 for _, rest in sides.values())
    note = "A broken paper counts as lost. " * any(rung.lost for rung, _ in sides.values())
    note += f"Simulated {rounds:,} times" if rounds else "Exact"
    note += ", given the assumed risks. The least likely outcomes are left out."
    return Chart("Chance of losing papers", note, [f"{_span(*s)} lost" for s in shown], series)


def _edges(chances: Sequence[float]) -> set[int]:
    """Where one series' rows begin: one for each likely count, or equal steps if there are many."""
    likely = [lost for lost, chance in enumerate(chances) if chance >= _VISIBLE]
    if 0 < len(likely) <= _ROWS_A_SERIES:
        return {edge for lost in likely for edge in (lost, lost + 1)}
    below = list(accumulate(chances))
    least, most = bisect_left(below, _VISIBLE), bisect_left(below, 0.99)
    step = math.ceil((most - least + 1) / _ROWS_A_SERIES)
    # To lose the fewest possible is an outcome of its own, however wide the other rows are.
    alone = [least + 1] * (chances[least] >= 0.05)
    return {*range(least, most + step + 1, step), *alone}


def limit_chart(sweep: Sequence[Strategy], *, firm: bool) -> Chart:
    """What each limit would cost, and what it would protect."""
    rungs = [each.rung for each in sweep]
    dearest = max(each.expected_loss for each in rungs) or 1
    largest = max(each.largest_loss for each in rungs) or 1
    series = {
        "Largest single loss": [
            Bar(each.largest_loss / largest, count(each.largest_loss, "paper")) for each in rungs
        ],
        "Expected papers lost": [
            Bar(each.expected_loss / dearest, loss(each.expected_loss)) for each in rungs
        ],
    }
    labels = [
        f"{'At most' if firm else 'Aiming at'} {each.limit} a nominee"
        + f", {each.unserved:,} unserved" * bool(each.unserved)
        for each in sweep
    ]
    note = (
        "The plan made again under other limits. Each series has its own scale. "
        "Authors who were not looked up count as qualified."
    )
    return Chart("Spreading the load", note, labels, series)


def _span(start: int, end: int | None) -> str:
    if end is None:
        return f"{start:,} or more"
    return f"{start:,}" if end == start + 1 else f"{start:,} to {end - 1:,}"


def _part(shown: Sequence[str], everyone: Sequence[str]) -> str:
    return f" The first {len(shown)} of {len(everyone):,}." * (len(shown) < len(everyone))
