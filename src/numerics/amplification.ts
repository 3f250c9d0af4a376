// Fourier analysis of the whole scheme with linear weights (the paper's section 4).
import type { QuadratureRule } from "./quadrature.js";
import { type Complex, GROWTH_ALLOWED } from "./stability-function.js";
import { faceWeights, interpolationWeights, stencilCentre, stencilOffsets } from "./stencils.js";

/** The paper's number of Fourier modes. */
const MODES = 100;
/** No scheme is searched past this CFL number, which is as far as the kernels reach. */
const MOST_CFL = 6;

/** One step of f_t + f_x = 0 at the CFL number `lambda`, as the change in f(0) per unit of f(first + k). */
function stepStencil(
  rule: QuadratureRule,
  order: number,
  face: readonly number[],
  lambda: number,
): { first: number; changes: Float64Array } {
  const offsets = stencilOffsets(order);
  const margin = Math.ceil(Math.abs(lambda)) + order + 1;
  const mean = new Float64Array(2 * margin + 1);
  const speed = Math.abs(lambda);
  for (let stage = 0; stage < rule.nodes.length; stage++) {
    const shift = -rule.nodes[stage] * speed;
    const centre = stencilCentre(order, shift);
    const weights = interpolationWeights(order, shift - centre);
    for (let k = 0; k < order; k++) mean[margin + centre + offsets[k]] += rule.weights[stage] * weights[k];
  }
  const changes = new Float64Array(mean.length);
  for (let m = 0; m < mean.length; m++) {
    if (mean[m] === 0) continue;
    for (let k = 0; k < order; k++) {
      changes[m + offsets[k]] -= speed * face[k] * mean[m];
      changes[m + offsets[k] - 1] += speed * face[k] * mean[m];
    }
  }
  return { first: -margin, changes: lambda < 0 ? changes.reverse() : changes };
}

/** Q(xi, lambda): what one step multiplies the mode exp(i j xi) by. */
export function amplificationFactorOf(rule: QuadratureRule, order: number, xi: number, lambda: number): Complex {
  const { first, changes } = stepStencil(rule, order, faceWeights(order), lambda);
  let [re, im] = [1, 0];
  changes.forEach((change: number, k: number): void => {
    re += change * Math.cos((first + k) * xi);
    im += change * Math.sin((first + k) * xi);
  });
  return { re, im };
}

const COSINES = new Float64Array(MODES).map((_: number, k: number): number => Math.cos((2 * Math.PI * k) / MODES));
const SINES = new Float64Array(MODES).map((_: number, k: number): number => Math.sin((2 * Math.PI * k) / MODES));

function grows(rule: QuadratureRule, order: number, face: readonly number[], lambda: number): boolean {
  const { first, changes } = stepStencil(rule, order, face, lambda);
  // The modes past the middle are the conjugates of those before it.
  for (let mode = 1; mode <= MODES / 2; mode++) {
    let re = 1;
    let im = 0;
    for (let k = 0; k < changes.length; k++) {
      const phase = (mode * (first + k + MODES)) % MODES;
      re += changes[k] * COSINES[phase];
      im += changes[k] * SINES[phase];
    }
    if (Math.sqrt(re * re + im * im) > 1 + GROWTH_ALLOWED) return true;
  }
  return false;
}

/**
 * The largest CFL number, in hundredths, up to which no mode grows (eq. 4.3). The search starts from
 * one that is `known` to be stable, and gives up once it has passed `enough`.
 */
export function maxStableCflOf(rule: QuadratureRule, order: number, enough: number = MOST_CFL, known = 0): number {
  const face = faceWeights(order);
  let hundredths = Math.round(100 * known);
  while (hundredths < 100 * Math.min(enough, MOST_CFL) && !grows(rule, order, face, (hundredths + 1) / 100))
    hundredths++;
  return hundredths / 100;
}
