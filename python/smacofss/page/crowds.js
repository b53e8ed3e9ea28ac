// In a crowd most points lie under others. Leaving those out keeps a large map quick to move, even
// without a graphics card, and lets no group cover the rest.
import { coordinates, everyObject, nobj } from "./data.js";

/** @typedef {{x: number[], y: number[], pixels: number}} Window its ranges, and its width */

const CELL = 2.5; // pixels, a little less than a point
const COARSE_CELLS = 120; // across the whole map, for what lies beyond the window
const MARGIN = 0.25; // of the window, on each side

// Any order that has nothing to do with the groups will do.
export const scrambled = Uint32Array.from(everyObject);
for (let k = nobj - 1, state = 1; k > 0; k--) {
  state = (state * 48271) % 2147483647;
  const other = state % (k + 1);
  [scrambled[k], scrambled[other]] = [scrambled[other], scrambled[k]];
}

/** @type {(dims: number[]) => Float64Array[]} */
export const planeOf = (dims) => dims.map((dim) => coordinates[dim] ?? new Float64Array(nobj));

/**
 * A flag for one of these objects in each small cell of the map.
 * @type {(objects: number[], dims: number[], window: Window, extent: number) => Uint8Array}
 */
export function onePerCell(objects, dims, { x, y, pixels }, extent) {
  const [xs, ys] = planeOf(dims);
  const [width, height] = [Math.abs(x[1] - x[0]), Math.abs(y[1] - y[0])];
  const [middleX, middleY] = [(x[0] + x[1]) / 2, (y[0] + y[1]) / 2];
  const flags = new Uint8Array(nobj);
  const taken = new Set();
  for (const object of objects) flags[object] = 1;
  for (const object of scrambled) {
    if (!flags[object]) continue;
    const [across, up] = [xs[object] - middleX, ys[object] - middleY];
    const near = Math.max(Math.abs(across) / width, Math.abs(up) / height) < 0.5 + MARGIN;
    const size = near ? (CELL * width) / pixels : extent / COARSE_CELLS;
    const cell = 2 * (Math.floor(across / size) * 2 ** 14 + Math.floor(up / size)) + Number(near);
    if (taken.has(cell)) flags[object] = 0;
    else taken.add(cell);
  }
  return flags;
}

/** @type {(dims: number[], corners: {x: number[], y: number[]}) => number[]} */
export function objectsWithin(dims, { x, y }) {
  const [xs, ys] = planeOf(dims);
  return everyObject.filter((object) => {
    let inside = false;
    for (let a = 0, b = x.length - 1; a < x.length; b = a++) {
      if (y[a] > ys[object] === y[b] > ys[object]) continue;
      if (xs[object] < x[a] + ((x[b] - x[a]) * (ys[object] - y[a])) / (y[b] - y[a]))
        inside = !inside;
    }
    return inside;
  });
}
