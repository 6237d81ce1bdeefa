"""Promise pairs of rush orders on the example workshop, as on the page, and count the dates that hold.

python benchmarks/rush_orders.py --pairs 100
"""

import argparse
import random
import statistics
import tempfile
import time
from contextlib import closing
from datetime import datetime
from pathlib import Path

from dueline.app.work import commands
from dueline.app.work.edits import RushOrder
from dueline.app.work.history import History
from dueline.app.work.planner import Planner
from dueline.app.work.rush_orders import copy_steps


def send(planner, command):
    """Execute a command, and wait for its search."""
    planner.execute(command)
    if planner.search is not None:
        planner.search.wait()
        assert planner.search.failure is None, planner.search.failure


def read_orders(planner):
    """Read from the saved plan when each order ends, and which orders are late."""
    rows = planner.work.plan["jobs"]
    ends = {row["order"]: datetime.fromisoformat(row["end_at"]) for row in sorted(rows, key=lambda row: row["end"])}
    return ends, {row["order"] for row in rows if row["tardiness"] > 1e-9}


def main():
    """Print how many accepted dates held, and how many other orders became late against the quote's word."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--pairs", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    draw, held, harmed, seconds = random.Random(given.seed), 0, 0, []
    with tempfile.TemporaryDirectory() as folder, closing(Planner(History(Path(folder)))) as planner:
        send(planner, commands.OpenExample("workshop"))
        send(planner, commands.RunAction("plan"))
        orders = sorted(read_orders(planner)[0])
        for _ in range(given.pairs):
            promised = {}
            for name in ("Rush 1", "Rush 2"):
                began, steps = time.perf_counter(), tuple(copy_steps(planner.work, draw.choice(orders)).steps)
                send(planner, commands.QuoteOrder(RushOrder(name, steps, unit=planner.result.problem.unit)))
                quote, date = planner.quote.quote, planner.quote.dates[0]
                send(planner, commands.AcceptQuote(name, date))
                seconds.append(time.perf_counter() - began)
                promised[name], (ends, late) = datetime.fromisoformat(date), read_orders(planner)
                harmed += len(late - {each.order for each in quote.late_anyway})
            held += sum(ends[name] <= date for name, date in promised.items())
            for _ in promised:
                send(planner, commands.RunAction("undo"))
    print(
        f"{held} of {2 * given.pairs} accepted dates held, and {harmed} orders became late that the quote did not name."
    )
    print(f"A quote and its acceptance took {statistics.median(seconds):.1f} s at the median.")


if __name__ == "__main__":
    main()
