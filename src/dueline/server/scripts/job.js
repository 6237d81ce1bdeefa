// The form beside the chart for the selected job.
/** @import { ChartEditor } from "./editor.js" */
import { findMachine, getCells } from "../../report/scripts/rows.js";
import { byId, field, fill, make, onClick, onSubmit } from "./dom.js";
import { findDatedJob } from "./keys.js";
import { change } from "./messages.js";
import { putMoment, takeMoment } from "./moments.js";
import { quoteFor } from "./rush.js";

const [place, due, promise, status] = ["job-place", "job-due", "job-promise", "job-status"].map(byId);
/** The fields that hold typing which is not yet sent. A new plan leaves them alone. @type {Set<EventTarget | null>} */
const typed = new Set();

/** @param {ChartEditor} editor */
function showJob({ selected: job, view }) {
  byId("job").hidden = job === null;
  if (job === null) return;
  const { jobs, machines, chart, unit } = view;
  const cell = (/** @type {string} */ key) => getCells(chart.columns, key)?.[job];
  const extras = chart.columns.filter(({ key }) => key === "extra").map(({ cells }) => cells[job]);
  const facts = [`ends ${cell("end")}`, cell("late") && `late by ${cell("late")}`, cell("note"), cell("change")];
  fill(byId("job-name"), make("bdi", {}, jobs.name[job]));
  byId("job-facts").textContent = [...extras.slice(0, 3), ...facts].filter(Boolean).join(" · ");
  const able = jobs.able?.[job] ?? [...machines.keys()];
  /** @type {(form: Element, name: string, put: (input: HTMLInputElement) => unknown) => unknown} */
  const update = (form, name, put) => typed.has(field(form, name)) || put(field(form, name));
  const choices = able.map((machine) => new Option(machines[machine], machines[machine]));
  update(place, "machine", (input) => (fill(input, ...choices).value = machines[findMachine(chart, job)]));
  update(place, "start", (input) => putMoment(input, jobs.start[job], Boolean(chart.clock)));
  byId("job-free").disabled = !chart.fixed?.[job];
  const dated = findDatedJob(view, job);
  update(due, "due", (input) => putMoment(input, jobs.due[dated], Boolean(chart.clock)));
  byId("job-due-title").textContent = dated === job ? "Due" : "Order due";
  const promised = view.promises.find(({ order }) => order === jobs.order[job]);
  update(promise, "date", (input) => putMoment(input, promised?.date ?? null, Boolean(chart.clock)));
  byId("job-promised").className = promised?.kept === false ? "missed" : "";
  byId("job-promised").textContent = promised ? `${promised.order} ${promised.text}` : "";
  byId("job-assumed").hidden = !view.assumed.includes(job);
  byId("job-interrupt").hidden = jobs.left[job] === null;
  byId("job-left-title").textContent = `Time left${unit ? ` (${unit})` : ""}`;
  update(status, "remaining", (input) => (input.value = ""));
}

/** @param {ChartEditor} editor */
export function followSelection(editor) {
  const selected = () => editor.selected ?? 0;
  const name = () => editor.view.jobs.name[selected()];
  editor.addEventListener("select", () => typed.clear());
  for (const type of ["select", "load"]) editor.addEventListener(type, () => showJob(editor));
  byId("job").addEventListener("input", ({ target }) => typed.add(target));
  byId("job").addEventListener("submit", () => typed.clear());
  const getMachine = () => field(place, "machine").value;
  onSubmit(place, () => {
    change({ kind: "fix", job: name(), machine: getMachine(), start: takeMoment(field(place, "start")) });
  });
  onClick("job-free", () => change({ kind: "fix", job: name() }));
  onSubmit(due, () => {
    const job = editor.view.jobs.name[findDatedJob(editor.view, selected())];
    change({ kind: "due", job, due: takeMoment(field(due, "due")) });
  });
  const order = () => editor.view.jobs.order[selected()];
  onSubmit(promise, () => change({ kind: "promise", order: order(), date: takeMoment(field(promise, "date")) }));
  onClick("job-quote", () => quoteFor(order()));
  onSubmit(status, () => {
    const [machine, { value }] = [getMachine(), field(status, "remaining")];
    change({ kind: "status", job: name(), state: "running", machine, remaining: value ? Number(value) : null });
  });
  onClick("job-interrupt", () => {
    const { value } = field(status, "remaining");
    const remaining = value ? Number(value) : editor.view.jobs.left[selected()];
    typed.clear();
    change({ kind: "status", job: name(), state: "open", remaining });
  });
  onClick("job-done", () => change({ kind: "status", job: name(), state: "done" }));
  onClick("job-close", () => {
    editor.select(null);
    editor.chart.canvas.focus({ preventScroll: true });
  });
}
