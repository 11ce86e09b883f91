// What only a browser can do. Python names these modules' functions with `clientside_callback`.
import * as choose from "./js/choose.mjs";
import * as edits from "./js/edits.mjs";
import * as history from "./js/history.mjs";
import * as inputs from "./js/inputs.mjs";
import "./js/map.mjs";
import * as messages from "./js/messages.mjs";
import * as page from "./js/page.mjs";
import * as plots from "./js/plots.mjs";
import * as upload from "./js/upload.mjs";

const swipt = { ...choose, ...edits, ...history, ...inputs, ...messages, ...page, ...plots, ...upload };
Object.assign(Reflect.get(window, "dash_clientside"), { swipt });
