// The steps of a rush order, and what the planner's own columns say of it. Any change is an "input" of the form.
/** @import { Step } from "./types.js" */
import { button, byId, fill, make, onClick } from "./dom.js";
import { state } from "./server.js";

const MOST_DETAILS = 9;
const TIME_INPUT = { type: "number", min: "0", step: "any", required: true };
/** @type {Step[]} */
export let steps = [];

export const getMachines = () => state.plan?.schedule?.machines ?? [];
const findShortest = (/** @type {Step} */ { durations }) => Math.min(...Object.values(durations));

/** @param {Step} step @param {number} at */
function renderStep(step, at) {
  const own = Object.keys(step.durations);
  const groups = [own, ...getMachines().map((name) => [name]), getMachines()];
  const title = (/** @type {string[]} */ names) =>
    names.length > 1 && names.length === getMachines().length ? "Any machine" : names.join(" or ");
  const distinct = [...new Map(groups.map((names) => [title(names), names]))];
  const choices = distinct.map(([text]) => new Option(text));
  const where = make("select", { ariaLabel: `Machine of step ${at + 1}` }, ...choices);
  const time = make("input", { ...TIME_INPUT, ariaLabel: `Time of step ${at + 1}` });
  time.value = String(Number(findShortest(step).toPrecision(6)));
  const [given, base] = [step.durations, findShortest(step)];
  const update = () => {
    // Machines keep their pace relative to each other.
    const pace = (/** @type {string} */ name) => (where.selectedIndex === 0 && base ? given[name] / base : 1);
    const names = distinct[where.selectedIndex][1];
    step.durations = Object.fromEntries(names.map((name) => [name, Number(time.value) * pace(name)]));
  };
  where.addEventListener("change", update);
  time.addEventListener("change", update);
  const remove = steps.length > 1 && button("Remove", () => removeStep(at), "link");
  const pause = make("input", { type: "checkbox", checked: !step.no_pause });
  pause.addEventListener("change", () => (step.no_pause = !pause.checked));
  // Only a step that was copied as one that must not pause has the choice.
  const pausing = step.no_pause !== undefined && make("label", { className: "pause" }, pause, "Let it pause");
  return make("li", {}, make("div", {}, where, time, state.plan?.schedule?.unit ?? "", pausing, remove));
}

/** @param {Step[]} given */
export function showSteps(given) {
  steps = given;
  fill(byId("rush-steps"), ...steps.map(renderStep));
  showDetails();
  byId("rush-steps").dispatchEvent(new Event("input", { bubbles: true }));
}

/** A field for each column that describes the whole order, as its part and quantity do. */
function showDetails() {
  const cellsOf = (/** @type {string} */ title) => new Set(steps.flatMap(({ extra }) => extra?.[title] || []));
  const titles = [...new Set(steps.flatMap(({ extra }) => Object.keys(extra ?? {})))];
  const fields = titles
    .filter((title) => cellsOf(title).size <= 1)
    .slice(0, MOST_DETAILS)
    .map((title) => {
      const input = make("input", { value: [...cellsOf(title)][0] ?? "" });
      input.addEventListener("input", () => {
        for (const step of steps) step.extra = { ...step.extra, [title]: input.value };
      });
      return make("label", {}, make("span", {}, title), input);
    });
  const note =
    fields.length > 0 && make("small", {}, "These are for the work lists. Only the times below are planned.");
  fill(byId("rush-details"), ...fields, note);
}

/** What came after it now comes after what it came after. @param {number} gone */
function removeStep(gone) {
  const relinked = (/** @type {Step} */ { after = [] }) =>
    after.flatMap((at) => (at === gone ? (steps[gone].after ?? []) : [at])).map((at) => at - Number(at > gone));
  showSteps(steps.filter((_, at) => at !== gone).map((step) => ({ ...step, after: [...new Set(relinked(step))] })));
}

function addStep() {
  const last = [...steps.keys()].filter((at) => !steps.some(({ after }) => after?.includes(at)));
  showSteps([...steps, { durations: Object.fromEntries(getMachines().map((name) => [name, 1])), after: last }]);
}

onClick("rush-add-step", addStep);
