import os
import sys
from collections import defaultdict

import pexpect
import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings

from nominate_openreview.cli.main import run
from nominate_openreview.platform import client
from tests.support import PROGRAM, Result, Site

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

QUICK_COMMAND_TESTS = 3
"""How many of the tests in each file that run a command or a sandbox `--quick` keeps."""
SLOW_FIXTURES = {"terminal", "browser"}
SLOW_FILES = {"test_optimality.py", "test_lookups.py", "test_privacy.py"}
"""Nearly all their tests compare the results of many generated cases."""


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Run a sample that takes little time.")


def pytest_collection_modifyitems(config, items):
    """With --quick, keep the unit tests, and one case of each file's first tests of commands."""
    if not config.getoption("--quick"):
        return
    kept = []
    left_out = []
    sampled = defaultdict(set)
    for item in items:
        sample = sampled[item.path]
        if is_slow(item):
            left_out.append(item)
        elif {"site", "cli"}.isdisjoint(item.fixturenames):
            kept.append(item)
        elif item.function in sample or len(sample) == QUICK_COMMAND_TESTS:
            left_out.append(item)
        else:
            sample.add(item.function)
            kept.append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


def is_slow(item):
    return (
        item.get_closest_marker("slow") is not None
        or is_hypothesis_test(item.function)
        or item.path.name in SLOW_FILES
        or not SLOW_FIXTURES.isdisjoint(item.fixturenames)
    )


@pytest.fixture(autouse=True)
def isolated(monkeypatch, tmp_path):
    """No test sees the developer's login, and none can build a client on a default address."""
    for name in list(os.environ):
        if name.startswith("OPENREVIEW_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("OPENREVIEW_API_BASEURL_V2", "no server was set up for this test")
    monkeypatch.setenv("NOMINATE_OR_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr(client, "FIRST_PAUSE", 0)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def home(tmp_path):
    return tmp_path / "home"


@pytest.fixture
def cli(capsys):
    """Run a command in this process. Its input is not a terminal."""

    def invoke(*arguments):
        capsys.readouterr()
        result = Result(run([str(each) for each in arguments]), *capsys.readouterr())
        assert "fault of its own" not in result.err
        return result

    return invoke


@pytest.fixture
def site(monkeypatch):
    """A sandbox with Ada logged in, and no venue yet."""
    with Site(monkeypatch) as running:
        yield running


@pytest.fixture
def terminal():
    """Run the real program on a pseudo-terminal."""
    children = []

    def spawn(*arguments):
        command = [*PROGRAM[1:], *map(str, arguments)]
        children.append(pexpect.spawn(sys.executable, command, encoding="utf-8", timeout=60))
        return children[-1]

    yield spawn
    for child in children:
        child.close(force=True)
