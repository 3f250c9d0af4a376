import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createSimulation, restoreSimulation } from "../../src/index.js";
import { METHODS } from "../support/divided.js";
import { failure, largestGap, linear, open, solve, TAU, transport } from "../support/helpers.js";
import { TRACERS, tracerConfigs } from "../support/tracers.js";

const namesOf = (config) => ["f", ...Object.keys(config.fields)];
const everything = (sim, config) => namesOf(config).map((name) => [sim.field(name), sim.diagnostics(name)]);
const labelled = tracerConfigs.map((config) => [`${config.case ?? "inflow"} by ${config.scheme.method}`, config]);

/** The problem whose main field is this tracer. */
function alone({ fields, ...config }, name) {
  const { initial, exact, background, limiter, bounds } = fields[name];
  return {
    ...config,
    initial,
    exact,
    grid: { ...config.grid, background },
    scheme: { ...config.scheme, limiter, bounds },
  };
}

describe("in transport", () => {
  const edge = fc.constantFrom("periodic", "open", "wall");
  const flow = fc.constantFrom(
    { u: 1, v: -0.4 },
    { u: "-(y - 3)", v: "x - 3" },
    { streamFunction: "sin(x)*sin(y)*cos(t)" },
    { u: "1 + 0.3*sin(x)", v: "0.2*cos(y)" },
    { u: "(1 + 0.3*sin(x))*cos(t)", v: "0.5*sin(y + t)" },
    // It turns divergent, and meets the edges, only on the way.
    { u: "sin(x)*cos(y) + max(0, t - 0.6)^2*(2 + cos(x))", v: "-cos(x)*sin(y)" },
  );
  const scheme = fc.constantFrom({}, { interpolation: "weno-z" }, linear(7), { ...linear(5), quadrature: "simpson" });

  test.each(METHODS)(
    "by %s each field has the very bits that it would alone, whatever is beside it",
    async (method) => {
      const sizes = [fc.integer({ min: 9, max: 27 }), fc.constantFrom(1, 10, 19)];
      await fc.assert(
        fc.asyncProperty(
          edge,
          edge,
          flow,
          scheme,
          ...sizes,
          async (boundaryX, boundaryY, velocity, weights, nx, ny) => {
            const isOpen = boundaryX === "open" || (ny > 1 && boundaryY === "open");
            const conserves = method !== "advective";
            const config = transport({
              grid: { nx, ny, boundaryX, boundaryY, background: isOpen ? 1e9 : 0 },
              initial: "1e9*(1 + sin(x)*cos(y))",
              velocity: ny === 1 ? { u: velocity.u ?? 1 } : velocity,
              scheme: { method, ...weights, ...(!conserves && { quadrature: undefined }) },
              time: { end: 1.3 },
              fields: {
                ...TRACERS,
                sharp: { initial: "x > 3", limiter: conserves ? "positive" : "none" },
                wet: { initial: "2 + cos(x)", background: isOpen ? 3 : 0 },
              },
            });
            const outcome = (each, name?) =>
              solve(each).then(
                ({ sim }) => (name ? [[sim.field(), sim.diagnostics()]] : everything(sim, each)),
                (error) => [error.code],
              );
            const separate = [await outcome({ ...config, fields: undefined }, "f")];
            for (const name of Object.keys(config.fields)) separate.push(await outcome(alone(config, name), name));
            const results = separate.flat();
            expect(await outcome(config)).toEqual(results.includes("UNSTABLE") ? ["UNSTABLE"] : results);
            expect(results.filter((result) => typeof result === "string" && result !== "UNSTABLE")).toEqual([]);
          },
        ),
        { seed: 14, numRuns: 25 },
      );
    },
  );

  test("a row wider than a tile, with as many tracers as are allowed", async () => {
    const tracer = (k) => [`q${k}`, { initial: `${k + 1}*sin(${k}*x + y)` }];
    const fields = Object.fromEntries(Array.from({ length: 64 }, (_, k) => tracer(k)));
    const config = transport({ grid: { nx: 531, ny: 6 }, velocity: { u: "cos(t + y)" }, time: { end: 0.03 }, fields });
    const { sim } = await solve(config);
    for (const name of ["q0", "q31", "q63"]) expect(sim.field(name)).toEqual((await solve(alone(config, name))).field);
    expect((await failure(() => open({ ...config, fields: { ...fields, more: { initial: 0 } } }))).message).toMatch(
      /q5 and 59 more.*at most 64 tracers/,
    );
  });
});

describe.each(["euler", "guiding-center"])("in %s", (model) => {
  const grid = { nx: 30, ny: 25, x: [0, TAU], y: [0, TAU] };
  const initial = "sin(y) + 0.5*cos(x + 1)*sin(2*y)";

  test.each([...METHODS.map((method) => ({ method })), { quadrature: "gl3" }, { quadrature: "midpoint" }])(
    "with %j a copy of the vorticity stays one, and the vorticity is not disturbed",
    async (scheme) => {
      const config = { model, grid, initial, scheme, time: { end: 2 } };
      const fields = { ...TRACERS, copy: { initial }, flat: { initial: 7 } };
      const [plain, { sim }] = [await solve(config), await solve({ ...config, fields })];
      expect([sim.field(), sim.diagnostics()]).toEqual([plain.field, plain.final]);
      expect(sim.field("copy")).toEqual(plain.field);
      expect(new Set(sim.field("flat"))).toEqual(new Set([7]));
    },
  );

  test.each(METHODS)("by %s a dye in a steady shear converges to the exact one", async (method) => {
    const exact = `sin(x ${model === "euler" ? "-" : "+"} t*cos(y))`;
    const errors = [];
    for (const n of [24, 48]) {
      const fields = { dye: { initial: "sin(x)", exact } };
      const config = {
        model,
        grid: { ...grid, nx: n, ny: n },
        initial: "sin(y)",
        fields,
        time: { end: 1.5, dt: 4 / n },
      };
      errors.push((await solve({ ...config, scheme: { method, ...linear(5) } })).sim.diagnostics("dye").errorL1);
    }
    expect(errors[1]).toBeLessThan(2e-5);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(3.5);
  });
});

describe.each(labelled)("%s", (_, config) => {
  test("keeps each field's own mass and bounds", async () => {
    const sim = await open(config);
    const before = namesOf(config).map((name) => sim.diagnostics(name));
    await sim.run();
    for (const [k, name] of namesOf(config).entries()) {
      const { mass, outflow, l1, min, max, limited } = sim.diagnostics(name);
      const { limiter } = config.fields[name] ?? {};
      const drift = Math.abs(mass + outflow - before[k].mass) / Math.max(l1, before[k].l1);
      expect(drift, name).toBeLessThan(config.scheme.method === "advective" ? 0.1 : 1e-13);
      expect(limited !== undefined, name).toBe(limiter !== undefined);
      if (limiter) expect(min).toBeGreaterThanOrEqual(0);
      if (limiter === "bounds") expect([max <= 1, limited > 0]).toEqual([true, true]);
    }
  });

  test("has the same bits on three threads, across a restart", async () => {
    const [whole, first] = [await solve(config), await open({ ...config, threads: 3 })];
    await first.step(1);
    const second = await restoreSimulation(first.checkpoint(), { threads: 2, onWarning() {} });
    await second.run();
    expect(everything(second, config)).toEqual(everything(whole.sim, config));
    second.dispose();
  });
});

test("arrays and functions outlast a checkpoint, which asks for an exact function again", async () => {
  const exact = (x, _, t) => Math.sin(x - t);
  const values = Float64Array.from({ length: 32 * 32 }, (_, k) => Math.cos(k));
  const fields = { wave: { initial: (x) => Math.sin(x), exact }, noise: { initial: values, exact: { period: TAU } } };
  const config = transport({ fields, time: { end: TAU } });
  const sim = await open(config);
  expect(sim.field("noise")).toEqual(values);
  expect((await restoreSimulation(sim.checkpoint(), { onWarning() {} })).field("noise")).toEqual(values);
  await sim.step(3);
  const [bytes, warnings] = [sim.checkpoint(), []];
  const copy = await restoreSimulation(bytes, { fields: { wave: { exact } } });
  await Promise.all([sim.run(), copy.run()]);
  expect(everything(copy, config)).toEqual(everything(sim, config));
  expect(copy.diagnostics("noise").errorMax).toBeCloseTo(largestGap(copy.field("noise"), values), 12);
  await restoreSimulation(bytes, { onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringMatching(/^fields.wave.exact was a function/)]);
  expect((await failure(() => restoreSimulation(bytes, { fields: { wav: { exact } } }))).message).toMatch(/"wave"/);
  expect((await failure(() => restoreSimulation(bytes, { fields: { wave: { exat: exact } } }))).message).toMatch(
    /"exact"/,
  );
});

test("a tracer takes none of the main field's settings", async () => {
  const sim = await open({
    case: "rotation",
    grid: { nx: 16, ny: 16, background: 1 },
    scheme: { limiter: "bounds", bounds: [0, 1] },
    fields: { dye: { initial: -5 } },
  });
  await sim.step(4);
  expect(sim.settings.fields).toEqual({ dye: { background: 0, limiter: "none" } });
  expect(Object.keys(sim.diagnostics("dye"))).toEqual(["mass", "outflow", "supplied", "l1", "l2", "min", "max"]);
  expect(sim.diagnostics("dye").outflow).toBeLessThan(0);
  expect([sim.field("f"), sim.diagnostics("f")]).toEqual([sim.field(), sim.diagnostics()]);
});

test("warnings and blow-ups name the tracer", async () => {
  const config = transport({ initial: 1, fields: { dye: { initial: "x > 3" } }, time: { end: 50, cfl: 2 } });
  const warnings = [];
  const sim = await createSimulation(config, { onWarning: (text) => warnings.push(text) });
  expect((await failure(() => sim.run())).message).toMatch(/the tracer dye grew far past/);
  expect(warnings.join()).toMatch(/the tracer dye is well outside the range/);
});

test.each(["dy", "Dye", "", 0, null])("the name %j is refused, and nothing is lost", async (name) => {
  const sim = await open(transport({ fields: { dye: { initial: 1 } } }));
  for (const read of [() => sim.field(name), () => sim.diagnostics(name)])
    expect((await failure(read)).message).toMatch(/This simulation has f, dye\.$/);
  await sim.run();
});
