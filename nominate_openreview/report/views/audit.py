"""What `check` found."""

from nominate_openreview.core.findings import Audit, Finding
from nominate_openreview.core.words import count
from nominate_openreview.report.blocks import Block, Heading, Lines, section
from nominate_openreview.report.views.phrases import deadline_line


def audit_view(audit: Audit) -> list[Block]:
    """Each finding with its fix, then the time left."""
    found = count(len(audit.findings), "finding") if audit.findings else "No findings"
    deadline = [deadline_line(audit.deadline)] if audit.deadline else []
    return [
        Heading(f"{audit.venue}: the present nominations"),
        *section("Findings", list(map(_told, audit.findings))),
        Lines([f"{found} on {count(audit.papers, 'paper')}.", *deadline]),
    ]


def _told(finding: Finding) -> str:
    return f"{finding.problem} Fix: {finding.fix} {finding.link or ''}".strip()
