"""Jobs that kept their machine and their turn, but not their time. `Changes` does not count them as moved."""

from dueline.model.result import Result


def find_time_shifts(result: Result) -> dict[str, float]:
    """Find how much later each such job starts than in the plan before, by its name."""
    if result.changes is None or result.schedule is None:
        return {}
    was, told = result.changes.was, {*result.changes.moved, *result.changes.running}
    starts = zip(result.problem.name, result.schedule.start.tolist(), strict=True)
    found = {name: start - was[name].start for name, start in starts if name in was and name not in told}
    return {name: shift for name, shift in found.items() if abs(shift) > 1e-6}
