"""What a reply from OpenReview means, when it is not the data that was asked for."""

import math
from datetime import UTC, datetime, timedelta
from typing import Any

from requests import Response

from nominate_openreview.core.errors import PlatformError
from nominate_openreview.core.words import local_time

Json = dict[str, Any]


class NoAnswerError(PlatformError):
    """A 5xx, a timeout or a dropped connection. The request may or may not have taken effect."""


class LineError(NoAnswerError):
    """An untrusted certificate or a failing proxy. Asking again would not help."""


class MalformedError(PlatformError):
    """A reply that is not what the API promises."""

    def __init__(self, what: str) -> None:
        super().__init__(f"OpenReview sent a malformed reply: {what}. Try again in a few minutes.")


class RefusedError(PlatformError):
    """OpenReview said no. The request took no effect."""

    def __init__(self, message: str, status: int, words: str) -> None:
        super().__init__(message)
        self.status = status
        self.words = words
        """The reason in the server's own words."""


class SessionError(RefusedError):
    """The token is expired or refused, or the server wants a browser challenge."""


class DeadLoginError(SessionError):
    """The token is no longer taken. Nothing more can be read without a new login."""

    def __init__(self, message: str, words: str) -> None:
        super().__init__(message, 401, words)


class CaptchaError(RefusedError):
    """Too many edits in an hour."""


class RateLimitError(RefusedError):
    """Too many requests."""

    def __init__(self, words: str, seconds: float | None) -> None:
        when = "in an hour"
        if seconds is not None:
            moment = local_time(datetime.now(UTC) + timedelta(seconds=seconds))
            when = f"in {math.ceil(seconds / 60)} min, at {moment}"
        super().__init__(f"OpenReview's rate limit is used up. Come back {when}.", 429, words)
        self.seconds = seconds


def proxy_failure(how: str) -> LineError:
    """The error for a proxy that fails. Its address is not shown: it may hold a password."""
    return LineError(
        f"The proxy between you and OpenReview failed ({how}). "
        "Correct or unset HTTPS_PROXY and ALL_PROXY, or your system's proxy setting, and try again."
    )


def error_in(response: Response, secrets: set[str]) -> PlatformError | None:
    """The error that a reply amounts to, or None for a 200 with a JSON object."""
    try:
        body = response.json()
    except ValueError:
        body = None
    status = response.status_code
    if status == 200 and isinstance(body, dict):
        return None
    if status < 300:
        page = response.text.lstrip().startswith("<")
        return MalformedError("a web page, perhaps a challenge" if page else "not a JSON object")
    body = body if isinstance(body, dict) else {}
    words = _words(body) or response.reason or "no reason given"
    for secret in secrets.copy():  # Another thread may be logging in.
        words = words.replace(secret, "[hidden]")
    return _failure(response, body, words)


def _failure(response: Response, body: Json, words: str) -> PlatformError:
    status = response.status_code
    name = body.get("name")
    if status >= 500 or status == 408:
        return NoAnswerError(f"OpenReview is failing ({status}: {words}). Try again shortly.")
    if status < 400:
        return MalformedError(f"a redirect ({status}), which is never followed")
    if status == 407:
        return proxy_failure("it asks for a login")
    if status == 429:
        return RateLimitError(words, _seconds_to_wait(response, body))
    if status == 401:
        advice = "Run `nominate-or login`, then try again."
        return DeadLoginError(f"The login has expired or was refused ({words}). {advice}", words)
    if name == "ChallengeRequiredError":
        advice = "Open OpenReview in a browser, run `nominate-or login`, then try again."
        return SessionError(f"OpenReview asks for a challenge ({words}). {advice}", status, words)
    if name == "HumanVerificationRequiredError":
        return CaptchaError(f"OpenReview asks for a captcha ({words}).", status, words)
    advice = "Check in a browser that this account may do that."
    return RefusedError(f"OpenReview refused ({status}: {words}). {advice}", status, words)


def _words(body: Json) -> str:
    several = body.get("errors")
    errors = [body, *(several if isinstance(several, list) else [])]
    messages = (str(e["message"]) for e in errors if isinstance(e, dict) and e.get("message"))
    return "; ".join(dict.fromkeys(messages)).encode(errors="replace").decode()


def _seconds_to_wait(response: Response, body: Json) -> float | None:
    stated = response.headers.get("Retry-After", "")
    if not stated.isdecimal():
        try:
            reset = datetime.fromisoformat(body["details"]["resetTime"])
            return max(0.0, (reset - datetime.now(UTC)).total_seconds())
        except (KeyError, TypeError, ValueError):
            stated = response.headers.get("ratelimit-reset", "")
    return min(float(stated), 86_400) if stated.isdecimal() else None
