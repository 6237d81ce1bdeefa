// The third step: the plan, as it is found and as the planner changes it.
/** @import { Ghost } from "./editor.js" */
/** @import { ScheduleView, Message, PlanView, State } from "./types.js" */
import { showDetails } from "../../report/scripts/details.js";
import { followGestures } from "../../report/scripts/gestures.js";
import { button, byId, fill, make, onClick } from "./dom.js";
import { followDrags } from "./dragging.js";
import { ChartEditor } from "./editor.js";
import { renderEdits, showFindings, showSummary } from "./findings.js";
import { followSelection } from "./job.js";
import { followKeys } from "./keys.js";
import { renderWarning } from "./left_out.js";
import { change, renderLead, renderLine, runAction, showRefusal, showToast } from "./messages.js";
import { showReview } from "./review.js";
import { state, waitForSearch, watch } from "./server.js";
import { getStep, go } from "./steps.js";

const COMPILING = "Getting the solver ready. That takes about a minute, the first time only.";
const CHART_SOON = "The chart appears as soon as there is a plan.";
const HINTS = {
  mouse: "Drag a job to fix it somewhere else, or drag a due date ▲. Click a job for more.",
  touch: "Tap a job, and then drag it to fix it somewhere else. Pinch to zoom.",
  keys: "Arrows choose, Shift and arrows move, D moves the date, Enter edits.",
};

/** @type {ChartEditor | undefined} */
let editor;
let isHolding = () => false;
/** What was last drawn of the plan, and of all else. @type {PlanView | null | undefined} */
let drawn;
let standing = "";
let usesKeys = false;

/** @param {ScheduleView} view */
function createEditor(view) {
  const canvas = (/** @type {string} */ id) => /** @type {HTMLCanvasElement} */ (document.getElementById(id));
  const made = new ChartEditor(canvas("chart"), canvas("overlay"), view);
  const { chart } = made;
  /** The ghost stays where it was dropped until the new plan is there. @param {Ghost} ghost */
  const drop = async (ghost) => {
    if (ghost.job !== null) made.select(ghost.job);
    const dropped = { ...ghost, isDropped: true };
    made.show(dropped);
    if (await change(made.toEdit(ghost))) await waitForSearch();
    if (made.ghost === dropped) made.show(null);
  };
  ({ isHolding } = followDrags(made, drop));
  followKeys(made, drop, () => byId("job-place").querySelector("select")?.focus());
  followGestures(chart, () => (made.selected === null ? undefined : chart.xOf(chart.plan.left[made.selected])));
  followSelection(made);
  chart.addEventListener("choose", () => showDetails(chart, byId("details")));
  for (const event of ["ghost", "select", "load"]) made.addEventListener(event, () => showHint(made));
  for (const event of ["focus", "blur"]) chart.canvas.addEventListener(event, () => showHint(made));
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width && contentRect.width !== chart.width) requestAnimationFrame(() => chart.measure());
  }).observe(byId("frame"));
  showHint(made);
  return made;
}

/** @param {ChartEditor} shown */
function showHint(shown) {
  const { ghost, selected, chart } = shown;
  const byKeys = usesKeys && document.activeElement === chart.canvas;
  const usual = HINTS[byKeys ? "keys" : matchMedia("(pointer: coarse)").matches ? "touch" : "mouse"];
  const where = byKeys && selected !== null ? `${shown.describe(shown.startMove(selected, false))}. ` : "";
  byId("hint").textContent = ghost
    ? shown.describe(ghost) + (byKeys && !ghost.isDropped ? ". Enter confirms, Esc cancels." : "")
    : where + usual;
  byId("hint").classList.toggle("moving", ghost !== null);
}

/** @param {State} state */
function showSearch({ search, plan }) {
  const shown = search && search.purpose !== "quote" ? search : null;
  byId("searching").hidden = !shown;
  byId("plan-actions").hidden = Boolean(shown) || !plan?.schedule;
  byId("schedule").classList.toggle("changing", shown?.purpose === "change");
  const label = shown?.purpose === "change" ? "Planning the rest again" : shown?.label;
  const words = `${shown?.compiling ? "Waiting for the solver" : label}…`;
  if (byId("search-text").textContent !== words) byId("search-text").textContent = words;
  byId("search-time").textContent = `${Math.floor(shown?.elapsed ?? 0)} s`;
  byId("stop").textContent = plan?.schedule ? "Stop and keep this plan" : "Stop";
}

/** @param {State} state */
function showNoPlan({ search, plan, reading, failure, overview }) {
  const [files, shop] = [button("Look at the files", () => go("files")), button("Describe the shop", () => go("shop"))];
  /** @type {(title: string, lines: Message[], ...buttons: Node[]) => void} */
  const say = (title, lines, ...buttons) => {
    const controls = buttons.length > 0 && make("div", { className: "controls" }, ...buttons);
    fill(
      byId("no-plan"),
      renderLead(title),
      ...lines.map(renderLine),
      ...(search ? [] : renderEdits(overview)),
      controls,
    );
  };
  const start = (/** @type {string} */ text) => button(text, () => runAction("plan"), "primary");
  byId("no-plan").classList.toggle("warning", !search && Boolean(plan || reading.error || failure));
  if (plan?.schedule) fill(byId("no-plan"));
  else if (search) say(search.compiling ? COMPILING : "Looking for a first plan…", [CHART_SOON]);
  else if (plan) say(plan.headline, plan.reasons, start("Try again"), files, shop);
  else if (reading.error || failure) say("This cannot be planned yet.", [reading.error ?? failure ?? ""], files, shop);
  else say("There is no plan yet.", [`${reading.shop?.size ?? "Nothing"} to plan.`], start("Make the plan"), shop);
}

function showPlan() {
  if (!state || getStep() !== "plan") return;
  const { plan, search, failure, version, stamps } = state;
  const view = plan?.schedule;
  showSearch(state);
  // A better plan must not take the job from under the planner's hand.
  const isHeld = isHolding() || (search?.purpose === "plan" && Boolean(editor?.ghost));
  if (plan !== drawn && !isHeld) {
    drawn = plan;
    byId("schedule").hidden = !view;
    byId("plan-title").textContent = view ? plan.headline : "Plan";
    fill(byId("plan-warnings"), ...(plan?.warnings ?? []).map(renderWarning));
    if (view && editor) editor.load(view);
    else if (view) editor = createEditor(view);
    if (view && editor) showFindings(editor);
  }
  const now = JSON.stringify([stamps, version, search?.label, search?.compiling, failure]);
  if (now === standing) return;
  standing = now;
  showNoPlan(state);
  showReview(state.overview);
  if (view) showSummary(view, state);
}

watch((now, before) => {
  showPlan();
  const changes = now.plan?.schedule?.changes;
  const isChanged = before?.search?.purpose === "change" && !now.search && now.version !== before.version;
  if (changes && isChanged && now.redo === null) showToast(`${now.undo}.\n${changes.counts} ${changes.cost[0] ?? ""}`);
  const isNew = !before?.failure || now.searches !== before.searches;
  // A dialog tells of its own failure, but not of a change that was made before it opened.
  const isInDialog = document.querySelector("dialog[open]") && before?.search?.purpose !== "change";
  if (isNew && now.failure && now.plan?.schedule && !isInDialog) showRefusal(now.failure);
});
for (const type of ["keydown", "pointerdown"])
  addEventListener(type, () => (usesKeys = type === "keydown"), { capture: true });
addEventListener("step", showPlan);
onClick("stop", () => runAction("stop"));
