"""The peers' models of a `WholeShop`: PyJobShop's, and one written straight for CP-SAT."""

import itertools
import time
from functools import cache

from ortools.sat.python import cp_model
from whole_shop import group_starts_by_span


def _add_span(model, shop, machine, work, start, is_here):
    """The real time that some work takes from `start`. A flag for each length is far fewer than one for each shift."""
    ranges = group_starts_by_span(shop, machine, work)
    flags = {span: model.new_bool_var("") for span in ranges}
    model.add_exactly_one([~is_here, *flags.values()])
    length = model.new_int_var_from_domain(cp_model.Domain.from_values([*ranges] or [0]), "")
    for span, flag in flags.items():
        model.add_linear_expression_in_domain(start, cp_model.Domain.from_intervals(ranges[span])).only_enforce_if(flag)
        model.add(length == span).only_enforce_if(flag)
    return length


def _keep_setups(model, shop, machine, arcs, starts, ends, is_here):
    """A setup needs open time. `arcs` has a flag for each pair of jobs that may be neighbours."""
    ever_closes = bool(shop.list_closed(machine))

    @cache
    def span(job, setup):
        return _add_span(model, shop, machine, -setup, starts[job], is_here[job]) if setup and ever_closes else setup

    for (before, job), flag in arcs.items():
        model.add(ends[before] + span(job, shop.get_setup(machine, before, job)) <= starts[job]).only_enforce_if(flag)


def _add_circuit(model, is_here):
    arcs = {pair: model.new_bool_var("") for pair in itertools.permutations(is_here, 2)}
    node = {job: place for place, job in enumerate(is_here, 1)}
    outer = [(0, 0), *((0, place) for place in node.values()), *((place, 0) for place in node.values())]
    model.add_circuit(
        [(tail, head, model.new_bool_var("")) for tail, head in outer]
        + [(node[job], node[job], ~flag) for job, flag in is_here.items()]
        + [(node[before], node[job], flag) for (before, job), flag in arcs.items()]
    )
    return arcs


def build_own_model(shop):
    """Return the model, each job's start, and each job's flag by machine."""
    model, jobs = cp_model.CpModel(), range(len(shop.durations))
    starts, ends = ([model.new_int_var(shop.release[job], shop.horizon, "") for job in jobs] for _ in range(2))
    runs_on = [{machine: model.new_bool_var("") for machine in own} for own in shop.durations]
    for job in jobs:
        model.add_exactly_one(runs_on[job].values())
        model.add(ends[job] >= starts[job] + min(shop.durations[job].values()))
        for before in shop.after[job]:
            model.add(ends[before] + shop.wait[before] <= starts[job])
    for machine, setups in enumerate(shop.setups):
        is_here, intervals = {job: runs_on[job][machine] for job in shop.get_jobs_on(machine)}, []
        ever_closes = bool(shop.list_closed(machine))
        for job, flag in is_here.items():
            work = shop.durations[job][machine]
            size = _add_span(model, shop, machine, work, starts[job], flag) if ever_closes else work
            intervals.append(model.new_optional_interval_var(starts[job], size, ends[job], flag, ""))
        model.add_no_overlap(intervals)
        if setups:
            _keep_setups(model, shop, machine, _add_circuit(model, is_here), starts, ends, is_here)
    costs = []
    for job, (due, early_cost, late_cost) in shop.dated.items():
        early, late = model.new_int_var(0, max(due, 0), ""), model.new_int_var(0, shop.horizon - due, "")
        model.add_max_equality(early, [0, due - ends[job]])
        model.add_max_equality(late, [0, ends[job] - due])
        costs.append(early_cost * early + late_cost * late)
    model.minimize(sum(costs))
    return model, starts, runs_on


def build_pyjobshop_model(shop):
    """As `build_own_model`. What PyJobShop cannot state is added to the CP-SAT model that it builds."""
    from pyjobshop import Model
    from pyjobshop.solvers.ortools import CPModel

    stated, tasks = Model(), []
    machines = [stated.add_machine(breaks=shop.list_closed(machine)) for machine in range(len(shop.setups))]
    for job, own in enumerate(shop.durations):
        # Its dates belong to groups of tasks, so each dated step is a group of one.
        group = stated.add_job(due_date=shop.dated[job][0]) if job in shop.dated else None
        tasks.append(stated.add_task(group, shop.release[job], latest_end=shop.horizon, allow_breaks=True))
        for machine, duration in own.items():
            stated.add_mode(tasks[job], machines[machine], duration)
    for job, earlier in enumerate(shop.after):
        for before in earlier:
            stated.add_end_before_start(tasks[before], tasks[job], shop.wait[before])
    for machine, setups in enumerate(shop.setups):
        for before, job in itertools.permutations(shop.get_jobs_on(machine) if setups else (), 2):
            if setup := shop.get_setup(machine, before, job):
                stated.add_setup_time(machines[machine], tasks[before], tasks[job], setup)
    stated.set_objective(weight_total_earliness=1, weight_total_tardiness=1)
    built = CPModel(stated.data())
    model, variables = built.model, built.variables
    starts, ends = [each.start for each in variables.task_vars], [each.end for each in variables.task_vars]
    runs_on = [{at: variables.assign_vars[job, at].present for at in own} for job, own in enumerate(shop.durations)]
    # Its setups may run through a break, which `check` would refuse.
    for machine, sequence in variables.sequence_vars.items():
        if sequence.is_active and shop.list_closed(machine):
            is_here = {job: runs_on[job][machine] for job in shop.get_jobs_on(machine)}
            arcs = {pair: sequence.arcs[pair] for pair in itertools.permutations(is_here, 2)}
            arcs = {pair: flag for pair, flag in arcs.items() if shop.get_setup(machine, *pair)}
            _keep_setups(model, shop, machine, arcs, starts, ends, is_here)
    # It has one weight for earliness and lateness alike.
    sides = zip(shop.dated.values(), variables.earliness_vars, variables.tardiness_vars, strict=True)
    model.minimize(sum(early_cost * early + late_cost * late for (_, early_cost, late_cost), early, late in sides))
    return model, starts, runs_on


def _create_solver(seconds, workers, **parameters):
    solver = cp_model.CpSolver()
    for name, value in {"max_time_in_seconds": seconds, "num_workers": workers, **parameters}.items():
        setattr(solver.parameters, name, value)
    return solver


def _hint(model, shop, starts, runs_on, seconds):
    """Start the search from the rule's plan. CP-SAT takes a hint at once only if it covers every variable."""
    for job, flags in enumerate(runs_on):
        model.add_hint(starts[job], shop.start[job])
        for machine, flag in flags.items():
            model.add_hint(flag, machine == shop.machine[job])
    solver = _create_solver(seconds, 1, fix_variables_to_their_hinted_value=True, stop_after_first_solution=True)
    status = solver.solve(model)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError("The model refuses the rule's plan.")
    if status != cp_model.UNKNOWN:
        values = list(solver.response_proto.solution)
        model.clear_hints()
        model.proto.solution_hint.vars.extend(range(len(values)))
        model.proto.solution_hint.values.extend(values)


def solve_model(build, shop, seconds, workers):
    """Return the machines and starts (or None), the model's cost and bound, and all the seconds taken.

    Building the model and completing the hint come on top of the limit.
    """
    began = time.perf_counter()
    model, starts, runs_on = build(shop)
    _hint(model, shop, starts, runs_on, seconds)
    solver, plan, cost = _create_solver(seconds, workers), None, None
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        machines = [next(at for at, flag in flags.items() if solver.value(flag)) for flags in runs_on]
        plan = machines, [solver.value(start) for start in starts]
        # Short of the optimum, `objective_value` may include slack that presolve let in.
        terms, values = model.proto.objective, list(solver.response_proto.solution)
        cost = sum(rate * values[at] for at, rate in zip(terms.vars, terms.coeffs, strict=True))
    return plan, cost, max(solver.best_objective_bound, 0), time.perf_counter() - began
