// The shapes of what the server sends.

/** @typedef {Record<string, any>} Props Properties of an element, or parts of a Plotly figure. */
/** @typedef {string | number | null | {type: string, props: Props}} Child */
/** @typedef {{data: Props[], layout: Props, config?: Props}} Figure */
/** @typedef {{props: Record<string, Props>, figures: Record<string, Figure>}} Content */

/**
 * @typedef {object} Progress
 * @property {number} pending How many slow results are missing.
 * @property {string[]} failures Why others will not come.
 */

/**
 * @typedef {object} State
 * @property {string} link
 * @property {Record<string, string>} errors For each edit, why it was refused, or "".
 * @property {string[]} problems What was wrong with the link.
 * @property {string} view
 * @property {boolean} present
 * @property {"" | "playing" | "making"} lesson
 * @property {string[]} hidden The traces that are switched off.
 * @property {string[]} names Those of the users.
 * @property {string} runKey Changes when a simulation no longer belongs to the page.
 */

/** @typedef {Content & Progress & State} Frame */

/**
 * @typedef {object} Edit
 * @property {string} name "open" replaces the whole state by the link in `text`.
 * @property {string} text
 * @property {object} step Edits in a row that share this are undone together.
 * @property {(error: string) => void} [answered] Takes the outcome, in place of the usual message.
 */

export {};
