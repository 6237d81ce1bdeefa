"""What follows from amounts of work alone: a first bound, the span of a plan, and plain conflicts."""

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.model.cost import compute_end_cost
from dueline.solvers.core.scaling import find_exact_step
from dueline.solvers.core.shop import Shop, bound_durations

# Bounds give way by this share, so that rounding cannot make one wrong.
_SAFETY = 1e-12
_MOST_WINDOW_WORK = 3_000_000


def find_soonest_ends(shop: Shop) -> Floats:
    """Return the soonest that each job could end with the machines to itself, shape (jobs,)."""
    jobs, machines = shop.jobs, shop.machines
    setup = shop.setups.min(axis=0)[jobs["family"]]
    kinds = np.unique(machines["kind"], return_index=True)[1]
    if len(kinds) * len(jobs) > 20_000_000:
        opens = machines["available_from"].min()
        return np.maximum(opens + setup, jobs["release"]) + bound_durations(shop)[0]  # type: ignore[no-any-return]
    soonest = np.full(len(jobs), np.inf)
    for own in machines[kinds]:
        opens = machines["available_from"][machines["kind"] == own["kind"]].min()
        end = np.maximum(opens + setup, jobs["release"]) + shop.durations[:, own["column"]] * own["factor"]
        np.minimum(soonest, end, out=soonest)
    return soonest


def bound_job_costs(shop: Shop, soonest: Floats) -> Floats:
    """Return what each job costs at least, given its soonest end."""
    jobs = shop.jobs
    end = np.maximum(np.minimum(jobs["due"], jobs["latest_end"]), soonest * (1 - 1e-15))
    return compute_end_cost(end, jobs["due_from"], jobs["due"], jobs["early_cost"], jobs["late_cost"])


def bound_span(shop: Shop) -> tuple[float, float]:
    """Return two times between which some best plan lies.

    No machine need idle before the first date, nor after the last one that rewards waiting. And a machine's
    last job need not end later than another machine could end it.
    """
    jobs, opens, factor = shop.jobs, shop.machines["available_from"], shop.machines["factor"]
    setup = shop.setups.max(axis=0)[jobs["family"]]
    longest = bound_durations(shop)[1] + setup
    begins = opens.min()
    if jobs["early_cost"].any():
        begins = max(begins, np.minimum(jobs["due"], jobs["latest_end"]).min() - longest.sum())
    waits_pay = np.minimum(jobs["due_from"], jobs["latest_end"])[jobs["early_cost"] > 0]
    calm = max(begins, opens.max(), jobs["release"].max(), waits_pay.max(initial=0))
    ends = longest.sum()
    if shop.durations.shape[1] == 1:
        work = shop.durations[:, 0] + setup / factor.min()
        ends = min(ends, (work.sum() + (len(opens) - 1) * work.max()) / (1 / factor).sum())
    elif np.isfinite(shop.durations).all():
        ends = min(ends, (longest.sum() + (len(opens) - 1) * longest.max()) / len(opens))
    return float(begins), float(max(begins, min((calm + ends) * (1 + 1e-12), jobs["latest_end"].max())))


def bound_finish(shop: Shop) -> float:
    """Return a time before which no plan has all jobs done."""
    opens, factor = shop.machines["available_from"], shop.machines["factor"]
    if shop.durations.shape[1] > 1:
        return max(float(find_soonest_ends(shop).max()), _bound_unrelated_finish(shop))
    work = shop.durations[:, 0]
    bound = _find_fill_time(opens, 1 / factor, work.sum())
    if step := find_exact_step(work):
        bound = max(
            bound, _find_fill_time_in_steps(opens, factor * float(step), np.rint(work / float(step)).sum(), bound)
        )
    # Among the longest k * m + 1 jobs, some machine runs k + 1.
    longest, count = np.cumsum(np.append(0, np.sort(work)[::-1])), len(opens)
    k = np.arange((len(work) - 1) // count + 1)
    crowded = (longest[k * count + 1] - longest[k * count - k] - _SAFETY * longest[-1]).max()
    return float(max(bound, opens.min() + factor.min() * crowded, find_soonest_ends(shop).max()))


def find_finish_step(shop: Shop) -> float:
    """Return a step of which the soonest finish is a multiple. The times must be whole."""
    times = [shop.machines["factor"], shop.machines["available_from"], shop.jobs["release"], shop.setups.ravel()]
    return float(np.gcd.reduce(np.concatenate(times).astype(np.int64)))


def _find_fill_time(opens: Floats, pace: Floats, work: float) -> float:
    """When machines that each do `pace` work in a unit of time have done `work` between them."""
    order = np.argsort(opens)
    finishes = (work + np.cumsum((pace * opens)[order])) / np.cumsum(pace[order])
    return float(finishes.min()) * (1 - _SAFETY)


def _find_fill_time_in_steps(opens: Floats, step: Floats, steps: float, early: float) -> float:
    """The same where work comes in whole steps, by bisection from a time that is not too late."""
    late = early + 2 * step.max()
    for _ in range(60):
        middle = (early + late) / 2
        enough = np.floor(np.maximum(middle * (1 + _SAFETY) - opens, 0) / step).sum() >= steps
        early, late = (early, middle) if enough else (middle, late)
    return early


def _bound_unrelated_finish(shop: Shop) -> float:
    """Any prices of the machines' time give a bound. Those of crowded machines are raised in turn."""
    column, opens = shop.machines["column"], shop.machines["available_from"]
    durations = shop.durations * shop.machines["factor"].min()  # the table counts in steps of its own
    copies = np.bincount(column)
    price, best = np.ones(len(copies)), 0.0
    for turn in range(1 + min(300, 10_000_000 // shop.durations.size)):
        choice = (durations * price).argmin(axis=1)
        load = np.bincount(choice, durations[np.arange(len(choice)), choice], len(price))
        best = max(best, _find_fill_time(opens, price[column], float(load @ price)))
        crowding = load / copies + np.bincount(column, opens) / copies
        price *= np.exp(np.clip(crowding / max(best, 1e-300) - 1, -1, 1) / (2 + turn / 4))
        price = np.maximum(price / price.max(), 1e-9)
    return best


def find_overload(shop: Shop) -> Ints | None:
    """Return jobs whose hard limits confine them to a stretch of time that cannot hold their work."""
    jobs, machines = shop.jobs, shop.machines
    bound = np.flatnonzero(jobs["latest_end"] < np.inf)
    bound = bound[np.argsort(jobs["latest_end"][bound], kind="stable")]
    release, closes = jobs["release"][bound], jobs["latest_end"][bound]
    work, pace = shop.durations[bound].min(axis=1), 1 / machines["factor"]
    starts = np.unique(release)[::-1]
    for start in starts[:: -1 - len(starts) * (len(bound) + len(machines)) // _MOST_WINDOW_WORK][::-1]:
        opens = np.maximum(machines["available_from"], start)
        order = np.argsort(opens)
        inside = np.flatnonzero(release >= start)
        open_by = np.searchsorted(opens[order], closes[inside])
        total_pace = np.append(0, np.cumsum(pace[order]))[open_by]
        waited = np.append(0, np.cumsum((pace * opens)[order]))[open_by]
        over = np.cumsum(work[inside]) + waited > closes[inside] * total_pace * (1 + 100 * _SAFETY)
        if over.any():
            return bound[inside[: over.argmax() + 1]]
    return None
