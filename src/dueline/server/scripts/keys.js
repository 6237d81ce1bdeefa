// All that dragging does, by keyboard.
/** @import { ChartEditor, Ghost } from "./editor.js" */
import { findMachine } from "../../report/scripts/rows.js";
import { chooseStep, roundPlace } from "./moments.js";

/** Along the time, and across the machines. @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEP_PIXELS = 6;

/** @param {ChartEditor} editor @param {number} along @param {number} across */
function selectNext(editor, along, across) {
  const { chart, selected } = editor;
  const { plan, rows } = chart;
  let next = selected === null ? (chart.listJobsInView()[0] ?? 0) : selected + along;
  if (selected !== null && across) {
    let row = findMachine(plan, selected) + across;
    while (rows[row]?.jobs.length === 0) row += across;
    const distance = (/** @type {number} */ job) => Math.abs(plan.left[job] - plan.left[selected]);
    next = rows[row]?.jobs.reduce((best, job) => (distance(job) < distance(best) ? job : best)) ?? selected;
  }
  next = Math.min(Math.max(next, 0), plan.state.length - 1);
  editor.reach(plan.left[next]);
  editor.select(next);
}

/** @param {ChartEditor} editor @param {Ghost} ghost @param {number} along @param {number} across */
function nudge(editor, ghost, along, across) {
  const { chart } = editor;
  const { plan, whole } = chart;
  const step = chooseStep(plan, (STEP_PIXELS * (chart.right - chart.left)) / (chart.x1 - chart.x0));
  const moved = along ? roundPlace(plan, ghost.place + along * step, step) : ghost.place;
  const place = Math.min(Math.max(moved, whole.left), whole.right);
  const able = editor.view.jobs.able?.[ghost.job ?? -1] ?? [...chart.rows.keys()];
  const machine = (ghost.isDue ? undefined : able[able.indexOf(ghost.machine) + across]) ?? ghost.machine;
  editor.reach(place);
  editor.show({ ...ghost, place, machine });
}

/** The due date of the selected job's order, or else the one that all share. @param {ChartEditor} editor */
function startDueMove(editor) {
  const { plan } = editor.chart;
  const job = editor.selected === null ? null : findDatedJob(editor.view, editor.selected);
  return plan.dueLine ? editor.startMove(null, true) : job === null ? null : editor.startMove(job, true);
}

/** A job if it has a date, or else the last step of its order that has. @param {ChartEditor["view"]} view @param {number} job */
export function findDatedJob({ jobs: { due, order }, chart }, job) {
  if (due[job] !== null) return job;
  const dated = [...order.keys()].filter((each) => order[each] === order[job] && due[each] !== null);
  return dated.sort((one, other) => chart.right[other] - chart.right[one])[0] ?? job;
}

/** @param {ChartEditor} editor @param {(ghost: Ghost) => void} onDrop @param {() => void} onOpen */
export function followKeys(editor, onDrop, onOpen) {
  /** @param {KeyboardEvent} event @returns {boolean} Whether the key meant something. */
  function handleKey({ key, shiftKey }) {
    const [arrow, { selected }] = [ARROWS[key], editor];
    // A move that is confirmed stays on show while it is planned. Keys act as if it were done.
    const [ghost, dropped] = editor.ghost?.isDropped ? [null, editor.ghost] : [editor.ghost, null];
    /** @type {(start: Ghost | null) => Ghost | null} */
    const resume = (start) =>
      start && dropped?.job === start.job && dropped.isDue === start.isDue ? { ...dropped, isDropped: false } : start;
    const held = ghost ?? (shiftKey && selected !== null ? resume(editor.startMove(selected, false)) : null);
    if (arrow && held) nudge(editor, held, ...arrow);
    else if (arrow) selectNext(editor, ...arrow);
    else if (key.toLowerCase() === "d") editor.show(resume(startDueMove(editor)));
    else if (key === "Enter" && ghost) onDrop(ghost);
    else if (key === "Enter" && selected !== null) onOpen();
    else if (key === "Escape" && ghost) editor.show(null);
    else if (key === "Escape" && selected !== null) editor.select(null);
    else return false;
    return true;
  }

  /** @param {KeyboardEvent} event */
  function follow(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || !handleKey(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }
  editor.chart.canvas.addEventListener("keydown", follow, { capture: true });
}
