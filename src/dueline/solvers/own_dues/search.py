"""The first plan for jobs with their own dates, and which search goes on from it."""

from dueline.solvers.core.random_numbers import new_rng
from dueline.solvers.core.run import ShopRun, Worker
from dueline.solvers.core.shop import Shop
from dueline.solvers.core.timing import Plan, time_all
from dueline.solvers.own_dues import annealing, memetic
from dueline.solvers.own_dues.dispatch import dispatch, dispatched

_MOST_JOBS_TO_BREED = 200
_MOST_JOBS_FOR_TWO_RULES = 50_000


def _is_for_memetic(shop: Shop) -> bool:
    return len(shop.jobs) <= _MOST_JOBS_TO_BREED


def kernels_for(shop: Shop) -> tuple[object, ...]:
    return time_all, dispatch, *(memetic if _is_for_memetic(shop) else annealing).KERNELS


def first_plan(shop: Shop) -> Plan:
    plans = [dispatched(shop, by_ratio=False)]
    if len(shop.jobs) <= _MOST_JOBS_FOR_TWO_RULES:
        plans.append(dispatched(shop, by_ratio=True, foresight=2.0, setup_weight=2.0))
    return min(plans, key=lambda plan: (plan.overrun, plan.cost))


def search(run: ShopRun, stream: int) -> Worker:
    rng = new_rng(run.limits.seed, stream)
    return memetic.search(run, rng) if _is_for_memetic(run.shop) else annealing.search(run, rng, stream)
