"""What the planner and the export say, which of them wins, and what the planner is told of it."""

import shutil
from contextlib import closing
from pathlib import Path

import pytest

import dueline
from dueline.app.work.commands import AcceptQuote, AddFiles, ApplyEdit, QuoteOrder, RunAction, SetOptions, WithdrawEdit
from dueline.app.work.edits import DowntimeEdit, DueEdit, FixEdit, PromiseEdit, RushOrder, RushStep, StatusEdit
from dueline.app.work.history import History
from dueline.app.work.options import WorkFile
from dueline.app.work.overview import build_overview
from dueline.app.work.planner import Planner
from dueline.app.work.shop import derive_shop
from dueline.app.work.state import encode_work

RELEASE_2 = Path(__file__).parents[1] / "fixtures" / "work-1"
STEPS = {"Axle/10": ("Saw", 3), "Axle/20": ("Lathe", 4), "Bush/10": ("Saw", 2), "Bush/20": ("Lathe", 5)}
DUE = {"Axle": "2027-03-01", "Bush": "2027-03-03", "Pin": "2027-03-05"}
PIN = {"Pin/10": ("Saw", 1), "Pin/20": ("Lathe", 1)}


def write_export(steps=STEPS, states=None, **due):
    rows = [["Order", "Step", "Machine", "Hours", "Due", "Status"]]
    for name, (machine, hours) in steps.items():
        order, step = name.split("/")
        rows.append([order, step, machine, str(hours), (DUE | due)[order], (states or {}).get(name, "")])
    return WorkFile("orders.csv", "".join(",".join(row[: 5 + bool(states)]) + "\n" for row in rows).encode())


class Desk:
    """A planner that is waited for."""

    def __init__(self, planner):
        self.planner = planner

    def send(self, *commands):
        for command in commands:
            self.planner.execute(command)
            if search := self.planner.search:
                search.wait()
                assert search.failure is None

    def edit(self, *edits):
        self.send(*map(ApplyEdit, edits))

    def go_on(self, start, *files):
        self.send(AddFiles(files, "next", f"2027-03-{start}"))

    def review(self, *kinds):
        return [item for item in build_overview(self.planner.work).review if item.kind in kinds]

    @property
    def changes(self):
        return [each.text for each in build_overview(self.planner.work).changes]

    @property
    def rows(self):
        return {row["name"]: row for row in self.planner.work.plan["jobs"]}


@pytest.fixture
def desk(tmp_path):
    with closing(Planner(History(tmp_path))) as planner:
        desk, shop = Desk(planner), {"start": "2027-03-01 08:00", "hours": "Mon-Fri 08:00-16:00"}
        desk.send(AddFiles((write_export(),), "fresh"), SetOptions(shop), RunAction("plan"))
        yield desk


def promise_pin(desk):
    desk.send(QuoteOrder(RushOrder("Pin", (RushStep({"Saw": 1.0}), RushStep({"Lathe": 1.0}, (0,))), unit="h")))
    desk.send(AcceptQuote("Pin", date := desk.planner.quote.dates[0]))
    return date


def test_a_mark_stands_while_the_export_says_nothing_new_and_either_can_be_chosen(desk):
    desk.edit(StatusEdit("Bush/10", "done"))
    desk.go_on("01 13:00", write_export(states={"Axle/10": "Done"}))
    (conflict,) = desk.review("conflict")
    assert "Bush/10" not in desk.rows
    assert conflict.text == (
        "You marked Bush/10 done, and the export has it not begun. Yours stands, as the export has said nothing new."
    )
    desk.send(conflict.choices[0].command)
    assert (desk.review("conflict"), "Bush/10" in desk.rows) == ([], False)
    desk.send(RunAction("undo"), conflict.choices[1].command)
    assert (desk.review("conflict"), desk.planner.result.changes.reopened) == ([], ("Bush/10",))


def test_an_export_that_tells_of_new_progress_overrules_a_mark(desk):
    desk.edit(StatusEdit("Bush/10", "done"))
    desk.go_on("01 13:00", write_export(states={"Axle/10": "Done", "Bush/10": "Running"}))
    assert desk.planner.result.changes.running == ("Bush/10",)
    assert "The export's was taken" in desk.review("conflict")[0].text


@pytest.mark.parametrize(("listed", "wins", "conflicts"), [("03", "05T12:00:00", 0), ("02", "02", 1)])
def test_a_date_holds_until_the_export_changes_its_own(desk, listed, wins, conflicts):
    desk.edit(DueEdit("Bush/20", "2027-03-05T12:00"))
    desk.go_on("01 09:00", write_export(Bush=f"2027-03-{listed}"))
    assert (desk.rows["Bush/20"]["due_at"], len(desk.review("conflict"))) == (f"2027-03-{wins}", conflicts)


def test_an_export_of_an_earlier_day_tells_only_of_what_is_done(desk):
    desk.go_on("01 13:00", write_export(states={"Axle/10": "Done", "Axle/20": "Running"}))
    desk.go_on("04 08:00")
    assert desk.rows == {}
    assert {item.subject for item in desk.review("assumed")} == {"Axle/20", "Bush/10", "Bush/20"}


def test_what_an_export_had_as_done_stays_done_when_the_next_has_no_statuses(desk):
    desk.go_on("01 08:00", write_export(states={"Bush/10": "Done"}))
    desk.go_on("01 08:15", write_export())
    assert "Bush/10" not in desk.rows


def test_the_review_lists_all_that_the_export_changed(desk):
    steps = {"Axle/10": ("Saw", 3), "Axle/20": ("Lathe", 6), **PIN}
    desk.edit(FixEdit("Bush/20", "Lathe", "2027-03-03T09:00"))
    desk.go_on("01 08:00", write_export(steps, {"Axle/10": "Done"}, Axle="2027-03-02"))
    assert [item.text for item in build_overview(desk.planner.work).review] == [
        "Your change no longer holds: Bush/20 is fixed on Lathe at Wed 3 Mar 09:00. The export no longer has it to do.",
        "Pin, with 2 steps, is new.",
        "Bush, with 2 steps, is no longer in the export.",
        "Axle/10 is done.",
        "Axle is due Tue 2 Mar, and was due Mon 1 Mar.",
        "Axle/20 now needs 6 h, instead of 4 h.",
    ]


def test_a_line_about_some_steps_does_not_go_by_the_name_of_their_order(desk):
    desk.go_on("01 13:00", write_export(states={"Axle/10": "Done", "Bush/10": "Done", "Bush/20": "Done"}))
    assert [item.subject for item in desk.review("done")] == ["Axle/10", "Bush"]


def test_a_quantity_that_times_nothing_is_told_when_it_changes(desk):
    def write(axles, hours):
        rows = f"Axle,10,Saw,{hours},2027-03-02,{axles}\nBush,10,Saw,2,2027-03-03,5\n"
        return WorkFile("orders.csv", f"Order,Step,Machine,Hours,Due,Qty\n{rows}".encode())

    desk.go_on("01 08:00", write(12, 3))
    assert desk.review("quantity") == []
    desk.go_on("01 08:00", write(24, 6))
    assert [item.text for item in desk.review("quantity")] == [
        "The quantity of Axle is 24, and was 12.",
        "Axle now needs 6 h, instead of 3 h.",
    ]


def test_correcting_an_assumption_brings_back_the_steps_after_it(desk):
    desk.go_on("02 08:00")
    desk.go_on("02 08:15")
    desk.edit(StatusEdit("Axle/10", "open"))
    assert desk.planner.result.changes.reopened == ("Axle/10", "Axle/20")


def test_a_mark_of_an_earlier_day_is_taken_back_with_all_that_followed_from_it(desk):
    desk.edit(StatusEdit("Bush/20", "done"))
    desk.go_on("01 08:15")
    desk.send(WithdrawEdit(build_overview(desk.planner.work).changes[0].edit))
    assert {"Bush/10", "Bush/20"} <= desk.rows.keys()


@pytest.mark.parametrize("listed", [PIN, {"Pin/20": PIN["Pin/20"]}], ids=["every step", "the last step"])
def test_a_rush_order_becomes_the_exports_own_with_its_promise_and_progress(desk, listed):
    date = promise_pin(desk)
    desk.edit(StatusEdit("Pin/1", "done"))
    desk.go_on("01 08:15", write_export(STEPS | listed))
    assert [name for name in desk.rows if name.startswith("Pin")] == ["Pin/20"]
    assert (desk.rows["Pin/20"]["end_at"] <= f"{date}:00", desk.planner.result.changes.new) == (True, ())
    assert [each.kept for each in desk.planner.result.promises] == [True]


def test_saved_work_brings_its_promises_to_the_command_line(desk, tmp_path):
    promise_pin(desk)
    (saved := tmp_path / "work.dueline").write_bytes(encode_work(desk.planner.work))
    assert [(each.order, each.kept) for each in dueline.solve(dueline.read(saved)).promises] == [("Pin", True)]


def test_facts_outlast_an_export_that_cannot_be_read_at_first(desk):
    promise_pin(desk)
    desk.edit(StatusEdit("Bush/10", "done"))
    desk.go_on("01 08:15", write_export(STEPS | PIN | {"Axle/20": ("Lathe", "long")}))
    assert desk.planner.result is None
    desk.go_on("01 08:15", write_export(STEPS | PIN))
    assert ("Bush/10" in desk.rows, len(desk.planner.result.promises)) == (False, 1)


def test_a_change_that_would_break_a_promise_waits_to_be_confirmed(desk):
    desk.edit(PromiseEdit("Axle", "2027-03-01T16:00"))
    stop, work = ApplyEdit(DowntimeEdit("Lathe", "2027-03-01T10:00", "2027-03-01T15:00")), desk.planner.work
    desk.send(stop)
    assert (desk.planner.pending.orders, desk.planner.work) == (["Axle"], work)
    desk.send(RunAction("cancel"), RunAction("confirm"))
    assert desk.planner.work is work
    desk.send(stop, RunAction("confirm"))
    assert "Lathe is closed" in desk.planner.result.warnings[0]


def test_a_job_that_a_stop_frees_is_listed_and_is_fixed_again_when_the_stop_is_taken_back(desk):
    stop = DowntimeEdit("Lathe", "2027-03-03T08:00", "2027-03-03T12:00")
    desk.edit(pin := FixEdit("Bush/20", "Lathe", "2027-03-03T09:00"), stop)
    assert desk.changes == [str(stop), f"Bush/20 could not stay fixed, because {stop}"]
    desk.go_on("01 09:00")
    desk.send(WithdrawEdit(stop))
    assert (desk.changes, desk.rows["Bush/20"]["start_at"]) == ([str(pin)], "2027-03-03T09:00:00")


def test_a_job_that_is_said_to_run_takes_the_machine_from_one_that_is_assumed_to(desk):
    desk.go_on("01 10:00")
    desk.edit(StatusEdit("Bush/10", "running", "Saw", 1.0))
    assert (desk.planner.result.changes.running, desk.planner.result.warnings) == (("Bush/10",), ())
    assert desk.rows["Axle/10"]["end"] - desk.rows["Axle/10"]["start"] == 2


def test_a_running_job_cannot_be_dragged_but_can_be_moved_off_a_machine_that_is_down(desk):
    desk.go_on("01 10:00")
    with pytest.raises(dueline.InputError, match="is running"):
        desk.edit(FixEdit("Axle/10", "Saw", "2027-03-02T09:00"))
    desk.edit(DowntimeEdit("Saw", "2027-03-01T10:00", "2027-03-02T10:00"))
    desk.send(desk.review("stopped")[0].choices[0].command)
    desk.edit(FixEdit("Axle/10", "Saw", "2027-03-02T11:00"))
    assert desk.rows["Axle/10"]["end_at"] == "2027-03-02T13:00:00"


def test_time_does_not_go_back_and_a_command_acts_once(desk):
    desk.go_on("02 08:00")
    work = desk.planner.work
    for earlier in (AddFiles((), "next", "2027-03-01 12:00"), SetOptions({"start": "2027-02-26 08:00"})):
        with pytest.raises(dueline.InputError, match="cannot go on from an earlier time"):
            desk.send(earlier)
    desk.go_on("02 08:00", *work.files)
    assert desk.planner.work is work
    for _ in range(2):
        desk.planner.execute(RunAction("undo"), "one click")
    assert desk.planner.work.has_schedule


def test_the_same_command_after_a_night_keeps_the_work_and_offers_the_newer_file(desk):
    desk.edit(StatusEdit("Bush/10", "done"))
    work, newer = desk.planner.work, write_export(STEPS | PIN)
    desk.planner.open_files([newer])
    assert (desk.planner.work, desk.planner.offered) == (work, (newer,))


def assert_is_tuesday_of_release_2(desk):
    saved = desk.planner.result
    assert desk.changes == [
        "Cam/10 is done",
        "Bush/10 is running on Saw",
        "Lathe is down from Wed 3 Mar 08:00 to Wed 3 Mar 10:00",
        "Disc/20 is fixed on Lathe at Thu 4 Mar 13:00",
        "Cam/20 is due at Thu 4 Mar 10:00",
        "Rush order Pin is due at Wed 3 Mar 12:00",
        "Pin is promised for Wed 3 Mar 12:00",
    ]
    assert derive_shop(desk.planner.work).find_remaining_work().problem == saved.problem
    assert dueline.check(saved.problem, saved.schedule).violations == []
    desk.go_on("02 09:00")
    assert desk.planner.result.changes.new == desk.planner.result.changes.reopened == ()
    assert [(each.order, each.kept) for each in desk.planner.result.promises] == [("Pin", True)]


def test_saved_work_of_release_2_opens_whole(desk):
    desk.send(AddFiles((WorkFile("tuesday.dueline", (RELEASE_2 / "tuesday.dueline").read_bytes()),)))
    assert_is_tuesday_of_release_2(desk)


def test_the_kept_work_of_release_2_opens_with_its_history(tmp_path):
    with closing(Planner(History(shutil.copytree(RELEASE_2 / "kept", tmp_path / "kept")))) as planner:
        desk, sizes = Desk(planner), []
        while planner.undo_label != "Change a setting":
            desk.send(RunAction("undo"))
            assert derive_shop(planner.work).find_remaining_work().problem == planner.result.problem
            sizes.append(len(desk.changes))
        assert sizes == [5, 4, 3, 2, 1, 0, 0]
        desk.send(*[RunAction("redo")] * len(sizes))
        assert_is_tuesday_of_release_2(desk)


@pytest.mark.parametrize("first_step", ["", "Done"])
def test_an_order_deleted_from_an_export_that_keeps_finished_rows_is_gone(desk, first_step):
    desk.go_on("02 08:00", write_export(states={"Axle/10": "Done", "Bush/10": first_step}))
    axle = {name: step for name, step in STEPS.items() if name.startswith("Axle")}
    desk.go_on("03 12:00", write_export(axle | PIN, dict.fromkeys(axle, "Done")))
    assert [item.text for item in desk.review("gone")] == ["Bush, with 2 steps, is no longer in the export."]
    assert [item.text for item in desk.review("done")] == ["Axle/20 is done."]
    assert not any(name.startswith("Bush") for name in desk.planner.work.plan["changes"]["done"])


def test_the_first_export_may_have_actual_times(desk):
    rows = "Job,Hours,Due,Actual start,Actual end\nCam,2,2027-03-01,06:00,07:00\nRod,3,2027-03-01,2027-02-26 15:00,\n"
    shop = {"start": "2027-03-01 08:00", "hours": "Mon-Fri 08:00-16:00"}
    desk.send(AddFiles((WorkFile("jobs.csv", rows.encode()),), "fresh"), SetOptions(shop), RunAction("plan"))
    assert {name: row["end"] for name, row in desk.rows.items()} == {"Rod": 2}


def test_saved_work_of_version_2_opens_whole(desk):
    saved = RELEASE_2.with_name("work-2") / "monday.dueline"
    desk.send(AddFiles((WorkFile(saved.name, saved.read_bytes()),)))
    assert (len(desk.changes), [each.order for each in desk.planner.result.promises]) == (5, ["Pin"])
    assert [item.kind for item in build_overview(desk.planner.work).review] == ["conflict", "done", "date"]
    assert derive_shop(desk.planner.work).find_remaining_work().problem == desk.planner.result.problem
