"""Plans small drawn shops again with nothing changed, and lists each try that costs more or frees a job."""

import argparse
import sys
import tempfile
import time
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from unchanged_shop import find_miss


def main():
    """Make the tries, and return 1 if any missed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tries", type=int, nargs="?", default=5000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    misses = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.first, arguments.first + arguments.tries):
            try:
                miss = find_miss(seed, folder)
            except Exception as error:
                miss = f"seed {seed}: {error!r}"
            if miss:
                misses += 1
                print(miss, flush=True)
    print(f"{misses:,} misses in {arguments.tries:,} tries, in {time.process_time():.0f} s of CPU time.")
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
