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

/** @type {WeakMap<Node, Props>} The properties that each element was built from. */
const origins = new WeakMap();
/** Those that a user can change behind their back. */
const LIVE = ["value", "checked", "selected", "className"];

/**
 * @param {HTMLElement} element
 * @param {Props} props
 * @param {Props} known Properties that it has already.
 */
export function assign(element, props, known = {}) {
  for (const [name, value] of Object.entries(props)) {
    if (LIVE.includes(name) ? value === Reflect.get(element, name) : value === known[name]) continue;
    if (name === "children") fill(element, [value ?? []].flat());
    else if (name === "style") for (const key in value) element.style.setProperty(key, value[key]);
    else if (name.includes("-") || name === "role") element.setAttribute(name, value);
    else Object.assign(element, { [name]: value });
  }
  return element;
}

/**
 * Turns text, or the JSON of a `dash.html` component, into a node. It reuses `old` if that is of
 * the same make, so that focus, drags and transitions carry on through a redraw.
 * @param {Child} child
 * @param {Node} [old]
 * @returns {Node}
 */
export function build(child, old) {
  if (!(child instanceof Object)) {
    const text = String(child ?? "");
    return old instanceof Text && old.data === text ? old : new Text(text);
  }
  const known = old && origins.get(old);
  /** @param {Props} props */
  const make = (props) => [Object.keys(props), Object.keys(props.style ?? {})].join();
  const fits = known && old instanceof HTMLElement && old.matches(child.type) && make(known) === make(child.props);
  const element = fits ? assign(old, child.props, known) : assign(document.createElement(child.type), child.props);
  origins.set(element, child.props);
  return element;
}

/**
 * @param {HTMLElement} parent
 * @param {Child[]} children
 */
function fill(parent, children) {
  const old = [...parent.childNodes];
  for (const [index, child] of children.entries()) {
    const next = build(child, old[index]);
    if (!old[index]) parent.append(next);
    else if (next !== old[index]) old[index].replaceWith(next);
  }
  for (const extra of old.slice(children.length)) extra.remove();
}

/**
 * @param {string} id
 * @param {Props} props
 */
export const set = (id, props) => assign(byId(id), props);

/** Builds the parts of the layout that Dash has only passed on. */
export function buildLayout() {
  for (const place of all(document, "[data-content]")) {
    place.replaceWith(...JSON.parse(place.dataset.content ?? "").map((/** @type {Child} */ part) => build(part)));
  }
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
