"""The search for large problems: one plan, improved in place by moves between neighbours in time."""

import itertools

import numpy as np

from dueline.model.columns import Ints
from dueline.solvers.core.kernel import kernel
from dueline.solvers.core.random_numbers import Rng
from dueline.solvers.core.run import ShopRun, Step, Worker
from dueline.solvers.core.timing import Plan, time_plan
from dueline.solvers.own_dues.dispatch import dispatch_by_date
from dueline.solvers.own_dues.moves import load_plan, retime
from dueline.solvers.own_dues.search_state import Scratch, SearchState, compute_mean_duration, create_state
from dueline.solvers.own_dues.sweep import TO_THE_END, WORK_A_STEP, Moves, build_moves, sweep


@kernel
def begin_sweep(state: SearchState, scratch: Scratch, order: Ints, machine: Ints, cursors: Ints) -> float:
    """Put a plan into the state, unless `order` is empty, and return its score."""
    if len(order):
        load_plan(state, order, machine)
    for each in range(len(cursors)):
        cursors[each] = state.lines[each].heads = state.lines[each].tails = 0
    return retime(state, scratch)


@kernel
def continue_sweep(
    state: SearchState, scratch: Scratch, moves: Moves, cursors: Ints, rng: Rng, temperature: float
) -> tuple[float, int, bool]:
    """Sweep on for one step's work. Return that work, the moves made, and whether the sweep is through."""
    return sweep(state, scratch, moves, cursors, rng, temperature, WORK_A_STEP)


KERNELS = (begin_sweep, continue_sweep)


def _read_plan(state: SearchState) -> Plan:
    lengths = state.lines["length"][: len(state.queues)]
    order = np.concatenate([queue[:length] for queue, length in zip(state.queues, lengths, strict=True)])
    machine = np.empty_like(order)
    machine[order] = np.repeat(np.arange(len(lengths)), lengths)
    return time_plan(state.shop, order, machine)


def _draw_moves(state: SearchState, generator: np.random.Generator, with_tails: bool) -> Moves:
    """Single moves and swaps nearby, and a few others that change from sweep to sweep."""
    if not state.packed and state.marks.shape[1] and generator.random() < 0.2:
        return build_moves(
            state,
            [(1, 0, 150), (1, 1, 150), (int(generator.integers(2, 4)), 0, 50)],
            [],
            added_setups=1.0,
            level=0,
            rigid=True,
        )
    near, longest = 40 if state.packed else 3, 8 if state.shop.setups.any() else 3
    size, other = int(generator.integers(2, longest + 1)), int(generator.integers(0, 4))
    reach = int(near * min(1 + len(state.end) / len(state.queues) / near, 100) ** generator.random())
    far = (1, int(generator.random() < 0.3), reach, 1 if state.packed else 1 + reach // 2)
    across = [(1, 0, 1 + near // 8), (1, 1, 1 + near // 8), (size, other, 1)]
    if with_tails:
        across.append((TO_THE_END, TO_THE_END, 1))
    within = [(1, 0, near), (1, 1, near), (size, 0, 2 * near), far]
    return build_moves(state, within, across, added_setups=0.5, level=0)


def _try_other_rules(run: ShopRun, stream: int) -> Worker:
    """Which rule makes the best start depends on how crowded the shop is. The threads share the trials."""
    weights = (1.0, 4.0, 16.0) if run.shop.setups.any() else (1.0,)
    rules = list(itertools.product((1.0, 4.0, 16.0), weights, (True, False)))
    for foresight, weight, by_ratio in rules[stream :: max(1, run.limits.threads - 1)]:
        plan = dispatch_by_date(run.shop, by_ratio=by_ratio, foresight=foresight, setup_weight=weight)
        yield Step(1e5 + 2500 * len(plan.order), plan)
    yield Step(0.0, rest=1.0)


def search(run: ShopRun, rng: Rng, stream: int) -> Worker:
    """Cool the best plan again and again, over more sweeps each time and from a temperature drawn by lot."""
    yield from _try_other_rules(run, stream)
    shop, jobs, generator = run.shop, len(run.shop.jobs), np.random.default_rng([run.limits.seed, stream])
    scale = compute_mean_duration(shop) * (float(shop.jobs["early_cost"].mean() + shop.jobs["late_cost"].mean()) or 1.0)
    cursors, sweeps, with_tails = np.empty(len(shop.machines), np.int64), 3.0, True
    while True:
        plan = run.plan
        assert plan is not None
        state, scratch = create_state(shop, int(np.bincount(plan.machine).max()))
        best = begin_sweep(state, scratch, plan.order, plan.machine, cursors)
        # Heat is only of use if there is time to cool down again.
        hottest = scale * min(1.0, sweeps / 60.0) * 0.2 * 10 ** generator.uniform(-0.5, 0.5)
        for temperature in (hottest * np.linspace(1, 0, int(sweeps)) ** 2).tolist():
            moves, through = _draw_moves(state, generator, with_tails), False
            while not through:
                work, _, through = continue_sweep(state, scratch, moves, cursors, rng, temperature)
                yield Step(work + 3e4, _read_plan(state) if run.is_closing() else None)
            priced = float(state.lines["cost"].sum())
            score = begin_sweep(state, scratch, plan.order[:0], plan.machine, cursors)
            # In a crowded shop, long tails have curves too rough to price their exchange.
            with_tails = with_tails and priced >= 0.97 * score
            yield Step(3e4 + 150 * jobs, _read_plan(state) if score < best else None)
            best = min(best, score)
            if run.cost < 0.97 * min(plan.cost, best):
                break  # a much better start has turned up
        yield Step(0.0, rest=1.0)  # so that the next round starts from this one's plan
        sweeps = min(1.6 * sweeps, 5_000)
