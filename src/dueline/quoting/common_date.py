"""`quote`: shares one time limit among the questions, and gathers the answers."""

import math
from collections.abc import Callable

import numpy as np

from dueline.model.capabilities import list_lacking
from dueline.model.clock import UNIT_SECONDS, Clock
from dueline.model.columns import Floats, parse_number
from dueline.model.errors import InputError, require
from dueline.model.notices import Remedy
from dueline.model.problem import Problem
from dueline.quoting.answers import Quote
from dueline.quoting.cost_curve import CostCurve
from dueline.quoting.searches import BestDateSearch, find_no_saving_date, search_no_saving
from dueline.solvers.core.limits import Progress, parse_limits

# A family changes nothing where there are no setups.
CAPABILITIES = frozenset(
    {"durations", "due", "early_cost", "late_cost", "no_late", "family", "machines"}
    | {"a machine's speed", "a machine's time_factor", "a machine's available_from"}
)
_IN_WORDS = {
    "due_from": "due windows",
    "release": "releases",
    "latest_end": "latest ends",
    "after": "jobs that come after others",
}
ROUND_SECONDS = (1, 10, 60, 300, 900, 1800, 3600)


def quote(
    problem: Problem,
    *,
    wait_cost: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
) -> Quote:
    """Find which date to promise for jobs that share a due date, and what each date costs.

    Ctrl-C returns what is known.

    Args:
        problem: The jobs, with no dates of their own. A common due date is priced along with the other dates.
        wait_cost: The cost of each unit of time promised. With it, the quote names the best date.
        time_limit: The seconds for the whole quote. With none, it ends within 10 s.
        seed: The seed of the searches.
        threads: How many cores to use. Default: as for `solve`.
        on_progress: Called now and then with a `Progress`, whose `cost` is the least at any date.

    Returns:
        A `Quote` with the earliest finish, the date after which waiting saves nothing, and the cost at a range of
        dates. Dates are numbers, like all times of the problem.

    Raises:
        InputError: The jobs have their own dates, or another field that this quote cannot honour.
    """
    free = _remove_due_date(problem)
    wait = None if wait_cost is None else parse_number(wait_cost, "wait_cost", least=0)
    curve = CostCurve(free, parse_limits(time_limit, seed, threads, on_progress=on_progress))
    search = None if wait is None else BestDateSearch(curve, wait)
    given = [] if problem.common_due is None else [problem.common_due]
    dates: list[float] = []
    try:
        curve.find_finish(curve.compute_deadline(0.2))
        search_no_saving(curve, curve.compute_deadline(0.3))
        dates = _list_curve_dates(curve)
        _price_dates(curve, [*given, curve.finish.date, *dates], curve.compute_deadline(0.5 if search else 0.8))
        if search:
            search.run(curve.compute_deadline(0.9))
        search_no_saving(curve, curve.compute_deadline(1))
    except KeyboardInterrupt:
        curve.interrupted = True

    finish, settled = curve.finish, find_no_saving_date(curve)
    best = search.build_answer() if search else None
    named = [finish.date, settled.date, *([best.date] if best else []), *given]
    rows = _drop_repeats([*named, *(dates or _list_curve_dates(curve))], curve.dates.tolerance)
    return Quote(
        problem=problem,
        earliest_finish=finish,
        no_saving_after=settled,
        least_cost=curve.floor,
        least_cost_bound=curve.floor_bound,
        wait_cost=wait,
        best=best,
        curve=tuple(curve.price_date(date) for date in sorted(rows)),
        runtime=curve.spent,
        interrupted=curve.interrupted,
    )


def _remove_due_date(problem: Problem) -> Problem:
    require(problem, Problem, "quote")
    has_own_dates = problem.due is not None and problem.job_count and problem.common_due is None
    lacking = [_IN_WORDS.get(name, name) for name in list_lacking(problem, CAPABILITIES)]
    if found := ["their own due dates"] * bool(has_own_dates) + lacking:
        raise InputError(
            "A quote is for jobs that share one due date and have no other dates, but these have "
            f"{' and '.join(found)}. For the earliest date of one order among them, give ",
            Remedy("for", placeholder="NAME"),
            " (in Python, quote_order). Or leave those out: ",
            Remedy("columns", "", key="FIELD"),
            " ignores a column.",
        )
    return problem if problem.due is None else problem.replace(due=None)


def _price_dates(curve: CostCurve, dates: list[float], deadline: float) -> None:
    """Latest first, since a bound serves all earlier dates. Settled dates have the free date's bound."""
    settled = find_no_saving_date(curve).date
    unsolved = sorted({date for date in dates if date < settled and date not in curve.bounds})
    for left, date in reversed(list(enumerate(unsolved, 1))):
        if curve.price_date(date).status in ("feasible", "unknown"):
            curve.solve_at(date, deadline, left)


def _list_curve_dates(curve: CostCurve) -> list[float]:
    """Round dates up to the later milestone: from 0 where jobs may be late, else from the earliest finish."""
    finish, settled, clock = curve.finish.date, find_no_saving_date(curve).date, curve.problem.clock
    first = finish if curve.problem.no_late else 0.0
    middle, last = sorted([finish, settled])
    dates = [first]
    for low, high in [(first, middle), (middle, last)]:
        # The cost is flat once it has settled, and a few rows show that.
        spacing = max((high - low) / (3 if low >= settled else 8), (last - first) / 14)
        if spacing > 1e-9 * last:
            inside = _list_round_dates(low, high, spacing, clock).tolist()
            dates += [float(f"{date:.13g}") for date in inside if low + spacing / 4 < date < high - spacing / 4]
    return dates


def _list_round_dates(low: float, high: float, spacing: float, clock: Clock | None) -> Floats:
    """Round numbers or clock times, about `spacing` apart."""
    if clock is None:
        power = 10.0 ** math.floor(math.log10(spacing))
        step = power * min((1, 2, 5, 10), key=lambda factor: abs(math.log(factor * power / spacing)))
        return np.arange(low // step, high // step + 1, dtype=float) * step
    unit = UNIT_SECONDS[clock.unit]
    seconds = max(spacing * unit, min(unit, 60))
    step = max(each for each in ROUND_SECONDS if each <= seconds)
    every = round(seconds / step) * step / unit
    instants = clock.instants(np.arange(low + every, high, every), ending=True)
    return clock.times_at(np.round(instants / step) * step)


def _drop_repeats(dates: list[float], tolerance: float) -> list[float]:
    kept: list[float] = []
    for date in dates:
        if all(abs(date - other) > tolerance for other in kept):
            kept.append(date)
    return kept
