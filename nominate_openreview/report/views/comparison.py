"""Strategies side by side."""

from nominate_openreview.core.findings import Comparison, Strategy
from nominate_openreview.core.plan import RiskFigures
from nominate_openreview.core.words import percent
from nominate_openreview.report.blocks import Block, Grid, Heading, Lines
from nominate_openreview.report.views.phrases import ASSUMED, loss

_MARKS = {
    "!": "breaks a limit or a rule, which its figures do not count",
    "?": "not proved optimal in the time limit",
}


def comparison_view(comparison: Comparison) -> list[Block]:
    """One table for each sanction, the one that was solved for last."""
    # The sweep passes through the configured limit, which is among the variants already.
    strategies = list({strategy.name: strategy for strategy in comparison.strategies}.values())
    header = ["Strategy", "Expected loss", "Any loss", "Largest", "Changes", "Unserved"]
    blocks: list[Block] = [Heading(f"{comparison.venue or 'No venue'}: ways to nominate")]
    blocks += [Lines([f"The variants are solved for the {comparison.sanction} sanction."])]
    for sanction in sorted(("named", "authored"), key=comparison.sanction.__eq__):
        which = "that name them" if sanction == "named" else "that they wrote"
        rows = [_row(strategy, getattr(strategy, sanction)) for strategy in strategies]
        blocks += [Heading(f"If a reviewer's failure costs the papers {which} ({sanction})")]
        blocks += [Grid(header, rows, numeric=range(1, 6))]
    marks = [f"{mark} {_MARKS[mark]}" for mark in sorted(set(map(_mark, strategies)) - {""})]
    return [*blocks, Lines([*marks, comparison.trade_off, ASSUMED])]


def _mark(strategy: Strategy) -> str:
    return "!" if strategy.breaks_rules else "?" if strategy.optimal is False else ""


def _row(strategy: Strategy, figures: RiskFigures) -> list[str]:
    return [
        f"{strategy.name} {_mark(strategy)}".strip(),
        loss(figures.expected_loss),
        percent(figures.any_loss),
        *map(str, (figures.largest_loss, strategy.changes, strategy.unserved)),
    ]
