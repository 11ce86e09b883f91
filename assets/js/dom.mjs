// Finds, builds and changes elements. Text always stays text.
/** @import { Child, Props } from "./types.mjs" */

export const root = document.documentElement;

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

/**
 * @param {ParentNode} parent
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
export const all = (parent, selector) => [...parent.querySelectorAll(selector)].filter((e) => e instanceof HTMLElement);

/**
 * The element that an event happened in, or around it, that matches.
 * @param {Event} event
 * @param {string} selector
 */
export const around = ({ target }, selector) =>
  /** @type {HTMLElement | null} */ (target instanceof Element ? target.closest(selector) : null);

/** @param {string} id */
export const dialog = (id) => /** @type {HTMLDialogElement} */ (byId(id));

/**
 * @param {string} type
 * @param {Props} props
 */
export const node = (type, props) => ({ type, props });

/**
 * @param {HTMLElement} element
 * @param {Props} props
 */
export function assign(element, props) {
  for (const [name, value] of Object.entries(props)) {
    if (name === "children") element.replaceChildren(...[value ?? []].flat().map(build));
    else if (name === "style") Object.assign(element.style, value);
    else if (name.includes("-") || name === "role") element.setAttribute(name, value);
    else Object.assign(element, { [name]: value });
  }
  return element;
}

/**
 * Turns text, or the JSON of a `dash.html` component, into something to append.
 * @param {Child} child
 * @returns {HTMLElement | string}
 */
export const build = (child) =>
  child instanceof Object ? assign(document.createElement(child.type), child.props) : String(child ?? "");

/**
 * @param {string} id
 * @param {Props} props
 */
export function set(id, props) {
  const element = byId(id);
  const controls = () => all(element, "button, select, input");
  const focused = "children" in props ? controls().indexOf(/** @type {HTMLElement} */ (document.activeElement)) : -1;
  assign(element, props);
  // A redrawn list replaces its buttons. The keyboard keeps its place among them.
  if (focused >= 0) (controls()[focused] ?? controls().at(-1))?.focus({ preventScroll: true });
}

/**
 * Scrolls a table to the row that holds an element. `scrollIntoView` would move the page as well.
 * @param {Element | null | undefined} element
 */
export function reveal(element) {
  const scroller = element?.closest(".scroller");
  if (!element || !scroller) return;
  const [box, own] = [scroller.getBoundingClientRect(), element.getBoundingClientRect()];
  const underHeader = own.top < box.top + (scroller.querySelector("th")?.offsetHeight ?? 0) - 1;
  if (underHeader || own.bottom > box.bottom) scroller.scrollTop += own.top - box.top - box.height / 2;
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));
