// Each kernel alone, and a whole step, for every implementation; and the machine's limits beside them.

import { OPERATIONS_PER_SPIN } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import { Mesh } from "../../runtime/mesh.js";
import { Workspace } from "../../runtime/workspace.js";
import { brief, SemilagError } from "../../support/errors.js";
import { type Implementation, TASKS, type Task } from "./problem.js";
import { type Entry, pairedRatio, repeating, type Sampling, sampleInTurns, summarize, type Timing } from "./timing.js";

/** Implementations round differently, and WENO's weights magnify that near jumps. */
const AGREEMENT = 1e-11;
const SPINS = 100_000;
/** Arrays this wide are far larger than any cache. */
const STREAM_SIDE = 2048;

/** The f64x2 additions, multiplications and divisions for each pair of cells, counted in the kernels' loops. */
function operations(task: Task, n: number): number {
  const [prepare, fiveRows, column, face] = [50, 68, 58, 46];
  const sweep = prepare + 2 * (fiveRows + column) + 6;
  const update = 2 * face + 5;
  // A radix-4 butterfly takes 34 for eight pairs of cells, and 16 in the last pass.
  const fft = (34 * (Math.log2(n) / 2) - 18) / 8;
  return {
    interpolation: prepare + fiveRows + column,
    sweep,
    reconstruction: face,
    update,
    tracing: 148,
    fft,
    step: sweep + update,
  }[task];
}

export interface TaskResult {
  readonly task: Task;
  /** Nanoseconds a cell, by implementation. */
  readonly timings: Readonly<Record<string, Timing>>;
  /** Each implementation's time over the first's. */
  readonly ratios: Readonly<Record<string, number>>;
  readonly operationsPerCell: number;
  /** Nanoseconds a cell, if every operation ran at the measured peak. */
  readonly limit: number;
  readonly shareOfPeak: number;
}

export interface Comparison {
  readonly largestDisagreement: number;
  /** Floating-point operations a nanosecond, with two to an f64x2 instruction. */
  readonly peakGflops: number;
  readonly bandwidthGBs: number;
  readonly tasks: readonly TaskResult[];
}

/** Returns the largest gap from the first implementation, relative to the size of its result. */
export async function checkAgreement([reference, ...others]: readonly Implementation[]): Promise<number> {
  let largest = 0;
  for (const task of TASKS) {
    const expected = await reference.result(task);
    const size = expected.reduce((most: number, value: number): number => Math.max(most, Math.abs(value)), 0);
    for (const other of others) {
      const actual = await other.result(task);
      const gap =
        expected.reduce(
          (most: number, value: number, k: number): number => Math.max(most, Math.abs(value - actual[k])),
          0,
        ) / size;
      if (!(gap <= AGREEMENT)) {
        throw new SemilagError(
          "DISAGREEMENT",
          `${other.name} and ${reference.name} differ by ${brief(gap, 2)} in the task ${task}, so timing them would mean nothing. Please report this.`,
        );
      }
      largest = Math.max(largest, gap);
    }
  }
  return largest;
}

async function machineEntries(): Promise<{ space: Workspace; spin: Entry; stream: Entry }> {
  const space = new Workspace();
  const mesh = new Mesh(
    space,
    { nx: STREAM_SIDE, ny: STREAM_SIDE, x: [0, 1], y: [0, 1], boundaryX: "wall", boundaryY: "wall" },
    0,
  );
  const [a, b, c, d] = [mesh.array(), mesh.array(), mesh.array(), mesh.array()];
  await space.open(1, "The benchmark");
  for (const array of [a, b, c, d]) mesh.combine(array, 1, 0, array);
  return {
    space,
    spin: { units: 2 * OPERATIONS_PER_SPIN * SPINS, run: repeating((): void => kernel.spinArithmetic(mesh, SPINS)) },
    stream: { units: 4 * 8 * STREAM_SIDE ** 2, run: repeating((): void => mesh.combine(a, 0, 1, b, 1, c, 1, d)) },
  };
}

export async function compareImplementations(
  implementations: readonly Implementation[],
  n: number,
  sampling: Sampling,
): Promise<Comparison> {
  const largestDisagreement = await checkAgreement(implementations);
  const { space, spin, stream } = await machineEntries();
  const tasks: TaskResult[] = [];
  const peaks: number[] = [];
  for (const task of TASKS) {
    const entries = implementations.map(
      (implementation: Implementation): Entry => ({
        units: n * n,
        run: (repeats: number): Promise<number> => implementation.time(task, repeats),
      }),
    );
    const [perOperation, ...samples] = await sampleInTurns([spin, ...entries], sampling);
    peaks.push(...perOperation);
    const byName = <Value>(figureOf: (own: number[]) => Value): Record<string, Value> =>
      Object.fromEntries(
        implementations.map(({ name }: Implementation, k: number): [string, Value] => [name, figureOf(samples[k])]),
      );
    const operationsPerCell = operations(task, n);
    tasks.push({
      task,
      timings: byName(summarize),
      ratios: byName((own: number[]): number => pairedRatio(own, samples[0])),
      operationsPerCell,
      limit: operationsPerCell * summarize(perOperation).median,
      shareOfPeak: operationsPerCell * pairedRatio(perOperation, samples[0]),
    });
  }
  const [perByte] = await sampleInTurns([stream], sampling);
  space.close();
  return {
    largestDisagreement,
    peakGflops: 1 / summarize(peaks).median,
    bandwidthGBs: 1 / summarize(perByte).median,
    tasks,
  };
}
