// Interpolates sin(x) with the bare kernels: no loader, and none of semilag's JavaScript. docs/abi.md has the layouts.
import { readFile } from "node:fs/promises";

const memory = new WebAssembly.Memory({ initial: 32, maximum: 32 });
const imports = { env: { memory }, fft: { transformOnHost() {} } };
const bytes = await readFile(new URL(import.meta.resolve("semilag/kernels.wasm")));
const kernels = (await WebAssembly.instantiate(bytes, imports)).instance.exports;
if (kernels.abiVersion() !== 1) throw new Error("These kernels have another ABI.");

let top = kernels.freeMemoryStart();
function reserve(size) {
  const address = 64 * Math.ceil(top / 64);
  top = address + size;
  return address;
}
const doubles = (address, count) => new Float64Array(memory.buffer, address, count);

const [nx, halo] = [64, 8];
const scratch = reserve(kernels.scratchBytes());
// Zeroed records mean periodic edges and WENO weights. A stride of zero makes the grid a line.
const [grid, scheme] = [reserve(64), reserve(64)];
new Int32Array(memory.buffer, grid, 2).set([nx, 1]);
new Int32Array(memory.buffer, scheme, 3).set([0, 0, 5]);
doubles(scheme + 24, 1)[0] = 1e-6;

const field = reserve(8 * (nx + 1 + 2 * halo)) + 8 * halo;
for (let i = 0; i < nx; i++) doubles(field, nx)[i] = Math.sin((2 * Math.PI * i) / nx);
kernels.fillHalo(grid, field, 1, halo, 0, 0, 0);

const [x, out] = [reserve(16), reserve(16)];
doubles(x, 2).set([nx / 12, nx / 6]);
kernels.interpolatePoints(0, 2, scratch, grid, scheme, field, x, x, out);
console.log([...doubles(out, 2)].map((value) => value.toFixed(5)).join(" ")); // 0.50000 0.86603
