// What only a browser can do. Importing a module installs its listeners.
import { lightRow } from "./js/choose.mjs";
import { drawn, play } from "./js/edits.mjs";
import { redo, share, undo } from "./js/history.mjs";
import { clicked } from "./js/inputs.mjs";
import "./js/line.mjs";
import { forgetLogs } from "./js/logs.mjs";
import "./js/map.mjs";
import { toggleDrawer } from "./js/menus.mjs";
import {
  closeDialog,
  copy,
  dismiss,
  openImport,
  openReport,
  remedied,
  toasted,
} from "./js/messages.mjs";
import { arrange, endWelcome, skipToPlots, start } from "./js/page.mjs";
import { exportPlot, pointClicked, relaidOut, unzoom } from "./js/plots.mjs";
import { previewsCame } from "./js/previews.mjs";
import "./js/requests.mjs";
import "./js/sliders.mjs";
import { switchTheme } from "./js/theme.mjs";
import { pasted, read } from "./js/upload.mjs";

// The functions that Python names with `clientside_callback`.
Reflect.get(window, "dash_clientside").swipt = {
  arrange,
  clicked,
  closeDialog,
  copy,
  dismiss,
  drawn,
  endWelcome,
  exportPlot,
  forgetLogs,
  lightRow,
  openImport,
  openReport,
  pasted,
  play,
  pointClicked,
  previewsCame,
  read,
  redo,
  relaidOut,
  remedied,
  share,
  skipToPlots,
  start,
  switchTheme,
  toasted,
  toggleDrawer,
  undo,
  unzoom,
};
