// Moves a job or a due date with the mouse or a finger.
/** @import { ChartEditor, Ghost } from "./editor.js" */
import { findMachine } from "../../report/scripts/rows.js";
import { chooseStep, roundPlace } from "./moments.js";

// In pixels: how far a press may wander and still be a click, and how near things must be to catch.
const [WANDER, REACH, PULL] = [4, 3, 5];

/** What can be taken hold of at a point. @param {ChartEditor} editor @param {number} x @param {number} y @param {number} reach */
function findDraggable(editor, x, y, reach) {
  const { chart } = editor;
  const { due, dueLine } = chart.plan;
  const row = chart.rowAt(y - chart.row / 2 + 1e-6 + chart.row * 0.2);
  const gutter = row && chart.yOf(row.machine ?? 0) + chart.row / 2;
  if (due && row && Math.abs(y - (gutter ?? 0)) <= Math.min(reach + 4, chart.row / 2 - chart.half)) {
    const distance = (/** @type {number} */ job) => Math.abs(chart.xOf(due[job] ?? Number.NaN) - x);
    const near = row.jobs
      .filter((job) => distance(job) <= reach + 4)
      .sort((one, other) => distance(one) - distance(other));
    // Orders often share a date, and then the selected one is meant.
    const order = editor.view.jobs.order;
    const meant = near.find((job) => order[job] === order[editor.selected ?? -1]) ?? near[0];
    if (meant !== undefined) return editor.startMove(meant, true);
  }
  const job = chart.jobAt(x, y, reach);
  if (job !== null && Math.abs(y - chart.yOf(findMachine(chart.plan, job))) <= chart.half + reach)
    return editor.startMove(job, false);
  return dueLine && Math.abs(chart.xOf(dueLine.place) - x) <= reach + 2 ? editor.startMove(null, true) : null;
}

/** Draws a place to its old start, to the end of a job, to an opening, or else to a round time. @param {ChartEditor} editor @param {Ghost} from @param {number} machine @param {number} place */
function snap({ chart }, from, machine, place) {
  const { plan } = chart;
  const pixel = (chart.right - chart.left) / (chart.x1 - chart.x0);
  const ends = from.isDue
    ? []
    : chart.rows[machine].jobs.filter((job) => job !== from.job).map((job) => plan.right[job]);
  const openings = plan.closed[plan.calendarOf[machine]].filter((_, index) => index % 2 === (from.isDue ? 0 : 1));
  const within = Math.min(Math.max(place, chart.whole.left), chart.whole.right);
  const caught = [from.place, ...openings, ...ends].find((each) => Math.abs(each - within) <= PULL * pixel);
  return caught ?? Math.max(roundPlace(plan, within, chooseStep(plan, 2 * pixel)), chart.whole.left);
}

/** @param {ChartEditor} editor @param {(ghost: Ghost) => void} onDrop */
export function followDrags(editor, onDrop) {
  const { chart } = editor;
  const { canvas } = chart;
  /** @type {{from: Ghost | null, x: number, y: number, isMoving: boolean} | null} */
  let press = null;

  /** A finger moves only the selected job or its date, as it must also be able to move the view. @param {PointerEvent} event */
  function findTarget({ offsetX, offsetY, pointerType }) {
    const found = findDraggable(editor, offsetX, offsetY, pointerType === "mouse" ? REACH : 4 * REACH);
    return pointerType === "mouse" || !found || found.job === null || found.job === editor.selected ? found : null;
  }

  /** @param {PointerEvent} event */
  function begin(event) {
    if (event.button || !event.isPrimary) return;
    press = { from: findTarget(event), x: event.offsetX, y: event.offsetY, isMoving: false };
    if (!press.from) return;
    event.stopImmediatePropagation();
    canvas.setPointerCapture(event.pointerId);
  }

  /** @param {PointerEvent} event */
  function move(event) {
    const { offsetX: x, offsetY: y } = event;
    if (!press) {
      const found = findTarget(event);
      canvas.style.cursor = found ? (found.isDue ? "ew-resize" : "grab") : "";
      return;
    }
    press.isMoving ||= Math.hypot(x - press.x, y - press.y) > WANDER;
    const { from } = press;
    if (!from || !press.isMoving) return;
    chart.choose(null);
    const row = Math.min(Math.max(Math.floor((y - chart.y0) / chart.row), 0), chart.rows.length - 1);
    const machine = from.isDue ? from.machine : row;
    const place = snap(editor, from, machine, from.place + chart.placeAt(x) - chart.placeAt(press.x));
    editor.show({ ...from, machine, place });
  }

  /** @param {PointerEvent} event */
  function end(event) {
    const [ended, { ghost }] = [press, editor];
    press = null;
    if (!ended) return;
    const { from, isMoving } = ended;
    if (!isMoving) editor.select(from?.job ?? chart.jobAt(event.offsetX, event.offsetY, 4 * REACH));
    else if (from && ghost && (ghost.place !== from.place || ghost.machine !== from.machine)) onDrop(ghost);
    else if (from) editor.show(null);
  }

  function cancel() {
    if (press?.from) editor.show(null);
    press = null;
  }

  canvas.addEventListener("pointerdown", begin, { capture: true });
  canvas.addEventListener("pointermove", move);
  canvas.addEventListener("pointerup", end);
  canvas.addEventListener("pointercancel", cancel);
  canvas.addEventListener("touchmove", (event) => press?.from && event.preventDefault(), { passive: false });
  addEventListener("keydown", (event) => event.key === "Escape" && cancel());
  return { isHolding: () => Boolean(press?.from) };
}
