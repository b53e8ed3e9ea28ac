// The parts of the page that are text: the key, the tip, and what is said of the fit and an object.
import {
  columns,
  counted,
  given,
  pairs,
  partnerOf,
  rounded,
  textOf,
  worstPairsOf,
} from "./data.js";
import { button, byId, element, listItems } from "./dom.js";
import { drawSymbol } from "./groups.js";

/** @typedef {import("./plots.js").View} View */
/** @typedef {import("./groups.js").Group} Group */

const MOST_IN_TIP = 12; // columns
const MOST_LISTED = 12; // objects of a selection

export function showAbout() {
  const { about, title } = given;
  document.title = byId("title").textContent = title;
  byId("summary").textContent =
    about?.summary ??
    "Coordinates only. A JSON, text or binary result also shows how well the map fits.";
  byId("warnings").append(...listItems((about?.warnings ?? []).map((text) => `Warning: ${text}`)));
  byId("settings").append(...listItems(about ? [...about.details, ...about.settings] : []));
  byId("fit").hidden = byId("about").hidden = !about;
  byId("shepard").hidden = !pairs;
  const some =
    pairs && pairs.drawn.length < pairs.count
      ? `A sample of ${counted(pairs.drawn.length)} of ${counted(pairs.count)} pairs. `
      : "";
  byId("shepard-note").textContent = pairs
    ? `${some}In a map that fits well, the distances lie close to the disparities.`
    : "This result lists no pairs. Fit with --pairs yes to see them here.";
}

/** @param {Group} group */
function swatch(group) {
  const canvas = Object.assign(document.createElement("canvas"), { width: 24, height: 24 });
  const pen = canvas.getContext("2d");
  if (pen) drawSymbol(pen, group, 12, 12, 11);
  return canvas;
}

/** @type {(view: View, redraw: () => void) => void} */
export function showKey({ colouring, hidden }, redraw) {
  const parts =
    colouring.ticks.length || colouring.listed.length ? [element("h2", [colouring.name])] : [];
  if (colouring.ticks.length) {
    const bar = element("div");
    bar.style.background = `linear-gradient(to top, ${given.shades})`;
    parts.push(element("div", [bar, element("ul", listItems(colouring.ticks))], "scale"));
  }
  for (const group of colouring.listed) {
    const entry = button([swatch(group), group.name], "entry", () => {
      if (!hidden.delete(group)) hidden.add(group);
      entry.ariaPressed = String(!hidden.has(group));
      redraw();
    });
    entry.ariaPressed = "true";
    entry.title = `${counted(group.members.length)} in this group`;
    parts.push(entry);
  }
  if (colouring.listed.length) parts.push(element("p", ["Click a group to hide it."], "note"));
  byId("key").replaceChildren(...parts);
}

/** @type {(object: number, most: number) => HTMLElement[]} */
function describe(object, most) {
  const rows = columns
    .map((column) => [column.name, textOf(column, object)])
    .filter(([, text]) => text)
    .map(([name, text]) => element("tr", [element("th", [name]), element("td", [text])]));
  if (rows.length > most)
    rows.splice(most, rows.length, element("tr", [element("th", ["Click for more"])]));
  return [element("h2", [given.labels[object]]), element("table", rows)];
}

/** @param {number} object -1 hides it */
export function showTip(object) {
  byId("tip").hidden = object < 0;
  if (object >= 0) byId("tip").replaceChildren(...describe(object, MOST_IN_TIP));
}

/** @param {{clientX: number, clientY: number}} pointer */
export function moveTip({ clientX: x, clientY: y }) {
  const across = x < innerWidth / 2 ? "14px" : "calc(-100% - 14px)";
  const down = y < innerHeight / 2 ? "14px" : "calc(-100% - 14px)";
  Object.assign(byId("tip").style, {
    left: `${x}px`,
    top: `${y}px`,
    translate: `${across} ${down}`,
  });
}

/** @type {(object: number, pick: (object: number) => void) => HTMLElement} */
const linkTo = (object, pick) => button([given.labels[object]], "link", () => pick(object));

/** @type {(object: number, pick: (object: number) => void) => HTMLElement[]} */
function worstTable(object, pick) {
  if (!pairs) return [];
  const { delta, dhat, distance, subject, sampled } = pairs;
  const rows = worstPairsOf(object).map((pair) => {
    const whose = subject ? ` (${given.about?.subjects[subject[pair]]})` : "";
    const numbers = [delta, dhat, distance].map((values) => element("td", [rounded(values[pair])]));
    return element("tr", [
      element("td", [linkTo(partnerOf(pair, object), pick), whose]),
      ...numbers,
    ]);
  });
  if (!rows.length)
    return [element("p", ["None of its pairs is in this result's sample."], "note")];
  const head = ["With", "Dissimilarity", "Disparity", "Distance"].map((name) =>
    element("th", [name]),
  );
  const title = sampled ? "Its worst-fitted pairs in the sample" : "Its worst-fitted pairs";
  return [element("h2", [title]), element("table", [element("tr", head), ...rows], "pairs")];
}

/** @type {(view: View, pick: (object: number) => void) => void} */
export function showObject({ clicked }, pick) {
  const hint = `Click a point for its details${pairs ? " and its worst-fitted pairs" : ""}. Scroll to zoom, and drag to move.`;
  byId("object").replaceChildren(
    ...(clicked < 0
      ? [element("p", [hint], "note")]
      : [
          ...describe(clicked, columns.length),
          ...worstTable(clicked, pick),
          button(["Close"], "link", () => pick(-1)),
        ]),
  );
}

/** @type {(selected: number[] | null, hidden: number, pick: (object: number) => void, clear: () => void) => void} */
export function showSelection(selected, hidden, pick, clear) {
  byId("selection").hidden = !selected;
  if (!selected) return;
  const links = selected.slice(0, MOST_LISTED).map((object) => linkTo(object, pick));
  byId("selection").replaceChildren(
    element("h2", [
      selected.length || hidden ? `${counted(selected.length)} selected` : "Nothing found",
      hidden ? `, and ${counted(hidden)} hidden` : "",
    ]),
    element("p", [...links, selected.length > MOST_LISTED ? "…" : ""]),
    element("p", [selected.length ? "Save CSV now saves these alone." : ""], "note"),
    button(["Clear"], "", clear),
  );
}
