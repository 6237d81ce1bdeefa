"""A workshop as a model for CP-SAT.

Where the times are not whole, they go onto a very fine grid and every rule gives way by a few steps. The model is then
a relaxation: its bound holds, and its plan is timed again.
"""

import itertools
import math
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar, LinearExpr

from dueline.model.columns import Floats, Ints
from dueline.solvers.workshop.arrays import ALWAYS_OPEN, Workshop, pieces_of
from dueline.solvers.workshop.list_scheduling import Reach

_STEPS = 2.0**44
_GIVE = 6
_LARGEST_COST = 2.0**60


def latest_ends(shop: Workshop, reach: Reach, most: float) -> Floats:
    """No plan that costs at most `most` has a job end later."""
    jobs, shortest = shop.jobs, shop.durations.min(axis=1)
    unavoidable = jobs["late_cost"] * np.maximum(reach.end - jobs["aim"], 0)
    spare = most * (1 + 1e-9) - unavoidable.sum() + unavoidable
    affordable = np.divide(spare, jobs["late_cost"], out=np.full(len(jobs), np.inf), where=jobs["late_cost"] > 0)
    ends: Floats = np.minimum(jobs["latest_end"], jobs["aim"] + affordable)
    for job in reach.order[::-1].tolist():
        for later in shop.after.of(job):
            ends[job] = min(ends[job], ends[later] - shortest[later], jobs["fixed_start"][later])
    return np.maximum(ends, reach.end)


class WorkshopModel:
    """Its solutions are the plans that cost at most `most`. Without `costs` it only asks whether there is a plan.

    A job can end ever nearer after a pause, so the least cost may be one that no plan reaches. With `sliver` 0 a job
    may end at the very end of a pause, which gives that limit; else it works at least that long after one.
    """

    def __init__(self, shop: Workshop, reach: Reach, most: float, *, sliver: int = 0, costs: bool = True) -> None:
        self.shop, self.model, self._sliver = shop, CpModel(), sliver
        last = latest_ends(shop, reach, most)
        self._give = _GIVE if shop.calendars.rounding else 0
        self._step = 2.0 ** math.ceil(math.log2((last.max() or 1.0) / _STEPS)) if self._give else 1.0
        self._windows = [(self._low(a), self._high(b)) for a, b in zip(reach.start, last, strict=True)]
        self.start = [self.model.new_int_var(*window, "") for window in self._windows]
        self.end = [self.model.new_int_var(*window, "") for window in self._windows]
        self._runs: list[dict[int, tuple[IntVar, IntVar, int]]] = [{} for _ in shop.machines]
        self._follows: list[tuple[int, int, IntVar]] = []
        for job in range(len(shop.jobs)):
            self._add_job(job)
            self._add_links(job)
        for machine in range(len(shop.machines)):
            self._add_machine(machine)
        self.cost_unit = self._add_costs(most) if costs else 0.0

    def _length(self, time: float) -> int:
        return max(math.floor(time / self._step) - self._give, 0)

    def _low(self, time: float) -> int:
        return math.floor(max(time / self._step, -4 * _STEPS)) - 2 * self._give

    def _high(self, time: float) -> int:
        return math.floor(min(time / self._step, 4 * _STEPS)) + self._give

    def _add_job(self, job: int) -> None:
        shop, model, own = self.shop, self.model, self.shop.jobs[job]
        model.add(self.end[job] <= self._high(own["latest_end"]))
        if own["fixed_start"] < np.inf:
            model.add(self.start[job] <= self._high(own["fixed_start"]))
        chosen = {machine: model.new_bool_var("") for machine in shop.able.of(job)}
        model.add_exactly_one(chosen.values())
        model.add(
            self.end[job] >= self.start[job] + sum(self._length(shop.durations[job, m]) * x for m, x in chosen.items())
        )
        for machine, here in chosen.items():
            calendar, duration = int(shop.machines["calendar"][machine]), self._length(shop.durations[job, machine])
            model.add(self.start[job] >= self._low(shop.machines["available_from"][machine])).only_enforce_if(here)
            worked = self.start[job] if calendar == ALWAYS_OPEN else model.new_int_var(-99, self._windows[job][1], "")
            if calendar == ALWAYS_OPEN or not duration:
                model.add(self.end[job] == self.start[job] + duration).only_enforce_if(here)
            if calendar != ALWAYS_OPEN:
                self._tie_to_calendar(job, calendar, worked, duration, here)
            self._runs[machine][job] = (here, worked, duration)

    def _pieces(self, calendar: int, window: tuple[int, int], key: str = "closes") -> list[tuple[int, int, int]]:
        """The open time at which each piece near the window begins and ends, and the closed time before it."""
        pieces = pieces_of(self.shop.calendars, calendar)
        first, last = np.searchsorted(pieces[key], np.add(window, [-20 * self._give, 20 * self._give + 1]) * self._step)
        return [
            (self._low(opens - lost), self._high(worked), math.floor(lost / self._step))
            for opens, _, lost, worked in pieces[max(first - 1, 0) : last + 1].tolist()
        ]

    def _one_of(self, here: IntVar | int, cases: list[list[tuple[Any, int, int]]]) -> None:
        """If `here`, then in one of the cases every expression lies within its range."""
        possible = [case for case in cases if all(low <= high for _, low, high in case)]
        holds = [self.model.new_bool_var("") for _ in possible]
        self.model.add(LinearExpr.sum(holds) == here)
        for case, literal in zip(possible, holds, strict=True):
            for expression, low, high in case:
                self.model.add_linear_constraint(expression, low, high).only_enforce_if(literal)

    def _tie_to_calendar(self, job: int, calendar: int, worked: IntVar, duration: int, here: IntVar) -> None:
        start, end, pieces = self.start[job], self.end[job], self._pieces(calendar, self._windows[job])
        if not duration:  # it may stand in a closed stretch too
            closed = [
                [(worked, opens, closes), (start - worked, lost - self._give, later + self._give)]
                for (_, closes, lost), (opens, _, later) in itertools.pairwise(pieces)
            ]
            self._one_of(here, closed + [[(worked, a, b), (start - worked, lost, lost)] for a, b, lost in pieces])
        elif self.shop.jobs["no_pause"][job]:
            self.model.add(end == start + duration).only_enforce_if(here)
            self._one_of(here, [[(worked, a, b - duration), (start - worked, lost, lost)] for a, b, lost in pieces])
        else:
            done = worked + duration
            self._one_of(here, [[(worked, a, b - 1), (start - worked, lost, lost)] for a, b, lost in pieces])
            self._one_of(here, [[(done, a + self._sliver, b), (end - done, lost, lost)] for a, b, lost in pieces])

    def _real_time(self, time: IntVar, window: tuple[int, int]) -> IntVar:
        """On either side of a night at that time: the solver takes the side that suits it, which is the true one."""
        pieces = self._pieces(self.shop.calendars.shop, window, "worked")
        real = self.model.new_int_var(window[0], window[1] + pieces[-1][2], "")
        self._one_of(1, [[(time, a, b), (real - time, lost, lost)] for a, b, lost in pieces])
        return real

    def _add_links(self, job: int) -> None:
        for before in self.shop.before.of(job):
            start, end, wait = self.start[job], self.end[before], self._length(self.shop.jobs["wait"][before])
            if wait and self.shop.calendars.shop != ALWAYS_OPEN:
                self.model.add(start >= end - self._give)
                start, end = self._real_time(start, self._windows[job]), self._real_time(end, self._windows[before])
            self.model.add(start >= end + wait - self._give)

    def _add_machine(self, machine: int) -> None:
        model, runs, on, jobs = self.model, self._runs[machine], self.shop.machines[machine], self.shop.jobs
        model.add_no_overlap(
            model.new_optional_fixed_size_interval_var(worked, duration, here, "")
            for here, worked, duration in runs.values()
        )
        setups = self.shop.setups[on["table"]]
        if not setups[:, jobs["family"][list(runs)]].any():
            return
        # Setups need not obey the triangle inequality, so it takes the whole sequence to know them.
        opening, circuit = len(jobs), [(len(jobs), len(jobs), model.new_bool_var(""))]
        opens = float(on["available_from"])
        if on["calendar"] != ALWAYS_OPEN:
            pieces = pieces_of(self.shop.calendars, on["calendar"])
            piece = pieces[np.searchsorted(pieces["closes"], opens)]
            opens = max(opens, piece["opens"]) - piece["lost"]
        for job, (here, worked, duration) in runs.items():
            first, family = model.new_bool_var(""), jobs["family"][job]
            circuit += [(job, job, ~here), (opening, job, first), (job, opening, model.new_bool_var(""))]  # type: ignore[list-item]
            is_running = jobs["fixed_start"][job] == on["available_from"] and family == on["family"]
            model.add(worked >= self._low(opens + (0 if is_running else setups[on["family"], family]))).only_enforce_if(
                first
            )
            for other, (_, begins, _) in runs.items():
                if other != job and self._windows[job][0] <= self._windows[other][1]:
                    follows, setup = model.new_bool_var(""), self._length(setups[family, jobs["family"][other]])
                    model.add(begins >= worked + duration + setup - self._give).only_enforce_if(follows)
                    model.add(self.start[other] >= self.end[job] - self._give).only_enforce_if(follows)
                    circuit.append((job, other, follows))
                    self._follows.append((job, other, follows))
        model.add_circuit(circuit)

    def _add_costs(self, most: float) -> float:
        """Returns what one unit of the objective costs."""
        terms: list[tuple[IntVar, float, int]] = []
        for own, end, (first, last) in zip(self.shop.jobs, self.end, self._windows, strict=True):
            early, late = self._low(own["aim_from"]), self._high(own["aim"])
            for rate, excess, longest in (
                (own["early_cost"], early - end, early - first),
                (own["late_cost"], end - late, last - late),
            ):
                if rate > 0 and longest > 0:
                    longest = int(min(longest, most / rate / self._step + 1))
                    terms.append((self.model.new_int_var(0, longest, ""), float(rate), longest))
                    self.model.add(terms[-1][0] >= excess)
            if own["late_fee"] > 0:
                terms.append((self.model.new_bool_var(""), own["late_fee"] / self._step, 1))
                self.model.add(end <= self._high(own["due"])).only_enforce_if(~terms[-1][0])
        scale = _LARGEST_COST / (sum(rate * longest for _, rate, longest in terms) or 1.0)
        if scale >= 1 and all(rate.is_integer() or rate > 1e12 for _, rate, _ in terms):
            scale = 1.0
        cost = LinearExpr.weighted_sum([term for term, _, _ in terms], [int(rate * scale) for _, rate, _ in terms])
        self.model.minimize(cost)
        if most < math.inf:
            self.model.add(cost <= int(min(most / self._step * scale, _LARGEST_COST)))
        return self._step / scale

    def solution(self, solver: CpSolver) -> tuple[Ints, Floats, Floats, list[tuple[int, int]]]:
        """Each job's machine, start and end, and the pairs that follow each other where setups depend on it."""
        machine = np.zeros(len(self.start), np.int64)
        for index, runs in enumerate(self._runs):
            machine[[job for job, (here, _, _) in runs.items() if solver.boolean_value(here)]] = index
        start, end = (np.array([solver.value(time) * self._step for time in times]) for times in (self.start, self.end))
        return machine, start, end, [(a, b) for a, b, follows in self._follows if solver.boolean_value(follows)]
