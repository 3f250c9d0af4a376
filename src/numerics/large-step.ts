// Fourier analysis of the long steps, with linear weights, in one or two dimensions.
import type { QuadratureRule } from "./quadrature.js";
import { type Complex, GROWTH_ALLOWED } from "./stability-function.js";
import { faceWeights, interpolationWeights, stencilOffsets } from "./stencils.js";

/** Where the Gaussian is cut off. A test holds this equal to the kernels' own. */
export const DEVIATIONS = 7.5;

/** The standard deviation of the smoothing along an axis, in cells, for that axis's Courant number. */
export function smoothingWidth(courant: number): number {
  return 1.5 * Math.max(1, Math.abs(courant));
}

/** A mode's wave number times the cell size, and the flow's Courant number, along one axis. */
export interface AxisMode {
  readonly xi: number;
  readonly lambda: number;
}

function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

function sumOf(terms: readonly (readonly [number, Complex])[]): Complex {
  let [re, im] = [0, 0];
  for (const [factor, term] of terms) [re, im] = [re + factor * term.re, im + factor * term.im];
  return { re, im };
}

/** What a stencil about the node `centre` does to exp(i j xi). */
function symbolOf(weights: readonly number[], centre: number, xi: number): Complex {
  const turns = stencilOffsets(weights.length).map((offset: number): number => (centre + offset) * xi);
  return sumOf(
    turns.map((turn: number, k: number): [number, Complex] => [weights[k], { re: Math.cos(turn), im: Math.sin(turn) }]),
  );
}

/** Interpolation on order + 1 points at the feet of the share `s` of a step. */
export function advectiveFactor(order: number, axes: readonly AxisMode[], s = 1): Complex {
  return axes
    .map(
      ({ xi, lambda }: AxisMode): Complex =>
        symbolOf(interpolationWeights(order + 1, -s * lambda - Math.floor(-s * lambda)), Math.floor(-s * lambda), xi),
    )
    .reduce(times);
}

function smoothingFactor({ xi, lambda }: AxisMode): number {
  const width = smoothingWidth(lambda);
  let [kept, total] = [1, 1];
  for (let k = 1; k <= Math.ceil(DEVIATIONS * width); k++) {
    const weight = 2 * Math.exp(-0.5 * (k / width) ** 2);
    kept += weight * Math.cos(k * xi);
    total += weight;
  }
  return kept / total;
}

/** A + S (C - A), where C is one less the upwind difference of the stages' mean. */
export function largeStepFactor({ nodes, weights }: QuadratureRule, order: number, axes: readonly AxisMode[]): Complex {
  const face = faceWeights(order);
  const difference = sumOf(
    axes.map(({ xi, lambda }: AxisMode): [number, Complex] => {
      const downwind = lambda < 0 ? -xi : xi;
      return [
        Math.abs(lambda),
        times({ re: 1 - Math.cos(downwind), im: Math.sin(downwind) }, symbolOf(face, 0, downwind)),
      ];
    }),
  );
  const mean = sumOf(
    nodes.map((node: number, k: number): [number, Complex] => [weights[k], advectiveFactor(order, axes, node)]),
  );
  const smoothing = axes.reduce((product: number, axis: AxisMode): number => product * smoothingFactor(axis), 1);
  return sumOf([
    [1 - smoothing, advectiveFactor(order, axes)],
    [smoothing, { re: 1, im: 0 }],
    [-smoothing, times(difference, mean)],
  ]);
}

/** Past the last of these nothing new happens: the Courant number only rescales the long waves. */
const SEARCHED = { mostCfl: 16, strideInHundredths: 10, modes: 40 };

/** The CFL number up to which no mode grows in 1D, or Infinity if none does at any that was searched. */
export function longStepLimit(factor: (axes: readonly AxisMode[]) => Complex): number {
  const { mostCfl, strideInHundredths, modes } = SEARCHED;
  const grows = (lambda: number): boolean =>
    // The smoothing passes waves up to about 4 / lambda, so those get as many samples as all the rest.
    [Math.PI, Math.min(Math.PI, 4 / lambda)].some((top: number): boolean =>
      Array.from(
        { length: modes },
        (_: unknown, k: number): Complex => factor([{ xi: (top * (k + 1)) / modes, lambda }]),
      ).some(({ re, im }: Complex): boolean => Math.hypot(re, im) > 1 + GROWTH_ALLOWED),
    );
  let stable = 0;
  while (stable < 100 * mostCfl && !grows((stable + strideInHundredths) / 100)) stable += strideInHundredths;
  if (stable >= 100 * mostCfl) return Infinity;
  while (!grows((stable + 1) / 100)) stable++;
  return stable / 100;
}
