// The second step: what the files do not say. Each field is an option of the library, and is sent as it was typed.
/** @import { State } from "./types.js" */
import { all, byId, field, fill, getTitle, onClick, onSubmit } from "./dom.js";
import { renderWarning } from "./left_out.js";
import { ask } from "./messages.js";
import { renderRefusal } from "./refusal.js";
import { state, watch } from "./server.js";
import { go } from "./steps.js";

const MOST_NAMED = 12;
const form = byId("options");
const inputs = all("[name]", form);

/** @param {HTMLInputElement} input */
function choose(input) {
  const { name, type, checked } = input;
  const value =
    type === "checkbox" ? checked : type === "datetime-local" ? input.value.replace("T", " ") : input.value.trim();
  const label = `${type === "radio" ? "Choose" : "Change"} ${getTitle(input)}`;
  ask({ do: "choose", options: { [name]: value }, label });
}

/** @param {State} state */
function showOptions({ options }) {
  for (const input of inputs) {
    const value = options[input.name];
    if (input.type === "radio") input.checked = input.value === (value || "balanced");
    else if (input.type === "checkbox") input.checked = Boolean(value);
    else if (input !== document.activeElement || !input.dataset.typing) {
      const text = input.type === "datetime-local" ? String(value).replace(" ", "T").slice(0, 16) : String(value);
      // A date that is half typed has no value yet, and giving it none would wipe it.
      if (input.value !== text) input.value = text;
    }
  }
}

/** @param {State} state */
function showShop({ reading, options }) {
  const { shop, tables, warnings } = reading;
  const summary = shop && `${shop.size}${shop.start ? `, from ${shop.start}` : ""}.`;
  byId("shop-ready").hidden = !summary;
  byId("shop-summary").textContent = summary;
  fill(byId("shop-verdict"), renderRefusal(reading), ...warnings.map(renderWarning));
  const machines = shop?.machines ?? [];
  const isListed = !options.machines && tables.some(({ kind }) => kind === "machines");
  const names = machines.slice(0, MOST_NAMED).map(({ name }) => name);
  const areNamed = isListed || (!options.machines && machines.length > 1);
  byId("machines-field").hidden = areNamed && !byId("machines-field").contains(document.activeElement);
  byId("machines-read").hidden = !areNamed;
  byId("machine-names").textContent = names.join(", ") + (machines.length > MOST_NAMED ? ", …" : "");
  byId("name-machines").hidden = isListed;
  const own = machines.filter(({ hours }) => hours).length;
  const allHaveHours = !options.hours && own > 0 && own === machines.length;
  field(form, "hours").placeholder = allHaveHours ? "Each machine's own, from your files" : "Round the clock";
  byId("usual-hours").hidden = allHaveHours;
  const help = `${own ? "For machines with none of their own. " : ""}Type them, or pick:`;
  byId("hours-help").textContent = allHaveHours ? "" : help;
}

function nameMachines() {
  byId("machines-field").hidden = false;
  field(form, "machines").focus();
}

async function makePlan() {
  const needsPlan = () => !(state.reading.error || state.plan?.schedule || state.search);
  if (!(await ask(() => (state && needsPlan() ? { do: "simply", action: "plan" } : null)))) return;
  if (state.reading.error) scrollTo({ top: 0, behavior: "smooth" });
  else go("plan");
}

for (const input of inputs) {
  input.addEventListener("input", () => Object.assign(input.dataset, { typing: "yes" }));
  // A date field reports a change for each digit that is typed.
  input.addEventListener(input.type === "datetime-local" ? "blur" : "change", () => {
    // Going to another tab must not send a date that is half typed as an empty one.
    if (input.validity.badInput && !document.hasFocus()) return;
    if (input.dataset.typing) choose(input);
    delete input.dataset.typing;
  });
}
for (const usual of all("#usual-hours button")) {
  usual.addEventListener("click", () => choose(Object.assign(field(form, "hours"), { value: usual.textContent })));
}
onSubmit(form, () => null);
onClick("make-plan", makePlan);
onClick("shop-next", makePlan);
onClick("name-machines", nameMachines);
watch((now, before) => {
  byId("make-plan").textContent = now.plan?.schedule ? "Show the plan" : "Make the plan";
  if (now.version !== before?.version) showOptions(now);
  if (now.reading !== before?.reading) showShop(now);
});
