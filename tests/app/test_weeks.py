"""Weeks of work, drawn at random, beside a naive ledger. `benchmarks/weeks.py` runs many more."""

import copy
import tempfile
from datetime import datetime
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from ledger import (
    HOURS,
    MACHINE_TABLE,
    MACHINES,
    MONDAY,
    SETUP_TABLE,
    STYLES,
    Ledger,
    Order,
    add_working_time,
)

import dueline
from dueline.app.work import commands
from dueline.app.work.downloads import make_download
from dueline.app.work.edits import DowntimeEdit, DueEdit, FixEdit, PromiseEdit, RushOrder, RushStep, StatusEdit
from dueline.app.work.history import History
from dueline.app.work.options import WorkFile
from dueline.app.work.overview import build_overview
from dueline.app.work.planner import Planner
from dueline.app.work.shop import derive_shop
from dueline.app.work.state import encode_work

ROUTES = st.builds(
    lambda first, last, hours, wait, colour: [
        ("Sanding", hours[0], 0, None),
        ("Painting", hours[1], wait, colour),
        ("Packing", hours[2], 0, None),
    ][first:last],
    st.sampled_from([0, 0, 1]),
    st.sampled_from([3, 3, 2]),
    st.tuples(*[st.sampled_from([1, 2, 3, 5])] * 3),
    st.sampled_from([0, 2, 20]),
    st.sampled_from(["white", "black"]),
)
ORDERS = st.tuples(ROUTES, st.integers(2, 30))
PICKS = st.integers(0, 999)
SPANS = st.sampled_from([2.0, 0.25, 0.75, 1.0, 3.5, 8.0, 16.0])
REFUSALS = {"fix-impossible", "fix-not-kept", "job-is-running", "no-plan"}
has_jobs = precondition(lambda self: self.planner.result.problem.job_count)


def pick(items, number):
    return sorted(items)[number % len(items)]


class Weeks(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.planner = Planner(History(Path(self.folder.name)))
        self.ledgers, self.count = {}, 0

    def teardown(self):
        self.planner.close()
        self.folder.cleanup()

    def send(self, command):
        self.planner.execute(command)
        if (search := self.planner.search) is not None:
            search.wait()
            if search.failure is not None:
                raise dueline.InputError(search.failure, code=search.failure.code)

    def identify_state(self):
        return encode_work(self.planner.work.replace(baseline=None))

    def read_rows(self):
        """The plan as it is saved, by step. An export numbers the steps 10, 20, 30, and a rush order 1, 2, 3."""
        rows = {}
        for row in self.planner.work.plan["jobs"]:
            order, _, label = row["name"].partition("/")
            place = int(row["step"]) // 10 - 1 if row.get("step") else int(label or 1) - 1
            rows[order, place] = row | {key: datetime.fromisoformat(row[f"{key}_at"]) for key in ("start", "end")}
        return rows

    def add_order(self, drawn, prefix, *, is_listed=True):
        self.count += 1
        order = Order(drawn[0], add_working_time(self.ledger.now, drawn[1]), is_listed)
        self.ledger.orders[name := f"{prefix}{self.count}"] = order
        return name

    def change(self, command, *, confirms=True):
        """Send a change twice, and say whether it was made. One that breaks a promise must wait to be confirmed."""
        work, before, rows = self.planner.work, self.planner.result, self.read_rows()
        try:
            self.send(command)
        except dueline.InputError as error:
            if error.notice.code not in REFUSALS:
                raise
            assert self.planner.work is work
            return False
        if self.planner.pending is not None:
            assert self.planner.work is work
            self.send(commands.RunAction("confirm" if confirms else "cancel"))
        else:
            missed = {(each.order, each.date) for each in before.promises if not each.kept}
            assert {(each.order, each.date) for each in self.planner.result.promises if not each.kept} <= missed
        if self.planner.work is work:
            return False
        self.assert_changes_are_true(rows)
        if not isinstance(command, commands.WithdrawEdit):
            work = self.planner.work
            self.send(command)
            assert self.planner.work is work
        return True

    def assert_changes_are_true(self, before):
        after, changes = self.read_rows(), self.planner.result.changes
        assert sorted(changes.new + changes.reopened) == sorted(after[step]["name"] for step in after - before.keys())
        assert len(changes.done + changes.removed) == len(before.keys() - after)
        kept = {after[step]["name"]: (before[step], after[step]) for step in before.keys() & after}
        assert {name for name, (old, new) in kept.items() if old["machine"] != new["machine"]} <= {*changes.moved}
        stayed = [pair for name, pair in kept.items() if name not in changes.moved]
        by_old, by_new = (sorted(stayed, key=lambda p: (p[side]["machine"], p[side]["position"])) for side in (0, 1))
        assert by_old == by_new

    @initialize(style=st.sampled_from(sorted(STYLES)), orders=st.lists(ORDERS, min_size=2, max_size=3))
    def open_first_export(self, style, orders):
        self.ledger = Ledger(style)
        for drawn in orders:
            self.add_order(drawn, "A")
        tables = {"orders.csv": self.ledger.write_export(), "machines.csv": MACHINE_TABLE, "setups.csv": SETUP_TABLE}
        self.send(commands.AddFiles(tuple(WorkFile(name, text.encode()) for name, text in tables.items()), "fresh"))
        self.send(commands.SetOptions({"start": f"{MONDAY:%Y-%m-%d %H:%M}", "hours": HOURS}))
        self.send(commands.RunAction("plan"))

    def move_on(self, hours):
        ledger, rows = self.ledger, self.read_rows()
        ledger.now, ledger.day = add_working_time(ledger.now, hours), ledger.day + 1
        ended = {step for step, row in rows.items() if row["end"] <= ledger.now}
        ledger.may_be_done |= ended | (set(ledger.list_steps()) - rows.keys())
        return rows, ended

    @rule(hours=SPANS)
    def begin_new_day(self, hours):
        before, (rows, ended) = self.planner.result, self.move_on(hours)
        self.ledger.has_fresh_export = False
        self.send(commands.AddFiles((), "next", f"{self.ledger.now:%Y-%m-%d %H:%M}"))
        assert self.read_rows().keys() == rows.keys() - ended
        self.assert_changes_are_true(rows)
        assert not self.planner.result.changes.removed
        assert {each.order for each in self.planner.result.promises if not each.kept} <= {
            each.order for each in before.promises if not each.kept
        }
        assumed = {item.subject for item in build_overview(self.planner.work).review if item.kind == "assumed"}
        assert {rows[step]["name"] for step in ended} <= assumed

    @rule(hours=st.just(0) | SPANS, new=ORDERS, lags=st.booleans(), what=st.sampled_from("-dqcr"), number=PICKS)
    def bring_next_export(self, hours, new, lags, what, number):
        """The order system may lag behind the shop. It changes a date or a quantity, cancels, or lists rush orders."""
        ledger, (rows, ended) = self.ledger, self.move_on(hours)
        ledger.has_fresh_export, expected = True, {("new", self.add_order(new, "A"))}
        for name, place in () if lags or ledger.style == "plain" else ledger.list_steps():
            order, step = ledger.orders[name], (name, place)
            is_next = all(order.states.get(at) == "done" for at in range(place))
            if order.is_listed and is_next and (step in ended or (step not in rows and step in ledger.may_be_done)):
                order.states[place] = "done"
        untouched = {
            name
            for name, order in ledger.orders.items()
            if order.is_listed
            and all((name, at) in rows and rows[name, at]["start"] > ledger.now for at in range(len(order.steps)))
        }
        if what == "r":
            for order in ledger.orders.values():
                order.is_listed = True
        elif what != "-" and untouched:
            order = ledger.orders[name := pick(untouched, number)]
            if what == "d":
                order.due = add_working_time(order.due, 3)
            elif what == "q":
                order.steps[0] = (order.steps[0][0], order.steps[0][1] + 1, *order.steps[0][2:])
            else:
                del ledger.orders[name]
                ledger.promises.pop(name, None)
            expected.add(({"d": "date", "q": "quantity", "c": "gone"}[what], name))
        file = WorkFile(f"orders-{ledger.day}.csv", ledger.write_export().encode())
        self.send(commands.AddFiles((file,), "next", f"{ledger.now:%Y-%m-%d %H:%M}"))
        self.assert_changes_are_true(rows)
        review = [item for item in build_overview(self.planner.work).review if "Rush order" not in item.text]
        told = {(item.kind, item.subject.partition("/")[0]) for item in review}
        assert {each for each in told if each[0] in ("new", "gone", "date", "quantity")} <= expected
        assert all(each in told or (each[0] == "date" and what == "d") for each in expected)
        if what == "d" and untouched:
            last = self.read_rows()[name, len(order.steps) - 1]
            assert datetime.fromisoformat(last["due_at"]) == order.due

    def draw_edit(self, kind, number, hours):
        rows, ledger = self.read_rows(), self.ledger
        row, when = rows[step := pick(rows, number)], add_working_time(ledger.now, hours)
        last = rows[max(each for each in rows if each[0] == step[0])]
        return step, {
            "done": StatusEdit(row["name"], "done"),
            "running": StatusEdit(row["name"], "running", None, hours if number % 2 else None),
            "open": StatusEdit(row["name"], "open"),
            "pin": FixEdit(row["name"], row["machine"], add_working_time(row["start"], hours).isoformat()),
            "due": DueEdit(last["name"], when.isoformat()),
            "promise": PromiseEdit(step[0], add_working_time(when, 8).isoformat()),
            "stop": DowntimeEdit(row["machine"], when.isoformat(), add_working_time(when, 1 + number % 9).isoformat()),
        }[kind]

    KINDS = st.sampled_from(["done", "running", "open", "pin", "due", "promise", "stop"])

    @has_jobs
    @rule(kind=KINDS, number=PICKS, hours=SPANS, confirms=st.booleans())
    def make_edit(self, kind, number, hours, confirms):
        step, edit = self.draw_edit(kind, number, hours)
        if self.change(commands.ApplyEdit(edit), confirms=confirms):
            self.note_edit(step, edit)

    def note_edit(self, step, edit):
        if isinstance(edit, StatusEdit):
            self.ledger.marks.append((self.ledger.day, step, edit.state))
            assert (edit.job in self.planner.result.changes.running) == (edit.state == "running")
        elif isinstance(edit, PromiseEdit):
            self.ledger.promises[edit.order] = [*self.ledger.promises.get(edit.order, []), edit.date]
        elif isinstance(edit, DowntimeEdit):
            self.ledger.stops.append(edit)

    @precondition(lambda self: set(self.ledger.list_steps()) - self.read_rows().keys())
    @rule(number=PICKS, choice=st.sampled_from([0, 1, 2]))
    def correct_assumption(self, number, choice):
        if items := [item for item in build_overview(self.planner.work).review if item.kind == "assumed"]:
            edit = (command := items[number % len(items)].choices[choice].command).edit
            step = self.find_step(edit.job)
            if self.change(command):
                self.note_edit(step, edit)

    def find_step(self, name):
        problem = derive_shop(self.planner.work).problem
        label = problem.step and problem.step[problem.name.index(name)]
        return name.partition("/")[0], int(label) // 10 - 1 if label else int(name.partition("/")[2] or 1) - 1

    @has_jobs
    @rule(kind=KINDS, number=PICKS, hours=SPANS)
    def make_edit_and_take_it_back(self, kind, number, hours):
        work, result, overview = self.planner.work, self.planner.result, build_overview(self.planner.work)
        ledger, (step, edit) = copy.deepcopy(self.ledger), self.draw_edit(kind, number, hours)
        if self.change(commands.ApplyEdit(edit)):
            self.note_edit(step, edit)
            self.plan_agrees_with_the_ledger()
            self.ledger = ledger
            assert self.change(commands.WithdrawEdit(self.planner.work.log[len(work.log)].edit))
            assert (self.planner.work.log, build_overview(self.planner.work)) == (work.log, overview)
            assert self.planner.result.problem == result.problem
            assert self.planner.result.cost <= result.cost + 1e-6

    @precondition(lambda self: any(fact.source == "planner" for fact in self.planner.work.log))
    @rule(number=PICKS)
    def take_back_any_change(self, number):
        if not (changes := [each for each in build_overview(self.planner.work).changes if not each.is_forced]):
            return
        ledger, edit = self.ledger, changes[number % len(changes)].edit
        fact = next(
            each.fact
            for each in derive_shop(self.planner.work).verdicts
            if each.logged.edit == edit and each.fact.source == "planner"
        )
        step = fact.job and self.find_step(fact.job.name)
        if not self.change(commands.WithdrawEdit(edit)):
            return
        if isinstance(edit, StatusEdit):
            day = ledger.marks.pop(max(at for at, mark in enumerate(ledger.marks) if mark[1] == step))[0]
            # Marks of earlier days have by now gone into plans, of which the ledger knows only what may be done.
            ledger.marks = [
                mark if mark[1] != step or mark[0] == ledger.day else (mark[0], step, "running")
                for mark in ledger.marks
            ]
            assert day <= ledger.day
        elif isinstance(edit, PromiseEdit):
            ledger.promises[edit.order].pop()
        elif isinstance(edit, DowntimeEdit):
            ledger.stops.remove(edit)
        elif isinstance(edit, RushOrder):
            del ledger.orders[edit.order]
            ledger.promises.pop(edit.order, None)

    @rule(drawn=ORDERS, hurries=st.booleans())
    def promise_rush_order(self, drawn, hurries):
        before, name = self.read_rows(), self.add_order(drawn, "R", is_listed=False)
        steps = [
            RushStep(dict.fromkeys(MACHINES[centre], float(hours)), (place - 1,) if place else (), colour, float(wait))
            for place, (centre, hours, wait, colour) in enumerate(drawn[0])
        ]
        self.send(commands.QuoteOrder(RushOrder(name, tuple(steps), unit="h")))
        quote, dates = self.planner.quote.quote, self.planner.quote.dates
        if (date := dates[-1 if hurries else 0]) is None:
            del self.ledger.orders[name]
            return
        assert self.change(commands.AcceptQuote(name, date), confirms=False)
        self.ledger.promises[name] = [date]
        assert max(row["end"] for step, row in self.read_rows().items() if step[0] == name) <= datetime.fromisoformat(
            date
        )
        harmed = (*quote.late_anyway, *(quote.earlier[-1].late if hurries and quote.earlier else ()))
        late = {step[0] for step, row in self.read_rows().items() if step in before and row["tardiness"] > 1e-9}
        assert late <= {each.order for each in harmed}

    @precondition(lambda self: self.planner.undo_label != "Change a setting")
    @rule(redoes=st.booleans())
    def undo(self, redoes):
        saved = self.identify_state()
        self.send(commands.RunAction("undo"))
        if redoes:
            self.send(commands.RunAction("redo"))
            assert self.identify_state() == saved
        self.ledger = copy.deepcopy(self.ledgers[self.identify_state()])

    @rule(through_a_file=st.booleans())
    def restart(self, through_a_file):
        work, result = self.planner.work, self.planner.result
        file = WorkFile(*make_download(work, result, ".dueline"))
        self.planner.close()
        self.planner = Planner(History(Path(self.folder.name)))
        if through_a_file:
            self.send(commands.AddFiles((file,)))
        assert encode_work(self.planner.work.replace(label=work.label, baseline=work.baseline)) == encode_work(work)
        assert self.planner.result.to_dict() == result.to_dict()

    @invariant()
    def plan_agrees_with_the_ledger(self):
        result, rows, ledger = self.planner.result, self.read_rows(), self.ledger
        self.ledgers[self.identify_state()] = copy.deepcopy(ledger)
        assert dueline.check(result.problem, result.schedule) == dueline.Check(pytest.approx(result.cost), [])
        assert rows.keys() <= set(ledger.list_steps())
        for step in ledger.list_steps():
            assert ledger.judge(step) in (None, "open" if step in rows else "done"), step
        for row in rows.values():
            assert row["start"] >= ledger.now
            for stop in (each for each in ledger.stops if each.machine == row["machine"]):
                assert not stop.start <= row["start"].isoformat() < stop.end

        ends = {order: max(row["end"] for step, row in rows.items() if step[0] == order) for order, _ in rows}
        dates = {
            order: datetime.fromisoformat(each[-1]) for order, each in ledger.promises.items() if each and order in ends
        }
        assert {each.order: (each.date_at, each.kept) for each in result.promises} == {
            order: (date, ends[order] <= date) for order, date in dates.items()
        }
        for order in (order for order, date in dates.items() if ends[order] > date):
            assert any(f'promise of "{order}"' in text for text in result.warnings)

        by_name, is_nearest = {row["name"]: row for row in rows.values()}, result.changes and result.changes.past_limit
        for edit in (each.edit for each in build_overview(self.planner.work).changes):
            if isinstance(edit, FixEdit) and edit.start and edit.job in by_name and not is_nearest:
                assert (by_name[edit.job]["machine"], by_name[edit.job]["start_at"]) == (edit.machine, edit.start)


TestWeeks = Weeks.TestCase
# Shrinking a week takes minutes, so a failure is shown as it was found.
TestWeeks.settings = settings(
    max_examples=15, stateful_step_count=20, phases=[Phase.generate], report_multiple_bugs=False
)
