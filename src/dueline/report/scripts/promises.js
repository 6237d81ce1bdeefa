// Draws each promise as a flag over the step that ends its order.
/** @import { Chart } from "./chart.js" */
/** @import { Strength } from "./drawing.js" */

/** A missed promise's flag is filled, so that the two differ in grey print. @param {Chart} chart @param {Strength} strength */
export function drawPromises(chart, strength) {
  const { pen, plan, rowOf, half } = chart;
  // A row may have several flags, whose lines run together.
  const isNamed = chart.row >= 40 && chart.rows[0]?.machine !== null;
  pen.setFontSize(10);
  for (const { order, job, place, beyond, kept } of plan.promises ?? []) {
    if (rowOf[job] < 0) continue;
    const [x, y, colour] = [chart.xOf(place), chart.yOf(rowOf[job]), kept ? "kept" : "missed"];
    const size = Math.max(6, Math.min(11, chart.row / 3));
    const top = Math.max(y - half - size, y - chart.row / 2 - 1, chart.y0);
    pen.setOpacity(strength(job));
    // The line says whose flag it is, and how much time is to spare or missing.
    const ends = [chart.xOf(plan.right[job]), x].map((each) => [each, y - half]);
    pen.drawLine(ends, colour, 2);
    const pole = x - 12 * beyond;
    const way = pole + 1.3 * size > chart.x1 ? -1 : 1;
    pen.drawFlag(pole, top, y - half / 1.5 - top, way * size, colour, !kept);
    if (isNamed) {
      const name = pen.fit(order, 100, 1);
      const fitsBefore = pole - pen.measure(name) - 4 > chart.x0;
      const shift = fitsBefore ? (way > 0 ? -4 : -18) : 18;
      pen.write(name, pole + shift, y - half - 6, fitsBefore ? "right" : "left", colour);
    }
    if (beyond) pen.drawMarker(beyond > 0 ? "right" : "left", x - 4 * beyond, y - half, 4, colour);
  }
  pen.setFontSize(12);
}
