// Sends Dash's requests, and uploads, again through an outage. Each carries all its state, so any replica can answer.
import { find, root } from "./dash.mjs";
import { failed, slowRequests } from "./edits.mjs";

const [TIMEOUT_MS, SLOWEST_BYTES_PER_MS, LONGEST_PAUSE_MS] = [30_000, 50, 3000];
const TRIES = 3; // a server's own failure, or a connection that breaks during an upload, may happen every time
const PASSING = [408, 425, 429, 502, 503, 504];
const UNREACHABLE = "The server cannot be reached. Your settings are kept, and the page keeps trying.";
const plainFetch = window.fetch;

/** @type {(status: number) => string} Status 0 stands for no reply. */
function explain(status) {
  if (status === 413) return "This is larger than the server, or a proxy in front of it, accepts (status 413).";
  if (status === 0) return "The connection broke each time. The file may be too large for a proxy on the way.";
  if (status === 401 || status === 403) return `Access was denied (status ${status}). Reload the page to sign in.`;
  return `The server, or a proxy in front of it, answered with status ${status}.`;
}

// Resolves to the reply, to `{refused}` with the reason, or to null if there is no news or it is aborted.
/** @type {(url: string, options: RequestInit, mark: string) => Promise<Data | null>} No proxy's reply has a `mark`. */
export async function send(url, options, mark) {
  const isUpload = options.body instanceof Blob;
  for (let [failures, doubts] = [0, 0]; !options.signal?.aborted; failures++) {
    const signal =
      options.signal ?? AbortSignal.timeout(TIMEOUT_MS + Math.ceil(`${options.body}`.length / SLOWEST_BYTES_PER_MS));
    const response = await plainFetch(url, { ...options, signal }).catch(() => null);
    const [status, reply] = [response?.status ?? 0, Object(await response?.json().catch(() => null))];
    if (options.signal?.aborted) break;
    const done = status === 204 || (status === 200 && mark in reply);
    const lasting = status >= 400 && !PASSING.includes(status);
    const doubtful = isUpload ? status === 0 || (status >= 500 && !reply.busy) : status >= 500 && lasting;
    const refused = doubtful ? ++doubts >= TRIES : lasting;
    // One failure may be one replica's alone.
    find("#connection")?.replaceChildren(...(done || refused || reply.busy || !failures ? [] : [UNREACHABLE]));
    if (done) return status === 204 ? null : reply;
    if (refused) return { refused: typeof reply.refused === "string" ? reply.refused : explain(status) };
    await new Promise((resume) => setTimeout(resume, Math.min(100 * 2 ** failures, LONGEST_PAUSE_MS)));
  }
  return null;
}

window.fetch = async (url, options = {}) => {
  if (!`${url}`.includes("_dash-update-component")) return plainFetch(url, options);
  const cause = JSON.parse(`${options.body}`).changedPropIds.join();
  // Dash would leave an outdated request open, and its work running.
  const signal = cause === "edits-paused.data" ? slowRequests.signal : null;
  const weight = signal || cause === "run-timer.n_intervals" ? 0 : 1;
  root.dataset.requests = `${Number(root.dataset.requests ?? 0) + weight}`;
  const reply = await send(`${url}`, { ...options, signal }, "multi");
  root.dataset.requests = `${Number(root.dataset.requests) - weight}`;
  if (reply?.refused) failed(reply.refused, cause === "edit.data");
  const status = reply && !reply.refused ? 200 : 204; // which tells Dash that nothing changes
  return Object.assign(new Response(null, { status }), { json: async () => reply });
};
