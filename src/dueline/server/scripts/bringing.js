// Files and pasted cells come in: by dropping, choosing or pasting.
import { all, byId, field, getDialog, onClick, onSubmit } from "./dom.js";
import { ask, runAction, showRefusal } from "./messages.js";
import { addDays, getNow, putMoment, takeMoment } from "./moments.js";
import { state, waitForAnswers, watch } from "./server.js";
import { getStep, go } from "./steps.js";

const [pasting, next] = [getDialog("paste-dialog"), getDialog("next-dialog")];
/** The files that wait for the planner to say what they are, or those that the server offers. @type {File[] | "offered"} */
let waiting = [];
/** Files take turns, or a small one would overtake a large one. @type {Promise<unknown>} */
let arrivals = Promise.resolve();

/** @param {File} file @returns {Promise<{name: string, content: string}>} */
function encodeFile(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, content: String(reader.result).split(";base64,")[1] ?? "" });
    reader.onerror = () =>
      reject(new Error(`${file.name} cannot be read. Bring a file that you can open, not a folder.`));
    reader.readAsDataURL(file);
  });
}

/** @param {File[]} given @param {string} how */
async function upload(given, how, start = "") {
  if (given.reduce((bytes, { size }) => bytes + size, 0) > state.mostBytes)
    return showRefusal(`That is over the limit of ${state.mostBytes / 2 ** 20} MB. Split it into smaller files.`);
  const step = getStep();
  const files = await Promise.all(given.map(encodeFile)).catch((error) => showRefusal(error.message));
  const isBrought = files && (await ask({ do: "bring", files, how, start }));
  if (isBrought && step === getStep()) go(state.plan || state.search ? "plan" : "files");
}

/** Acts on files once those before them are in, and the state is known. @param {() => unknown} act */
function takeTurn(act) {
  arrivals = arrivals
    .then(waitForAnswers)
    .then(() => state && act())
    .catch(reportError);
}

/** @param {File[]} files */
function routeFiles(files) {
  const mayBeNext = state.canGoOn && !files.some(({ name }) => /\.dueline$/i.test(name));
  return mayBeNext ? askWhatNext(files) : upload(files, "add");
}

/** @param {File[]} files */
const receive = (files) => files.length && takeTurn(() => routeFiles(files));

/** @param {File[] | "offered"} files None, to go on with the same files. */
function askWhatNext(files) {
  const start = state.reached ?? 0;
  const given = files === "offered" ? state.offered : files.map(({ name }) => name);
  const names = given.join(", ");
  waiting = files;
  byId("next-title").textContent = names ? `Is ${names} the next export?` : "Plan on from a later time";
  byId("next-about").textContent = names
    ? "Then it takes the place of the last one, and is read with the same choices."
    : "If you have a new export, drop it on the page instead.";
  byId("next-add").hidden = byId("next-fresh").hidden = !names || files === "offered";
  const isKnown = given.every((name) => state.files.includes(name));
  byId("next-add").textContent = isKnown ? "No, it is a correction" : "No, add it to the files";
  const hasClock = typeof start === "string";
  putMoment(field(next, "start"), hasClock && getNow() > start ? getNow() : addDays(start, hasClock ? 1 : 0), hasClock);
  next.showModal();
}

/** @param {string} how */
function answer(how) {
  next.close();
  const [files, start] = [waiting, how === "next" ? String(takeMoment(field(next, "start")) ?? "") : ""];
  const typed = start.replace("T", " ");
  takeTurn(() => (files === "offered" ? takeOffered(how, typed) : upload(files, how, typed)));
}

/** @param {string} how */
async function takeOffered(how, start = "") {
  if (await ask({ do: "offered", how, start })) go(state.plan || state.search ? "plan" : "files");
}

/** @param {string} text */
function receiveCells(text) {
  takeTurn(() => {
    const count = state.files.filter((name) => name.startsWith("Pasted cells")).length;
    return routeFiles([new File([text], `Pasted cells${count ? ` ${count + 1}` : ""}`, { type: "text/plain" })]);
  });
}

onSubmit(next, () => answer("next"));
onClick("next-add", () => answer("add"));
onClick("next-fresh", () => answer("fresh"));
onClick("open-next", () => askWhatNext([]));
onClick("offered-next", () => askWhatNext("offered"));
onClick("offered-fresh", () => takeOffered("fresh"));
onClick("offered-cancel", () => runAction("cancel"));
watch(({ offered }) => {
  byId("offered").hidden = !offered.length;
  byId("offered-names").textContent = offered.join(", ");
});
onClick("paste", () => pasting.showModal());
onSubmit(pasting, () => {
  pasting.close();
  receiveCells(field(pasting, "cells").value);
  field(pasting, "cells").value = "";
});
for (const pick of all(".pick")) pick.addEventListener("click", () => byId("picker").click());
byId("picker").addEventListener("change", () => {
  receive([...(byId("picker").files ?? [])]);
  byId("picker").value = "";
});
addEventListener("paste", (event) => {
  const { clipboardData, target } = /** @type {ClipboardEvent} */ (event);
  if (target instanceof Element && target.closest("input, textarea, dialog")) return;
  // A spreadsheet also puts a picture of the cells on the clipboard.
  const text = clipboardData?.getData("text/plain") ?? "";
  if (/[\t\n]/.test(text.trim())) receiveCells(text);
  else receive([...(clipboardData?.files ?? [])]);
});
addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  receive([...event.dataTransfer.files]);
});
