// Marks a machine as down for a while.
import { dialogOf, field, fill, onClick, onSubmit } from "./dom.js";
import { change } from "./messages.js";
import { later, now, putMoment, takeMoment } from "./moments.js";
import { state } from "./server.js";

const dialog = dialogOf("down-dialog");

onClick("open-down", () => {
  const { machines = [], start = 0 } = state.plan?.board ?? {};
  const hasClock = typeof start === "string";
  const from = hasClock && now() > start ? now() : start;
  fill(field(dialog, "machine"), ...machines.map((name) => new Option(name, name)));
  putMoment(field(dialog, "start"), from, hasClock);
  putMoment(field(dialog, "end"), later(from, 1), hasClock);
  dialog.showModal();
});

onSubmit(dialog, async () => {
  const [start, end] = ["start", "end"].map((name) => takeMoment(field(dialog, name)));
  if (await change({ kind: "down", machine: field(dialog, "machine").value, start, end })) dialog.close();
});
