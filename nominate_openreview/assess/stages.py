"""Career stages, from the free text that people write as their position."""

import re
from functools import lru_cache

from nominate_openreview.core.rules import Stage

# The first match wins: a "Research Assistant Professor" is faculty, a "PhD Intern" is a PhD.
_PATTERNS: tuple[tuple[Stage, str], ...] = (
    ("postdoc", r"post[- ]?doc|research (fellow|associate)\b"),
    ("student", r"pre[- ]?doc"),
    ("phd", r"\bph\.? ?d\b|\bd\.?phil|doctoral"),
    ("undergraduate", r"undergrad|bachelor|\bb\.?sc?\b|high school"),
    ("faculty", r"\bprof|lecturer|instructor|faculty|emerit|\breader\b"),
    ("student", r"student|\bintern\b|\bmaster|\bm\.?sc?\b|research assistant"),
    ("leader", r"director|\bc[et]o\b|chief|president|\bvp\b|manager|leader|\bhead\b|founder"),
    ("researcher", r"research|scientist|engineer|technical staff|fellow|developer"),
)


@lru_cache(maxsize=4096)
def career_stage(position: str | None) -> Stage | None:
    """The stage that a position suggests, or None if it suggests none."""
    text = (position or "").casefold()
    return next((stage for stage, pattern in _PATTERNS if re.search(pattern, text)), None)
