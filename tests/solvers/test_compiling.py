import os
import subprocess
import sys

import pytest
from numba.core import event
from random_problems import random_problem

import dueline
from dueline.solvers import choice
from dueline.solvers.core.kernel import Kernel


@pytest.mark.filterwarnings("ignore::dueline.DuelineWarning")
@pytest.mark.parametrize("seed", range(14))
def test_a_run_calls_only_the_kernels_that_it_loaded(seed, monkeypatch):
    chosen, called, choose = [], set(), choice.choose_strategy
    problem = random_problem(seed, jobs=(18, 30))
    dueline.solve(problem, time_limit=0)
    monkeypatch.setattr(
        "dueline.solvers.choice.choose_strategy", lambda *given: chosen.append(choose(*given)) or chosen[0]
    )
    for name, module in list(sys.modules.items()):
        for key, value in list(vars(module).items()) if name.startswith("dueline.solvers") else ():
            if isinstance(value, Kernel):
                monkeypatch.setattr(module, key, Watched(value, called))
    with event.install_recorder("numba:compile") as compiles:
        dueline.solve(problem, max_iterations=1500)
    assert not compiles.buffer
    assert called <= {getattr(kernel, "kernel", kernel) for each in chosen for kernel in each.kernels}


class Watched:
    def __init__(self, kernel, called):
        self.kernel, self.called, self.compiled = kernel, called, kernel.compiled

    def __call__(self, *arguments):
        self.called.add(self.kernel)
        return self.kernel(*arguments)


def test_a_run_that_compiles_says_so(tmp_path):
    code = "import dueline as d; d.solve(d.Problem(durations=[3, 1], due=[2, 4]), on_progress=lambda p: print(p.stage))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    runs = [subprocess.check_output([sys.executable, "-c", code], env=environment, text=True) for _ in range(2)]
    assert [list(dict.fromkeys(said.split())) for said in runs] == [["compiling", "solving"], ["solving"]]
