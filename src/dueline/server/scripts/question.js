// Asks before a change that would break a promise.
import { byId, fill, getDialog, onClick } from "./dom.js";
import { renderLine, runAction } from "./messages.js";
import { watch } from "./server.js";

const dialog = getDialog("question-dialog");
let shown = "";

watch(({ question }) => {
  if (!question) return dialog.close();
  const { change, orders, lines } = question;
  if (shown !== JSON.stringify(question)) {
    shown = JSON.stringify(question);
    const count = orders.length > 1 ? `${orders.length} promises` : "a promise";
    byId("question-title").textContent = `This change would break ${count}`;
    byId("question-change").textContent = `Not made yet: ${change}.`;
    fill(byId("question-lines"), ...lines.map(renderLine));
  }
  if (!dialog.open) dialog.showModal();
});
onClick("question-confirm", () => runAction("confirm"));
onClick("question-cancel", () => runAction("cancel"));
dialog.addEventListener("cancel", () => runAction("cancel"));
