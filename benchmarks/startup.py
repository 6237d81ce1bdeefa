"""Time `dueline solve` on the paper's second example beside `python -c "import numpy"`.

Usage: python benchmarks/startup.py [--rounds 15]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples" / "paper-2.json"
COMMANDS = {
    "import numpy": [sys.executable, "-c", "import numpy"],
    "dueline solve": [sys.executable, "-m", "dueline", "solve", str(EXAMPLE)],
}


def main() -> None:
    """Read the command line, run the benchmark and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=15)
    rounds = parser.parse_args().rounds
    seconds: dict[str, list[float]] = {name: [] for name in COMMANDS}
    with tempfile.TemporaryDirectory() as cache:
        # An installed package has its bytecode. The first round writes it here, and is not counted.
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        for _ in range(rounds + 1):
            for name, command in COMMANDS.items():
                began = time.perf_counter()
                subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)
                seconds[name].append(time.perf_counter() - began)
    numpy, solve = (statistics.median(times[1:]) for times in seconds.values())
    print(f"import numpy {numpy * 1000:.0f} ms, dueline solve {solve * 1000:.0f} ms: {solve / numpy:.2f} times")


if __name__ == "__main__":
    main()
