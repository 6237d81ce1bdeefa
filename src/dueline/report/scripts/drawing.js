// Draws the stretch of the plan that is in view.
/** @import { Chart } from "./chart.js" */
import { chooseClockTicks, chooseNumberTicks } from "./axis.js";
import { drawDueLine, drawOwnDates, drawStrips } from "./due_dates.js";
import { drawLabels } from "./labels.js";
import { drawPromises } from "./promises.js";
import { findMachine, findOpenParts, LATE, UNDATED } from "./rows.js";

const [FILLS, EDGES] = ["fill", "edge"].map((part) => [0, 1, 2, 3].map((state) => `${part}-${state}`));

/** @typedef {(job: number) => number} Strength How strongly to draw a job, from 0 to 1. */

/** @param {Chart} chart */
export function draw(chart) {
  const { pen, plan } = chart;
  const lit = new Set(plan.orders ? chart.lit : []);
  const strong = lit.size ? lit : chart.matching;
  /** @type {Strength} */
  const strength = (job) => (strong?.has(job) === false ? 0.25 : 1);
  const jobs = chart.listJobsInView();
  pen.context.clearRect(0, 0, chart.width, chart.height);
  drawAxes(chart);
  chart.drawClipped(pen, () => {
    drawClosures(chart);
    drawStops(chart);
    for (const job of jobs) {
      pen.setOpacity(strength(job));
      drawJob(chart, job);
    }
    drawStrips(chart, jobs, strength);
    drawOwnDates(chart, jobs, strength);
    drawPromises(chart, strength);
    pen.setOpacity(1);
    drawOrder(chart, pen, chart.lit, chart.chosen);
    drawLabels(chart, jobs, strength);
  });
  drawDueLine(chart);
}

/** @param {Chart} chart */
function drawAxes(chart) {
  const { pen, plan, left, right, x0, x1, y0, y1 } = chart;
  const digits = plan.clock ? 0 : Math.round(right).toLocaleString("en").length;
  const apart = chart.placeAt(x0 + Math.max(plan.clock ? 76 : 60, 9 * digits + 24)) - left;
  const ticks = plan.clock
    ? chooseClockTicks(plan.clock, plan.places, left, right, apart)
    : chooseNumberTicks(left, right, apart);
  for (const { place, lines, isDay } of ticks) {
    const x = chart.xOf(place);
    pen.fillBox(x - 0.5, y0, 1, y1 + 4 - y0, "rule");
    // A date stands over its own day, and not astride the night before.
    if (isDay && x + pen.measure(lines[0]) > chart.width) continue;
    lines.forEach((text, index) => {
      const half = pen.measure(text) / 2;
      const middle = isDay ? x + half : Math.min(Math.max(x, half), chart.width - half);
      pen.write(text, middle, y1 + 14 + 15 * index);
      if (y0 > 30) pen.write(text, middle, y0 - 24 + 15 * index);
    });
  }
  pen.fillBox(x0, y1 - 0.5, x1 - x0, 1, "muted");
  for (let row = 0; row < chart.rows.length; row += Math.ceil(14 / chart.row)) {
    const { name, note, machine } = chart.rows[row];
    const lines = pen.wrap(name, x0 - 13, Math.floor(chart.row / 15));
    lines.forEach((text, index) =>
      pen.write(text, x0 - 10, chart.yOf(row) + 14 * index - 7 * (lines.length - 1), "right"),
    );
    pen.write(note, chart.width, chart.yOf(row), "right", machine === null ? "edge-2" : "muted");
  }
}

/** @param {Chart} chart */
function drawClosures(chart) {
  const { pen, plan } = chart;
  /** @param {number[]} edges @param {number} top @param {number} height */
  const shade = (edges, top, height) => {
    for (let edge = 0; edge < edges.length && edges[edge] < chart.right; edge += 2) {
      const [x, width] = chart.toPixels(edges[edge], edges[edge + 1]);
      if (width) pen.fillBox(x, top, width, height, "closed");
    }
  };
  shade(plan.closed[0], chart.y0, chart.y1 - chart.y0);
  chart.rows.forEach(({ machine, name }, row) => {
    const top = chart.y0 + row * chart.row;
    if (machine === null) return row && name && pen.fillBox(chart.x0, top - 0.5, chart.x1 - chart.x0, 1, "rule");
    shade([chart.whole.left, plan.opens[machine]], chart.yOf(row) - chart.half, 2 * chart.half);
    if (plan.calendarOf[machine]) shade(plan.closed[plan.calendarOf[machine]], top, chart.row);
  });
}

/** @param {Chart} chart */
function drawStops(chart) {
  const { pen, plan, rows } = chart;
  for (const [machine, left, right] of plan.stops ?? []) {
    const [[x, width], top] = [chart.toPixels(left, right), chart.y0 + machine * chart.row];
    if (!width || rows[machine]?.machine !== machine) continue;
    pen.fillBox(x, top, width, chart.row, "down");
    if (chart.row >= 26) pen.write(pen.fit("Down", width, 99), x + width / 2, top + 7);
  }
}

/**
 * A job's bar, broken where it pauses, with its setup, its wait and its pin.
 * @param {Chart} chart @param {number} job
 */
function drawJob(chart, job) {
  const { pen, plan, half } = chart;
  const [machine, state, y] = [findMachine(plan, job), plan.state[job], chart.yOf(chart.rowOf[job])];
  const byOrder = chart.rows[chart.rowOf[job]].machine === null;
  /** @type {(left: number, right: number, height: number, colour: string, dashes: [number, number]) => void} */
  const rule = (left, right, height, colour, dashes) => {
    const [x, width] = chart.toPixels(left, right);
    pen.drawDashes(x, height, width, colour, dashes);
  };
  if (!byOrder && plan.setupLeft && plan.setupRight && plan.setupRight[job] > plan.setupLeft[job]) {
    for (const part of findOpenParts(plan, machine, plan.setupLeft[job], plan.setupRight[job])) {
      const [x, width] = chart.toPixels(...part);
      if (width) pen.fillBox(x, y - half / 3, width, half / 1.5, "setup");
    }
  }
  if (plan.ready) rule(plan.right[job], plan.ready[job], byOrder ? y : y - half - 3, "wait", [1.5, 2]);
  const parts = findOpenParts(plan, machine, plan.left[job], plan.right[job]);
  parts.forEach(([left, right], index) => {
    if (index) rule(parts[index - 1][1], left, y, "ink", [4, 2]);
    if (right < chart.left || left > chart.right) return;
    const [x, width] = chart.toPixels(left, right);
    // With no room for an outline, the neutral fill would be lost among the closed hours.
    const thin = state === UNDATED || left === right ? EDGES[state] : FILLS[state];
    if (width > 3) pen.drawBar(x, y - half, width, 2 * half, state === LATE ? "hatching" : FILLS[state], EDGES[state]);
    else pen.fillBox(x, y - half, Math.max(width, 1), 2 * half, thin);
  });
  if (plan.fixed?.[job]) pen.drawMarker("pin", chart.xOf(plan.left[job]), y - half, 4);
}

/**
 * Outlines the steps of an order, the chosen one most, and joins each step to the next.
 * @param {Chart} chart @param {Chart["pen"]} pen @param {number[]} steps @param {number | null} chosen
 */
export function drawOrder(chart, pen, steps, chosen) {
  const { plan, rowOf } = chart;
  const lit = new Set(steps.filter((job) => rowOf[job] >= 0));
  for (const [before, later] of lit.size ? (plan.orders?.arcs ?? []) : []) {
    if (!(lit.has(before) || lit.has(later)) || rowOf[before] < 0 || rowOf[later] < 0) continue;
    const from = [chart.xOf(plan.right[before]), chart.yOf(rowOf[before])];
    pen.drawLine([from, [chart.xOf(plan.left[later]), chart.yOf(rowOf[later])]], "ink");
  }
  for (const job of lit) frameJob(chart, pen, job, "ink", job === chosen ? 3 : 2);
}

/**
 * Outlines each part of a job's bar.
 * @param {Chart} chart @param {Chart["pen"]} pen @param {number} job @param {string} colour @param {number} lineWidth
 */
export function frameJob(chart, pen, job, colour, lineWidth) {
  const { plan, half } = chart;
  if (plan.right[job] < chart.left || plan.left[job] > chart.right) return;
  for (const part of findOpenParts(plan, findMachine(plan, job), plan.left[job], plan.right[job])) {
    const [x, width] = chart.toPixels(...part);
    if (part[1] >= chart.left) pen.drawFrame(x, chart.yOf(chart.rowOf[job]) - half, width, 2 * half, colour, lineWidth);
  }
}
