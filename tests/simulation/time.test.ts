import { describe, expect, test } from "vitest";
import { createSimulation, fitRate, measureConvergence } from "../../src/index.js";
import { failure, largestGap, open, solve, TAU, transport } from "../support/helpers.js";

const line = (u, travelled, time) =>
  transport({ grid: { nx: 64, ny: 1 }, initial: "sin(x)", velocity: { u }, exact: `sin(x - (${travelled}))`, time });

describe("the step", () => {
  test("is cfl / (max |u| / dx + max |v| / dy)", async () => {
    const sim = await open(
      transport({ grid: { nx: 20, ny: 10 }, velocity: { u: -2, v: 3 }, time: { end: 1, cfl: 0.5 } }),
    );
    await sim.step(10);
    expect(sim.steps).toBe(10);
    expect(sim.time).toBeCloseTo((10 * 0.5 * TAU) / (2 * 20 + 3 * 10), 14);
  });

  test.each([
    ["starts from rest", "t", "t^2/2", 3],
    ["starts from rest gently", "t^3", "t^4/4", 2],
    ["passes through zero", "cos(t)", "sin(t)", 8],
    ["is zero at every whole time", "sin(pi*t)^2", "t/2 - sin(2*pi*t)/(4*pi)", 4],
    ["is one short gust", "10*sech(20*(t - 5.3))^2", "(tanh(20*(t - 5.3)) + 1)/2", 10],
    ["switches on", "t > 1.234", "max(0, t - 1.234)", 3],
    ["trembles", "0.01*sin(50*t)", "(1 - cos(50*t))/5000", 10],
  ])("follows a flow that %s", async (_, u, travelled, end) => {
    expect((await solve(line(u, travelled, { end }))).final.errorMax).toBeLessThan(3e-5);
  });

  test("keeps the CFL number over the whole of a step", async () => {
    const sim = await open(line("t^2", "t^3/3", { end: 3 }));
    await sim.run({
      onProgress: (
        ({ before }) =>
        ({ time }) => {
          expect(((time - before) * time ** 2 * 64) / TAU).toBeLessThanOrEqual(0.8 + 1e-9);
          before = time;
        }
      )({ before: 0 }),
    });
    expect(sim.steps).toBeGreaterThan((9 * 64) / TAU / 0.8);
  });

  test("may be fixed so that the flow switches exactly between steps", async () => {
    const { final } = await solve(line("mod(t, 1) < 0.5 ? 1 : -1", "0", { end: 3, dt: 0.05 }));
    expect(final.errorMax).toBeLessThan(3e-5);
  });
});

describe("run", () => {
  test.each([
    [0.1, 1, 10],
    [0.001, 7, 7000],
    [0.03, 0.1, 4],
  ])("with dt = %f lands on %f in %i steps", async (dt, until, steps) => {
    const sim = await open(line(0.5, "t/2", { end: 9, dt }));
    await sim.run({ until });
    await sim.run({ until });
    expect([sim.time, sim.steps]).toEqual([until, steps]);
  });

  test("takes no step to cover round-off", async () => {
    const sim = await open(line(0.5, "t/2", { end: 9, dt: 0.1 }));
    await sim.step(3);
    await sim.run({ until: 0.3 });
    expect([sim.time, sim.steps]).toEqual([0.3, 3]);
  });

  test.each([
    transport({ initial: 0 }),
    transport({ velocity: { u: 0, v: 0 } }),
    transport({ velocity: { u: () => 0 } }),
    { case: "landau-weak", grid: { nx: 8, ny: 8 }, initial: 0, time: { end: 1 } },
    { case: "shear-layer", grid: { nx: 8, ny: 8 }, initial: 0, time: { end: 1 } },
  ])("copes with an all-zero field or velocity (%#)", async (config) => {
    const sim = await open(config);
    const before = sim.field();
    await sim.run();
    expect(sim.time).toBe(1);
    await sim.step(2);
    expect(Number.isFinite(sim.time)).toBe(true);
    expect(largestGap(sim.field(), before)).toBeLessThan(1e-15);
    expect(Object.values(sim.diagnostics()).every(Number.isFinite)).toBe(true);
  });

  test.each(["swirl", "landau-strong", "shear-layer"])(
    "gives the same bits when watched, aborted and resumed: %s",
    async (name) => {
      const config = { case: name, grid: { nx: 24, ny: 21 }, time: { end: 1.5 } };
      const sim = await open(config);
      const controller = new AbortController();
      const onProgress = ({ steps }) => [sim.diagnostics(), sim.field(), steps === 3 && controller.abort()];
      expect((await failure(() => sim.run({ signal: controller.signal, onProgress }))).code).toBe("ABORTED");
      expect(sim.steps).toBe(3);
      await sim.run({ onProgress });
      expect(sim.field()).toEqual((await solve(config)).field);
    },
  );

  test.each([
    transport({ grid: { nx: 16, ny: 1 }, velocity: { u: "exp(-t)" } }),
    transport({ grid: { nx: 4, ny: 4 }, velocity: { u: 0 } }),
    { case: "euler-steady", initial: 0, grid: { nx: 8, ny: 8 } },
  ])("keeps its steps in scale long after a flow has stopped (%#)", async (config) => {
    const sim = await open(config);
    await sim.step(1200);
    expect(sim.time).toBeLessThan(1500);
  });

  test.each(["1 + 0.001*t*sin(2*pi*x)", "1 + 0.001*sin(2*pi*x)"])(
    "stops a blow-up in the divergent flow %s",
    async (u) => {
      const sim = await open({ case: "step-1d", grid: { nx: 200 }, velocity: { u }, time: { end: 1, cfl: 1.15 } });
      expect((await failure(() => sim.run())).message).toMatch(/blew up.*time.cfl = 0.8/);
    },
  );

  test("refuses a controller in place of its signal", async () => {
    const sim = await open(transport({}));
    expect((await failure(() => sim.run({ signal: new AbortController() }))).message).toContain("controller.signal");
  });

  test("lets a timer abort it", async () => {
    const sim = await open(transport({ time: { end: 1e9 } }));
    expect((await failure(() => sim.run({ signal: AbortSignal.timeout(30) }))).code).toBe("ABORTED");
  });

  test("stops a blow-up with the time, the cause and a step that works", async () => {
    const config = { case: "step-1d", grid: { nx: 100 }, time: { end: 5, dt: 0.02 } };
    const sim = await open(config);
    const error = await failure(() => sim.run());
    expect(error.code).toBe("UNSTABLE");
    expect(error.message).toMatch(
      /blew up at t = [\d.]+ .* grew .* CFL number of 2\. .*time.cfl = 0.8, or time.dt = 0.008/,
    );
    expect(await failure(() => sim.field())).toBe(error);
    expect((await solve({ ...config, time: { end: 5, dt: 0.008 } })).final.max).toBeLessThan(1.01);
  });

  test.each(["rotation", "swirl", "landau-strong", "shear-layer"])(
    "never returns from an absurd step: %s",
    async (name) => {
      for (const time of [
        { cfl: 4, end: 200 },
        { cfl: 1e3, end: 200 },
        { dt: 1e3, end: 1e4 },
      ]) {
        const sim = await open({
          case: name,
          grid: { nx: 96, ny: 96 },
          time,
          ...(name === "swirl" && { parameters: { T: 1e5 } }),
        });
        expect((await failure(() => sim.run())).code).toBe("UNSTABLE");
      }
    },
  );

  test("gives up on a step too short to ever arrive", async () => {
    const sim = await open(transport({ velocity: { u: 1e30 } }));
    expect((await failure(() => sim.run())).code).toBe("STALLED");
  });
});

describe("a simulation", () => {
  test("hands back exactly what it was given, as a copy laid out by rows", async () => {
    const initial = Float64Array.from({ length: 15 }, (_, k) => Math.sin(k));
    const given = initial.slice();
    const sim = await open(transport({ grid: { nx: 5, ny: 3 }, initial }));
    initial.fill(0);
    sim.field().fill(0);
    expect(sim.field()).toEqual(given);
    const ramp = await open(transport({ grid: { nx: 2, ny: 2, x: [0, 2], y: [0, 20] }, initial: (x, y) => x + y }));
    expect([...ramp.field()]).toEqual([5.5, 6.5, 15.5, 16.5]);
  });

  test("is not disturbed by another", async () => {
    const [first, second] = await Promise.all([1, 2].map(() => open(transport({}))));
    await Promise.all([first.step(3), second.step(1), open({ case: "shear-layer" })]);
    await second.step(2);
    expect(second.field()).toEqual(first.field());
  });

  test("survives a function that throws once", async () => {
    let isBroken = false;
    const sim = await open(transport({ velocity: { u: () => (isBroken ? JSON.parse("{") : 1) } }));
    await sim.step();
    isBroken = true;
    expect((await failure(() => sim.run())).cause).toBeInstanceOf(SyntaxError);
    isBroken = false;
    await sim.run();
    expect(largestGap(sim.field(), (await solve(transport({}))).field)).toBeLessThan(1e-12);
  });

  test("refuses misuse", async () => {
    const sim = await open(transport({}));
    await sim.run({ until: 0.5 });
    expect((await failure(() => sim.run({ until: 0.2 }))).message).toMatch(/backwards/);
    expect((await failure(() => sim.run({ untill: 2 }))).message).toMatch(/Did you mean "until"/);
    expect((await failure(() => sim.run(2))).message).toMatch(/must be an object.*until/);
    expect(() => Object.assign(sim.settings.time, { end: 2 })).toThrow(TypeError);
    for (const call of [
      () => createSimulation(transport({}), null),
      () => createSimulation(transport({}), { onwarning() {} }),
      () => createSimulation(transport({}), { onWarning: 1 }),
      () => measureConvergence(transport({}), null),
      () => fitRate([1, 2], [1, 2]),
      () => fitRate([1, 2, 3], [1, 2], [0, 9], "samples"),
      () => fitRate([1, 2], [1, 2], [0, 9], "peak"),
    ])
      await failure(call);
    expect((await failure(() => sim.step(1.5))).code).toBe("INVALID_SETTING");
    expect((await failure(() => sim.run({ onProgress: () => sim.step() }))).code).toBe("BUSY");
    expect((await failure(() => sim.run({ onProgress: () => sim.dispose() }))).code).toBe("DISPOSED");
    for (const call of ["step", "run", "field", "diagnostics"])
      expect((await failure(() => sim[call]())).code).toBe("DISPOSED");
  });
});
