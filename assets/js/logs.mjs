// Keeps the logs that were applied, also across a reload, and hands the present site's to the page.
// The server keeps none. Its end is components/panels/site_log.py.
import { store } from "./dash.mjs";
import { afterEachEdit } from "./edits.mjs";
import { say } from "./messages.mjs";

const DATABASE = "swipt";
const TABLE = "logs";
/** So many of the latest logs outlast a reload. Each takes up to 3.4 MB. */
const MOST_KEPT = 8;

/**
 * @typedef {{summary: Data, readings: string}} Log The summary's `id` is its fingerprint.
 */

/**
 * The logs of this visit by their fingerprints. They serve even if the browser stores nothing.
 * @type {Map<string, Log>}
 */
const atHand = new Map();
/** The fingerprint of the present site's log. */
let wanted = "";

/**
 * Return the result of a request to the browser's database.
 * @param {IDBRequest} request
 * @returns {Promise<any>}
 */
function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * Do something with the stored logs. Unlike `localStorage`, IndexedDB has room for several.
 * @param {(table: IDBObjectStore) => Promise<any>} action
 * @returns {Promise<any>} Its result, or undefined where storage is denied or full.
 */
async function withStoredLogs(action) {
  let database;
  try {
    const opening = indexedDB.open(DATABASE);
    opening.onupgradeneeded = () => {
      const table = opening.result.createObjectStore(TABLE, { keyPath: "summary.id" });
      table.createIndex("time", "time");
    };
    database = await resultOf(opening);
    return await action(database.transaction(TABLE, "readwrite").objectStore(TABLE));
  } catch {
    return undefined;
  } finally {
    database?.close();
  }
}

/**
 * Keep a log that has just been applied, and let the oldest go.
 * @param {Log} log
 */
export function keepLog(log) {
  atHand.set(log.summary.id, log);
  handOver();
  withStoredLogs(async (table) => {
    table.put({ ...log, time: Date.now() });
    const oldestFirst = await resultOf(table.index("time").getAllKeys());
    for (const id of oldestFirst.slice(0, -MOST_KEPT)) table.delete(id);
  });
}

/** Remove all logs from this browser. */
export async function forgetLogs() {
  atHand.clear();
  await withStoredLogs((table) => resultOf(table.clear()));
  await handOver();
  say("The logs were removed from this browser.");
}

/** Put the present site's log into the page's stores or, if it is absent, only its fingerprint. */
async function handOver() {
  const id = wanted;
  let log = atHand.get(id);
  if (id && !log) log = await withStoredLogs((table) => resultOf(table.get(id)));
  if (id !== wanted) return;
  log ??= atHand.get(id); // it may have been applied meanwhile
  store("log-readings", log?.readings ?? null);
  store("log-summary", log?.summary ?? { id });
}

afterEachEdit(({ log }) => {
  if (log === wanted) return;
  wanted = log;
  handOver();
});
