// Draws the names on bars. Each stays inside its own bar.
/** @import { Chart } from "./chart.js" */
/** @import { Strength } from "./drawing.js" */
import { findMachine, findOpenParts, getCells } from "./rows.js";

const NARROWEST_LABELLED = 9;
const SMALL = 10;

/** @typedef {[job: number, write: () => void][]} Small Labels that wait for small letters, as a change of size is slow. */

/** @param {Chart} chart @param {number[]} jobs @param {Strength} strength */
export function drawLabels(chart, jobs, strength) {
  const { pen, plan } = chart;
  const multipliers = getCells(plan.columns, "multiplier");
  /** @type {Small} */
  const small = [];
  for (const job of chart.half >= 6 ? jobs : []) {
    if (chart.toPixels(plan.left[job], plan.right[job])[1] < NARROWEST_LABELLED) continue;
    pen.setOpacity(strength(job));
    for (const [left, right] of findOpenParts(plan, findMachine(plan, job), plan.left[job], plan.right[job])) {
      // A label takes the wider side of a bar that the due line runs through.
      const split = Math.min(Math.max(plan.dueLine?.place ?? left, left), right);
      const [x, width] = split - left > right - split ? chart.toPixels(left, split) : chart.toPixels(split, right);
      if (width >= NARROWEST_LABELLED) drawLabel(chart, job, x + width / 2, width, small, multipliers?.[job]);
    }
  }
  pen.setFontSize(SMALL);
  for (const [job, write] of small) {
    pen.setOpacity(strength(job));
    write();
  }
  pen.setFontSize(12);
}

/** @param {Chart} chart @param {number} job @param {number} x @param {number} width @param {Small} small @param {string} [multiplier] */
function drawLabel(chart, job, x, width, small, multiplier) {
  const { pen, half } = chart;
  const [name, y] = [chooseLabel(chart, job, width - 4), chart.yOf(chart.rowOf[job])];
  const lines = [pen.fit(name, width - 4, 5), multiplier ? pen.fit(`×${multiplier}`, width - 2, 99) : ""];
  const shown = lines.filter(Boolean).slice(half >= 14 ? 0 : -1);
  shown.forEach((text, index) => pen.write(text, x, y + 1 + 14 * index - 7 * (shown.length - 1)));
  if (shown.length) return;
  if (pen.measure(name, SMALL) <= width - 2) small.push([job, () => pen.write(name, x, y + 1)]);
  else if (pen.measure(name, SMALL) <= 2 * half) small.push([job, () => pen.writeUpright(name, x + 0.5, y)]);
}

/**
 * In the view by order, a bar names its machine.
 * @param {Chart} chart @param {number} job @param {number} room
 */
function chooseLabel({ pen, plan, rows, rowOf }, job, room) {
  if (!plan.orders || rows[rowOf[job]].machine !== null) return plan.labels[job];
  const machine = findMachine(plan, job);
  return pen.measure(plan.machines[machine]) <= room ? plan.machines[machine] : plan.orders.initials[machine];
}
