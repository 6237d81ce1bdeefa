// Which of the page's four steps is in view. The address remembers it for a reload.
import { all, byId } from "./dom.js";

const STEPS = ["files", "shop", "plan", "take"];

export const getStep = () => STEPS.find((step) => location.hash === `#at-${step}`);

/** @param {string} step */
export function go(step) {
  if (step !== getStep()) history[getStep() ? "pushState" : "replaceState"](null, "", `#at-${step}`);
  show();
}

function show() {
  const current = getStep() ?? STEPS[0];
  if (!byId(current).hidden) return;
  for (const step of STEPS) byId(step).hidden = step !== current;
  for (const tab of all("nav button")) tab.ariaCurrent = tab.dataset.go === current ? "step" : null;
  byId(`${current}-title`).focus({ preventScroll: true });
  scrollTo(0, 0);
  byId("toast").hidden = true;
  dispatchEvent(new Event("step"));
}

addEventListener("popstate", show);
for (const control of all("[data-go]")) control.addEventListener("click", () => go(control.dataset.go ?? ""));
