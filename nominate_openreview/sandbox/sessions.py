"""Logins, second factors and tokens."""

import base64
import json
import secrets
import time

from nominate_openreview.sandbox.wire import ApiError, Json
from nominate_openreview.sandbox.world import Account, World

_HOUR, _WEEK = 3600, 7 * 24 * 3600


class Sessions:
    """Who holds which token."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._pending: dict[str, tuple[Account, int]] = {}
        self.tokens: dict[str, tuple[Account, float]] = {}

    def log_in(self, body: Json) -> Json:
        """`POST /login`. An account with a second factor gets a 200 with no token."""
        account = self._world.account_of(body.get("id") or "")
        if account is None or body.get("password") != account.password:
            raise ApiError(400, "Error", "Invalid username or password")
        seconds = min(body.get("expiresIn") or _HOUR, _WEEK)
        if account.code is None:
            return self._issue(account, seconds)
        pending = secrets.token_hex(8)
        self._pending[pending] = account, seconds
        return {
            "mfaPending": True,
            "mfaPendingToken": pending,
            "mfaMethods": [account.mfa_method],
            "preferredMethod": account.mfa_method,
        }

    def verify(self, body: Json) -> Json:
        """`POST /mfa/verify`."""
        account, seconds = self._pending.get(body.get("mfaPendingToken", ""), (None, 0))
        if account is None or body.get("code") != account.code:
            raise ApiError(400, "Error", "Invalid verification code")
        return self._issue(account, seconds)

    def holder(self, authorization: str) -> Account:
        """The account behind a request."""
        scheme, _, token = authorization.partition(" ")
        if scheme != "Bearer":
            raise ApiError(403, "ChallengeRequiredError", "Challenge verification required")
        account, expires = self.tokens.get(token, (None, 0))
        if account is None or expires < time.time():
            raise ApiError(401, "TokenExpiredError", "Token has expired")
        return account

    def _issue(self, account: Account, seconds: int) -> Json:
        profile = {"id": account.id, "usernames": account.usernames, "emails": [account.email]}
        user = {"id": account.email, "profile": profile}
        expires = time.time() + seconds
        parts = ({"alg": "HS256", "typ": "JWT"}, {"user": user, "exp": int(expires)})
        encoded = (base64.urlsafe_b64encode(json.dumps(part).encode()).decode() for part in parts)
        token = ".".join([*(part.rstrip("=") for part in encoded), secrets.token_urlsafe(12)])
        self.tokens[token] = account, expires
        return {"token": token, "user": user}
