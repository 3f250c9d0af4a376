// The parts of the benchmark that need other processes.
import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import type { SimulationConfig } from "../../../config/types.js";
import { invalidSetting } from "../../../support/errors.js";
import NATIVE_SOURCE from "../../bench/native.c";
import { type Implementation, type KernelProblem, TASKS, type Task } from "../../bench/problem.js";
import { type Entry, summarize, type Timing } from "../../bench/timing.js";
import { compile, type Program, programStopped } from "./compiler.js";

export class NativeImplementation implements Implementation {
  readonly name = "C";
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly replies: AsyncIterator<Buffer>;

  private constructor(
    private readonly problem: KernelProblem,
    private readonly program: Program,
  ) {
    this.child = spawn(program.path);
    // A program that has died shows as a reply that never comes.
    for (const emitter of [this.child, this.child.stdin]) emitter.on("error", (): void => {});
    this.replies = this.child.stdout[Symbol.asyncIterator]();
    for (const values of [Float64Array.of(problem.n), problem.field, problem.u, problem.v]) this.send(values);
  }

  /** Returns the reason instead, where it cannot be built. */
  static build(problem: KernelProblem): NativeImplementation | string {
    const program = compile("C", NATIVE_SOURCE);
    return typeof program === "string" ? program : new NativeImplementation(problem, program);
  }

  result(task: Task): Promise<Float64Array> {
    return this.ask(task, 0, this.problem.field.length);
  }

  async time(task: Task, repeats: number): Promise<number> {
    return (await this.ask(task, repeats, 1))[0];
  }

  close(): void {
    this.child.kill();
    this.program.remove();
  }

  private send(values: Float64Array): void {
    this.child.stdin.write(new Uint8Array(values.buffer));
  }

  private async ask(task: Task, repeats: number, count: number): Promise<Float64Array> {
    this.send(Float64Array.of(TASKS.indexOf(task), repeats));
    const bytes = new Uint8Array(8 * count);
    for (let filled = 0; filled < bytes.length; ) {
      const { done, value } = await this.replies.next();
      if (done) throw programStopped(`in the task ${task}`);
      bytes.set(value, filled);
      filled += value.length;
    }
    return new Float64Array(bytes.buffer);
  }
}

/** A user's own program, which prints its `nsPerCellStep` as JSON. */
export function baselineEntry(command: string): Entry {
  const [program, ...args] = command.trim().split(/\s+/);
  const nanoseconds = (): number => {
    const value = Number(
      /"nsPerCellStep"\s*:\s*([\d.eE+-]+)/.exec(
        spawnSync(program || " ", args, { encoding: "utf8" }).stdout ?? "",
      )?.[1],
    );
    if (value > 0) return value;
    throw invalidSetting(
      "--baseline",
      command,
      'It must be a program that prints its own time, as in {"nsPerCellStep": 95.2}.',
    );
  };
  nanoseconds();
  return { units: 1, run: (repeats: number): number => repeats * nanoseconds() * 1e-9 };
}

/** Runs `body` in a new process, in which `config` and `library` (the URL to import) are defined. */
async function inFreshProcess(config: SimulationConfig, body: string): Promise<number> {
  const library = new URL("./index.js", import.meta.url).href;
  const script = `const [config, library] = ${JSON.stringify([config, library])}; ${body}`;
  const child = spawn(process.execPath, ["--input-type=module", "--eval", script], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [output] = await Promise.race([once(child.stdout, "data"), once(child, "close").then((): string[] => ["NaN"])]);
  return Number(String(output));
}

/** Milliseconds from the import to the end of the first step. */
export async function timeStartUp(config: SimulationConfig, rounds: number): Promise<Timing> {
  const body = `const started = performance.now();
    await (await (await import(library)).createSimulation(config)).step();
    console.log(String(performance.now() - started));`;
  const samples: number[] = [];
  for (let round = 0; round < rounds; round++) samples.push(await inFreshProcess(config, body));
  return summarize(samples);
}

/** How much a process grows by taking two steps, in doubles a cell. */
export function measureMemory(config: SimulationConfig): Promise<number> {
  const body = `const { createSimulation } = await import(library);
    await (await createSimulation({ ...config, grid: { nx: 64, ny: 64 } })).step(50);
    const before = process.memoryUsage.rss();
    const sim = await createSimulation(config);
    await sim.step(2);
    sim.diagnostics();
    console.log(String((process.memoryUsage.rss() - before) / 8 / config.grid.nx / config.grid.ny));`;
  return inFreshProcess(config, body);
}
