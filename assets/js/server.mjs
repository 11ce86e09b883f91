// The one client of the server. Each request carries all its state, so it can be sent again.
import { prefix } from "./dash.mjs";
import { pause } from "./dom.mjs";
import { trouble } from "./messages.mjs";

const TIMEOUT_MS = 30_000;
const SLOWEST_BYTES_PER_MS = 50;
const LONGEST_PAUSE_MS = 3000;
const POLL_MS = 200;
// A server's own failure, or a connection that breaks during an upload, may happen every time.
const TRIES = 3;
const PASSING = [408, 425, 429, 502, 503, 504];
const UNREACHABLE = "The server cannot be reached. Your settings are kept, and the page keeps trying.";

/** A field that every proper reply of a route has, and a proxy's or a portal's has not. */
const MARKS = {
  frame: "link",
  finish: "figures",
  simulate: "saved",
  check: "marks",
  export: "python",
  print: "file",
  upload: "figures",
};

/** A request that sending again will not help. The message is for the user. */
export class Refusal extends Error {}

/**
 * @param {string} path
 * @param {string | Blob} body
 * @returns {Promise<{status: number, reply: Record<string, any>}>} Status 0 stands for no reply.
 */
async function post(path, body) {
  const signal = AbortSignal.timeout(TIMEOUT_MS + Math.ceil(new Blob([body]).size / SLOWEST_BYTES_PER_MS));
  try {
    const headers = { Prefer: "respond-async" };
    const response = await fetch(`${prefix}_swipt/${path}`, { method: "POST", body, headers, signal });
    return { status: response.status, reply: Object(await response.json().catch(() => null)) };
  } catch {
    return { status: 0, reply: {} };
  }
}

/** @param {number} status */
function explain(status) {
  if (status === 413) return "This is larger than the server, or a proxy in front of it, accepts (status 413).";
  if (status === 0) return "The connection broke each time. The file may be too large for a proxy on the way.";
  if (status === 401 || status === 403) return `Access was denied (status ${status}). Reload the page to sign in.`;
  return `The server, or a proxy in front of it, answered with status ${status}.`;
}

/**
 * Resolves to the reply, or to null once it is no longer wanted. Throws a `Refusal`.
 * @param {keyof typeof MARKS} route
 * @param {object} message
 * @param {{query?: Record<string, string>, wanted?: () => boolean, delayed?: () => void}} options
 * @returns {Promise<any>}
 */
export async function ask(route, message, { query, wanted = () => true, delayed } = {}) {
  const path = query ? `${route}?${new URLSearchParams(query)}` : route;
  const body = message instanceof Blob ? message : JSON.stringify(message);
  let [jobs, failures, suspect] = [null, 0, 0];
  while (wanted()) {
    const soonest = pause(POLL_MS);
    const { status, reply } = await (jobs ? post("wait", JSON.stringify({ jobs })) : post(path, body));
    const done = status === 200 && MARKS[route] in reply;
    const working = (status === 200 && reply.again === true) || (status === 202 && Array.isArray(reply.jobs));
    const refused = typeof reply.refused === "string";
    if (done || working || refused || reply.busy === true) trouble("server");
    else if (failures) trouble("server", UNREACHABLE); // one failure may be one replica's alone
    if (done) return wanted() ? reply : null;
    delayed?.();
    if (working) {
      jobs = reply.jobs;
      if (jobs) await soonest;
      continue;
    }
    const doubtful = status === 0 ? body instanceof Blob && !jobs : status >= 500 && !PASSING.includes(status);
    if (doubtful ? ++suspect >= TRIES : status >= 400 && !PASSING.includes(status)) {
      trouble("server");
      throw new Refusal(refused ? reply.refused : explain(status));
    }
    await pause(Math.min(100 * 2 ** failures++, LONGEST_PAUSE_MS));
  }
  return null;
}

/**
 * The text of a refusal. Any other error is a bug, and goes on its way.
 * @param {unknown} error
 */
export function reasonOf(error) {
  if (error instanceof Refusal) return error.message;
  throw error;
}
