"""Strategies side by side."""

from collections import defaultdict

from nominate_openreview.core.words import percent
from nominate_openreview.planning.results import Comparison, Strategy
from nominate_openreview.report.phrases import ASSUMED, loss
from nominate_openreview.report.text import Block, Grid, Heading, Lines

_MARKS = {"!": "goes over a limit", "?": "not proved best in the time limit"}
_LOSES = {"named": "the papers that nominate them", "authored": "every paper that they wrote"}
_SHOWN = {"present": "now", "repairs only": "fixes only"}
"""The strategies whose public name is not the plain word."""
_NAMES = (
    "basic keeps the expected loss lowest; hard allows nobody more papers than the limit; soft "
    "allows more at a price; any-loss keeps the chance of any loss lowest. random and greedy take "
    "the papers one at a time."
)


def comparison_view(comparison: Comparison, *, verbose: bool = False) -> list[Block]:
    """A row for each distinct plan, and which to choose."""
    groups: dict[str, dict[str, Strategy]] = defaultdict(dict)
    for strategy in comparison.strategies:
        groups[strategy.same_as].setdefault(strategy.name, strategy)
    plans = {
        "; ".join(_SHOWN.get(name, name) + _mark(s) for name, s in group.items()): next(
            iter(group.values())
        )
        for group in groups.values()
    }
    header = ["Way to nominate", "Edits", "Failing", "Expected loss", "Largest loss"]
    rows = [
        [
            names,
            str(s.changes),
            str(s.rung.broken),
            loss(s.rung.expected_loss),
            str(s.rung.largest_loss),
        ]
        for names, s in plans.items()
    ]
    marks = {_mark(strategy).strip() for strategy in comparison.strategies}
    blocks: list[Block] = [
        Lines([_choice(comparison)]),
        Grid(header, rows, numeric=range(1, 5)),
        Lines(
            [
                "Failing nominations count as lost, and a reviewer who does not review loses "
                f"{_LOSES[comparison.sanction]}. The largest loss is the most that one of them "
                "could cost. Authors who were not looked up count as qualified.",
                *(f"{mark} {meaning}" for mark, meaning in _MARKS.items() if mark in marks),
                _NAMES,
                comparison.trade_off,
                ASSUMED,
            ]
        ),
    ]
    if not verbose:
        return blocks
    for sanction in _LOSES:
        figures = {names: getattr(strategy, sanction) for names, strategy in plans.items()}
        rows = [
            [n, loss(f.expected_loss), percent(f.any_loss), str(f.largest_loss)]
            for n, f in figures.items()
        ]
        blocks += [Heading(f"Risk from reviewers alone, under the {sanction} sanction")]
        blocks += [
            Grid([header[0], "Expected loss", "Any loss", "Largest"], rows, numeric=(1, 2, 3))
        ]
    return blocks


def _choice(comparison: Comparison) -> str:
    if comparison.recommended == "repairs only":
        return (
            'Recommended: "fixes only", which `check --fix` makes. What the other plans gain '
            "depends on assumptions alone."
        )
    return 'Recommended: "this plan", which is what `plan` makes with the same flags.'


def _mark(strategy: Strategy) -> str:
    solved = strategy.family in ("baseline", "variant", "sweep")
    if solved and strategy.breaks_rules:
        return " !"
    return " ?" if strategy.optimal is False else ""
