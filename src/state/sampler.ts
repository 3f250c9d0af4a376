import type { Expression } from "../numerics/expression/graph.js";
import { separate } from "../numerics/expression/separate.js";
import type { FieldFunction, Source } from "../problem/problem.js";
import { BothTally } from "../runtime/generated/constants.js";
import type { Address } from "../runtime/kernels.js";
import type { Mesh } from "../runtime/mesh.js";
import { Program } from "../runtime/program.js";
import { brief, messageOf, SemilagError } from "../support/errors.js";

/** Products of a few such values still fit in a double. */
const LARGEST_VALUE = 1e100;

/** Writes one or two sources onto the grid, each times its scale, and refuses what is not finite. */
export class Sampler {
  /** The largest magnitude of each scaled source, as last sampled. */
  readonly peaks: number[];
  private readonly program: Program | undefined;
  private readonly programArrays: Address[] = [];

  constructor(
    private readonly mesh: Mesh,
    private readonly sources: readonly Source[],
    private readonly scales: readonly number[] = [1],
  ) {
    const outputs = sources.flatMap((source: Source, k: number): Expression[] =>
      source.kind === "term" ? [separate(source.term.graph.apply("multiply", source.term, scales[k]))] : [],
    );
    this.program = outputs.length > 0 ? new Program(mesh, outputs) : undefined;
    this.peaks = sources.map((): number => 0);
  }

  sample(time: number, arrays: readonly Address[]): void {
    const { mesh, sources, programArrays } = this;
    let terms = 0;
    for (let k = 0; k < sources.length; k++) {
      const source = sources[k];
      if (source.kind === "term") programArrays[terms++] = arrays[k];
      else if (source.kind === "function")
        this.callAtNodes(source.call, source.setting, time, arrays[k], this.scales[k]);
      else {
        mesh.write(arrays[k], source.values);
        mesh.combine(arrays[k], 0, source.scaled ? 1 : this.scales[k], arrays[k]);
      }
    }
    this.program?.run(time, programArrays);
    if (terms < sources.length) mesh.measure(arrays[0], arrays[sources.length - 1]);
    for (let k = 0; k < sources.length; k++) {
      this.peaks[k] = mesh.peak(k === 0 ? BothTally.FirstPeak : BothTally.SecondPeak);
      if (
        !Number.isFinite(mesh.total(k === 0 ? BothTally.FirstSum : BothTally.SecondSum)) ||
        this.peaks[k] > LARGEST_VALUE * this.scales[k]
      )
        this.refuse(k, arrays[k], time);
    }
  }

  private callAtNodes(call: FieldFunction, setting: string, time: number, array: Address, scale: number): void {
    const { mesh } = this;
    const { doubles } = mesh.space;
    try {
      for (let j = 0; j < mesh.ny; j++) {
        const y = mesh.yAt(j);
        const row = mesh.rowIndex(array, j);
        for (let i = 0; i < mesh.nx; i++) doubles[row + i] = scale * (call(mesh.xAt(i), y, time) ?? Number.NaN);
      }
    } catch (cause) {
      throw new SemilagError(
        "INVALID_DATA",
        `The function given for ${setting} threw at t = ${brief(time)}: ${messageOf(cause)}`,
        { setting, cause },
      );
    }
  }

  private refuse(k: number, array: Address, time: number): never {
    const source = this.sources[k];
    // Arrays are searched as given, since scaling them turns an infinity into NaN.
    const [values, scale] = source.kind === "values" ? [source.values, 1] : [this.mesh.read(array), this.scales[k]];
    throw refusal(this.mesh, source, values, scale, time);
  }
}

function refusal(
  mesh: Mesh,
  { setting, kind }: Pick<Source, "setting" | "kind">,
  values: Float64Array,
  scale: number,
  time: number,
): SemilagError {
  const own = values.findIndex((each: number): boolean => !(Math.abs(each) <= LARGEST_VALUE * scale));
  const offset = values.length === mesh.nodes ? 0 : mesh.firstRow * mesh.nx;
  const [index, value] = (mesh.first(own < 0 ? undefined : [String(own + offset), String(values[own])]) ?? []).map(
    Number,
  );
  const [i, j] = [index % mesh.nx, Math.floor(index / mesh.nx)];
  const place = `node (${i}, ${j}), where x = ${brief(mesh.xAt(i))}, y = ${brief(mesh.yAt(j - mesh.firstRow))}${time === 0 ? "" : `, t = ${brief(time)}`}`;
  const remedies = {
    term: "Guard the expression there, as in x > 0 ? log(x) : 0.",
    function: "The function must return a finite number at every node.",
    values: `Replace the value at index ${index}.`,
  };
  const remedy = Number.isFinite(value) ? `Choose units that keep it under ${LARGEST_VALUE}.` : remedies[kind];
  return new SemilagError("INVALID_DATA", `${setting} is ${brief(value / scale)} at ${place}. ${remedy}`, { setting });
}

/** For an array that an expression has filled. */
export function refuseUnlessFinite(mesh: Mesh, array: Address, setting: string, time: number): void {
  if (!Number.isFinite(mesh.summarize(array).absolute))
    throw refusal(mesh, { setting, kind: "term" }, mesh.read(array), 1, time);
}
