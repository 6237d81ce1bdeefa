"""Imports go one way, as docs/contributing.md lays out."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import dueline

PACKAGE = Path(dueline.__file__).parent
MAY_IMPORT = {
    "model": set(),
    "solvers": {"model"},
    "analysis": {"model"},
    "files": {"model", "analysis"},
    "quoting": {"model", "solvers", "replanning"},
    "report": {"model", "analysis", "solvers", "quoting"},
    "replanning": {"model", "analysis", "solvers"},
    "app": {"model", "analysis", "solvers", "files", "quoting", "replanning", "report", "__init__"},
    "__init__": {"model", "solvers", "files", "quoting", "report", "app"},
    "server": {"app", "report"},
    "cli": {"app", "report"},
    "__main__": {"cli"},
}
ALSO_ALLOWED = {"cli.serve": {"server"}, "solvers.promises": {"analysis"}}
FILES_UPWARDS = ["cells", "formats", "tables", "plans", "problems"]
MODULES = {".".join(path.relative_to(PACKAGE).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def home_of(name):
    """The module that is, or else holds, a name such as dueline.model.cost.compute_total_cost."""
    parts = name.split(".")[1:]
    tries = (".".join(each) for end in (None, -1) for each in (parts[:end], [*parts[:end], "__init__"]))
    return next(module for module in tries if module in MODULES)


IMPORTS = {
    module: {home_of(name) for name in imported_names(path) if name.partition(".")[0] == "dueline"}
    for module, path in MODULES.items()
}


def layer(module):
    return module.partition(".")[0]


@pytest.mark.parametrize("own", sorted(set(map(layer, MODULES))))
def test_a_layer_imports_only_those_below_it(own):
    pairs = [(module, other) for module in MODULES if layer(module) == own for other in IMPORTS[module]]
    allowed = {module: MAY_IMPORT[own] | ALSO_ALLOWED.get(module, set()) | {own} for module, _ in pairs}
    assert [(module, other) for module, other in pairs if layer(other) not in allowed[module]] == []


def test_a_folder_of_files_imports_only_those_below_it():
    inside = [module for module in MODULES if layer(module) == "files" and module != "files.__init__"]
    height = {module: FILES_UPWARDS.index(module.split(".")[1]) for module in inside}
    pairs = [(module, other) for module in inside for other in IMPORTS[module] if other in height]
    assert [(module, other) for module, other in pairs if height[other] > height[module]] == []


def test_no_modules_import_each_other():
    # The top of the package imports nothing until one of its names is used.
    assert set(TopologicalSorter(IMPORTS | {"__init__": set()}).static_order()) == set(MODULES)


def test_a_problem_needs_only_the_model_and_numpy():
    code = (
        "import sys, numpy; before = set(sys.modules); from dueline import Problem; print(*set(sys.modules) - before)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    ours = {name.split(".")[1] for name in loaded if name.startswith("dueline.")}
    others = {layer(name) for name in loaded if not name.startswith("_")} - set(sys.stdlib_module_names)
    assert (ours, others - {"numpy"}) == ({"model"}, {"dueline"})
