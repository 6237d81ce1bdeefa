"""Just-in-time scheduling for workshops and parallel machines, with a proof of how good the plan is."""

import typing as _typing
from importlib import import_module as _import_module

__version__ = "2.0.0"

__all__ = [
    "Changes",
    "Check",
    "Clock",
    "DuelineWarning",
    "InputError",
    "Inspection",
    "Machine",
    "OrderQuote",
    "PlanWarning",
    "Problem",
    "Progress",
    "Quote",
    "Result",
    "Schedule",
    "Violation",
    "accept_quote",
    "check",
    "check_plan",
    "count_optimal_schedules",
    "inspect",
    "optimal_schedules",
    "plot_gantt",
    "quote",
    "quote_order",
    "read",
    "read_plan",
    "replan",
    "solve",
    "to_frame",
    "write",
]

# Each loads on first use: a program pays only for what it uses, and the command line can catch Ctrl-C at once.
_HOME_OF = {
    "Changes": "model.changes",
    "Check": "model.check",
    "Clock": "model.clock",
    "DuelineWarning": "model.errors",
    "InputError": "model.errors",
    "Inspection": "files.problems.inspection",
    "Machine": "model.machine",
    "OrderQuote": "quoting",
    "PlanWarning": "model.errors",
    "Problem": "model.problem",
    "Progress": "solvers.core.limits",
    "Quote": "quoting",
    "Result": "model.result",
    "Schedule": "model.schedule",
    "Violation": "model.check",
    "accept_quote": "quoting",
    "check": "model.check",
    "check_plan": "app.checking",
    "count_optimal_schedules": "solvers.positional.optima",
    "inspect": "files.problems.inspection",
    "optimal_schedules": "solvers.positional.optima",
    "plot_gantt": "report.pictures.gantt",
    "quote": "quoting",
    "quote_order": "quoting",
    "read": "files.problems.reading",
    "read_plan": "files.plans.plan_reading",
    "replan": "app.planning",
    "solve": "solvers.entry",
    "to_frame": "files.plans.plan_frame",
    "write": "app.writing",
}

if _typing.TYPE_CHECKING:
    from dueline.app.checking import check_plan
    from dueline.app.planning import replan
    from dueline.app.writing import write
    from dueline.files.plans.plan_frame import to_frame
    from dueline.files.plans.plan_reading import read_plan
    from dueline.files.problems.inspection import Inspection, inspect
    from dueline.files.problems.reading import read
    from dueline.model.changes import Changes
    from dueline.model.check import Check, Violation, check
    from dueline.model.clock import Clock
    from dueline.model.errors import DuelineWarning, InputError, PlanWarning
    from dueline.model.machine import Machine
    from dueline.model.problem import Problem
    from dueline.model.result import Result
    from dueline.model.schedule import Schedule
    from dueline.quoting import OrderQuote, Quote, accept_quote, quote, quote_order
    from dueline.report.pictures.gantt import plot_gantt
    from dueline.solvers.core.limits import Progress
    from dueline.solvers.entry import solve
    from dueline.solvers.positional.optima import count_optimal_schedules, optimal_schedules
else:

    def __getattr__(name):
        if name not in _HOME_OF:
            raise AttributeError(f"module 'dueline' has no attribute {name!r}")
        return getattr(_import_module(f"dueline.{_HOME_OF[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]
