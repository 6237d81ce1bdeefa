// Draws due dates, and the windows and safety margins before them.
/** @import { Chart } from "./chart.js" */
/** @import { Strength } from "./drawing.js" */

const MOST_LINKED = 150;

/** @param {Chart} chart @param {number[]} jobs Those in view. @param {Strength} strength */
export function drawOwnDates(chart, jobs, strength) {
  const { pen, plan, rowOf } = chart;
  const { due, beyond } = plan;
  if (!due || !beyond) return;
  const dated = jobs.filter((job) => due[job] !== null);
  const size = Math.min(dated.length > MOST_LINKED ? 2.5 : 4, chart.row / 8);
  const gutter = (/** @type {number} */ job) => chart.yOf(rowOf[job]) + chart.row / 2;
  pen.setOpacity(1);
  due.forEach((place, job) => {
    if (place === null || rowOf[job] < 0 || place < chart.left || place > chart.right || strength(job) < 1) return;
    // A date beyond the chart lies on its edge and points outwards.
    pen.drawMarker(beyond[job] > 0 ? "right" : beyond[job] < 0 ? "left" : "up", chart.xOf(place), gutter(job), size);
  });
  const lit = new Set(chart.lit);
  for (const job of dated) {
    if ((dated.length > MOST_LINKED && !lit.has(job)) || strength(job) < 1) continue;
    const from = [chart.xOf(plan.right[job]), chart.yOf(rowOf[job]) + chart.half];
    const to = [chart.xOf(due[job] ?? 0), gutter(job) - size];
    pen.drawLine([from, to], lit.has(job) ? "ink" : `edge-${plan.state[job]}`, lit.has(job) ? 2 : 1);
  }
}

/** @param {Chart} chart @param {number[]} jobs @param {Strength} strength */
export function drawStrips(chart, jobs, strength) {
  const { pen, plan } = chart;
  /** @param {(number | null)[]} starts @param {string} colour */
  const strips = (starts, colour) => {
    for (const job of jobs) {
      const [from, to] = [starts[job], plan.due?.[job] ?? plan.dueLine?.place];
      if (from === null || to === undefined) continue;
      const [x, width] = chart.toPixels(from, to);
      pen.setOpacity(0.45 * strength(job));
      if (width)
        pen.fillBox(
          x,
          chart.yOf(chart.rowOf[job]) + chart.row * (plan.due ? 0.5 : 0.42),
          width,
          chart.row / 18,
          colour,
        );
    }
  };
  if (plan.dueFrom) strips(plan.dueFrom, "edge-1");
  if (plan.aim) strips(plan.aim, "edge-2");
}

/** @param {Chart} chart */
export function drawDueLine(chart) {
  const { pen, plan, x0, x1 } = chart;
  if (!plan.dueLine) return;
  const { place, beyond, text } = plan.dueLine;
  const side = beyond || Number(chart.xOf(place) > x1 + 1) - Number(chart.xOf(place) < x0 - 1);
  const x = side ? (side > 0 ? x1 : x0) : chart.xOf(place);
  const words = [`← ${text}`, text, `${text} →`][side + 1];
  const half = pen.measure(words) / 2;
  pen.write(words, Math.min(Math.max(x, half), chart.width - half), 9);
  const ends = [chart.y0 - 4, chart.y1].map((y) => [x, y]);
  if (!side) pen.drawLine(ends, "ink", 1.5);
}
