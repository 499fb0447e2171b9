"""Programs that were written against a release keep working.

`offered_*.json` lists each command's flags in that release, and the CSV columns and JSON keys that
the release printed for its program.
"""

import json
import re
from pathlib import Path

import pytest

from tests.releases import program_0_1_0, program_0_2_0
from tests.support import ADA, BO, CY, ICML

PROGRAMS = {"0_1_0": program_0_1_0, "0_2_0": program_0_2_0}
CORRECTED = {"member.json": {"papers[].priority: number"}}
"""A member's file has a null there, because the order of the edits gives risks away."""
JSON_TYPES = {dict: "object", list: "list", str: "text", bool: "yes or no"}


@pytest.fixture(params=PROGRAMS)
def release(request):
    return request.param


@pytest.fixture
def named(site):
    site.qualify(ADA, BO, CY)
    site.three_papers(ICML)
    return lambda: site.named


def offered(release):
    return json.loads(Path(__file__).with_name(f"offered_{release}.json").read_text())


def keys_and_types(value, path=""):
    """Such as `papers[].id: text`. A null has no type, and keys that are data are left out."""
    if value is not None and path:
        yield f"{path}: {JSON_TYPES.get(type(value), 'number')}"
    if isinstance(value, list):
        for item in value:
            yield from keys_and_types(item, f"{path}[]")
    elif isinstance(value, dict) and not path.endswith(("unconfirmed", "members", ".edit")):
        for key, item in value.items():
            yield f"{path}.{key}".lstrip(".")
            yield from keys_and_types(item, f"{path}.{key}".lstrip("."))


def flags_of(cli, command):
    return set(re.findall(r"^  (?:-\w, )?(--[a-z-]+)(?!\S)", cli(command, "--help").out, re.M))


def test_solving(release):
    PROGRAMS[release].solve()


def test_planning_a_table(release):
    PROGRAMS[release].plan_a_table()


def test_catching_errors():
    program_0_1_0.catch_errors()


def test_planning_applying_and_undoing(release, named):
    PROGRAMS[release].plan_apply_and_undo(named)


@pytest.mark.slow
def test_a_script_gets_its_exit_codes_keys_and_columns(release, cli, named):
    printed = PROGRAMS[release].script(cli, named)
    for name, columns in offered(release)["columns"].items():
        assert printed[name].splitlines()[0].split(",")[: len(columns)] == columns
    for name, keys in offered(release)["keys"].items():
        missing = set(keys) - set(keys_and_types(json.loads(printed[name])))
        missing.discard("warnings[]: text")  # The list is there, but it may be empty.
        assert missing <= CORRECTED.get(name, set()), name


def test_every_command_keeps_its_flags(release, cli):
    for command, flags in offered(release)["flags"].items():
        assert set(flags) - flags_of(cli, command) == set(), command
