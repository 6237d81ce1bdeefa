"""Time first runs, each a new process with an empty cache, and the same run again.

Usage: python benchmarks/first_run.py [NAME ...]

The lists of 30 jobs get no time to search, so their seconds are those of starting and compiling.
"""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

import dueline

EXAMPLES = Path(__file__).parents[1] / "examples"
DUELINE = [sys.executable, "-m", "dueline"]
IN_PYTHON = "import dueline as d; d.solve(d.Problem(durations=[20, 18, 16, 7, 3], machines=2, due=30, late_cost=3))"
ORDERS = ["--start", "2027-03-01 08:00", "--hours", "Mon-Fri 08:00-16:00", "-o", "plan.html", "-o", "plan.xlsx"]
WORKSHOP = ["--start", "2027-03-01 06:00", "--goal", "on-time", "--time-limit", "0"]


def build_lists() -> dict[str, dict[str, Any]]:
    """Return the JSON of four seeded problems of 30 jobs, by name."""
    rng = np.random.default_rng(0)
    plain = [
        {"name": str(job), "duration": duration, "early_cost": early, "late_cost": late}
        for job, (duration, early, late) in enumerate(rng.integers(1, [20, 5, 10], (30, 3)).tolist())
    ]
    dated = [job | {"due": int(rng.integers(20, 120))} for job in plain]
    steps = [job | {"after": [str(index - 1)] * (index % 3 > 0)} for index, job in enumerate(dated)]
    coloured = [job | {"family": "abc"[index % 3]} for index, job in enumerate(dated)]
    setups = [{"from": a, "to": b, "time": 3} for a in "abc" for b in "abc" if a != b]
    machines = [{"name": "Old"}, {"name": "New"}]
    return {
        "common-date": {"machines": machines, "jobs": plain, "due": 60},
        "own-dates": {"machines": machines, "jobs": dated},
        "setups": {"machines": [{"speed": 1.3}, {"speed": 0.85}], "jobs": coloured, "setups": setups},
        "steps": {"version": 2, "machines": machines, "jobs": steps},
    }


def build_commands(folder: Path) -> dict[str, list[str]]:
    """Return the commands to time, by name, and write their input files into `folder`."""
    found = {
        "paper": [*DUELINE, "solve", str(EXAMPLES / "paper-2.json")],
        "python": [sys.executable, "-c", IN_PYTHON],
        "orders": [*DUELINE, "solve", str(EXAMPLES / "orders.xlsx"), *ORDERS],
        "workshop": [*DUELINE, "solve", str(EXAMPLES / "workshop.xlsx"), *WORKSHOP],
    }
    for name, problem in build_lists().items():
        (folder / f"{name}.json").write_text(json.dumps(problem))
        found[name] = [*DUELINE, "solve", f"{name}.json", "--time-limit", "0"]
    return found | {"prepare": [*DUELINE, "prepare"]}


def time_command(command: list[str], folder: Path, cache: Path) -> tuple[float, float]:
    """Run a command, and return its seconds on the clock and on the processors."""
    before, began = os.times(), time.perf_counter()
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    return time.perf_counter() - began, used


def main() -> None:
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME")
    names = parser.parse_args().names
    compileall.compile_dir(Path(dueline.__file__).parent, quiet=1)  # as an installed package is
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        known = build_commands(folder)
        if not set(names) <= set(known):
            parser.error(f"choose from {', '.join(known)}")
        print("| Run | First, s | Its processor time, s | Second, s |\n|---|---|---|---|")
        for name in names or known:
            (first, used), (second, _) = (time_command(known[name], folder, folder / name) for _ in range(2))
            print(f"| {name} | {first:.1f} | {used:.1f} | {second:.1f} |", flush=True)


if __name__ == "__main__":
    main()
