"""A workshop in whole numbers, as the peers need it, and a plan by a simple rule for them to start from."""

import graphlib
import itertools
from functools import cache

import numpy as np

from dueline.model.capabilities import list_workshop_fields
from dueline.model.times import get_setup_time, get_time_factors
from dueline.solvers.core.scaling import find_common_step

MODELLED = {"after", "wait", "a machine's closed", "a machine's setups"}


class NotModelled(Exception):
    """The problem has something that the peers' models lack."""


def _list_unmodelled(problem):
    """What the problem has, and the peers' models lack."""
    tables = [problem.setups, *(machine.setups or {} for machine in problem.machines)]
    others = {
        "a free due date": problem.due is None,
        "a clock": problem.clock is not None,
        "windows": problem.due is not None and (problem.due_from < problem.due).any(),
        "hard limits": problem.no_late or np.isfinite(problem.latest_end).any(),
        "first setups": any(before is None for table in tables for before, _ in table),
        "jobs of no duration": (problem.durations == 0).any(),
    }
    return sorted(set(list_workshop_fields(problem)) - MODELLED) + [name for name, is_used in others.items() if is_used]


class WholeShop:
    """`durations` has each job's time by machine, and `dated` the date, early cost and late cost of those with one."""

    def __init__(self, problem):
        if lacking := _list_unmodelled(problem):
            raise NotModelled(", ".join(lacking))
        table = problem.durations
        table = table if table.ndim == 2 else np.outer(table, get_time_factors(problem))
        closed = [[(0, each.available_from), *each.closed] for each in problem.machines]
        self.family = problem.family or [None] * problem.job_count
        pairs = list(itertools.product(set(self.family) - {None}, repeat=2))
        setups = [{pair: get_setup_time(problem, each, *pair) for pair in pairs} for each in problem.machines]
        times = [table, problem.due, problem.release, problem.wait, *closed, *([*own.values()] for own in setups)]
        self.step = find_common_step(np.concatenate([np.ravel(each) for each in times]).round(9))
        rate = find_common_step(np.concatenate([problem.early_cost, problem.late_cost]))
        if self.step is None or rate is None:
            raise NotModelled("times or costs with no common step")
        self.cost_step = self.step * rate

        def whole(time):
            return round(time / self.step)

        self.durations = [{at: whole(time) for at, time in enumerate(row) if time < np.inf} for row in table.tolist()]
        self.release, self.wait = [*map(whole, problem.release)], [*map(whole, problem.wait)]
        self.setups = [{pair: whole(time) for pair, time in own.items() if time} for own in setups]
        self.dated = {
            job: (whole(problem.due[job]), round(problem.early_cost[job] / rate), round(problem.late_cost[job] / rate))
            for job in np.flatnonzero(~np.isnan(problem.due)).tolist()
        }
        index = {name: job for job, name in enumerate(problem.name)}
        self.after = [[index[name] for name in names] for names in problem.after or [()] * problem.job_count]
        self._lay_out_time([[(max(whole(a), 0), max(whole(b), 0)) for a, b in own] for own in closed])
        self.machine, self.start, end = self._plan_by_rule()
        # No safe horizon is tight, and a loose one slows the peers.
        self.horizon = int(1.25 * max(*end, *(due for due, _, _ in self.dated.values())))

    def _lay_out_time(self, closed):
        longest_setup = max(time for own in self.setups for time in [0, *own.values()])
        dates = [*self.release, *(end for own in closed for _, end in own), *(each[0] for each in self.dated.values())]
        work = sum(max(own.values()) + longest_setup for own in self.durations) + sum(self.wait)
        self.is_open = np.ones((len(closed), 2 * (max(dates) + work) + 2), bool)
        for machine, own in enumerate(closed):
            for first, last in own:
                self.is_open[machine, first:last] = False
        self.worked = np.pad(self.is_open.cumsum(axis=1), ((0, 0), (1, 0)))

    def get_setup(self, machine, before, job):
        """Return the setup between two jobs on a machine."""
        return self.setups[machine].get((self.family[before], self.family[job]), 0)

    def get_jobs_on(self, machine):
        """Return the jobs that a machine can run."""
        return [job for job, own in enumerate(self.durations) if machine in own]

    def list_closed(self, machine):
        """Its closed stretches up to the horizon, merged."""
        edges = np.diff(~self.is_open[machine, : self.horizon], prepend=False, append=False)
        return [*map(tuple, np.flatnonzero(edges).reshape(-1, 2).tolist())]

    def _plan_by_rule(self):
        """Jobs go by their latest starts, each to the machine on which it ends first."""
        jobs = range(len(self.durations))
        in_order = list(graphlib.TopologicalSorter(dict(enumerate(self.after))).static_order())
        latest = [self.dated[job][0] if job in self.dated else np.inf for job in jobs]
        for job in reversed(in_order):
            latest[job] -= min(self.durations[job].values())
            for before in self.after[job]:
                latest[before] = min(latest[before], latest[job] - self.wait[before])
        machine, start, end, last = [0] * len(jobs), [0] * len(jobs), [0] * len(jobs), {}

        def run_on(at, job, ready):
            worked = self.worked[at]
            free = worked[end[last[at]]] + self.get_setup(at, last[at], job) if at in last else 0
            begun = max(free, worked[ready])
            done = begun + self.durations[job][at]
            return int(worked.searchsorted(done)), int(worked.searchsorted(begun, "right")) - 1, at

        for job in sorted(in_order, key=latest.__getitem__):
            ready = max([self.release[job], *(end[before] + self.wait[before] for before in self.after[job])])
            end[job], start[job], machine[job] = min(run_on(at, job, ready) for at in self.durations[job])
            last[machine[job]] = job
        return machine, start, end


@cache
def group_starts_by_span(shop, machine, work):
    """For each real time that some work may take, pauses included, the ranges of starts at which it does.

    Negative work is done before the start, as a setup is.
    """
    worked, starts = shop.worked[machine], np.flatnonzero(shop.is_open[machine, : shop.horizon])
    if work > 0:
        spans = worked.searchsorted(worked[starts] + work) - starts
    else:
        spans = starts - worked.searchsorted(worked[starts] + work, "right") + 1
    found = {}
    for span in np.unique(spans).tolist():
        own = starts[spans == span]
        found[span] = [[int(run[0]), int(run[-1])] for run in np.split(own, np.flatnonzero(np.diff(own) > 1) + 1)]
    return found
