// Draws the server's figures with Plotly, in the colours and text size of the page.
(() => {
  const CONFIG = {
    displaylogo: false,
    showSendToCloud: false,
    showTips: false,
    typesetMath: false,
    doubleClick: "autosize",
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]],
  };
  // A narrow plot has no free corner, so its legend goes above it.
  const NARROW_LEGEND = { orientation: "h", xref: "container", x: 0, y: 1, yanchor: "bottom" };
  const BASE_FONT_PX = 12;
  // Above this many markers SVG is too slow to follow a drag.
  const WEBGL_FROM = 900;

  const figures = new Map();
  const texts = new Map();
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
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, themed(item, key.endsWith("color"))]),
    );
  }

  function sized(id) {
    const { data, layout } = themed(figures.get(id));
    const { clientWidth: width, clientHeight: height } = document.getElementById(id);
    const scale = parseFloat(token("font-size")) / 14;
    const font = { ...layout.font, family: token("--font"), size: BASE_FONT_PX * scale };
    for (const side of "lrtb") layout.margin[side] *= scale;
    layout.hoverlabel.font.size = font.size;
    for (const axis of [layout.xaxis, layout.yaxis]) axis.title.font.size = font.size + 1;
    if (width < 440 * scale) Object.assign(layout.legend, NARROW_LEGEND);
    // On a touch screen a swipe over a plot should scroll the page.
    const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
    return { data, layout: { ...layout, font, width, height, dragmode } };
  }

  function accelerated(data) {
    const markers = data.filter((trace) => trace.mode?.includes("markers"));
    if (markers.reduce((count, trace) => count + trace.x.length, 0) < WEBGL_FROM) return data;
    hasWebGl ??= Boolean(document.createElement("canvas").getContext("webgl"));
    // WebGL paints over SVG, so all traces change together to keep their order.
    const convert = (trace) => (trace.type === "scatter" ? { ...trace, type: "scattergl" } : trace);
    return hasWebGl ? data.map(convert) : data;
  }

  const resizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const { width, height } = target.layout ?? {};
      if (width !== target.clientWidth || height !== target.clientHeight) draw(target.id);
    }
  });

  function draw(id) {
    const element = document.getElementById(id);
    if (!figures.has(id) || !element.clientWidth) return;
    const { data, layout } = sized(id);
    const isNew = !element.layout;
    Plotly.react(element, accelerated(data), layout, { ...CONFIG, ...figures.get(id).config });
    if (!isNew) return;
    element.on("plotly_click", ({ points: [point] }) => {
      if (point.customdata) swipt.edit("select", point.customdata);
    });
  }

  swipt.plots = {
    // Plotly is large, so it loads beside the first request rather than before it.
    loaded: new Promise((resolve) => {
      if (window.Plotly) resolve();
      document.getElementById("plotly").addEventListener("load", resolve);
    }),

    show(id, figure) {
      const text = JSON.stringify(figure);
      if (texts.get(id) === text) return;
      texts.set(id, text);
      figures.set(id, figure);
      resizes.observe(document.getElementById(id));
      draw(id);
    },

    restyle() {
      tokens = new Map();
      for (const id of figures.keys()) draw(id);
    },
  };
})();
