"""The table of fields: all that a problem can say, each described once.

Checking the keywords, JSON, equality, `Problem.replace` and the transforms are all driven by this table, and
tests/test_fields.py holds the schema to it. docs/contributing.md has the recipe for a new field.
"""

from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from math import inf, nan
from typing import Any


class Owner(Enum):
    """What has the field: each job, each machine, each setup, or the problem as a whole."""

    JOB = auto()
    MACHINE = auto()
    SETUP = auto()
    TOP = auto()


class Dimension(Enum):
    """What a field's value is. That settles how it is checked, and what a new origin or unit of time does to it."""

    TIME = auto()  # a moment; one whose default is 0 is never below 0
    DURATION = auto()
    RATE = auto()  # money for each unit of time
    MONEY = auto()
    AMOUNT = auto()  # a number with no unit
    FLAG = auto()
    TEXT = auto()
    REFERENCE = auto()  # a machine's name
    STRETCHES = auto()  # pairs of moments
    OTHER = auto()  # a structure that has code of its own


JOB, MACHINE, SETUP, TOP = Owner
TIME, DURATION, RATE, MONEY, AMOUNT, FLAG, TEXT, REFERENCE, STRETCHES, OTHER = Dimension
NUMBERS = frozenset({TIME, DURATION, RATE, MONEY, AMOUNT})
_OWN_NAME = ""


@dataclass(frozen=True)
class Field:
    """One row of the table.

    Attributes:
        name: Its keyword in Python, and its key in JSON.
        owner: What has it.
        dimension: What its value is.
        default: What an empty value stands for. NaN, `inf` and None all mean that there is none.
        version: The first version of the problem file that holds it; None if no file does.
        capability: What a solver or a command must state before it gets a problem that uses the field. By default
            that is the field's own name, which nothing states yet. None is for a field that changes no plan.
        is_local: It concerns one job or one machine alone. `replan` and `quote_order` then need no code for it.
        is_shared: One value can be given for all jobs, at the top of a problem file.
        goes_with_due: It is part of a job's date, and moves with that to the step that is left as an order's last.
        is_compared: Two problems that differ in it are unequal.
    """

    name: str
    owner: Owner
    dimension: Dimension
    default: Any = None
    _: KW_ONLY
    version: int | None = 1
    capability: str | None = _OWN_NAME
    is_local: bool = False
    is_shared: bool = False
    goes_with_due: bool = False
    is_compared: bool = True

    def __post_init__(self) -> None:
        if self.capability == _OWN_NAME:
            object.__setattr__(self, "capability", "a machine's " * (self.owner is MACHINE) + self.name)


# A problem file has its keys in this order.
FIELDS = (
    Field("name", JOB, OTHER, capability=None),
    Field("durations", JOB, DURATION, is_local=True),
    Field("due", JOB, TIME, nan, is_local=True, is_shared=True, goes_with_due=True),
    Field("due_from", JOB, TIME, nan, is_local=True, is_shared=True, goes_with_due=True),
    Field("early_cost", JOB, RATE, 1, is_local=True, is_shared=True, goes_with_due=True),
    Field("late_cost", JOB, RATE, 1, is_local=True, is_shared=True, goes_with_due=True),
    Field("release", JOB, TIME, 0, is_local=True, is_shared=True),
    Field("no_pause", JOB, FLAG, False, version=2, is_local=True, is_shared=True),
    Field("late_fee", JOB, MONEY, 0, version=2, is_local=True, is_shared=True, goes_with_due=True),
    Field("margin", JOB, DURATION, 0, version=2, is_local=True, is_shared=True, goes_with_due=True),
    Field("latest_end", JOB, TIME, inf, is_local=True),
    Field("wait", JOB, DURATION, 0, version=2),
    Field("fixed_start", JOB, TIME, nan, version=2, is_local=True),
    Field("family", JOB, TEXT),
    Field("order", JOB, TEXT, version=2, capability=None),
    Field("step", JOB, TEXT, version=2, capability=None, is_compared=False),
    Field("fixed_machine", JOB, REFERENCE, version=2, is_local=True),
    Field("after", JOB, OTHER, version=2),
    Field("extra", JOB, OTHER, capability=None),
    Field("due_at", JOB, OTHER, capability=None, goes_with_due=True, is_compared=False),
    Field("name", MACHINE, TEXT, capability=None),
    Field("speed", MACHINE, AMOUNT, is_local=True),
    Field("time_factor", MACHINE, AMOUNT, is_local=True),
    Field("available_from", MACHINE, TIME, 0, is_local=True),
    Field("closed", MACHINE, STRETCHES, (), version=2, is_local=True),
    Field("hours", MACHINE, TEXT, version=2, is_local=True),
    Field("hours_from", MACHINE, TIME, 0, version=2, capability="a machine's hours", is_local=True),
    Field("family", MACHINE, TEXT, version=2),
    Field("setups", MACHINE, OTHER, version=2),
    Field("from", SETUP, TEXT, capability="setups"),
    Field("to", SETUP, TEXT, capability="setups"),
    Field("time", SETUP, DURATION, capability="setups"),
    Field("machine", SETUP, REFERENCE, version=2, capability="a machine's setups"),
    Field("no_late", TOP, FLAG, False, is_local=True),
    Field("unit", TOP, OTHER, capability=None),
    Field("clock", TOP, OTHER, capability=None),
    Field("machines", TOP, OTHER, is_local=True),
    Field("setups", TOP, OTHER),
    Field("promises", TOP, OTHER, version=None),
    Field("warnings", TOP, OTHER, (), version=None, capability=None, is_compared=False),
    Field("basis", TOP, OTHER, version=None, capability=None, is_compared=False),
)

JOB_FIELDS, MACHINE_FIELDS, SETUP_FIELDS, TOP_FIELDS = (
    {field.name: field for field in FIELDS if field.owner is owner} for owner in Owner
)
PROBLEM_FIELDS = JOB_FIELDS | TOP_FIELDS
"""The keywords of `Problem`."""

JOB_COLUMNS = {
    name: field for name, field in JOB_FIELDS.items() if field.dimension is not OTHER and name != "durations"
}
"""The job fields that hold one plain value for each job: a number, a flag or a text."""


def list_job_columns(*dimensions: Dimension) -> tuple[str, ...]:
    """List the names of the job columns of these dimensions, in the order of the table."""
    return tuple(name for name, field in JOB_COLUMNS.items() if field.dimension in dimensions)
