// Vlasov-Poisson: f_t + v f_x + E f_v = 0, with E_x = rho - mean(rho).
import { BOUNDARIES } from "../../../problem/axes.js";
import type { Problem } from "../../../problem/problem.js";
import { EntropyTally } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { CheckpointState } from "../../../state/checkpoint-state.js";
import type { State } from "../../../state/state.js";
import type { ColumnSolvers, Model, ModelDescriptor, WarnOnce } from "../model.js";
import { spaceAxis } from "../plane-flow.js";
import { PhaseSpaceFlow } from "./flow.js";
import { PlasmaReview, type Wave } from "./review.js";

type Diagnostic = "fieldL2" | "fieldMax" | "kineticEnergy" | "fieldEnergy" | "energy" | "entropy" | "backgroundDensity";

function diagnosticsOf(flow: PhaseSpaceFlow): Record<Diagnostic, number> {
  const field = flow.source;
  const { mesh } = field;
  const { dx, dy } = mesh;
  const { v: electric, peakV } = flow.now();
  const fieldL2 = peakV === 0 ? 0 : peakV * dy * Math.sqrt(flow.line.summarize(electric, 0, 1 / peakV).squares * dx);
  kernel.sumEntropy(mesh, { array: field.present.array, scale: field.scale });
  const kineticEnergy = mesh.total(
    EntropyTally.Sum,
    (density: number, j: number): number => mesh.yAt(j) ** 2 * density * dx * dy,
  );
  const fieldEnergy = fieldL2 * fieldL2;
  return {
    fieldL2,
    fieldMax: peakV * dy,
    kineticEnergy,
    fieldEnergy,
    energy: kineticEnergy + fieldEnergy,
    entropy: mesh.total(EntropyTally.Entropy) * dx * dy,
    backgroundDensity: (mesh.total(EntropyTally.Sum) * dy) / mesh.nx,
  };
}

export const vlasovPoisson: ModelDescriptor<"vlasov-poisson", Diagnostic, "fieldL2" | "fieldMax"> = {
  name: "vlasov-poisson",
  quantity: "distribution function",
  label: "f",
  axes: [
    spaceAxis("x", {
      kinds: ["periodic"],
      reason: "The model vlasov-poisson solves Poisson's equation by Fourier series",
    }),
    {
      name: "v",
      kind: "velocity",
      boundary: "open",
      only: { kinds: BOUNDARIES, reason: "Both ends of a velocity axis are alike" },
    },
  ],
  takesVelocity: false,
  takesTracers: false,
  mostTracing: 3,
  diagnostics: {
    fieldL2: "square root of the integral of E^2",
    fieldMax: "largest |E|",
    kineticEnergy: "integral of v^2 f",
    fieldEnergy: "integral of E^2",
    energy: "energy, with no factor of one half",
    entropy: "integral of f log f",
    backgroundDensity: "mean taken from the source of Poisson's equation",
  },
  amplitudes: ["fieldL2", "fieldMax"],
  fitted: "fieldL2",
  invariants: ["energy", "entropy"],
  frequency: ({ backgroundDensity = 0 }: Partial<Record<Diagnostic, number>>): number => Math.sqrt(backgroundDensity),
  outputs: [{ name: "E", meaning: "electric field", axes: 1 }],
  create(problem: Problem, { mesh, main }: State, solvers: ColumnSolvers): Model<Diagnostic> {
    const flow = new PhaseSpaceFlow(problem, main, solvers.moments(mesh));
    const { axes, fit, end } = problem;
    const reviewer = new PlasmaReview({ axes, fit, end }, main, (): Wave => flow.measureWave());
    return {
      flow,
      forecast: flow,
      start: (): void => flow.start(),
      review: (time: number, dt: number, warnOnce: WarnOnce): void =>
        reviewer.review(time, dt, flow.upwind.peakV * mesh.dy, flow.plasmaFrequency, warnOnce),
      diagnostics: (): Record<Diagnostic, number> => diagnosticsOf(flow),
      outputs: (): Float64Array[] => [mesh.read(flow.now().v, 0, mesh.dy, 0, 1)],
      persist: (saved: CheckpointState): void => reviewer.persist(saved),
    };
  },
};
