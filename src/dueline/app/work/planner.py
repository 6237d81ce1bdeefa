"""Execute commands on one user's work, with one search at a time."""

import sqlite3
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from dueline.app.work import commands
from dueline.app.work.adding_files import Viewer, add_files
from dueline.app.work.changing import plan_change
from dueline.app.work.edits import (
    DueEdit,
    Edit,
    FixEdit,
    RushOrder,
    StatusEdit,
    add_edit,
    drop_invalid_edits,
    drop_past_edits,
)
from dueline.app.work.examples import load_example
from dueline.app.work.history import History
from dueline.app.work.moments import to_moments
from dueline.app.work.objections import refuse_impossible_fix
from dueline.app.work.options import WorkFile
from dueline.app.work.planning import improve_plan, make_plan
from dueline.app.work.reading import read_problem
from dueline.app.work.rush_orders import QuotedDates, quote_dates
from dueline.app.work.search import Purpose, Search
from dueline.app.work.state import Work, hash_files
from dueline.model.errors import InputError, collect_notices
from dueline.model.result import Result
from dueline.model.schedule import Schedule


class Planner:
    """Holds the work, and changes it by commands. Any thread may send one, and they take turns.

    A command that needs a search returns once that has started. `search.wait()` waits for its end.

    Args:
        history: Where the steps of the work are kept.
        view: How the front end shows a plan. Saved work on which it raises is refused as damaged.

    Attributes:
        work: The present state of the work.
        result: Its plan, if it has one.
        undo_label: The step that undo would take back, if any.
        redo_label: The step that redo would make again, if any.
        search: The search that the last command started, running or ended.
        quote: The dates that the last command quoted. The next command may accept one.
        version: How many states the work has had.
        search_count: How many searches have been started.
    """

    def __init__(self, history: History, view: Viewer | None = None) -> None:
        self._history, self._view = history, view
        self._command_lock, self._write_lock = threading.Lock(), threading.RLock()
        self.search: Search | None = None
        self.quote: QuotedDates | None = None
        self.version = self.search_count = 0
        self._publish(history.work.load_result())

    def execute(self, command: commands.Command) -> None:
        """End the search that is running, and carry out a command.

        Raises:
            InputError: The command is refused at once. A refusal that takes a search is in `search.failure`.
        """
        with self._command_lock, collect_notices([]):
            quote = self.quote
            self._end_search(command)
            match command:
                case commands.AddFiles():
                    self._add_files(command)
                case commands.RemoveFile(name):
                    files = tuple(file for file in self.work.files if file.name != name)
                    self._push(self.work.drop_plan(label=f"Remove {name}", files=files))
                case commands.OpenExample(name):
                    self._push(load_example(name))
                case commands.SetOptions(options, label):
                    if (chosen := self.work.options.replace(options)) != self.work.options:
                        self._push(self.work.drop_plan(label=label, options=chosen))
                case commands.ApplyEdit(edit):
                    self._apply_edit(edit, quote.find_plan(edit) if quote else None)
                case commands.WithdrawEdit(edit):
                    self._withdraw_edit(edit)
                case commands.QuoteOrder(order):
                    task = partial(self._quote_order, self._require_plan(), order)
                    self._start("quote", "Looking for the earliest date", task)
                case commands.RunAction("undo" | "redo" as action):
                    self._write(getattr(self._history, action))
                case commands.RunAction("clear"):
                    self._push(Work("Start afresh"))
                case commands.RunAction("plan"):
                    self._start("plan", "Planning", self._make_plan)
                case commands.RunAction("improve"):
                    self._start("plan", "Searching for a better plan", partial(self._improve, self._require_plan()))

    def open_files(self, files: Sequence[WorkFile]) -> None:
        """Begin new work with these files, unless the present work began with them, as it did before a crash."""
        if files and self.work.origin != hash_files(files):
            self.execute(commands.AddFiles(tuple(files), "fresh"))

    def take_snapshot(self) -> tuple[int, Work, Result | None]:
        """Return the version, the work and its plan, all as of one moment."""
        with self._write_lock:
            return self.version, self.work, self.result

    def close(self) -> None:
        """Keep the best plan of a search that is still running, and close the history."""
        self.execute(commands.RunAction("stop"))
        with self._write_lock:
            self._history.close()

    def _end_search(self, command: commands.Command) -> None:
        if self.search is None:
            return
        # A change is soon planned, and the next one builds on it.
        if self.search.purpose == "change" and isinstance(command, commands.ApplyEdit | commands.WithdrawEdit):
            self.search.wait()
        else:
            self.search.stop()
        self.search = self.quote = None

    def _add_files(self, command: commands.AddFiles) -> None:
        work = add_files(self.work, command, self._view)
        if command.how == "fresh":
            work = work.replace(origin=hash_files(command.files))
        if work.plan is not None or work.earlier is None or work.earlier is self.work.earlier:
            return self._push(work)
        try:
            problem = read_problem(work)
        except InputError:
            # The report on the files shows the fault where it stands, and the user then asks for the plan.
            return self._push(work.replace(edits=tuple(e for e in work.edits if not isinstance(e, StatusEdit))))
        self._push(work.replace(edits=drop_past_edits(problem, work.edits)))
        return self._start("plan", "Planning on from the plan before", self._make_plan)

    def _make_plan(self, search: Search) -> None:
        work, result = make_plan(self.work, search)
        if result.schedule is None and search.is_stopped:
            return
        planned = work.replace(baseline=None).set_plan(result)
        # The first plan belongs to the step that made it possible. Planning afresh is a step of its own.
        if work.plan is None:
            self._finish(search, planned, result, is_new_step=False)
        else:
            self._finish(search, planned.replace(label="Plan afresh"), result)

    def _improve(self, before: Result, search: Search) -> None:
        work = self.work.replace(label="Search longer")
        if (result := improve_plan(work, search)).schedule is not None:
            self._finish(search, work.set_plan(result, before.cost), result)

    def _apply_edit(self, edit: Edit, quoted_plan: Schedule | None = None) -> None:
        before, edits = self._require_plan(), self.work.edits
        if before.problem.due is None and not isinstance(edit, StatusEdit):
            # Edits need a due date, so the one that was chosen for this plan holds from here on.
            chosen = DueEdit(None, to_moments(before.problem, np.array([before.due]), ending=True)[0] or 0.0)
            before, edits = replace(before, problem=chosen.apply(before.problem)), add_edit(edits, chosen)
        if isinstance(edit, FixEdit):
            refuse_impossible_fix(edit, before)
        elif not isinstance(edit, StatusEdit):
            edit.apply(before.problem)
        self._start_change(self.work.replace(label=str(edit), edits=add_edit(edits, edit)), before, edit, quoted_plan)

    def _withdraw_edit(self, edit: Edit) -> None:
        if isinstance(edit, StatusEdit):
            return self._apply_edit(StatusEdit(edit.job, "open"))
        others = drop_invalid_edits(read_problem(self.work), [each for each in self.work.edits if each != edit])
        work = self.work.replace(label=f"Take back: {edit}", edits=others)
        return self._start_change(work, self._require_plan()) if work.has_schedule else self._push(work.drop_plan())

    def _start_change(self, work: Work, before: Result, edit: Edit | None = None, plan: Schedule | None = None) -> None:
        def task(search: Search) -> None:
            changed, result = plan_change(work, before, edit, plan, search)
            self._finish(search, changed.set_plan(result, before.cost), result)

        self._start("change", work.label, task)

    def _quote_order(self, result: Result, order: str | RushOrder, search: Search) -> None:
        quote = quote_dates(result, order, search)
        if not search.is_dropped:
            self.quote = quote

    def _require_plan(self) -> Result:
        if self.result is None or self.result.schedule is None:
            raise InputError("There is no plan yet. Make one first.", code="no-plan")
        return self.result

    def _start(self, purpose: Purpose, label: str, task: Callable[[Search], None]) -> None:
        self.search, self.search_count = Search(purpose, label, task), self.search_count + 1

    def _finish(self, search: Search, work: Work, result: Result, *, is_new_step: bool = True) -> None:
        with self._write_lock:
            if not search.is_dropped:
                self._write(partial(self._history.push, work, replaces_last=not is_new_step), result)

    def _push(self, work: Work) -> None:
        self._write(partial(self._history.push, work))

    def _write(self, write: Callable[[], None], result: Result | None = None) -> None:
        with self._write_lock:
            try:
                write()
            except sqlite3.Error as error:
                text = f"That could not be kept on disk, so it was not done: {error}."
                raise InputError(text, code="history-not-writable") from None
            self._publish(result or self._history.work.load_result())

    def _publish(self, result: Result | None) -> None:
        self.work, self.result = self._history.work, result
        self.undo_label, self.redo_label = self._history.read_labels()
        self.version += 1
