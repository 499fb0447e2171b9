"""Promises about the source that the import linter cannot state."""

import ast
import tomllib
from graphlib import TopologicalSorter

import pytest

from tests.support import ROOT

PACKAGE = ROOT / "nominate_openreview"


def modules_in(package):
    """Each module of a package, by its full name, as a syntax tree."""
    return {
        f"{PACKAGE.name}.{package}.{path.stem}": ast.parse(path.read_text(encoding="utf-8"))
        for path in (PACKAGE / package).glob("*.py")
    }


def imports_in(tree):
    return [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]


def imported_by(node):
    """The names of the modules that one import statement may load."""
    if isinstance(node, ast.Import):
        return {alias.name for alias in node.names}
    assert node.level == 0, "Imports are written with their full names."
    return {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}


@pytest.mark.parametrize("package", ["core", "audit"])
def test_the_modules_of_a_package_do_not_import_each_other_in_a_circle(package):
    modules = modules_in(package)
    graph = {
        name: set().union(*map(imported_by, imports_in(tree))) & modules.keys()
        for name, tree in modules.items()
    }
    assert any(graph.values())
    TopologicalSorter(graph).prepare()  # Raises an error that shows the circle.


def test_the_core_has_one_deferred_import():
    deferred = [
        (name, node.module)
        for name, tree in modules_in("core").items()
        for node in imports_in(tree)
        if node not in tree.body
    ]
    assert deferred == [("nominate_openreview.core.plan", "nominate_openreview.audit.audience")]


def test_mutation_testing_names_only_files_that_exist():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["mutmut"]
    tests = [word for word in settings["pytest_add_cli_args_test_selection"] if "/" in word]
    assert [path for path in (*settings["only_mutate"], *tests) if not (ROOT / path).exists()] == []
