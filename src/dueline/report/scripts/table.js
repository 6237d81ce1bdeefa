// A table to sort and search. Only its first rows are in the document, which keeps thousands of them quick.
/** @import { Column } from "./types.js" */
import { make } from "./elements.js";
import { range } from "./rows.js";

const PAGE_ROWS = 100;
// A cell of up to this many letters, such as a date or a part number, is not wrapped on paper.
const LONGEST_UNWRAPPED = 16;
const ALPHABET = new Intl.Collator(undefined, { numeric: true });

export class Listing {
  /** The rows that pass the filter, in the order shown. @type {number[]} */
  found;
  /** @type {Column | undefined} */
  #column;
  #direction = 1;
  /** @type {string[] | undefined} */
  #searchable;

  /**
   * @param {HTMLElement} section Holds an empty table, a `.count` and a `.more` button.
   * @param {{columns: Column[], state: number[]}} content
   * @param {{things: string, stateNames: string[], onPick: (row: number) => void, onChange: () => void}} options
   */
  constructor(section, { columns, state }, options) {
    const part = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (section.querySelector(selector));
    this.table = /** @type {HTMLTableElement} */ (part("table"));
    this.count = part(".count");
    this.more = part(".more");
    this.columns = columns;
    this.state = state;
    this.options = options;
    this.found = range(0, state.length);
    const header = this.table.createTHead().insertRow();
    for (const column of columns) {
      // Of these, people look for the worst.
      const first = ["early", "late", "cost", "fee"].includes(column.key) ? -1 : 1;
      const onclick = () => this.sortBy(column, column === this.#column ? -this.#direction : first);
      header.append(
        make("th", { className: column.values ? "number" : "" }, make("button", { onclick }, column.title)),
      );
    }
    this.more.addEventListener("click", () => this.listMore(5 * PAGE_ROWS));
    this.listMore(PAGE_ROWS);
  }

  /** The column that the rows are sorted by, if any, and 1 for ascending or -1 for descending. */
  get sorting() {
    return { column: this.#column, direction: this.#direction };
  }

  /** @param {string} search Words that must all stand in a row's text. @param {(row: number) => boolean} passes */
  filter(search, passes) {
    const words = search.toLowerCase().split(/\s+/).filter(Boolean);
    const texts = this.columns.filter((column) => !column.values);
    if (words.length)
      this.#searchable ??= this.state.map((_, row) => texts.map(({ cells }) => cells[row].toLowerCase()).join("\n"));
    const has = (/** @type {number} */ row) => words.every((word) => this.#searchable?.[row].includes(word));
    this.found = range(0, this.state.length).filter((row) => passes(row) && has(row));
    this.#relist();
  }

  /** @param {Column | undefined} column @param {number} direction */
  sortBy(column, direction) {
    [this.#column, this.#direction] = [column, direction];
    this.columns.forEach((each, index) => {
      const order = each !== column ? "none" : direction > 0 ? "ascending" : "descending";
      this.table.rows[0].cells[index].setAttribute("aria-sort", order);
    });
    this.#relist();
  }

  #relist() {
    if (this.#column) {
      const { cells, values } = this.#column;
      // Rows with no value come last, whichever way the rest go.
      const value = (/** @type {number} */ row) => values?.[row] ?? this.#direction * Number.MAX_VALUE;
      /** @type {(one: number, other: number) => number} */
      const compare = values
        ? (one, other) => value(one) - value(other)
        : (one, other) => ALPHABET.compare(cells[one], cells[other]);
      this.found.sort((one, other) => this.#direction * compare(one, other) || one - other);
    }
    this.table.tBodies[0].replaceChildren();
    this.table.parentElement?.scrollTo({ top: 0 });
    this.listMore(PAGE_ROWS);
    this.options.onChange();
  }

  /** @param {number} count */
  listMore(count) {
    const body = this.table.tBodies[0];
    for (const row of this.found.slice(body.rows.length, body.rows.length + count)) body.append(this.#renderRow(row));
    const [shown, found, all] = [body.rows, this.found, this.state].map(({ length }) => length.toLocaleString("en"));
    this.count.textContent = `${found} of ${all} ${this.options.things}${shown === found ? "" : `, the first ${shown} shown`}.`;
    this.more.hidden = shown === found;
  }

  /** Keeps the user's own columns off paper, past those that fit in so many letters. @param {number} room */
  limitPrintedColumns(room) {
    const spilled = this.columns.map(({ key, title, cells }) => {
      if (key !== "extra") return false;
      const pieces = cells.flatMap((cell) => (cell.length <= LONGEST_UNWRAPPED ? [cell] : cell.split(" ")));
      room -= 2 + pieces.reduce((most, piece) => Math.max(most, piece.length), title.length);
      return room < 0;
    });
    for (const row of this.table.rows)
      spilled.forEach((isSpilled, index) => row.cells[index].classList.toggle("unprinted", isSpilled));
  }

  /** @param {number} row */
  #renderRow(row) {
    const cells = this.columns.map(({ cells, values }) => {
      const cell = make("td", { className: values ? "number" : "" }, cells[row]);
      if (cells[row].length > LONGEST_UNWRAPPED) cell.classList.add("long");
      return cell;
    });
    cells[0].prepend(
      make("i", { className: `state-${this.state[row]}`, title: this.options.stateNames[this.state[row]] }),
    );
    return make("tr", { onclick: () => getSelection()?.isCollapsed && this.options.onPick(row) }, ...cells);
  }
}
