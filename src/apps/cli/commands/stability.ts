import type { Command } from "commander";
import { checkConfig } from "../../../config/schema.js";
import { resolveScheme } from "../../../config/scheme.js";
import { valueFromText } from "../../../config/setting-text.js";
import type { SchemeConfig } from "../../../config/types.js";
import { MOST_ORDER } from "../../../numerics/stencils.js";
import {
  analysedMethod,
  analysedMethodNames,
  maxStableCfl,
  stabilityInterval,
} from "../../../post/analysis/stability.js";
import { describeScheme, type Scheme } from "../../../problem/scheme.js";
import { alternatives } from "../../../support/errors.js";
import { addOutputOptions, type OutputFlags, OutputFolder } from "../output/output-folder.js";
import { formatTable, note, print, printJson } from "../terminal.js";

const TABLE_RULES = ["midpoint", "trapezoid", "simpson", "gl2", "gl3", "gl4", "gl5", "opt4", "opt8", "opt12"];
const ORDERS = Array.from({ length: MOST_ORDER }, (_: unknown, k: number): number => k + 1);
const SCHEME_FLAGS = ["method", "quadrature", "order", "interpolation", "reconstruction"] as const;

type StabilityFlags = OutputFlags & Partial<Record<(typeof SCHEME_FLAGS)[number], string>>;
type Charts = typeof import("../../../post/plot/stability-charts.js");

interface Findings {
  readonly json: object;
  readonly text: string;
  /** Each picture's file, and how to draw it. */
  readonly pictures: Readonly<Record<string, (charts: Charts) => string>>;
}

type Choice = readonly [ReturnType<typeof analysedMethod>, Scheme];

interface TableRow {
  quadrature: string;
  imaginaryInterval: number;
  exactSpaceCfl: number;
  maxStableCfl: Record<number, number>;
}

function wholeTable(): Findings {
  const rules = TABLE_RULES.map((quadrature: string): TableRow => {
    const imaginaryInterval = stabilityInterval(quadrature);
    const limits = ORDERS.map((order: number): [number, number] => [order, maxStableCfl({ quadrature, order })]);
    return {
      quadrature,
      imaginaryInterval,
      exactSpaceCfl: imaginaryInterval / Math.PI,
      maxStableCfl: Object.fromEntries(limits),
    };
  });
  const cells = rules.map((row: TableRow): string[] => [
    row.quadrature,
    ...[...Object.values(row.maxStableCfl), row.exactSpaceCfl].map((limit: number): string => limit.toFixed(2)),
  ]);
  const text = `The largest stable CFL number in 1D with linear weights, by order\n\n${formatTable([["", ...ORDERS.map(String), "exact"], ...cells])}
\n"exact" takes space derivatives as exact. WENO's limits are lower: see docs/schemes.md.`;
  const pictures = {
    "regions-classical.png": (c: Charts): string =>
      c.regionChart(c.namedRules("midpoint", "trapezoid", "simpson", "gl2"), 8),
    "regions-gauss.png": (c: Charts): string => c.regionChart(c.namedRules("gl2", "gl3", "gl4", "gl5"), 20),
    "regions-optimized.png": (c: Charts): string => c.regionChart(c.namedRules("opt4", "opt8", "opt12"), 50),
  };
  return { json: { rules }, text, pictures };
}

function oneScheme([{ name: method, defaultCfl: cflFor }, scheme]: Choice): Findings {
  const { quadrature, rule, order, interpolation, reconstruction } = scheme;
  const linear = { method, order, quadrature };
  const imaginaryInterval = stabilityInterval(rule);
  const limit = maxStableCfl(linear);
  const [defaultCfl1d, defaultCfl] = [false, true].map((isPlane: boolean): number => cflFor(scheme, true, isPlane));
  const exactSpaceCfl = imaginaryInterval / Math.PI;
  const named = { name: typeof quadrature === "string" ? quadrature : "your rule", rule };
  const reach = Math.max(8, Math.min(4 * rule.nodes.length, 100));
  const nearLimit = limit < 0.1 ? [0.25, 0.5, 1] : [limit / 2, limit, limit + 0.1];
  const cfls = limit === Infinity ? [2.5, 5.3, 16.4] : nearLimit;
  const rows = [
    ["Largest stable CFL number, with linear weights in 1D", limit === Infinity ? "no limit" : limit.toFixed(2)],
    ["Stable interval on the imaginary axis", imaginaryInterval.toFixed(4)],
    ["Largest stable CFL number with exact derivatives", exactSpaceCfl.toFixed(4)],
    ["Default CFL number in 1D", String(defaultCfl1d || "none")],
    ["Default CFL number in 2D", String(defaultCfl || "none")],
  ];
  return {
    json: {
      method,
      quadrature,
      order,
      interpolation,
      reconstruction,
      maxStableCfl: limit,
      imaginaryInterval,
      exactSpaceCfl,
      defaultCfl,
      defaultCfl1d,
    },
    text: `${method}: ${describeScheme(scheme)}, with ${interpolation} interpolation and ${reconstruction} reconstruction\n\n${formatTable(rows)}`,
    pictures: {
      "region.png": (c: Charts): string => c.regionChart([named], reach),
      "imaginary-axis.png": (c: Charts): string => c.imaginaryAxisChart([named], reach, [-1.05, 1]),
      "amplification.png": (c: Charts): string =>
        c.amplificationChart(`${method}, ${named.name}, order ${order}`, linear, cfls),
    },
  };
}

function schemeFromFlags(flags: StabilityFlags): Choice | undefined {
  const given = SCHEME_FLAGS.flatMap((name: (typeof SCHEME_FLAGS)[number]): [string, unknown][] =>
    flags[name] === undefined ? [] : [[name, valueFromText(flags[name])]],
  );
  if (given.length === 0) return undefined;
  const { scheme = {} } = checkConfig({ scheme: Object.fromEntries(given) });
  const method = analysedMethod(scheme.method, "--method");
  // Only linear weights have other orders, so there is no need to ask for them.
  const weights: SchemeConfig = (scheme.order ?? 5) === 5 ? {} : { interpolation: "linear", reconstruction: "linear" };
  return [method, resolveScheme({ ...weights, ...scheme })];
}

async function stability(flags: StabilityFlags): Promise<void> {
  const scheme = schemeFromFlags(flags);
  const { json, text, pictures } = scheme === undefined ? wholeTable() : oneScheme(scheme);
  const folder = await OutputFolder.claim(flags, "stability", Object.keys(pictures));
  if (flags.json) printJson(json);
  else print(text);
  if (folder === undefined) return;
  const [charts, { renderPng }] = await Promise.all([
    import("../../../post/plot/stability-charts.js"),
    import("../output/png.js"),
  ]);
  for (const [file, draw] of Object.entries(pictures)) folder.write(file, await renderPng(draw(charts)));
  note(`Wrote ${Object.keys(pictures).join(", ")} to ${folder.path}`);
}

export function addStabilityCommand(program: Command): void {
  const command = program
    .command("stability")
    .description("show the stability limits of one scheme, or the whole table")
    .option("--quadrature <rule>", 'a rule\'s name, or JSON such as {"nodes":[0,1],"weights":[0.5,0.5]}')
    .option("--method <name>", alternatives(analysedMethodNames()))
    .option("--order <n>", "1 to 10")
    .option("--interpolation <weights>", "weno, weno-z or linear; affects the default CFL number")
    .option("--reconstruction <weights>", "likewise");
  addOutputOptions(command)
    .addHelpText("after", "\nExamples:\n  semilag stability\n  semilag stability --quadrature opt4 --order 7")
    .action(stability);
}
