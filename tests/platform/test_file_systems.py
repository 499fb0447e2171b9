"""File systems that cannot sync a folder or lock a file, as some network drives."""

import errno
import os
import stat
from pathlib import Path

import pytest

from nominate_openreview import InputError
from nominate_openreview.files.storage import write_private
from nominate_openreview.recording.receipts import sole_writer


def fail_to_sync(monkeypatch, is_kind):
    def fsync(descriptor):
        if is_kind(os.fstat(descriptor).st_mode):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(os, "fsync", fsync)


def test_a_folder_that_cannot_be_synced_is_no_failure(monkeypatch):
    fail_to_sync(monkeypatch, stat.S_ISDIR)
    write_private(Path("plan.json"), "new")
    assert Path("plan.json").read_text() == "new"


def test_a_file_that_cannot_be_synced_does_not_replace_the_old_one(monkeypatch):
    Path("plan.json").write_text("old")
    fail_to_sync(monkeypatch, stat.S_ISREG)
    with pytest.raises(InputError, match="Cannot write"):
        write_private(Path("plan.json"), "new")
    assert Path("plan.json").read_text() == "old"


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    "error",
    [
        NotImplementedError(),
        *(OSError(code, "No locks") for code in (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)),
    ],
)
def test_a_file_system_without_locks_gets_a_clear_message(monkeypatch, home, error):
    def flock(*arguments):
        raise error

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    with pytest.raises(InputError, match=r"cannot lock files.*NOMINATE_OR_HOME"):
        sole_writer(home / "server.lock").__enter__()
