"""Days of work on the page in Chromium: promises, progress, the next export and the list to look over."""

import pytest
from server.driving import DROP, drag, expect, expect_change, locate, press, wait_for_answers
from serving import CHOICES, EXPORT, Served, upload

MONDAY = """\
Order,Step,Machine,Duration (h),Due,Status
Gate,10,Saw,2,2027-03-03 12:00,
Gate,20,Drill,3,2027-03-03 12:00,
Rail,10,Saw,6,2027-03-04 12:00,
Rail,20,Drill,2,2027-03-04 12:00,
Post,10,Saw,2,2027-03-05 16:00,
Post,20,"Drill, Mill",4,2027-03-05 16:00,
"""


def at(moment):
    """Write "2 08:00" as that time on 2 March."""
    return f"2027-03-0{moment.replace(' ', 'T')}"


def fix(served, job, machine, start):
    served.do("change", edit={"kind": "fix", "job": job, "machine": machine, "start": at(start)})


def settle(tab, served):
    """Wait until the page shows the server's state, with no search under way."""
    wait_for_answers(tab)
    served.until(lambda state: state["search"] is None)
    tab.evaluate("import('/server/scripts/server.js').then((server) => server.poll())")


def select(tab, served, job):
    tab.locator("#chart").scroll_into_view_if_needed()
    tab.mouse.click(*locate(tab, served, job)[:2])
    expect(tab.locator("#job-name")).to_have_text(job)


def plan_on(tab, served, start, export=None):
    if export is None:
        press(tab, "New day…")
    else:
        tab.evaluate(DROP, ["export.csv", export])
    tab.get_by_label("Plan the rest from").fill(at(start))
    with tab.expect_response("**/api/command*"):
        press(tab, "Plan on from this plan")
    settle(tab, served)


def stop_machine(tab, machine, start, end):
    press(tab, "Machine down…")
    tab.locator("#down-dialog [name=machine]").select_option(machine)
    tab.locator("#down-dialog [name=start]").fill(at(start))
    tab.locator("#down-dialog [name=end]").fill(at(end))
    tab.get_by_role("button", name="Plan around it").dblclick()


def choose(tab, text, label):
    tab.locator("#review li", has_text=text).get_by_role("button", name=label).click()


@pytest.fixture
def tab(opened, served):
    """A tab on Monday's plan."""
    served.plan(MONDAY, columns={})
    tab = opened()
    expect(tab.locator("#chart")).to_be_visible()
    return tab


def test_done_is_marked_once_and_taken_back_whole(tab, served):
    select(tab, served, "Gate/20")
    tab.dblclick("#job-done")
    expect_change(tab, "2 done")
    expect(tab.locator(".edits li")).to_have_count(1)
    expect(tab.locator("#chart")).to_be_focused()
    select(tab, served, "Rail/20")
    press(tab, "Mark done")
    expect_change(tab, "Rail/20 is done")
    tab.locator(".edits button").first.click()
    expect(tab.locator(".edits li")).to_have_count(1)
    # The second click lands on the button of the other change, which has taken the place of the first.
    tab.locator(".edits button").dispatch_event("click", {"detail": 2})
    settle(tab, served)
    expect(tab.locator("#changes .lead")).to_have_text("Nothing moved, 2 open again.")
    assert set(served.rows()) == {"Rail/10", "Rail/20", "Post/10", "Post/20"}


def test_a_command_that_is_sent_again_acts_once(tab, served):
    fix(served, "Gate/10", "Saw", "1 08:00")
    fix(served, "Post/10", "Saw", "2 08:00")
    with tab.expect_request("**/api/command*") as sent:
        press(tab, "↶ Undo")
    wait_for_answers(tab)
    served.request(sent.value.url.partition(str(served.port))[2], sent.value.post_data_json)
    assert served.state()["undo"] == "Gate/10 is fixed on Saw at Mon 1 Mar 08:00"


def test_progress_holds_through_new_days_and_time_never_goes_back(tab, served):
    running = MONDAY.replace("Saw,6,2027-03-04 12:00,", "Saw,6,2027-03-04 12:00,Running")
    plan_on(tab, served, "2 08:00", running.replace("03 12:00,", "03 12:00,Open"))
    select(tab, served, "Gate/20")
    press(tab, "Mark done")
    expect_change(tab, "Gate/20 is done")
    plan_on(tab, served, "2 10:00")
    assert set(served.rows()) == {"Rail/10", "Rail/20", "Post/10", "Post/20"}
    assert tab.evaluate("document.activeElement !== document.body")
    # The export still says that it is running, but that was yesterday.
    plan_on(tab, served, "3 08:00")
    assert set(served.rows()) == {"Rail/20", "Post/10", "Post/20"}
    expect(tab.locator("#review")).to_contain_text("Rail/10 is assumed to be done")
    expect(tab.locator("#late")).to_contain_text("No order is late")

    plan_on(tab, served, "2 08:00")
    expect(tab.locator("#refusal")).to_contain_text("The work has reached Wed 3 Mar 08:00")
    plan_on(tab, served, "8 08:00")
    expect(tab.locator("#no-plan")).to_contain_text("Nothing is left to plan")
    plan_on(tab, served, "8 09:00", "Order,Step,Machine,Duration (h),Due\nSill,10,Saw,1,2027-03-09 12:00\n")
    assert (served.state()["files"], list(served.rows())) == (["export.csv"], ["Sill"])


def test_conflicts_come_first_in_a_long_list_and_each_can_be_settled(tab, served):
    served.do("change", edit={"kind": "due", "job": "Rail/20", "due": at("5 12:00")})
    fix(served, "Post/20", "Mill", "5 09:00")
    export = (
        MONDAY.replace("04 12:00", "03 16:00")
        .replace("03 12:00", "03 14:00")
        .replace("05 16:00,", "05 16:00,Cancelled")
    )
    plan_on(tab, served, "1 09:00", export + "".join(f"N{each},10,Mill,0.1,2027-03-09 12:00,\n" for each in range(8)))
    conflicts = tab.locator("#review li:visible")
    expect(conflicts).to_contain_text(["the export now says Wed 3 Mar 16:00", "The export no longer has it to do"])
    expect(conflicts).to_have_count(2)
    expect(tab.locator("#review summary b")).to_have_text(["Dates (1)", "New (8)", "Gone (1)"])
    assert served.rows()["Rail/20"]["due_at"] == at("3 16:00:00")

    tab.click("#review-date")
    choose(tab, "You made Rail/20 due", "Keep mine")
    expect(tab.locator("#review .pressing li")).to_have_count(1)
    choose(tab, "Gate is due Wed 3 Mar 14:00, and was due Wed 3 Mar 12:00", "Keep the old date")
    expect_change(tab, "Gate/20 is due at Wed 3 Mar 12:00")
    choose(tab, "Post/20", "Remove my change")
    expect(tab.locator("#review .pressing")).to_have_count(0)
    assert [served.rows()[job]["due_at"] for job in ("Rail/20", "Gate/20")] == [at("5 12:00:00"), at("3 12:00:00")]


@pytest.mark.parametrize("finished", ["Gate,10,Saw,2,2027-03-03 12:00,Done\n", ""])
def test_a_copy_of_a_begun_order_names_what_it_lacks_and_has_no_progress(tab, served, finished):
    export = MONDAY.replace("Gate,10,Saw,2,2027-03-03 12:00,\n", finished)
    plan_on(tab, served, "2 08:00", export.replace("03 12:00,\n", "03 12:00,Running\n"))
    press(tab, "Rush order…")
    expect(tab.locator("#rush-missing")).to_contain_text('Finished and not copied: "Gate/10".')
    expect(tab.locator("#rush-details input")).to_have_count(0)
    tab.get_by_label("Made like").select_option("Post")
    expect(tab.locator("#rush-missing")).to_be_hidden()


def test_changes_that_are_counted_from_an_earlier_day_say_so(tab, served):
    plan_on(tab, served, "2 08:00")
    expect(tab.locator("#changes")).to_contain_text("Counted from the plan that began Mon 1 Mar 08:00.")
    stop_machine(tab, "Saw", "2 08:00", "2 09:00")
    expect_change(tab, "Saw is down")
    expect(tab.locator("#changes")).not_to_contain_text("Counted from")


def test_a_promised_rush_order_becomes_the_exports_own_and_keeps_its_date(tab, served):
    press(tab, "Rush order…")
    tab.get_by_label("Name", exact=True).fill("Hinge")
    press(tab, "What date can I promise?")
    press(tab, "Promise this date, and plan it")
    expect(tab.locator("#promises li")).to_have_text(["Hinge is promised for Mon 1 Mar 13:00, and kept."])
    press(tab, "Rush order…")
    press(tab, "What date can I promise?")
    press(tab, "Promise this date, and plan it")
    expect(tab.locator("#promises li")).to_contain_text(["13:00, and kept", "Mon 1 Mar 16:00, and kept"])

    plan_on(tab, served, "1 09:00", MONDAY)
    listed = MONDAY + "Hinge,10,Saw,2,2027-03-05 12:00,\nHinge,20,Drill,3,2027-03-05 12:00,\n"
    plan_on(tab, served, "1 10:00", listed.replace("Saw,6", "Saw,six"))
    expect(tab.locator("td.bad")).to_contain_text("six")
    plan_on(tab, served, "1 10:00", listed)
    expect(tab.locator("#review")).to_contain_text("Rush order Hinge is now in the export")
    expect(tab.locator("#promises li").first).to_have_text("Hinge is promised for Mon 1 Mar 13:00, and kept.")
    assert {name: row["end_at"] for name, row in served.rows().items() if "Hinge" in name} == {
        "Hinge/20": at("1 13:00:00")
    }


def test_the_page_asks_before_a_promise_is_broken_and_then_shows_it_as_missed(tab, served):
    select(tab, served, "Post/10")
    tab.get_by_label("Promised").fill(at("2 12:00"))
    press(tab, "Promise it")
    expect(tab.locator("#job-promised")).to_have_text("Post is promised for Tue 2 Mar 12:00, and kept.")
    question = tab.locator("#question-dialog")
    stop_machine(tab, "Saw", "1 08:00", "2 08:00")
    expect(question).to_contain_text("would break a promise")
    press(tab, "Leave the plan as it is")
    expect(question).to_be_hidden()
    assert served.state()["undo"] == "Post is promised for Tue 2 Mar 12:00"

    stop_machine(tab, "Saw", "1 08:00", "2 08:00")
    expect(question).to_be_visible()
    tab.reload()
    expect(question).to_contain_text("Saw is down from Mon 1 Mar 08:00")
    press(tab, "Make the change anyway")
    expect(tab.locator("#promises .missed")).to_contain_text("but missed. It ends Tue 2 Mar 14:00")
    expect(tab.locator("#late")).not_to_contain_text("No order is late")


def test_a_change_that_waits_for_an_answer_is_not_lost_to_the_next(served):
    served.plan(MONDAY, columns={})
    served.do("change", edit={"kind": "promise", "order": "Post", "date": at("2 12:00")})
    served.do("change", edit={"kind": "down", "machine": "Saw", "start": at("1 08:00"), "end": at("2 08:00")})
    assert "Answer that first" in served.refusal("change", edit={"kind": "status", "job": "Gate/10", "state": "done"})
    assert served.state()["question"]["orders"] == ["Post"]


def test_a_running_job_is_marked_as_assumed_and_moves_only_once_it_is_interrupted(tab, served):
    fix(served, "Post/20", "Mill", "1 10:00")
    plan_on(tab, served, "1 11:00")
    expect(tab.locator("#review")).to_contain_text("Post/20 is assumed to be running on Mill, with 3 h left")
    expect(tab.locator("#key")).to_contain_text("Assumed running")
    expect(tab.locator("#changes")).to_contain_text("Assumed running: Post/20")
    select(tab, served, "Post/20")
    expect(tab.locator("#job-assumed")).to_be_visible()
    drag(tab, served, "Post/20", 2)
    expect(tab.locator("#refusal")).to_contain_text("interrupt it first")
    expect(tab.locator(".edits li")).to_have_count(0)
    press(tab, "Interrupt")
    expect_change(tab, "Post/20 is interrupted")
    expect(tab.locator("#job-interrupt")).to_be_hidden()
    fix(served, "Post/20", "Drill", "2 08:00")
    assert served.rows()["Post/20"]["end_at"] == at("2 11:00:00")


def test_the_planners_word_beats_what_is_assumed_and_a_stopped_job_can_move(tab, served):
    fix(served, "Rail/10", "Saw", "1 08:00")
    plan_on(tab, served, "1 09:00")
    select(tab, served, "Gate/10")
    tab.get_by_label("Time left (h)").fill("1")
    press(tab, "Mark running")
    expect_change(tab, "Gate/10 is running")
    assert (served.rows()["Gate/10"]["end_at"], served.state()["plan"]["warnings"]) == (at("1 10:00:00"), [])

    served.do("change", edit={"kind": "status", "job": "Post/20", "state": "running", "machine": "Mill"})
    stop_machine(tab, "Mill", "1 09:00", "8 09:00")
    choose(tab, "Post/20 is running on Mill, which is down", "Let it move")
    expect_change(tab, "Post/20 is interrupted")
    assert served.rows()["Post/20"]["machine"] == "Drill"


def test_a_freed_pin_stands_out_and_only_what_moved_is_listed(tab, served):
    fix(served, "Post/10", "Saw", "1 08:00")
    fix(served, "Gate/10", "Saw", "2 08:00")
    stop_machine(tab, "Saw", "1 08:00", "2 08:00")
    expect_change(tab, "Saw is down")
    assert tab.evaluate("document.activeElement !== document.body")
    tab.reload()
    expect(tab.locator(".edits .forced")).to_contain_text("Post/10 could not stay fixed, because Saw is down")
    expect(tab.locator(".edits li")).to_have_count(3)
    expect(tab.locator("#last-change")).to_contain_text("Saw is down")
    expect(tab.locator("#moves")).to_contain_text("Post/10")
    expect(tab.locator("#moves")).not_to_contain_text("Gate/10")
    tab.locator(".edits li:not(.forced)", has_text="Saw is down").get_by_role("button").click()
    expect_change(tab, "Post/10 is fixed on Saw at Mon 1 Mar 08:00")


def test_an_empty_saved_file_is_refused_and_a_name_is_never_a_button(opened, served):
    served.plan(
        MONDAY.replace("Gate", "--goal asap").replace("Mill", "Mill A/B"), columns={}, machines="Saw, Drill, Mill A/B"
    )
    tab = opened()
    tab.evaluate(DROP, ["work.dueline", ""])
    expect(tab.locator("#refusal")).to_contain_text("work.dueline is empty or damaged")
    drag(tab, served, "--goal asap/20", 0, rows=-1)
    expect(tab.locator("#refusal")).to_contain_text("--goal asap/20 cannot go on Saw")
    expect(tab.locator("#refusal p button")).to_have_count(0)
    select(tab, served, "Post/20")
    expect(tab.locator("#job-place option")).to_have_text(["Drill", "Mill A/B"])


def test_a_restart_keeps_the_work_and_offers_a_file_that_has_changed(opened, tmp_path):
    (export := tmp_path / "export.csv").write_text(EXPORT)
    tuesday = EXPORT + "Sill,10,Saw,1,2027-03-05 12:00\n"
    with Served(tmp_path / "kept", export) as first:
        first.send("choose", options=CHOICES)
        first.do("simply", action="plan")
        first.do("bring", files=[upload("export.csv", tuesday)], how="next", start="2027-03-01 09:00")
        stale = opened(f"{first.address}#at-take")
        expect(stale.locator("#print-all")).to_be_enabled()
    export.write_text(tuesday + "Beam,10,Saw,1,2027-03-05 12:00\n")
    with Served(tmp_path / "kept", export, "--port", str(first.port)) as second:
        press(stale, "Print the whole report")
        expect(stale.locator("#refusal")).to_contain_text("Open the address that dueline serve printed")
        tab = opened(second.address)
        expect(tab.locator("#plan-title")).to_contain_text("4 orders")
        expect(tab.locator("#offered")).to_contain_text("export.csv")
        press(tab, "Plan on with the next export…")
        tab.get_by_label("Plan the rest from").fill(at("1 10:00"))
        press(tab, "Plan on from this plan")
        expect(tab.locator("#review")).to_contain_text("Beam/10 is new")
        expect(tab.locator("#offered")).to_be_hidden()
        settle(tab, second)
    with Served(tmp_path / "kept", export) as third:
        assert (third.state()["offered"], "Beam/10" in third.rows()) == ([], True)


def test_the_soonest_start_is_the_true_one_and_the_job_in_the_way_is_named(served):
    served.plan(MONDAY, columns={})
    fix(served, "Rail/10", "Saw", "1 09:00")
    edit = {"kind": "fix", "job": "Gate/20", "machine": "Drill", "start": at("1 12:00")}
    assert served.refusal("change", edit=edit).endswith('wait for "Gate/10". The soonest start is Tue 2 Mar 09:00.')
    assert served.do("change", edit=edit | {"start": at("2 09:00")})["failure"] is None

    jobs = "Job,Machine,Duration (h),Due,Fixed start\nA,Saw,2,2027-03-04 16:00,2027-03-02 09:00\n"
    served.plan(f"{jobs}B,Saw,1,2027-03-04 16:00,\n", columns={})
    refusal = served.refusal("change", edit={"kind": "fix", "job": "B", "machine": "Saw", "start": at("2 10:00")})
    assert refusal.endswith("Saw is taken by A until Tue 2 Mar 11:00. The soonest start is Tue 2 Mar 11:00.")
