// What buttons with `data-action` do. Each gets the button's `data-value`.

/** @type {Record<string, (value: string) => unknown>} */
export const actions = {};
