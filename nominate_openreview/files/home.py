"""Where the token, the cache and the receipts live."""

import os
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import platformdirs


def file_key(*parts: str) -> str:
    """A file name for any text, safe on every file system."""
    return sha256(ascii(parts).encode()).hexdigest()[:24]


@dataclass(frozen=True)
class Home:
    """The folders for what must be kept and for what can be fetched again."""

    data: Path
    cache: Path

    @classmethod
    def at(cls, folder: Path) -> "Home":
        """Everything under one folder."""
        return cls(folder, folder / "cache")

    @classmethod
    def from_environment(cls) -> "Home":
        """`NOMINATE_OR_HOME`, or the platform's own places."""
        if folder := os.environ.get("NOMINATE_OR_HOME"):
            return cls.at(Path(folder).expanduser())
        return cls(
            platformdirs.user_data_path("nominate-or"), platformdirs.user_cache_path("nominate-or")
        )

    def token(self, server: str) -> Path:
        """One token a server, so that none is ever sent to another."""
        return self.data / "tokens" / f"{file_key(server)}.json"

    def receipt(self, server: str, plan: str) -> Path:
        """The record of what applying a plan replaced."""
        return self.data / "receipts" / f"{plan}-{file_key(server)[:8]}.json"

    def lock(self, server: str) -> Path:
        """Held while writing to a server."""
        return self.data / "locks" / f"{file_key(server)}.lock"

    def plan(self, plan: str) -> Path:
        """The copy of a plan that was applied."""
        return self.data / "plans" / f"{plan}.json"
