import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { SvgDocument } from "../../src/post/plot/svg-document.js";

const POINTS = [
  [1, 2],
  [2, Number.NaN],
  [3, 1],
  [4, 5],
];
/** Every kind of mark that the charts use. */
const MARKS = {
  line: () => Plot.line(POINTS, { strokeDasharray: "5 4" }),
  "line with markers": () => Plot.line(POINTS, { marker: "circle" }),
  dot: () => Plot.dot(POINTS, { symbol: "square" }),
  rules: () => [Plot.ruleX([1]), Plot.ruleY([2])],
  text: () => Plot.text(['a < b & "c"', "two\nlines"], { frameAnchor: "top" }),
  contour: () => Plot.contour([0, 1, 0, 1, 3, 1, 0, 1, 0], { width: 3, height: 3, thresholds: [0.5, 2] }),
};

/** Plot numbers its markers, and never starts again. */
const treeOf = (node) => ({
  tag: node.tagName.toLowerCase(),
  attributes: [...node.attributes].map(({ name, value }) => `${name}=${value.replace(/marker-\d+/, "marker")}`).sort(),
  content: node.children.length > 0 ? [...node.children].map(treeOf) : node.textContent,
});

test.each(Object.keys(MARKS))("Plot draws the same %s as on a full DOM", (name) => {
  const [ours, full] = [new SvgDocument(), parseHTML("<html></html>").document].map((document) => {
    const { outerHTML } = Plot.plot({ document, grid: true, marks: [MARKS[name](), Plot.frame()] });
    return treeOf(parseHTML(outerHTML).document.querySelector("svg"));
  });
  expect(ours).toEqual(full);
});
