// A notice offers remedies, which are changes to options. Here each becomes the page's own way to the same end.
/** @import { Options, Remedy } from "./types.js" */
import { all, button, getTitle } from "./dom.js";
import { formatField } from "./fields.js";
import { go } from "./steps.js";

/** @typedef {(options: (now: Options) => object, label: string) => unknown} Choose */

/** What stands for the options that have no field in the form of the shop. @type {Record<string, string | undefined>} */
const ELSEWHERE = {
  columns: "the picker above the column",
  leave_out: "“Not used” in its picker",
  sheet: "the picker beside the table's name",
  sheets: "the picker beside the table's name",
  column_units: "a unit in the column's header, such as (h)",
  setups: "a table of changeovers",
  routing: "a table of each product's steps",
  calendar: "a table of shifts",
  downtime: "a table of downtime",
};

/** A button, or else words for where to look. @param {Remedy} remedy @param {Choose} choose */
export function renderRemedy({ option, key, value = null, placeholder, flag = "" }, choose) {
  if (option === "columns" && key) return renderColumnChoice(key, value, choose);
  // The placeholder stands for a file, which the field for machines does not take.
  if (option === "machines" && placeholder) return "a table of machines";
  if (option === "leave_out" && value) {
    const leave = () => choose(({ leave_out }) => ({ leave_out: [...leave_out, value] }), `Leave out ${value}`);
    return button("“Not used”", leave, "link");
  }
  return ELSEWHERE[option] ?? linkToField(option, value) ?? flag;
}

/** A choice that is spelled out takes one click. @param {string} name @param {string | null} header @param {Choose} choose */
function renderColumnChoice(name, header, choose) {
  const title = `“${formatField(name)}”`;
  if (header === null) return `${title} in the picker above its column`;
  const words = !header ? `no ${title} at all` : header === "#row" ? "steps in row order" : `${header} as ${title}`;
  return button(words, () => chooseColumn(name, header, `Choose ${words}`, choose), "link");
}

/** @param {string} name @param {string} header @param {string} label @param {Choose} choose */
export const chooseColumn = (name, header, label, choose) =>
  choose(({ columns }) => ({ columns: { ...columns, [name]: header } }), label);

/** Leads to a field of the second step. @param {string} name @param {string | null} value */
function linkToField(name, value) {
  const inputs = all(`#options [name="${name}"]`);
  const input = inputs.find((each) => each.value === value) ?? inputs[0];
  if (!input) return null;
  const lead = () => {
    for (const dialog of document.querySelectorAll("dialog")) dialog.close();
    go("shop");
    input.closest("details")?.setAttribute("open", "");
    input.closest("label")?.removeAttribute("hidden");
    input.focus({ preventScroll: true });
    input.scrollIntoView({ block: "center" });
  };
  const choice = input instanceof HTMLSelectElement && [...input.options].find((each) => each.value === value);
  return button(getTitle(input) + (choice ? ` (${choice.text})` : ""), lead, "link");
}
