// Ties the chart, the tables and the buttons of the report together.
/** @import { Plan } from "./types.js" */
import { Chart } from "./chart.js";
import { showDetails } from "./details.js";
import { byId, onClick } from "./elements.js";
import { followGestures } from "./gestures.js";
import { buildMachineRows, buildOrderRows, findMachine, LATE } from "./rows.js";
import { Listing } from "./table.js";

const ORDERS_IN_VIEW = 50;
const EXTRA_LETTERS_ON_PAPER = 36;

/** @type {Plan} */
const plan = JSON.parse(byId("data").textContent ?? "");
const { stateNames } = plan;
document.body.classList.add("has-scripts");
const chart = new Chart(/** @type {HTMLCanvasElement} */ (document.getElementById("chart")), plan);
/** Where the view by order begins among the listed orders, or null for the view by machine. @type {number | null} */
let firstOrder = null;

const shared = { stateNames, onChange: refresh };
const jobList = new Listing(byId("all-jobs"), plan, { ...shared, things: "jobs", onPick: revealJob });
const orderList =
  plan.orders && new Listing(byId("all-orders"), plan.orders, { ...shared, things: "orders", onPick: revealOrder });

/** Dims the jobs that a filter leaves out. The view by order follows the table of orders. */
function refresh() {
  const orders = new Set(orderList?.found);
  const jobs = jobList.found.filter((job) => !plan.orders || orders.has(plan.orders.of[job]));
  chart.matching = jobs.length < plan.state.length ? new Set(jobs) : null;
  if (firstOrder === null) chart.redraw();
  else showRows(0);
}

/** @param {number | null} first */
function showRows(first) {
  firstOrder = first;
  if (!orderList) return;
  const { length } = orderList.found;
  const stop = Math.min((first ?? 0) + ORDERS_IN_VIEW, length);
  chart.setRows(
    first === null ? buildMachineRows(plan) : buildOrderRows(plan, chart.steps, orderList.found.slice(first, stop)),
  );
  byId("overview").classList.toggle("by-order", first !== null);
  byId("by-machine").ariaPressed = String(first === null);
  byId("by-order").ariaPressed = String(first !== null);
  byId("pager").hidden = first === null || length <= ORDERS_IN_VIEW;
  byId("page").textContent = `Orders ${(first ?? 0) + 1} to ${stop} of ${length.toLocaleString("en")}`;
  byId("page-back").disabled = !first;
  byId("page-on").disabled = stop === length;
}

/**
 * Shows a stretch of `span` places around some jobs, and chooses the first.
 * @param {number[]} jobs @param {(length: number) => number} span
 */
function reveal(jobs, span) {
  if (chart.rowOf[jobs[0]] < 0) {
    const rank = orderList?.found.indexOf(plan.orders?.of[jobs[0]] ?? -1) ?? -1;
    showRows(rank < 0 ? null : rank - (rank % ORDERS_IN_VIEW));
  }
  const left = plan.left[jobs[0]];
  const length = jobs.reduce((most, job) => Math.max(most, plan.right[job]), left) - left;
  const shown = Math.min(chart.whole.right - chart.whole.left, span(length) || Infinity);
  chart.show(left + (length - shown) / 2, shown);
  scrollBy(0, chart.canvas.getBoundingClientRect().top + chart.yOf(chart.rowOf[jobs[0]]) - innerHeight / 3);
  chart.choose(jobs[0]);
}

/** Wide enough for the job's name. @param {number} job */
function revealJob(job) {
  reveal([job], (length) => (length * chart.width) / 60);
}

/** @param {number} order */
function revealOrder(order) {
  reveal(chart.steps[order], (length) => 3 * length);
}

/** Whether a choice in a list allows a value. @param {string} id @param {number} value */
const isAllowed = (id, value) => ["", String(value)].includes(byId(id).value);

function filterJobs() {
  jobList.filter(
    byId("search").value,
    (job) => isAllowed("machine", findMachine(plan, job)) && isAllowed("state", plan.state[job]),
  );
}

function filterOrders() {
  orderList?.filter(byId("order-search").value, (order) => isAllowed("order-state", orderList.state[order]));
}

function listLate() {
  const [list, prefix] = orderList ? [orderList, "order-"] : [jobList, ""];
  byId(`${prefix}search`).value = byId("machine").value = "";
  byId(`${prefix}state`).value = String(LATE);
  filterJobs();
  filterOrders();
  const late = list.columns.find(({ key }) => key === "late");
  list.sortBy(late, -1);
  list.table.closest("section")?.scrollIntoView();
}

function showView() {
  const zoomed = chart.magnification > 1.0001;
  byId("view").textContent = zoomed ? `Zoomed in ${Number(chart.magnification.toPrecision(2))} times.` : "";
  byId("zoom-out").disabled = byId("zoom-all").disabled = !zoomed;
}

/** Paper shows the whole plan, every listed order and every work list, whatever is on the screen. */
function preparePrinting() {
  if (chart.printing) return;
  const closed = [...document.querySelectorAll("details")].filter((list) => !list.open);
  const { left, right, matching } = chart;
  closed.forEach((list) => (list.open = true));
  // A sheet by a machine must tell whether it is the newest.
  const now = new Date().toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
  for (const stamp of document.querySelectorAll(".printed")) stamp.textContent = `Printed ${now}`;
  orderList?.listMore(Infinity);
  // Paper would cut a wider table off. The work lists have all the columns.
  orderList?.limitPrintedColumns(EXTRA_LETTERS_ON_PAPER);
  chart.choose(null);
  Object.assign(chart, chart.whole, { printing: true, matching: null }).measure();
  const restore = () => {
    closed.forEach((list) => (list.open = false));
    Object.assign(chart, { left, right, matching, printing: false }).measure();
  };
  addEventListener("afterprint", restore, { once: true });
}

followGestures(chart);
chart.addEventListener("view", showView);
chart.addEventListener("choose", () => showDetails(chart, byId("details")));
plan.machines.forEach((name, machine) => byId("machine").append(new Option(name, String(machine))));
for (const [id, list] of Object.entries({ state: jobList, "order-state": orderList })) {
  for (const [state, name] of stateNames.entries())
    if (list?.state.includes(state)) byId(id).append(new Option(`Only ${name}`, String(state)));
}
for (const id of ["search", "machine", "state"]) byId(id).addEventListener("input", filterJobs);
for (const id of ["order-search", "order-state"]) byId(id)?.addEventListener("input", filterOrders);
onClick("by-machine", () => showRows(null));
onClick("by-order", () => showRows(0));
onClick("page-back", () => showRows((firstOrder ?? 0) - ORDERS_IN_VIEW));
onClick("page-on", () => showRows((firstOrder ?? 0) + ORDERS_IN_VIEW));
onClick("list-late", listLate);
onClick("print", () => print());
addEventListener("beforeprint", preparePrinting);
showView();
