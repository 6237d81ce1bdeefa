"""Just-in-time scheduling for workshops and parallel machines, with a proof of how good the plan is."""

import typing as _typing
from importlib import import_module as _import_module

from dueline.model.changes import Changes
from dueline.model.check import Check, Violation, check
from dueline.model.clock import Clock
from dueline.model.errors import DuelineWarning, InputError, PlanWarning
from dueline.model.machine import Machine
from dueline.model.problem import Problem
from dueline.model.result import Result
from dueline.model.schedule import Schedule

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
    "check",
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

# These load on first use, so that importing dueline costs little more than importing NumPy.
_HOME_OF = {
    "OrderQuote": "quoting",
    "Inspection": "files.problems.inspection",
    "inspect": "files.problems.inspection",
    "Progress": "solvers.core.limits",
    "Quote": "quoting",
    "count_optimal_schedules": "solvers.positional.optima",
    "optimal_schedules": "solvers.positional.optima",
    "plot_gantt": "report.pictures.gantt",
    "quote": "quoting",
    "quote_order": "quoting",
    "read": "files.problems.reading",
    "read_plan": "files.plans.plan_reading",
    "replan": "app.planning",
    "solve": "solvers.entry",
    "to_frame": "files.plans.plan_frame",
    "write": "writing",
}

if _typing.TYPE_CHECKING:
    from dueline.app.planning import replan
    from dueline.files.plans.plan_frame import to_frame
    from dueline.files.plans.plan_reading import read_plan
    from dueline.files.problems.inspection import Inspection, inspect
    from dueline.files.problems.reading import read
    from dueline.quoting import OrderQuote, Quote, quote, quote_order
    from dueline.report.pictures.gantt import plot_gantt
    from dueline.solvers.core.limits import Progress
    from dueline.solvers.entry import solve
    from dueline.solvers.positional.optima import count_optimal_schedules, optimal_schedules
    from dueline.writing import write
else:

    def __getattr__(name):
        if name not in _HOME_OF:
            raise AttributeError(f"module 'dueline' has no attribute {name!r}")
        return getattr(_import_module(f"dueline.{_HOME_OF[name]}"), name)

    def __dir__():
        return [*__all__, "__version__"]

    def _notebook_html(result):
        return _import_module("dueline.report.notebook").notebook_html(result)

    # Attached here because the model must not import the report.
    Result._repr_html_ = _notebook_html
