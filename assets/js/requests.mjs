// Sends Dash's requests, and uploads, again through an outage.
// Each request carries all of its state, so any replica of the server can answer it.
import { find, root } from "./dash.mjs";
import { failed, slowRequests } from "./edits.mjs";
import { previewRequest } from "./previews.mjs";

/** A request without a reply is sent again after this time, unless it can be aborted. */
const TIMEOUT_MS = 30_000;
/** The time to send a request is added to that, at 50 kB/s. */
const SLOWEST_BYTES_PER_MS = 50;
/** The pause between tries doubles from the first to the longest. */
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 3000;
/** How often a request is tried if its failure may be its own fault. See `mayHappenEveryTime`. */
const MOST_DOUBTFUL_TRIES = 3;

const NO_REPLY = 0;
const OK = 200;
const NO_CONTENT = 204;
/** Timeouts, rate limits, and a proxy that cannot reach the server. */
const PASSING_STATUSES = [408, 425, 429, 502, 503, 504];
const UNREACHABLE =
  "The server cannot be reached. Your settings are kept, and the page keeps trying.";

/** What causes a request for previews. A slider works without them. */
const FOR_PREVIEWS = "slider-taken.data";

const plainFetch = window.fetch;

/**
 * Send a request until it is answered, refused for good, or aborted.
 * @param {string} url
 * @param {RequestInit} options
 * @param {string} expectedKey A key of the server's reply. A proxy's own page does not have it.
 * @returns {Promise<Data | null>} The reply, or `{refused}` with the reason. It is null if the
 *   server has nothing new, or if the request is aborted.
 */
export async function send(url, options, expectedKey) {
  const isUpload = options.body instanceof Blob;
  let doubtfulTries = 0;
  for (let failures = 0; !options.signal?.aborted; failures++) {
    const { status, reply } = await tryOnce(url, options);
    if (options.signal?.aborted) break;
    if (status === NO_CONTENT || (status === OK && expectedKey in reply)) {
      showOutage(false);
      return status === OK ? reply : null;
    }
    const isDoubtful = mayHappenEveryTime(status, reply, isUpload);
    if (isDoubtful) doubtfulTries += 1;
    const isFinal = isDoubtful ? doubtfulTries >= MOST_DOUBTFUL_TRIES : isRefusal(status);
    if (isFinal) {
      showOutage(false);
      return { refused: typeof reply.refused === "string" ? reply.refused : explain(status) };
    }
    // A first failure may be one replica's alone.
    showOutage(failures > 0 && !reply.busy);
    const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS);
    await new Promise((resume) => setTimeout(resume, pauseMs));
  }
  return null;
}

/**
 * Send a request once. One that can be aborted has no timeout.
 * @param {string} url
 * @param {RequestInit} options
 * @returns {Promise<{status: number, reply: Data}>} A reply that is not JSON is empty.
 */
async function tryOnce(url, options) {
  const sendingMs = Math.ceil(String(options.body).length / SLOWEST_BYTES_PER_MS);
  const signal = options.signal ?? AbortSignal.timeout(TIMEOUT_MS + sendingMs);
  const response = await plainFetch(url, { ...options, signal }).catch(() => null);
  if (!response) return { status: NO_REPLY, reply: {} };
  const json = await response.json().catch(() => null);
  return { status: response.status, reply: json instanceof Object ? json : {} };
}

/**
 * Say whether a status is an error that waiting does not mend.
 * @param {number} status
 * @returns {boolean}
 */
function isRefusal(status) {
  return status >= 400 && !PASSING_STATUSES.includes(status);
}

/**
 * Say whether the request itself may be the cause of a failure, though that is not certain.
 * So it is with a server's own error, and with a connection that breaks during an upload.
 * @param {number} status
 * @param {Data} reply
 * @param {boolean} isUpload
 * @returns {boolean}
 */
function mayHappenEveryTime(status, reply, isUpload) {
  const isServerError = status >= 500;
  if (isUpload) return status === NO_REPLY || (isServerError && !reply.busy);
  return isServerError && isRefusal(status);
}

/**
 * Word a refusal that came without a reason.
 * @param {number} status
 * @returns {string}
 */
function explain(status) {
  if (status === 413) {
    return "This is larger than the server, or a proxy in front of it, accepts (status 413).";
  }
  if (status === NO_REPLY) {
    return "The connection broke each time. The file may be too large for a proxy on the way.";
  }
  if (status === 401 || status === 403) {
    return `Access was denied (status ${status}). Reload the page to sign in.`;
  }
  return `The server, or a proxy in front of it, answered with status ${status}.`;
}

/**
 * Show the note that the server cannot be reached, or remove it.
 * @param {boolean} isShown
 */
function showOutage(isShown) {
  const note = find("#connection");
  if (note) note.textContent = isShown ? UNREACHABLE : "";
}

/**
 * Change the count of open requests, by which the page shows "Working…".
 * @param {number} change
 */
function countRequests(change) {
  root.dataset.requests = String(Number(root.dataset.requests ?? 0) + change);
}

/**
 * Send the request of a callback, and return a response that Dash never takes for an error.
 * @param {string} url
 * @param {RequestInit} options
 * @returns {Promise<Response>}
 */
async function fetchCallback(url, options) {
  const cause = JSON.parse(String(options.body)).changedPropIds.join();
  // Dash would leave an outdated request open, and its work running.
  /** @type {Record<string, AbortController | undefined>} */
  const abortable = { "edits-paused.data": slowRequests, [FOR_PREVIEWS]: previewRequest };
  const signal = abortable[cause]?.signal;
  // Slow results and simulations show their own progress, and nobody waits for previews.
  const isCounted = !signal && cause !== "run-timer.n_intervals";

  if (isCounted) countRequests(1);
  const reply = await send(url, { ...options, signal }, "multi");
  if (isCounted) countRequests(-1);

  if (reply?.refused && cause !== FOR_PREVIEWS) failed(reply.refused, cause === "edit.data");
  // "No content" tells Dash that nothing changes.
  const response = new Response(null, { status: reply && !reply.refused ? OK : NO_CONTENT });
  response.json = async () => reply; // it is parsed already
  return response;
}

window.fetch = (url, options = {}) => {
  const isCallback = String(url).includes("_dash-update-component");
  return isCallback ? fetchCallback(String(url), options) : plainFetch(url, options);
};
