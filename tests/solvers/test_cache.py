"""Each test runs a copy of the package in new processes, with two small kernels."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import dueline

PROBE = """\
from dueline.model.cost import compute_end_cost
from dueline.solvers.core import shop
from dueline.solvers.core.kernel import kernel

@kernel
def late_by(end: float) -> float:
    return compute_end_cost(end, 1.0, 1.0, 1.0, 1.0)

@kernel
def twice(end: float) -> float:
    return 2 * end
"""
RUN = """
from dueline.solvers.core.kernel import load
from dueline.solvers.probe import late_by
print("compiled" if load(late_by) else "loaded", late_by(4.0))
"""
# A child is started for any kernel, and this process is held in its first one until the child has ended.
SHARING = """
import subprocess, time
from numba.core import event
from dueline.solvers.core.jit import loading
from dueline.solvers.probe import late_by, twice

loading._WORTH_A_CHILD, loading.count_cores = 1, lambda: 2
children, own, start = [], [], subprocess.Popen
subprocess.Popen = lambda *given, **options: children.append(start(*given, **options)) or children[-1]

class Held(event.Listener):
    def on_start(self, compiling):
        own.append(compiling.data["dispatcher"].__name__)
        while children and children[0].poll() is None:
            time.sleep(0.01)
    def on_end(self, _):
        pass

event.register("numba:compile", Held())
"""
SHARE = "loading.load(twice, late_by, threads=2); print(len(children), own, twice(4.0))"


@pytest.fixture
def run(tmp_path):
    package = tmp_path / "dueline"
    shutil.copytree(Path(dueline.__file__).parent, package, ignore=shutil.ignore_patterns("*.kernel"))
    (package / "solvers" / "probe.py").write_text(PROBE)

    def run(prelude="", **settings):
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")} | settings
        done = subprocess.run([sys.executable, "-c", prelude + RUN], env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return (done.stdout + done.stderr).strip()

    return run


def test_a_change_to_a_callee_in_another_file_reaches_the_user(run, tmp_path):
    assert (run(), run()) == ("compiled 3.0", "loaded 3.0")
    cost = tmp_path / "dueline" / "model" / "cost.py"
    cost.write_text(cost.read_text().replace("+ late_cost *", "+ 10 * late_cost *"))
    assert run() == "compiled 30.0"
    assert len(list(tmp_path.rglob("*.kernel"))) == 1


def test_a_damaged_file_is_replaced(run, tmp_path):
    run()
    (file,) = tmp_path.rglob("*.kernel")
    whole = file.read_bytes()
    middle = len(whole) // 2
    for damaged in (b"", whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]):
        file.write_bytes(damaged)
        assert run() == "compiled 3.0"
    assert run() == "loaded 3.0"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file sizes")
def test_a_cache_that_cannot_be_written_costs_only_time_and_is_still_read(run, tmp_path):
    # Root may write to any folder, so it is the disk that is full.
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    said = run(full, PYTHONDONTWRITEBYTECODE="1")
    assert said.startswith("compiled 3.0")
    assert "cannot be saved" in said
    assert [path for path in (tmp_path / "cache").rglob("*") if path.is_file()] == []
    run()
    assert run(full, PYTHONDONTWRITEBYTECODE="1") == "loaded 3.0"


def test_a_folder_that_refuses_files_as_windows_does_is_tried_once(run, tmp_path):
    # There, `os.access` says that the folder can be written, and `tempfile` goes on trying other names.
    refuse = f"""
import os, pathlib, sys, tempfile, types
from dueline.solvers.core import cache
denied, own = pathlib.Path({str(tmp_path / "denied")!r}), pathlib.Path({str(tmp_path / "own")!r})
denied.mkdir(exist_ok=True)
cache.list_folders, tries = lambda: [denied, own], []
tempfile._os = types.SimpleNamespace(**vars(os) | {{"name": "nt"}})

def refuse(event, given):
    writes = event == "os.mkdir" or (event == "open" and given[2] & (os.O_WRONLY | os.O_RDWR))
    if writes and pathlib.Path(str(given[0])).parent == denied:
        tries.append(given[0])
        assert len(tries) <= 2, "It keeps trying."
        raise PermissionError(13, "Access is denied")

sys.addaudithook(refuse)
print(cache.can_save())
"""
    assert (run(refuse), run(refuse)) == ("True\ncompiled 3.0", "True\nloaded 3.0")
    assert [path.suffix for path in (tmp_path / "own").iterdir()] == [".kernel"]


def test_kernels_are_compiled_even_where_a_user_has_switched_numba_off(run):
    assert run(NUMBA_DISABLE_JIT="1") == "compiled 3.0"


@pytest.mark.parametrize(
    "change",
    [
        "import sys; sys.modules['dueline.solvers.core.compiler.pipeline'] = None",
        "from dueline.solvers.core.compiler import lowering; lowering.Lower.pre_lower = None",
    ],
    ids=["on import", "while compiling"],
)
def test_plain_numba_takes_over_where_the_kernel_compiler_fails(run, tmp_path, change):
    assert (run(change), run(change)) == ("compiled 3.0", "loaded 3.0")
    cost = tmp_path / "dueline" / "model" / "cost.py"
    cost.write_text(cost.read_text().replace("+ late_cost *", "+ 10 * late_cost *"))
    assert run(change) == "compiled 30.0"


def test_a_child_compiles_the_smaller_kernel(run):
    assert run(SHARING + SHARE) == "1 ['late_by'] 8.0\nloaded 3.0"


@pytest.mark.parametrize(
    ("trouble", "children"), [("import sys; sys.frozen = True", 0), ("import os; os.environ['PYTHONHOME'] = 'none'", 1)]
)
def test_where_no_child_can_work_this_process_compiles_all(run, trouble, children):
    assert run(f"{SHARING}{trouble}\n{SHARE}") == f"{children} ['late_by', 'twice'] 8.0\nloaded 3.0"


def test_ctrl_c_leaves_no_child_and_a_compiler_that_still_works(run):
    press = """
def press(seconds):
    if own:
        raise KeyboardInterrupt
try:
    loading.load(twice, late_by, threads=2, announce=press)
except KeyboardInterrupt:
    print([child.poll() is None for child in children], late_by.compiled)
"""
    assert run(SHARING + press) == "[False] None\ncompiled 3.0"


def test_a_caller_may_let_the_compiling_go_on_after_ctrl_c(run):
    press = """
presses = [KeyboardInterrupt]
def press(seconds):
    if presses:
        raise presses.pop()
loading.load(twice, late_by, threads=2, announce=press, on_ctrl_c=lambda: print("Ctrl-C"))
print(own, twice(4.0))
"""
    assert run(SHARING + press) == "Ctrl-C\n['late_by'] 8.0\nloaded 3.0"
