// Marks a machine as down for a while.
import { all, field, fill, getDialog, onClick, onSubmit } from "./dom.js";
import { changeFrom } from "./messages.js";
import { addDays, getNow, putMoment, takeMoment } from "./moments.js";
import { state } from "./server.js";

const dialog = getDialog("down-dialog");

onClick("open-down", () => {
  const { machines = [], start = 0 } = state.plan?.schedule ?? {};
  const hasClock = typeof start === "string";
  const from = hasClock && getNow() > start ? getNow() : start;
  fill(field(dialog, "machine"), ...machines.map((name) => new Option(name, name)));
  putMoment(field(dialog, "start"), from, hasClock);
  putMoment(field(dialog, "end"), addDays(from, 1), hasClock);
  all(".caution", dialog)[0].hidden = true;
  dialog.showModal();
});

onSubmit(dialog, () => {
  const [start, end] = ["start", "end"].map((name) => takeMoment(field(dialog, name)));
  changeFrom(dialog, { do: "change", edit: { kind: "down", machine: field(dialog, "machine").value, start, end } });
});
