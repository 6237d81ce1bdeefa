// Shows why the files cannot be read yet. Where one answer from the planner would do, it asks for that.
/** @import { Reading } from "./types.js" */
import { button, make } from "./dom.js";
import { fieldTitle } from "./fields.js";
import { ask, error, worded } from "./messages.js";
import { chooseField } from "./sheets.js";

const UNITS = { s: "Seconds", min: "Minutes", h: "Hours", d: "Days" };

/** @param {Reading} reading */
export function refusalView({ error: refusal, tables: [jobs], bad_cells }) {
  if (!refusal) return null;
  const field = refusal.match(/^[^\n]*? Name it with --column ([a-z_]+)=HEADER\./)?.[1];
  if (field && jobs?.choices.includes(field)) {
    const answers = jobs.columns
      .filter(({ fields }) => !fields.length)
      .map((column) => button(column.header || `Column ${column.position}`, () => chooseField(jobs, column, field)));
    const wanted = field === "duration" ? "says how long each job takes" : `is “${fieldTitle(field)}”`;
    return question(`Which column ${wanted}?`, answers, refusal);
  }
  const unitless = refusal.match(/^[^\n]*?(?:column "([^"]*)"[^\n]*)?numbers have no unit/);
  if (unitless) {
    const answers = Object.entries(UNITS).map(([unit, title]) =>
      button(title, () => ask({ do: "choose", options: { unit }, label: `Read plain numbers as ${title}` })),
    );
    return question(`What unit are the numbers${unitless[1] ? ` under “${unitless[1]}”` : ""} in?`, answers, refusal);
  }
  // Bad cells are marked where they stand, so the first is enough here.
  const lines = refusal.split("\n");
  const areMarked = lines.length > 2 && bad_cells.length > 1 && bad_cells.every(({ row }) => row !== null);
  const advice =
    "They are red in the tables. First check what each column is taken for; if that is right, mend your file.";
  return error(areMarked ? `${lines[0]} ${advice}\n${lines[1]}` : refusal);
}

/** @param {string} text @param {Node[]} answers @param {string} refusal */
function question(text, answers, refusal) {
  return make(
    "div",
    { className: "doubt" },
    make("p", { className: "lead" }, text),
    make("div", { className: "controls" }, ...answers),
    make("details", {}, make("summary", {}, "None of these?"), ...worded(refusal)),
  );
}
