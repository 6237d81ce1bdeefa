"""The log of facts: what is known of the shop beside the newest export, who said it, and as of when.

Facts are only added and taken back. `shop.py` works out what they come to, so nothing that follows from a fact is
stored, and taking one back is the same as never having added it.
"""

from collections.abc import Sequence
from typing import Literal

from dueline.app.work.edits import DowntimeEdit, DueEdit, Edit, FixEdit, PromiseEdit, RushOrder, StatusEdit
from dueline.app.work.moments import Moment
from dueline.app.work.options import Record
from dueline.model.basis import JobKey

Source = Literal["planner", "export", "assumed"]


class Fact(Record, frozen=True):
    """One entry of the log. Of two facts on the same subject, the later one holds.

    Attributes:
        number: Its number, by which another fact may name it as its cause.
        edit: What it says.
        as_of: The start of the plan in force when it was learned.
        day: How many times the work had moved on to a new day or export by then.
        source: Who said it. The export and the plan are recorded only for steps that are done.
        order: The order of the job that it is about. With `step`, this finds the job if its name changes.
        step: That job's step.
        cause: The number of the fact that made this one necessary. It is taken back with that.
    """

    number: int
    edit: Edit
    as_of: Moment | None = None
    day: int = 0
    source: Source = "planner"
    order: str | None = None
    step: str | None = None
    cause: int | None = None

    @property
    def job(self) -> JobKey | None:
        """The job that it is about, if it is about one."""
        name = self.edit.job if isinstance(self.edit, FixEdit | DueEdit | StatusEdit) else None
        return None if name is None else JobKey(name, self.order, self.step)

    @property
    def subject(self) -> tuple[object, ...]:
        """What it is about. A later fact with the same subject takes its place."""
        edit = self.edit
        if isinstance(edit, DowntimeEdit):
            return (edit,)
        return (
            type(edit),
            edit.order if isinstance(edit, RushOrder | PromiseEdit) else edit.job,
            self.source == "planner",
        )


def withdraw_fact(log: Sequence[Fact], edit: Edit) -> tuple[Fact, ...]:
    """Take back the planner's last fact that says this, with those that it caused and those about a rush order."""
    found = next((fact for fact in reversed(log) if fact.edit == edit and fact.source == "planner"), None)
    if found is None:
        return tuple(log)

    def goes_with_it(fact: Fact) -> bool:
        order = fact.edit.order if isinstance(fact.edit, PromiseEdit) else fact.job and (fact.order or fact.job.name)
        return fact is found or fact.cause == found.number or (isinstance(edit, RushOrder) and order == edit.order)

    return tuple(fact for fact in log if not goes_with_it(fact))
