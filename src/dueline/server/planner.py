"""Holds one planner's work and the search that runs on it. Every tab shows the same."""

import sqlite3
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dueline.model.errors import DuelineWarning, InputError, collect_notices
from dueline.model.result import Result
from dueline.model.schedule import Schedule
from dueline.server import commands, planning
from dueline.server.bringing import brought
from dueline.server.changing import planned_again
from dueline.server.choices import File
from dueline.server.edits import Due, Edit, Fix, Rush, Status, still_ahead, still_fitting, with_edit
from dueline.server.examples import example_work
from dueline.server.history import History
from dueline.server.moments import moments_of
from dueline.server.objections import refuse_plainly_wrong
from dueline.server.reading import problem_of
from dueline.server.rush import Promise, promise
from dueline.server.search import Purpose, Search
from dueline.server.work import Work, digest_of


class Planner:
    """Commands take turns, and one that changes the work first ends the search. `version` counts the changes."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._turn, self._writing = threading.Lock(), threading.RLock()
        self.search: Search | None = None
        self.promise: Promise | None = None
        self.version = self.searches = 0
        self._show(history.work.result())

    def obey(self, command: commands.Command) -> None:
        with self._turn, collect_notices([]):
            offered = self.promise
            self._settle(command)
            match command:
                case commands.Bring():
                    self._bring(command)
                case commands.Remove(name):
                    files = tuple(file for file in self.work.files if file.name != name)
                    self._push(self.work.unplanned(label=f"Remove {name}", files=files))
                case commands.Example(name):
                    self._push(example_work(name))
                case commands.Choose(options, label):
                    if (chosen := self.work.options.changed(options)) != self.work.options:
                        self._push(self.work.unplanned(label=label, options=chosen))
                case commands.Change(edit):
                    self._change(edit, offered.plan_for(edit) if offered else None)
                case commands.Withdraw(edit):
                    self._withdraw(edit)
                case commands.Quote(order):
                    self._start("quote", "Looking for the earliest date", partial(self._quote, self._planned(), order))
                case commands.Simply(action):
                    self._simply(action)

    def began_with(self, files: Sequence[File]) -> bool:
        return self.work.origin == digest_of(files)

    def close(self) -> None:
        """Keep the best plan of a search that is still running."""
        self.obey(commands.Simply("stop"))
        with self._writing:
            self._history.close()

    def _settle(self, command: commands.Command) -> None:
        if self.search is None:
            return
        # A change is soon planned, and the next one builds on it.
        if self.search.purpose == "change" and isinstance(command, commands.Change | commands.Withdraw):
            self.search.wait()
        else:
            self.search.stop()
        self.search = self.promise = None

    def _simply(self, action: str) -> None:
        if action in ("undo", "redo"):
            self._write(self._history.undo if action == "undo" else self._history.redo)
        elif action == "clear":
            self._push(Work("Start afresh"))
        elif action == "plan":
            self._start("plan", "Planning", self._first_plan)
        elif action == "improve":
            self._start("plan", "Searching for a better plan", partial(self._improve, self._planned()))

    def _bring(self, command: commands.Bring) -> None:
        work = brought(self.work, command)
        if command.how == "fresh":
            work = work.changed(origin=digest_of(command.files))
        goes_on = work.plan is None and work.earlier is not None and work.earlier is not self.work.earlier
        if goes_on:
            try:
                problem = problem_of(work)
            except InputError:
                # The page shows the fault where it stands, and the planner then asks for the plan.
                work, goes_on = work.changed(edits=tuple(e for e in work.edits if not isinstance(e, Status))), False
            else:
                work = work.changed(edits=still_ahead(problem, work.edits))
        self._push(work)
        if goes_on:
            self._start("plan", "Planning on from the plan before", self._first_plan)

    def _first_plan(self, search: Search) -> None:
        work, dropped = self.work, list[DuelineWarning]()
        problem = problem_of(work)
        with collect_notices(dropped):
            work = work.changed(edits=still_fitting(problem, work.edits))
        if problem.clock is not None:
            # "Now" must stay the same moment for as long as this plan is worked on.
            work = work.changed(options=work.options.changed({"start": f"{problem.clock.start:%Y-%m-%d %H:%M:%S}"}))
        result = planning.first_plan(work, problem, search)
        if dropped:
            told = result.problem.replace(warnings=(*result.problem.warnings, *map(str, dropped)))
            result = replace(result, problem=told)
        if result.schedule is not None or not search.is_stopped:
            done = work.changed(outset=None).planned(result)
            # The first plan belongs to the step that made it possible. Planning afresh is a step of its own.
            keep = self._history.amend if work.plan is None else self._history.push
            self._finish(
                search, partial(keep, done if work.plan is None else done.changed(label="Plan afresh")), result
            )

    def _improve(self, before: Result, search: Search) -> None:
        work = self.work.changed(label="Search longer")
        result = planning.watched_replan(work, work.plan or {}, search, planning.LONGER_SECONDS, 0.0)
        if result.schedule is not None:
            self._finish(search, partial(self._history.push, work.planned(result, before.cost)), result)

    def _change(self, edit: Edit, quoted: Schedule | None = None) -> None:
        before, edits = self._planned(), self.work.edits
        if before.problem.due is None and not isinstance(edit, Status):
            # Changes need a due date, so the one that was chosen for this plan now holds.
            chosen = Due(None, moments_of(before.problem, np.array([before.due]), ending=True)[0] or 0.0)
            before, edits = replace(before, problem=chosen.applied(before.problem)), with_edit(edits, chosen)
        if isinstance(edit, Fix):
            refuse_plainly_wrong(edit, before)
        elif not isinstance(edit, Status):
            edit.applied(before.problem)
        self._replan(self.work.changed(label=str(edit), edits=with_edit(edits, edit)), before, edit, quoted)

    def _withdraw(self, edit: Edit) -> None:
        if isinstance(edit, Status):
            return self._change(Status(edit.job, "open"))
        rest = still_fitting(problem_of(self.work), [each for each in self.work.edits if each != edit])
        work = self.work.changed(label=f"Take back: {edit}", edits=rest)
        return self._replan(work, self._planned(), None) if work.has_schedule else self._push(work.unplanned())

    def _replan(self, work: Work, before: Result, edit: Edit | None, quoted: Schedule | None = None) -> None:
        def task(search: Search) -> None:
            changed, result = planned_again(work, before, edit, quoted, search)
            self._finish(search, partial(self._history.push, changed.planned(result, before.cost)), result)

        self._start("change", work.label, task)

    def _quote(self, result: Result, order: str | Rush, search: Search) -> None:
        found = promise(result, order, search)
        if not search.is_dropped:
            self.promise = found

    def _planned(self) -> Result:
        if self.result is None or self.result.schedule is None:
            raise InputError("There is no plan yet. Make one first.")
        return self.result

    def _start(self, purpose: Purpose, label: str, task: Callable[[Search], None]) -> None:
        search = Search(purpose, label, task)
        search.start()
        self.search, self.searches = search, self.searches + 1

    def _finish(self, search: Search, write: Callable[[], None], result: Result) -> None:
        with self._writing:
            if not search.is_dropped:
                self._write(write, result)

    def _push(self, work: Work) -> None:
        self._write(partial(self._history.push, work))

    def _write(self, write: Callable[[], None], result: Result | None = None) -> None:
        with self._writing:
            try:
                write()
            except sqlite3.Error as error:
                raise InputError(f"That could not be kept on disk, so it was not done: {error}.") from None
            self._show(result or self._history.work.result())

    def _show(self, result: Result | None) -> None:
        self.work, self.result, self.steps = self._history.work, result, self._history.labels()
        self.version += 1

    def snapshot(self) -> tuple[int, Work, Result | None]:
        with self._writing:
            return self.version, self.work, self.result
