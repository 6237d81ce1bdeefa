"""A workshop as a mixed-integer model."""

import itertools
import math

import numpy as np

from dueline.model.columns import Floats, Ints
from dueline.solvers.workshop.arrays import ALWAYS_OPEN, Workshop, get_pieces
from dueline.solvers.workshop.exact.model import Model, Task
from dueline.solvers.workshop.reach import Reach


def bound_ends(shop: Workshop, reach: Reach, most: float) -> Floats:
    """Return the latest that each job can end in a plan that costs at most `most`."""
    jobs, shortest = shop.jobs, shop.durations.min(axis=1)
    unavoidable = jobs["late_cost"] * np.maximum(reach.end - jobs["aim"], 0)
    # A window that is only a little wider would be within the tolerances of a solver on real times, and confuse it.
    spare = most * (1 + (1e-2 if shop.calendars.rounding else 1e-9)) - unavoidable.sum() + unavoidable
    affordable = np.divide(spare, jobs["late_cost"], out=np.full(len(jobs), np.inf), where=jobs["late_cost"] > 0)
    ends: Floats = np.minimum(jobs["latest_end"], jobs["aim"] + affordable)
    for job in reach.order[::-1].tolist():
        for later in shop.after.get(job):
            ends[job] = min(ends[job], ends[later] - shortest[later], jobs["fixed_start"][later])
    return np.maximum(ends if shop.calendars.rounding else np.floor(ends), reach.end)


def count_pieces(shop: Workshop, reach: Reach, most: float) -> int:
    """Count the pieces of calendar in each job's window on each machine, which make up most of a model."""
    last, count = bound_ends(shop, reach, most), 0
    for machine, calendar in enumerate(shop.machines["calendar"].tolist()):
        if calendar != ALWAYS_OPEN:
            closes, jobs = get_pieces(shop.calendars, calendar)["closes"], shop.durations[:, machine] < np.inf
            count += int((np.searchsorted(closes, last[jobs]) - np.searchsorted(closes, reach.start[jobs])).sum())
    return count


class Formulation:
    """Every plan that costs at most `most` is a solution of `model`.

    A job can end ever nearer after a pause, so the least cost may be one that no plan reaches. With `sliver` 0 a job
    may end at the very end of a pause, which gives that limit; else it works at least that long after one.
    """

    def __init__(self, shop: Workshop, reach: Reach, most: float, *, sliver: float = 0.0) -> None:
        self.shop, self.model, self._sliver = shop, Model(), sliver
        self._windows = list(zip(reach.start.tolist(), bound_ends(shop, reach, most).tolist(), strict=True))
        self._start = [self.model.add_time(*window) for window in self._windows]
        self._end = [self.model.add_time(*window) for window in self._windows]
        self._tasks: list[dict[int, Task]] = [{} for _ in shop.machines]
        self._follows: list[tuple[int, int, int]] = []
        for job in range(len(shop.jobs)):
            self._add_job(job)
            self._add_links(job)
            self._add_costs(job)
        for machine, tasks in enumerate(self._tasks):
            self.model.resources.append(list(tasks.values()))
            self._add_setups(machine)

    def _add_job(self, job: int) -> None:
        shop, model, start, end = self.shop, self.model, self._start[job], self._end[job]
        if (fixed := shop.jobs["fixed_start"][job]) < np.inf:
            model.add_row({start: 1}, fixed, fixed)
        chosen = {machine: model.add_flag() for machine in shop.able.get(job)}
        model.add_row(dict.fromkeys(chosen.values(), 1), 1, 1)
        model.add_row({end: 1, start: -1} | {here: -shop.durations[job, on] for on, here in chosen.items()}, 0)
        for machine, here in chosen.items():
            calendar, duration = int(shop.machines["calendar"][machine]), float(shop.durations[job, machine])
            model.add_row({start: 1}, shop.machines["available_from"][machine], when=here)
            if calendar == ALWAYS_OPEN or not duration or shop.jobs["no_pause"][job]:
                model.add_row({end: 1, start: -1}, duration, duration, when=here)
            worked = start if calendar == ALWAYS_OPEN else model.add_time(0, self._windows[job][1])
            task = self._tasks[machine][job] = Task(here, worked, duration)
            if calendar != ALWAYS_OPEN:
                self._tie_to_calendar(job, calendar, task)

    def _list_pieces(self, calendar: int, window: tuple[float, float], key: str) -> list[tuple[float, float, float]]:
        """The open time at which each piece near the window begins and ends, and the closed time before it."""
        pieces = get_pieces(self.shop.calendars, calendar)
        first, last = np.searchsorted(pieces[key], np.multiply(window, [1 - 1e-12, 1 + 1e-12]))
        near = pieces[max(first - 1, 0) : last + 2].tolist()
        return [(opens - lost, worked, lost) for opens, _, lost, worked in near]

    def _tie_to_calendar(self, job: int, calendar: int, task: Task) -> None:
        here, worked, duration = task
        own, pieces = self.shop.jobs[job], self._list_pieces(calendar, self._windows[job], "closes")
        open_time, lost_by_start = {worked: 1.0}, {self._start[job]: 1.0, worked: -1.0}
        paused = {self._end[job]: 1.0, worked: -1.0}
        inside = duration if own["no_pause"] else 0.0
        starts = [
            [(open_time, a, b - inside), (lost_by_start, lost, lost)]
            for a, b, lost in pieces
            if not duration or own["fixed_start"] == np.inf or own["fixed_start"] < b + lost
        ]
        if not duration:  # it may stand in a closed stretch too
            pairs = itertools.pairwise(pieces)
            starts += [[(open_time, b, b), (lost_by_start, lost, later)] for (_, b, lost), (_, _, later) in pairs]
        self.model.add_cases(starts, when=here)
        if duration and not own["no_pause"]:
            # A fixed job cannot come near the end of a pause by degrees, so it ends in the first piece that it can.
            fixed, forgiven = own["fixed_start"], 1 - self.shop.calendars.rounding
            done = next((fixed - lost for _, b, lost in pieces if fixed < b + lost), np.inf) + duration
            ends = [
                [(open_time, a + self._sliver - duration, b - duration), (paused, lost + duration, lost + duration)]
                for a, b, lost in pieces
                if a + lost < (done + lost) * forgiven
            ]
            self.model.add_cases(ends, when=here)

    def _add_real_time(self, time: int, window: tuple[float, float]) -> int:
        """On either side of a night at that time: the solver takes the side that suits it, which is the true one."""
        pieces = self._list_pieces(self.shop.calendars.shop, window, "worked")
        real = self.model.add_time(window[0], window[1] + pieces[-1][2])
        self.model.add_cases([[({time: 1}, a, b), ({real: 1, time: -1}, lost, lost)] for a, b, lost in pieces])
        return real

    def _add_links(self, job: int) -> None:
        for before in self.shop.before.get(job):
            start, end, wait = self._start[job], self._end[before], self.shop.jobs["wait"][before]
            if wait and self.shop.calendars.shop != ALWAYS_OPEN:
                self.model.add_gap(end, start, 0)
                start = self._add_real_time(start, self._windows[job])
                end = self._add_real_time(end, self._windows[before])
            self.model.add_gap(end, start, wait)

    def _add_costs(self, job: int) -> None:
        model, own, end, (first, last) = self.model, self.shop.jobs[job], self._end[job], self._windows[job]
        if own["early_cost"] > 0 and own["aim_from"] > first:
            model.cost[early := model.add_time(0, own["aim_from"] - first)] = own["early_cost"]
            model.add_row({early: 1, end: 1}, own["aim_from"])
        if own["late_cost"] > 0 and last > own["aim"]:
            model.cost[late := model.add_time(0, last - own["aim"])] = own["late_cost"]
            model.add_row({end: 1, late: -1}, high=own["aim"])
        if own["late_fee"] > 0 and last > own["due"]:
            model.cost[pays := model.add_flag()] = own["late_fee"]
            model.add_row({pays: 1, (on_time := model.add_flag()): 1}, 1, 1)
            model.add_row({end: 1}, high=own["due"], when=on_time)
        model.add_row({end: 1}, high=own["latest_end"])

    def _add_setups(self, machine: int) -> None:
        """They need not obey the triangle inequality, so it takes the whole sequence to know them."""
        model, tasks, on, jobs = self.model, self._tasks[machine], self.shop.machines[machine], self.shop.jobs
        setups = self.shop.setups[on["table"]]
        if not setups[:, jobs["family"][list(tasks)]].any():
            return
        opens, opening = float(on["available_from"]), len(jobs)
        if on["calendar"] != ALWAYS_OPEN:
            pieces = get_pieces(self.shop.calendars, on["calendar"])
            piece = pieces[np.searchsorted(pieces["closes"], opens)]
            opens = max(opens, piece["opens"]) - piece["lost"]
        circuit = [(opening, opening, is_idle := model.add_flag())]
        for job, task in tasks.items():
            family, first, absent = jobs["family"][job], model.add_flag(), model.add_flag()
            model.add_row({absent: 1, task.is_present: 1}, 1, 1)
            model.add_row({absent: 1, is_idle: -1}, 0)
            circuit += [(job, job, absent), (opening, job, first), (job, opening, model.add_flag())]
            is_running = jobs["fixed_start"][job] == on["available_from"] and family == on["family"]
            model.add_row({task.start: 1}, opens + (0 if is_running else setups[on["family"], family]), when=first)
            for other, later in tasks.items():
                if other != job and self._windows[job][0] <= self._windows[other][1]:
                    follows = model.add_flag()
                    model.add_gap(
                        task.start, later.start, task.duration + setups[family, jobs["family"][other]], when=follows
                    )
                    if not task.duration or not later.duration:
                        model.add_gap(self._end[job], self._start[other], 0, when=follows)
                    circuit.append((job, other, follows))
                    self._follows.append((job, other, follows))
        model.circuits.append(circuit)

    def read_plan(self, values: Floats) -> tuple[Ints, Floats, Floats, list[tuple[int, int]]]:
        """Return each job's machine, start and end, and the pairs that follow each other where setups depend on it."""
        machine = np.zeros(len(self._start), np.int64)
        for index, tasks in enumerate(self._tasks):
            machine[[job for job, task in tasks.items() if values[task.is_present] > 0.5]] = index
        follows = [(job, other) for job, other, flag in self._follows if values[flag] > 0.5]
        return machine, values[self._start], values[self._end], follows

    @property
    def latest(self) -> float:
        """The latest time in the model."""
        return max((last for _, last in self._windows), default=math.inf)
