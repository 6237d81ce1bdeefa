// The two ways to lay a plan's jobs out in rows, and what else is looked up in a plan.
/** @import { Column, Plan, Row } from "./types.js" */
import { bisect } from "./axis.js";

export const LATE = 2;
export const UNDATED = 3;

/** @param {number} first @param {number} stop */
export const range = (first, stop) => Array.from({ length: stop - first }, (_, index) => first + index);

/** @param {Column[]} columns @param {string} key */
export const getCells = (columns, key) => columns.find((column) => column.key === key)?.cells;

/** @param {Plan} plan @param {number} job */
export const findMachine = (plan, job) => bisect(0, plan.machines.length, (machine) => plan.bounds[machine + 1] > job);

/**
 * Each order's jobs, by their start.
 * @param {Plan} plan
 */
export function groupSteps({ orders, left, right }) {
  const steps = (orders?.state ?? []).map(() => /** @type {number[]} */ ([]));
  orders?.of.forEach((order, job) => steps[order].push(job));
  return steps.map((jobs) => jobs.sort((one, other) => left[one] - left[other] || right[one] - right[other]));
}

/** @param {Plan} plan @returns {Row[]} */
export function buildMachineRows({ machines, bounds, loads }) {
  return machines.map((name, machine) => {
    return { name, note: loads?.[machine] ?? "", jobs: range(bounds[machine], bounds[machine + 1]), machine };
  });
}

/**
 * A row for each of `orders`, and further ones for steps that run side by side.
 * @param {Plan} plan @param {number[][]} steps @param {number[]} orders @returns {Row[]}
 */
export function buildOrderRows(plan, steps, orders) {
  const missed = new Set(plan.promises?.filter(({ kept }) => !kept).map(({ job }) => plan.orders?.of[job]));
  return orders.flatMap((order) => {
    /** @type {number[][]} */
    const lanes = [];
    for (const job of steps[order]) {
      const free = lanes.find((lane) => plan.right[lane[lane.length - 1]] <= plan.left[job]);
      if (free) free.push(job);
      else lanes.push([job]);
    }
    const isLate = plan.orders?.state[order] === LATE || missed.has(order);
    const [name, note] = [plan.orders?.columns[0].cells[order] ?? "", isLate ? "late" : ""];
    return lanes.map((jobs, lane) => ({ name: lane ? "" : name, note: lane ? "" : note, jobs, machine: null }));
  });
}

/**
 * The parts of a stretch that lie in a machine's open time.
 * @param {Plan} plan @param {number} machine @param {number} left @param {number} right
 * @returns {[number, number][]}
 */
export function findOpenParts(plan, machine, left, right) {
  const edges = plan.closed[plan.calendarOf[machine]];
  const unseen = 1e-8 * (plan.places[plan.places.length - 1] - plan.places[0]);
  /** @type {[number, number][]} */
  const parts = [];
  let next = 2 * bisect(0, edges.length / 2, (stretch) => edges[2 * stretch + 1] > left + unseen);
  for (; left < right && edges[next] < right - unseen; next += 2) {
    parts.push([left, Math.max(edges[next], left)]);
    left = edges[next + 1];
  }
  return [...parts, [left, Math.max(left, right)]];
}
