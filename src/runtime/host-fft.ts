// Transforms of any size, on fft.js, for the sizes that the SIMD transform doesn't take.
import FFT from "fft.js";
import { unitCircle } from "../numerics/unit-circle.js";

/** Bluestein's algorithm: a transform is a convolution with a chirp, done at a power of two. */
export class AnySizeTransform {
  private readonly fft: FFT;
  private readonly chirp: Float64Array;
  private readonly filter: Float64Array;
  private readonly signal: Float64Array;
  private readonly spectrum: Float64Array;

  constructor(private readonly size: number) {
    const padded = 2 ** Math.ceil(Math.log2(2 * size));
    this.fft = new FFT(padded);
    // Its own table would differ from engine to engine.
    for (let k = 0; k < padded; k++) [this.fft.table[2 * k], this.fft.table[2 * k + 1]] = unitCircle(-k, padded);
    this.chirp = new Float64Array(2 * size);
    this.filter = new Float64Array(2 * padded);
    this.signal = new Float64Array(2 * padded);
    this.spectrum = new Float64Array(2 * padded);
    for (let k = 0; k < size; k++) {
      const [cosine, sine] = unitCircle((k * k) % (2 * size), 2 * size);
      this.chirp.set([cosine, -sine], 2 * k);
      for (const at of [k, (padded - k) % padded]) this.signal.set([cosine, sine], 2 * at);
    }
    this.fft.transform(this.filter, this.signal);
  }

  /** Transforms one lane of a line (see assembly/spectral/fft.ts), between indices of `memory`. */
  transformLane(memory: Float64Array, from: number, to: number): void {
    const { size, chirp, filter, signal, spectrum } = this;
    signal.fill(0, 2 * size);
    for (let k = 0; k < 2 * size; k += 2) {
      putProduct(signal, k, 1, memory[from + 2 * k], memory[from + 2 * k + 2], chirp[k], chirp[k + 1]);
    }
    this.fft.transform(spectrum, signal);
    for (let k = 0; k < spectrum.length; k += 2)
      putProduct(spectrum, k, 1, spectrum[k], spectrum[k + 1], filter[k], filter[k + 1]);
    this.fft.inverseTransform(signal, spectrum);
    for (let k = 0; k < 2 * size; k += 2)
      putProduct(memory, to + 2 * k, 2, signal[k], signal[k + 1], chirp[k], chirp[k + 1]);
  }
}

function putProduct(
  out: Float64Array,
  at: number,
  gap: number,
  aRe: number,
  aIm: number,
  bRe: number,
  bIm: number,
): void {
  out[at] = aRe * bRe - aIm * bIm;
  out[at + gap] = aRe * bIm + aIm * bRe;
}

function hostTransform(memory: WebAssembly.Memory): (size: number, from: number, to: number) => void {
  const plans = new Map<number, AnySizeTransform>();
  let doubles = new Float64Array(0);
  return (size: number, from: number, to: number): void => {
    const plan = plans.get(size) ?? new AnySizeTransform(size);
    plans.set(size, plan);
    if (doubles.buffer !== memory.buffer) doubles = new Float64Array(memory.buffer);
    // Addresses past 2 GB arrive as negative numbers.
    for (let lane = 0; lane < 2; lane++) plan.transformLane(doubles, (from >>> 3) + lane, (to >>> 3) + lane);
  };
}

/** What the kernels import, for one memory. */
export function kernelImports(memory: WebAssembly.Memory): WebAssembly.Imports {
  return { env: { memory }, fft: { transformOnHost: hostTransform(memory) } };
}
