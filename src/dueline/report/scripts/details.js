// The card that describes the chosen job.
/** @import { Chart } from "./chart.js" */

import { fill, make } from "./elements.js";
import { getCells, LATE, UNDATED } from "./rows.js";

/** @param {Chart} chart @param {HTMLElement} card Placed within the canvas's parent. */
export function showDetails(chart, card) {
  const { plan, chosen: job } = chart;
  card.hidden = job === null;
  if (job === null) return;
  const filled = plan.columns.filter(({ key, cells }) => key !== "job" && cells[job]);
  const facts = filled.flatMap(({ title, cells }) => [make("dt", {}, title), make("dd", {}, cells[job])]);
  const name = make("strong", {}, make("bdi", {}, getCells(plan.columns, "job")?.[job]));
  const state = plan.state[job] === UNDATED ? "an earlier step" : plan.stateNames[plan.state[job]];
  fill(card, name, ` is ${state}`, make("dl", {}, ...facts), describeOrder(chart, job), describePromise(chart, job));
  placeCard(chart, card, job);
}

/** @param {Chart} chart @param {number} job */
function describeOrder({ plan: { orders, stateNames } }, job) {
  if (!orders || orders.state[orders.of[job]] === UNDATED) return null;
  const [order, state] = [orders.of[job], orders.state[orders.of[job]]];
  const cell = (/** @type {string} */ key) => getCells(orders.columns, key)?.[order];
  const verdict = state === LATE ? `late by ${cell("late")}` : stateNames[state];
  return make("p", {}, "Order ", make("bdi", {}, cell("order")), ` is due ${cell("due")}, and ends ${verdict}.`);
}

/** @param {Chart} chart @param {number} job */
function describePromise({ plan: { orders, promises } }, job) {
  const promise = promises?.find((each) => (orders ? orders.of[each.job] === orders.of[job] : each.job === job));
  return promise ? make("p", { className: promise.kept ? "" : "missed" }, promise.text) : null;
}

/**
 * Beside the lit order if there is room, so as not to hide it; else under or over the job.
 * @param {Chart} chart @param {HTMLElement} card @param {number} job
 */
function placeCard(chart, card, job) {
  const { plan, lit } = chart;
  const { offsetWidth: wide, offsetHeight: high } = card;
  const [x, width] = chart.toPixels(plan.left[job], plan.right[job]);
  const [y, above] = [chart.yOf(chart.rowOf[job]), chart.canvas.getBoundingClientRect().top];
  const last = lit.reduce((most, step) => Math.max(most, plan.right[step]), -Infinity);
  const sides = lit.length > 1 ? [chart.xOf(last) + 16, chart.xOf(plan.left[lit[0]]) - 16 - wide] : [];
  const beside = sides.find((left) => left >= 0 && left + wide <= chart.width);
  const fitsBelow = above + y + chart.row + high < innerHeight || above + y - chart.row - high < 0;
  const level = Math.max(Math.min(y - high / 2, innerHeight - above - high), -above);
  const clear = fitsBelow ? y + chart.row * 0.65 : y - chart.half - high - 6;
  card.style.left = `${beside ?? Math.max(0, Math.min(x + (width - wide) / 2, chart.width - wide))}px`;
  card.style.top = `${beside === undefined ? clear : level}px`;
}
