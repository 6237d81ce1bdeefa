"""How quick the page is: the wait for a change on the example workshop, and the frames with 2,000 steps.

    python benchmarks/page.py

It needs Chromium and the dev extra. It starts a server of its own, and keeps that work in a scratch folder.
"""

import random
import shutil
import statistics
import subprocess
import sys
import tempfile

from playwright.sync_api import sync_playwright

ROUNDS, FRAMES = 3, 120
ORDERS, STEPS, CENTRES = 400, 5, 10
# From the next click to the frame in which the plan shows a text.
STOPWATCH = """(text) => {
  window.waited = new Promise((resolve) => addEventListener("click", async ({ timeStamp }) => {
    while (!document.getElementById("changes").textContent.includes(text)) await new Promise(requestAnimationFrame);
    resolve(performance.now() - timeStamp);
  }, { once: true }));
}"""
# One gesture for each frame, as a hand would send them. Gives the time from each frame to the next.
GESTURE = """async ([kind, frames]) => {
  const canvas = document.getElementById("chart"), box = canvas.getBoundingClientRect(), times = [];
  const at = (x, y) => ({ clientX: box.x + x, clientY: box.y + y, bubbles: true, cancelable: true });
  const pointer = { pointerId: 1, pointerType: "mouse", isPrimary: true, buttons: 1 };
  for (let frame = 0, last = await new Promise(requestAnimationFrame); frame < frames; frame++) {
    const swing = Math.sin(frame / 10), place = at(500 + 200 * swing, 200 + 100 * swing);
    if (kind === "zoom") canvas.dispatchEvent(new WheelEvent("wheel", { ...place, ctrlKey: true, deltaY: -4 * swing }));
    else canvas.dispatchEvent(new PointerEvent("pointermove", { ...place, ...pointer }));
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times;
}"""


def build_export():
    """Return a seeded CSV of orders with steps, as bytes."""
    draw, rows = random.Random(0), ["Order,Step,Machine,Duration (h),Due"]
    for order in range(ORDERS):
        due = f"2027-0{3 + order * 2 // ORDERS}-{draw.randint(8, 28):02} 15:00"
        for step, centre in enumerate(draw.sample(range(CENTRES), STEPS), 1):
            rows.append(f'{order + 1},{step},"Cell {centre}a, Cell {centre}b",{draw.randint(2, 12) / 2},{due}')
    return "\n".join(rows).encode()


def press(tab, name):
    """Click the visible button of that name."""
    tab.get_by_role("button", name=name).locator("visible=true").last.click()


def make_plan(tab):
    """Ask for the plan, and wait until the search has ended."""
    press(tab, "Make the plan")
    tab.locator("#chart").wait_for()
    tab.locator("#searching").wait_for(state="hidden")


def time_until(tab, act, text):
    """Return the seconds from the click that `act` makes until the page shows `text`."""
    tab.evaluate(STOPWATCH, text)
    act()
    return tab.evaluate("window.waited") / 1000


def time_changes(tab):
    """Time each kind of change, from the click to the new plan on the page."""

    def down():
        press(tab, "Machine down")
        return time_until(tab, lambda: press(tab, "Plan around it"), "is down from")

    def of_last_step(form, field, button, text):
        tab.locator("#listing tbody tr").nth(5).click()
        control = tab.locator(f"#{form} [name={field}]")
        control.fill(control.input_value())
        return time_until(tab, lambda: press(tab, button), text)

    changes = {
        "machine down": down,
        "job fixed": lambda: of_last_step("job-place", "start", "Fix here", "is fixed on"),
        "due date set": lambda: of_last_step("job-due", "due", "Set the date", "is due at"),
        "job done": lambda: of_last_step("job-status", "remaining", "Mark done", "is done"),
    }
    for name, change in changes.items():
        waits = []
        for _ in range(ROUNDS):
            waits.append(change())
            press(tab, "Undo")
            tab.locator("#changes").wait_for(state="hidden")
        print(f"  {name:14}{statistics.median(waits):5.2f} s, at most {max(waits):.2f} s")


def time_gesture(tab, name, kind):
    """Print the times between frames during one kind of gesture."""
    times = sorted(tab.evaluate(GESTURE, [kind, FRAMES]))
    print(f"  {name:14}{statistics.median(times):5.1f} ms, 95% within {times[int(0.95 * FRAMES)]:.1f} ms")


def time_frames(tab):
    """Time zooming, dragging a job and moving the view."""
    tab.locator("#chart").scroll_into_view_if_needed()
    box = tab.locator("#chart").bounding_box()
    time_gesture(tab, "zoom", "zoom")
    press(tab, "Whole plan")
    x, y = box["x"] + 400, box["y"] + 40
    while tab.mouse.move(x, y) or tab.locator("#chart").evaluate("chart => chart.style.cursor") != "grab":
        x, y = x + 3, y + 3
    tab.mouse.down()
    time_gesture(tab, "drag a job", "drag")
    assert tab.locator("#hint.moving").is_visible()
    tab.keyboard.press("Escape")
    tab.mouse.up()
    press(tab, "Zoom in")
    tab.mouse.move(box["x"] + 5, y)
    tab.mouse.down()
    time_gesture(tab, "move the view", "drag")


def measure(tab):
    """Time changes on the example workshop, and then frames on a large plan."""
    tab.get_by_text("Sheet-metal workshop").click()
    press(tab, "Next: describe the shop")
    make_plan(tab)
    print(f"A change on the example workshop, median of {ROUNDS}:")
    time_changes(tab)
    press(tab, "1 Files")
    press(tab, "Start afresh")
    tab.get_by_text("Bring your orders").wait_for()
    tab.set_input_files("#picker", {"name": "large.csv", "mimeType": "text/csv", "buffer": build_export()})
    press(tab, "Next: describe the shop")
    tab.get_by_label("The plan starts").fill("2027-03-01T06:00")
    press(tab, "Mon-Fri 06:00-22:00")
    make_plan(tab)
    print(f"{tab.inner_text('#plan-title')}, median time of a frame (16.7 ms is the screen's own pace):")
    time_frames(tab)


def main():
    """Start a server and a browser, and print the figures."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        command = [sys.executable, "-m", "dueline", "serve", "--no-browser", "--port", "0", "--keep-in", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
                tab = browser.new_page(viewport={"width": 1366, "height": 768})
                tab.set_default_timeout(180_000)
                tab.goto(server.stdout.readline().strip())
                measure(tab)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
