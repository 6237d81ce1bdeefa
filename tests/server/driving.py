"""What a planner does to the page, for Playwright."""

from pathlib import Path

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="Playwright, of the dev extra, is not installed.").expect
expect.set_options(timeout=60_000)

TABLET = {"viewport": {"width": 820, "height": 1100}, "has_touch": True}
# A second chart of the same plan and width says where things are drawn.
POINT = """async ([name, part, key]) => {
  const { Chart } = await import("/report/scripts/chart.js");
  const { chart: plan, jobs } = (await (await fetch(`/api/state?key=${key}`)).json()).plan.board;
  const shown = document.getElementById("chart"), box = shown.getBoundingClientRect();
  const twin = shown.parentElement.appendChild(document.createElement("canvas"));
  twin.style.width = `${box.width}px`;
  const chart = new Chart(twin, plan), job = jobs.name.indexOf(name);
  twin.remove();
  const [x, y] = part === "due" ? [plan.due[job], chart.row / 2] : [(plan.left[job] + plan.right[job]) / 2, 0];
  return [box.x + chart.xOf(x), box.y + chart.yOf(chart.rowOf[job]) + y, chart.xOf(1) - chart.xOf(0), chart.row];
}"""
VEIL = """(points) => {
  const overlay = document.getElementById("overlay"), box = overlay.getBoundingClientRect();
  const { data, width } = overlay.getContext("2d").getImageData(0, 0, overlay.width, overlay.height);
  return points.map(([x, y]) => data[4 * (Math.round(y - box.y) * width + Math.round(x - box.x)) + 3] > 0);
}"""
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def press(tab, name):
    tab.get_by_role("button", name=name, exact=True).locator("visible=true").last.click()


def changed(tab, text):
    expect(tab.locator("#changes:visible")).to_contain_text(text)
    expect(tab.locator("#searching")).to_be_hidden()


def drag(tab, served, job, hours, rows=0, part="bar"):
    x, y, hour, row = tab.evaluate(POINT, [job, part, served.key])
    tab.mouse.move(x, y)
    tab.mouse.down()
    tab.mouse.move(x + hours * hour, y + rows * row, steps=3)
    tab.mouse.up()


def downloaded(tab, suffix):
    with tab.expect_download() as download:
        tab.click(f'[data-download="{suffix}"]')
    return Path(download.value.path()).read_bytes()
