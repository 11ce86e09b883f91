// What the other modules use of Dash and of the document.
const dash = () => Reflect.get(window, "dash_clientside");
export const root = document.documentElement;

/** @type {(id: string | Data, props: Data) => void} */
export const setProps = (id, props) => dash().set_props(id, props);
/** @type {(id: string, data: unknown) => void} */
export const store = (id, data) => setProps(id, { data });
/** @type {() => {key: string, id: Data, value: any}[]} The inputs that called this callback and have a value. */
export const triggered = () =>
  dash().callback_context.triggered.flatMap((/** @type {Data} */ { prop_id, value }) => {
    const key = prop_id.slice(0, prop_id.lastIndexOf(".")); // the id, as the document has it
    return value ? [{ key, id: JSON.parse(key), value }] : [];
  });

/** @type {(selector: string) => any} */
export const find = (selector) => document.querySelector(selector);
/** @type {(selector: string) => any[]} */
export const all = (selector) => [...document.querySelectorAll(selector)];
/** @type {(event: Event, selector: string) => any} The element that an event happened in, or around it, that matches. */
export const around = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);
