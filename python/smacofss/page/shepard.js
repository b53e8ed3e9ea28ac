// The Shepard diagram: distances and disparities against dissimilarities.
import { given, pairs, worstPairsOf } from "./data.js";
import { byId } from "./dom.js";
import { FONT, FRAME, INK, library, RED } from "./plots.js";

/** @param {number} clicked */
export function drawShepard(clicked) {
  if (!pairs) return;
  const { delta, dhat, distance, drawn: sample, oneCurve } = pairs;
  /** @type {(name: string, some: number[], values: Float64Array, style: object) => object} */
  const of = (name, some, values, style) => ({
    name,
    x: some.map((k) => delta[k]),
    y: some.map((k) => values[k]),
    mode: "markers",
    hoverinfo: "skip",
    ...style,
  });
  const size = sample.length > 500 ? 3 : 5;
  const fitted = oneCurve
    ? { mode: "lines", line: { color: INK, width: 1.5 } }
    : { marker: { color: INK, size: 2 } };
  const traces = [
    of("Distance", sample, distance, { marker: { color: given.colours[0], size, opacity: 0.4 } }),
    of("Disparity", sample, dhat, fitted),
    of("Worst", worstPairsOf(clicked), distance, { marker: { color: RED, size: 8 } }),
  ];
  const layout = {
    font: { ...FONT, size: 11 },
    margin: { l: 44, r: 4, t: 4, b: 36 },
    legend: { x: 0.02, y: 1, bgcolor: "rgba(0,0,0,0)" },
    xaxis: { ...FRAME, title: { text: "Dissimilarity" } },
    yaxis: { ...FRAME, title: { text: "Distance on the map" } },
  };
  library.react(byId("shepard"), traces, layout, { staticPlot: true });
}
