// A field as a sum of modes: Fourier series along a periodic axis, and sines, cosines or quarter waves between edges.
// Diffusion, inversions, filters and random fields are all a transform, a multiplier, and the transform back.
import { POINT } from "../../runtime/generated/constants.js";
import * as kernel from "../../runtime/generated/kernels.js";
import type { Address, AddressOf } from "../../runtime/kernels.js";
import type { Mesh } from "../../runtime/mesh.js";
import { AxisBasis, type Parity, type Slot } from "./axis-basis.js";
import type { Transposer } from "./transposer.js";

type Bases = readonly [x: AddressOf<"Basis">, y: AddressOf<"Basis">];

/** Gives the modes of a mesh that have these parities at its left, right, bottom and top. Periodic sides ignore theirs. */
export type ModeSource = (mesh: Mesh, parities: readonly Parity[]) => Modes;

export function everySide(parity: Parity): Parity[] {
  return [parity, parity, parity, parity];
}

export class Modes {
  readonly mesh: Mesh;
  /** The mesh that arrays of modes live on. They are orthonormal, so a sum of squares is the same there as at the nodes. */
  readonly spectrum: Mesh;
  readonly axes: readonly [x: AxisBasis, y: AxisBasis];
  private readonly forward: Bases;
  private readonly back: Bases;
  private slopes: Bases | undefined;

  constructor(
    private readonly transposer: Transposer,
    parities: readonly Parity[],
  ) {
    const { mesh, spectrum } = transposer;
    [this.mesh, this.spectrum] = [mesh, spectrum];
    const basis = (side: number, nodes: number, cell: number): AxisBasis =>
      new AxisBasis(
        mesh.space,
        nodes,
        nodes * cell,
        mesh.sides[side] === "periodic" ? undefined : [parities[side], parities[side + 1]],
      );
    const [x, y] = [basis(0, mesh.nx, mesh.dx), basis(2, mesh.allRows, mesh.dy)];
    this.axes = [x, y];
    this.forward = [x.analysis(), y.analysis()];
    this.back = [x.synthesis(false), y.synthesis(false)];
  }

  /** Call this before the workspace opens, if `synthesize` is to differentiate. */
  reserveSlopes(): void {
    this.slopes ??= [this.axes[0].synthesis(true), this.axes[1].synthesis(true)];
  }

  /** The modes of offset + array. */
  analyze(out: Address, array: Address, offset = 0): void {
    const { mesh, spectrum, transposer } = this;
    const { ofRows, whole } = transposer;
    kernel.analyzeRows(
      mesh,
      {
        basis: this.forward[0],
        nodes: array,
        rowStride: mesh.stride,
        rows: mesh.ny,
        offset,
        modes: ofRows.start,
        groupStride: POINT,
        slotStride: ofRows.stride,
      },
      Math.ceil(mesh.ny / 4),
    );
    transposer.join();
    kernel.analyzeRows(
      spectrum,
      {
        basis: this.forward[1],
        nodes: whole.start,
        rowStride: whole.stride,
        rows: 4 * spectrum.ny,
        offset: 0,
        modes: out,
        groupStride: spectrum.stride,
        slotStride: POINT,
      },
      spectrum.ny,
    );
  }

  /** `scale` times the field whose modes are `modes` times any `factors`; or times its derivative `along` an axis. */
  synthesize(out: Address, modes: Address, scale = 1, factors: Address = 0, along?: "x" | "y"): void {
    const { mesh, spectrum, transposer, back, slopes = back } = this;
    const { ofRows, whole } = transposer;
    kernel.synthesizeRows(
      spectrum,
      {
        basis: (along === "y" ? slopes : back)[1],
        nodes: whole.start,
        rowStride: whole.stride,
        rows: 4 * spectrum.ny,
        scale: 1,
        modes,
        groupStride: spectrum.stride,
        slotStride: POINT,
        factors,
      },
      spectrum.ny,
    );
    transposer.part();
    kernel.synthesizeRows(
      mesh,
      {
        basis: (along === "x" ? slopes : back)[0],
        nodes: out,
        rowStride: mesh.stride,
        rows: mesh.ny,
        scale,
        modes: ofRows.start,
        groupStride: POINT,
        slotStride: ofRows.stride,
        factors: 0,
      },
      Math.ceil(mesh.ny / 4),
    );
  }

  /** Visits each mode that is here, with how many doubles into a spectrum it lies. */
  forEach(visit: (place: number, x: Slot, y: Slot) => void): void {
    const { spectrum, axes } = this;
    for (let j = 0; j < spectrum.ny; j++)
      for (let i = 0; i < spectrum.nx; i++)
        visit(
          (j * spectrum.stride) / 8 + i,
          axes[0].slots[4 * (j + spectrum.firstRow) + (i & 3)],
          axes[1].slots[i >> 2],
        );
  }
}

/** Makes each kind of modes once, so that all who ask share their tables and their room. */
export function modeSource(transposerOf: (mesh: Mesh) => Transposer): ModeSource {
  const made = new WeakMap<Mesh, { transposer: Transposer; kinds: Map<string, Modes> }>();
  return (mesh: Mesh, parities: readonly Parity[]): Modes => {
    const own = made.get(mesh) ?? { transposer: transposerOf(mesh), kinds: new Map() };
    const key = String(parities.filter((_: Parity, side: number): boolean => mesh.sides[side] !== "periodic"));
    const modes = own.kinds.get(key) ?? new Modes(own.transposer, parities);
    made.set(mesh, own);
    own.kinds.set(key, modes);
    return modes;
  };
}
