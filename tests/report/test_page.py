"""Drives the report in a real browser."""

import json
import re
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest
from report import plans, workshops

import dueline
from dueline import Clock, Machine, Problem
from dueline.report.bars import Bars
from dueline.report.chart_data import build_chart_data
from dueline.report.page import render_page
from dueline.report.plan import ReportPlan
from dueline.report.time_axis import TimeAxis

PHONE = {"viewport": {"width": 375, "height": 700}, "is_mobile": True, "has_touch": True}


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report, and afterwards fails on any console message, script error or use of the network."""
    complaints, tabs = [], []

    def open_report(result, explain=False, **device):
        path = tmp_path / "plan.html"
        path.write_text(render_page(result, explain=explain), "utf-8")
        tab = browser.new_page(offline=True, **device)
        tabs.append(tab)
        tab.set_default_timeout(120_000)
        tab.on("console", complaints.append)
        tab.on("pageerror", complaints.append)
        tab.on("request", lambda request: request.url == path.as_uri() or complaints.append(request.url))
        tab.goto(path.as_uri())
        return tab

    yield open_report
    for tab in tabs:
        tab.close()
    assert not complaints


def spot(tab, place, machine):
    return tab.evaluate("([place, row]) => ({x: chart.xOf(place), y: chart.yOf(row)})", [place, machine])


def view(tab):
    return tab.evaluate("[chart.left, chart.right]")


def listed(tab):
    return tab.locator("#jobs tbody td:nth-child(2)").all_text_contents()


def words(tab, selector):
    return " ".join(tab.inner_text(selector).split())


def test_it_opens_with_the_answer_even_without_scripts(opened):
    tab = opened(plans.small(clock=plans.WEEKDAYS), java_script_enabled=False)
    answer = words(tab, "#answer")
    assert "Start at 10:00 on Thu 4 Mar 2027." in answer
    assert "2 jobs are late. D by 3 days (5 h of working time) C by 3 h" in answer
    assert "It is proven that no plan costs less." in answer
    assert tab.locator("#work-lists h3").all_inner_texts() == ["M1", "M2"]


def test_zoom_and_move(opened):
    tab = opened(plans.small())
    before = tab.evaluate("chart.canvas.toDataURL()")
    tab.click("#zoom-in")
    assert view(tab) == pytest.approx([5.75, 13.25])
    tab.evaluate("new Promise(requestAnimationFrame)")
    assert tab.evaluate("chart.canvas.toDataURL()") != before

    tab.drag_and_drop("#chart", "#chart", source_position=spot(tab, 10, 0), target_position=spot(tab, 8, 0))
    assert view(tab) == pytest.approx([7.75, 15.25], abs=0.05)
    tab.keyboard.press("Escape")
    assert view(tab) == [2, 17]

    tab.hover("#chart", position=spot(tab, 12, 0))
    tab.keyboard.down("Control")
    tab.mouse.wheel(0, -100)
    tab.locator("#zoom-all:enabled").wait_for()
    left, right = view(tab)
    assert (12 - left) / (right - left) == pytest.approx(2 / 3, abs=0.01)


def test_details_on_hover(opened):
    tab = opened(plans.small(extra={"Customer": ["", "", "Acme", ""]}))
    tab.hover("#chart", position=spot(tab, 14, 0))
    assert words(tab, "#details") == "C is late Machine M1 Start 12 End 15 Late 3 Cost 3 Customer Acme"
    tab.hover("#chart", position=spot(tab, 4, 1))
    assert tab.is_hidden("#details")


def test_sort_and_filter(opened):
    tab = opened(plans.small(name=["P-10", "P-9", "Q-1", "P-2"]))
    for title, order in [
        ("Job", "P-2 P-9 P-10 Q-1"),
        ("Job", "Q-1 P-10 P-9 P-2"),
        ("Start", "P-10 P-9 P-2 Q-1"),
    ]:
        tab.click(f"#jobs th :text-is('{title}')")
        assert listed(tab) == order.split()
    tab.fill("#search", "p-")
    assert listed(tab) == ["P-10", "P-9", "P-2"]
    tab.select_option("#state", label="Only late")
    assert (listed(tab), words(tab, "#all-jobs .count")) == (["P-2"], "1 of 4 jobs.")
    tab.select_option("#machine", label="M1")
    assert listed(tab) == []


def test_on_a_phone(opened):
    tab = opened(plans.own_dates(extra={"Note": "a long note " * 9}, name=["x" * 70, *"BCDEFGHIJKLMN"]), **PHONE)
    tab.tap("#chart", position=spot(tab, 2, 1))
    # Touches and turns of the wheel reach the page after the call that makes them has returned.
    tab.locator("#details").wait_for()
    assert words(tab, "#details").startswith("B is early")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 375

    touch, y = tab.context.new_cdp_session(tab), tab.locator("#chart").bounding_box()["y"] + 30
    left, right = view(tab)
    for kind, reach in [("touchStart", 30), ("touchMove", 60), ("touchMove", 90)]:
        fingers = [{"x": 200 + side * reach, "y": y, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    tab.locator("#view", has_text="Zoomed in 3 times.").wait_for(state="attached")
    assert np.diff(view(tab))[0] == pytest.approx((right - left) / 3, rel=0.02)


def test_a_window_with_no_room_keeps_the_axis_the_right_way_round(opened):
    tab = opened(plans.small(clock=plans.WEEKDAYS), viewport={"width": 10, "height": 500})
    assert tab.evaluate("chart.x1 - chart.x0") > 100


def test_each_work_list_prints_on_its_own_page(opened):
    tab = opened(plans.own_dates(machines=4))
    assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf())) == 1 + 4
    tab.locator("body:not(:has(details[open]))").wait_for()


def test_names_come_out_as_typed(opened):
    tab = opened(plans.odd_names())
    assert sorted(listed(tab)) == sorted(plans.ODD_NAMES)
    assert sorted(tab.locator("#work-lists td:nth-child(2)").all_text_contents()) == sorted(plans.ODD_NAMES)
    assert tab.locator("#work-lists h3").all_text_contents() == plans.ODD_NAMES[:3]
    assert tab.inner_text("#jobs th:last-child") == "<i>Note</i>"
    tab.hover("#chart", position=spot(tab, 4, 0))
    assert words(tab, "#details").startswith("</script> is early")


def test_five_thousand_jobs_put_few_rows_on_the_screen(opened):
    result = plans.own_dates(5000, 20, clock=plans.WEEKDAYS)
    tab = opened(result)
    assert len(listed(tab)) == 100
    tab.click("#list-late")
    latest = result.problem.name[result.tardiness.argmax()]
    assert result.tardiness[result.problem.name.index(listed(tab)[0])] == result.tardiness.max()
    tab.click("#all-jobs .more")
    assert words(tab, "#all-jobs .count") == f"{(result.tardiness > 0).sum():,} of 5,000 jobs, the first 600 shown."
    tab.fill("#search", latest)
    tab.click(f"#jobs td:text-is('{latest}')")
    assert words(tab, "#details").startswith(f"{latest} is late")


@pytest.mark.parametrize("hours", [None, "Mon-Sun 22:00-06:00"])
def test_the_axis_is_the_pictures_whatever_the_readers_time_zone(opened, hours):
    clock = Clock(datetime(2027, 3, 27, 22), "h", "Europe/Kyiv", hours)
    tab, line = opened(plans.small(clock=clock), timezone_id="America/Lima"), TimeAxis(clock, 2, 17)
    for apart in (0.4, 1, 2.5):
        ticks = tab.evaluate(
            "(apart) => chooseClockTicks(plan.clock, plan.places, chart.left, chart.right, apart)", apart
        )
        expected = line.choose_ticks(line.left, line.right, apart)
        assert ["\n".join(tick["lines"]) for tick in ticks] == list(expected.values())
        assert [tick["place"] for tick in ticks] == pytest.approx(list(expected))


def test_explain(opened):
    tab = opened(dueline.solve(Problem(durations=[5, 3, 1], late_cost=1.5)), explain=True)
    tab.hover("#chart", position=spot(tab, 8.5, 0))
    assert words(tab, "#details").endswith("Slot late 1 Duration 1 Multiplier 1.5 Share 1.5")


def test_pages_with_nothing_to_draw():
    assert "At least 4 more is needed." in render_page(plans.no_plan())
    assert "There are no jobs to plan." in render_page(dueline.solve(Problem(durations=[], clock=plans.WEEKDAYS)))


def ink_at(tab, place, row):
    """How opaque the chart is near the top of a bar, from 0 to 255."""
    tab.evaluate("new Promise(requestAnimationFrame)")
    script = """({x, y}) => {
      const copy = new OffscreenCanvas(1, 1).getContext("2d");
      copy.drawImage(chart.canvas, -Math.round(x), -Math.round(y - chart.half + 4));
      return copy.getImageData(0, 0, 1, 1).data[3];
    }"""
    return tab.evaluate(script, spot(tab, place, row))


def test_the_answer_counts_orders_and_a_work_list_has_its_setups(opened):
    tab = opened(workshops.gates(), java_script_enabled=False)
    assert "1 of 2 orders is late. G-1 by 17 h" in words(tab, "#answer")
    assert "The bottleneck is Booth." in words(tab, "#answer")
    assert words(tab, "#load tbody tr") == "Booth 34% 2 5 h 1 h 30 min 19 h"
    tab.click("#work-lists h3:has-text('Booth')")
    assert words(tab, ".changeover") == "Setup white to black Fri 13:30 Mon 07:00 1 h 30 min"
    assert "Due" not in tab.locator("#work-lists thead").first.text_content()


def test_a_printed_work_list_has_its_date_its_hours_and_its_stops(opened):
    tab = opened(workshops.gates_with_stops())
    tab.clock.set_fixed_time(datetime(2027, 3, 3, 12))
    tab.emulate_media(media="print")
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    saw = words(tab, "#work-lists details")
    assert "Work list: Saw Printed 3 Mar 2027, " in saw
    assert "Thu 06:00 Thu 10:00 4 h " in saw
    assert saw.endswith("Down Thu 11:00 Thu 13:00 2 G-2/10 Thu 10:00 Thu 17:00 5 h pauses 2 h Booth South Cut")
    assert tab.locator(".stop").count() == 1
    assert "Down" in words(tab, ".key")


def test_a_name_in_a_work_list_stays_on_one_line(opened):
    names = ["WO 4101 - 10 cut", "WO 4101 - 20 paint", "WO 4102 - 10 cut", "WO 4102 - 20 paint"]
    result = workshops.gates(name=names, after=[None, names[:1], None, names[2:3]], extra={"Remark": "word " * 60})
    tab = opened(result, viewport={"width": 700, "height": 900})
    tab.emulate_media(media="print")
    lines = "cell => { const all = new Range(); all.selectNodeContents(cell); return all.getClientRects().length; }"
    assert [cell.evaluate(lines) for cell in tab.locator("#work-lists td.name").all()] == [1] * 4


def test_a_work_list_of_many_columns_prints_sideways_and_whole(opened):
    extra = {f"Description{at}": "Uninterruptible" for at in range(4)}
    tab = opened(workshops.gates(extra=extra), viewport={"width": 1015, "height": 700})
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", tab.pdf(prefer_css_page_size=True))
    assert [float(width) > float(height) for width, height in sizes][-3:] == [False, True, True]
    tab.emulate_media(media="print")
    assert [table.bounding_box()["width"] for table in tab.locator("#work-lists table").all()] == [1015, 1015]


def test_very_wide_lists_print_a_sheet_for_each_machine_with_every_value_whole(opened):
    extra = {f"Reference {at}": f"QX-{at}-7700112233" for at in range(14)}
    tab = opened(workshops.gates(extra=extra, warnings=["A column was left out."]))
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    tab.emulate_media(media="print")
    tab.set_viewport_size({"width": 1015, "height": 700})
    assert tab.evaluate("document.documentElement.scrollWidth") == 1015
    lines_taken = """(parts) => parts.map((part) => {
        const range = document.createRange();
        range.selectNodeContents(part);
        return range.getClientRects().length;
    })"""
    assert tab.locator("#work-lists :is(td.extra, .below bdi)").evaluate_all(lines_taken) == [1] * 14 * 4
    # As the page does, to print the lists alone.
    tab.locator("main > :not(#work-lists, .caution)").evaluate_all("(all) => all.forEach((part) => part.hidden = true)")
    tab.locator("#work-lists details").first.evaluate("(list) => list.style.breakBefore = 'auto'")
    assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(prefer_css_page_size=True))) == 2


def test_a_promise_has_its_flag_its_key_and_its_line_in_the_details(opened):
    tab = opened(workshops.gates(promises={"G-1": 7, "G-2": 100}))
    assert "Promise missed Promise kept" in words(tab, "#overview .key >> nth=0")
    red = """() => {
        const { data } = chart.pen.context.getImageData(0, 0, chart.canvas.width, chart.canvas.height);
        return new Uint32Array(data.buffer).includes(0xff1e26b3);
    }"""
    assert tab.evaluate(red)
    tab.hover("#chart", position=spot(tab, 2, 0))
    assert words(tab, "#details .missed").startswith("The promise of G-1 for 13:00 on Thu 4 Mar 2027 is missed")


def test_pointing_at_a_step_lights_up_its_order(opened):
    tab = opened(workshops.gates())
    steps = [(1.5, 0), (7, 1), (6.5, 0)]
    assert [ink_at(tab, *step) for step in steps] == [255, 255, 255]
    tab.hover("#chart", position=spot(tab, 2, 0))
    assert [ink_at(tab, *step) == 255 for step in steps] == [True, True, False]
    assert words(tab, "#details").startswith("G-1/10 is an earlier step")
    assert words(tab, "#details").endswith("Order G-1 is due Thu 14:00, and ends late by 17 h (the next day).")


def test_the_view_by_order_follows_the_table_of_orders(opened):
    result = workshops.drawn_at_random(120)
    tab = opened(result)

    def rows():
        return tab.evaluate("chart.rows.map((row) => row.name)")

    tab.click("#by-order")
    orders = tab.locator("#orders tbody td:first-child").all_text_contents()
    assert orders[0] == result.problem.order[result.tardiness.argmax()]
    assert rows() == orders[:50]
    tab.click("#page-on")
    assert (rows(), words(tab, "#page")) == (orders[50:], "Orders 51 to 100 of 120")
    tab.click(f"#orders td:text-is('{orders[3]}')")
    assert words(tab, "#details").startswith(f"{orders[3]}/1")
    tab.fill("#order-search", "1007")
    assert rows() == ["1007"]
    tab.fill("#order-search", "no such order")
    tab.click("#by-machine")
    assert rows() == list(result.problem.machine_names)


def test_machines_have_initials_that_tell_them_apart():
    machines = [Machine(name) for name in ("Press brake 12", "CNC-3", "Saw", "Sander", "Lathe", "#")]
    problem = Problem(durations=[1, 1], order=["A", "A"], machines=machines, due=2)
    plan = ReportPlan(workshops.result_of(problem, [0, 0], [0, 1], [1, 2]))
    assert build_chart_data(plan, [])["orders"]["initials"] == ["PB12", "C3", "Saw", "Sander", "L", "#"]


def test_steps_side_by_side_get_a_line_each(opened):
    problem = Problem(durations=[2, 2, 1], machines=2, name=list("ABC"), after=[None, None, ["A", "B"]], due=3)
    tab = opened(workshops.result_of(problem, [0, 1, 0], [0, 0, 2], [2, 2, 3]))
    tab.click("#by-order")
    assert tab.evaluate("chart.rows.map((row) => [row.name, row.jobs.length])") == [["C", 2], ["", 1]]


def test_another_page_can_load_the_modules_and_breaks_bars_as_the_picture_does(browser):
    plan = ReportPlan(workshops.drawn_at_random(20))
    scripts = Path(dueline.__file__).parent / "report" / "scripts"
    tab = browser.new_page(offline=True)
    tab.route("**/*.js", lambda route: route.fulfill(path=scripts / route.request.url.rpartition("/")[2]))
    tab.route("http://localhost/", lambda route: route.fulfill(content_type="text/html", body="<canvas></canvas>"))
    tab.goto("http://localhost/")
    parts = tab.evaluate(
        """async (plan) => {
          const modules = ["chart", "rows", "gestures", "details"].map((name) => import(`/${name}.js`));
          const [{ Chart }, { findMachine, findOpenParts }] = await Promise.all(modules);
          const chart = new Chart(document.querySelector("canvas"), plan);
          const partsOf = (job) => findOpenParts(plan, findMachine(plan, job), plan.left[job], plan.right[job]);
          return chart.listJobsInView().flatMap(partsOf);
        }""",
        json.loads(json.dumps(build_chart_data(plan, []))),
    )
    tab.close()
    bars = Bars(plan)
    assert np.array(parts) == pytest.approx(np.column_stack(bars.cut_pieces(bars.left, bars.right)[1:]))
