import { describe, expect, test } from "vitest";
import { sum } from "../reference/grid.js";
import { expectWithin, largestGap, linear, massDrift } from "../support/helpers.js";
import { laid, WAYS, watched } from "../support/watched.js";

const METHODS = ["flux", "advective", "large-step"];
const LONG = ["advective", "large-step"];
const BOX = { x: [0, 1], y: [0, 1], boundaryX: "open", boundaryY: "open" };

describe.each(WAYS)("with the flow going %s", (way) => {
  const run = async (problem) => {
    const { config, along } = laid(way, { edge: "open", speed: 1, ...problem });
    const result = await watched(config);
    return { ...result, line: along(result.field) };
  };

  test.each([
    ...METHODS.map((method) => [method, undefined]),
    ["large-step", 1],
    ["large-step", 60],
    ["advective", 60],
  ])("%s at CFL %s brings the background into a divergent flow, steady or not", async (method, cfl) => {
    for (const [speed, f] of [
      ["1 + s", "1/(1 + s)"],
      ["(2 - s)*(1 + 0.6*sin(3*t))", "2/(2 - s)"],
    ]) {
      const problem = { n: 63, background: 1, speed, initial: f, exact: f };
      const result = await run({ ...problem, scheme: { method }, time: { end: 2, cfl } });
      expect(result.warnings).toEqual([]);
      expect(result.final.errorL1).toBeLessThan(1e-6);
      expect(massDrift(result)).toBeLessThan(method === "advective" ? 1e-4 : 1e-12);
    }
  });

  test.each(LONG.flatMap((method) => [2.5, 8, 29.3, 200].map((cfl) => [method, cfl])))(
    "%s at CFL %f counts a puff as it leaves, and then holds none of it",
    async (method, cfl) => {
      const until = (end) =>
        run({ n: 255, initial: "exp(-((s - 0.7)/0.03)^2)", scheme: { method }, time: { end, cfl } });
      const [half, gone] = [await until(0.3), await until(0.75)];
      expectWithin(half.final.outflow, half.initial.mass / 2, 2e-3);
      expectWithin(gone.final.outflow, gone.initial.mass, 1e-3);
      expect(gone.final.l1).toBeLessThan(2e-5 * gone.initial.mass);
      expect(gone.warnings).toEqual([]);
    },
  );

  test.each(LONG)("%s does not bring back what left before the flow turned", async (method) => {
    const problem = { n: 255, speed: "cos(2*t)", initial: "exp(-((s - 0.5)/0.05)^2)" };
    const { initial, final } = await run({ ...problem, scheme: { method }, time: { end: Math.PI / 2, cfl: 40 } });
    expectWithin(final.mass, initial.mass / 2, 0.05);
  });

  test.each([
    [{ method: "large-step" }, undefined],
    [{ method: "large-step" }, 7.3],
    [{ method: "large-step", limiter: "bounds" }, 20],
    [linear(5), undefined],
  ])("a limiter leaves a faint pulse alone as a tall one leaves: %j at CFL %s", async (scheme, cfl) => {
    const initial = "exp(-((s - 0.732)/0.02)^2) + 0.01*exp(-((s - 0.15)/0.04)^2)";
    const result = await run({
      n: 128,
      initial,
      scheme: { limiter: "positive", ...scheme },
      time: { end: 0.4375, cfl },
    });
    expectWithin(sum(result.line.slice(0, 100)) / 128, 4e-4 * Math.sqrt(Math.PI), 2e-3);
    expect([result.final.min >= 0, massDrift(result) < 1e-12]).toEqual([true, true]);
  });

  test("flux keeps what meets a wall in the last cell, and the long steps say that they cannot", async () => {
    const settle = (method) => run({ n: 64, edge: "wall", initial: 1, scheme: { method }, time: { end: 0.3 } });
    const flux = await settle("flux");
    expect([flux.line[63], flux.warnings]).toEqual([expect.closeTo(20.2, 6), []]);
    expect((await settle("large-step")).warnings).toEqual([expect.stringMatching(/piling up.*Use the method flux/)]);
    expect((await settle("advective")).warnings).toEqual([
      expect.stringMatching(/piling up.*Use the method flux/),
      expect.stringMatching(/lost over 1% of the mass. Use flux/),
    ]);
  });

  test.each(LONG)(
    "%s says so too of a slow drift into a wall, and of an inlet that the grid barely resolves",
    async (method) => {
      const drift = await run({ n: 64, edge: "wall", initial: 1, scheme: { method }, time: { end: 0.05, cfl: 0.5 } });
      expect(drift.warnings[0]).toMatch(/piling up.*Use the method flux/);
      const inlet = (a) =>
        run({
          n: 64,
          background: 1,
          speed: `${a} + s`,
          initial: `${a}/(${a} + s)`,
          exact: `${a}/(${a} + s)`,
          scheme: { method },
          time: { end: 5 },
        });
      expect((await inlet(0.03)).warnings[0]).toMatch(/comes in so slowly.*Use the method flux/);
      const { warnings, final } = await inlet(0.1);
      expect([warnings, final.errorL1 < 1e-4]).toEqual([[], true]);
    },
  );
});

test("a narrow puff that circles near open edges is not booked as having left", async () => {
  const circling = (method, cfl) =>
    watched({
      model: "transport",
      grid: { ...BOX, nx: 96, ny: 96, x: [-1, 1], y: [-1, 1] },
      initial: "exp(-((x - 0.55)^2 + y^2)/0.004)",
      velocity: { u: "-y", v: "x" },
      scheme: { method },
      time: { end: "10*pi", cfl },
    });
  const [large, advective] = [await circling("large-step", 20), await circling("advective", 40)];
  expect(Math.abs(large.final.outflow) / large.initial.mass).toBeLessThan(0.01);
  expect(Math.abs(advective.final.outflow) / advective.initial.mass).toBeLessThan(1e-6);
  expect(advective.warnings).toEqual([expect.stringContaining("lost over 1% of the mass")]);
});

test("large-step warns of a pile at a sink, but not while the grid resolves it", async () => {
  const gather = (end) =>
    watched({
      model: "transport",
      grid: { nx: 48, ny: 47, x: [0, "2*pi"], y: [0, "2*pi"] },
      initial: 1,
      velocity: { u: "sin(x)", v: "sin(y)" },
      scheme: { method: "large-step" },
      time: { end },
    });
  expect((await gather(1.5)).warnings).toEqual([]);
  expect((await gather(3.5)).warnings[0]).toMatch(/Use the method flux/);
});

describe.each(METHODS)("%s", (method) => {
  const stirred = (grid, initial, velocity = { streamFunction: "sin(pi*x)*sin(pi*y)/pi" }) =>
    watched({
      model: "transport",
      grid: { nx: 31, ny: 26, ...BOX, ...grid },
      initial,
      velocity,
      scheme: { method },
      time: { end: 3 },
    });

  test("lets nothing cross an open edge that the flow runs along", async () => {
    const { final } = await stirred({}, 1);
    expect([final.min, final.max, final.outflow]).toEqual([1, 1, 0]);
    const data = "cos(3*x + 2*y)^2*(x > 0.1)";
    const [open, walled] = [await stirred({}, data), await stirred({ boundaryX: "wall", boundaryY: "wall" }, data)];
    expect(open.final.outflow).toBe(0);
    expect(largestGap(open.field, walled.field)).toBeLessThan(1e-10);
  });

  test("nor where its speeds were rounded to five digits, or it is crossed elsewhere", async () => {
    const rounded = (f) => (x, y) => Number(f(Math.PI * x, Math.PI * y).toPrecision(5));
    const u = rounded((x, y) => Math.sin(x) * Math.cos(y));
    const v = rounded((x, y) => -Math.cos(x) * Math.sin(y));
    expect((await stirred({}, "x", { u, v, steady: true, divergenceFree: true })).final.outflow).toBe(0);
    // The sides let out a twentieth of the box in this time, and what comes in gets no farther than 0.1.
    const { field } = await stirred({}, 1, { streamFunction: "y/60" });
    expect(largestGap([field[20], field[25 * 31 + 20]], [1, 1])).toBeLessThan(1e-5);
  });

  test("flushes the box completely when a flow starts from rest", async () => {
    const { final } = await stirred({}, 1, { u: "t", v: "-t/2" });
    expect(final.l1).toBeLessThan(1e-9);
    expectWithin(final.outflow, 1, method === "advective" ? 0.01 : 1e-9);
  });
});

test.each(
  [...METHODS, "split"].flatMap((method) => [
    [method, 33, 48],
    [method, 32, 47],
  ]),
)(
  "%s on %i x %i keeps a plasma's symmetries at the velocity edges, and warns of its loss there",
  async (method, nx, ny) => {
    const from = (nodes) =>
      watched({
        model: "vlasov-poisson",
        initial: `(1 + 0.5*cos(0.5*x + 2*pi*${nodes / nx})) * exp(-v^2/2) / sqrt(2*pi)`,
        grid: { nx, ny, x: [0, "4*pi"], y: [-2.5, 2.5] },
        scheme: { method },
        time: { end: 5 },
      });
    const [{ field, warnings }, moved] = [await from(0), await from(7)];
    expect(largestGap(field, field.toReversed())).toBeLessThan(1e-12);
    expect(
      largestGap(
        moved.field,
        field.map((_, k) => field[k - (k % nx) + ((k + 7) % nx)]),
      ),
    ).toBeLessThan(1e-12);
    expect(warnings).toEqual(
      [/is cut off.*Widen grid.y/, /lost over 1% of its mass.*Widen grid.y/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  },
);
