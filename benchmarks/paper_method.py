"""Times `solve` on the paper's problem against one `np.argsort` of the durations, and measures its memory."""

import time
import tracemalloc

import numpy as np

import dueline


def time_call(action):
    """Return the seconds that a call takes."""
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def measure(durations, machines):
    """Return the cells for seconds, their ratio to one sort, and peak bytes a job."""
    problem = dueline.Problem(durations=durations, machines=machines)
    repeats = 9 if len(durations) < 5_000_000 else 3
    pairs = [(time_call(durations.argsort), time_call(lambda: dueline.solve(problem))) for _ in range(repeats)]
    sort, solve = np.min(pairs, axis=0)
    tracemalloc.start()
    dueline.solve(problem)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{solve:.3f} | {solve / sort:.2f} | {peak / len(durations):.0f}"


def main():
    """Run the benchmark and print its figures."""
    rng = np.random.default_rng(0)
    print("| Jobs | Machines | Seconds | Times one argsort | Peak bytes a job |\n|---|---|---|---|---|")
    for jobs in (1_000_000, 10_000_000):
        durations = rng.uniform(1, 100, jobs)
        for count in (1, 100, 10_000):
            print(f"| {jobs:,} | {count:,} identical | {measure(durations, count)} |", flush=True)
            if count > 1:
                machines = [dueline.Machine(time_factor=factor) for factor in rng.uniform(1, 2, count)]
                print(f"| {jobs:,} | {count:,} proportional | {measure(durations, machines)} |", flush=True)


if __name__ == "__main__":
    main()
