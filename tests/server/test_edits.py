"""Changes to a plan, through the server's commands."""

import json

import pytest
from serving import EXPORT, START, upload

import dueline

RUSH = {
    "kind": "rush",
    "order": "Hinge",
    "unit": "h",
    "steps": [{"durations": {"Saw": 1}}, {"durations": {"Mill": 2}, "after": [0]}],
}


def fix(job, machine, start):
    return {"kind": "fix", "job": job, "machine": machine, "start": start}


def test_changes_add_up_and_the_plan_keeps_them_all(served):
    served.plan()
    served.send("change", edit=fix("Post/20", "Mill", "2027-03-03T09:00"))
    served.send("change", edit={"kind": "due", "job": "Rail/20", "due": "2027-03-06T10:00"})
    served.send(
        "change", edit={"kind": "down", "machine": "Saw", "start": "2027-03-01T08:00", "end": "2027-03-02T08:00"}
    )
    state, rows = served.do("change", edit=RUSH | {"due": "2027-03-05T12:00"}), served.rows()
    assert len(state["overview"]["changes"]) == 4
    assert (rows["Post/20"]["machine"], rows["Post/20"]["start_at"]) == ("Mill", "2027-03-03T09:00:00")
    assert rows["Rail/20"]["due_at"] == "2027-03-06T10:00:00"
    assert min(row["start_at"] for row in rows.values() if row["machine"] == "Saw") == "2027-03-02T08:00:00"
    assert (rows["Hinge/2"]["end_at"], rows["Hinge/1"]["end"]) == ("2027-03-05T12:00:00", rows["Hinge/2"]["start"])

    state = served.do("withdraw", edit=state["overview"]["changes"][2]["edit"])
    assert state["plan"]["schedule"]["lateness"] == "No order is late."
    assert "The cost fell" in state["plan"]["schedule"]["changes"]["cost"][0]


@pytest.mark.parametrize(
    ("edit", "why"),
    [
        (fix("Gate/10", "Mill", "2027-03-01T09:00"), "Mill cannot do this job"),
        (fix("Gate/10", "Saw", "2027-02-26T09:00"), "may not start before Mon 1 Mar 08:00"),
        (fix("Gate/10", "Saw", "2027-03-03T09:00"), "taken then by Rail/10"),
        (fix("Rail/20", "Drill", "2027-03-02T09:00"), "out of turn with Rail/10"),
        (
            fix("Gate/20", "Drill", "2027-03-01T08:00"),
            'must wait for "Gate/10". The soonest start is Mon 1 Mar 10:00',
        ),
        (fix("Gate/10", "Saw", "2027-03-06T09:00"), "closed then"),
        (fix("Gate/10", "Lathe", "2027-03-01T09:00"), "Lathe"),
        (fix("Door", "Saw", "2027-03-01T09:00"), 'no job "Door"'),
        (fix("Gate/10", "Saw", "soon"), "not a date"),
        ({"kind": "down", "machine": "Saw", "start": "2027-03-02T08:00", "end": "2027-03-01T08:00"}, "later end"),
        ({"kind": "status", "job": "Door", "state": "done"}, 'no job "Door"'),
        (RUSH | {"order": "Gate"}, "taken"),
        (RUSH | {"steps": [{"durations": {"Saw": 1}, "after": [3]}]}, "does not have"),
        (RUSH | {"steps": [{"durations": {"Saw": -1}}]}, ">= 0"),
    ],
)
def test_a_change_that_breaks_a_rule_says_which_and_is_not_made(served, edit, why):
    served.plan()
    served.do("change", edit=fix("Rail/10", "Saw", "2027-03-03T08:00"))
    assert why in served.refusal("change", edit=edit)


def test_a_stop_frees_a_job_that_was_fixed_in_it_and_shifts_are_told(served):
    served.plan()
    served.do("change", edit=fix("Post/10", "Saw", "2027-03-04T09:00"))
    stop = {"kind": "down", "machine": "Saw", "start": "2027-03-04T08:00", "end": "2027-03-04T16:00"}
    state = served.do("change", edit=stop)
    assert state["undo"].endswith('so "Post/10" cannot stay fixed')
    made, forced = state["overview"]["changes"]
    assert (state["plan"]["warnings"], made["edit"], forced["is_forced"]) == ([], stop, True)
    changes = state["plan"]["schedule"]["changes"]
    assert (changes["counts"], [row[0] for row in changes["moves"]]) == ("1 job shifted in time.", ["Post/10"])


def down(machine, start, end):
    return {"kind": "down", "machine": machine, "start": f"2027-03-0{start}", "end": f"2027-03-0{end}"}


def test_a_stop_frees_a_job_that_the_files_fix_and_a_date_can_still_be_promised(served):
    served.plan("Job,Machine,Duration (h),Due,Fixed start\nA,Saw,2,2027-03-04 16:00,2027-03-02 09:00\n", columns={})
    state = served.do("change", edit=down("Saw", "2T08:00", "2T16:00"))
    assert (state["undo"].endswith('so "A" cannot stay fixed'), state["plan"]["warnings"]) == (True, [])
    date = served.do("quote", order=RUSH)["quote"]["date"]
    served.do("accept", order="Hinge", date=date)
    assert served.rows()["Hinge/2"]["end_at"] == f"{date}:00" == "2027-03-01T11:00:00"


def test_a_stop_frees_a_fixed_step_that_it_holds_up_from_afar(served):
    served.plan()
    served.do("change", edit=fix("Gate/20", "Drill", "2027-03-01T11:00"))
    served.do("change", edit=fix("Post/20", "Mill", "2027-03-04T09:00"))
    state = served.do("change", edit=down("Saw", "1T08:00", "1T16:00"))
    assert state["undo"].endswith('so "Gate/20" cannot stay fixed')
    assert [each["edit"].get("job") for each in state["overview"]["changes"]] == ["Post/20", None, "Gate/20"]


@pytest.mark.parametrize(("start", "is_freed"), [("08:00", True), ("09:00", False)])
def test_done_work_frees_a_fixed_job_only_if_its_changeover_no_longer_fits(served, start, is_freed):
    jobs = f"Job,Duration (h),Due,Family,Fixed start\nA,2,2027-03-01 12:00,red,2027-03-01 {start}\n"
    setups = upload("changeovers.csv", "From,To,Time (h)\nred,blue,1\nblue,red,1\n")
    served.send("bring", files=[upload("jobs.csv", f"{jobs}B,2,2027-03-02 12:00,blue,\n"), setups])
    served.send("choose", options={"start": START})
    served.do("simply", action="plan")
    state = served.do("change", edit={"kind": "status", "job": "B", "state": "done"})
    assert (state["undo"].endswith("cannot stay fixed"), state["plan"]["warnings"]) == (is_freed, [])
    assert served.rows()["A"]["start"] == (2 if is_freed else 1)


def test_a_running_job_pauses_while_its_machine_is_down(served):
    served.plan()
    served.do("change", edit={"kind": "status", "job": "Gate/10", "state": "running", "machine": "Saw", "remaining": 1})
    state = served.do("change", edit=down("Saw", "1T08:00", "1T12:00"))
    assert (state["plan"]["warnings"], served.rows()["Gate/10"]["end_at"]) == ([], "2027-03-01T13:00:00")


def test_a_stop_that_breaks_a_hard_limit_says_why_and_blocks_no_promise(served):
    served.plan(no_late=True)
    (warning,) = served.do("change", edit=down("Drill", "1T08:00", "2T11:00"))["plan"]["warnings"]
    assert warning.startswith('This plan misses the hard limit of "Gate/20"')
    date = served.do("quote", order=RUSH)["quote"]["date"]
    assert served.do("accept", order="Hinge", date=date)["failure"] is None
    assert "Hinge/2" in served.rows()


def test_what_is_taken_away_tells_every_change_since_the_first_plan(served):
    served.plan()
    other = {"Drill": "Mill", "Mill": "Drill"}[served.rows()["Post/20"]["machine"]]
    state = served.do("change", edit=fix("Post/20", other, "2027-03-04T12:00"))
    assert state["plan"]["schedule"]["changes"]["overall"] is None
    served.send("change", edit={"kind": "status", "job": "Gate/10", "state": "done"})
    served.send("change", edit=RUSH | {"due": "2027-03-05T12:00"})
    served.do("change", edit={"kind": "due", "job": "Rail/20", "due": "2027-03-03T14:00"})
    served.send("simply", action="undo")
    changes = served.do("simply", action="redo")["plan"]["schedule"]["changes"]
    assert changes["counts"] == "2 jobs shifted in time, 1 with a new due date."
    overall = "1 job moved, 2 more shifted in time, 2 new, 1 done, 1 with a new due date. The cost stays at 0."
    assert changes["overall"] == overall
    told = json.loads(served.request("/api/download/json").body)["changes"]
    assert (told["moved"], told["new"], told["done"]) == (["Post/20"], ["Hinge/1", "Hinge/2"], ["Gate/10"])
    assert b"<td>starts later" in served.request("/api/report").body


def test_a_quote_lends_its_plan_to_no_other_order(served):
    served.plan()
    date = served.do("quote", order=RUSH)["quote"]["date"]
    served.do("change", edit=RUSH | {"steps": [{"durations": {"Drill": 1}}], "due": date})
    assert [served.rows()["Hinge"][key] for key in ("machine", "end_at")] == ["Drill", f"{date}:00"]


def test_done_and_running_jobs_outlive_a_change_to_the_shop(served):
    served.plan()
    served.do("change", edit={"kind": "status", "job": "Gate/10", "state": "done"})
    served.do(
        "change", edit={"kind": "status", "job": "Post/20", "state": "running", "machine": "Mill", "remaining": 1.5}
    )
    served.send("choose", options={"days_off": "2027-03-03"})
    state, rows = served.do("simply", action="plan"), served.rows()
    assert set(rows) == {"Gate/20", "Rail/10", "Rail/20", "Post/20"}
    assert [rows["Post/20"][key] for key in ("machine", "start", "end")] == ["Mill", 0, 1.5]
    served.do("withdraw", edit=state["overview"]["changes"][0]["edit"])
    assert "Gate/10" in served.rows()


def test_progress_that_the_files_tell_counts_from_the_first_plan(served):
    export = "Job,Duration (h),Due,Status,Remaining (h)\nA,4,2027-03-02 12:00,Running,3\nB,2,2027-03-01 16:00,,\n"
    state, rows = served.plan(export, machines="", columns={}), served.rows()
    assert (state["reading"]["warnings"], state["plan"]["warnings"], state["plan"]["schedule"]["changes"]) == (
        [],
        [],
        None,
    )
    assert [(row["start"], row["end"]) for row in rows.values()] == [(0, 3), (6, 8)]


def test_a_promised_date_is_the_librarys_and_is_kept(served, tmp_path):
    served.plan()
    like = json.loads(served.request("/api/steps?order=Post").body)["steps"]
    assert [(step["durations"], step.get("after")) for step in like] == [
        ({"Saw": 2}, None),
        ({"Drill": 4, "Mill": 4}, [0]),
    ]
    quote = served.do("quote", order=RUSH | {"steps": like})["quote"]
    assert quote["date"] == "2027-03-01T14:00"
    state = served.do("accept", order="Hinge", date=quote["date"])
    assert state["plan"]["schedule"]["lateness"] == "No order is late."
    (saved := tmp_path / "work.dueline").write_bytes(served.request("/api/download/dueline").body)
    assert dueline.quote_order(dueline.read(saved), "Hinge", threads=1).date == 6


def test_a_change_that_no_longer_fits_the_files_is_listed_as_a_conflict(served):
    served.plan()
    served.do("change", edit=fix("Post/20", "Mill", "2027-03-03T09:00"))
    served.send("bring", files=[upload("export.csv", EXPORT.replace("Post", "Pole"))])
    state = served.do("simply", action="plan")
    assert state["overview"]["changes"] == []
    assert "no longer holds: Post/20 is fixed on Mill" in state["overview"]["review"][0]["text"]


@pytest.mark.parametrize("name", ["export.csv", "export 2027-03-02.csv", "other.csv"])
def test_the_next_export_replaces_the_last_and_is_planned_on_from_the_plan(served, name):
    served.plan()
    served.send("change", edit=fix("Gate/10", "Saw", "2027-03-01T08:00"))
    served.do("change", edit=fix("Post/20", "Mill", "2027-03-04T09:00"))
    tomorrow = upload(name, EXPORT + "Sill,10,Saw,1,2027-03-05 12:00\n")
    state = served.do("bring", files=[tomorrow], how="next", start="2027-03-02 08:00")
    assert state["files"] == [name]
    assert [each["text"] for each in state["overview"]["changes"]] == ["Post/20 is fixed on Mill at Thu 4 Mar 09:00"]
    changes = json.loads(served.request("/api/download/json").body)["changes"]
    assert (changes["new"], changes["done"], changes["moved"]) == (["Sill/10"], ["Gate/10"], [])


def test_a_list_with_no_clock_takes_numbers_for_times(served):
    served.send("bring", files=[upload("list.txt", "Job,Duration,Due\nA,3,9\nB,2,9\n")])
    served.send("choose", options={"machines": "2"})
    served.do("simply", action="plan")
    served.send("change", edit={"kind": "due", "job": None, "due": 12})
    state = served.do("change", edit=fix("A", "M2", 1.5))
    assert [served.rows()["A"][key] for key in ("machine", "end")] == ["M2", 4.5]
    assert served.rows()["B"]["end"] == 12
    assert ".ics" not in state["plan"]["formats"]


def test_a_change_keeps_the_due_date_that_was_chosen(served):
    served.send("bring", files=[upload("list.txt", "5 3 2")])
    served.do("simply", action="plan")
    due = json.loads(served.request("/api/download/json").body)["due"]
    state = served.do("change", edit={"kind": "down", "machine": "M1", "start": 0, "end": 1})
    assert [each["text"] for each in state["overview"]["changes"]] == [
        "M1 is down from 0 to 1",
        f"Everything is due at {due:g}",
    ]


def test_with_no_plan_the_page_is_told_why(served):
    state = served.plan(EXPORT.replace("2027-03-02 12:00", "2027-03-01 09:00"), no_late=True)
    assert state["plan"]["schedule"] is None
    assert "Gate/20" in " ".join(state["plan"]["reasons"])
    assert "no plan yet" in served.refusal("change", edit=fix("Gate/10", "Saw", "2027-03-01T08:00"))
