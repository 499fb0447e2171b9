"""The flags that several commands share, and the exit codes."""

import math
import re
from dataclasses import dataclass, fields
from enum import IntEnum, StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from nominate_openreview.core.errors import UsageError
from nominate_openreview.core.terms import (
    DEFAULT_LIMIT,
    DEFAULT_PENALTY,
    DEFAULT_TIME_LIMIT,
    Method,
    Sanction,
    Variant,
)


class Exit(IntEnum):
    """How a command ended."""

    DONE = 0
    ERROR = 1
    USAGE = 2
    ATTENTION = 3
    NO_CONSENT = 4
    INTERRUPTED = 130


class NoConsentError(Exception):
    """The user left at a question."""


def attention_if(needed: object) -> Exit:
    """The exit code of a command that ran to its end: 3 if something needs attention."""
    return Exit.ATTENTION if needed else Exit.DONE


class Format(StrEnum):
    """How a result is printed."""

    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    MARKDOWN = "markdown"


_VENUE = Option(metavar="V", help="A venue such as icml2027, its full id, or its page's address.")

Venue = Annotated[str, _VENUE]
OptionalVenue = Annotated[str | None, _VENUE]
Papers = Annotated[
    Path | None,
    Option(metavar="FILE", help="A spreadsheet of papers, in place of your submissions."),
]
PlanFile = Annotated[Path, Argument(metavar="PLAN", help="A plan saved with --out.")]
ConfigFile = Annotated[Path | None, Option(metavar="FILE", help="A TOML config; see `init`.")]
PeopleFile = Annotated[
    Path | None, Option(metavar="FILE", help="A table of what you know about people; see `init`.")
]
Field = Annotated[
    str | None, Option(metavar="KEY", help="The form's reviewer field, if it is not found.")
]
Refresh = Annotated[bool, Option("--refresh", help="Ignore cached profiles and publications.")]
AnyFormat = Annotated[Format, Option(help="How to print the result.")]
ShortFormat = Annotated[Literal["table", "json"], Option(help="How to print the result.")]
Encoding = Annotated[
    str | None, Option(metavar="NAME", help="For tables that are not UTF-8, such as cp1250.")
]
LookUp = Annotated[
    bool, Option("--look-up", help="With --papers: log in, and check who qualifies.")
]
Pins = Annotated[
    list[str] | None,
    Option(metavar="PAPER=PERSON", help="Choose a paper's nominee. Can be repeated."),
]
Exclusions = Annotated[
    list[str] | None, Option(metavar="PERSON", help="Do not nominate them. Can be repeated.")
]
Confirm = Annotated[bool, Option("--confirm", help="Ask you to confirm, then save to OpenReview.")]
Yes = Annotated[bool, Option("--yes", help="Confirm every change without being asked.")]
FixesOnly = Annotated[bool, Option("--fixes-only", help="Leave out the optional changes.")]
DryRun = Annotated[bool, Option("--dry-run", help="List the edits, and send none.")]
Verbose = Annotated[bool, Option("--verbose", "-v", help="Show everything, and log each request.")]


@dataclass(frozen=True)
class Flags:
    """The planning flags. None leaves a choice to the config, and then to the venue."""

    variant: Annotated[
        Variant | None,
        Option(help="What to keep low. Default: soft, or basic if the sanction is authored."),
    ] = None
    limit: Annotated[
        int | None,
        Option(
            metavar="B", help=f"Papers per nominee, for soft and hard. Default: {DEFAULT_LIMIT}."
        ),
    ] = None
    penalty: Annotated[
        float | None,
        Option(
            metavar="L",
            help=f"For soft: the cost of each paper over the limit. Default: {DEFAULT_PENALTY}.",
        ),
    ] = None
    sanction: Annotated[
        Sanction | None,
        Option(
            help="What a reviewer who does not review loses: the papers that nominate them "
            "(named), or all that they wrote (authored). Default: the venue's rule."
        ),
    ] = None
    method: Annotated[Method | None, Option(help="How to solve. Default: exact.")] = None
    seed: Annotated[int | None, Option(metavar="N", help="For the methods that use chance.")] = None
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help=f"For one solve. Default: {DEFAULT_TIME_LIMIT:g}."),
    ] = None
    min_gain: Annotated[
        float | None,
        Option(metavar="X", help="How many expected papers an optional change must save."),
    ] = None
    max_changes: Annotated[int | None, Option(metavar="K", help="The most edits to make.")] = None
    config: ConfigFile = None
    people: PeopleFile = None
    pin: Pins = None
    exclude: Exclusions = None
    field: Field = None
    encoding: Encoding = None
    refresh: Refresh = False
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the result as JSON.")] = None
    format: AnyFormat = Format.TABLE

    def __post_init__(self) -> None:
        if self.limit is not None and self.limit < 1:
            raise UsageError(f"--limit must be at least 1, not {self.limit}.")
        if self.penalty is not None and not 0 <= self.penalty <= 1e6:
            raise UsageError(f"--penalty must be from 0 to 1000000, not {self.penalty}.")
        if self.time_limit is not None and not 0 < self.time_limit < math.inf:
            raise UsageError(f"--time-limit must be more than 0 seconds, not {self.time_limit}.")
        if self.min_gain is not None and not 0 <= self.min_gain <= 1e6:
            raise UsageError(f"--min-gain must be from 0 to 1000000, not {self.min_gain}.")
        if self.max_changes is not None and self.max_changes < 0:
            raise UsageError(f"--max-changes must be at least 0, not {self.max_changes}.")

    def arguments(self, *only: str) -> list[str]:
        """The flags that affect the result, or only some, as they would be typed again."""
        names = only or [
            each.name for each in fields(self) if each.name not in ("refresh", "out", "format")
        ]
        words = []
        for name in names:
            value = getattr(self, name)
            for each in value if isinstance(value, list) else [value]:
                if each is not None:
                    words += [f"--{name.replace('_', '-')}", str(each)]
        return words

    def choices(self) -> dict[str, Any]:
        """The flags as a config's `[plan]` table would have them."""
        plain = ("variant", "limit", "penalty", "sanction", "method", "seed", "time_limit", "field")
        given = {
            name: getattr(self, name) for name in (*plain, "min_gain", "max_changes", "exclude")
        }
        return given | {"pins": self._pins() or None}

    def _pins(self) -> dict[str, str]:
        pins: dict[str, str] = {}
        for text in self.pin or ():
            paper, person = _split_pin(text)
            if not (paper and person):
                raise UsageError(f"--pin takes PAPER=PERSON, such as 42=~Bo_Marsh2, not {text!r}.")
            if pins.setdefault(paper, person) != person:
                raise UsageError(f"--pin gives the paper {paper} two nominees. Keep one.")
        return pins


def _split_pin(text: str) -> tuple[str, str]:
    """The two sides of `PAPER=PERSON`. Either may be an address, with an `=` of its own."""
    found = re.fullmatch(r"(.*?)=(https?://.*|[^=]*)", text, re.DOTALL)
    return (found[1].strip(), found[2].strip()) if found else (text, "")
