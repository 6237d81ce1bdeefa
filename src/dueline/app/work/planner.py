"""Execute commands on one user's work, with one search at a time."""

import sqlite3
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from dueline.app.work import commands
from dueline.app.work.adding_files import Viewer, add_files, strip_folders
from dueline.app.work.baseline import add_undone_jobs
from dueline.app.work.changing import plan_change, plan_quoted, restore_plan
from dueline.app.work.days import measure_time_since
from dueline.app.work.edits import Edit, PromiseEdit, RushOrder
from dueline.app.work.examples import load_example
from dueline.app.work.facts import withdraw_fact
from dueline.app.work.history import History
from dueline.app.work.moments import Moment
from dueline.app.work.options import WorkFile, WorkOptions
from dueline.app.work.planning import improve_plan, list_newly_missed, make_plan
from dueline.app.work.reading import read_export
from dueline.app.work.recording import record_edit
from dueline.app.work.rush_orders import QuotedDates, quote_dates
from dueline.app.work.search import Purpose, Search
from dueline.app.work.state import Work, hash_files
from dueline.model.errors import InputError, collect_notices
from dueline.model.result import Result

_MOST_TOKENS = 200


class PendingChange(NamedTuple):
    """A change that is planned but not yet made, because its plan would miss the promises of some `orders`."""

    work: Work
    result: Result
    orders: list[str]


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
        pending: The change of the last command, if it waits to be confirmed. Edits are then refused, and other
            commands drop it.
        offered: Files that the server was started with, and that are newer than the work's own of the same names.
        version: How many states the work has had.
        search_count: How many searches have been started.
    """

    def __init__(self, history: History, view: Viewer | None = None) -> None:
        self._history, self._view = history, view
        self._command_lock, self._write_lock = threading.Lock(), threading.RLock()
        self.search: Search | None = None
        self.quote: QuotedDates | None = None
        self.pending: PendingChange | None = None
        self.offered: tuple[WorkFile, ...] = ()
        self._given: Sequence[WorkFile] = ()
        self._last_command: commands.Command | None = None
        self._tokens: deque[str] = deque(maxlen=_MOST_TOKENS)
        self.version = self.search_count = 0
        self.work: Work = history.work
        self.result: Result | None = None
        self._publish(history.work.load_result())

    def execute(self, command: commands.Command, token: str = "") -> None:
        """End the search that is running, and carry out a command.

        A command that only repeats what the work says already changes nothing. Nor does one with the `token` of an
        earlier one, so that a front end can safely send again.

        Raises:
            InputError: The command is refused at once. A refusal that takes a search is in `search.failure`.
        """
        with self._command_lock, collect_notices([]):
            if token and token in self._tokens:
                return
            self._tokens.append(token)
            self._end_search(command)
            if self.pending is not None and isinstance(command, commands.ApplyEdit | commands.WithdrawEdit):
                if command == self._last_command:
                    return
                # It may have been sent before the question was seen, and must not drop that change unnoticed.
                text = "The change before this one would break a promise. Answer that first, and then make this one."
                raise InputError(text, code="question-open")
            self._last_command = command
            quote, pending, self.quote, self.pending = self.quote, self.pending, None, None
            match command:
                case commands.AddFiles():
                    self._add_files(command)
                case commands.RemoveFile(name):
                    files = tuple(file for file in self.work.files if file.name != name)
                    self._push(self.work.drop_plan(label=f"Remove {name}", files=files))
                case commands.OpenExample(name):
                    self._push(load_example(name))
                case commands.SetOptions(options, label):
                    self._set_options(self.work.options.replace(options), label)
                case commands.ApplyEdit(edit):
                    self._apply_edit(edit)
                case commands.WithdrawEdit(edit):
                    self._withdraw_edit(edit)
                case commands.QuoteOrder(order):
                    task = partial(self._quote_order, self._require_plan(), order)
                    self._start("quote", "Looking for the earliest date", task)
                case commands.AcceptQuote(order, date):
                    self._accept_quote(quote if quote and quote.quote.order == order else None, order, date)
                case commands.TakeOffered(how, start) if self.offered:
                    self._add_files(
                        commands.AddFiles(self.offered if how == "next" else tuple(self._given), how, start)
                    )
                case commands.RunAction("confirm") if pending is not None:
                    self._write(partial(self._history.push, pending.work), pending.result)
                case commands.RunAction("cancel"):
                    self.offered = ()
                case commands.RunAction("undo"):
                    self._undo()
                case commands.RunAction("redo"):
                    self._write(self._history.redo)
                case commands.RunAction("clear"):
                    self._push(Work("Start afresh"))
                case commands.RunAction("plan"):
                    self._start("plan", "Planning", self._make_plan)
                case commands.RunAction("improve"):
                    self._start("plan", "Searching for a better plan", partial(self._improve, self._require_plan()))

    def open_files(self, files: Sequence[WorkFile]) -> None:
        """Begin new work with these files, unless the present work is theirs, as it is after a crash or a night.

        If some have the names of the work's files and other content, the work stays and those are `offered`.
        """
        own, self._given = self.work.files, files
        changed = tuple(file for file in files if file.content not in [each.content for each in own])
        if not changed or self.work.origin == hash_files(files):
            return
        names = {file.name for file in own}
        if self.work.has_schedule and all(strip_folders(file.name) in names for file in changed):
            self.offered = changed
        else:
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
        builds_on = commands.ApplyEdit | commands.WithdrawEdit | commands.AcceptQuote | commands.QuoteOrder
        is_repeated = isinstance(command, commands.AddFiles) and command == self._last_command
        if is_repeated or (self.search.purpose == "change" and isinstance(command, builds_on | commands.AddFiles)):
            self.search.wait()
        else:
            self.search.stop()
        self.search = None

    def _add_files(self, command: commands.AddFiles) -> None:
        before, work, self.offered = self.work, add_files(self.work, command, self._view), ()
        if work is before:
            return
        self._push(work.replace(origin=hash_files(command.files)) if command.how == "fresh" else work)
        if work.plan is None and work.earlier is not None and (command.how == "next" or work.earlier != before.earlier):
            # Else the report on the files shows the fault where it stands, and the user then asks for the plan.
            with suppress(InputError):
                read_export(work)
                self._start("plan", "Planning on from the plan before", self._make_plan)

    def _undo(self) -> None:
        with self._write_lock:
            undone, result = self.work, self.result
            self._write(self._history.undo)
            is_same_day = (self.work.files, self.work.options) == (undone.files, undone.options)
            if is_same_day and self.work.baseline and result is not None and result.schedule is not None:
                # A calendar may have been given these jobs, and the next one must call them off.
                self.work = self.work.replace(baseline=add_undone_jobs(self.work.baseline, result))

    def _set_options(self, options: WorkOptions, label: str) -> None:
        if self.work.earlier is not None and options.start != self.work.options.start:
            measure_time_since(self.work.earlier, options)
        if options != self.work.options:
            self._push(self.work.drop_plan(label=label, options=options))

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
        if (result := improve_plan(work, before, search)).schedule is not None:
            self._finish(search, work.set_plan(result, before.cost), result)

    def _apply_edit(self, edit: Edit) -> None:
        before = self._require_plan()
        if (work := record_edit(self.work, before, edit)) is not None:
            fact = work.log[len(self.work.log)]
            self._start_change(work.label, before, partial(plan_change, work, before, fact))

    def _withdraw_edit(self, edit: Edit) -> None:
        work = self.work.replace(label=f"Take back: {edit}", log=withdraw_fact(self.work.log, edit))
        if work.log == self.work.log:
            return
        if not work.has_schedule:
            self._push(work.drop_plan())
            return
        with self._write_lock:
            before, alike = self._require_plan(), self._history.find_alike(work)

        def plan(search: Search) -> tuple[Work, Result]:
            old = alike and alike.load_result()
            restored = old and restore_plan(work, before, old)
            return (work, restored) if restored else plan_change(work, before, None, search)

        self._start_change(work.label, before, plan)

    def _accept_quote(self, quote: QuotedDates | None, order: str, date: Moment) -> None:
        before, quoted = self._require_plan(), quote and quote.find_plan(date)
        if quote is not None and quoted is not None:
            work = quote.record_promise(self.work, before, date)
            self._start_change(
                work.label, before, lambda search: (work, plan_quoted(work, before, order, quoted, search))
            )
        elif PromiseEdit(order, date) not in [fact.edit for fact in self.work.log]:
            raise InputError("That quote is out of date, as the plan has changed since. Ask again.", code="quote-gone")

    def _start_change(self, label: str, before: Result, plan: Callable[[Search], tuple[Work, Result]]) -> None:
        def task(search: Search) -> None:
            work, result = plan(search)
            work = work.set_plan(result, before.cost)
            if orders := list_newly_missed(before, result):
                self.pending = None if search.is_dropped else PendingChange(work, result, orders)
            else:
                self._finish(search, work, result)

        self._start("change", label, task)

    def _quote_order(self, result: Result, order: str | RushOrder, search: Search) -> None:
        quote = quote_dates(self.work, result, order, search)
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
