import type { Command } from "commander";
import { METHOD_TRAITS } from "../config/methods.js";
import type { Fit } from "../config/problem.js";
import { brief, invalidSetting } from "../errors.js";
import { createSimulation } from "../simulation/create.js";
import { fitHistory, History, type HistoryRow } from "../simulation/history.js";
import type { Diagnostics, Progress, Settings, Simulation } from "../simulation/types.js";
import { abortOnSignals } from "./interrupt.js";
import { addOutputOptions, type OutputFlags, OutputFolder } from "./output-folder.js";
import { addProblemOptions, flagValue, loadProblem, type NamedConfig, type ProblemFlags } from "./problem-options.js";
import { formatTable, note, print, printJson, progressBar, warn } from "./terminal.js";
import { VERSION } from "./version.js";

const FILES = { record: "run.json", table: "diagnostics.csv", field: "final.npy", picture: "final.png" } as const;
/** The version of the output folder's layout, kept in run.json. */
const OUTPUT_FORMAT = 1;

interface RunFlags extends ProblemFlags, OutputFlags {
  readonly diagnosticsEvery?: string;
}

interface Summary {
  readonly time: number;
  readonly steps: number;
  readonly seconds: number;
  readonly threads: number;
  readonly initial: Diagnostics;
  readonly final: Diagnostics;
}

function diagnosticsInterval({ diagnosticsEvery }: RunFlags): number | undefined {
  const value = diagnosticsEvery === undefined ? undefined : flagValue(diagnosticsEvery);
  if (value === undefined || (typeof value === "number" && value >= 0)) return value;
  throw invalidSetting(
    "--diagnostics-every",
    diagnosticsEvery,
    "It must be a length of simulated time, or 0 for every step.",
  );
}

/** Rows reach the disk as they come, so a run that is killed keeps them. */
function tableWriter(folder: OutputFolder): (row: HistoryRow) => void {
  let names: (keyof HistoryRow)[] | undefined;
  return (row: HistoryRow): void => {
    if (names === undefined) {
      names = Object.keys(row) as (keyof HistoryRow)[];
      folder.begin(FILES.table, `${names.join(",")}\n`);
    }
    folder.append(FILES.table, `${names.map((name: keyof HistoryRow): number | undefined => row[name]).join(",")}\n`);
  };
}

function describe(name: string, { model, grid, scheme, time }: Settings): string {
  const { method, interpolation, reconstruction, order, quadrature, limiter } = scheme;
  const parts = [`${model} on ${grid.nx} x ${grid.ny}`, method];
  parts.push(
    `${interpolation === reconstruction ? interpolation : `${interpolation}/${reconstruction}`} order ${order}`,
  );
  if (!METHOD_TRAITS[method].lacks.includes("quadrature"))
    parts.push(typeof quadrature === "string" ? quadrature : "own quadrature");
  if (limiter !== "none") parts.push(`limiter ${limiter}`);
  parts.push("dt" in time ? `dt ${brief(time.dt)}` : `CFL ${time.cfl}${time.plasmaPhase ? " at most" : ""}`);
  return `${name}: ${parts.join(", ")}, to t = ${brief(time.end)}${METHOD_TRAITS[method].conserves ? "" : ". This method does not conserve mass."}`;
}

function describeFit(rows: readonly HistoryRow[], fit: Fit): string {
  const result = fitHistory(rows, fit);
  const span = `${fit.of} from t = ${brief(fit.window[0])} to ${brief(Math.min(fit.window[1], rows[rows.length - 1].time))}`;
  if (result === undefined)
    return `No rate was fitted: the run has too few ${fit.through} after t = ${brief(fit.window[0])}.`;
  const gap = fit.theory ? `, a difference of ${(100 * Math.abs(result.rate / fit.theory - 1)).toFixed(2)}%` : "";
  const theory = fit.theory === undefined ? "" : `, theory ${fit.theory}${gap}`;
  return `${result.rate < 0 ? "Damping" : "Growth"} rate: measured ${brief(result.rate, 6)}${theory} (${span})`;
}

function printSummary({ time, steps, seconds, threads, initial, final }: Summary, { grid }: Settings): void {
  const cost = steps === 0 ? "" : `: ${brief((1e9 * seconds) / (steps * grid.nx * grid.ny), 3)} ns per cell per step`;
  const cell = (value: number | undefined): string => (value === undefined ? "" : brief(value, 8));
  const rows = (Object.keys(initial) as (keyof Diagnostics)[]).map((name: keyof Diagnostics): string[] => [
    name,
    cell(initial[name]),
    cell(final[name]),
  ]);
  print(
    `${steps} steps in ${brief(seconds, 3)} s on ${threads} thread${threads === 1 ? "" : "s"}${cost}`,
    "",
    formatTable([["", "t = 0", `t = ${brief(time)}`], ...rows]),
    "",
  );
}

async function writeResults(folder: OutputFolder, sim: Simulation, name: string): Promise<void> {
  const { model, grid } = sim.settings;
  const values = sim.field();
  folder.write(FILES.field, (await import("../io/npy.js")).encodeNpy(values, grid.nx, grid.ny));
  const [{ fieldChart }, { renderPng }] = await Promise.all([import("../plot/field-chart.js"), import("./png.js")]);
  folder.write(
    FILES.picture,
    await renderPng(fieldChart({ title: `${name}, t = ${brief(sim.time)}`, model, grid, values })),
  );
}

async function solve(sim: Simulation, { name, config }: NamedConfig, flags: RunFlags): Promise<void> {
  const { settings } = sim;
  const interval = diagnosticsInterval(flags);
  const folder = OutputFolder.claim(flags, name, Object.values(FILES));
  const fit = flags.json && folder === undefined ? undefined : settings.fit;
  const rows: HistoryRow[] = [];
  const writeRow = folder && tableWriter(folder);
  const onRow = (row: HistoryRow): void => {
    writeRow?.(row);
    if (fit) rows.push(row);
  };
  const history = folder || fit ? new History(sim, onRow, interval) : undefined;
  const record = (outcome: object): void =>
    folder?.write(
      FILES.record,
      `${JSON.stringify({ format: OUTPUT_FORMAT, semilag: VERSION, config: { version: 1, ...config }, settings, ...outcome }, null, 1)}\n`,
    );
  const initial = sim.diagnostics();
  history?.update();
  record({});
  if (!flags.json) print(describe(name, settings));

  const showProgress = progressBar();
  const onProgress = ({ fraction, time }: Progress): void => {
    history?.update();
    showProgress(fraction, (): string => `t = ${brief(time)}`);
  };
  const started = performance.now();
  try {
    await abortOnSignals((signal: AbortSignal): Promise<void> => sim.run({ signal, onProgress }));
  } catch (error) {
    if (folder) note(`The diagnostics so far are in ${folder.path}.`);
    throw error;
  }
  const seconds = (performance.now() - started) / 1000;

  const summary = {
    time: sim.time,
    steps: sim.steps,
    seconds,
    threads: sim.threads,
    initial,
    final: sim.diagnostics(),
  };
  if (folder) await writeResults(folder, sim, name);
  record({ summary, fitted: fit && fitHistory(rows, fit) });
  if (flags.json) printJson(summary);
  else printSummary(summary, settings);
  if (fit && !flags.json) print(describeFit(rows, fit));
  if (folder) (flags.json ? note : print)(`Wrote ${Object.values(FILES).join(", ")} to ${folder.path}`);
}

async function run(target: string, flags: RunFlags): Promise<void> {
  const problem = await loadProblem(target, flags);
  const sim = await createSimulation(problem.config, { onWarning: warn });
  try {
    await solve(sim, problem, flags);
  } finally {
    sim.dispose();
  }
}

export function addRunCommand(program: Command): void {
  addOutputOptions(addProblemOptions(program.command("run").description("solve a problem")))
    .option(
      "--diagnostics-every <time>",
      "the time between rows of diagnostics.csv; 0 for every step (by default 500 rows)",
    )
    .addHelpText(
      "after",
      `
Examples:
  semilag run landau-weak
  semilag run two-stream --nx 256 --ny 256 --set alpha=0.02 --out two-stream-fine
  semilag run rotation --interpolation linear --no-output --json
  semilag run my-problem.toml --t-end 10`,
    )
    .action(run);
}
