// Draws what the page adds to a chart: the jobs that moved, the selected order, and what is being dragged.
/** @import { Chart } from "../../report/scripts/chart.js" */
/** @import { Pen } from "../../report/scripts/pen.js" */
/** @import { Ghost } from "./editor.js" */
/** @import { ScheduleView } from "./types.js" */
import { drawOrder, frameJob } from "../../report/scripts/drawing.js";

/** Frames each job that is new, moved or assumed to be running, and shows where the one that is pointed at came from. @param {Chart} chart @param {ScheduleView} view */
export function drawMoves(chart, view) {
  const { pen, plan, lit } = chart;
  /** @param {number} job @param {string} colour */
  const frame = (job, colour) => {
    pen.setOpacity(plan.orders && lit.length && !lit.includes(job) ? 0.25 : 1);
    frameJob(chart, pen, job, colour, chart.row < 30 ? 1 : 2);
  };
  for (const job of view.changes?.fresh ?? []) frame(job, "fresh");
  for (const [job] of view.changes?.shadows ?? []) frame(job, "moved");
  pen.setOpacity(1);
  for (const job of view.assumed) drawOutline(chart, pen, [chart.rowOf[job], plan.left[job], plan.right[job]], "ink");
  drawOldPlace(chart, pen, view, chart.chosen);
}

/** Where a job was before it moved. @param {Chart} chart @param {Pen} pen @param {ScheduleView} view @param {number | null} job */
function drawOldPlace(chart, pen, { changes }, job) {
  const shadow = changes?.shadows.find(([each]) => each === job);
  if (shadow) drawOutline(chart, pen, shadow.slice(1), "moved");
}

/** A dashed frame. @param {Chart} chart @param {Pen} pen @param {number[]} place @param {string} colour */
function drawOutline(chart, pen, [machine, left, right], colour) {
  const [x, width] = chart.toPixels(left, right);
  const [top, bottom] = [chart.yOf(machine) - chart.half, chart.yOf(machine) + chart.half];
  const corners = [x, x + width, x + width, x, x].map((each, at) => [each, at === 2 || at === 3 ? bottom : top]);
  if (width) pen.drawLine(corners, colour, 1.5, [4, 3]);
}

/**
 * Lights up a job and the other steps of its order by veiling the rest, and joins each step to the next.
 * @param {Chart} chart @param {Pen} pen @param {ScheduleView} view @param {number} selected
 * @param {boolean} veils Not during a move, nor while the chart lights up what is pointed at.
 */
export function drawSelected(chart, pen, view, selected, veils) {
  const { plan } = chart;
  const steps = plan.orders ? chart.steps[plan.orders.of[selected]] : [selected];
  if (veils) dimAllBut(chart, pen, steps);
  drawOrder(chart, pen, steps, selected);
  drawOldPlace(chart, pen, view, selected);
}

/** @param {Chart} chart @param {Pen} pen @param {number[]} jobs */
function dimAllBut(chart, pen, jobs) {
  pen.setOpacity(0.5);
  pen.fillBox(0, chart.y0, chart.width, chart.y1 - chart.y0, "paper");
  pen.setOpacity(1);
  for (const job of jobs) {
    const [x, width] = chart.toPixels(chart.plan.left[job], chart.plan.right[job]);
    pen.context.clearRect(x, chart.yOf(chart.rowOf[job]) - chart.half, width, 2 * chart.half);
  }
}

/** Machines that cannot do the job are veiled. @param {Chart} chart @param {Pen} pen @param {ScheduleView} view @param {Ghost} ghost */
export function drawGhost(chart, pen, view, { job, isDue, machine, place }) {
  const x = chart.xOf(place);
  if (job !== null && !isDue) {
    const able = view.jobs.able?.[job];
    pen.setOpacity(0.7);
    for (const row of chart.rows.keys()) {
      if (able && !able.includes(row)) pen.fillBox(0, chart.y0 + row * chart.row, chart.width, chart.row, "paper");
    }
    const width = Math.max(chart.xOf(place + chart.plan.right[job] - chart.plan.left[job]) - x, 2);
    pen.fillBox(x, chart.yOf(machine) - chart.half, width, 2 * chart.half, "fill-1");
    pen.setOpacity(1);
    pen.drawFrame(x, chart.yOf(machine) - chart.half, width, 2 * chart.half, "ink", 2);
  }
  const line = [chart.y0, chart.y1].map((y) => [x, y]);
  pen.drawLine(line, "ink", isDue ? 2 : 1, [4, 3]);
}
