// A column as groups of objects that look alike: its categories, or ranges of its numbers. A few
// traces of one colour each draw far sooner than one with a colour for each point.
import { everyObject, given, nobj, rounded } from "./data.js";

/** @typedef {import("./data.js").Column} Column */
/** @typedef {{name: string, colour: string, symbol: number, members: number[]}} Group */
/**
 * @typedef {object} Colouring
 * @property {string} name
 * @property {Group[]} groups all of them
 * @property {Group[]} listed those that the key names, and that can be hidden
 * @property {string[]} ticks of a colour bar, from the top; none for categories
 */

export const SYMBOLS = ["circle", "square", "diamond", "cross", "x"];
const MOST_GROUPS = 40; // as many as there are colours times symbols
const MOST_WITH_SHAPES = 1000; // objects; those of more are too small to show a shape
const MISSING = "#b8bec4";
const OTHERS = "#7d858d";

/** @type {(name: string, colour: string, symbol?: number) => Group} */
const newGroup = (name, colour, symbol = 0) => ({ name, colour, symbol, members: [] });

/** @param {Group} group */
const hasMembers = (group) => group.members.length > 0;

// After unfolding, the metadata is that of the rows.
/** @param {Group} missing */
function apartFromColumns(missing) {
  const nrow = given.about?.nrow ?? nobj;
  return [
    { ...missing, members: missing.members.filter((object) => object < nrow) },
    {
      ...newGroup("Columns", OTHERS, SYMBOLS.length - 1),
      members: missing.members.filter((object) => object >= nrow),
    },
  ];
}

/** @type {(column: Column) => Colouring} */
function byCategory(column) {
  const sizes = column.levels.map(() => 0);
  for (const code of column.codes) if (code >= 0) sizes[code]++;
  const present = [...sizes.keys()].filter((code) => sizes[code]);
  const largest = [...present].sort((a, b) => sizes[b] - sizes[a]).slice(0, MOST_GROUPS);
  const count = given.colours.length;
  const own = new Map(
    largest
      .sort((a, b) => a - b)
      .map((code, k) => {
        const symbol =
          (Math.floor(k / count) + (nobj > MOST_WITH_SHAPES ? 0 : k % count)) % SYMBOLS.length;
        return [code, newGroup(column.levels[code], given.colours[k % count], symbol)];
      }),
  );
  const others = newGroup(`${present.length - own.size} others`, OTHERS);
  const missing = newGroup("No value", MISSING);
  for (const object of everyObject) {
    const code = column.codes[object] ?? -1;
    (code < 0 ? missing : (own.get(code) ?? others)).members.push(object);
  }
  const groups = [...own.values(), others, ...apartFromColumns(missing)].filter(hasMembers);
  return { name: column.name, groups, listed: groups, ticks: [] };
}

/** @type {(name: string, numbers: Float64Array) => Colouring} */
function byNumber(name, numbers) {
  const known = numbers.filter(Number.isFinite);
  const low = known.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  const high = known.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY);
  const shades = given.shades.map((shade) => newGroup("", shade));
  const missing = newGroup("No value", MISSING);
  for (const object of everyObject) {
    const place = high > low ? (numbers[object] - low) / (high - low) : 0.5;
    const shade = shades[Math.round(place * (shades.length - 1))];
    (Number.isFinite(numbers[object]) ? shade : missing).members.push(object);
  }
  const shares = known.length ? [1, 0.75, 0.5, 0.25, 0] : [];
  const spare = high > low ? Math.log10(Math.max(-low, high) / (high - low)) : 0; // digits that all share
  const digits = Math.min(15, 3 + Math.max(0, Math.ceil(spare)));
  const ticks = shares.map((share) => rounded(low + share * (high - low), digits + 1));
  const listed = apartFromColumns(missing).filter(hasMembers);
  return { name, groups: [...listed, ...shades.filter(hasMembers)], listed, ticks };
}

/** @type {(column: Column | undefined, asGroups: boolean) => Colouring} */
export function colouringBy(column, asGroups) {
  if (column)
    return column.numbers && !(asGroups && column.levels.length)
      ? byNumber(column.name, column.numbers)
      : byCategory(column);
  const all = { ...newGroup("", given.colours[0]), members: everyObject };
  return { name: "", groups: [all], listed: [], ticks: [] };
}

/** @type {(pen: CanvasRenderingContext2D, group: Group, x: number, y: number, r: number) => void} */
export function drawSymbol(pen, group, x, y, r) {
  const symbol = SYMBOLS[group.symbol];
  pen.save();
  pen.translate(x, y);
  if (symbol === "diamond" || symbol === "x") pen.rotate(Math.PI / 4);
  pen.beginPath();
  if (symbol === "circle") pen.arc(0, 0, 0.85 * r, 0, 2 * Math.PI);
  else if (symbol === "square" || symbol === "diamond")
    pen.rect(-0.7 * r, -0.7 * r, 1.4 * r, 1.4 * r);
  else {
    pen.rect(-r, -r / 3, 2 * r, (2 * r) / 3);
    pen.rect(-r / 3, -r, (2 * r) / 3, 2 * r);
  }
  pen.fillStyle = group.colour;
  pen.fill();
  pen.restore();
}
