// Starts the page, and holds what all its steps share: undo, redo and the connection.
import "./bringing.js";
import "./down.js";
import "./files.js";
import "./plan.js";
import "./question.js";
import "./shop.js";
import "./taking.js";
import { all, byId, onClick, recoverFocus } from "./dom.js";
import { ask, showToast } from "./messages.js";
import { poll, state, watch } from "./server.js";
import { getStep, go } from "./steps.js";

/** @param {"undo" | "redo"} action */
async function undoOrRedo(action) {
  let isPossible = false;
  const isDone = await ask(() => ((isPossible = Boolean(state?.[action])) ? { do: "simply", action } : null));
  if (isDone && isPossible) showToast(action === "undo" ? `Undone: ${state.redo}` : `Done again: ${state.undo}`);
}

watch((now, before) => {
  for (const action of /** @type {const} */ (["undo", "redo"])) {
    Object.assign(byId(action), { disabled: now[action] === null, title: now[action] ?? "" });
  }
  for (const tab of all("nav button").slice(1)) tab.disabled = !now.files.length;
  if (!now.files.length) go("files");
  else if (!before) go(getStep() ?? (now.plan || now.search ? "plan" : "files"));
});

addEventListener("connection", (event) => {
  const trouble = /** @type {CustomEvent<string>} */ (event).detail;
  if (byId("lost").textContent !== trouble) Object.assign(byId("lost"), { textContent: trouble, hidden: !trouble });
  document.body.classList.toggle("offline", Boolean(trouble));
});

addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const isTyping = event.target instanceof Element && event.target.closest("input, textarea, dialog");
  if (!(event.ctrlKey || event.metaKey) || isTyping || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  undoOrRedo(key === "y" || event.shiftKey ? "redo" : "undo");
});

// The second click of a double click would repeat a command, or hit the button that has moved into its place.
addEventListener(
  "click",
  (event) => {
    const target = event.detail > 1 && event.target instanceof Element && event.target.closest("button");
    if (!target || target.closest("[data-repeats]")) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  },
  { capture: true },
);

for (const dialog of all("dialog")) dialog.addEventListener("close", () => recoverFocus());
onClick("undo", () => undoOrRedo("undo"));
onClick("redo", () => undoOrRedo("redo"));
for (const close of all("dialog .close")) close.addEventListener("click", () => close.closest("dialog")?.close());
poll();
