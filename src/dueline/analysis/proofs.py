"""What every output says beside a cost: which plans a proof covers, and whether the promises are kept."""

from collections.abc import Sequence

from dueline.model.clock import UNIT_SECONDS
from dueline.model.promises import Promise
from dueline.model.result import Result
from dueline.model.text import format_number, pluralize

PART_STEP_CAVEAT = "A plan that leaves a job less than a step to do after a pause may cost less."


def describe_proof_scope(result: Result) -> str:
    """Name the plans for which the status and the bound hold, as "among plans that ...". Empty if they hold for all."""
    limits = [describe_time_step(result.time_step, result.problem.unit)] if result.time_step else []
    limits += ["that keep every promise"] * bool(result.problem.promises)
    return " ".join(["among plans", *limits]) if limits else ""


def describe_time_step(step: float, unit: str | None) -> str:
    """Say "in whole steps of 15 min", in the largest unit that needs no fraction."""
    for name in ("d", "h", "min", "s") if unit else ():
        count = step * UNIT_SECONDS[unit or name] / UNIT_SECONDS[name]
        if UNIT_SECONDS[name] <= UNIT_SECONDS[unit or name] and abs(count - round(count)) < 1e-9 * count:
            return f"in whole steps of {round(count):,} {name}"
    units = unit or ("unit of time" if step == 1 else "units of time")
    return f"in whole steps of {format_number(step)} {units}"


def has_missed_promise(result: Result) -> bool:
    """Whether the plan misses a promise. Then nothing is proven of its cost."""
    return not all(promise.kept for promise in result.promises)


def summarize_promises(promises: Sequence[Promise]) -> str:
    """Say in one sentence how many promises are missed, or that all are kept. Empty if there are none."""
    total, missed = len(promises), sum(not promise.kept for promise in promises)
    if missed:
        which = "1 promise" if total == 1 else f"{missed:,} of {pluralize(total, 'promise')}"
        return f"{which} {'is' if missed == 1 else 'are'} missed."
    if total > 2:
        return f"All {total:,} promises are kept."
    return ("", "The promise is kept.", "Both promises are kept.")[total]


def format_verdict(promise: Promise) -> str:
    """Give the word for how a plan stands to a promise: "kept" or "missed"."""
    return "kept" if promise.kept else "missed"
