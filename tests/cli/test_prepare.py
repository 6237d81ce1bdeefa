import re
from pathlib import Path

import numba

from dueline import solvers
from dueline.solvers.core import kernel
from dueline.solvers.subsets.sharing import add_machine


def test_every_kernel_in_the_sources_is_found():
    sources = "".join(path.read_text("utf-8") for path in Path(solvers.__file__).parent.rglob("*.py"))
    declared = re.findall(r"^@kernel\ndef (\w+)", sources, re.MULTILINE)
    assert sorted(each.__name__ for each in kernel.list_kernels()) == sorted(declared) != []


def test_what_is_missing_is_compiled_once(run, tmp_path, monkeypatch):
    monkeypatch.setattr(kernel, "_kernels", [])
    fresh = kernel.kernel(add_machine.py_func)
    monkeypatch.setattr(kernel, "list_kernels", lambda: [fresh])
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    first, second = run("prepare"), run("prepare")
    assert (first.status, "Compiled every solver in" in first.err) == (0, True)
    assert second == (0, "", "Every solver is compiled already.\n")


def test_a_cache_that_cannot_be_written_is_refused_at_once(run, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "jobs.csv")
    status, _, err = run("prepare")
    assert (status, err.count("\n"), "NUMBA_CACHE_DIR" in err) == (2, 1, True)
