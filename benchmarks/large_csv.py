"""Time a large CSV going in and its plan coming out, beside Python's csv module on the same two files.

Usage: python benchmarks/large_csv.py [--jobs 100000 1000000] [--kinds plain clock]

"plain" has whole durations. "clock" has decimal commas, a customer, working hours and a time zone.
The yardstick reads the job list and writes the plan's cells, which it is handed as finished text.
"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

OPTIONS = {
    "plain": [],
    "clock": ["--start", "2027-03-01 08:00", "--hours", "Mon-Fri 08:00-16:00", "--timezone", "Europe/Kyiv"],
}


def write_jobs(path: Path, kind: str, count: int) -> None:
    """Write a seeded list of `count` jobs."""
    draw = random.Random(0).randint
    with path.open("w") as file:
        if kind == "plain":
            file.write("job,duration\n")
            file.writelines(f"J{job},{draw(1, 100)}\n" for job in range(count))
        else:
            file.write("Order No;Duration (min);Customer\n")
            file.writelines(f"J{job};{draw(1, 99)},{draw(0, 99):02};C{draw(1, 500)}\n" for job in range(count))


def run_dueline(jobs: Path, plan: Path, kind: str) -> tuple[float, float]:
    """Return the whole command's seconds and peak megabytes."""
    command = [
        sys.executable,
        "-m",
        "dueline",
        "solve",
        jobs,
        "--machines",
        "100",
        *OPTIONS[kind],
        "-o",
        plan,
    ]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"dueline failed: {command}")
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def run_csv_module(jobs: Path, plan: Path, kind: str) -> float:
    """Return the seconds that the `csv` module takes to read the jobs and write the plan."""
    with plan.open(newline="", encoding="utf-8-sig") as file:
        cells = list(map(tuple, csv.reader(file)))
    began = time.perf_counter()
    with jobs.open(newline="") as file:
        rows = list(map(tuple, csv.reader(file, delimiter="," if kind == "plain" else ";")))
    with plan.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(cells)
    assert len(rows) == len(cells)
    return time.perf_counter() - began


def main() -> None:
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--jobs", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--kinds", nargs="+", choices=OPTIONS, default=list(OPTIONS))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cases = [
            (Path(folder, f"{kind}-{count}.csv"), Path(folder, f"{kind}-{count}-plan.csv"), kind, count)
            for kind in arguments.kinds
            for count in arguments.jobs
        ]
        # Every command runs before any yardstick: a child's peak memory starts from that of its parent.
        measured = []
        for jobs, plan, kind, count in cases:
            write_jobs(jobs, kind, count)
            measured.append(run_dueline(jobs, plan, kind))
        print("| File | Jobs | dueline | csv module | Ratio | Peak memory |\n|---|---|---|---|---|---|")
        for (jobs, plan, kind, count), (seconds, megabytes) in zip(cases, measured, strict=True):
            base = run_csv_module(jobs, plan, kind)
            times = f"{seconds:.2f} s | {base:.2f} s | {seconds / base:.1f}"
            print(f"| {kind} | {count:,} | {times} | {megabytes:.0f} MB |")


if __name__ == "__main__":
    main()
