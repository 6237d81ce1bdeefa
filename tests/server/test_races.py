"""The page in Chromium, used faster than the server answers."""

import json

from server.driving import DROP, expect, expect_change, hold_answers, press, type_on_chart, wait_for_answers
from serving import CHOICES, EXPORT, upload

RAIL_IS_LATER = {"kind": "due", "job": "Rail/20", "due": "2027-03-03T14:00"}
POST_IS_SOONER = {"kind": "due", "job": "Post/20", "due": "2027-03-04T15:00"}
POST_ON_MILL = {"kind": "fix", "job": "Post/20", "machine": "Mill", "start": "2027-03-04T12:00"}
TO_POST = ("ArrowRight", "ArrowDown", "ArrowDown")


def open_shop(opened, served, **choices):
    served.send("bring", files=[upload("export.csv", EXPORT)])
    served.send("choose", options=CHOICES | choices)
    tab = opened(f"{served.address}#at-shop")
    expect(tab.locator("#shop-summary")).to_contain_text("on 3 machines")
    return tab


def test_a_move_by_keys_outlives_the_plan_of_the_move_before(opened, served):
    served.plan()
    served.do("change", edit=POST_ON_MILL)
    tab = opened()
    with hold_answers(tab, "/api/command"):
        type_on_chart(tab, *TO_POST, "Shift+ArrowUp", "Enter", "d", "ArrowLeft")
    expect_change(tab, "Post/20 is fixed on Drill")
    tab.keyboard.press("Enter")
    expect_change(tab, "Post/20 is due at Thu 4 Mar 15:")


def test_a_move_that_is_confirmed_is_not_sent_again(opened, served):
    served.plan()
    searches = served.do("change", edit=POST_ON_MILL)["searches"]
    tab = opened()
    with hold_answers(tab, "/api/command"):
        type_on_chart(tab, *TO_POST, "Shift+ArrowUp", "Enter", "Enter")
        expect(tab.locator("#job-place select")).to_be_focused()
    expect_change(tab, "Post/20 is fixed on Drill")
    assert served.state()["searches"] == searches + 1


def test_a_new_plan_keeps_the_typing_the_sorting_and_the_focus(opened, served):
    served.plan()
    served.do("change", edit=RAIL_IS_LATER)
    tab = opened()
    type_on_chart(tab, "ArrowRight")
    tab.get_by_label("Time left (h)").fill("1.5")
    tab.locator("#job-due input").fill("2027-03-05T09:00")
    for _ in range(2):
        tab.locator("#listing th button").first.click()
    tab.locator("#changes button").focus()
    served.do("change", edit=POST_IS_SOONER)
    expect_change(tab, "Post/20 is due")
    expect(tab.get_by_label("Time left (h)")).to_have_value("1.5")
    expect(tab.locator("#job-due input")).to_have_value("2027-03-05T09:00")
    expect(tab.locator("#listing td:first-child")).to_have_text(["Rail", "Post", "Gate"])
    expect(tab.locator("#changes li:has-text('Rail/20') button")).to_be_focused()


def test_two_columns_that_are_picked_in_a_row_both_count(opened, served):
    served.send("bring", files=[upload("export.csv", EXPORT)])
    tab = opened()
    with hold_answers(tab, "/api/command"):
        tab.get_by_label("Read Zq1 (h) as").select_option("duration")
        tab.get_by_label("Read Zq2 as").select_option("due")
    wait_for_answers(tab)
    assert served.state()["options"]["columns"] == CHOICES["columns"]


def test_an_answer_does_not_put_back_a_field_that_was_changed_since(opened, served):
    tab = open_shop(opened, served)
    margin = tab.locator("#options [name=margin]")
    with hold_answers(tab, "/api/command", containing='"margin":"2h"') as wait_for_answer:
        tab.evaluate("""() => {
          const form = document.getElementById("options");
          for (const [name, value] of [["days_off", "2027-04-02"], ["margin", "2h"]]) {
            form[name].value = value;
            for (const type of ["input", "change"]) form[name].dispatchEvent(new Event(type));
          }
        }""")
        wait_for_answer()
        assert margin.input_value() == "2h"


def test_an_answer_leaves_a_date_that_is_half_typed(opened, served):
    tab = open_shop(opened, served, start="")
    start = tab.get_by_label("The plan starts")
    start.press_sequentially("0303")
    served.send("choose", options={"margin": "2h"})
    expect(tab.locator("#options [name=margin]")).to_have_value("2h")
    assert start.evaluate("input => input.validity.badInput")


def test_redo_straight_after_undo(opened, served):
    served.plan()
    version = served.do("change", edit=RAIL_IS_LATER)["version"]
    tab = opened()
    with hold_answers(tab, "/api/command"):
        type_on_chart(tab, "Control+z", "Control+y")
    wait_for_answers(tab)
    state = served.state()
    assert (state["version"], state["redo"]) == (version + 2, None)


def test_a_double_click_makes_one_plan_or_one_change(opened, served):
    tab = open_shop(opened, served)
    searches = served.state()["searches"]
    with hold_answers(tab, "/api/command"):
        tab.dblclick("#make-plan")
    press(tab, "Machine down…")
    with hold_answers(tab, "/api/command"):
        tab.get_by_role("button", name="Plan around it").dblclick()
    expect_change(tab, "Saw is down")
    assert served.state()["searches"] == searches + 2


def test_files_that_come_before_the_first_state_are_read_in_their_order(opened, served):
    tab = opened()
    tab.add_init_script("""const { fetch } = window, started = new Promise((resolve) => (window.start = resolve));
      window.fetch = (...given) => started.then(() => fetch(...given));""")
    tab.reload()
    tab.evaluate(DROP, ["first.csv", EXPORT])
    tab.evaluate(DROP, ["second.csv", "Machine\nSaw\nDrill\nMill\n"])
    tab.evaluate("start()")
    expect(tab.locator("#file-list bdi")).to_have_text(["first.csv", "second.csv"])


def test_a_download_has_the_change_that_was_made_just_before(opened, served):
    served.plan()
    tab = opened()
    type_on_chart(tab, "ArrowRight")
    job = tab.inner_text("#job-name")
    with tab.expect_download() as download, hold_answers(tab, "/api/command"):
        press(tab, "Mark done")
        press(tab, "Print and save")
        tab.click('[data-download=".json"]')
    assert job not in [row["name"] for row in json.loads(download.value.path().read_bytes())["jobs"]]


def test_a_refusal_is_told_though_its_dialog_was_closed(opened, served):
    served.plan()
    tab = opened()
    press(tab, "Machine down…")
    tab.locator("#down-dialog [name=end]").fill("2027-02-01T10:00")
    with hold_answers(tab, "/api/command"):
        press(tab, "Plan around it")
        press(tab, "Cancel")
    expect(tab.locator("#refusal")).to_be_visible()


def test_an_answer_that_is_cut_short_counts_as_a_lost_server(opened, served):
    tab = opened()
    tab.route("**/api/state*", lambda route: route.fulfill(body='{"stamps":'))
    expect(tab.locator("#lost")).to_contain_text("Your work is kept")
