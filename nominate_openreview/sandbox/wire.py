"""What passes over the wire."""

import time
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]

HOUR = 3_600_000
DAY = 24 * HOUR


def now() -> int:
    """Epoch milliseconds, as the API counts time."""
    return int(time.time() * 1000)


@dataclass(frozen=True)
class Request:
    """One request, as it was received."""

    api: str
    method: str
    path: str
    query: dict[str, str]
    body: Any
    authorization: str

    @property
    def is_edit(self) -> bool:
        """It asks for a change."""
        return (self.method, self.path) == ("POST", "/notes/edits")


class ApiError(Exception):
    """A refusal, in the API's shape."""

    def __init__(self, status: int, name: str, message: str, **details: Any) -> None:
        super().__init__(message)
        self.status = status
        self.body = {
            "name": name,
            "message": f"{message} (sandbox-request)",
            "status": status,
            "details": {"reqId": "sandbox-request", **details},
        }
