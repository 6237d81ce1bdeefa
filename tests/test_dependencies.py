"""What the package imports is what pyproject.toml asks for, as a test environment has more than a user's."""

import ast
import re
import sys
import tomllib
from pathlib import Path

import dueline

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
# Numba pins its own llvmlite, and zoneinfo finds tzdata by itself.
BROUGHT_ALONG, USED_INDIRECTLY = {"llvmlite"}, {"tzdata"}


def list_imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def test_each_imported_library_is_a_dependency_with_a_floor():
    names = {
        name.partition(".")[0] for path in Path(dueline.__file__).parent.rglob("*.py") for name in list_imports(path)
    }
    declared = {re.match(r"([\w-]+)>=", each)[1].replace("-", "_") for each in PROJECT["dependencies"]}
    assert (names - sys.stdlib_module_names - {"dueline"} - BROUGHT_ALONG) | USED_INDIRECTLY == declared
