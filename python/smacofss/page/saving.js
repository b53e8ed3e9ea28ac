// The view as a picture, and objects as a table.
import { columns, coordinates, given, textOf } from "./data.js";
import { byId } from "./dom.js";
import { drawSymbol } from "./groups.js";
import { drawMap, library } from "./plots.js";

/** @typedef {import("./plots.js").View} View */

const SHARPNESS = 2;
const KEY_WIDTH = 170;
const WIDEST_KEY = 700;
const TITLE_HEIGHT = 44;
const LINE = 18;

/** @type {(blob: Blob | null, name: string) => void} */
function download(blob, name) {
  if (!blob) return;
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The apostrophe keeps a spreadsheet from running a text, as in the program's own CSV.
/** @param {string} text */
const textCell = (text) => (/^'*[=+\-@\t\r]/.test(text) ? `'${text}` : text);

/** @param {string} text */
const quoted = (text) =>
  /[",;\t\r\n]|^[#\s]|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

/** @type {(column: import("./data.js").Column, object: number) => string} */
function cellOf(column, object) {
  if (!column.numbers) return textCell(textOf(column, object));
  const [value, typed] = [column.numbers[object], column.levels[column.codes[object]] ?? ""];
  if (/^-?\d+$/.test(typed)) return typed; // a long whole number has digits that a double lacks
  return Number.isNaN(value) ? "" : String(value);
}

/** @param {number[]} objects */
export function saveTable(objects) {
  const head = [
    "label",
    ...coordinates.map((_, dim) => `dim${dim + 1}`),
    ...columns.map(({ name }) => textCell(name)),
  ];
  const rows = objects.map((object) => [
    textCell(given.labels[object]),
    ...coordinates.map((values) => String(values[object])),
    ...columns.map((column) => cellOf(column, object)),
  ]);
  const lines = [head, ...rows].map((row) => `${row.map(quoted).join(",")}\n`);
  download(new Blob(lines, { type: "text/csv" }), "selection.csv");
}

/** @type {(pen: CanvasRenderingContext2D, view: View) => void} */
function drawKey(pen, { colouring, hidden }) {
  const height = 10 * LINE;
  pen.fillText(colouring.name, 0, 0, WIDEST_KEY - 8);
  pen.translate(0, 1.3 * LINE);
  if (colouring.ticks.length) {
    for (const [k, tick] of colouring.ticks.entries())
      pen.fillText(tick, 20, (k * height) / (colouring.ticks.length - 1));
    const shades = pen.createLinearGradient(0, height, 0, 0);
    for (const [k, shade] of given.shades.entries())
      shades.addColorStop(k / (given.shades.length - 1), shade);
    pen.fillStyle = shades;
    pen.fillRect(0, 0, 14, height);
    pen.fillStyle = "black";
    pen.translate(0, height + LINE);
  }
  for (const [k, group] of colouring.listed.filter((one) => !hidden.has(one)).entries()) {
    drawSymbol(pen, group, 6, k * LINE, 6);
    pen.fillText(group.name, 18, k * LINE, WIDEST_KEY - 24);
  }
}

/** @param {View} view */
export async function savePicture(view) {
  const { clientWidth: width, clientHeight: height } = byId("map");
  await drawMap(view); // which notes how it is turned
  const image = new Image();
  image.src = await library.toImage(byId("map"), {
    format: "png",
    width,
    height,
    scale: SHARPNESS,
  });
  await image.decode();
  const { listed, ticks } = view.colouring;
  const canvas = document.createElement("canvas");
  const longest = Math.max(view.colouring.name.length, ...listed.map(({ name }) => name.length));
  const keyWidth = Math.min(WIDEST_KEY, Math.max(KEY_WIDTH, 30 + 8 * longest));
  canvas.width = SHARPNESS * (width + (listed.length || ticks.length ? keyWidth : 0));
  canvas.height = SHARPNESS * (TITLE_HEIGHT + Math.max(height, (listed.length + 4) * LINE));
  const pen = canvas.getContext("2d");
  if (!pen) return;
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(SHARPNESS, SHARPNESS);
  pen.drawImage(image, 0, TITLE_HEIGHT, width, height);
  Object.assign(pen, { fillStyle: "black", font: "bold 15px sans-serif", textBaseline: "middle" });
  pen.fillText(given.title, 16, LINE, width - 16);
  pen.font = "13px sans-serif";
  pen.fillText(given.about?.summary ?? "", 16, 2 * LINE, width - 16);
  pen.translate(width, TITLE_HEIGHT + 2 * LINE);
  drawKey(pen, view);
  canvas.toBlob((blob) => download(blob, "map.png"));
}
