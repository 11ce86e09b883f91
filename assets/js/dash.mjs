// What the other modules use of Dash and of the document.

/** Its `data-` attributes tell the style sheets what the page is doing. */
export const root = document.documentElement;

/**
 * Return Dash's interface for scripts.
 * @returns {Data}
 */
function dash() {
  return Reflect.get(window, "dash_clientside");
}

/**
 * Set properties of a component. The callbacks that have them as inputs then run.
 * @param {string | Data} id
 * @param {Data} props
 */
export function setProps(id, props) {
  dash().set_props(id, props);
}

/**
 * Return the properties of a component, or undefined if it is not on the page.
 * @param {string | Data} id
 * @returns {Data | undefined}
 */
export function propsOf(id) {
  return Reflect.get(window, "dash_component_api").getLayout(id)?.props;
}

/**
 * Put data into a `dcc.Store`.
 * @param {string | Data} id
 * @param {unknown} data
 */
export function store(id, data) {
  setProps(id, { data });
}

/**
 * Return the inputs that have called the running callback, except those without a value.
 * @returns {{key: string, id: Data, value: any}[]} `key` is the id as the document writes it.
 */
export function triggered() {
  const inputs = [];
  for (const { prop_id, value } of dash().callback_context.triggered) {
    if (!value) continue;
    const key = prop_id.slice(0, prop_id.lastIndexOf("."));
    inputs.push({ key, id: JSON.parse(key), value });
  }
  return inputs;
}

/**
 * Return the first element that matches a selector, or null.
 * @param {string} selector
 * @returns {any}
 */
export function find(selector) {
  return document.querySelector(selector);
}

/**
 * Return the element of a component whose id is an object, or null.
 * @param {Data} id With its keys in alphabetical order, as Dash writes them.
 * @returns {any}
 */
export function findComponent(id) {
  return document.getElementById(JSON.stringify(id));
}

/**
 * Return all elements that match a selector.
 * @param {string} selector
 * @returns {any[]}
 */
export function findAll(selector) {
  return [...document.querySelectorAll(selector)];
}

/**
 * Return the nearest element that matches a selector and holds an event's target, or null.
 * @param {Event} event
 * @param {string} selector
 * @returns {any}
 */
export function closest(event, selector) {
  return event.target instanceof Element ? event.target.closest(selector) : null;
}
