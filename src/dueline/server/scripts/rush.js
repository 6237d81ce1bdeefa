// A rush order, and the date that can be promised for it or for an order of the plan.
/** @import { Edit, Moment, State } from "./types.js" */
import { all, button, byId, field, fill, getDialog, make, onClick, onSubmit, renderTable } from "./dom.js";
import { ask, attempt, changeFrom, renderError, renderLead, renderLine, runAction } from "./messages.js";
import { putMoment, takeMoment } from "./moments.js";
import { getMachines, showSteps, steps } from "./rush_steps.js";
import { requestJson, state, waitForAnswers, watch } from "./server.js";

const dialog = getDialog("rush-dialog");
/** Which search was asked for the quote, while one is wanted. Another tab may have asked since. @type {number | null} */
let asking = null;
/** The quote that is on show, as text. */
let shown = "";
/** Counts changes to the form, so that no answer is shown for an order that has changed since. */
let alterations = 0;
/** The steps of another order, on their way. Nothing is asked or added before they are here. @type {Promise<unknown>} */
let copying = Promise.resolve();

function copySteps() {
  const order = field(dialog, "like").value;
  const copy = async () => {
    const found = await requestJson(`/api/steps?${new URLSearchParams({ order })}`);
    showSteps(found.steps);
    Object.assign(byId("rush-missing"), { textContent: found.caution, hidden: !found.caution });
  };
  // What was typed into the old steps would be lost when the new ones come.
  byId("rush-route").disabled = true;
  /** @type {Promise<unknown>} */
  const copied = copying.then(() => attempt(copy)).then(() => (byId("rush-route").disabled = copying !== copied));
  copying = copied;
}

/** @returns {Edit} */
const buildRushOrder = () => ({
  kind: "rush",
  order: field(dialog, "order").value.trim(),
  steps,
  due: takeMoment(field(dialog, "due")),
  unit: state.plan?.schedule?.unit,
});

/** @param {string} title @param {boolean} isNew */
function open(title, isNew) {
  byId("rush-title").textContent = title;
  for (const id of ["rush-fields", "rush-ask", "rush-add"]) byId(id).hidden = !isNew;
  forgetQuote();
  all(".caution", dialog)[0].hidden = true;
  dialog.showModal();
}

function openRush() {
  const orders = new Set(state.plan?.schedule?.jobs.order);
  const isDraft = steps.length > 0 && !orders.has(field(dialog, "order").value.trim());
  const stillFits = steps.every(({ durations }) =>
    Object.keys(durations).every((name) => getMachines().includes(name)),
  );
  if (isDraft && stillFits && orders.has(field(dialog, "like").value)) return open("A rush order", true);
  const sorted = [...orders].sort(new Intl.Collator(undefined, { numeric: true }).compare);
  let count = 1;
  while (orders.has(`Rush ${count}`)) count++;
  field(dialog, "order").value = `Rush ${count}`;
  fill(field(dialog, "like"), ...sorted.map((order) => new Option(order, order)));
  putMoment(field(dialog, "due"), null, Boolean(state.plan?.schedule?.chart.clock));
  showSteps([]);
  open("A rush order", true);
  copySteps();
}

/** @param {string} order */
export function quoteFor(order) {
  open(`The earliest date for ${order}`, false);
  askFor(order);
}

/** @param {string | Edit} order */
async function askFor(order) {
  forgetQuote();
  const asked = alterations;
  if ((await ask({ do: "quote", order })) && asked === alterations) asking = state.searches;
  showQuote(state);
}

function forgetQuote() {
  alterations++;
  asking = null;
  showQuote(state);
}

/** @param {import("./server.js").Command} command */
function commit(command) {
  forgetQuote();
  changeFrom(dialog, command);
}

/** @param {State} state */
function showQuote({ search, searches, quote, failure }) {
  const isAsked = searches === asking;
  const wanted = JSON.stringify(isAsked && [search?.label, quote, failure]);
  if (wanted === shown) return;
  shown = wanted;
  const box = fill(byId("promise"));
  byId("rush-ask").classList.toggle("primary", !isAsked);
  if (!isAsked) return;
  if (search) {
    const stop = button("Stop", () => runAction("stop"), "link");
    box.append(make("p", {}, make("span", { className: "spinner" }), ` ${search.label}… `, stop));
  } else if (failure) box.append(renderError(failure));
  else if (quote) {
    const { order, headline, lines, date, earlier } = quote;
    const accept = (/** @type {Moment} */ day) => commit({ do: "accept", order, date: day });
    const rows = earlier.map((each) => [each.text, each.harm, button("Promise", () => accept(each.date))]);
    fill(
      box,
      renderLead(headline),
      ...lines.map(renderLine),
      date !== null && button("Promise this date, and plan it", () => accept(date), "primary"),
      rows.length > 0 && renderTable(["Or earlier", "Would make late", ""], rows),
    );
    box.scrollIntoView({ block: "nearest" });
  }
}

onClick("open-rush", openRush);
onClick("rush-add", async () => {
  await copying;
  if (dialog.querySelector("form")?.reportValidity()) commit({ do: "change", edit: buildRushOrder() });
});
onSubmit(dialog, async () => {
  await copying;
  askFor(buildRushOrder());
});
field(dialog, "like").addEventListener("change", copySteps);
byId("rush-fields").addEventListener("input", forgetQuote);
dialog.addEventListener("close", async () => {
  await waitForAnswers();
  if (state.search?.purpose === "quote" && !dialog.open) runAction("stop");
});
watch(showQuote);
