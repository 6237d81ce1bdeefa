// The library's messages name options of the command line. Here each becomes the page's own way to the same end.
import { button, byId, field } from "./dom.js";
import { fieldTitle } from "./fields.js";
import { go } from "./steps.js";

/** @typedef {(options: (now: import("./types.js").Options) => object, label: string) => unknown} Choose */

const VALUE = String.raw`"[^"]*"|'[^']*'|[\w.]+=(?:[^\s,;]*[^\s,;.])?`;
const WITH_VALUE = `--(?:column-unit|column|leave-out|sheet) (?:${VALUE})|--goal (?:on-time|asap|balanced)`;
const FLAG = new RegExp(String.raw`(${WITH_VALUE}|\b[a-z_]+=HEADER|(?<![\w"-])--[a-z][a-z-]+)`);
/** @type {Record<string, string>} */
const ELSEWHERE = {
  column: "the picker above the column",
  leave_out: "“Not used” in its picker",
  sheet: "the picker beside the table's name",
  column_unit: "a unit in the column's header, such as (h)",
  setups: "a table of changeovers",
  routing: "a table of each product's steps",
  calendar: "a table of shifts",
  downtime: "a table of downtime",
};

/** @param {string} text @param {Choose} choose @returns {(Node | string)[]} */
export function withControls(text, choose) {
  const picking = text
    .replaceAll("--machines a file", "a table of machines")
    .replace(/\b([Gg])ive (?=--(column|goal|leave-out|sheet)\b(?!-))/g, (_, first) =>
      first === "G" ? "Choose " : "choose ",
    );
  return picking.split(FLAG).map((part, index) => (index % 2 ? control(part, choose) : part));
}

/** @param {string} flag @param {Choose} choose */
function control(flag, choose) {
  const [, word, quoted] = flag.match(/^--([a-z-]+) ?(.*)/s) ?? [flag, "column", flag];
  const [name, value] = [word.replaceAll("-", "_"), quoted.replace(/^["']|["']$/g, "")];
  if (name === "column" && value.includes("=")) return columnControl(value, choose);
  if (name === "leave_out" && value) {
    const leave = () => choose(({ leave_out }) => ({ leave_out: [...leave_out, value] }), `Leave out ${value}`);
    return button("“Not used”", leave, "link");
  }
  return Object.hasOwn(ELSEWHERE, name) ? ELSEWHERE[name] : (shopControl(name, value) ?? flag);
}

/** A choice that is spelled out takes one click. @param {string} pair Such as "due=HEADER". @param {Choose} choose */
function columnControl(pair, choose) {
  const [name, header] = pair.split(/=(.*)/s);
  const title = `“${fieldTitle(name)}”`;
  if (header === "HEADER") return `${title} above its column`;
  const words = !header ? `no ${title} at all` : header === "#row" ? "steps in row order" : `${header} as ${title}`;
  const apply = () => choose(({ columns }) => ({ columns: { ...columns, [name]: header } }), `Choose ${words}`);
  return button(words, apply, "link");
}

/** Leads to a field of the second step. @param {string} name @param {string} value */
function shopControl(name, value) {
  const form = byId("options");
  const input =
    /** @type {HTMLElement | null} */ (value && form.querySelector(`[value="${value}"]`)) || field(form, name);
  if (!input) return null;
  const lead = () => {
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
    go("shop");
    input.closest("details")?.setAttribute("open", "");
    input.closest("label")?.removeAttribute("hidden");
    input.focus({ preventScroll: true });
    input.scrollIntoView({ block: "center" });
  };
  return button(`“${input.closest("label")?.querySelector("span")?.textContent}”`, lead, "link");
}
