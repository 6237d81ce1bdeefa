"""Run the suite's state machine of a planner's weeks many more times than the suite does.

python benchmarks/weeks.py --runs 2000
"""

import argparse
import sys
import time
from pathlib import Path

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

TESTS = Path(__file__).parents[1] / "tests"


def main() -> None:
    """Run the state machine, and print how many runs and checks passed. A failure prints the week that led to it."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=2000)
    parser.add_argument("--steps", type=int, default=20, help="the most steps of one run")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    sys.path += [str(TESTS), str(TESTS / "app")]
    from test_weeks import Weeks

    counts, began = [], time.perf_counter()

    class CountedWeeks(Weeks):
        def teardown(self):
            counts.append(len(self.ledgers))
            super().teardown()

    limits = settings(
        max_examples=given.runs,
        stateful_step_count=given.steps,
        phases=[Phase.generate],
        report_multiple_bugs=False,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(given.seed)(CountedWeeks), settings=limits)
    print(f"{len(counts):,} runs through {sum(counts):,} states found nothing, in {time.perf_counter() - began:.0f} s.")


if __name__ == "__main__":
    main()
