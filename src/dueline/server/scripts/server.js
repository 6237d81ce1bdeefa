// Talks to the server, which holds all the work. The page only shows its state and sends commands.
/** @import { State } from "./types.js" */

const KEY = new URLSearchParams(location.search).get("key") ?? "";
const [BUSY_MS, IDLE_MS, CLICK_MS] = [100, 1000, 30];
const LOST =
  "The server is not running. Your work is kept: start dueline serve again, and open the address that it prints.";

/** The server's refusal, in words for the planner. */
export class Refusal extends Error {}

/** @type {State} */
export let state;
/** @type {((state: State, before: State | undefined) => void)[]} */
const watchers = [];
/** Called once, on the next state. @type {((state: State) => void)[]} */
const waiting = [];
/** Requests for the state take turns, so that an older answer never follows a newer. @type {Promise<unknown>} */
let queue = Promise.resolve();
/** An answer waits for the end of a click, which is lost if its button moves or is made anew. @type {Promise<unknown>} */
let released = Promise.resolve();
let timer = 0;

/** @param {(state: State, before: State | undefined) => void} watcher */
export const watch = (watcher) => watchers.push(watcher);

/** Until the search that is running has ended. */
export async function searched() {
  const { searches } = state;
  while (state.search && state.searches === searches) await new Promise((resolve) => waiting.push(resolve));
}

/** An address that a frame can load. @param {string} path */
export const keyed = (path) => `${path}?${new URLSearchParams({ key: KEY })}`;

/** @param {string} path @param {object} [body] */
export async function request(path, body) {
  const sent = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(path, { headers: { "X-Dueline-Key": KEY }, ...sent }).catch(() => null);
  if (!response) throw new Refusal(LOST);
  if (response.status === 500) throw new Refusal("That failed in dueline itself. The server's window says why.");
  if (!response.ok) throw new Refusal(await response.text());
  return response;
}

/** @param {string} path @param {object} [body] */
function exchange(path, body) {
  const done = queue.then(async () => {
    const before = state;
    const stamps = before ? `?reading=${before.stamps.reading}&plan=${before.stamps.plan}` : "";
    const answer = await (await request(path + stamps, body)).json();
    await released;
    state = { ...before, ...answer };
    for (const watcher of [...watchers, ...waiting.splice(0)]) watcher(state, before);
  });
  queue = done.catch(() => null).then(pollLater);
  return done;
}

function pollLater() {
  clearTimeout(timer);
  timer = setTimeout(poll, state?.search ? BUSY_MS : IDLE_MS);
}

/** Keeps this tab up with the search, and with other tabs. */
export async function poll() {
  /** @type {string} */
  let trouble = "";
  await exchange("/api/state").catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    trouble = error.message;
  });
  dispatchEvent(new CustomEvent("connection", { detail: trouble }));
}

/** @param {{do: string} & Record<string, unknown>} command One of commands.py. */
export async function send(command) {
  document.body.classList.add("waiting");
  await exchange("/api/command", command).finally(() => document.body.classList.remove("waiting"));
}

addEventListener("pointerdown", ({ button, target }) => {
  if (button || !(target instanceof Element) || !target.closest("button, summary, td, .choice")) return;
  released = new Promise((resolve) => {
    const lifted = new AbortController();
    lifted.signal.onabort = () => setTimeout(resolve, CLICK_MS);
    for (const type of ["pointerup", "pointercancel", "blur"])
      addEventListener(type, () => lifted.abort(), { signal: lifted.signal });
  });
});
