// Draws each scene of scene.py with BokehJS.

const Models = Bokeh.Models;
const PIXELS_PER_POINT = 4 / 3;
const UNCROWDED = 150;
const REACH_PIXELS = 8;
const MARKERS = { cross: "plus" };

// The other half of packing.py.
async function unpack(value) {
  if (value?.deflated === undefined) {
    if (value === null || typeof value !== "object" || typeof value[0] === "string") return value;
    for (const key of Object.keys(value)) value[key] = await unpack(value[key]);
    return value;
  }
  const bytes = Uint8Array.from(atob(value.deflated), (letter) => letter.charCodeAt(0));
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  const whole = new Int32Array(await new Response(stream).arrayBuffer());
  for (let i = 1; i < whole.length; i++) whole[i] += whole[i - 1];
  const numbers = Float64Array.from(whole, (n) => (n === -(2 ** 31) ? NaN : n * value.step));
  return Object.assign(numbers, { decimals: Math.max(-Math.round(Math.log10(value.step)), 0) });
}

function split(list, sizes) {
  let end = 0;
  return Array.from(sizes, (size) => list.slice(end, (end += size)));
}

function draw(plot, glyph, data) {
  const data_source = new Models.ColumnDataSource({ data });
  const renderer = new Models.GlyphRenderer({ glyph, data_source });
  plot.renderers = [...plot.renderers, renderer];
  return renderer;
}

const XY = { xs: { field: "xs" }, ys: { field: "ys" } };

function fill(plot, shapes, look, data = {}) {
  if (!shapes) return null;
  const nested = (values) => split(split(values, shapes.sizes), shapes.rings).map((rings) => [rings]);
  const glyph = new Models.MultiPolygons({ ...XY, line_color: null, ...look });
  return draw(plot, glyph, { xs: nested(shapes.x), ys: nested(shapes.y), ...data });
}

function stroke(plot, shapes, look, data = {}) {
  if (!shapes) return null;
  const glyph = new Models.MultiLine({ ...XY, line_join: "round", ...look });
  const [xs, ys] = [shapes.x, shapes.y].map((values) => split(values, shapes.sizes));
  return draw(plot, glyph, { xs, ys, ...data });
}

function colourMapper({ colours, low, high }, nan_color) {
  return new Models.LinearColorMapper({ palette: colours, low, high, nan_color });
}

function drawField(plot, item, scene) {
  const [west, south, east, north] = scene.bounds;
  const [dw, dh] = [east - west, north - south];
  const { Float64NDArray } = Bokeh.require("core/util/ndarray");
  const color_mapper = colourMapper(scene.scales[item.scale], "#00000000");
  const glyph = new Models.Image({ image: { field: "image" }, x: west, y: south, dw, dh, color_mapper });
  const image = new Float64NDArray(item.values, [item.height, item.width]);

  function describe(x, y) {
    const column = Math.floor(((x - west) / dw) * item.width);
    const cell = Math.floor(((y - south) / dh) * item.height) * item.width + column;
    if (!Number.isFinite(item.values[cell])) return null;
    const text = (values) => values[cell].toFixed(values.decimals);
    const place = [["Latitude", `${text(item.lat)}°`], ["Longitude", `${text(item.lon)}°`]];
    return [item.label, [["Interpolated", text(item.values)], ...place]];
  }
  return { item, shown: true, renderers: [draw(plot, glyph, { image: [image] })], describe };
}

function drawFeatures(plot, item, scene) {
  const { style, points, lines, areas } = item;
  const transform = item.values && colourMapper(scene.scales[item.scale], "white");
  const colour = transform ? { field: "value", transform } : style.colour;
  const data = (shapes) => (transform && shapes ? { value: shapes.row.map((row) => item.values[row]) } : {});
  const area = { fill_color: colour, fill_alpha: transform ? 0.85 : style.fill_opacity };
  const line_width = style.line_width * PIXELS_PER_POINT;
  const line = { line_color: colour, line_width, line_dash: style.dashed ? [6, 4] : [] };
  const drawn = [
    [fill(plot, areas, area, data(areas)), areas],
    [stroke(plot, lines, line, data(lines)), lines],
  ].filter(([renderer]) => renderer);
  const probed = drawn.map(([renderer]) => renderer);
  const markers = points ? [scatter(plot, item, colour, data(points))] : [];

  function describe(x, y, pixel) {
    const inspected = drawn.flatMap(([renderer, shapes]) =>
      Array.from(renderer.data_source.inspected.indices, (index) => shapes.row[index]));
    const hit = [...rowsNear(points, x, y, REACH_PIXELS * pixel), ...inspected.sort((a, b) => a - b)];
    if (!hit.length) return null;
    const [row, others] = [hit[0], new Set(hit).size - 1];
    const rows = item.columns
      .filter(([, , texts]) => texts[row] !== "-")
      .map(([words, unit, texts]) => [words, `${texts[row]}${unit === "°" ? "" : " "}${unit}`]);
    return [others ? `${item.label} (and ${others} more here)` : item.label, rows];
  }
  return { item, shown: true, renderers: [...probed, ...markers], probed, describe };
}

// Nearest first. Markers can be too small to point at, so they are not left to Bokeh's hit test.
function rowsNear(points, x, y, reach) {
  const near = [];
  points?.row.forEach((row, i) => {
    const squared = (points.x[i] - x) ** 2 + (points.y[i] - y) ** 2;
    if (squared <= reach ** 2) near.push([squared, row]);
  });
  return near.sort((a, b) => a[0] - b[0] || a[1] - b[1]).map(([, row]) => row);
}

function scatter(plot, { style, points, shares, values }, fill_color, data) {
  const crowding = Math.min(Math.max((UNCROWDED / points.row.length) ** 0.25, 0.3), 1);
  const usual = Math.max(style.size * crowding * PIXELS_PER_POINT * 1.15, 4);
  const size = points.row.map((row) => usual * (shares ? Math.sqrt(0.6 + 9 * shares[row]) : 1));
  const glyph = new Models.Scatter({
    x: { field: "x" },
    y: { field: "y" },
    size: { field: "size" },
    marker: MARKERS[style.marker] ?? style.marker,
    angle: style.marker === "cross" ? Math.PI / 4 : 0,
    fill_color,
    line_color: points.row.length > 2000 ? null : values ? COLOURS.ink : "white",
    line_width: 0.6,
  });
  return draw(plot, glyph, { x: points.x, y: points.y, size, ...data });
}

// In the picture's order: fields lie under the borders, and features over them.
function drawScene(plot, scene) {
  const { ground, items } = scene;
  const fields = items.filter((item) => item.kind === "field");
  fill(plot, ground.earth, { fill_color: fields.length ? "white" : COLOURS.sea });
  const layers = fields.map((item) => drawField(plot, item, scene));
  fill(plot, ground.land, fields.length ? { fill_color: "#4D402612" } : { fill_color: COLOURS.land });
  stroke(plot, ground.water, { line_color: "#A5C8E4", line_width: 0.9 });
  fill(plot, ground.beyond, { fill_color: "white" });
  stroke(plot, ground.earth, { line_color: COLOURS.border });
  stroke(plot, ground.borders, { line_color: fields.length ? COLOURS.grey : COLOURS.border, line_width: 0.7 });
  stroke(plot, ground.graticule, { line_color: "#8894A08C", line_width: 0.5 });
  const features = items.filter((item) => item.kind === "features");
  return [...layers, ...features.map((item) => drawFeatures(plot, item, scene))];
}

function emptyPlot([west, south, east, north]) {
  const range = (start, end) => new Models.Range1d({ start, end, bounds: [start, end] });
  const zoom = new Models.WheelZoomTool({ maintain_focus: false });
  return new Models.Plot({
    x_range: range(west, east),
    y_range: range(south, north),
    sizing_mode: "stretch_both",
    min_border: 0,
    outline_line_color: null,
    title: null,
    toolbar_location: null,
    toolbar: new Models.Toolbar({ tools: [new Models.PanTool(), zoom], active_scroll: zoom }),
    lod_threshold: 20000,
  });
}

const viewOf = ({ x_range, y_range }) => [x_range.start, y_range.start, x_range.end, y_range.end];

function zoomButtons(plot) {
  const zoom = (factor) => {
    for (const range of [plot.x_range, plot.y_range]) {
      const [low, high] = range.bounds;
      const span = Math.min((range.end - range.start) * factor, high - low);
      const start = Math.min(Math.max((range.start + range.end - span) / 2, low), high - span);
      range.setv({ start, end: start + span });
    }
  };
  const button = ([text, title, factor]) => element("button", { title, onclick: () => zoom(factor) }, text);
  const buttons = [["+", "Zoom in", 0.5], ["−", "Zoom out", 2], ["⌂", "Whole map", Infinity]];
  return element("div", { className: "buttons" }, ...buttons.map(button));
}

// The wheel goes on scrolling the page if it was doing so, or if there is no more to zoom out.
function shareWheel(box, plot) {
  let scrolledAt = -Infinity;
  addEventListener("scroll", (event) => (scrolledAt = event.timeStamp));
  box.addEventListener("wheel", (event) => {
    const { start, end, bounds } = plot.x_range;
    const whole = end - start > 0.9999 * (bounds[1] - bounds[0]);
    if ((whole && event.deltaY > 0) || event.timeStamp - scrolledAt < 300) event.stopPropagation();
  }, { capture: true, passive: true });
}

// Bokeh finds what is under the pointer; its own tooltip would read users' text as a template.
function addHover(box, plot, layers) {
  const renderers = layers.flatMap((layer) => layer.probed ?? []);
  plot.add_tools(new Models.HoverTool({ renderers, tooltips: null }));
  const tip = element("div", { className: "tip" });
  box.after(tip);
  let pending;
  const hide = () => (cancelAnimationFrame(pending), tip.replaceChildren());
  box.onpointerleave = hide;
  addEventListener("scroll", hide);
  box.onpointermove = (event) => {
    hide();
    if (event.buttons) return;
    pending = requestAnimationFrame(() => {
      const [west, south, east, north] = viewOf(plot);
      const { left, top, width, height } = box.getBoundingClientRect();
      const x = west + ((event.clientX - left) / width) * (east - west);
      const y = north - ((event.clientY - top) / height) * (north - south);
      const found = (kind) => layers
        .filter((layer) => layer.shown && layer.item.kind === kind)
        .toSorted((a, b) => b.item.dimension - a.item.dimension)
        .map((layer) => layer.describe(x, y, (east - west) / width))
        .filter(Boolean);
      showTip(tip, [...found("features").slice(-1), ...found("field")], event);
    });
  };
}

async function enliven(figure) {
  const part = (selector) => figure.querySelector(selector);
  const scene = await unpack(JSON.parse(part("script").textContent));
  const [west, south, east, north] = scene.bounds;
  const aspect = (east - west) / (north - south);
  part(".map").style = `aspect-ratio: ${aspect}; max-width: calc(max(80vh, 420px) * ${aspect})`;

  const plot = emptyPlot(scene.bounds);
  const layers = drawScene(plot, scene);
  const name = () => placeNames(part(".names"), scene, layers, viewOf(plot));
  for (const layer of layers.filter(({ item }) => item.label)) {
    const key = layer.item.style ? legendKey(layer.item) : "";
    part(".switches").append(layerSwitch(layer.item.label, key, (shown) => {
      layer.shown = shown;
      for (const renderer of layer.renderers) renderer.visible = shown;
      name();
    }));
  }
  part(".bars").append(...scene.scales.map(colourBar));
  part(".map").append(zoomButtons(plot));
  shareWheel(part(".map"), plot);
  addHover(part(".plot"), plot, layers);

  const page = new (Bokeh.require("document").Document)();
  page.add_root(plot);
  figure.classList.add("is-live");
  await Bokeh.require("embed/standalone").add_document_standalone(page, part(".plot"));
  for (const range of [plot.x_range, plot.y_range]) range.change.connect(name);
  new ResizeObserver(name).observe(part(".names"));
  figure.classList.add("is-drawn");
}

Bokeh.set_log_level("warn");
for (const live of document.querySelectorAll(".live")) {
  await enliven(live.parentElement).catch((error) => {
    live.parentElement.classList.remove("is-live"); // the picture stands in
    console.error(error);
  });
}
