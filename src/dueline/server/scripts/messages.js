// Shows the library's messages. Where one names an option of the command line, it leads to the page's own control.
import { all, button, byId, field, fill, make } from "./dom.js";
import { Refusal, send } from "./server.js";
import { go } from "./steps.js";

const FLAG = /(--[a-z][a-z-]+(?: '[^']*=[^']*'| [\w.]+=(?:'[^']*'|"[^"]*"|[^\s,]*[^\s,.])?)?)/;
/** @type {Record<string, string>} */
const ELSEWHERE = {
  column: "the picker above the column",
  leave_out: "“Not used” in its picker",
  sheet: "the picker beside the table's name",
  column_unit: "a unit in the column's header",
  setups: "a table of changeovers",
  routing: "a table of routings",
  calendar: "a table of shifts",
  downtime: "a table of downtime",
};
const TOAST_MS = 5000;
let timer = 0;

/** @param {string} text @returns {(Node | string)[]} */
export const worded = (text) => text.split(FLAG).map((part, index) => (index % 2 ? control(part) : part));

/** @param {string} flag */
function control(flag) {
  const name = flag.slice(2).split(" ")[0].replaceAll("-", "_");
  if (Object.hasOwn(ELSEWHERE, name)) return ELSEWHERE[name];
  const input = field(byId("options"), name);
  if (!input) return flag;
  const title = input.closest(input.type === "radio" ? "fieldset" : "label")?.firstElementChild;
  const lead = () => {
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
    go("shop");
    input.closest("details")?.setAttribute("open", "");
    input.focus();
  };
  return button(`“${(title?.textContent || title?.nextElementSibling?.textContent) ?? name}”`, lead, "link");
}

/** @param {string} text */
export const error = (text) => make("p", { className: "caution", role: "alert" }, ...worded(text));

/** @param {string} text */
export const warning = (text) => make("p", { className: "doubt" }, make("strong", {}, "Warning: "), ...worded(text));

/** A failure stays until it is dismissed or the planner does something else. @param {string} text */
export function toast(text, failed = false) {
  const box = byId("toast");
  clearTimeout(timer);
  box.hidden = !text;
  box.classList.toggle("failed", failed);
  fill(all("p", box)[0], ...worded(text));
  if (!failed) timer = setTimeout(() => toast(""), TOAST_MS);
}

/**
 * Runs something that the server may refuse, and says why in the open dialog or else at the foot of the page.
 * @param {() => Promise<unknown>} act @returns {Promise<boolean>} Whether it was done.
 */
export async function attempt(act) {
  const line = all("dialog[open] .caution")[0];
  toast("");
  if (line) line.hidden = true;
  try {
    await act();
    return true;
  } catch (failure) {
    if (!(failure instanceof Refusal)) throw failure;
    if (line) fill(line, ...worded(failure.message)).hidden = false;
    else toast(failure.message, true);
    return false;
  }
}

/** @param {Parameters<typeof send>[0]} command */
export const ask = (command) => attempt(() => send(command));
/** @param {string} action */
export const simply = (action) => ask({ do: "simply", action });
/** @param {import("./types.js").Edit} edit */
export const change = (edit) => ask({ do: "change", edit });

all("#toast button")[0].addEventListener("click", () => toast(""));
