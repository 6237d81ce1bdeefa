"""The state of the shop, as a function of the newest export and the log of facts.

The later word wins. An export's word is dated from when its cell changed, so a cell that stays as it was does not
undo what the planner has said since. The planner and the export both beat what is assumed from the plan.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import msgspec

from dueline.analysis.matching import match_names
from dueline.app.earlier_plan import add_warnings, record_warnings
from dueline.app.work.adoption import match_rush_steps, rename_jobs
from dueline.app.work.edits import DowntimeEdit, DueEdit, FixEdit, PromiseEdit, RushOrder, StatusEdit
from dueline.app.work.facts import Fact
from dueline.app.work.listing import ListedJob, find_keys
from dueline.app.work.moments import parse_moment
from dueline.app.work.reading import Export, read_export
from dueline.app.work.state import Work
from dueline.model.basis import JobKey
from dueline.model.errors import InputError, collect_notices
from dueline.model.in_force import PlanInForce, list_job_keys
from dueline.model.problem import Problem
from dueline.model.reported_progress import ReportedProgress
from dueline.model.result import Result
from dueline.model.steps import find_reachable, group_orders
from dueline.replanning.remaining_work import RemainingWork, find_remaining_work

Outcome = Literal["holds", "disputed", "overruled", "gone", "unusable", "past", "finished", "adopted"]


class Verdict(NamedTuple):
    """What becomes of the latest fact on one subject.

    Attributes:
        fact: The fact, with the name that its job or order has today.
        logged: The fact as the log has it, which is how to take it back.
        outcome: It "holds"; holds but is "disputed" by the export; is "overruled" by the export; is about a job that
            is "gone" or "finished"; is "unusable" with today's files; is "past"; or is a rush order that the export
            has "adopted".
        reason: Why it is unusable.
    """

    fact: Fact
    logged: Fact
    outcome: Outcome
    reason: str = ""

    @property
    def holds(self) -> bool:
        """Whether the plan must follow the fact."""
        return self.outcome in ("holds", "disputed")


@dataclass
class Shop:
    """What the export and the log come to.

    Attributes:
        export: What the files say.
        is_fresh: Whether the export came today. An older one tells only of what is done.
        problem: The export's jobs and the rush orders, with every fact applied. Steps that are done are among them.
        earlier: The plan that the day began with, from which progress is assumed where nobody has told of it.
        log: The log, with today's names.
        verdicts: What became of the latest fact on each subject, the oldest first.
        listed: Each job of the export, by name.
        before: Each of those as the export before it had it, if it did.
        renamed: The key that each step of an adopted rush order now has, by its old name.
        reported: The progress that the planner and the export have told of.
        implied: The steps that are done because the planner has a later step done or running.
    """

    export: Export
    is_fresh: bool
    problem: Problem
    earlier: PlanInForce
    log: list[Fact] = field(default_factory=list)
    verdicts: list[Verdict] = field(default_factory=list)
    listed: dict[str, ListedJob] = field(default_factory=dict)
    before: dict[str, ListedJob] = field(default_factory=dict)
    renamed: dict[str, JobKey] = field(default_factory=dict)
    reported: ReportedProgress = field(default_factory=ReportedProgress)
    implied: set[str] = field(default_factory=set)

    @property
    def is_under_way(self) -> bool:
        """Whether anybody has told of a job that is begun, or of one that is done but still in the problem."""
        return bool(self.reported.remaining or {"running", "done"} & set(self.reported.status.values()))

    def find_last_machine(self, job: str) -> str | None:
        """Find the machine on which an earlier plan had a job that is assumed to be done, if the shop still has it."""
        marks = (fact.edit for fact in self.log if fact.source == "assumed" and isinstance(fact.edit, StatusEdit))
        machines = {mark.job: mark.machine for mark in marks}
        machines |= {key.name: name for key, name in zip(self.earlier.jobs, self.earlier.machine, strict=True)}
        return machine if (machine := machines.get(job)) in self.problem.machine_names else None

    def find_remaining_work(self, latest: Result | None = None) -> RemainingWork:
        """Work out what is left to plan. Changes count from the `latest` plan, or else from the day's first."""
        plan = PlanInForce.from_result(latest) if latest is not None else None
        with collect_notices([]), record_warnings(strict=False) as warnings:
            rest = find_remaining_work(self.problem, self.earlier, self.reported, now=self.export.now, latest=plan)
        return add_warnings(rest, warnings)


def derive_shop(work: Work) -> Shop:
    """Work out the state of the shop.

    Raises:
        InputError: The files cannot be read.
    """
    export = read_export(work)
    shop = Shop(
        export, work.new_files is None or not export.files.isdisjoint(work.new_files), export.problem, export.earlier
    )
    shop.listed = {job.key.name: job for job in export.jobs}
    previous = work.previous_export or ()
    found = find_keys([job.key for job in previous], [job.key for job in export.jobs])
    shop.before = {export.jobs[found[job.key]].key.name: job for job in previous if job.key in found}
    with collect_notices([]):
        _add_orders(shop, work)
        _apply_facts(shop, work)
    shop.verdicts.sort(key=lambda verdict: verdict.fact.number)
    shop.earlier = rename_jobs(export.earlier, shop.renamed)
    _report_progress(shop, work.day)
    return shop


def _keep_latest(pairs: Iterable[tuple[Fact, Fact]]) -> list[tuple[Fact, Fact]]:
    """Of pairs of a fact with today's names and the fact as logged, keep the last on each subject."""
    return sorted({fact.subject: (fact, logged) for fact, logged in pairs}.values(), key=lambda pair: pair[0].number)


def _is_for_all_jobs(fact: Fact) -> bool:
    return isinstance(fact.edit, RushOrder) or (isinstance(fact.edit, DueEdit) and fact.edit.job is None)


def _add_orders(shop: Shop, work: Work) -> None:
    """Apply the date for all jobs and then the rush orders, which other facts may need."""
    latest = _keep_latest((fact, fact) for fact in work.log if _is_for_all_jobs(fact))
    for fact, _ in sorted(latest, key=lambda pair: isinstance(pair[0].edit, RushOrder)):
        if isinstance(fact.edit, RushOrder) and (keys := match_rush_steps(fact.edit, shop.export)) is not None:
            shop.renamed |= keys
            shop.verdicts.append(Verdict(fact, fact, "adopted"))
        else:
            _apply(shop, Verdict(fact, fact, "holds"))


def _apply(shop: Shop, verdict: Verdict) -> None:
    try:
        if verdict.holds and verdict.fact.source == "planner":
            shop.problem = verdict.fact.edit.apply(shop.problem)
    except InputError as error:
        verdict = verdict._replace(outcome="unusable", reason=str(error))
    shop.verdicts.append(verdict)


def _apply_facts(shop: Shop, work: Work) -> None:
    keys = [*list_job_keys(shop.problem), *(each.key for each in shop.export.progress.left_out)]
    orders = list(dict.fromkeys([*group_orders(shop.problem).names, *(job.order for job in shop.export.jobs)]))

    def get_key(fact: Fact, key: JobKey) -> JobKey:
        is_of_rush_order = key.step is None and (fact.day < work.day or key.name not in shop.listed)
        return shop.renamed.get(key.name, key) if is_of_rush_order else key

    found = find_keys([get_key(fact, fact.job) for fact in work.log if fact.job], keys)
    gone: set[int] = set()
    for fact in work.log:
        edit = fact.edit
        if fact.job and (at := found.get(get_key(fact, fact.job))) is not None:
            name, order, step = keys[at]
            fact = msgspec.structs.replace(fact, edit=msgspec.structs.replace(edit, job=name), order=order, step=step)
        elif isinstance(edit, PromiseEdit) and (place := int(match_names([edit.order], orders)[0])) >= 0:
            fact = msgspec.structs.replace(fact, edit=msgspec.structs.replace(edit, order=orders[place]))
        elif fact.job or isinstance(edit, PromiseEdit):
            gone.add(fact.number)
        shop.log.append(fact)

    pairs = [pair for pair in zip(shop.log, work.log, strict=True) if not _is_for_all_jobs(pair[0])]
    for fact, logged in _keep_latest(pair for pair in pairs if pair[0].number in gone):
        shop.verdicts.append(Verdict(fact, logged, "gone"))
    latest = _keep_latest(pair for pair in pairs if pair[0].number not in gone)
    started = {
        fact.edit.job: fact.number
        for fact, _ in latest
        if isinstance(fact.edit, StatusEdit) and fact.edit.state == "running"
    }
    for fact, logged in latest:
        # A job that was begun after it was fixed is where it was begun.
        is_begun = isinstance(fact.edit, FixEdit) and started.get(fact.edit.job, 0) > fact.number
        _apply(
            shop, Verdict(fact, logged, "finished" if is_begun else _judge(shop, fact, is_older=fact.day < work.day))
        )


def _judge(shop: Shop, fact: Fact, *, is_older: bool) -> Outcome:
    """Set a fact against the export. Only one that `is_older` than today can be overruled."""
    edit, problem = fact.edit, shop.export.problem
    if isinstance(edit, PromiseEdit):
        return "holds" if edit.order in group_orders(shop.problem).names else "finished"
    listed = shop.listed.get(fact.job.name) if fact.job else None
    if listed is not None and listed.work is None:
        return "gone" if listed.state == "cancelled" else "finished"
    try:
        if isinstance(edit, FixEdit) and edit.start is not None and parse_moment(problem, edit.start) < shop.export.now:
            return "past"
    except InputError:
        return "holds"  # applying it says what is wrong
    if listed is None or not is_older or isinstance(edit, DowntimeEdit):
        return "holds"
    before = shop.before.get(listed.key.name)
    if isinstance(edit, StatusEdit):
        if not shop.is_fresh or listed.state == edit.state == "done":
            return "holds"
        if fact.source != "planner":
            return "overruled" if listed.key.name in shop.export.progress.status or listed.remaining else "holds"
        if listed.has_new_state(before):
            return "overruled"
        agrees = listed.state in ("", edit.state) or (listed.state, edit.state) == ("unfinished", "running")
        return "holds" if agrees else "disputed"
    has_changed = before and (
        listed.has_new_date(before) if isinstance(edit, DueEdit) else listed.fixed != before.fixed
    )
    return "overruled" if has_changed else "holds"


def _report_progress(shop: Shop, day: int) -> None:
    """Put the export's word and the planner's on the progress of each job together."""
    news, problem = shop.export.progress, shop.problem
    if not shop.is_fresh:
        done = {name: "done" for name, job in shop.listed.items() if job.work is not None and job.state == "done"}
        news = replace(news, status=done, remaining={}, started={}, machine={})
    status, remaining = dict(news.status), dict(news.remaining)
    machine, started = dict(news.machine), dict(news.started)
    marks = [
        (each.fact, each.fact.edit) for each in shop.verdicts if each.holds and isinstance(each.fact.edit, StatusEdit)
    ]

    def forget(name: str) -> None:
        for said in (status, remaining, machine, started):
            said.pop(name, None)

    for fact, mark in (each for each in marks if each[0].source == "planner"):
        forget(mark.job)
        # That a job was running on an earlier day is in the plan since, which says how far it has got.
        if fact.day == day or mark.state == "done":
            status[mark.job] = mark.state
        if fact.day == day:
            remaining |= {} if mark.remaining is None else {mark.job: mark.remaining}
            machine |= {} if mark.machine not in problem.machine_names else {mark.job: str(mark.machine)}
        for name in find_reachable(problem, [mark.job], backwards=True) if mark.state != "open" else ():
            listed = shop.listed.get(name)
            is_news = fact.day < day and shop.is_fresh and listed and listed.has_new_state(shop.before.get(name))
            if status.get(name) != "done" and not is_news:
                forget(name)
                shop.implied.add(name)
    shop.implied -= status.keys()
    unfinished = [name for name, state in status.items() if state != "done"]
    done_before = {mark.job for fact, mark in marks if fact.source != "planner"} - find_reachable(problem, unfinished)
    shop.reported = replace(
        news,
        status=status,
        remaining=remaining,
        started=started,
        machine=machine,
        done_before=frozenset(done_before | shop.implied),
    )
