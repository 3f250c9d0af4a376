// The native contestants, each a program that is started for one run.
import { spawnSync } from "node:child_process";
import type { SimulationConfig } from "../../../config/types.js";
import type { NativeName } from "../../bench/answers/contests.js";
import HARNESS from "../../bench/answers/harness.c";
import type { Answer, NativeSolver } from "../../bench/answers/solver.js";
import SPECTRAL from "../../bench/answers/spectral.c";
import STRANG from "../../bench/answers/strang.c";
import { openOnGrid } from "../../bench/steps.js";
import { compile, type Program, programStopped } from "./compiler.js";

interface NativeCode {
  readonly name: string;
  readonly source: string;
  readonly libraries: readonly string[];
}

const CODES: Readonly<Record<NativeName, NativeCode>> = {
  spectral: { name: "C, pseudo-spectral", source: SPECTRAL, libraries: ["-lfftw3"] },
  strang: { name: "C, Strang splitting", source: STRANG, libraries: [] },
};

export class NativeProgram implements NativeSolver {
  private constructor(
    readonly name: string,
    private readonly program: Program,
  ) {}

  /** Returns the reason instead, where it cannot be built. */
  static build(code: NativeName): NativeProgram | string {
    const { name, source, libraries } = CODES[code];
    const whole = source.replace('#include "harness.c"', (): string => HARNESS);
    const program = compile(`"${name}"`, whole, ["-ffast-math", ...libraries]);
    return typeof program === "string" ? program : new NativeProgram(name, program);
  }

  /** The domain and the first field are semilag's, so that both sides solve the same problem. */
  async solve(config: SimulationConfig, n: number, longestStep?: number): Promise<Answer> {
    const sim = await openOnGrid(config, n);
    const [{ grid, time }, initial] = [sim.settings, sim.field()];
    sim.dispose();
    const problem = Float64Array.of(n, grid.x[1] - grid.x[0], ...grid.y, time.end, longestStep ?? time.end);
    const size = 8 * (1 + n * n);
    const { status, stdout } = spawnSync(this.program.path, {
      cwd: this.program.folder,
      input: Buffer.concat([new Uint8Array(problem.buffer), new Uint8Array(initial.buffer)]),
      maxBuffer: size,
    });
    if (status !== 0 || stdout.length !== size) throw programStopped(`on ${n} x ${n} nodes`);
    const reply = new Float64Array(new Uint8Array(stdout).buffer);
    return { seconds: reply[0], field: reply.subarray(1) };
  }

  close(): void {
    this.program.remove();
  }
}
