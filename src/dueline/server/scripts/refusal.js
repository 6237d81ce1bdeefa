// Shows why the files cannot be read yet. Where one answer from the planner would do, it asks for that.
/** @import { Notice, Reading } from "./types.js" */
import { button, make } from "./dom.js";
import { fieldTitle } from "./fields.js";
import { ask, error, lead, worded } from "./messages.js";
import { chooseField } from "./sheets.js";

const UNITS = { s: "Seconds", min: "Minutes", h: "Hours", d: "Days" };
/** The codes of the refusals that naming one column would settle. */
const LACKING_COLUMN = ["no-duration-column", "no-quantity-column", "no-family-column", "no-priority-column"];

/** @param {Reading} reading */
export function refusalView({ error: refusal, tables: [jobs] }) {
  if (!refusal) return null;
  const remedy = refusal.parts.filter((part) => typeof part !== "string").find(({ option }) => option === "columns");
  const field = LACKING_COLUMN.includes(refusal.code) && remedy?.value === null && remedy.key;
  if (field && jobs?.choices.includes(field)) {
    const answers = jobs.columns
      .filter(({ fields }) => !fields.length)
      .map((column) => button(column.header || `Column ${column.position}`, () => chooseField(jobs, column, field)));
    const wanted = field === "duration" ? "says how long each job takes" : `is “${fieldTitle(field)}”`;
    return question(`Which column ${wanted}?`, answers, refusal);
  }
  if (refusal.code !== "no-unit") return error(refusal);
  const answers = Object.entries(UNITS).map(([unit, title]) =>
    button(title, () => ask({ do: "choose", options: { unit }, label: `Read plain numbers as ${title}` })),
  );
  const under = refusal.place?.column ? ` under “${refusal.place.column}”` : "";
  return question(`What unit are the numbers${under} in?`, answers, refusal);
}

/** @param {string} text @param {Node[]} answers @param {Notice} refusal */
function question(text, answers, refusal) {
  const rest = make("details", {}, make("summary", {}, "None of these?"), ...worded(refusal));
  return make("div", { className: "doubt" }, lead(text), make("div", { className: "controls" }, ...answers), rest);
}
