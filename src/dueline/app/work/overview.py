"""What a front end lists beside the plan: the planner's own changes, and the review of the day."""

from contextlib import suppress

from dueline.app.work.edits import DowntimeEdit, Edit, FixEdit, PromiseEdit, RushOrder, StatusEdit
from dueline.app.work.moments import format_moment, parse_moment
from dueline.app.work.options import Record
from dueline.app.work.review import ReviewItem, build_review
from dueline.app.work.shop import Shop, Verdict, derive_shop
from dueline.app.work.state import Work
from dueline.model.errors import InputError
from dueline.model.steps import group_orders
from dueline.replanning.remaining_work import RemainingWork


class OwnChange(Record, frozen=True):
    """A change of the planner's that bears on the plan.

    Attributes:
        text: What it says.
        edit: What to send with `WithdrawEdit`, to take it back.
        since: When it was made, if that was on an earlier day.
        is_forced: Whether another change made it necessary, as when a stop frees a fixed job.
    """

    text: str
    edit: Edit
    since: str = ""
    is_forced: bool = False


class Overview(Record, frozen=True, omit_defaults=False):
    """The lists beside the plan.

    Attributes:
        changes: The planner's own changes, the oldest first.
        review: What the export changed, the conflicts with it, and what is assumed.
        assumed: The names of the jobs that are running on nobody's word.
    """

    changes: tuple[OwnChange, ...] = ()
    review: tuple[ReviewItem, ...] = ()
    assumed: tuple[str, ...] = ()


def build_overview(work: Work) -> Overview:
    """Build the lists. While the files cannot be read, they hold only the planner's changes as they were made."""
    if not work.log and work.earlier is None and not (work.plan or {}).get("plan_basis", {}).get("standing"):
        return Overview()
    with suppress(InputError):
        shop = derive_shop(work)
        rest = shop.find_remaining_work()
        changes = (
            _describe(each, shop, work.day) for each in shop.verdicts if _bears_on_plan(each, shop, rest, work.day)
        )
        assumed = tuple(name for name in rest.changes.running if name in rest.assumed)
        return Overview(tuple(changes), tuple(build_review(work, shop, rest)), assumed)
    return Overview(tuple(OwnChange(str(fact.edit), fact.edit) for fact in work.log if fact.source == "planner"))


def _bears_on_plan(verdict: Verdict, shop: Shop, rest: RemainingWork, day: int) -> bool:
    """The list never has a change that the plan does not show."""
    fact, edit = verdict.fact, verdict.fact.edit
    if not verdict.holds or fact.source != "planner":
        return False
    if isinstance(edit, StatusEdit):
        if edit.state == "running":
            return fact.day == day and edit.job in rest.changes.running
        return shop.reported.status.get(edit.job) == edit.state
    if isinstance(edit, DowntimeEdit):
        return fact.day == day or parse_moment(shop.problem, edit.end) > shop.export.now
    if isinstance(edit, PromiseEdit | RushOrder):
        return edit.order in group_orders(rest.problem).names
    is_running = isinstance(edit, FixEdit) and edit.job in rest.changes.running
    return fact.job is None or (fact.job.name in rest.problem.name and not is_running)


def _describe(verdict: Verdict, shop: Shop, day: int) -> OwnChange:
    fact, text = verdict.fact, str(verdict.fact.edit)
    since = format_moment(fact.as_of) if fact.day < day and fact.as_of is not None else ""
    cause = next((each for each in shop.log if each.number == fact.cause), None)
    if cause is None or not isinstance(fact.edit, FixEdit):
        return OwnChange(text, verdict.logged.edit, since)
    return OwnChange(f"{fact.edit.job} could not stay fixed, because {cause.edit}", verdict.logged.edit, since, True)
