// A run's report: one HTML page, with nothing to fetch.

import { isTable } from "../../config/schema.js";
import { describeSize } from "../../problem/axes.js";
import type { HistoryRow } from "../../simulation/history.js";
import { axesOf } from "../../simulation/settings.js";
import { brief } from "../../support/errors.js";
import { describeGrowth } from "../analysis/growth.js";
import { fieldImage, lineOf } from "./field-chart.js";
import { escapeText, page, table } from "./html.js";
import { lineChart, type Series } from "./line-chart.js";
import {
  driftCharts,
  growthChart,
  type RunView,
  type Snapshot,
  scaleOver,
  snapshotChart,
  spread,
  writtenFit,
} from "./run-charts.js";

const MOST_FRAMES = 41;
const MOST_LINES = 5;
const FRAME_PIXELS = 384;
const MOST_VALUE_CHARACTERS = 2000;

const STYLE = `
.large svg { zoom: 1; }
#frames { display: flex; flex-wrap: wrap; gap: 0.4rem; flex: 1 1 20rem; }
#frames button { font: 12px system-ui; color: inherit; background: none; border: 2px solid transparent; padding: 2px; cursor: pointer; }
#frames button[aria-current="true"] { border-color: #0072b2; }
#frames img { display: block; width: 80px; height: 70px; }
#controls { display: flex; gap: 0.8rem; }
#controls input { flex: 1; }
#play { width: 4.5rem; }
.words td { font-family: ui-monospace, monospace; overflow-wrap: anywhere; width: 42%; }
h1 { overflow-wrap: anywhere; }`;

/** It holds none of the user's text, and reads what it needs from the page. */
const PLAYER = `
const frames = [...document.querySelectorAll("#frames button")];
const [slider, play, chart] = ["#slider", "#play", "#player svg"].map((name) => document.querySelector(name));
let timer;
function show(index) {
  slider.value = index;
  chart.querySelector("image").setAttribute("href", frames[index].firstChild.src);
  chart.querySelector('[aria-label="text"] text').textContent = frames[index].textContent;
  frames.forEach((frame, k) => frame.setAttribute("aria-current", k === index));
}
slider.oninput = () => show(Number(slider.value));
frames.forEach((frame, k) => { frame.onclick = () => show(k); });
play.onclick = () => {
  timer = timer ? clearInterval(timer) : setInterval(() => show((Number(slider.value) + 1) % frames.length), 150);
  play.textContent = timer ? "Pause" : "Play";
};
show(frames.length - 1);`;

function fieldOverTime(run: RunView): string {
  const label = ({ time }: Snapshot): string => `t = ${brief(time)}`;
  if (run.settings.grid.ny === 1) {
    const series = spread(run.snapshots, MOST_LINES).map(
      (snapshot: Snapshot): Series => lineOf(label(snapshot), snapshot.read(Infinity)),
    );
    return `<div class="row large">${lineChart({ title: "f", xLabel: "x", yLabel: "f", series })}</div>`;
  }
  const shown = spread(run.snapshots, MOST_FRAMES);
  const scale = scaleOver(run, shown);
  const frames = shown.map(
    (snapshot: Snapshot): string =>
      `<button><img alt="" src="${fieldImage(snapshot.read(FRAME_PIXELS), scale)}">${label(snapshot)}</button>`,
  );
  const controls = `<div id="controls"><button id="play">Play</button><input id="slider" type="range" aria-label="Time" max="${shown.length - 1}"></div>`;
  const chart = snapshotChart({ ...run, name: "f" }, shown[shown.length - 1], scale, FRAME_PIXELS);
  return `<div class="row large"><div id="player">${chart}${controls}</div><div id="frames">${frames.join("\n")}</div></div><script>${PLAYER}</script>`;
}

function diagnosticsTable(rows: readonly HistoryRow[]): string {
  const ends = [rows[0], rows[rows.length - 1]];
  const names = (Object.keys(rows[0]) as (keyof HistoryRow)[]).filter((name: string): boolean => name !== "time");
  const cells = (name: keyof HistoryRow): string[] =>
    ends.map((row: HistoryRow): string => (row[name] === undefined ? "" : brief(row[name], 10)));
  return table(
    ["", ...ends.map(({ time }: HistoryRow): string => `t = ${brief(time)}`)],
    names.map((name: keyof HistoryRow): string[] => [escapeText(name), ...cells(name)]),
  );
}

function flattened(value: unknown, path: string): [string, string][] {
  if (value === undefined) return [];
  if (!isTable(value))
    return [[path, (typeof value === "string" ? value : JSON.stringify(value)).slice(0, MOST_VALUE_CHARACTERS)]];
  return Object.entries(value).flatMap(([name, inner]: [string, unknown]): [string, string][] =>
    flattened(inner, path === "" ? name : `${path}.${name}`),
  );
}

function settingsTable({ config, settings }: RunView): string {
  const [written, used] = [new Map(flattened(config, "")), new Map(flattened(settings, ""))];
  const names = [...new Set([...used.keys(), ...written.keys()])].filter((name: string): boolean => name !== "version");
  return table(
    ["setting", "as given", "in force"],
    names.map((name: string): string[] => [name, written.get(name) ?? "", used.get(name) ?? ""].map(escapeText)),
    "words",
  );
}

export function runReport(run: RunView): string {
  const { name, version, rows, settings } = run;
  const { model, scheme } = settings;
  const last = rows[rows.length - 1];
  const summary = `${model} on ${describeSize(axesOf(settings))} by the method ${scheme.method}: ${last.step} steps to t = ${brief(last.time)}. Made by semilag ${version}.`;
  return page(
    name,
    STYLE,
    `<p>${escapeText(summary)}</p>
<h2>The field</h2>
${fieldOverTime(run)}
<h2>Growth and damping</h2>
<p>${escapeText(describeGrowth(rows, settings, writtenFit(run)).replace(/\.?$/, "."))}</p>
<div class="row large">${growthChart(run)}${diagnosticsTable(rows)}</div>
<h2>Drift of the invariants</h2>
<p>Mass counts what has left through the edges, and is measured against the integral of |f|. The others also change with outflow and compression, and as detail becomes finer than the grid.</p>
<div class="row">${[...driftCharts(run).values()].join("\n")}</div>
<h2>Settings</h2>
${settingsTable(run)}`,
  );
}
