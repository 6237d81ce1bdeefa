// Talks to the server, which holds all the work. The page only shows its state and sends commands.
/** @import { Message, State } from "./types.js" */
import { keepPlace } from "./dom.js";

/** @typedef {{do: string} & Record<string, unknown>} Command One of the server's commands. */

const KEY = new URLSearchParams(location.search).get("key") ?? "";
const [BUSY_MS, IDLE_MS, CLICK_MS] = [100, 1000, 30];
const LOST =
  "The server is not running. Your work is kept: start dueline serve again, and open the address that it prints.";

/** The server's refusal, in words for the planner. */
export class Refusal extends Error {
  /** @param {Message} notice */
  constructor(notice) {
    super();
    this.notice = notice;
  }
}

/** @type {State} */
export let state;
/** The state that the watchers last saw. @type {State | undefined} */
let shown;
let unansweredCommands = 0;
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

/** Waits until `state` takes in all that was sent so far, and the first poll. */
export const waitForAnswers = () => queue;

/** Until the search that is running has ended. */
export async function waitForSearch() {
  const { searches } = state;
  while (state.search && state.searches === searches) await new Promise((resolve) => waiting.push(resolve));
}

/** An address that a frame can load. @param {string} path */
export const addKey = (path) => `${path}?${new URLSearchParams({ key: KEY })}`;

/** @param {string} path @param {object} [body] */
export async function request(path, body) {
  const sent = body && { method: "POST", body: JSON.stringify(body) };
  const response = await fetch(path, { headers: { "X-Dueline-Key": KEY }, ...sent }).catch(() => null);
  if (!response) throw new Refusal(LOST);
  if (response.status === 500) throw new Refusal("That failed in dueline itself. The server's window says why.");
  if (!response.ok) throw new Refusal(await (response.status === 422 ? response.json() : response.text()));
  return response;
}

/** Like `request`, for an answer that will change the page: it is kept back during a click. @param {string} path @param {object} [body] */
export async function requestJson(path, body) {
  try {
    return await (await request(path, body)).json().catch(() => Promise.reject(new Refusal(LOST)));
  } finally {
    for (let awaited; awaited !== released; ) await (awaited = released);
  }
}

/** Fetches the state in its turn. @param {() => Command | null} [makeCommand] Gives what to send first, if anything. */
function exchange(makeCommand) {
  if (makeCommand) unansweredCommands++;
  const done = queue.then(async () => {
    try {
      const command = makeCommand?.() ?? undefined;
      const query = new URLSearchParams(Object.entries(state?.stamps ?? {}).map(([part, at]) => [part, String(at)]));
      // A browser may send a request again by itself. The token lets the server act on it once.
      if (command) query.set("token", crypto.randomUUID());
      state = { ...state, ...(await requestJson(`/api/${command ? "command" : "state"}?${query}`, command)) };
    } finally {
      if (makeCommand) unansweredCommands--;
      showState();
    }
  });
  queue = done.catch(() => null).then(pollLater);
  return done;
}

function showState() {
  for (const resolve of waiting.splice(0)) resolve(state);
  document.body.classList.toggle("waiting", unansweredCommands > 0);
  // A state from before the newest command would put back what the planner has just changed.
  if (unansweredCommands || state === shown) return;
  const before = shown;
  shown = state;
  keepPlace(() => watchers.forEach((watcher) => watcher(state, before)));
}

function pollLater() {
  clearTimeout(timer);
  timer = setTimeout(poll, state?.search ? BUSY_MS : IDLE_MS);
}

/** Keeps this tab up with the search, and with other tabs. */
export async function poll() {
  /** @type {Message} */
  let trouble = "";
  await exchange().catch((error) => {
    if (!(error instanceof Refusal)) throw error;
    trouble = error.notice;
  });
  dispatchEvent(new CustomEvent("connection", { detail: trouble }));
}

/**
 * Sends a command once the earlier ones are answered.
 * @param {Command | (() => Command | null)} command Give a function if the command depends on `state`, which is only
 *   up to date in the command's turn. It may return null, to send nothing.
 */
export function send(command) {
  document.body.classList.add("waiting");
  return exchange(typeof command === "function" ? command : () => command);
}

/** Keeps answers back until one of these events, if a press is on something to click. @param {Event} press @param {string[]} ends */
function holdAnswers({ target }, ends) {
  if (!(target instanceof Element) || !target.closest("button, summary, td, .choice")) return;
  released = new Promise((resolve) => {
    const lifted = new AbortController();
    lifted.signal.onabort = () => setTimeout(resolve, CLICK_MS);
    for (const type of [...ends, "blur"]) addEventListener(type, () => lifted.abort(), { signal: lifted.signal });
  });
}

addEventListener("pointerdown", (event) => event.button || holdAnswers(event, ["pointerup", "pointercancel"]));
addEventListener("keydown", (event) => event.key === " " && holdAnswers(event, ["keyup"]));
