// The last step: printing, downloads and the saved work.
import { all, byId, make, onClick } from "./dom.js";
import { attempt, showRefusal, showToast } from "./messages.js";
import { addKey, request, send, state, waitForSearch, watch } from "./server.js";

const FORGET_MS = 60000;

/** What is taken away is the plan that is on show, so a search ends first. A change is planned to its end, or it might be lost. */
async function endSearch() {
  // This also finds out if the server has ended or was started anew, which a frame could not tell.
  await send(() => null);
  if (state.search?.purpose === "change") await waitForSearch();
  else if (state.search) await send({ do: "simply", action: "stop" });
}

/** @param {string} suffix */
async function download(suffix) {
  await endSearch();
  showToast("Getting the file ready…");
  const response = await request(`/api/download/${suffix.slice(1)}`);
  const name = response.headers.get("Content-Disposition")?.split('"')[1] ?? `plan${suffix}`;
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), FORGET_MS);
  showToast(`${name} is among your browser's downloads.`);
}

/** Prints the report from a frame that is out of sight. @param {boolean} listsOnly */
async function printReport(listsOnly) {
  await endSearch();
  showToast("Getting the pages ready…");
  document.getElementById("paper")?.remove();
  const frame = make("iframe", { id: "paper", src: addKey("/api/report"), ariaHidden: "true", tabIndex: -1 });
  frame.addEventListener("load", () => {
    const paper = /** @type {Document} */ (frame.contentDocument);
    if (!paper?.getElementById("work-lists")) return showRefusal("There is no plan to print. Make one first.");
    if (listsOnly) {
      for (const part of all("main > :not(#work-lists, .caution), #work-lists > :not(details)", paper))
        part.hidden = true;
      all("#work-lists details", paper)[0].style.breakBefore = "auto";
    }
    showToast("");
    frame.contentWindow?.print();
  });
  document.body.append(frame);
}

for (const tile of all("[data-download]")) {
  tile.addEventListener("click", () => attempt(() => download(tile.dataset.download ?? "")));
}
onClick("print-lists", () => attempt(() => printReport(true)));
onClick("print-all", () => attempt(() => printReport(false)));
watch(({ plan, search }) => {
  for (const tile of all("#formats button")) tile.disabled = !plan?.formats.includes(tile.dataset.download ?? "");
  byId("print-lists").disabled = byId("print-all").disabled = !plan?.schedule;
  const words = plan?.schedule
    ? `${plan.headline}. ${plan.schedule.lateness}`
    : "There is no plan yet, but the work can be saved.";
  byId("take-state").textContent = words + (search ? " The search still runs; taking the plan ends it." : "");
});
