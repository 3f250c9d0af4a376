// Whether a species' velocity axis holds it: finely enough, and with its tails.
import { SummaryTally } from "../../../runtime/generated/constants.js";
import { brief } from "../../../support/errors.js";
import type { Species } from "./species.js";

/** The sum of the second differences of a Gaussian whose deviation is one cell is a little over this share of its own. */
const MOST_ROUGHNESS = 0.7;
/** A Maxwellian is down to this share of its peak at 3.7 thermal speeds. */
const MOST_TAIL = 1e-3;

/** Each follows "the". */
export interface Faults {
  readonly coarse?: string;
  readonly cut?: string;
}

export function faultsOfAxis(species: Species): Faults {
  const { field, mesh, own } = species;
  const [nodes, range] = own.axisSettings;
  const who = own.prefix ? field.title : "plasma";
  field.summarize();
  const sums = mesh.everyRow(SummaryTally.Absolute);
  let [total, peak, roughness, particles, heat] = [0, 0, 0, 0, 0];
  for (const [j, sum] of sums.entries()) {
    [total, peak] = [total + sum, Math.max(peak, sum)];
    roughness += Math.abs(sums[j - 1] - 2 * sum + sums[j + 1]) || 0;
  }
  if (total === 0)
    return own.source || own.inflow
      ? {}
      : { coarse: `${who} is zero at every node. If it lies between them or beyond them, change ${range}.` };
  const [density, , temperature] = species.describe(field.array);
  for (const [i, each] of density.entries()) {
    particles += Math.abs(each);
    heat += Math.abs(each) * temperature[i];
  }
  const isCoarse = roughness > MOST_ROUGHNESS * total || heat < particles * own.mass * mesh.dy ** 2;
  const tail = Math.max(sums[0], sums[sums.length - 1]) / peak;
  return {
    coarse: isCoarse
      ? `${who} is not resolved by its velocity axis: it is narrower than the cells of ${brief(mesh.dy, 3)}. Raise ${nodes}, or narrow ${range}.`
      : undefined,
    cut:
      tail > MOST_TAIL && mesh.sides[2] === "open"
        ? `${who} is cut off by its velocity axis, at whose end it has ${brief(100 * tail, 2)}% of its peak. Widen ${range}.`
        : undefined,
  };
}
