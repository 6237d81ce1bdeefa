// A table of the planner's files, with a picker for what it is and one for each column.
/** @import { BadCell, Table, TableColumn } from "./types.js" */
import { button, make } from "./dom.js";
import { formatField, KINDS } from "./fields.js";
import { changeOptions, renderWords } from "./messages.js";
import { state } from "./server.js";

const FIRST_ROWS = 6;
const MOST_SKIPPED = 8;

/** @param {Table} table @param {number} index */
export function renderSheet(table, index) {
  const { tables, bad_cells } = state.reading;
  const bad = bad_cells.filter(({ file, sheet }) => file === table.file && sheet === table.sheet);
  const body = make("tbody");
  /** @param {number} count */
  const list = (count) => {
    const shown = table.rows.filter((row, at) => at < count || bad.some((cell) => cell.row === row.number));
    body.replaceChildren(...shown.map((row) => renderRow(table, row, bad)));
    more.hidden = shown.length === table.rows.length;
  };
  const more = button("Show more rows", () => list(Infinity), "link");
  list(table.kind ? FIRST_ROWS : 2);
  const heads = table.columns.map((column) => renderHeader(table, column, `column-${index}-${column.position}`));
  const grid = make("table", {}, make("thead", {}, make("tr", {}, make("th", {}, "Row"), ...heads)), body);
  const title = make("h2", {}, make("bdi", {}, table.sheet ?? table.file));
  const rows =
    table.row_count === null ? "" : `${table.row_count.toLocaleString("en")} row${table.row_count === 1 ? "" : "s"}`;
  const facts = make("span", { className: "note" }, [table.sheet && table.file, rows].filter(Boolean).join(", "));
  return make(
    "section",
    { className: "sheet" },
    make("div", { className: "bar" }, title, tables.length > 1 && renderKindPicker(table, `kind-${index}`), facts),
    heads.length > 0 && make("div", { className: "scroller", tabIndex: 0 }, grid),
    make("p", { className: "note" }, more, " ", describeLeftOut(table)),
  );
}

/** @param {Table} table */
function describeLeftOut({ skipped, hidden_columns }) {
  const lines = skipped.slice(0, MOST_SKIPPED).map(({ row, reason }) => `Row ${row} is left out as ${reason}.`);
  if (skipped.length > MOST_SKIPPED) lines.push("So are further rows.");
  if (hidden_columns) lines.push(`${hidden_columns} further columns are not shown.`);
  return lines.join(" ");
}

/** @param {Table} table @param {Table["rows"][number]} row @param {BadCell[]} bad */
function renderRow({ columns }, { number, cells }, bad) {
  const views = columns.map(({ position, fields }, at) => {
    const fault = bad.find((cell) => cell.row === number && cell.position === position);
    const reason = fault?.reason && make("small", {}, ...renderWords(fault.reason));
    return make("td", { className: fault ? "bad" : fields.length ? "" : "unused" }, cells[at], reason);
  });
  return make("tr", {}, make("th", { scope: "row" }, String(number)), ...views);
}

/** @param {Table} table @param {TableColumn} column @param {string} id */
function renderHeader(table, column, id) {
  const { fields, doubtful, header, position } = column;
  const name = header || `Column ${position}`;
  const head = make("th", { scope: "col", className: doubtful ? "doubtful" : fields.length ? "" : "unused" }, name);
  if (!table.kind) return head;
  const picker = make("select", { id, ariaLabel: `Read ${name} as` });
  // A choice of its own stands for what no single field says, so that "Not used" can confirm a doubt.
  const isPlain = fields.length === 1 && table.choices.includes(fields[0]);
  if (doubtful) picker.append(new Option("Not used?", "?"));
  else if (fields.length && !isPlain) picker.append(new Option(fields.map(formatField).join(" and "), "?"));
  picker.append(new Option("Not used", ""));
  const choices = table.choices.map((field) => new Option(formatField(field), field));
  picker.append(...choices.sort((one, other) => one.text.localeCompare(other.text)));
  if (isPlain) picker.value = fields[0];
  picker.addEventListener("change", () => chooseField(table, column, picker.value));
  head.append(picker);
  return head;
}

/** @param {Table} table @param {TableColumn} column @param {string} field Empty to leave the column out. */
export function chooseField(table, { header, position, fields }, field) {
  const isUnique = header && table.columns.filter((column) => column.header === header).length === 1;
  // A header still finds its column when tomorrow's export has them in another order.
  const name = isUnique ? header : `#${position}`;
  const label = field ? `Read ${name} as ${formatField(field)}` : `Leave out ${name}`;
  changeOptions((options) => {
    const others = Object.entries(options.columns).filter(
      ([each, given]) => !(given === name && table.choices.includes(each)),
    );
    const columns = Object.fromEntries(field ? [...others, [field, name]] : others);
    const rest = options.leave_out.filter((each) => each !== name);
    // leave_out holds for every table, so a header that another one uses is only released from its fields.
    const isShared = state.reading.tables
      .filter(({ file, sheet }) => file !== table.file || sheet !== table.sheet)
      .some((each) => each.columns.some((column) => column.fields.length && column.header === header));
    if (!field && isShared) for (const each of fields.filter((one) => table.choices.includes(one))) columns[each] = "";
    return { columns, leave_out: field || isShared ? rest : [...rest, name] };
  }, label);
}

/** @param {Table} table @param {string} id */
function renderKindPicker({ sheet, file, kind }, id) {
  const name = sheet ?? file;
  const options = Object.entries(KINDS).map(([each, title]) => new Option(title, each));
  const picker = make("select", { id, ariaLabel: `Read the table ${name} as` }, ...options, new Option("Not used", ""));
  picker.value = kind ?? "";
  picker.addEventListener("change", () => {
    const { value } = picker;
    const label = value ? `Read ${name} as ${KINDS[value]}` : `Leave out ${name}`;
    changeOptions((options) => {
      const others = Object.entries(options.sheets).filter(([, given]) => given !== name);
      const rest = options.leave_out.filter((each) => each !== name);
      const sheets = Object.fromEntries(value ? [...others, [value, name]] : others);
      return { sheets, leave_out: value ? rest : [...rest, name] };
    }, label);
  });
  return picker;
}
