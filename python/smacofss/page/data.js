// What contents.py wrote, unpacked.

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {Float64Array | null} numbers NaN where missing; null for categories
 * @property {string[]} levels the values as they were typed
 * @property {Int32Array} codes places among the levels; -1 where missing
 */

/** @param {string} text */
function bytesOf(text) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let k = 0; k < bytes.length; k++) bytes[k] = characters.charCodeAt(k);
  return bytes.buffer;
}

/** @param {string} text */
const reals = (text) => new Float64Array(bytesOf(text));
/** @param {string} text */
const integers = (text) => new Int32Array(bytesOf(text));

const packed = JSON.parse(document.getElementById("contents")?.textContent ?? "");

/**
 * @type {{title: string, labels: string[], axes: string[], dims: number[], colour: number, categorical: boolean,
 *   colours: string[], shades: string[], about: null | {summary: string, details: string[],
 *   settings: string[], warnings: string[], subjects: string[], nrow: number | null}}}
 */
export const given = packed;
export const nobj = given.labels.length;
export const everyObject = given.labels.map((_, k) => k);

const conf = reals(packed.conf);
export const coordinates = given.axes.map((_, dim) => conf.subarray(dim * nobj, (dim + 1) * nobj));

/** @type {Column[]} */
export const columns = packed.columns.map((/** @type {any} */ column) => ({
  ...column,
  numbers: column.numbers && reals(column.numbers),
  codes: integers(column.codes),
}));

/** @param {any} some */
function unpackPairs(some) {
  return {
    first: integers(some.first),
    second: integers(some.second),
    subject: some.subject ? integers(some.subject) : null,
    delta: reals(some.delta),
    dhat: reals(some.dhat),
    distance: reals(some.distance),
    drawn: [...integers(some.drawn)],
    worst: integers(some.worst),
    count: Number(some.count),
    sampled: Boolean(some.sampled),
    oneCurve: Boolean(some.oneCurve),
  };
}

export const pairs = packed.about?.pairs ? unpackPairs(packed.about.pairs) : null;

/** @param {number} object -1 for none */
export function worstPairsOf(object) {
  if (!pairs || object < 0) return [];
  const most = pairs.worst.length / nobj;
  return [...pairs.worst.subarray(object * most, (object + 1) * most)].filter((at) => at >= 0);
}

/** @type {(pair: number, object: number) => number} */
export const partnerOf = (pair, object) =>
  pairs ? pairs.first[pair] + pairs.second[pair] - object : object;

/** @type {(value: number, digits?: number) => string} */
export const rounded = (value, digits = 4) => String(Number(value.toPrecision(digits)));

/** @param {number} count */
export const counted = (count) => count.toLocaleString("en");

/** @type {(column: Column, object: number) => string} */
export function textOf(column, object) {
  if (column.levels.length) return column.levels[column.codes[object]] ?? "";
  const value = column.numbers?.[object] ?? Number.NaN;
  return Number.isNaN(value)
    ? ""
    : rounded(value, Math.max(4, Math.min(15, Math.ceil(Math.log10(Math.abs(value) + 1)))));
}
