"""Plain Numba, which takes over where the kernel compiler cannot work, must give the same plans."""

import json
import os
import subprocess
import sys
from pathlib import Path

SOLVE = """
import json, sys, warnings
import numpy as np
from random_lists import SPEEDS, ordinary_list
from random_workshops import changeover_workshop
import dueline
from dueline.solvers.core.kernel import list_kernels

warnings.simplefilter("ignore")
durations, early, late = np.random.default_rng(0).integers(1, 20, (3, 40))
problems = [
    dueline.Problem(durations=durations, due=150, early_cost=early, late_cost=late),
    dueline.Problem(durations=durations, due=40, machines=3),
    ordinary_list(0, 7, SPEEDS[:2], families=2),
    ordinary_list(0, 30, [1], load=0.97),
    ordinary_list(0, 40, SPEEDS[:3], families=4),
    ordinary_list(0, 250, [1], families=6),
    changeover_workshop(0),
    ordinary_list(0, 100, SPEEDS[:3], families=4).replace(late_fee=100),
    ordinary_list(0, 300, SPEEDS[:3], families=4).replace(late_fee=100),
]
results = [dueline.solve(problem, seed=0, threads=2, max_iterations=1500) for problem in problems]
print(json.dumps({
    "plans": [[each.status, each.cost, each.lower_bound, each.to_dict()["jobs"]] for each in results],
    "unused": [kernel.__name__ for kernel in list_kernels() if kernel.compiled is None],
    "used_compiler": "dueline.solvers.core.compiler.building" in sys.modules,
}))
"""


def solve_with_every_kernel(*, plain):
    paths = [str(Path(__file__).parents[1]), *sys.path]
    settings = {"DUELINE_PLAIN_NUMBA": str(int(plain)), "PYTHONPATH": os.pathsep.join(paths)}
    done = subprocess.run([sys.executable, "-c", SOLVE], env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_both_compilers_give_the_same_plans_and_bounds():
    own, plain = solve_with_every_kernel(plain=False), solve_with_every_kernel(plain=True)
    assert (own["used_compiler"], plain["used_compiler"]) == (True, False)
    assert own["unused"] == plain["unused"] == []
    assert own["plans"] == plain["plans"]
