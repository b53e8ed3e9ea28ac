// The map, drawn by Plotly.

import { onePerCell, scrambled } from "./crowds.js";
import { coordinates, everyObject, given, nobj, partnerOf, worstPairsOf } from "./data.js";
import { byId } from "./dom.js";
import { SYMBOLS } from "./groups.js";

/**
 * @typedef {object} View
 * @property {number[]} dims two, or three to turn
 * @property {import("./groups.js").Colouring} colouring
 * @property {Set<import("./groups.js").Group>} hidden
 * @property {boolean} named
 * @property {number[] | null} selected
 * @property {number} clicked an object, or -1
 */

export const library = /** @type {any} */ (window).Plotly;
const MOST_IN_SVG = 3000; // which needs no WebGL
export const MOST_NAMED = 300;
const SIZES_IN_DEPTH = [0.65, 0.55, 0.5, 1.1, 0.3]; // which make the symbols look alike in size
const MOST_APART = 200; // objects that seldom cover each other
const SMALL_GROUP = 200;
const MOST_RINGED = 2000;
export const RED = "#c8321e";
export const INK = "#1d2329";
export const FONT = { family: "system-ui, sans-serif", size: 13, color: INK };
export const FRAME = {
  showgrid: false,
  zeroline: false,
  showline: true,
  linecolor: "#8a939c",
  ticks: "outside",
};
const pointSize = Math.min(9, Math.max(4, 130 / Math.sqrt(nobj)));

// Plotly takes some tags in a text as markup.
/** @param {string} text */
const asTyped = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** @type {(view: View, objects: number[], style: object) => object} */
function trace(view, objects, style) {
  const [x, y, z] = view.dims.map((dim) =>
    Float64Array.from(objects, (k) => coordinates[dim]?.[k] ?? 0),
  );
  const type = z ? "scatter3d" : objects.length && nobj > MOST_IN_SVG ? "scattergl" : "scatter";
  return { type, x, y, ...(z && { z }), mode: "markers", hoverinfo: "skip", ...style };
}

/** @param {View} view */
export function shownObjects(view) {
  const shown = new Uint8Array(nobj).fill(1);
  for (const group of view.hidden) for (const object of group.members) shown[object] = 0;
  return everyObject.filter((object) => shown[object]);
}

// Where there are too many to name, those that the reader has picked out.
/** @param {View} view */
function namedObjects(view) {
  const shown = new Set(view.named ? shownObjects(view) : []);
  if (shown.size <= MOST_NAMED) return [...shown];
  const columns = everyObject.slice(given.about?.nrow ?? nobj);
  const picked = (view.selected ?? columns).filter((object) => shown.has(object));
  return picked.length <= MOST_NAMED ? picked : [];
}

/** @param {View} view */
function overlays(view) {
  const size = view.dims.length > 2 ? 0.7 : 1;
  const ring = (/** @type {string} */ color) => ({
    marker: { symbol: "circle-open", size: size * (pointSize + 8), color, line: { width: 2 } },
  });
  const spokes = worstPairsOf(view.clicked).flatMap((pair) => [
    view.clicked,
    partnerOf(pair, view.clicked),
  ]);
  const selected = view.selected ?? [];
  const named = namedObjects(view);
  return [
    trace(view, spokes, { mode: "lines", line: { color: RED, width: 1.5 } }),
    trace(
      view,
      selected,
      selected.length <= MOST_RINGED ? ring(INK) : { marker: { size: 2, color: INK } },
    ),
    trace(view, view.clicked < 0 ? [] : [view.clicked], ring(RED)),
    trace(view, named, {
      ...(view.dims.length === 2 && { type: "scatter", cliponaxis: false }),
      mode: "markers+text",
      marker: { size: size * pointSize, color: "rgba(0,0,0,0)" },
      text: named.map((object) => asTyped(given.labels[object])),
      textposition: "top center",
      textfont: { ...FONT, size: 11 },
    }),
  ];
}

/** @type {number[][]} the objects of each trace */
let drawn = [];
let drawings = 0;
let drawnDims = "";

/** @param {View} view */
export const isCrowded = (view) => nobj > MOST_IN_SVG && view.dims.length === 2;

/** @param {View} view */
function visibleFlags(view) {
  const map = /** @type {any} */ (byId("map"));
  const [x, y] = view.dims.map(rangeOf).map(({ low, high }) => [low, high]);
  const extent = Math.max(x[1] - x[0], y[1] - y[0]) || 1;
  const whole = (/** @type {number[]} */ [low, high]) => [
    (low + high - extent) / 2,
    (low + high + extent) / 2,
  ];
  const window =
    drawnDims === String(view.dims)
      ? { x: map.layout.xaxis.range, y: map.layout.yaxis.range, pixels: map.clientWidth }
      : { x: whole(x), y: whole(y), pixels: map.clientWidth };
  return onePerCell(shownObjects(view), view.dims, window, extent);
}

// One trace in scrambled order, so that no colour lies on top. Rare groups come last and whole.
/** @param {View} view */
function traceCrowd(view) {
  const groups = view.colouring.groups.filter((group) => !view.hidden.has(group));
  const flags = isCrowded(view) ? visibleFlags(view) : new Uint8Array(nobj).fill(1);
  const groupOf = new Int16Array(nobj).fill(-1);
  for (const [k, { members }] of groups.entries())
    for (const object of members) groupOf[object] = k;
  const rare = groups.map(({ members }) => members.length < Math.min(SMALL_GROUP, nobj / 200));
  const shown = [...scrambled].filter((object) => groupOf[object] >= 0);
  const objects = [
    ...shown.filter((k) => flags[k] && !rare[groupOf[k]]),
    ...shown.filter((k) => rare[groupOf[k]]),
  ];
  const shaped = groups.some(({ symbol }) => symbol);
  const marker = {
    color: objects.map((k) => groups[groupOf[k]].colour),
    symbol: shaped ? objects.map((k) => SYMBOLS[groups[groupOf[k]].symbol]) : SYMBOLS[0],
    size: pointSize,
  };
  drawn = [objects];
  return [trace(view, objects, { marker, hoverinfo: "none", visible: true })];
}

/** @param {View} view */
function traceGroups(view) {
  const { groups } = view.colouring;
  drawn = groups.map(({ members }) => members);
  return groups.map((group) => {
    const size = pointSize * (view.dims.length > 2 ? SIZES_IN_DEPTH[group.symbol] : 1);
    const marker = { color: group.colour, size, symbol: SYMBOLS[group.symbol] };
    return trace(view, group.members, {
      marker,
      hoverinfo: "none",
      visible: !view.hidden.has(group),
    });
  });
}

/** @type {(point: {curveNumber: number, pointNumber: number}) => number} */
export const objectAt = (point) => drawn[point.curveNumber]?.[point.pointNumber] ?? -1;

// Fixed by all objects, so that hiding a group moves nothing.
/** @param {number} dim */
function rangeOf(dim) {
  const values = coordinates[dim] ?? new Float64Array(1);
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return { low, high };
}

/** @param {View} view */
function mapLayout(view) {
  const ranges = view.dims.map(rangeOf);
  const room = 0.07 * Math.max(...ranges.map(({ low, high }) => high - low)) || 1;
  const [xaxis, yaxis, zaxis] = ranges.map(({ low, high }, k) => ({
    title: { text: given.axes[view.dims[k]] },
    range: [low - room, high + room],
    visible: view.dims[k] < given.axes.length,
    showspikes: false,
  }));
  const common = {
    font: FONT,
    showlegend: false,
    hovermode: "closest",
    uirevision: String(view.dims), // keeps the zoom
    selectionrevision: ++drawings, // the rings take the place of the outline
    selections: [],
  };
  if (!zaxis)
    return {
      ...common,
      margin: { l: 64, r: 16, t: 32, b: 52 },
      dragmode: "pan",
      xaxis: { ...xaxis, ...FRAME },
      yaxis: { ...yaxis, ...FRAME, scaleanchor: "x" },
    };
  const [x, y, z] = [xaxis, yaxis, zaxis].map(({ range }) => (range[1] - range[0]) / (12 * room));
  // Plotly notes the camera when the button is let go, which on a slow machine is before it has moved.
  const turned = /** @type {any} */ (byId("map"))._fullLayout?.scene?._scene?.getCamera?.();
  const camera = turned ?? { eye: { x: 1.1, y: -1.8, z: 1 } };
  const scene = { xaxis, yaxis, zaxis, aspectmode: "manual", aspectratio: { x, y, z }, camera };
  return { ...common, margin: { l: 0, r: 0, t: 0, b: 0 }, scene };
}

/** @param {View} view */
export function drawMap(view) {
  const tools =
    view.dims.length > 2
      ? ["tableRotation", "orbitRotation", "pan3d", "resetCameraDefault3d"]
      : ["pan2d", "zoom2d", "select2d", "lasso2d", "resetScale2d"];
  const points = nobj > MOST_APART && view.dims.length === 2 ? traceCrowd(view) : traceGroups(view);
  drawnDims = String(view.dims);
  return library.react(byId("map"), [...points, ...overlays(view)], mapLayout(view), {
    modeBarButtons: [tools],
    displayModeBar: true,
    displaylogo: false,
    scrollZoom: true,
    plotGlPixelRatio: Math.min(2, devicePixelRatio),
    doubleClick: "reset",
  });
}
