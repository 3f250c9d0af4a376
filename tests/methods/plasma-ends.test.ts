import { describe, expect, test } from "vitest";
import { expectWithin, largestGap, open, solve } from "../support/helpers.js";
import { follow, maxwellian, plasma } from "../support/plasmas.js";

const M = maxwellian();
const FREE = { coupling: 0 };

describe.each(["linear", "weno"])("with %s weights", (interpolation) => {
  const scheme = { method: "split", interpolation };

  test.each([2, 4])("two walls hold half of a symmetric periodic box, at splitting %i", async (splitting) => {
    const config = {
      v: { n: 65 },
      initial: `(1 + 0.3*cos(x/2)) * ${M}`,
      scheme: { ...scheme, splitting },
      time: { end: 5, dt: 0.1 },
    };
    const whole = await solve(plasma({ x: { n: 66 }, ...config }));
    const half = await solve(plasma({ x: { n: 33, range: [0, "2*pi"], boundary: "wall" }, ...config }));
    expect(
      largestGap(
        half.field,
        whole.field.filter((_, k) => k % 66 < 33),
      ),
    ).toBeLessThan(1e-5);
    expect(half.final).toMatchObject({ outflowLeft: 0, outflowRight: 0, fluxLeft: 0, fluxRight: 0 });
    expectWithin(half.final.mass + half.final.outflow, half.initial.mass, 1e-14);
  });

  test("one step may bounce a particle between them many times", async () => {
    const { final } = await solve(
      plasma({
        x: { n: 24, range: [0, "pi"], boundary: "wall" },
        initial: `(2 + cos(x) + v*sin(x)) * ${M}`,
        exact: `(2 + cos(x - v*t) + v*sin(x - v*t)) * ${M}`,
        electric: FREE,
        scheme,
        time: { end: 7, dt: 7 },
      }),
    );
    expect(final.errorMax).toBeLessThan(1e-4);
  });

  test.each(["left", "right"])("what comes in at the %s streams through, and its flux is exact", async (side) => {
    const [speed, depth] = side === "left" ? ["v", "x"] : ["(-v)", "(4 - x)"];
    const runs = [];
    for (const n of [32, 128]) {
      const { final } = await solve(
        plasma({
          x: { n, range: [0, 4], boundary: "open" },
          v: { n: 16, range: [-4, 4] },
          initial: 0,
          edges: { [side]: "sin(t)^4" },
          exact: `(${speed} > 0 && t > ${depth}/${speed}) * sin(t - ${depth}/${speed})^4`,
          electric: FREE,
          scheme,
          time: { end: "pi" },
        }),
      );
      runs.push(final);
      expectWithin(final[side === "left" ? "outflowLeft" : "outflowRight"], (-8 * 3 * Math.PI) / 8, 1e-8);
      expect(final.mass + final.outflow).toBeCloseTo(0, 13);
    }
    expect(runs[1].errorL1).toBeLessThan(Math.min(2e-4, runs[0].errorL1 / 15));
  });

  test("a plasma that is fed what it holds stays as it is, with no net flux", async () => {
    const { sim, final } = await solve(
      plasma({ x: { n: 9, boundary: "open" }, exact: M, edges: { left: M, right: M }, scheme, time: { end: 10 } }),
    );
    expect(final.errorMax).toBeLessThan(1e-8);
    expect([final.fluxLeft, final.fluxRight, ...sim.evaluate("phi")].every((value) => Math.abs(value) < 1e-7)).toBe(
      true,
    );
  });

  test("an open end drains a Maxwellian at the thermal flux, from the first instant", async () => {
    const { rows, drift } = await follow(
      plasma({ x: { n: 64, boundary: ["wall", "open"] }, v: { n: 128 }, electric: FREE, scheme, time: { end: 2 } }),
    );
    for (const row of [rows[0], rows.at(-1)]) expectWithin(row.fluxRight, 1 / Math.sqrt(2 * Math.PI), 1e-3);
    expectWithin(rows.at(-1).outflowRight, 2 / Math.sqrt(2 * Math.PI), 1e-3);
    expect([rows.at(-1).outflowLeft, drift]).toEqual([0, expect.closeTo(0, 13)]);
  });
});

test.each([
  ["open", "1 + cos(x) + (5*t - 1 - cos(2))*x/2"],
  [["wall", "open"], "5*t + cos(x) - cos(2)"],
  [["open", "wall"], "1 + cos(x) + sin(2)*x"],
  ["wall", "cos(x) + sin(2)*x^2/4 - sin(2)*5/6"],
])("between the ends %j, phi solves Poisson's equation", async (boundary, exact) => {
  const sim = await open(
    plasma({
      x: { n: 65, range: [0, 2], boundary },
      charge: 0,
      electric: { background: "cos(x)", potential: boundary === "wall" ? undefined : [2, "5*t"] },
    }),
  );
  await sim.run({ until: 0.3 });
  expect(largestGap(sim.evaluate("phi"), sim.evaluate(exact))).toBeLessThan(1e-4);
  expect(largestGap(sim.evaluate("Ex"), sim.evaluate(`-dx(${exact})`))).toBeLessThan(1e-4);
});

test("the default background makes the start neutral, and stays as the plasma leaves", async () => {
  const sim = await open(plasma({ x: { boundary: "open" }, charge: -2 }));
  expect(sim.diagnostics().fieldMax).toBeLessThan(1e-13);
  await sim.run();
  expect(Math.min(...sim.evaluate("phi"))).toBeGreaterThan(0);
});

test("Boltzmann electrons shield a small potential in a Debye length", async () => {
  const electric = { boltzmann: { temperature: 4 }, potential: [0, -1e-4] };
  const sim = await open(plasma({ x: { n: 128, range: [0, 20], boundary: "open" }, electric }));
  expect(largestGap(sim.evaluate("phi"), sim.evaluate("-1e-4*sinh(x/2)/sinh(10)"))).toBeLessThan(1e-8);
});

test.each([30, 60])(
  "a diode passes the current of Child and Langmuir, though a density of %i is offered",
  async (density) => {
    const { sim, final } = await solve(
      plasma({
        x: { n: 128, range: [0, 1], boundary: "open" },
        v: { n: 256, range: [-0.5, 1.6] },
        charge: -1,
        initial: 0,
        edges: { left: `${density}*${maxwellian(0, 0.01)}` },
        electric: { potential: [0, 1] },
        time: { end: 6 },
      }),
    );
    // It holds from the potential's minimum on, with a correction for the cathode's temperature.
    const phi = sim.evaluate("phi");
    const [voltage, gap] = [1 - Math.min(...phi), 1 - (phi.indexOf(Math.min(...phi)) + 0.5) / 128];
    expectWithin(
      final.fluxRight,
      ((4 * Math.SQRT2) / 9) * (voltage ** 1.5 / gap ** 2) * (1 + 2.66 * Math.sqrt(0.01 / voltage)),
      0.04,
    );
  },
);
