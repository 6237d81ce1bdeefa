// The first step: the files, and how they are read.
/** @import { State } from "./types.js" */
import { all, button, byId, fill, make, onClick } from "./dom.js";
import { renderWarning } from "./left_out.js";
import { ask, renderLine, runAction } from "./messages.js";
import { renderRefusal } from "./refusal.js";
import { watch } from "./server.js";
import { renderSheet } from "./sheets.js";
import { go } from "./steps.js";

/** @param {State} state */
function showFiles({ files, reading }) {
  const { tables, shop } = reading;
  const scrolled = all("#tables .scroller").map((each) => each.scrollLeft);
  byId("files").classList.toggle("has-files", files.length > 0);
  byId("files-title").textContent = files.length ? "Check how your files are read" : "Bring your orders";
  byId("clear").hidden = !files.length;
  const pick = all("#drop .pick")[0];
  pick.textContent = files.length ? "Add files…" : "Choose files…";
  pick.classList.toggle("primary", !files.length);
  const remove = (/** @type {string} */ name) => button("Remove", () => ask({ do: "remove", name }), "link");
  fill(byId("file-list"), ...files.map((name) => make("li", {}, make("bdi", {}, name), remove(name))));

  const found =
    shop && make("span", {}, make("strong", {}, `Read ${shop.size}.`), " Check what each column is taken for.");
  const onward = button("Next: describe the shop", () => go("shop"), "primary");
  const notes = reading.notes.map(renderLine);
  fill(
    byId("verdict"),
    found && make("div", { className: "ready" }, found, onward),
    renderRefusal(reading),
    ...reading.warnings.map(renderWarning),
    notes.length > 0 && make("details", {}, make("summary", {}, `Notes on the reading (${notes.length})`), ...notes),
  );
  fill(byId("tables"), ...tables.map(renderSheet));
  // A choice in a picker draws all the tables again, which must not lose the planner's place.
  for (const [at, scroller] of all("#tables .scroller").entries()) {
    const trouble = all(".bad", scroller)[0];
    scroller.scrollLeft =
      scrolled[at] || (trouble ? trouble.offsetLeft + trouble.offsetWidth - scroller.clientWidth + 40 : 0);
  }
}

/** @param {State} state */
function showExamples({ examples }) {
  const tiles = examples.map(({ name, title, about }) =>
    make("button", { onclick: () => ask({ do: "example", name }) }, make("b", {}, title), make("small", {}, about)),
  );
  fill(all("#examples div")[0], ...tiles);
}

watch((state, before) => {
  if (!before) showExamples(state);
  if (state.reading !== before?.reading) showFiles(state);
});
onClick("clear", () => runAction("clear"));
