"""A disk cache of look-ups. A lost entry costs one request and nothing else."""

import json
import os
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Generic, TypeVar

from pydantic import TypeAdapter

from nominate_openreview.files.storage import file_key, make_private_folder
from nominate_openreview.platform.client import Client

Value = TypeVar("Value")


class Cache(Generic[Value]):
    """One file an entry, so that a kill or a second run cannot spoil the rest."""

    def __init__(self, client: Client, kind: str, shape: type[Value], *, refresh: bool) -> None:
        # Per account too, since what a server shows depends on who asks.
        self._folder = client.home.cache / file_key(client.server.url, client.account) / kind
        self._shape = TypeAdapter(shape)
        self._not_before = time.time() if refresh else 0.0

    def get(self, key: str, max_age: timedelta) -> Value | None:
        """An entry that is fresh enough and intact."""
        try:
            entry = json.loads(self._path(key).read_bytes())
            now = time.time()
            if max(self._not_before, now - max_age.total_seconds()) <= entry["at"] <= now:
                return self._shape.validate_python(entry["value"])
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            pass
        return None

    def put(self, key: str, value: Value) -> None:
        """Keep an entry if the disk allows."""
        entry = {"at": time.time(), "value": self._shape.dump_python(value, mode="json")}
        # Not `write_private`, whose syncing cost a cold 99-paper plan 1 s instead of 0.1 s.
        # A torn entry is no valid JSON, and so counts as none.
        with suppress(OSError):
            if not self._folder.exists():
                make_private_folder(self._folder)
            with open(self._path(key), "w", encoding="ascii", opener=_for_owner) as file:
                file.write(json.dumps(entry))

    def _path(self, key: str) -> Path:
        return self._folder / f"{file_key(key)}.json"


def _for_owner(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)
