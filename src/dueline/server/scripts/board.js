// The chart of the plan, with the planner's marks on a canvas above it: the selected job, moves, and what is being dragged.
/** @import { Board as BoardView, Edit } from "./types.js" */
import { Chart } from "../../report/scripts/chart.js";
import { Pen } from "../../report/scripts/pen.js";
import { machineOf, openParts } from "../../report/scripts/rows.js";
import { inWords, momentAt, placeOf } from "./moments.js";

/** @typedef {{job: number | null, isDue: boolean, machine: number, place: number}} Ghost No job: the shared due date. */

/** Sends "select" when the selected job changes, and "ghost" when what is being moved does. */
export class Board extends EventTarget {
  /** @type {number | null} */
  selected = null;
  /** @type {Ghost | null} */
  ghost = null;

  /** @param {HTMLCanvasElement} canvas @param {HTMLCanvasElement} overlay @param {BoardView} view */
  constructor(canvas, overlay, view) {
    super();
    this.view = view;
    this.chart = new Chart(canvas, view.chart);
    this.pen = new Pen(overlay);
    this.chart.addEventListener("draw", () => this.#draw());
    this.#draw();
  }

  /** Another plan, with the same stretch of time in view and the same job selected. @param {BoardView} view */
  load(view) {
    const { chart } = this;
    const name = this.selected === null ? null : this.view.jobs.name[this.selected];
    const sameScale = Boolean(chart.plan.clock) === Boolean(view.chart.clock);
    const edges = sameScale && chart.magnification > 1.0001 ? [chart.left, chart.right] : [];
    const [left, right] = edges.map((place) => placeOf(view.chart, momentAt(chart.plan, place)));
    const job = name === null ? -1 : view.jobs.name.indexOf(name);
    Object.assign(this, { view, selected: null, ghost: null });
    chart.load(view.chart);
    if (right > left) chart.show(left, right - left);
    this.select(job < 0 ? null : job);
    this.show(null);
  }

  /** @param {number | null} job */
  select(job) {
    this.selected = job;
    this.#draw();
    this.dispatchEvent(new Event("select"));
  }

  /** @param {Ghost | null} ghost */
  show(ghost) {
    this.ghost = ghost;
    this.#draw();
    this.dispatchEvent(new Event("ghost"));
  }

  /** Moves the view, if need be, so that a place is in it. @param {number} place */
  reach(place) {
    const { left, right } = this.chart;
    if (place < left || place > right) this.chart.show(place - (right - left) / 2, right - left);
  }

  /** A job or its due date where it now is, to be moved. @param {number | null} job @param {boolean} isDue @returns {Ghost} */
  ghostOf(job, isDue) {
    const { plan } = this.chart;
    if (job === null) return { job, isDue, machine: 0, place: plan.dueLine?.place ?? 0 };
    return { job, isDue, machine: machineOf(plan, job), place: isDue ? (plan.due?.[job] ?? 0) : plan.left[job] };
  }

  /** @param {Ghost} ghost @returns {Edit} */
  editFor({ job, isDue, machine, place }) {
    const { jobs, machines, chart } = this.view;
    const name = job === null ? null : jobs.name[job];
    if (isDue || job === null) return { kind: "due", job: name, due: momentAt(chart, place) };
    const start = place === chart.left[job] ? jobs.start[job] : momentAt(chart, place);
    return { kind: "fix", job: name, machine: machines[machine], start };
  }

  /** @param {Ghost} ghost */
  wordsFor({ job, isDue, machine, place }) {
    const { jobs, machines, chart } = this.view;
    const when = inWords(momentAt(chart, place));
    if (job === null) return `Everything due at ${when}`;
    return isDue ? `${jobs.name[job]} due at ${when}` : `${jobs.name[job]} on ${machines[machine]} at ${when}`;
  }

  #draw() {
    const { chart, pen, ghost, selected } = this;
    const { canvas } = pen.context;
    if (canvas.width !== chart.canvas.width || canvas.height !== chart.canvas.height)
      pen.resize(chart.width, chart.height, chart.canvas.width / chart.width);
    pen.context.clearRect(0, 0, chart.width, chart.height);
    pen.context.save();
    pen.context.beginPath();
    pen.context.rect(chart.x0 - 4, 0, chart.x1 - chart.x0 + 9, chart.y1);
    pen.context.clip();
    this.#drawMoves();
    if (selected !== null) this.#drawOrder(selected);
    if (ghost) this.#drawGhost(ghost);
    pen.context.restore();
  }

  /** Frames the selected job and the other steps of its order, and joins each to the next. @param {number} selected */
  #drawOrder(selected) {
    const { chart, pen } = this;
    const { plan } = chart;
    const steps = plan.orders ? chart.steps[plan.orders.of[selected]] : [selected];
    const point = (/** @type {number} */ job, /** @type {number} */ place) => [
      chart.xOf(place),
      chart.yOf(machineOf(plan, job)),
    ];
    for (const [before, later] of plan.orders?.arcs.filter(([job]) => steps.includes(job)) ?? [])
      pen.line([point(before, plan.right[before]), point(later, plan.left[later])], "ink");
    for (const job of steps) this.#frame(job, "ink", job === selected ? 3 : 1.5);
  }

  /** @param {number} job @param {string} colour @param {number} width */
  #frame(job, colour, width) {
    const { plan, left, right } = this.chart;
    if (plan.right[job] < left || plan.left[job] > right) return;
    const machine = machineOf(plan, job);
    for (const part of openParts(plan, machine, plan.left[job], plan.right[job]))
      this.#outline(machine, ...part, colour, width);
  }

  /** Frames each new or moved job, and shows where the one that is pointed at came from. */
  #drawMoves() {
    const { chart, pen } = this;
    const { plan, lit } = chart;
    this.view.jobs.change.forEach((words, job) => {
      if (/\bnew\b/.test(words)) this.#frame(job, "fresh", 2);
    });
    for (const [job, formerMachine, left, right] of this.view.changes?.shadows ?? []) {
      pen.strength(plan.orders && lit.length && !lit.includes(job) ? 0.25 : 1);
      this.#frame(job, "moved", 2);
      if (job === (chart.chosen ?? this.selected)) this.#outline(formerMachine, left, right, "moved", 1.5, [4, 3]);
    }
    pen.strength(1);
  }

  /** @param {number} machine @param {number} left @param {number} right @param {string} colour @param {number} width @param {number[]} dashes */
  #outline(machine, left, right, colour, width, dashes = []) {
    const { chart, pen } = this;
    if (right < chart.left || left > chart.right) return;
    const [x, length] = chart.across(left, right);
    pen.context.setLineDash(dashes);
    pen.frame(x, chart.yOf(machine) - chart.half, length, 2 * chart.half, colour, width);
    pen.context.setLineDash([]);
  }

  /** @param {Ghost} ghost */
  #drawGhost({ job, isDue, machine, place }) {
    const { chart, pen } = this;
    const x = chart.xOf(place);
    if (job !== null && !isDue) {
      const able = this.view.jobs.able?.[job];
      pen.strength(0.7);
      for (const row of chart.rows.keys()) {
        if (able && !able.includes(row)) pen.box(0, chart.y0 + row * chart.row, chart.width, chart.row, "paper");
      }
      const right = place + chart.plan.right[job] - chart.plan.left[job];
      pen.box(x, chart.yOf(machine) - chart.half, Math.max(chart.xOf(right) - x, 2), 2 * chart.half, "fill-1");
      pen.strength(1);
      this.#outline(machine, place, right, "ink", 2);
    }
    const line = [chart.y0, chart.y1].map((y) => [x, y]);
    pen.line(line, "ink", isDue ? 2 : 1, [4, 3]);
  }
}
