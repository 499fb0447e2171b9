"""Every error that the tool raises on purpose. A message names the cause and the next step."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches

from nominate_openreview.core.words import count

_MOST_LISTED = 200


class NominateError(Exception):
    """The root of all deliberate errors."""


class InputError(NominateError, ValueError):
    """A file, setting or argument that cannot be used."""


class UsageError(InputError):
    """Flags that make no sense, alone or together."""


class NoSuchVenueError(InputError):
    """OpenReview has no venue under this name, or has none yet."""


class PlatformError(NominateError):
    """OpenReview could not be reached, or did not give what was asked."""


class InternalError(NominateError):
    """The tool caught a fault of its own before it could do harm."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence naming the nearest known spelling, or nothing if none is near."""
    nearest = get_close_matches(word, list(known), n=1)
    return f" Did you mean {nearest[0]!r}?" if nearest else ""


@dataclass
class Diagnostics:
    """What is wrong with the user's files, collected so that they can fix it all in one go."""

    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """One line for each table, saying what was understood."""

    def raise_errors(self) -> None:
        """Raise one error that lists every problem, if there is any."""
        if self.errors:
            lines = self.errors[:_MOST_LISTED]
            if len(self.errors) > _MOST_LISTED:
                lines.append(f"... and {len(self.errors) - _MOST_LISTED:,} more.")
            heading = f"{count(len(self.errors), 'problem')} to fix:"
            raise InputError("\n  ".join([heading, *lines]))
