"""Ways in which a request can go wrong, to be injected at will."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from nominate_openreview.sandbox.wire import ApiError, Request

Kind = Literal[
    "500", "drop", "lost-reply", "late-500", "html", "malformed", "401", "403", "challenge",
    "short-429", "long-429", "no-profiles",
]  # fmt: skip

TAKES_EFFECT = ("lost-reply", "late-500")
"""The request is carried out, and only its reply goes wrong."""


@dataclass(frozen=True)
class Reply:
    """A reply, ready to be sent."""

    status: int
    text: str
    headers: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, error: ApiError, **headers: str) -> "Reply":
        """The reply that carries a refusal."""
        return cls(error.status, json.dumps(error.body), headers)


@dataclass
class Fault:
    """Hits `times` matching requests after the first `skip`. A function runs just before each."""

    effect: Kind | Callable[[], object]
    matches: Callable[[Request], bool]
    skip: int = 0
    times: int = 1

    def strikes(self, request: Request) -> bool:
        """Count a request, and say whether it is hit."""
        if not self.matches(request):
            return False
        self.skip -= 1
        return -self.times <= self.skip < 0


def too_many(seconds: int) -> Reply:
    """A 429."""
    error = ApiError(429, "RateLimitError", f"Too many requests. Try again in {seconds} seconds")
    return Reply.of(error, **{"Retry-After": str(seconds)})


def broken_reply(kind: Kind) -> Reply | None:
    """What a fault sends. None drops the connection."""
    failure = Reply.of(ApiError(500, "InternalError", "Something went wrong"))
    challenge = ApiError(403, "ChallengeRequiredError", "Challenge verification required")
    return {
        "500": failure,
        "late-500": failure,
        "html": Reply(200, "<html>Checking your browser</html>", {"Content-Type": "text/html"}),
        "malformed": Reply(200, '{"notes": ['),
        "no-profiles": Reply(200, '{"profiles": []}'),
        "401": Reply.of(ApiError(401, "TokenExpiredError", "Token has expired")),
        "403": Reply.of(ApiError(403, "ForbiddenError", "You do not have permission to see this")),
        "challenge": Reply.of(challenge),
        "short-429": too_many(0),
        "long-429": too_many(2460),
    }.get(kind)
