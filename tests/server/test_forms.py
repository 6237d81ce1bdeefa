"""The page's forms in Chromium, where answers come late or changes are refused."""

from server.driving import expect, expect_change, hold_answers, pause_polling, press
from serving import CHOICES, EXPORT, upload

PARTS = """\
Order,Step,Machine,Duration (h),Due,No pause,Part,Qty
Gate,10,Saw,2,2027-03-02 12:00,yes,G-100,20
Gate,20,Drill,3,2027-03-02 12:00,,G-100,20
Rail,10,Saw,3,2027-03-03 12:00,,R-7,5
"""


def finish_click(tab):
    """Let go of the mouse's button, once the page has had two frames in which to show an answer too soon."""
    tab.evaluate("new Promise(requestAnimationFrame).then(() => new Promise(requestAnimationFrame))")
    tab.mouse.up()


def test_a_click_that_leaves_a_field_outlives_its_answer(opened, served):
    served.send("bring", files=[upload("export.csv", EXPORT)])
    served.send("choose", options=CHOICES)
    tab = opened(f"{served.address}#at-shop")
    expect(tab.locator("#shop-summary")).to_contain_text("on 3 machines")
    tab.locator("#options [name=machines]").fill("Saw, Drill, Mill, Lathe")
    tab.hover("#shop-next")
    # A poll's answer would wait for the end of the click, and the command would wait its turn behind that.
    with pause_polling(tab), hold_answers(tab, "/api/command") as wait_for_answer:
        tab.mouse.down()
        wait_for_answer()
    finish_click(tab)
    expect(tab.locator("#plan-title")).to_have_text("Plan for 3 orders (6 steps) on 4 machines", timeout=600_000)


def test_a_click_outlives_a_plan_that_makes_its_button_anew(opened, served):
    served.plan()
    served.do("change", edit={"kind": "due", "job": "Rail/20", "due": "2027-03-03T14:00"})
    tab = opened()
    expect_change(tab, "Rail/20 is due")
    tab.hover("#changes button")
    with hold_answers(tab, "/api/state", containing="Post/20 is due") as wait_for_answer:
        served.do("change", edit={"kind": "due", "job": "Post/20", "due": "2027-03-04T15:00"})
        wait_for_answer()
        tab.mouse.down()
    finish_click(tab)
    expect(tab.locator("#undo")).to_have_attribute("title", "Take back: Rail/20 is due at Wed 3 Mar 14:00")


def test_a_link_to_a_field_brings_it_into_sight(opened, served):
    served.plan()
    tab = opened(viewport={"width": 1024, "height": 500})
    press(tab, "“Safety margin”")
    margin = tab.locator("#options [name=margin]")
    expect(margin).to_be_focused()
    top = tab.locator("header").bounding_box()["height"]
    assert top < margin.bounding_box()["y"] < 450


def test_no_date_is_shown_for_an_order_that_has_changed_since(opened, served):
    served.plan(PARTS, columns={})
    tab = opened()
    press(tab, "Rush order…")
    press(tab, "What date can I promise?")
    expect(tab.locator("#promise")).to_contain_text("ready by 13:00")
    with hold_answers(tab, "/api/steps"):
        tab.get_by_label("Made like").select_option("Rail")
        expect(tab.locator("#promise")).to_be_empty()
        expect(tab.get_by_label("Time of step 1")).to_be_disabled()
        press(tab, "What date can I promise?")
    expect(tab.locator("#promise")).to_contain_text("ready by 11:00")
    served.do("quote", order="Gate")
    expect(tab.locator("#promise")).to_be_empty()


def test_a_refused_rush_order_comes_back_as_typed_and_prints_with_its_part(opened, served):
    served.plan(PARTS, columns={})
    tab = opened()
    press(tab, "Rush order…")
    expect(tab.get_by_label("Part", exact=True)).to_have_value("G-100")
    tab.get_by_label("Qty", exact=True).fill("75")
    tab.get_by_label("Time of step 1").fill("9")
    press(tab, "Add it with no promise")
    expect(tab.locator("#rush-dialog .caution")).to_contain_text("There is no plan with this change")
    expect(tab.get_by_label("Time of step 1")).to_have_value("9")
    tab.get_by_label("Let it pause").check()
    press(tab, "Add it with no promise")
    expect_change(tab, "Rush order Rush 1 is wanted at once")
    press(tab, "Print and save")
    press(tab, "Print the work lists")
    cells = tab.frame_locator("#paper").locator("#work-lists tr:has-text('Rush 1/2') td")
    expect(cells).to_contain_text(["Rush 1/2", "3 h", "new", "G-100", "75"])
