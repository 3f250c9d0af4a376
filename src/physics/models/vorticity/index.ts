// Incompressible Euler and the guiding-centre model, which differ only in the velocity's sign.

import type { Problem } from "../../../problem/problem.js";
import type { Inversion } from "../../../problem/terms.js";
import type { Mesh } from "../../../runtime/mesh.js";
import type { Velocity } from "../../../runtime/velocity.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { State } from "../../../state/state.js";
import { type Inverter, inverterFor } from "../../poisson/inverter.js";
import type { ColumnSolvers, Model, ModelDescriptor } from "../model.js";
import { spaceAxis, VELOCITY_OUTPUTS, velocityBlocks } from "../plane-flow.js";
import { AddedFlow } from "./added-flow.js";
import { InducedFlow } from "./flow.js";

type Diagnostic = "energy" | "enstrophy" | "backgroundDensity" | "vL2";
type VorticityModel<Name extends string> = ModelDescriptor<Name, Diagnostic, "vL2">;

function diagnosticsOf({ mesh, main }: State, { u, v }: Velocity): Record<Diagnostic, number> {
  const { dx, dy } = mesh;
  const { sum, squares, unit } = main.summarize();
  const alongY = mesh.summarize(v, 0, dy).squares;
  return {
    energy: (mesh.summarize(u, 0, dx).squares + alongY) * dx * dy,
    enstrophy: squares * unit * unit * dx * dy,
    backgroundDensity: mesh.isFreeSlip ? 0 : sum / mesh.nodes,
    vL2: Math.sqrt(alongY * dx * dy),
  };
}

/** The velocity is `sign` times (psi_y, -psi_x), where psi is the main field's inversion: by default -lap(psi) = f. */
function vorticityModel<Name extends string>(name: Name, quantity: string, sign: 1 | -1): VorticityModel<Name> {
  const only = {
    kinds: ["periodic", "wall"],
    reason: `The model ${name} solves Poisson's equation by Fourier series, or by sines between two walls`,
  } as const;
  return {
    name,
    quantity,
    label: quantity,
    axes: [spaceAxis("x", only), spaceAxis("y", only)],
    takesVelocity: false,
    takesTracers: true,
    curlSign: sign,
    mostTracing: 3,
    diagnostics: {
      energy: "energy, with no factor of one half",
      enstrophy: "integral of f^2",
      backgroundDensity: "mean taken from the source of Poisson's equation",
      vL2: "square root of the integral of v^2",
    },
    amplitudes: ["vL2"],
    fitted: "l2",
    invariants: ["energy"],
    outputs: VELOCITY_OUTPUTS,
    create({ scheme, method, inversion, velocity }: Problem, state: State, solvers: ColumnSolvers): Model<Diagnostic> {
      const added = velocity && new AddedFlow(velocity, scheme, state);
      const inverterOn = (mesh: Mesh): Inverter => inverterFor(mesh, inversion as Inversion, solvers);
      const flow = new InducedFlow(scheme, state.main, { sign, inverterOn }, method.needsForecast, added);
      return {
        flow,
        forecast: flow,
        given: added?.flow.upwind,
        start: (): void => added?.start(),
        persist: (saved: CheckpointState): void => added?.persist(saved),
        diagnostics: (time: number): Record<Diagnostic, number> => diagnosticsOf(state, flow.now(time)),
        outputs: (time: number): Iterable<Float64Array> => velocityBlocks(state.mesh, flow.now(time)),
      };
    },
  };
}

export const guidingCenter: VorticityModel<"guiding-center"> = vorticityModel("guiding-center", "density", -1);
export const euler: VorticityModel<"euler"> = vorticityModel("euler", "vorticity", 1);
