// Shows why the files cannot be read yet. Where one answer from the planner would do, it asks for that.
/** @import { Notice, Reading } from "./types.js" */
import { button, make } from "./dom.js";
import { formatField } from "./fields.js";
import { ask, renderError, renderLead, renderWords } from "./messages.js";
import { chooseField } from "./sheets.js";

const UNITS = { s: "Seconds", min: "Minutes", h: "Hours", d: "Days" };
/** The codes of the refusals that naming one column would settle. */
const LACKING_COLUMN = ["no-duration-column", "no-quantity-column", "no-family-column", "no-priority-column"];

/** @param {Reading} reading */
export function renderRefusal({ error: refusal, tables: [jobs] }) {
  if (!refusal) return null;
  const remedy = refusal.parts.filter((part) => typeof part !== "string").find(({ option }) => option === "columns");
  const field = LACKING_COLUMN.includes(refusal.code) && remedy?.value === null && remedy.key;
  if (field && jobs?.choices.includes(field)) {
    const answers = jobs.columns
      .filter(({ fields }) => !fields.length)
      .map((column) => button(column.header || `Column ${column.position}`, () => chooseField(jobs, column, field)));
    const wanted = field === "duration" ? "says how long each job takes" : `is “${formatField(field)}”`;
    return renderQuestion(`Which column ${wanted}?`, answers, refusal);
  }
  if (refusal.code !== "no-unit") return renderError(refusal);
  const answers = Object.entries(UNITS).map(([unit, title]) =>
    button(title, () => ask({ do: "choose", options: { unit }, label: `Read plain numbers as ${title}` })),
  );
  const under = refusal.place?.column ? ` under “${refusal.place.column}”` : "";
  return renderQuestion(`What unit are the numbers${under} in?`, answers, refusal);
}

/** @param {string} text @param {Node[]} answers @param {Notice} refusal */
function renderQuestion(text, answers, refusal) {
  const rest = make("details", {}, make("summary", {}, "None of these?"), ...renderWords(refusal));
  return make(
    "div",
    { className: "doubt" },
    renderLead(text),
    make("div", { className: "controls" }, ...answers),
    rest,
  );
}
