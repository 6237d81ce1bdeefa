// What stands beside and below the chart: what is late, what has changed, how sure we are, and the lists.
/** @import { ChartEditor } from "./editor.js" */
/** @import { Overview, ScheduleView, State } from "./types.js" */
import { Listing } from "../../report/scripts/table.js";
import { all, button, byId, fill, make, renderTable } from "./dom.js";
import { ask, renderLead, renderLine, renderWords, runAction } from "./messages.js";

const COST = "Cost is a score to compare plans by: lower is better. It is money only if your rates are.";
const [MARGIN, ASAP] = [{ option: "margin" }, { option: "goal", value: "asap" }];
const JUST_IN_TIME = {
  parts: ["Orders are planned to end just in time. For slack, set a ", MARGIN, " or choose ", ASAP, "."],
};

/** @type {Listing | undefined} */
let listing;

/** @param {ChartEditor} editor @param {number} job */
function reveal(editor, job) {
  editor.reach(editor.chart.plan.left[job]);
  editor.select(job);
  byId("overview").scrollIntoView({ block: "nearest" });
  editor.chart.canvas.focus({ preventScroll: true });
}

/** @param {ChartEditor} editor */
export function showFindings(editor) {
  const { view } = editor;
  const late = view.late.map(({ job, name, by, why }) => {
    const title = button(name, () => reveal(editor, job), "link");
    return make("li", {}, title, ` by ${by}`, make("details", {}, make("summary", {}, "Why?"), why));
  });
  byId("late").classList.toggle("warning", late.length > 0 || view.promises.some(({ kept }) => !kept));
  showPromises(editor);
  fill(byId("late"), make("h3", {}, "What is late"), renderLead(view.lateness), make("ul", {}, ...late));
  fill(byId("plan-notes"), make("p", {}, ...view.notes.flatMap((note) => [...renderWords(note), " "])));
  const { titles = [], moves = [], unlisted = 0 } = view.changes ?? {};
  const heading = unlisted ? `What moved: the first ${moves.length}` : "What moved";
  fill(byId("moves"), make("h2", {}, heading), renderTable(titles, moves)).hidden = !moves.length;
  showKey(editor);
  showListing(editor);
}

/** @param {ChartEditor} editor */
function showPromises(editor) {
  const items = editor.view.promises.map(({ job, order, kept, text }) => {
    const title = button(order, () => reveal(editor, job), "link");
    return make("li", { className: kept ? "" : "missed" }, title, ` ${text}`);
  });
  fill(byId("promises"), make("h3", {}, "Promises"), make("ul", {}, ...items)).hidden = !items.length;
}

/** The parts that also depend on the edits and on the search. @param {ScheduleView} view @param {State} state */
export function showSummary({ changes, certainty, proven }, { overview, undo, search, options }) {
  const longer = !proven && !search && button("Search 30 s longer", () => runAction("improve"));
  const notes = [COST, ...(options.goal === "asap" || options.margin ? [] : [JUST_IN_TIME])];
  const asides = notes.map((text) => make("p", { className: "note" }, ...renderWords(text)));
  fill(
    byId("sure"),
    make("h3", {}, "How sure we are"),
    renderLead(certainty[0]),
    renderLine(certainty[1]),
    longer,
    ...asides,
  );
  const lists = (changes?.lists ?? []).map(([title, names]) =>
    make("p", { className: "note" }, make("b", {}, `${title}: `), names),
  );
  fill(
    byId("changes"),
    changes && make("h3", {}, changes.overall ? "The last change" : "What changed"),
    changes && undo && make("p", { id: "last-change" }, `${undo}.`),
    changes && renderLead(changes.counts),
    ...(changes?.cost ?? []).map(renderLine),
    ...lists,
    ...(changes?.overall ? [make("h3", {}, "All changes together"), renderLine(changes.overall)] : []),
    ...renderEdits(overview),
  );
}

/** The newest first. @param {Overview} overview */
export function renderEdits({ changes }) {
  const items = changes.map(({ text, edit, since, is_forced }) => {
    // A forced change goes with the one that forced it.
    const withdraw = !is_forced && button("Take back", () => ask({ do: "withdraw", edit }), "link");
    const words = [is_forced && make("strong", {}, "Forced: "), text, since && make("small", {}, ` (since ${since})`)];
    return make("li", { className: is_forced ? "forced" : "" }, make("span", {}, ...words), withdraw);
  });
  return items.length ? [make("h3", {}, "Your changes"), make("ul", { className: "edits" }, ...items.reverse())] : [];
}

/** @param {ChartEditor} editor */
function showKey({ view: { key, chart, changes, assumed } }) {
  /** @type {[unknown, string, string][]} */
  const marks = [
    [chart.setupLeft, "setup", "Setup"],
    [chart.closed.some((edges) => edges.length), "closed", "Closed"],
    [chart.stops, "down", "Down"],
    [chart.ready, "wait", "Wait"],
    [chart.aim, "window margin", "Safety margin"],
    [changes?.shadows.length, "moved", "Moved"],
    [changes?.fresh.length, "fresh", "New"],
    [assumed.length, "assumed", "Assumed running"],
    [chart.fixed, "", "◆ Fixed"],
    [chart.due, "", "▲ Due date"],
    [chart.promises?.some(({ kept }) => kept), "flag kept", "Promise kept"],
    [chart.promises?.some(({ kept }) => !kept), "flag missed", "Promise missed"],
    [chart.loads, "", "% Load"],
  ];
  const states = Object.entries(key).map(([state, words]) => [`state-${state}`, words]);
  const entries = [...states, ...marks.filter(([used]) => used).map(([, className, words]) => [className, words])];
  const items = entries.map(([className, words]) => make("li", {}, className && make("i", { className }), words));
  fill(byId("key"), ...items);
}

/** @param {ChartEditor} editor */
function showListing(editor) {
  const { chart } = editor;
  const { orders, stateNames } = chart.plan;
  const things = orders ? "orders" : "jobs";
  byId("listing-title").textContent = orders ? "Orders" : "Jobs";
  fill(all("#listing .scroller")[0], make("table", {}, make("tbody")));
  fill(byId("more"), make("button", { className: "link more" }, "Show more"));
  const onPick = (/** @type {number} */ row) => reveal(editor, orders ? (chart.steps[row].at(-1) ?? 0) : row);
  const onChange = () => {
    const found = listing?.found.flatMap((row) => (orders ? chart.steps[row] : [row])) ?? [];
    chart.matching = found.length < chart.plan.state.length ? new Set(found) : null;
    chart.redraw();
  };
  const sorting = listing?.sorting;
  listing = new Listing(byId("listing"), orders ?? chart.plan, { things, stateNames, onPick, onChange });
  const column = listing.columns.find(({ title }) => title === sorting?.column?.title);
  if (sorting && column) listing.sortBy(column, sorting.direction);
  if (byId("find").value) find();
}

const find = () => listing?.filter(byId("find").value, () => true);
byId("find").addEventListener("input", find);
