// The little that the browser keeps between visits.

/**
 * Storage can be forbidden in an embedded page; a value then lasts only for this call.
 * @param {string} name
 * @param {string} [value]
 */
export function remembered(name, value) {
  try {
    if (value) localStorage.setItem(`swipt-${name}`, value);
    return localStorage.getItem(`swipt-${name}`);
  } catch {
    return value;
  }
}
