"""Writing files so that a crash leaves either the old one or the new one."""

import os
import tempfile
from pathlib import Path

from nominate_openreview.core.errors import InputError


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
        _sync(target.parent)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Check the folder and its free space."
        ) from error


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
