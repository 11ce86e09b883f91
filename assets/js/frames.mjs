// Puts a frame on the page. Only what differs from the frame before is touched.
/** @import { Content, Props } from "./types.mjs" */
import { drawnByDash, setByDash } from "./dash.mjs";
import { byId, set } from "./dom.mjs";
import * as inputs from "./inputs.mjs";
import { onFrame } from "./loop.mjs";
import * as plots from "./plots.mjs";

/** @type {Map<string, string>} */
const shown = new Map();

/**
 * @param {string} id
 * @param {Props} props
 */
function changed(id, props) {
  return Object.entries(props).filter(([name, value]) => {
    const [key, text] = [`${id}.${name}`, JSON.stringify(value)];
    return shown.get(key) !== text && shown.set(key, text);
  });
}

/** @param {Content} content */
export function apply({ props, figures }) {
  for (const [id, properties] of Object.entries(props)) {
    const changes = changed(id, properties);
    if (!changes.length) continue;
    const element = byId(id);
    if (inputs.isInput(element)) inputs.follow(element, properties);
    else (drawnByDash(id) ? setByDash : set)(id, Object.fromEntries(changes));
  }
  for (const [id, figure] of Object.entries(figures)) plots.show(id, figure);
}

export const start = () => onFrame(apply);
