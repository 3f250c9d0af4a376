// What is measured of a whole plasma.
import { EntropyTally } from "../../../runtime/generated/constants.js";
import * as kernel from "../../../runtime/generated/kernels.js";
import type { Plasma } from "./plasma.js";

export const DIAGNOSTICS = {
  fieldL2: "square root of the integral of E^2",
  fieldMax: "largest |E|",
  kineticEnergy: "integral of mass v^2 f",
  fieldEnergy: "integral of E^2",
  energy: "energy, with no factor of one half",
  entropy: "integral of f log f",
  backgroundDensity: "mean charge density of the species",
  momentum: "integral of mass v f",
};
export type Diagnostic = keyof typeof DIAGNOSTICS;

export function diagnosticsOf(plasma: Plasma, time: number): Record<Diagnostic, number> {
  const { electric, otherField, species } = plasma;
  const { line } = species[0].mesh;
  plasma.solvePresent(time);
  const { min, max } = line.summarize(otherField);
  const peak = Math.max(-min, max);
  const fieldMax = peak * electric.unit;
  const fieldL2 = peak === 0 ? 0 : fieldMax * Math.sqrt(line.summarize(otherField, 0, 1 / peak).squares * line.dx);
  const fieldEnergy = fieldL2 * fieldL2;
  const stored = (electric.coupling && fieldEnergy / electric.coupling) + electric.freeEnergy();
  let [kineticEnergy, momentum, entropy, backgroundDensity] = [0, 0, 0, 0];
  for (const { mesh, field, own } of species) {
    const { dx, dy } = mesh;
    const moment = (power: number): number =>
      own.mass * mesh.total(EntropyTally.Sum, (sum: number, j: number): number => mesh.yAt(j) ** power * sum * dx * dy);
    kernel.sumEntropy(mesh, { array: field.present.array, scale: field.scale });
    kineticEnergy += moment(2);
    momentum += moment(1);
    entropy += mesh.total(EntropyTally.Entropy) * dx * dy;
    backgroundDensity += (own.charge * mesh.total(EntropyTally.Sum) * dy) / mesh.nx;
  }
  const energy = kineticEnergy + stored;
  return { fieldL2, fieldMax, kineticEnergy, fieldEnergy, energy, entropy, backgroundDensity, momentum };
}
