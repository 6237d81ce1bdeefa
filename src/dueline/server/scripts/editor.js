// The chart of the plan, with a canvas above it for the selected job and for what is being dragged.
/** @import { ScheduleView, Edit } from "./types.js" */
import { Chart } from "../../report/scripts/chart.js";
import { Pen } from "../../report/scripts/pen.js";
import { findMachine } from "../../report/scripts/rows.js";
import { drawGhost, drawMoves, drawSelected } from "./marks.js";
import { formatMoment, toMoment, toPlace } from "./moments.js";

/** @typedef {{job: number | null, isDue: boolean, machine: number, place: number, isDropped?: boolean}} Ghost No job: the shared due date. */

/** Sends "select" when a job is selected, "ghost" when what is being moved changes, and "load" with a new plan. */
export class ChartEditor extends EventTarget {
  /** @type {number | null} */
  selected = null;
  /** @type {Ghost | null} */
  ghost = null;

  /** @param {HTMLCanvasElement} canvas @param {HTMLCanvasElement} overlay @param {ScheduleView} view */
  constructor(canvas, overlay, view) {
    super();
    this.view = view;
    this.chart = new Chart(canvas, view.chart);
    this.pen = new Pen(overlay);
    this.chart.addEventListener("draw", () => this.#drawAdditions());
    this.#drawAdditions();
  }

  /** Another plan, with the same stretch of time in view, the same job selected, and the same move under way. @param {ScheduleView} view */
  load(view) {
    const { chart, ghost, selected, view: old } = this;
    const findJob = (/** @type {number | null} */ job) => {
      const found = job === null ? -1 : view.jobs.name.indexOf(old.jobs.name[job]);
      return found < 0 ? null : found;
    };
    const findPlace = (/** @type {number} */ place) => toPlace(view.chart, toMoment(old.chart, place));
    const sameScale = Boolean(old.chart.clock) === Boolean(view.chart.clock);
    const [left, right] = sameScale && chart.magnification > 1.0001 ? [chart.left, chart.right].map(findPlace) : [];
    Object.assign(this, { view, selected: findJob(selected), ghost: null });
    if (ghost && !ghost.isDropped && sameScale) {
      const [job, machine] = [findJob(ghost.job), view.machines.indexOf(old.machines[ghost.machine])];
      const isStillThere = ghost.job === null ? view.chart.dueLine : job !== null;
      if (isStillThere && machine >= 0) this.ghost = { ...ghost, job, machine, place: findPlace(ghost.place) };
    }
    chart.load(view.chart);
    if (right > left) chart.show(left, right - left);
    this.dispatchEvent(new Event("load"));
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
  startMove(job, isDue) {
    const { plan } = this.chart;
    if (job === null) return { job, isDue, machine: 0, place: plan.dueLine?.place ?? 0 };
    return { job, isDue, machine: findMachine(plan, job), place: isDue ? (plan.due?.[job] ?? 0) : plan.left[job] };
  }

  /** @param {Ghost} ghost @returns {Edit} */
  toEdit({ job, isDue, machine, place }) {
    const { jobs, machines, chart } = this.view;
    const name = job === null ? null : jobs.name[job];
    if (isDue || job === null) return { kind: "due", job: name, due: toMoment(chart, place) };
    const start = place === chart.left[job] ? jobs.start[job] : toMoment(chart, place);
    return { kind: "fix", job: name, machine: machines[machine], start };
  }

  /** @param {Ghost} ghost */
  describe({ job, isDue, machine, place }) {
    const { jobs, machines, chart } = this.view;
    const when = formatMoment(toMoment(chart, place));
    if (job === null) return `Everything due at ${when}`;
    return isDue ? `${jobs.name[job]} due at ${when}` : `${jobs.name[job]} on ${machines[machine]} at ${when}`;
  }

  /** What moved goes on the chart's own canvas, so that a drag need not draw it again. */
  #drawAdditions() {
    this.chart.drawClipped(this.chart.pen, () => drawMoves(this.chart, this.view));
    this.#draw();
  }

  #draw() {
    const { chart, pen, view, ghost, selected } = this;
    const { canvas } = pen.context;
    canvas.hidden = selected === null && !ghost;
    if (canvas.hidden) return;
    if (canvas.width !== chart.canvas.width || canvas.height !== chart.canvas.height)
      pen.resize(chart.width, chart.height, chart.canvas.width / chart.width);
    pen.context.clearRect(0, 0, chart.width, chart.height);
    chart.drawClipped(pen, () => {
      if (ghost) drawGhost(chart, pen, view, ghost);
      if (selected !== null) drawSelected(chart, pen, view, selected, !ghost && chart.chosen === null);
    });
  }
}
