"""Plans seeded workshops of growing size, each in a process of its own, and reports quality and memory."""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor

from shops import build_problem, draw_busy_workshop

import dueline

LIMITS = {15: 5, 40: 10, 100: 10, 500: 30, 2500: 60}


def measure(orders):
    """Plan a seeded workshop of that many orders, and return its row of the table."""
    problem, firsts = build_problem(draw_busy_workshop(orders)), []
    dueline.solve(problem, time_limit=0)  # compiling is not timed
    result = dueline.solve(problem, time_limit=LIMITS[orders], on_progress=lambda now: now.cost and firsts.append(now))
    assert not dueline.check(problem, result.schedule).violations
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    first = f"{firsts[0].elapsed:.2f} | {firsts[0].cost / result.cost:.1f}"
    return (
        f"| {problem.job_count:,} | {LIMITS[orders]} | {result.cost:,.0f} | {result.gap:.1%} | {first} | {peak:.0f} |"
    )


def main():
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, nargs="+", choices=LIMITS, default=list(LIMITS))
    print("| Steps | Limit s | Cost | Gap | First plan s | Its cost, times the last | Peak MB |\n" + "|---" * 7 + "|")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for line in pool.map(measure, parser.parse_args().orders):
            print(line, flush=True)


if __name__ == "__main__":
    main()
