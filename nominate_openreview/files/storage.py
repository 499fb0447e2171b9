"""Where the token, the cache and the receipts live, and writing that survives a crash."""

import os
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import platformdirs

from nominate_openreview.core.errors import InputError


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
        """The file that lists what applying a plan replaced."""
        return self.data / "receipts" / f"{plan}-{file_key(server)[:8]}.json"

    def lock(self, server: str) -> Path:
        """The file that is locked while edits are sent to a server."""
        return self.data / "locks" / f"{file_key(server)}.lock"

    def plan(self, plan: str) -> Path:
        """The copy of a plan that was applied."""
        return self.data / "plans" / f"{plan}.json"


def write_private(path: Path, text: str) -> None:
    """Replace a file, durably, with one that only its owner can read."""
    try:
        target = path.resolve()
        if target.exists() and not target.is_file():
            raise InputError(f"{path} is not an ordinary file. Choose another name.")
        make_private_folder(target.parent)
        descriptor, name = tempfile.mkstemp(dir=target.parent, prefix=".", suffix=".part")
        try:
            with os.fdopen(descriptor, "w", encoding="utf-8", errors="replace", newline="") as file:
                file.write(text)
                file.flush()
                os.fsync(descriptor)
            Path(name).replace(target)
        finally:
            Path(name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Check the folder and its free space."
        ) from error
    # The file is written. Some file systems cannot sync a folder, and that is no failure.
    with suppress(OSError):
        _sync(target.parent)


def make_private_folder(folder: Path) -> None:
    """Make a folder and any missing parents, for their owner only."""
    # mkdir(parents=True) would give the parents the usual, wider mode.
    for parent in reversed((folder, *folder.parents)):
        if not parent.exists():
            parent.mkdir(mode=0o700, exist_ok=True)


def _sync(folder: Path) -> None:
    """Make the rename itself survive a power cut."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
