"""Move the work on to a new day or a new export."""

import msgspec

from dueline.app.carry_over import carry_over_options
from dueline.app.earlier_plan import EarlierPlan
from dueline.app.work.edits import DowntimeEdit, StatusEdit
from dueline.app.work.facts import Fact, Source
from dueline.app.work.moments import format_moment, parse_moment, to_moment
from dueline.app.work.options import WorkOptions, to_inputs
from dueline.app.work.shop import Shop, Verdict, derive_shop
from dueline.app.work.state import Document, Work, open_plan
from dueline.model.basis import JobKey
from dueline.model.errors import InputError
from dueline.model.steps import find_reachable


def measure_time_since(plan: Document, options: WorkOptions) -> float:
    """Measure how far the options' start is after the plan's, and refuse a start that is before it.

    Raises:
        InputError: The start cannot be read, or goes back in time.
    """
    given = to_inputs((), options).options
    earlier = EarlierPlan(open_plan(plan), given)
    moved, now = carry_over_options(given, earlier.saved, earlier.basis, earlier.label)
    old, new = earlier.saved.clock, moved.saved.clock
    if old is not None and new is not None:
        began: str | float = f"{old.start:%Y-%m-%dT%H:%M:%S}"
        passed = (new.start.replace(tzinfo=None) - old.start.replace(tzinfo=None)).total_seconds()
    else:
        began = earlier.basis.standing.now if earlier.basis else 0.0
        passed = now - began
    if passed < 0:
        text = f"The work has reached {format_moment(began)}, and cannot go on from an earlier time."
        raise InputError(f"{text} Give a later start, or undo the new day.", code="start-goes-back")
    return passed


def close_day(work: Work) -> Work:
    """End the day: its plan becomes the one that progress is assumed from, and the log keeps what still matters.

    The steps that the export or the plan has as done go into the log, as neither may say so tomorrow.
    """
    shop = derive_shop(work)
    subjects = {each.fact.subject for each in shop.verdicts if _matters_tomorrow(each, shop)}
    latest = {each.fact.number for each in shop.verdicts}
    # An earlier pin or date stays behind the latest, to hold again if that is taken back.
    log = [
        fact
        for fact in shop.log
        if fact.subject in subjects and (fact.number in latest or not isinstance(fact.edit, StatusEdit))
    ]
    recorded = {fact.edit.job for fact in log if isinstance(fact.edit, StatusEdit) and fact.source != "planner"}
    number, as_of = max((fact.number for fact in work.log), default=0), to_moment(shop.problem, shop.export.now)
    machines = {key.name: name for key, name in zip(shop.earlier.jobs, shop.earlier.machine, strict=True)}
    for key, source in _list_done(shop):
        if key.name not in recorded:
            number += 1
            mark = StatusEdit(key.name, "done", machines.get(key.name) if source == "assumed" else None)
            log.append(Fact(number, mark, as_of, work.day, source, key.order, key.step))
    numbers = {fact.number for fact in log}
    log = [fact if fact.cause in numbers else msgspec.structs.replace(fact, cause=None) for fact in log]
    return work.drop_plan(
        log=tuple(log), day=work.day + 1, earlier=work.plan, previous_export=shop.export.jobs, new_files=()
    )


def _matters_tomorrow(verdict: Verdict, shop: Shop) -> bool:
    edit = verdict.fact.edit
    if not verdict.holds:
        return False
    if isinstance(edit, DowntimeEdit):
        return parse_moment(shop.problem, edit.end) > shop.export.now
    if isinstance(edit, StatusEdit) and verdict.fact.source != "planner":
        return edit.job in (shop.reported.done_before or ()) and shop.reported.status.get(edit.job, "done") == "done"
    return not isinstance(edit, StatusEdit) or (edit.state != "open" and edit.job not in shop.implied)


def _list_done(shop: Shop) -> list[tuple[JobKey, Source]]:
    """List the steps that are done, but for those that are so only by the planner's word."""
    done: list[tuple[JobKey, Source]] = [(job.key, "export") for job in shop.export.jobs if job.state == "done"]
    marked = [name for name, state in shop.reported.status.items() if state == "done"]
    rest = shop.find_remaining_work()
    assert rest.problem.basis is not None
    by_word = {*marked, *find_reachable(shop.problem, marked, backwards=True)} - rest.ended
    present = set(shop.problem.name) - by_word - {key.name for key, _ in done}
    return done + [(key, "assumed") for key in rest.problem.basis.standing.done if key.name in present]
