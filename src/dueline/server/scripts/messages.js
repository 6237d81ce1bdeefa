// Shows messages, and sends the commands that may bring one.
/** @import { Message } from "./types.js" */
import { all, byId, fill, make } from "./dom.js";
import { renderRemedy } from "./remedies.js";
import { Refusal, send, state, waitForSearch } from "./server.js";

const TOAST_MS = 5000;
let timer = 0;

/** A message's text, with a control for each remedy. @param {Message} message */
export const renderWords = (message) =>
  typeof message === "string"
    ? [message]
    : message.parts.map((part) => (typeof part === "string" ? part : renderRemedy(part, changeOptions)));

/**
 * Changes options that hold lists or maps, which an earlier command may still be changing.
 * @param {(options: import("./types.js").Options) => object} makeChanges @param {string} label
 */
export const changeOptions = (makeChanges, label) =>
  ask(() => ({ do: "choose", options: makeChanges(state.options), label }));

/** @param {string} text */
export const renderLead = (text) => make("p", { className: "lead" }, text);

/** @param {Message} text */
export const renderLine = (text) => make("p", {}, ...renderWords(text));

/** @param {Message} text */
export const renderError = (text) => make("p", { className: "caution", role: "alert" }, ...renderWords(text));

/** @param {Message} text */
export const renderPlainWarning = (text) =>
  make("p", { className: "doubt" }, make("strong", {}, "Warning: "), ...renderWords(text));

/** A toast soon goes, so it is only for what the page also shows elsewhere. @param {string} text */
export function showToast(text) {
  clearTimeout(timer);
  Object.assign(byId("toast"), { textContent: text, hidden: !text });
  if (text) timer = setTimeout(() => showToast(""), TOAST_MS);
}

/** A refusal stays until it is dismissed or the planner does something else. @param {Message} text */
export function showRefusal(text) {
  showToast("");
  fill(all("#refusal p")[0], ...renderWords(text));
  byId("refusal").hidden = !text;
}

/**
 * Runs something that the server may refuse, and says why in the open dialog or else at the top of the page.
 * @param {() => Promise<unknown>} act @returns {Promise<boolean>} Whether it was done.
 */
export async function attempt(act) {
  const caution = all("dialog[open] .caution")[0];
  showRefusal("");
  if (caution) caution.hidden = true;
  try {
    await act();
    return true;
  } catch (failure) {
    if (!(failure instanceof Refusal)) throw failure;
    if (caution?.closest("dialog[open]")) fill(caution, ...renderWords(failure.notice)).hidden = false;
    else showRefusal(failure.notice);
    return false;
  }
}

/** @param {Parameters<typeof send>[0]} command */
export const ask = (command) => attempt(() => send(command));
/** @param {string} action */
export const runAction = (action) => ask({ do: "simply", action });
/** @param {import("./types.js").Edit} edit */
export const change = (edit) => ask({ do: "change", edit });

/**
 * Closes a dialog for its change to be planned. If no plan takes it, the dialog comes back as it was, and says why.
 * @param {HTMLDialogElement} dialog @param {import("./server.js").Command} command
 */
export async function changeFrom(dialog, command) {
  if (dialog.ariaBusy) return;
  dialog.ariaBusy = "true";
  if (!(await ask(command).finally(() => (dialog.ariaBusy = null)))) return;
  const { searches } = state;
  dialog.close();
  await waitForSearch();
  if (!state.failure || state.searches !== searches) return;
  showRefusal("");
  fill(all(".caution", dialog)[0], ...renderWords(state.failure)).hidden = false;
  dialog.showModal();
}

all("#refusal > button")[0].addEventListener("click", () => showRefusal(""));
