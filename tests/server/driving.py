"""What a planner does to the page, for Playwright."""

from contextlib import contextmanager
from pathlib import Path

import pytest

expect = pytest.importorskip("playwright.sync_api", reason="Playwright, of the dev extra, is not installed.").expect
expect.set_options(timeout=60_000)

TABLET = {"viewport": {"width": 820, "height": 1100}, "has_touch": True}
# A second chart of the same plan and width says where things are drawn.
POINT = """async ([name, part, key]) => {
  const { Chart } = await import("/report/scripts/chart.js");
  const { chart: plan, jobs } = (await (await fetch(`/api/state?key=${key}`)).json()).plan.schedule;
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
# The server acts on each request at once, and the page gets the answers to some of them only when they are released.
HOLD = """([path, text]) => {
  const { fetch } = window, { dataset } = document.documentElement;
  const released = new Promise((resolve) => (window.releaseAnswers = resolve));
  released.then(() => { window.fetch = fetch; delete dataset.held; });
  window.fetch = async (address, options) => {
    const response = await fetch(address, options);
    if (address.startsWith(path) && (await response.clone().text()).includes(text)) {
      dataset.held = path;
      await released;
    }
    return response;
  };
}"""
PAUSE_POLLING = """async () => {
  const { poll, waitForAnswers } = await import("/server/scripts/server.js"), { setTimeout } = window;
  window.resumePolling = () => { window.setTimeout = setTimeout; };
  window.setTimeout = (act, delay) => (act === poll ? 0 : setTimeout(act, delay));
  await poll();
  await waitForAnswers();
}"""


@contextmanager
def pause_polling(tab):
    """Have no poll under way during the block. The answer to the next command starts polling again."""
    tab.evaluate(PAUSE_POLLING)
    yield
    tab.evaluate("resumePolling()")


@contextmanager
def hold_answers(tab, path, containing=""):
    """Keep back the answers from an address until the block ends. Yields a function that waits for the first."""
    tab.evaluate(HOLD, [path, containing])
    yield lambda: expect(tab.locator("html")).to_have_attribute("data-held", path)
    tab.evaluate("releaseAnswers()")


def wait_for_answers(tab):
    """Wait until the page has shown the answers to all that it sent."""
    tab.evaluate("import('/server/scripts/server.js').then((server) => server.waitForAnswers())")


def locate(tab, served, job, part="bar"):
    """Return x and y of a job's bar or due date on the screen, and the size in pixels of an hour and of a row."""
    expect(tab.locator("#chart")).to_be_visible()
    return tab.evaluate(POINT, [job, part, served.key])


def type_on_chart(tab, *keys):
    # Unlike a click, focusing does not wait for the element to be shown.
    expect(tab.locator("#chart")).to_be_visible()
    tab.locator("#chart").focus()
    for key in keys:
        tab.keyboard.press(key)


def press(tab, name):
    tab.get_by_role("button", name=name, exact=True).locator("visible=true").last.click()


def expect_change(tab, text):
    expect(tab.locator("#changes:visible")).to_contain_text(text)
    expect(tab.locator("#searching")).to_be_hidden()


def drag(tab, served, job, hours, rows=0, part="bar"):
    x, y, hour, row = locate(tab, served, job, part)
    tab.mouse.move(x, y)
    tab.mouse.down()
    tab.mouse.move(x + hours * hour, y + rows * row, steps=3)
    tab.mouse.up()


def download(tab, suffix):
    with tab.expect_download() as pending:
        tab.click(f'[data-download="{suffix}"]')
    return Path(pending.value.path()).read_bytes()
