// Compiles terms for the `evaluate` kernel. What depends on t alone is worked out once a sample, and
// what depends on x or y alone once a column or row; only the rest costs time at every node.
import { type Expression, type Primitive, termsUnder, USES } from "../numerics/expression/graph.js";
import type { Address } from "./kernels.js";
import type { Mesh } from "./mesh.js";
import { TILE_BYTES } from "./records.js";

// biome-ignore format: the order of Op in assembly/expression/evaluate.ts
const OPCODES: readonly (Primitive | "output")[] = [
  "output", "add", "subtract", "multiply", "divide", "abs", "sqrt", "floor", "min", "max", "less", "lessOrEqual",
  "equal", "select", "exp", "log", "sin", "cos", "sinh", "tanh", "power", "atan2", "asin", "acos",
];
const PAIR = 16;
const INSTRUCTION_WORDS = 20;
const RESULT_WORD = 4;

/** Base, bytes between pairs, bytes between rows, and whether it is in the scratch. */
type Operand = readonly [number, number, number, number];
type Level = "instant" | "columns" | "rows" | "nodes";

function encode(op: Primitive | "output", slot: number, result: Operand, args: readonly Operand[]): number[] {
  const [a, b = a, c = a] = args;
  return [OPCODES.indexOf(op), slot, 0, 0, ...result, ...a, ...b, ...c];
}

export class Program {
  private readonly time: Address;
  private readonly blocks: { level: Level; code: Address; count: number }[] = [];
  /** For each output, where its destination is kept in the code. */
  private readonly destinations: Address[];

  constructor(
    private readonly mesh: Mesh,
    outputs: readonly Expression[],
  ) {
    const { space } = mesh;
    this.time = space.reserve(PAIR);
    const words = this.assemble(outputs);
    for (const level of ["instant", "columns", "rows", "nodes"] as const) {
      const code = space.reserve(4 * words[level].length);
      space.whenOpen((): void => space.integers.set(words[level], code / 4));
      if (words[level].length > 0) this.blocks.push({ level, code, count: words[level].length / INSTRUCTION_WORDS });
    }
    const { code, count } = this.blocks[this.blocks.length - 1];
    this.destinations = outputs.map(
      (_: Expression, k: number): Address =>
        code + 4 * ((count - outputs.length + k) * INSTRUCTION_WORDS + RESULT_WORD),
    );
  }

  /** Writes each output into its array, and tallies them as `Mesh.measure` does. */
  run(time: number, arrays: readonly Address[]): void {
    const { space, nx, ny, tallies } = this.mesh;
    space.doubles.fill(time, this.time / 8, this.time / 8 + 2);
    for (let k = 0; k < this.destinations.length; k++) space.integers[this.destinations[k] / 4] = arrays[k];
    for (const { level, code, count } of this.blocks) {
      const width = level === "instant" ? 2 : level === "rows" ? 2 * ny : nx;
      space.run("evaluate", level === "nodes" ? ny : 1, code, count, width, tallies);
    }
  }

  private assemble(outputs: readonly Expression[]): Record<Level, number[]> {
    const words: Record<Level, number[]> = { instant: [], columns: [], rows: [], nodes: [] };
    // An output is a product, so a term's own last product comes free.
    const factors = outputs.map((term: Expression): readonly Expression[] =>
      term.op === "multiply" ? term.args : [term, term.graph.constant(1)],
    );
    const roots = factors.flat();
    const terms = termsUnder(roots);
    const lastUse = new Map<Expression, Expression>();
    for (const term of terms) for (const arg of term.args) if (!roots.includes(arg)) lastUse.set(arg, term);
    const places = new Map<Expression, Address>();
    const freeTiles: Address[] = [];
    let scratchBytes = 0;
    const operand = (term: Expression, within: Level): Operand =>
      this.operand(this.levelOf(term), places.get(term) as Address, within);
    for (const term of terms) {
      const level = this.levelOf(term);
      if (level === "nodes") {
        for (const arg of new Set(term.args)) {
          if (lastUse.get(arg) === term && this.levelOf(arg) === "nodes") freeTiles.push(places.get(arg) as Address);
        }
        if (freeTiles.length === 0) {
          freeTiles.push(scratchBytes);
          scratchBytes += TILE_BYTES;
        }
      }
      places.set(term, level === "nodes" ? (freeTiles.pop() as Address) : this.reserve(term, level));
      if (term.args.length === 0) continue;
      const args = term.args.map((arg: Expression): Operand => operand(arg, level));
      words[level].push(...encode(term.op as Primitive, 0, operand(term, level), args));
    }
    factors.forEach(([a, b]: readonly Expression[], k: number): void => {
      words.nodes.push(
        ...encode("output", 2 * k, [0, PAIR, this.mesh.stride, 0], [operand(a, "nodes"), operand(b, "nodes")]),
      );
    });
    this.mesh.space.needScratch(scratchBytes);
    return words;
  }

  private levelOf(term: Expression): Level {
    const space = term.uses & ~USES.t;
    if (space === 0) return "instant";
    if (space === USES.y) return "rows";
    // In 1D a column is a node, and keeping every term for each would only cost memory.
    return space === USES.x && (this.mesh.ny > 1 || term.op === "x") ? "columns" : "nodes";
  }

  /** A row's value is kept twice over, so that it loads as a pair. */
  private reserve(term: Expression, level: Level): Address {
    const { mesh } = this;
    if (term.op === "t") return this.time;
    if (term.op === "constant") return mesh.space.table(2, (): number => term.value);
    if (term.op === "x")
      return mesh.space.table(mesh.nx + 1, (i: number): number => mesh.xAt(Math.min(i, mesh.nx - 1)));
    if (term.op === "y") return mesh.space.table(2 * mesh.ny, (k: number): number => mesh.yAt(k >> 1));
    return mesh.space.reserve(level === "instant" ? PAIR : level === "rows" ? PAIR * mesh.ny : 8 * (mesh.nx + 1));
  }

  private operand(level: Level, place: Address, within: Level): Operand {
    if (level === "nodes") return [place, PAIR, 0, 1];
    if (level === "rows" && within === "nodes") return [place, 0, PAIR, 0];
    return [place, level === "instant" && within !== "instant" ? 0 : PAIR, 0, 0];
  }
}
