"""The page in Chromium, as a planner uses it."""

import json

from server.driving import DROP, TABLET, VEIL, download, drag, expect, expect_change, locate, press, type_on_chart
from serving import EXPORT, HOURS, Served, upload

from dueline.app import writing


def test_from_an_export_with_strange_columns_to_print_and_to_the_next_day(opened, served):
    tab = opened()
    expect(tab.get_by_text("Print shop")).to_be_visible()
    tab.evaluate(DROP, ["monday.csv", EXPORT.replace("Saw,3", "Saw,three")])
    expect(tab.locator("#verdict")).to_contain_text("Which column says how long each job takes?")
    press(tab, "Zq1 (h)")
    expect(tab.locator("#undo")).to_have_attribute("title", "Read Zq1 (h) as Duration")
    expect(tab.locator("#verdict .doubt")).to_contain_text("Zq2")
    tab.get_by_label("Read Zq2 as").select_option("due")
    expect(tab.locator("tr:has(td.bad) th")).to_have_text("4")
    expect(tab.locator("td.bad")).to_contain_text("three")
    tab.set_input_files("#picker", {"name": "monday.csv", "mimeType": "text/csv", "buffer": EXPORT.encode()})
    press(tab, "Next: describe the shop")

    expect(tab.get_by_label("Nothing late, then just in time")).to_be_checked()
    tab.get_by_label("The plan starts").fill("2027-03-01T08:00")
    press(tab, HOURS)
    expect(tab.locator("#machines-read")).to_contain_text("Saw, Drill, Mill")
    press(tab, "Name the machines yourself")
    tab.locator("#options [name=machines]").fill("Saw, Drill, Mill")
    press(tab, "Make the plan")
    expect(tab.locator("#sure")).to_contain_text("No plan is better", timeout=600_000)
    expect(tab.locator("#late")).to_contain_text("No order is late")

    press(tab, "Machine down…")
    tab.locator("#down-dialog [name=end]").fill("2027-03-02T10:00")
    press(tab, "Plan around it")
    expect_change(tab, "Saw is down from Mon 1 Mar 08:00 to Tue 2 Mar 10:00")
    expect(tab.locator("#late")).to_contain_text("Gate by 3 h")
    expect(tab.locator("#changes")).to_contain_text("The cost rose by 300")
    press(tab, "↶ Undo")
    expect(tab.locator("#late")).to_contain_text("No order is late")
    tab.keyboard.press("Control+Shift+Z")
    expect_change(tab, "Saw is down")
    tab.reload()
    expect_change(tab, "Saw is down")

    press(tab, "Print and save")
    files = {suffix: download(tab, suffix) for suffix in (*writing.SUFFIXES, ".dueline")}
    assert json.loads(files[".json"])["cost"] == 300
    assert [files[suffix][:4] for suffix in (".xlsx", ".png", ".pdf")] == [b"PK\x03\x04", b"\x89PNG", b"%PDF"]
    assert all(b"Gate" in files[suffix] for suffix in (".csv", ".ics", ".html"))
    press(tab, "Print the work lists")
    paper = tab.frame_locator("#paper")
    expect(paper.locator("body.has-scripts #work-lists")).to_contain_text("Work list: Saw")
    expect(paper.locator("#answer")).to_be_hidden()

    served.send("simply", action="clear")
    expect(tab.get_by_text("Bring your orders")).to_be_visible()
    tab.evaluate(DROP, ["work.dueline", files[".dueline"].decode()])
    expect_change(tab, "Saw is down")
    tab.evaluate(DROP, ["tuesday.csv", EXPORT + "Sill,10,Saw,1,2027-03-05 12:00\n"])
    tab.get_by_label("Plan the rest from").fill("2027-03-03T08:00")
    press(tab, "Plan on from this plan")
    expect_change(tab, "New: Sill/10")
    expect(tab.locator("#changes")).to_contain_text("Done: Gate/10, Gate/20")


def test_dragging_fixes_a_job_or_moves_a_date_and_a_bad_drop_says_why(opened, served):
    served.plan()
    tab = opened()
    drag(tab, served, "Rail/20", 0, rows=-1)
    expect(tab.locator("#refusal")).to_contain_text("Saw cannot do this job")
    drag(tab, served, "Rail/20", 2, part="due")
    expect_change(tab, "Rail/20 is due at Wed 3 Mar 14:00")
    drag(tab, served, "Rail/20", -2, rows=0)
    expect_change(tab, "Rail/20 is fixed on Drill at Wed 3 Mar 10:00")
    assert served.rows()["Rail/20"]["end_at"] == "2027-03-03T12:00:00"
    press(tab, "Let it move")
    expect_change(tab, "Rail/20 is free to move")
    tab.mouse.move(0, 0)
    tab.evaluate("new Promise(requestAnimationFrame)")
    points = [locate(tab, served, job) for job in ("Rail/10", "Gate/10")]
    assert tab.evaluate(VEIL, points) == [False, True]


def test_the_keyboard_does_all_that_dragging_does(opened, served):
    served.plan()
    served.do("change", edit={"kind": "fix", "job": "Post/20", "machine": "Mill", "start": "2027-03-04T12:00"})
    tab = opened()
    type_on_chart(tab, "ArrowRight", "ArrowDown", "ArrowDown", "Shift+ArrowUp", "ArrowLeft", "Enter")
    expect_change(tab, "Post/20 is fixed on Drill at Thu 4 Mar 11:")
    type_on_chart(tab, "d", "ArrowLeft", "Enter")
    expect_change(tab, "Post/20 is due at Thu 4 Mar 15:")
    tab.keyboard.press("Enter")
    expect(tab.locator("#job-place select")).to_be_focused()


def test_on_a_tablet_jobs_are_marked_and_a_rush_order_gets_its_date(opened, served):
    served.plan()
    tab = opened(**TABLET)
    tab.touchscreen.tap(*locate(tab, served, "Gate/20")[:2])
    expect(tab.locator("#job-name")).to_have_text("Gate/20")
    x, y, hour, _ = locate(tab, served, "Gate/20")
    finger = tab.context.new_cdp_session(tab)
    for kind, hours in (("touchStart", [0]), ("touchMove", [1]), ("touchMove", [2]), ("touchEnd", [])):
        points = [{"x": x + each * hour, "y": y} for each in hours]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    expect_change(tab, "Gate/20 is fixed on Drill at Tue 2 Mar 11:00")
    tab.get_by_label("Time left (h)").fill("1")
    press(tab, "Mark running")
    expect_change(tab, "Gate/20 is running")
    assert served.rows()["Gate/20"]["end"] == 1
    press(tab, "Mark done")
    expect_change(tab, "Gate/20 is done")
    press(tab, "Rush order…")
    tab.get_by_label("Made like").select_option("Rail")
    expect(tab.get_by_label("Time of step 1")).to_have_value("3")
    tab.get_by_label("Time of step 2").fill("1")
    press(tab, "What date can I promise?")
    expect(tab.locator("#promise")).to_contain_text("Rush 1 can be ready by 12:00 on Mon 1 Mar")
    press(tab, "Promise this date, and plan it")
    expect_change(tab, "Rush order Rush 1 is due at Mon 1 Mar 12:00")
    assert tab.evaluate("document.documentElement.scrollWidth") <= TABLET["viewport"]["width"]


def test_a_search_outlives_its_tab_shows_in_another_and_stops_with_its_best(opened, served):
    first, second = opened(), opened()
    first.get_by_text("Sheet-metal workshop").click()
    press(first, "Next: describe the shop")
    press(first, "Make the plan")
    expect(first.locator("#chart")).to_be_visible(timeout=600_000)
    expect(first.locator("#late")).to_contain_text("late")
    expect(first.locator("#sure")).to_contain_text("This plan's cost is")
    first.close()
    press(second, "3 Plan")
    served.do("simply", action="stop")
    press(second, "Search 30 s longer")
    press(second, "Stop and keep this plan")
    expect(second.locator("#searching")).to_be_hidden()
    expect(second.locator("#plan-title")).to_have_text("Plan for 30 orders (125 steps) on 7 machines")
    assert len(served.rows()) == 125


def test_numbers_with_no_unit_are_asked_about(opened, served):
    served.send("bring", files=[upload("list.csv", "Job,Duration,Due\nA,3,2027-03-02 12:00\n")])
    tab = opened()
    expect(tab.locator("#verdict")).to_contain_text("What unit are the numbers under “Duration” in?")
    press(tab, "Hours")
    expect(tab.locator("#verdict")).to_contain_text("Read 1 job on 1 machine")


def test_a_warning_offers_its_remedy_in_the_place_of_a_flag(opened, served):
    served.send("bring", files=[upload("list.csv", "Job,Hours,Tool\nA,3,T1\nB,2,T1\nC,2,T2\n")])
    tab = opened()
    warning = tab.locator("#verdict .doubt")
    expect(warning).to_contain_text("Tool")
    expect(warning).not_to_contain_text("--")
    press(tab, "“Not used”")
    expect(warning).to_have_count(0)


def test_pasted_names_stay_text(opened, served):
    markup = "<img src=x onerror=alert(1)></script>"
    tab = opened()
    press(tab, "Paste cells…")
    tab.locator("textarea").fill(f"Job\tDuration\tDue\t{markup}\n{markup}\t3\t1\t{markup}\nB\t2\t9\tx\n")
    press(tab, "Read them")
    expect(tab.locator(".sheet td").first).to_have_text(markup)
    served.do("simply", action="plan")
    press(tab, "3 Plan")
    tab.locator("#late").get_by_role("button", name=markup).click()
    expect(tab.locator("#job-name")).to_have_text(markup)
    assert tab.locator("main img").count() == 0


def test_a_tab_with_no_key_or_under_another_name_sees_nothing(opened, served):
    served.plan()
    tab = opened(served.address.replace(served.key, "wrong"))
    expect(tab.locator("#lost")).to_contain_text("Open the address that dueline serve printed")
    assert "Gate" not in tab.content()
    # Chromium takes any name under localhost for this machine, as it would a site that was pointed here.
    tab = opened(served.address.replace("127.0.0.1", "other.localhost"))
    expect(tab.locator("body")).to_have_text("This server answers only to the address that dueline serve printed.")


def test_a_tab_says_when_its_server_has_ended(opened, tmp_path):
    with Served(tmp_path) as own:
        tab = opened(own.address)
        expect(tab.get_by_text("Print shop")).to_be_visible()
    expect(tab.locator("#lost")).to_contain_text("Your work is kept")
