import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createKernels } from "../../src/embed/kernels/index.js";
import { failure, largestGap, linear, open, randomFrom, root, TAU } from "../support/helpers.js";

const on = ({ nx, ny }, f) => Float64Array.from({ length: nx * ny }, (_, k) => f(k % nx, Math.floor(k / nx)));
const waveOn =
  ({ nx, ny }) =>
  (i, j) =>
    Math.sin((TAU * i) / nx + 1) * Math.cos((TAU * j) / ny);

function held(kernels, values) {
  const array = kernels.array();
  for (const [k, value] of values.entries()) array[kernels.index(k % kernels.nx, Math.floor(k / kernels.nx))] = value;
  return array;
}
const plain = (kernels, array) => on(kernels, (i, j) => array[kernels.index(i, j)]);

async function orderOf(errorOn, options = {}) {
  const [coarse, fine] = await Promise.all(
    [41, 82].map(async (n) => errorOn(await createKernels({ nx: n, ny: n + 6, ...options }))),
  );
  return Math.log(coarse / fine) / Math.log(1.93);
}

describe.each([
  [{}, 4.5],
  [{ interpolation: "weno-z", reconstruction: "weno-z" }, 4.5],
  [linear(2), 1.8],
  [linear(7), 6.5],
])("with %o", (weights, order) => {
  test("interpolation at points anywhere has its order", async () => {
    const error = (kernels) => {
      const random = randomFrom(1);
      const [x, y] = [0, 1].map(() => Float64Array.from({ length: 3001 }, () => 600 * random() - 300));
      return largestGap(
        kernels.interpolate(on(kernels, waveOn(kernels)), x, y),
        x.map((at, k) => waveOn(kernels)(at, y[k])),
      );
    };
    expect(await orderOf(error, weights)).toBeGreaterThan(order);
  });

  test("so has a sweep, with feet near and far", async () => {
    const [shiftX, shiftY] = [(i) => 5.9 * Math.sin(i), (i, j) => Math.cos(i + j)];
    const error = (kernels) =>
      largestGap(
        kernels.sweep(on(kernels, waveOn(kernels)), on(kernels, shiftX), on(kernels, shiftY)),
        on(kernels, (i, j) => waveOn(kernels)(i + shiftX(i), j + shiftY(i, j))),
      );
    expect(await orderOf(error, weights)).toBeGreaterThan(order);
  });

  test.each([
    ["x", 1],
    ["y", -1],
  ])("and reconstruction along %s, with the wind at %i", async (axis, wind) => {
    const error = (kernels) => {
      const half = Math.PI / kernels[`n${axis}`];
      // The function whose means over cells are the wave.
      const exact = (i, j) =>
        (waveOn(kernels)(i + Number(axis === "x") / 2, j + Number(axis === "y") / 2) * half) / Math.sin(half);
      return largestGap(kernels.reconstruct(on(kernels, waveOn(kernels)), { axis, wind }), on(kernels, exact));
    };
    expect(await orderOf(error, weights)).toBeGreaterThan(order);
  });
});

test("at a jump, reconstruction takes the upwind side and interpolation does not ring", async () => {
  const kernels = await createKernels({ nx: 20, boundaryX: "open" });
  const step = on(kernels, (i) => Number(i < 10));
  expect([1, -1].map((wind) => Math.round(kernels.reconstruct(step, { wind })[9]) + 0)).toEqual([1, 0]);
  const values = kernels.interpolate(
    step,
    Float64Array.from({ length: 201 }, (_, k) => k / 10 - 0.5),
  );
  expect(Math.max(...values.map((value) => Math.abs(value - 0.5)))).toBeLessThan(0.5 + 1e-6);
});

test("open edges continue a polynomial, and walls mirror", async () => {
  const kernels = await createKernels({ nx: 12, ny: 9, boundaryX: "open", boundaryY: "wall" });
  const f = (i, j) => i * i + (j + 0.5) ** 2;
  expect(kernels.interpolate(on(kernels, f), Float64Array.of(11.5), Float64Array.of(-0.4))[0]).toBeCloseTo(
    f(11.5, -0.4),
    9,
  );
});

test("a step put together from the kernels is the simulation's", async () => {
  const [nx, ny, u, v] = [23, 18, 0.5, -0.25];
  const kernels = await createKernels({ nx, ny });
  const field = on(kernels, (i, j) => Number(i > 5 && j < 9));
  const sim = await open({
    model: "transport",
    grid: { nx, ny, x: [0, nx], y: [0, ny] },
    initial: field,
    velocity: { u, v },
    time: { end: 1, dt: 1 },
  });
  await sim.step();
  const all = (value) => field.map(() => value);
  const [a, b] = [-1, 1]
    .map((sign) => 0.5 + sign / Math.sqrt(12))
    .map((node) => kernels.sweep(field, all(-node * u), all(-node * v)));
  const mean = a.map((value, k) => (value + b[k]) / 2);
  expect(
    kernels.update(field, { x: mean.map((f) => u * f), y: mean.map((f) => v * f), u: all(u), v: all(v), mean }),
  ).toBe(0);
  expect(largestGap(field, sim.field())).toBeLessThan(1e-13);
});

test.each([32, 21])("the Poisson solves are exact for waves, on %i nodes", async (nx) => {
  const kernels = await createKernels({ nx, ny: 14, dx: TAU / nx, dy: Math.PI / 14 });
  const at = (f) => on(kernels, (i, j) => f((TAU * i) / nx, (TAU * j) / 14));
  const { u, v } = kernels.solvePoisson(at((x, y) => 3 + 5 * Math.sin(x) * Math.sin(y)));
  expect(
    largestGap(
      u,
      at((x, y) => 2 * Math.sin(x) * Math.cos(y)),
    ),
  ).toBeLessThan(1e-14);
  expect(
    largestGap(
      v,
      at((x, y) => -Math.cos(x) * Math.sin(y)),
    ),
  ).toBeLessThan(1e-14);
  expect(
    largestGap(kernels.solvePoissonLine(at((x) => 1 + Math.cos(x)).slice(0, nx)), at(Math.sin).slice(0, nx)),
  ).toBeLessThan(1e-14);
});

test("arrays in the kernels' memory give the same bits, touch nothing else, and outlast its growth", async () => {
  const edge = fc.constantFrom("periodic", "open", "wall");
  const grids = fc.record({
    nx: fc.integer({ min: 1, max: 30 }),
    ny: fc.integer({ min: 1, max: 12 }),
    boundaryX: edge,
    boundaryY: edge,
  });
  await fc.assert(
    fc.asyncProperty(grids, fc.constantFrom(1, 1e-40, 1e19), fc.boolean(), async (grid, size, isInPlace) => {
      const kernels = await createKernels(grid);
      const random = randomFrom(grid.nx);
      const [f, u, v] = [size, 2, 2].map((scale) => on(grid, () => scale * (random() - 0.5)));
      const alongY = grid.ny > 1 && { v, y: f.map((value, k) => value * v[k]) };
      const fluxes = { u, x: f.map((value, k) => value * u[k]), ...alongY };
      const guards = [kernels.list(50).fill(7)];
      const hold = (values) => [held(kernels, values), guards.push(kernels.list(50).fill(7))][0];
      const [field, out] = [hold(f), hold(f)];
      const own = Object.fromEntries(Object.entries(fluxes).map(([name, values]) => [name, hold(values)]));
      kernels.list(2 ** 21);
      const target = isInPlace ? out : hold(u);
      expect(kernels.sweep(out, own.u, own.v, target)).toBe(target);
      expect(plain(kernels, target)).toEqual(kernels.sweep(f, u, fluxes.v));
      expect(plain(kernels, kernels.reconstruct(field, { out }))).toEqual(kernels.reconstruct(f));
      const sum = (values) => values.reduce((total, value) => total + value);
      const before = sum(f);
      const outflow = kernels.update(f, fluxes);
      expect([kernels.update(field, own), plain(kernels, field)]).toEqual([outflow, f]);
      expect(Math.abs(sum(f) + outflow - before) / size).toBeLessThan(1e-12);
      expect(guards.every((guard) => guard.every((value) => value === 7))).toBe(true);
    }),
    { seed: 7, numRuns: 60 },
  );
});

test.each([
  [(k, f) => k.sweep(f.subarray(1), f, f), /field has 47 values.*8 x 6 = 48/],
  [(k, f) => k.sweep(f, f, f, new Float64Array(49)), /out has 49 values/],
  [(k, f) => k.sweep(f, f), /shiftY is undefined/],
  [(k, f) => k.sweep(k.array().subarray(1), f, f), /from this grid's array/],
  [async (k, f) => k.sweep((await createKernels({ nx: 8, ny: 6 })).array(), f, f), /from this grid's array/],
  [(k, f) => k.sweep(f, f.with(3, 7), f), /7 cells from its node/],
  [(k, f) => k.reconstruct([...f]), /must be a Float64Array/],
  [(k, f) => k.reconstruct(f.with(9, Number.NaN)), /not finite at node \(1, 1\)/],
  [(k, f) => k.interpolate(f, f, f.subarray(1)), /y has 47 values/],
  [(k, f) => k.interpolate(f, f, f, k.list(3)), /out has 3 values/],
  [(k, f) => k.interpolate(f, f, f.with(2, 5.6)), /y\[2\] is 5.6.*-0.5 to 5.5/],
  [(k, f) => k.update(f, { x: f, y: f, u: f }), /v is undefined/],
  [(k, f) => k.solvePoisson(f), /boundaryY is "wall"/],
  [(k, f) => k.solvePoissonLine(f), /density has 48 values/],
  [(k) => k.index(8, 0), /\[7, 5\]/],
  [(k) => k.list(2 ** 30), /GiB/],
  [() => createKernels({ nx: 1e5, ny: 1e5 }), /GiB/],
  [() => createKernels({ nx: 8, order: 7 }), /order 5 only/],
  [() => createKernels({ nx: 0 }), /^nx is 0/],
  [() => createKernels({}), /^nx is missing/],
  [async (_, f) => (await createKernels({ nx: 48 })).sweep(f, f, f), /shiftY.*undefined, out/],
  [async (_, f) => (await createKernels({ nx: 48 })).interpolate(f, f, f), /^y .*must be undefined/],
  [async (_, f) => (await createKernels({ nx: 48 })).update(f, { x: f, u: f, v: f }), /^v .*must be undefined/],
])("misuse is an error (%#)", async (misuse, message) => {
  const kernels = await createKernels({ nx: 8, ny: 6, boundaryY: "wall" });
  expect((await failure(() => misuse(kernels, new Float64Array(48)))).message).toMatch(message);
});

test("an update that overflows leaves the field as it was", async () => {
  const kernels = await createKernels({ nx: 16 });
  const wave = on(kernels, Math.sin);
  const field = held(kernels, wave);
  const fluxes = { x: wave.map((f) => 1e200 * f), u: wave.map(() => 1) };
  expect((await failure(() => kernels.update(field, fluxes))).code).toBe("UNSTABLE");
  expect(plain(kernels, field)).toEqual(wave);
});

test("the raw wasm runs with WebAssembly.instantiate alone, and has what its page documents", async () => {
  const example = join(root, "examples/raw-wasm.js");
  expect(execFileSync(process.execPath, [example], { encoding: "utf8" })).toBe(
    `${(0.5).toFixed(5)} ${Math.sqrt(0.75).toFixed(5)}\n`,
  );
  const imports = {
    env: { memory: new WebAssembly.Memory({ initial: 1, maximum: 1 }) },
    fft: { transformOnHost() {} },
  };
  const { exports } = (await WebAssembly.instantiate(readFileSync(join(root, "dist/kernels.wasm")), imports)).instance;
  const documented = [...readFileSync(join(root, "docs/abi.md"), "utf8").matchAll(/^\| `(\w+)\((\.\.\.)?(.*?)\)`/gm)];
  expect(documented.length).toBeGreaterThan(12);
  for (const [, name, range, args] of documented)
    expect(exports[name].length, name).toBe((range ? 3 : 0) + (args.match(/\w+/g)?.length ?? 0));
});
