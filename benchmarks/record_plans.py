"""Keeps and verifies plans for the public job shops, in exact arithmetic and with no code of dueline's.

A record is a line `cost C`, then a line for each order with the starts of its steps, all in the instance's order.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

FOLDER = Path(__file__).with_name("records")


class InvalidRecord(Exception):
    """A record cannot be read, breaks a rule, or misstates its cost."""


def _read_orders(folder, name, case):
    """Each order's steps, as machine, duration, due date, early cost and late cost."""
    text = Path(folder, name.replace("_", "-"), "instances", f"{case}.txt").read_text("utf-8")
    numbers = map(Fraction, text.split())
    orders, steps = int(next(numbers)), int(next(numbers))

    def step(is_dated):
        return [next(numbers) for _ in range(5)] if is_dated else [next(numbers), next(numbers), 0, 0, 0]

    return [[step(name == "jit_jobshop" or at == steps - 1) for at in range(steps)] for _ in range(orders)]


def _check_plan(orders, starts, case):
    if list(map(len, starts)) != list(map(len, orders)):
        raise InvalidRecord(f"{case}: the plan does not have one start for each step.")
    cost, busy = 0, defaultdict(list)
    for order, (steps, own) in enumerate(zip(orders, starts, strict=True), 1):
        end = 0
        for (machine, duration, due, early_cost, late_cost), start in zip(steps, own, strict=True):
            if start < end:
                raise InvalidRecord(f"{case}: order {order} has a step at {start}, and is not ready until {end}.")
            end = start + duration
            busy[machine].append((start, end))
            cost += early_cost * max(due - end, 0) + late_cost * max(end - due, 0)
    for machine, runs in busy.items():
        for (_, end), (start, _) in pairwise(sorted(runs)):
            if start < end:
                raise InvalidRecord(f"{case}: machine {machine} runs two steps at {start}.")
    return cost


def _locate_record(name, case):
    return FOLDER / name / f"{case.replace('/', '-')}.txt"


def verify_record(folder, name, case):
    """Return the verified cost of a case's record, or None if it has none."""
    if not _locate_record(name, case).exists():
        return None
    try:
        (_, stated), *lines = map(str.split, _locate_record(name, case).read_text("utf-8").strip().splitlines())
        stated, starts = Fraction(stated), [list(map(Fraction, line)) for line in lines]
    except ValueError:
        raise InvalidRecord(f"{case}: the record is not a cost and lines of starts.") from None
    cost = _check_plan(_read_orders(folder, name, case), starts, case)
    if cost != stated:
        raise InvalidRecord(f"{case}: the plan costs {float(cost)}, and states {float(stated)}.")
    return float(cost)


def keep(folder, name, case, starts):
    """Write a plan unless one at least as good is kept, and say whether it did."""
    # The instances' times are whole, so rounding all starts the same way leaves a plan valid.
    starts = [[int(start + 0.5) for start in own] for own in starts]
    cost, kept = float(_check_plan(_read_orders(folder, name, case), starts, case)), verify_record(folder, name, case)
    if kept is not None and kept <= cost:
        return False
    _locate_record(name, case).parent.mkdir(parents=True, exist_ok=True)
    lines = [f"cost {cost:.2f}", *(" ".join(map(str, own)) for own in starts)]
    _locate_record(name, case).write_text("\n".join(lines) + "\n", "utf-8")
    return True
