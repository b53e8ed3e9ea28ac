// What the reader sees, and the controls that change it.

import { objectsWithin } from "./crowds.js";
import { columns, given, nobj } from "./data.js";
import { byId } from "./dom.js";
import { colouringBy } from "./groups.js";
import { moveTip, showAbout, showKey, showObject, showSelection, showTip } from "./panels.js";
import { drawMap, isCrowded, library, MOST_NAMED, objectAt, shownObjects } from "./plots.js";
import { savePicture, saveTable } from "./saving.js";
import { drawShepard } from "./shepard.js";

const NAMED_AT_FIRST = 40; // objects
const PAUSE = 200; // milliseconds that a large map waits for more typing or moving
const CLICK_SLIP = 4; // pixels

/** @type {import("./plots.js").View} */
const view = {
  dims: given.dims,
  colouring: colouringBy(columns[given.colour], given.categorical),
  hidden: new Set(),
  named: nobj - (nobj > NAMED_AT_FIRST ? (given.about?.nrow ?? 0) : 0) <= NAMED_AT_FIRST,
  selected: null,
  clicked: -1,
};
/** @type {number[] | null} */
let found = null; // by the search or the lasso, whether hidden or not
let hovered = -1;
/** @type {string[] | undefined} */
let searchable;

/** @param {string} text */
const folded = (text) => text.normalize("NFC").toLowerCase();

async function redraw() {
  document.body.ariaBusy = "true";
  const wanted = new Set(found);
  view.selected = found && shownObjects(view).filter((object) => wanted.has(object));
  showSelection(view.selected, (found?.length ?? 0) - (view.selected?.length ?? 0), pick, () =>
    select(null),
  );
  await drawMap(view);
  document.body.ariaBusy = "false";
}

/** @param {number} object -1 for none */
function pick(object) {
  view.clicked = object;
  showObject(view, pick);
  drawShepard(object);
  return redraw();
}

/** @param {number[] | null} objects */
function select(objects) {
  found = objects;
  byId("search").value = "";
  redraw();
}

function search() {
  const text = folded(byId("search").value.trim());
  searchable ??= given.labels.map(folded);
  const names = searchable;
  found = text ? [...names.keys()].filter((object) => names[object].includes(text)) : null;
  if (found?.length === 1) pick(found[0]);
  else redraw();
}

/** @param {number} object */
function hover(object) {
  if (object !== hovered) showTip(object);
  hovered = object;
}

/** @type {(id: string, names: string[], chosen: number, act: (event: Event) => void) => void} */
function fillMenu(id, names, chosen, act) {
  byId(id).append(...names.map((name, k) => new Option(name, String(k), false, k === chosen)));
  byId(id).addEventListener("change", act);
}

// Numbers may be codes, such as those of clusters. Returns the column that is chosen.
function offerGroups() {
  const column = columns[Number(byId("colour").value) - 1];
  byId("grouping").hidden = !(column?.numbers && column.levels.length);
  return column;
}

function recolour() {
  view.colouring = colouringBy(offerGroups(), byId("as-groups").checked);
  view.hidden.clear();
  showKey(view, redraw);
  redraw();
}

/** @param {Event} event */
function chooseDimensions({ target }) {
  // A dimension that is taken already changes places.
  const all = ["across", "up", "depth"].map(byId).slice(0, given.axes.length);
  const free = [...given.axes.keys()].find((dim) =>
    all.every((menu) => Number(menu.value) !== dim),
  );
  const twin = all.find(
    (menu) =>
      menu !== target && all.some((other) => other === target && other.value === menu.value),
  );
  if (twin) twin.value = String(free);
  byId("third").hidden = !byId("turn").checked;
  const menus = byId("turn").checked ? ["across", "up", "depth"] : ["across", "up"];
  view.dims = menus.map((id) => Number(byId(id).value));
  hover(-1);
  redraw();
}

function wireControls() {
  const spare = [0, 1, 2].filter((dim) => !given.dims.includes(dim));
  fillMenu("colour", ["None", ...columns.map(({ name }) => name)], given.colour + 1, () => {
    byId("as-groups").checked = false;
    recolour();
  });
  byId("as-groups").checked = given.categorical;
  byId("as-groups").addEventListener("change", recolour);
  offerGroups();
  for (const [k, id] of ["across", "up", "depth"].entries())
    fillMenu(id, given.axes, [...given.dims, ...spare][k], chooseDimensions);
  byId("dimensions").hidden = given.axes.length < 2;
  byId("turning").hidden = given.axes.length < 3;
  byId("turn").addEventListener("change", chooseDimensions);
  byId("names").checked = view.named;
  if (nobj > MOST_NAMED) byId("names").parentElement?.append(" of a selection");
  byId("names").addEventListener("change", () => {
    view.named = byId("names").checked;
    redraw();
  });
  let typing = 0;
  byId("search").addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(search, nobj > 10_000 ? PAUSE : 0);
  });
  byId("save-picture").addEventListener("click", () => savePicture(view));
  byId("save-table").addEventListener("click", () =>
    saveTable(view.selected ?? shownObjects(view)),
  );
}

function wireMap() {
  const map = /** @type {any} */ (byId("map"));
  /** @typedef {{points: {curveNumber: number, pointNumber: number}[]}} Points */
  map.on("plotly_hover", (/** @type {Points} */ event) => hover(objectAt(event.points[0])));
  map.on("plotly_unhover", () => hover(-1));
  map.on("plotly_selected", (/** @type {any} */ event) => {
    const { x, y } = event?.range ?? {};
    const corners = x
      ? { x: [x[0], x[1], x[1], x[0]], y: [y[0], y[0], y[1], y[1]] }
      : event?.lassoPoints;
    if (corners) select(objectsWithin(view.dims, corners));
  });
  let moving = 0;
  map.on("plotly_relayouting", () => clearTimeout(moving));
  map.on("plotly_relayout", (/** @type {object} */ changes) => {
    if (!isCrowded(view) || !Object.keys(changes).some((key) => key.includes("range"))) return;
    clearTimeout(moving);
    moving = setTimeout(redraw, PAUSE);
  });
  map.addEventListener("pointerleave", () => hover(-1));
  // In three dimensions Plotly's own click comes again and again while the map is turned.
  let pressed = { x: 0, y: 0, object: -1 };
  map.addEventListener("pointerdown", (/** @type {PointerEvent} */ { x, y }) => {
    pressed = { x, y, object: hovered };
  });
  addEventListener("pointerup", ({ x, y }) => {
    const { object } = pressed;
    if (object >= 0 && Math.hypot(x - pressed.x, y - pressed.y) < CLICK_SLIP)
      setTimeout(pick, 0, object);
    pressed.object = -1;
  });
  addEventListener("pointermove", moveTip);
  new ResizeObserver(() => library.Plots.resize(map)).observe(map);
}

showAbout();
wireControls();
showKey(view, redraw);
await pick(-1);
wireMap();
