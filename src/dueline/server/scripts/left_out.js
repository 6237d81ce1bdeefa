// The warning about a column that is not used. Where naming that very column would settle it, one click does.
/** @import { Message } from "./types.js" */
import { button, make } from "./dom.js";
import { formatField } from "./fields.js";
import { changeOptions, renderPlainWarning } from "./messages.js";
import { chooseColumn } from "./remedies.js";

const MOST_HEADERS = 3;
/** For other topics the remedy is a table, an option or another column, and the warning's own words say which. */
const OWN_COLUMN = ["dates", "machines", "waits", "status", "releases", "costs", "times", "steps", "sizes"];

/** @param {Message} message */
export function renderWarning(message) {
  if (typeof message === "string" || message.code !== "column-left-out") return renderPlainWarning(message);
  const { topic = "", headers = [], looks_like } = message.facts ?? {};
  const fields = message.parts.flatMap(
    (part) => (typeof part !== "string" && part.option === "columns" && part.key) || [],
  );
  if (!OWN_COLUMN.includes(topic) || !fields.length || headers.length > MOST_HEADERS)
    return renderPlainWarning(message);
  const isOne = headers.length === 1;
  const names = headers.map((header) => `“${header}”`).join(", ");
  const finding = isOne
    ? `The column ${names} looks like ${looks_like}`
    : `The columns ${names} look like ${looks_like}`;
  const choices = headers.flatMap((header) =>
    fields.map((field) => {
      const label = `Read ${header} as ${formatField(field)}`;
      return button(label, () => chooseColumn(field, header, label, changeOptions));
    }),
  );
  const leave = () =>
    changeOptions(({ leave_out }) => ({ leave_out: [...leave_out, ...headers] }), `Leave out ${headers.join(", ")}`);
  return make(
    "div",
    { className: "doubt" },
    make("p", {}, make("strong", {}, "Warning: "), `${finding}, but the plan does not use ${isOne ? "it" : "them"}.`),
    make("div", { className: "controls" }, ...choices, button(isOne ? "Leave it out" : "Leave them out", leave)),
  );
}
