// Pointing, zooming and moving, by mouse, fingers and keys.
/** @import { Chart } from "./chart.js" */
import { onClick } from "./elements.js";

/**
 * A page that drags bars takes "pointerdown" first, in the capture phase, and stops it where `chart.jobAt` finds one.
 * @param {Chart} chart @param {() => number | undefined} getAnchor The x that the button for zooming in keeps in place.
 */
export function followGestures(chart, getAnchor = () => undefined) {
  const { canvas } = chart;
  /** Where each pointer that is down was last seen. @type {Map<number, number>} */
  const pointers = new Map();
  let travelled = 0;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event.offsetX);
    travelled = pointers.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, x] = [pointers.get(event.pointerId), event.offsetX];
    if (before === undefined) return event.buttons || chart.choose(chart.jobAt(x, event.offsetY, 3));
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, x);
    travelled += Math.abs(x - before);
    if (other === undefined) return travelled > 4 && chart.move(x - before);
    chart.zoom(Math.max(Math.abs(x - other), 20) / Math.max(Math.abs(before - other), 20), other);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled <= 4) chart.choose(chart.jobAt(event.offsetX, event.offsetY, 12));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && chart.choose(null));
  canvas.addEventListener("dblclick", (event) => chart.zoom(2, event.offsetX));
  canvas.addEventListener("wheel", (event) => followWheel(chart, event), { passive: false });
  canvas.addEventListener("keydown", (event) => followKey(chart, event));
  document.addEventListener("pointerdown", (event) => event.target === canvas || chart.choose(null));
  addEventListener("resize", () => chart.measure());
  onClick("zoom-in", () => chart.zoom(2, getAnchor()));
  onClick("zoom-out", () => chart.zoom(0.5));
  onClick("zoom-all", () => chart.zoom(0));
}

/** @param {Chart} chart @param {WheelEvent} event */
function followWheel(chart, event) {
  // Plain scrolling stays with the page. A pinch on a touchpad arrives as Ctrl+scroll.
  const factor = Math.exp(-Math.max(-40, Math.min(event.deltaY, 40)) / 100);
  if (event.ctrlKey || event.metaKey) chart.zoom(factor, event.offsetX);
  else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) chart.move(-event.deltaX);
  else return;
  event.preventDefault();
}

/** @param {Chart} chart @param {KeyboardEvent} event */
function followKey(chart, event) {
  const action = {
    "+": () => chart.zoom(2),
    "=": () => chart.zoom(2),
    "-": () => chart.zoom(0.5),
    ArrowLeft: () => chart.move(chart.width / 5),
    ArrowRight: () => chart.move(-chart.width / 5),
    Escape: () => chart.zoom(0),
  }[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !action) return;
  event.preventDefault();
  action();
}
