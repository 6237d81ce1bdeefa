// A Gantt chart on a canvas: what is in view, and which job, row and place lie at a point. It knows no page.
/** @import { Plan, Row } from "./types.js" */
import { bisect } from "./axis.js";
import { draw } from "./drawing.js";
import { Pen } from "./pen.js";
import { buildMachineRows, groupSteps } from "./rows.js";

const PAPER_WIDTH = 820;

/** Sends "view" when the stretch in view changes, "choose" when the chosen job does, and "draw" after drawing. */
export class Chart extends EventTarget {
  /** The job whose order is lit up. @type {number | null} */
  chosen = null;
  /** The jobs to show at full strength, or null for all. @type {Set<number> | null} */
  matching = null;
  /** @type {Row[]} */
  rows = [];
  /** Each job's row, or -1 where it is not shown. */
  rowOf = new Int32Array();
  /** Each order's jobs. @type {number[][]} */
  steps = [];
  // The places in view.
  left = 0;
  right = 0;
  printing = false;
  #waiting = false;
  // In pixels: the canvas, the plotting area, a row, and half of a bar's height.
  width = 0;
  height = 0;
  x0 = 0;
  x1 = 0;
  y0 = 0;
  y1 = 0;
  row = 0;
  half = 0;

  /** @param {HTMLCanvasElement} canvas @param {Plan} plan */
  constructor(canvas, plan) {
    super();
    this.canvas = canvas;
    this.pen = new Pen(canvas);
    this.plan = plan;
    this.load(plan);
  }

  /** Shows the whole of a plan, by machine. @param {Plan} plan */
  load(plan) {
    this.choose(null);
    this.plan = plan;
    this.steps = groupSteps(plan);
    this.matching = null;
    Object.assign(this, this.whole);
    this.setRows(buildMachineRows(plan));
  }

  get whole() {
    const { places } = this.plan;
    return { left: places[0], right: places[places.length - 1] };
  }

  get magnification() {
    return (this.whole.right - this.whole.left) / (this.right - this.left);
  }

  /** @param {Row[]} rows */
  setRows(rows) {
    this.choose(null);
    this.rows = rows;
    this.rowOf = new Int32Array(this.plan.state.length).fill(-1);
    rows.forEach(({ jobs }, row) => jobs.forEach((job) => (this.rowOf[job] = row)));
    this.measure();
  }

  measure() {
    const { canvas, pen, plan, rows } = this;
    const count = Math.max(rows.length, 1);
    /** @param {"name" | "note"} key */
    const widest = (key) => rows.reduce((most, row) => Math.max(most, pen.measure(row[key])), 0);
    this.width = this.printing ? PAPER_WIDTH : Math.max(canvas.clientWidth, 240);
    // Browsers cap the size of a canvas, so very many machines get thin rows.
    const [least, most] = rows[0]?.machine === null ? [42, 48] : [plan.orders ? 26 : 18, plan.due ? 72 : 60];
    const room = Math.min(Math.max(this.printing ? Infinity : document.documentElement.clientHeight - 270, 330), 560);
    this.row = Math.min(Math.max(room / count, least), most, 4000 / count);
    this.half = this.row * (plan.due ? 0.29 : 0.38);
    this.x0 = Math.min(widest("name"), this.width * 0.22, 200) + 14;
    this.x1 = this.width - 8 - (widest("note") && widest("note") + 4);
    this.y0 = plan.dueLine ? 22 : 2;
    // A tall chart has its dates at the top too, as the bottom is off the screen.
    if (this.row * count > room + 40) this.y0 += 32;
    this.y1 = this.y0 + this.row * (count + (plan.due ? 0.15 : 0));
    this.height = Math.ceil(this.y1 + (plan.clock ? 40 : 24));
    pen.resize(this.width, this.height, this.printing ? 2 : Math.min(devicePixelRatio, this.height > 1500 ? 1 : 3));
    this.#draw();
  }

  #draw() {
    draw(this);
    this.dispatchEvent(new Event("draw"));
  }

  /** Keeps what `paint` draws off the names and the axis. @param {Pen} pen @param {() => void} paint */
  drawClipped({ context }, paint) {
    context.save();
    context.beginPath();
    context.rect(Math.round(this.x0) - 4, 0, Math.round(this.x1 - this.x0) + 9, Math.floor(this.y1));
    context.clip();
    paint();
    context.restore();
  }

  redraw() {
    if (this.#waiting) return;
    this.#waiting = true;
    requestAnimationFrame(() => {
      this.#waiting = false;
      this.#draw();
    });
  }

  /** @param {number} place */
  xOf = (place) => this.x0 + ((place - this.left) / (this.right - this.left)) * (this.x1 - this.x0);
  /** @param {number} x */
  placeAt = (x) => this.left + ((x - this.x0) / (this.x1 - this.x0)) * (this.right - this.left);
  /** @param {number} row */
  yOf = (row) => this.y0 + (row + 0.5) * this.row;
  /** @param {number} y @returns {Row | undefined} */
  rowAt = (y) => this.rows[Math.floor((y - this.y0) / this.row)];

  /**
   * The part of a stretch that is in view, as x and width.
   * @param {number} left @param {number} right
   */
  toPixels(left, right) {
    const x = Math.max(this.xOf(left), this.x0 - 8);
    return [x, Math.max(Math.min(this.xOf(right), this.x1 + 8) - x, 0)];
  }

  /** The jobs with any part in view, be it their setup or their wait. */
  listJobsInView() {
    const { left, right, setupLeft, ready } = this.plan;
    const seen = (/** @type {number} */ job) =>
      (ready ?? right)[job] >= this.left && (setupLeft ?? left)[job] <= this.right;
    return this.rows.flatMap(({ jobs }) => jobs.filter(seen));
  }

  /**
   * The job at a point, or the nearest within `reach` pixels.
   * @param {number} x @param {number} y @param {number} reach @returns {number | null}
   */
  jobAt(x, y, reach) {
    const { left, right } = this.plan;
    const jobs = x < this.x0 - reach || x > this.x1 + reach ? [] : (this.rowAt(y)?.jobs ?? []);
    const next = bisect(0, jobs.length, (index) => right[jobs[index]] >= this.placeAt(x));
    const distance = (/** @type {number} */ job) => Math.max(this.xOf(left[job]) - x, x - this.xOf(right[job]), 0);
    const near = [jobs[next], jobs[next - 1]].filter((job) => job !== undefined && distance(job) <= reach);
    return near.sort((one, other) => distance(one) - distance(other))[0] ?? null;
  }

  /** The steps of the chosen job's order. */
  get lit() {
    const { orders } = this.plan;
    return this.chosen === null ? [] : orders ? this.steps[orders.of[this.chosen]] : [this.chosen];
  }

  /** @param {number | null} job */
  choose(job) {
    if (job === this.chosen) return;
    this.chosen = job;
    this.redraw();
    this.dispatchEvent(new Event("choose"));
  }

  /** @param {number} left @param {number} span */
  show(left, span) {
    const { whole } = this;
    span = Math.min(span, whole.right - whole.left);
    this.left = Math.min(Math.max(left, whole.left), whole.right - span);
    this.right = this.left + span;
    this.choose(null);
    this.redraw();
    this.dispatchEvent(new Event("view"));
  }

  /** @param {number} factor 0 shows the whole plan. @param {number} x What stays where it is. */
  zoom(factor, x = (this.x0 + this.x1) / 2) {
    const [all, before] = [this.whole.right - this.whole.left, this.right - this.left];
    const narrowest = Math.max(all / (50 * this.plan.state.length), Math.abs(this.whole.right) * 1e-9);
    const span = Math.min(Math.max(before / factor, narrowest), all);
    this.show(this.placeAt(x) - ((this.placeAt(x) - this.left) * span) / before, span);
  }

  /** @param {number} pixels */
  move(pixels) {
    this.show(this.placeAt(this.x0 - pixels), this.right - this.left);
  }
}
