// What the models of a flow in a plane have in common.
import type { AxisTraits } from "../../problem/axes.js";
import type { Output } from "../../problem/traits.js";
import type { Mesh } from "../../runtime/mesh.js";
import type { Velocity } from "../../runtime/velocity.js";

export function spaceAxis(name: string, only?: AxisTraits["only"]): AxisTraits {
  return { name, kind: "space", boundary: "periodic", only };
}

export const VELOCITY_OUTPUTS: readonly Output[] = [
  { name: "u", meaning: "velocity along x", axes: 2 },
  { name: "v", meaning: "velocity along y", axes: 2 },
];

export function* velocityBlocks(mesh: Mesh, { u, v }: Velocity): Generator<Float64Array> {
  yield* mesh.blocks(u, 0, mesh.dx);
  yield* mesh.blocks(v, 0, mesh.dy);
}
