"""Results as CSV, for scripts and spreadsheets."""

import csv
import io
from collections.abc import Iterable, Sequence

from nominate_openreview.core.findings import Finding
from nominate_openreview.core.plan import Plan
from nominate_openreview.planning.results import Check, Comparison, Pick, Reason
from nominate_openreview.report.text import printable

_FIGURES = ("expected_loss", "any_loss", "largest_loss")
_STRATEGY = ("name", "family", "limit", "changes", "unserved", "breaks_rules")


def as_csv(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    """A table in which no text can run as a formula."""
    return _written(header, (map(_cell, row) for row in rows))


def _written(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        value = "|".join(value)
    return _text(value) if isinstance(value, str) else value


def _text(value: str | None) -> str | None:
    if not value or (value[0] not in " =+-@" and value.isprintable()):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def picks_csv(picks: Iterable[Pick]) -> str:
    """A row a paper. It can be read back as a papers table, with the plan as the current state."""
    header = "id,number,title,authorids,current,nominee,changed,reason,runner_up,stability"
    # Each column's type is known, and asking cell by cell would double the time of a large sheet.
    rows = (
        (
            _text(paper.id),
            paper.number,
            _text(paper.title),
            _text("|".join(paper.authors)),
            _text("|".join(paper.current)),
            _text(nominee),
            "yes" if changed else "no",
            _text(reason.text),
            _text(runner_up),
            stability,
        )
        for paper, nominee, changed, reason, runner_up, stability in picks
    )
    return _written(header.split(","), rows)


def plan_csv(plan: Plan) -> str:
    """The same rows, from a finished plan."""
    return picks_csv(
        Pick(p, p.nominee, plan.changes(p), Reason(p.why, p.reason), p.runner_up, p.stability)
        for p in plan.papers
    )


def findings_csv(checks: Iterable[Check]) -> str:
    """A row for each finding, with its venue last."""
    rows = (
        [*finding.model_dump().values(), check.venue]
        for check in checks
        for finding in check.findings
    )
    return as_csv([*Finding.model_fields, "venue"], rows)


def comparison_csv(comparison: Comparison) -> str:
    """A row a strategy."""
    figures = [(sanction, figure) for sanction in ("named", "authored") for figure in _FIGURES]
    rows = (
        [
            *(getattr(strategy, key) for key in _STRATEGY),
            *(getattr(getattr(strategy, sanction), figure) for sanction, figure in figures),
            strategy.rung.broken,
            strategy.rung.expected_loss,
            strategy.same_as,
        ]
        for strategy in comparison.strategies
    )
    return as_csv([*_STRATEGY, *map("_".join, figures), "broken", "expected_loss", "same_as"], rows)
