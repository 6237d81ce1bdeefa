"""One list of what the newest export changed, where it differs from the planner, and what is only assumed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal

from dueline.app.work.commands import ApplyEdit, WithdrawEdit
from dueline.app.work.edits import DueEdit, PromiseEdit, RushOrder, StatusEdit
from dueline.app.work.listing import ListedJob
from dueline.app.work.moments import Moment, format_moment, parse_moment
from dueline.app.work.options import Record
from dueline.app.work.shop import Shop, Verdict
from dueline.app.work.state import Work
from dueline.model.basis import BegunJob
from dueline.model.clock import UNIT_SECONDS
from dueline.model.steps import group_orders
from dueline.model.text import format_number, pluralize
from dueline.replanning.remaining_work import RemainingWork

Kind = Literal["conflict", "stopped", "new", "gone", "done", "reopened", "date", "quantity", "assumed"]

_STATES = {"open": "not begun", "unfinished": "not done", "": "partly done"}


class Choice(Record, frozen=True):
    """One way to settle an item: a button's label, and the command that it sends."""

    label: str
    command: ApplyEdit | WithdrawEdit


class ReviewItem(Record, frozen=True):
    """One line of the list.

    Attributes:
        kind: A "conflict" between the planner and the export; a running job that is "stopped" by its machine; what
            the export changed; or progress that is only "assumed" from the plan.
        subject: The name of the order, or the names of the jobs, or else empty.
        text: The whole sentence.
        choices: The ways to settle or correct it.
    """

    kind: Kind
    subject: str
    text: str
    choices: tuple[Choice, ...] = ()


def build_review(work: Work, shop: Shop, rest: RemainingWork) -> list[ReviewItem]:
    """List what the planner should look at, the most pressing first."""
    conflicts = (item for each in shop.verdicts if (item := _describe_conflict(each, shop, rest)))
    changed = _list_export_changes(work, shop, rest) if work.previous_export is not None else ()
    return [*conflicts, *_list_stopped(shop, rest), *changed, *_list_assumed(shop, rest)]


def _describe_conflict(verdict: Verdict, shop: Shop, rest: RemainingWork) -> ReviewItem | None:
    fact, edit, outcome = verdict.fact, verdict.fact.edit, verdict.outcome
    name = fact.job.name if fact.job else edit.order if isinstance(edit, RushOrder | PromiseEdit) else ""
    if fact.source != "planner":
        return None
    remove = (Choice("Remove my change", WithdrawEdit(verdict.logged.edit)),)
    if outcome == "unusable":
        return ReviewItem("conflict", name, f"Your change no longer holds: {edit}. {verdict.reason}", remove)
    if outcome == "gone" and not isinstance(edit, StatusEdit) and not _was_finished(name, rest, shop):
        return ReviewItem(
            "conflict", name, f"Your change no longer holds: {edit}. The export no longer has it to do.", remove
        )
    if outcome == "past" and name in rest.problem.name and name not in rest.changes.running:
        return ReviewItem(
            "conflict", name, f"Your change no longer holds: {edit}. That time is past, and it has not begun.", remove
        )
    if outcome not in ("disputed", "overruled"):
        return None
    listed = shop.listed[name]
    if isinstance(edit, StatusEdit):
        if outcome == "overruled" and edit.state == "running" and listed.state != "open":
            return None  # the export has caught up
        said = f"You marked {name} {edit.state}, and the export has it {_STATES.get(listed.state, listed.state)}."
    elif isinstance(edit, DueEdit):
        if parse_moment(shop.problem, edit.due) == _get_due(shop, name):
            return None
        said = f"You made {name} due at {format_moment(edit.due)}, and the export now says {_format_due(listed)}."
    else:
        said = f"You said that {edit}, and the export has changed where or when it is fixed."
    mine = StatusEdit(name, edit.state) if isinstance(edit, StatusEdit) else edit
    winner = (
        "Yours stands, as the export has said nothing new."
        if verdict.holds
        else "The export's was taken, as it is newer."
    )
    choices = Choice("Keep mine", ApplyEdit(mine)), Choice("Take the export's", WithdrawEdit(verdict.logged.edit))
    return ReviewItem("conflict", name, f"{said} {winner}", choices)


def _was_finished(name: str, rest: RemainingWork, shop: Shop) -> bool:
    """Whether a job or order that has left the list had been done, and not called off."""
    if not rest.changes.was:
        return False  # on the first day, only a correction of the files takes a job away
    removed = (rest.changes.was[each].job for each in rest.changes.removed)
    return not any(name in (key.name, key.order) for key in removed)


def _get_due(shop: Shop, name: str) -> float | None:
    problem = shop.export.problem
    return None if problem.due is None else float(problem.due[problem.name.index(name)])


def _to_moment(due: Moment) -> Moment:
    """A whole day stands for its end."""
    return f"{due}T23:59:59" if isinstance(due, str) and "T" not in due else due


def _format_due(job: ListedJob) -> str:
    return format_moment(job.due or 0)


def _list_stopped(shop: Shop, rest: RemainingWork) -> Iterator[ReviewItem]:
    """Offer to move each running job that a stop of its machine holds up."""
    problem = rest.problem
    for name, (left, machine, _) in _list_running(rest):
        job, stops = problem.name.index(name), problem.machines[problem.machine_names.index(str(machine))].closed
        if any(last > shop.export.now and first < problem.fixed_start[job] + left for first, last in stops):
            text = f"{name} is running on {machine}, which is down before it is finished. "
            text += f"It waits there, with {_format_length(left, shop)} left."
            yield ReviewItem(
                "stopped", name, text, (Choice("Let it move", ApplyEdit(StatusEdit(name, "open", machine, left))),)
            )


def _list_running(rest: RemainingWork) -> list[tuple[str, BegunJob]]:
    assert rest.problem.basis is not None
    return [(name, each) for name, each in rest.problem.basis.standing.begun.items() if each.running]


def _list_export_changes(work: Work, shop: Shop, rest: RemainingWork) -> Iterator[ReviewItem]:
    jobs, adopted = shop.export.jobs, {key.name for key in shop.renamed.values()}
    for each in (each.fact.edit for each in shop.verdicts if each.outcome == "adopted"):
        assert isinstance(each, RushOrder)
        yield ReviewItem(
            "new", each.order, f"Rush order {each.order} is now in the export, whose steps and date count from here on."
        )
    new = [
        job for job in jobs if job.key.name not in shop.before and job.key.name not in adopted and job.work is not None
    ]
    yield from _group_by_order("new", new, jobs, "new")

    matched, previous = {job.key for job in shop.before.values()}, work.previous_export or ()
    left = [job for job in previous if job.key not in matched and job.work is not None]
    removed = {rest.changes.was[name].job.name for name in rest.changes.removed}
    if any(job.work is None and job.state == "done" for job in jobs):
        # An export that keeps its finished rows drops a whole order only to call it off.
        called_off = {job.order for job in left if job.key.name in removed} - {job.order for job in jobs}
        left = [job for job in left if job.order not in called_off]
        left += [job for job in previous if job.order in called_off]
        removed |= {job.key.name for job in left if job.order in called_off}
    changed = [job for job in jobs if job.key.name in shop.before and job.state != shop.before[job.key.name].state]
    yield from _group_by_order(
        "gone", [job for job in left if job.key.name in removed], previous, "no longer in the export"
    )
    yield from _group_by_order("gone", [job for job in changed if job.state == "cancelled"], jobs, "cancelled")
    yield from _group_by_order("done", [job for job in changed if job.state == "done"], jobs, "done")
    yield from _group_by_order(
        "done",
        [job for job in left if job.key.name not in removed],
        previous,
        "no longer in the export, and taken as done",
    )
    reopened = [shop.listed[name] for name in rest.changes.reopened if name in shop.listed and shop.listed[name].state]
    overruled = {
        each.fact.job.name
        for each in shop.verdicts
        if each.outcome == "overruled" and each.fact.job and each.fact.source == "planner"
    }
    for job in (job for job in reopened if job.key.name not in overruled):
        text = f"{job.key.name} counted as done, but the export has it {_STATES.get(job.state, job.state)}. "
        text += "It is planned again."
        yield ReviewItem(
            "reopened", job.key.name, text, (Choice("It is done", ApplyEdit(StatusEdit(job.key.name, "done"))),)
        )

    own_dates = {each.fact.job.name for each in shop.verdicts if isinstance(each.fact.edit, DueEdit) and each.fact.job}
    quantities: set[str] = set()
    for job in (job for job in jobs if job.key.name in shop.before and job.work is not None):
        name, before = job.key.name, shop.before[job.key.name]
        if job.has_new_date(before) and name not in own_dates:
            assert before.due is not None
            keep = Choice("Keep the old date", ApplyEdit(DueEdit(name, _to_moment(before.due))))
            yield ReviewItem(
                "date", name, f"{job.order} is due {_format_due(job)}, and was due {_format_due(before)}.", (keep,)
            )
        if job.quantity and before.quantity not in ("", job.quantity) and job.order not in quantities:
            quantities.add(job.order)
            text = f"The quantity of {job.order} is {job.quantity}, and was {before.quantity}."
            yield ReviewItem("quantity", job.order, text)
        if before.work is not None and job.work != before.work:
            now, then = (
                _format_length((each or 0) / UNIT_SECONDS[shop.problem.unit or "s"], shop)
                for each in (job.work, before.work)
            )
            yield ReviewItem("quantity", name, f"{name} now needs {now}, instead of {then}.")


def _group_by_order(
    kind: Kind, jobs: Iterable[ListedJob], among: Iterable[ListedJob], words: str
) -> Iterator[ReviewItem]:
    """Give one item for each order: by its name if all its steps are meant, and else by those steps."""
    by_order: dict[str, list[str]] = {}
    for job in jobs:
        by_order.setdefault(job.order, []).append(job.key.name)
    sizes = Counter(job.order for job in among)
    for order, names in by_order.items():
        if len(names) == sizes[order] > 1:
            yield ReviewItem(kind, order, f"{order}, with {pluralize(len(names), 'step')}, is {words}.")
        else:
            steps = ", ".join(names)
            yield ReviewItem(kind, steps, f"{steps} {'is' if len(names) == 1 else 'are'} {words}.")


def _list_assumed(shop: Shop, rest: RemainingWork) -> Iterator[ReviewItem]:
    def offer(label: str, mark: StatusEdit) -> Choice:
        return Choice(label, ApplyEdit(mark))

    for name, (left, machine, _) in _list_running(rest):
        if name in rest.assumed:
            text = f"{name} is assumed to be running on {machine}, with {_format_length(left, shop)} left."
            confirm = offer("That is right", StatusEdit(name, "running", machine, left))
            others = offer("It is done", StatusEdit(name, "done")), offer("Not begun", StatusEdit(name, "open"))
            yield ReviewItem("assumed", name, text, (confirm, *others))
    by_export = {each.fact.edit for each in shop.verdicts if each.fact.source == "export"}
    unlisted = {*rest.problem.name, *shop.implied}
    done = [name for name in shop.problem.name if name in rest.assumed and name not in unlisted]
    # A rush order that was finished on an earlier day has no export to clear it from this list.
    order_of = dict(zip(shop.problem.name, group_orders(shop.problem).of_job.tolist(), strict=True))
    live = {order_of[name] for name in (*rest.problem.name, *rest.ended)}
    done = [name for name in done if name in shop.listed or order_of[name] in live]
    for name in sorted(done, key=lambda name: name not in rest.ended):
        if StatusEdit(name, "done") not in by_export:
            text = f"{name} is assumed to be done, as {'the' if name in rest.ended else 'an earlier'} plan had it."
            others = offer("Still running", StatusEdit(name, "running")), offer("Not begun", StatusEdit(name, "open"))
            yield ReviewItem("assumed", name, text, (offer("That is right", StatusEdit(name, "done")), *others))


def _format_length(length: float, shop: Shop) -> str:
    return f"{format_number(round(length, 2))} {shop.problem.unit or ''}".rstrip()
