// One list of what the export changed, where it differs from the planner, and what is only assumed.
/** @import { Overview, ReviewItem } from "./types.js" */
import { button, byId, fill, make } from "./dom.js";
import { ask } from "./messages.js";

/** The kinds that need a decision. They come first, and cannot be folded away. @type {Record<string, string>} */
const PRESSING = { conflict: "Conflict", stopped: "Held up" };
/** @type {Record<string, string>} */
const GROUPS = {
  reopened: "Open again",
  date: "Dates",
  quantity: "Quantities",
  new: "New",
  gone: "Gone",
  done: "Done",
  running: "Assumed running",
  assumed: "Assumed done",
};
/** A longer list begins folded, so that the chart stays in sight. */
const MOST_UNFOLDED = 5;
/** Whether each group is open, where the planner has chosen. @type {Map<string, boolean>} */
const unfolded = new Map();

/** @param {ReviewItem} item */
function renderItem({ kind, text, choices = [] }) {
  const buttons = choices.map(({ label, command }) => button(label, () => ask(command)));
  const words = make("span", {}, kind in PRESSING && make("strong", {}, `${PRESSING[kind]}: `), text);
  return make("li", {}, words, buttons.length > 0 && make("span", { className: "controls" }, ...buttons));
}

/** @param {string} kind @param {ReviewItem[]} items @param {boolean} isShort */
function renderGroup(kind, items, isShort) {
  const names = make("span", { className: "note" }, items.map(({ subject }) => subject).join(", "));
  const summary = make("summary", { id: `review-${kind}` }, make("b", {}, `${GROUPS[kind]} (${items.length})`), names);
  const list = make("ul", {}, ...items.map(renderItem));
  const group = make("details", { open: unfolded.get(kind) ?? isShort }, summary, list);
  summary.addEventListener("click", () => unfolded.set(kind, !group.open));
  return group;
}

/** @param {Overview} overview */
export function showReview({ review, assumed }) {
  /** @param {ReviewItem} item */
  const findGroup = ({ kind, subject }) => (kind === "assumed" && assumed.includes(subject) ? "running" : kind);
  const pressing = review.filter(({ kind }) => kind in PRESSING);
  const groups = Object.keys(GROUPS).map((kind) => {
    const items = review.filter((item) => findGroup(item) === kind);
    return items.length > 0 && renderGroup(kind, items, review.length <= MOST_UNFOLDED);
  });
  const first = pressing.length > 0 && make("ul", { className: "pressing" }, ...pressing.map(renderItem));
  fill(byId("review"), make("h3", {}, "To look over"), first, ...groups).hidden = !review.length;
}
