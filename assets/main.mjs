// The browser's program. Dash loads this module, which starts the others once the layout is there.
import * as check from "./js/check.mjs";
import * as choose from "./js/choose.mjs";
import { laidOut } from "./js/dash.mjs";
import { buildLayout } from "./js/dom.mjs";
import * as exporting from "./js/export.mjs";
import * as figure from "./js/figure.mjs";
import * as frames from "./js/frames.mjs";
import * as history from "./js/history.mjs";
import * as importing from "./js/import.mjs";
import * as inputs from "./js/inputs.mjs";
import * as lesson from "./js/lesson.mjs";
import * as page from "./js/page.mjs";
import * as player from "./js/player.mjs";
import * as plots from "./js/plots.mjs";
import * as scene from "./js/scene.mjs";
import * as simulation from "./js/simulation.mjs";
import * as slow from "./js/slow.mjs";

page.applyTheme();
await laidOut();
buildLayout();
// They hear of each frame in this order. History comes last, and opens the address.
for (const part of [
  inputs,
  page,
  plots,
  simulation,
  check,
  frames,
  slow,
  player,
  scene,
  lesson,
  choose,
  exporting,
  figure,
  importing,
  history,
]) {
  part.start();
}
