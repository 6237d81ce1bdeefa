// What the page needs of elements beyond the report: forms, dialogs, and keeping the planner's place.
/** @import { Child } from "../../report/scripts/elements.js" */
import { byId, make } from "../../report/scripts/elements.js";

export * from "../../report/scripts/elements.js";

/** @param {string} selector @param {ParentNode} within */
export const all = (selector, within = document) => [
  .../** @type {NodeListOf<HTMLInputElement>} */ (within.querySelectorAll(selector)),
];

/** A form's control. @param {Element} form @param {string} name */
export const field = (form, name) => all(`[name="${name}"]`, form)[0];

/** The words of a control's label, in quotation marks. @param {Element} control */
export const getTitle = (control) => `“${control.closest("label")?.querySelector("span")?.textContent}”`;

/** @param {string} text @param {() => unknown} act */
export const button = (text, act, className = "") => make("button", { type: "button", className, onclick: act }, text);

/** @param {Element} form @param {() => unknown} act */
export function onSubmit(form, act) {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    act();
  });
}

/** What a control has in common with the one that is built in its place. @param {Element} control */
const identify = (control) =>
  control.id ||
  [control.closest("[id]")?.id, control.closest("li")?.firstChild?.textContent, control.textContent].join("\n");

/** Keeps the focus, and what is unfolded, while parts of the page are built again. @param {() => void} rebuild */
export function keepPlace(rebuild) {
  const [focused, unfolded] = [all(":focus"), all("details[open] > summary")].map((controls) =>
    controls.map((old) => ({ old, identity: identify(old) })),
  );
  const around = focused[0]?.old.parentElement?.closest("[tabindex]");
  rebuild();
  const findNew = (/** @type {{old: Element, identity: string}} */ { old, identity }) =>
    old.isConnected ? undefined : all(old.tagName).find((each) => identify(each) === identity);
  for (const summary of unfolded) findNew(summary)?.parentElement?.setAttribute("open", "");
  if (document.activeElement === document.body) focused.map(findNew)[0]?.focus({ preventScroll: true });
  if (focused.length) recoverFocus(around);
}

/** Where the focus has lost its control, gives it to the nearest thing in sight. @param {Element | null} [around] */
export function recoverFocus(around) {
  const isShown = (/** @type {Element | null | undefined} */ each) => each?.getClientRects().length;
  if (document.activeElement !== document.body && isShown(document.activeElement)) return;
  const next = /** @type {HTMLElement | undefined} */ ([around, byId("chart"), ...all("h1")].find(isShown));
  next?.focus({ preventScroll: true });
}

/** @param {string} id */
export const getDialog = (id) => /** @type {HTMLDialogElement} */ (document.getElementById(id));

/** @param {string[]} titles @param {Child[][]} rows */
export function renderTable(titles, rows) {
  const head = make("thead", {}, make("tr", {}, ...titles.map((title) => make("th", {}, title))));
  const lines = rows.map((cells) => make("tr", {}, ...cells.map((cell) => make("td", {}, cell))));
  return make("div", { className: "scroller" }, make("table", {}, head, make("tbody", {}, ...lines)));
}
