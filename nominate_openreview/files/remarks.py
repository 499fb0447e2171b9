"""Collect what is wrong with the user's files, so that they can mend it all in one go."""

from dataclasses import dataclass, field

from nominate_openreview.core.errors import InputError
from nominate_openreview.core.words import count

_MOST_LISTED = 200


@dataclass
class Remarks:
    """Problems stop the run; warnings travel with the plan."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def raise_problems(self) -> None:
        """Raise one error that lists every problem, if there is any."""
        if self.problems:
            lines = self.problems[:_MOST_LISTED]
            if len(self.problems) > _MOST_LISTED:
                lines.append(f"... and {len(self.problems) - _MOST_LISTED:,} more.")
            heading = f"{count(len(self.problems), 'problem')} to mend:"
            raise InputError("\n  ".join([heading, *lines]))
