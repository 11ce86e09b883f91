// Keeps the link of the view state in the browser's address, for its Back and Forward buttons.
import { address } from "./messages.mjs";

// Safari throws an error after 100 changes of address in 30 s. A burst of 20, and then one change
// in 400 ms, stays below that.
const BURST = 20;
const PAUSE_MS = 400;

/** The link that is still to be written into the present entry of the browser's history. */
let forPresentEntry = "";
/** The link that is still to be written into a new entry. */
let forNewEntry = "";
/** The time from which the next change is allowed. Each change moves it on by one pause. */
let allowedFrom = -Infinity;
let timer = 0;

/**
 * Write a link into the address, as soon as that is allowed.
 * @param {string} link
 * @param {boolean} isNewEntry Whether Back should return to the address before it.
 */
export function writeAddress(link, isNewEntry) {
  if (isNewEntry || forNewEntry) forNewEntry = link;
  else forPresentEntry = link;
  writeWaitingLinks();
}

/**
 * Return the link in the address, and forget those that were still to be written there.
 * @returns {string}
 */
export function takeAddress() {
  forPresentEntry = "";
  forNewEntry = "";
  return location.hash.slice(1) || location.search.slice(1);
}

/** Write as many of the waiting links as is allowed now, and come back for the rest. */
function writeWaitingLinks() {
  clearTimeout(timer);
  allowedFrom = Math.max(allowedFrom, performance.now() - BURST * PAUSE_MS);
  while (forPresentEntry || forNewEntry) {
    const waitMs = allowedFrom - performance.now();
    if (waitMs > 0) {
      timer = setTimeout(writeWaitingLinks, waitMs);
      return;
    }
    if (forPresentEntry) {
      history.replaceState(null, "", address(forPresentEntry));
      forPresentEntry = "";
    } else {
      history.pushState(null, "", address(forNewEntry));
      forNewEntry = "";
    }
    allowedFrom += PAUSE_MS;
  }
}
