"""A calendar that was given a rush order learns that it was taken back."""

from contextlib import closing

import icalendar
import pytest

from dueline.app.work.commands import AcceptQuote, AddFiles, ApplyEdit, QuoteOrder, RunAction, SetOptions, WithdrawEdit
from dueline.app.work.downloads import make_download
from dueline.app.work.edits import DueEdit, RushOrder, RushStep
from dueline.app.work.history import History
from dueline.app.work.options import WorkFile
from dueline.app.work.overview import build_overview
from dueline.app.work.planner import Planner

EXPORT = b"Order,Step,Machine,Hours,Due\nAxle,10,Saw,3,2027-03-03\nAxle,20,Lathe,4,2027-03-03\n"


@pytest.mark.parametrize("by_undo", [False, True])
@pytest.mark.parametrize("has_later_change", [False, True])
def test_a_rush_order_that_was_taken_back_is_called_off(tmp_path, has_later_change, by_undo):
    def send(*commands):
        for command in commands:
            planner.execute(command)
            if search := planner.search:
                search.wait()
        if planner.result is None:
            return {}
        events = icalendar.Calendar.from_ical(make_download(*planner.take_snapshot()[1:], ".ics")[1]).walk("VEVENT")
        return {str(event["UID"]): event for event in events}

    with closing(Planner(History(tmp_path))) as planner:
        files = AddFiles((WorkFile("orders.csv", EXPORT),), "fresh")
        first = send(files, SetOptions({"start": "2027-03-01 08:00"}), RunAction("plan"))
        send(QuoteOrder(RushOrder("Pin", (RushStep({"Saw": 1.0}), RushStep({"Lathe": 1.0}, (0,))), unit="h")))
        rushed = send(AcceptQuote("Pin", planner.quote.dates[0]))
        later = [ApplyEdit(DueEdit("Axle/20", "2027-03-04T12:00"))] * has_later_change
        last = send(
            RunAction("undo") if by_undo else WithdrawEdit(build_overview(planner.work).changes[0].edit), *later
        )
    assert (len(first), len(rushed), last.keys()) == (2, 4, rushed.keys())
    assert {uid for uid, event in last.items() if event.get("STATUS") == "CANCELLED"} == rushed.keys() - first.keys()
    # An undo also takes back the plan's revision, so within one second only the clock can order the two.
    assert by_undo or all(last[uid]["SEQUENCE"] > rushed[uid]["SEQUENCE"] for uid in last)
