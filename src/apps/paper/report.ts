// The report as one HTML page, with no scripts and nothing to fetch.

import { escapeText, page, table } from "../../post/plot/html.js";
import { brief } from "../../support/errors.js";
import { ERRATA } from "./contents.js";
import type { Comparison, Exhibit } from "./exhibit.js";

export interface FinishedChapter {
  readonly title: string;
  readonly exhibits: readonly Exhibit[];
}

const STYLE = `
nav a { display: block; }
small { display: block; color: #595959; }
.pass { color: #0a6b3d; }
.fail { color: #b3261e; font-weight: bold; }`;

function verdict(passes: boolean, html: string): string {
  return `<span class="${passes ? "pass" : "fail"}">${html}</span>`;
}

/** Ours gets a digit more than the reference was printed with, up to the length of the paper's coefficients. */
function numbers({ ours, reference }: Comparison): [string, string, string] {
  const printedDigits = reference.toExponential().replace(/^-|\.|e.*/g, "").length;
  const digits = Math.min(15, Math.max(4, printedDigits + 1));
  const gap = ours - reference;
  const share =
    reference === 0 || Math.abs(gap / reference) < 5e-5
      ? ""
      : ` (${gap > 0 ? "+" : ""}${(100 * (gap / Math.abs(reference))).toFixed(2)}%)`;
  return [brief(ours, digits), brief(reference, digits), brief(gap, 2) + share];
}

function comparisonTable({ comparisons, grid, againstTheory }: Exhibit): string {
  if (grid === undefined) {
    const rows = comparisons.map((each: Comparison): string[] => [
      escapeText(each.label),
      ...numbers(each),
      escapeText(each.criterion),
      verdict(each.passes, each.passes ? "ok" : "FAILS"),
    ]);
    return table(["", "semilag", againstTheory ? "theory" : "paper", "difference", "tolerance", ""], rows);
  }
  const cells = comparisons.map(
    ({ ours, reference, passes }: Comparison): string =>
      `${verdict(passes, ours.toFixed(2) + (passes ? "" : " FAILS"))}<small>${reference.toFixed(2)}</small><small>${brief(ours - reference, 2)}</small>`,
  );
  const width = grid.columns.length;
  const heading = (name: string): string => `${escapeText(name)}<small>paper</small><small>difference</small>`;
  return table(
    ["order", ...grid.columns],
    grid.rows.map((name: string, k: number): string[] => [heading(name), ...cells.slice(k * width, (k + 1) * width)]),
  );
}

function exhibitHtml(exhibit: Exhibit): string {
  const charts = exhibit.charts.map((draw: () => string): string => draw()).join("\n");
  const content =
    exhibit.charts.length === 1 ? [comparisonTable(exhibit) + charts] : [charts, comparisonTable(exhibit)];
  const rows = content.map((html: string): string => `<div class="row">${html}</div>`).join("\n");
  return `<section><h3>${escapeText(exhibit.title)}</h3><p>${escapeText(exhibit.text)}</p>${rows}</section>`;
}

export function reportHtml(
  chapters: readonly FinishedChapter[],
  summary: string,
  passes: boolean,
  provenance: string,
): string {
  const sections = [
    ...chapters.map(({ title, exhibits }: FinishedChapter): string[] => [title, exhibits.map(exhibitHtml).join("\n")]),
    [
      "Errata and gaps",
      table(
        ["where", "in the paper", "in semilag"],
        ERRATA.map((row: readonly string[]): string[] => row.map(escapeText)),
        "words",
      ),
    ],
  ];
  return page(
    "semilag against the paper",
    STYLE,
    `<p>The tables and figures of Xiong, Russo and Qiu, <cite>Conservative Multi-Dimensional Semi-Lagrangian Finite Difference Scheme</cite>, worked out again. Surface plots are drawn as colour maps under their ten contours. ${escapeText(provenance)}</p>
<p>${verdict(passes, `<strong>${escapeText(summary)}</strong>`)}</p>
<nav>${sections.map(([title]: string[], k: number): string => `<a href="#part-${k}">${escapeText(title)}</a>`).join("")}</nav>
${sections.map(([title, html]: string[], k: number): string => `<h2 id="part-${k}">${escapeText(title)}</h2>\n${html}`).join("\n")}`,
  );
}
