import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { lineChart } from "../../src/post/plot/line-chart.js";

function yAxisOf(y, logY = false) {
  const series = [{ name: "a", x: y.map((_, k) => k), y }];
  const { document } = parseHTML(lineChart({ title: "", xLabel: "x", yLabel: "y", series, logY }));
  const ticks = [...document.querySelectorAll('[aria-label="y-axis tick label"] text')];
  return {
    texts: ticks.map((tick) => tick.textContent),
    left: Number(/translate\(([\d.]+)/.exec(ticks[0]?.getAttribute("transform"))?.[1]),
  };
}

test.each([
  ["one value", [0.0802798], false],
  ["zeros", [0, 0], false],
  ["a value that drifts by round-off", [-12.5, -12.5 + 1e-13], false],
  ["a short logarithmic span", [3.1, 3.9], true],
  ["one logarithmic value", [3.1e-9], true],
])("the axis of %s has distinct ticks around it", (_, y, logY) => {
  const values = yAxisOf(y, logY).texts.map((text) => Number(text.replaceAll("\u2212", "-")));
  expect(values.length).toBeGreaterThan(2);
  expect(new Set(values).size).toBe(values.length);
  for (const value of values) expect(Math.abs(value - y[0])).toBeLessThanOrEqual(Math.abs(y[0]) / 3 || 1);
});

test("long ticks get a wider margin", () => {
  const [short, long] = [yAxisOf([0, 1]), yAxisOf([-1.2341e-7, -1.2349e-7])];
  expect(long.texts[0].length).toBeGreaterThan(9);
  expect(long.left).toBeGreaterThan(short.left + 15);
});
