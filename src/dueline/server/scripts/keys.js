// All that dragging does, by keyboard.
/** @import { ChartEditor, Ghost } from "./board.js" */
import { findMachine } from "../../report/scripts/rows.js";
import { chooseStep, roundPlace } from "./moments.js";

/** Along the time, and across the machines. @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const STEP_PIXELS = 6;

/** @param {ChartEditor} board @param {number} along @param {number} across */
function selectNext(board, along, across) {
  const { chart, selected } = board;
  const { plan, rows } = chart;
  let next = selected === null ? (chart.listJobsInView()[0] ?? 0) : selected + along;
  if (selected !== null && across) {
    let row = findMachine(plan, selected) + across;
    while (rows[row]?.jobs.length === 0) row += across;
    const distance = (/** @type {number} */ job) => Math.abs(plan.left[job] - plan.left[selected]);
    next = rows[row]?.jobs.reduce((best, job) => (distance(job) < distance(best) ? job : best)) ?? selected;
  }
  next = Math.min(Math.max(next, 0), plan.state.length - 1);
  board.reach(plan.left[next]);
  board.select(next);
}

/** @param {ChartEditor} board @param {Ghost} ghost @param {number} along @param {number} across */
function nudge(board, ghost, along, across) {
  const { chart } = board;
  const { plan, whole } = chart;
  const step = chooseStep(plan, (STEP_PIXELS * (chart.right - chart.left)) / (chart.x1 - chart.x0));
  const moved = along ? roundPlace(plan, ghost.place + along * step, step) : ghost.place;
  const place = Math.min(Math.max(moved, whole.left), whole.right);
  const able = board.view.jobs.able?.[ghost.job ?? -1] ?? [...chart.rows.keys()];
  const machine = (ghost.isDue ? undefined : able[able.indexOf(ghost.machine) + across]) ?? ghost.machine;
  board.reach(place);
  board.show({ ...ghost, place, machine });
}

/** The due date of the selected job's order, or else the one that all share. @param {ChartEditor} board */
function startDueMove(board) {
  const { plan } = board.chart;
  const job = board.selected === null ? null : findDatedJob(board.view, board.selected);
  return plan.dueLine ? board.startMove(null, true) : job === null ? null : board.startMove(job, true);
}

/** A job if it has a date, or else the last step of its order that has. @param {ChartEditor["view"]} view @param {number} job */
export function findDatedJob({ jobs: { due, order }, chart }, job) {
  if (due[job] !== null) return job;
  const dated = [...order.keys()].filter((each) => order[each] === order[job] && due[each] !== null);
  return dated.sort((one, other) => chart.right[other] - chart.right[one])[0] ?? job;
}

/** @param {ChartEditor} board @param {(ghost: Ghost) => void} onDrop @param {() => void} onOpen */
export function followKeys(board, onDrop, onOpen) {
  /** @param {KeyboardEvent} event @returns {boolean} Whether the key meant something. */
  function handleKey({ key, shiftKey }) {
    const [arrow, { selected }] = [ARROWS[key], board];
    // A move that is confirmed stays on show while it is planned. Keys act as if it were done.
    const [ghost, dropped] = board.ghost?.isDropped ? [null, board.ghost] : [board.ghost, null];
    /** @type {(start: Ghost | null) => Ghost | null} */
    const resume = (start) =>
      start && dropped?.job === start.job && dropped.isDue === start.isDue ? { ...dropped, isDropped: false } : start;
    const held = ghost ?? (shiftKey && selected !== null ? resume(board.startMove(selected, false)) : null);
    if (arrow && held) nudge(board, held, ...arrow);
    else if (arrow) selectNext(board, ...arrow);
    else if (key.toLowerCase() === "d") board.show(resume(startDueMove(board)));
    else if (key === "Enter" && ghost) onDrop(ghost);
    else if (key === "Enter" && selected !== null) onOpen();
    else if (key === "Escape" && ghost) board.show(null);
    else if (key === "Escape" && selected !== null) board.select(null);
    else return false;
    return true;
  }

  /** @param {KeyboardEvent} event */
  function follow(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || !handleKey(event)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }
  board.chart.canvas.addEventListener("keydown", follow, { capture: true });
}
