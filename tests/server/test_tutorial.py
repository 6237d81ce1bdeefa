"""Follows the tutorial in Chromium, so that the page keeps the words and the figures that the tutorial gives."""

from pathlib import Path

from server.driving import expect, expect_change, press

ROOT = Path(__file__).parents[2]


def test_the_tutorial_leads_from_the_export_to_the_work_lists(opened):
    tab = opened()
    with tab.expect_file_chooser() as chooser:
        press(tab, "Choose files…")
    chooser.value.set_files(ROOT / "examples" / "joinery.csv")
    expect(tab.locator("#verdict .doubt")).to_contain_text("“Van leaves” looks like due dates")
    press(tab, "Read Van leaves as Due date")
    expect(tab.locator("#verdict .doubt")).to_have_count(0)
    press(tab, "Next: describe the shop")

    tab.get_by_label("The plan starts").fill("2027-03-01T08:00")
    press(tab, "Mon-Fri 08:00-16:00")
    expect(tab.get_by_label("Nothing late, then just in time")).to_be_checked()
    press(tab, "Make the plan")
    expect(tab.locator("#sure")).to_contain_text("No plan is better", timeout=600_000)
    expect(tab.locator("#sure")).to_contain_text("cost is 103")
    expect(tab.locator("#late")).to_contain_text("703 by 1 h")
    tab.locator("#late").get_by_text("Why?").click()
    expect(tab.get_by_text("Saw is busy for 5 h with 702 and 701.")).to_be_visible()

    tab.locator("#late").get_by_role("button", name="703").click()
    expect(tab.locator("#job-name")).to_contain_text("703/30")
    tab.locator("#job").get_by_label("Due").fill("2027-03-02T16:00")
    press(tab, "Set the date")
    expect_change(tab, "The cost fell by 100")
    expect(tab.locator("#late")).to_contain_text("No order is late")

    press(tab, "Print and save")
    press(tab, "Print the work lists")
    lists = tab.frame_locator("#paper").locator("body.has-scripts #work-lists")
    expect(lists).to_contain_text("Work list: Saw")
    print(lists.text_content(), tab.locator("#changes").text_content())
