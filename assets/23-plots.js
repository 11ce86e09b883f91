// Draws the server's figures with Plotly, in the colours and text size of the page.
(() => {
  const CONFIG = {
    displayModeBar: false,
    showSendToCloud: false,
    showTips: false,
    showAxisDragHandles: false,
    typesetMath: false,
    doubleClick: "autosize",
  };
  const BASE_FONT_PX = 12;
  const SMALLEST_FONT_PX = 7;
  const BASE_REM_PX = 14;
  // Above this many markers SVG is too slow to follow a drag. The most that a selection of sets and
  // its front add up to lies below, since switching back and forth is slower still.
  const WEBGL_FROM = 1100;

  const figures = new Map();
  const texts = new Map();
  const sizes = new Map();
  const setUps = new Map();
  let overlays = {};
  let tokens = new Map();
  let hasWebGl;

  function token(name) {
    if (!tokens.has(name)) {
      tokens.set(name, getComputedStyle(document.documentElement).getPropertyValue(name).trim());
    }
    return tokens.get(name);
  }

  // A copy with CSS variables resolved. Only colours are touched, never a user's text.
  function themed(value, isColour = false) {
    if (typeof value === "string") {
      return isColour && value.startsWith("var(") ? token(value.slice(4, -1)) : value;
    }
    if (Array.isArray(value)) return value.map((item) => themed(item, isColour));
    if (value === null || typeof value !== "object") return value;
    const copy = {};
    for (const key in value) copy[key] = themed(value[key], key.endsWith("color"));
    return copy;
  }

  // Marks grow with the text. Labels on bars shrink to the bars, and go when too small to read.
  function fit(trace, scale, plotWidth) {
    if (trace.marker?.size) trace.marker.size *= scale;
    if (trace.line?.width) trace.line.width *= scale;
    if (!trace.meta?.share) return;
    const longest = Math.max(...trace.text.map((text) => text.length));
    const size = Math.min((plotWidth * trace.meta.share) / (0.58 * longest), BASE_FONT_PX * scale);
    trace.textfont.size = size;
    trace.visible &&= size >= SMALLEST_FONT_PX;
  }

  // The figure as it is on screen.
  function current(id) {
    const figure = figures.get(id);
    const traces = [...figure.data, ...(overlays[id] ?? [])];
    const { data, layout } = themed({ data: swipt.legend(id, traces), layout: figure.layout });
    const scale = parseFloat(token("font-size")) / BASE_REM_PX;
    const font = { ...layout.font, family: token("--font"), size: BASE_FONT_PX * scale };
    for (const side of "lrtb") layout.margin[side] *= scale;
    layout.hoverlabel.font.size = font.size;
    for (const axis of [layout.xaxis, layout.yaxis]) axis.title.font.size = font.size + 1;
    for (const trace of data) fit(trace, scale, (sizes.get(id)?.width ?? 0) - layout.margin.l - layout.margin.r);
    // On a touch screen a swipe over a plot should scroll the page.
    const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
    return { data: data.filter((trace) => trace.visible), layout: { ...layout, ...sizes.get(id), font, dragmode, showlegend: false } };
  }

  function accelerated(data) {
    const markers = data.filter((trace) => trace.mode?.includes("markers"));
    if (markers.reduce((count, trace) => count + trace.x.length, 0) < WEBGL_FROM) return data;
    hasWebGl ??= Boolean(document.createElement("canvas").getContext("webgl"));
    // WebGL paints over SVG, so all traces change together to keep their order.
    const convert = (trace) => (trace.type === "scatter" ? { ...trace, type: "scattergl" } : trace);
    return hasWebGl ? data.map(convert) : data;
  }

  // Sizes are noted as they change, since asking for one in a redraw forces a layout.
  const resizes = new ResizeObserver((entries) => {
    for (const { target, contentRect: { width, height } } of entries) {
      sizes.set(target.id, { width, height });
      draw(target.id);
    }
  });

  function draw(id) {
    const { data, layout } = current(id);
    if (!layout.width) return;
    const element = document.getElementById(id);
    const isNew = !element.layout;
    // Plotly keeps the configuration, and would spend time comparing a second copy.
    const config = isNew ? { ...CONFIG, ...figures.get(id).config } : undefined;
    Plotly.react(element, accelerated(data), layout, config);
    if (isNew) listen(element);
  }

  function listen(element) {
    setUps.get(element.id)?.(element);
    element.on("plotly_click", ({ points: [point] }) => {
      if (point.customdata) swipt.edit("select", point.customdata);
    });
    element.on("plotly_relayout", () => {
      const { xaxis, yaxis } = element.layout;
      swipt.set(`${element.id}-unzoom`, { hidden: xaxis.autorange !== false && yaxis.autorange !== false });
    });
  }

  swipt.actions.unzoom = (id) => Plotly.relayout(id, { "xaxis.autorange": true, "yaxis.autorange": true });

  swipt.plots = {
    // Plotly is large, so it loads beside the first request rather than before it.
    loaded: new Promise((resolve) => {
      if (window.Plotly) resolve();
      document.getElementById("plotly").addEventListener("load", resolve);
    }),

    current,
    draw,
    onFirstDraw: (id, setUp) => setUps.set(id, setUp),

    show(id, figure) {
      const text = JSON.stringify(figure);
      if (texts.get(id) === text) return;
      if (!figures.has(id)) resizes.observe(document.getElementById(id));
      texts.set(id, text);
      figures.set(id, figure);
      draw(id);
    },

    // Traces by plot, to lay over the figures in place of those laid before.
    overlay(next) {
      const touched = Object.keys({ ...overlays, ...next });
      overlays = next;
      for (const id of touched) draw(id);
    },

    restyle() {
      tokens = new Map();
      for (const id of figures.keys()) draw(id);
    },
  };
})();
