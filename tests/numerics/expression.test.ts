import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resolveProblem } from "../../src/config/resolve.js";
import { SemilagError } from "../../src/index.js";
import { termsUnder } from "../../src/numerics/expression/graph.js";
import { separate } from "../../src/numerics/expression/separate.js";
import { failure, largestGap, open, solve, transport } from "../support/helpers.js";

const grid = { nx: 7, ny: 3, x: [-0.95, 0.9], y: [0.1, 2.3] };
const fieldOf = async (initial, options = {}) => {
  const sim = await open(transport({ grid, initial, ...options }));
  const field = sim.field();
  sim.dispose();
  return field;
};

describe("expressions follow mathematics", () => {
  test.each([
    ["-x^2", (x) => -(x ** 2)],
    ["-x**2 + 2*x^2", (x) => x ** 2],
    ["2^3^2", () => 512],
    ["1 + 2^x*3 - 2**y**2 / -.5^2", (x, y) => 1 + 2 ** x * 3 + 4 * 2 ** (y * y)],
    ["2^-y^2", (_, y) => 2 ** -(y ** 2)],
    ["(-x)^3 / 2 / y", (x, y) => -(x ** 3) / 2 / y],
    ["y^-2.5 + y^0.3 + e^x + pow(y, x)", (x, y) => y ** -2.5 + y ** 0.3 + Math.exp(x) + y ** x],
    ["1 - x - y + 1e-3 + .5", (x, y) => 1.501 - x - y],
    ["x < 0 ? 1 : y > 1 ? 2 : 3", (x, y) => (x < 0 ? 1 : y > 1 ? 2 : 3)],
    ["-0.5 < x <= 0.5 < y", (x, y) => Number(x > -0.5 && x <= 0.5 && y > 0.5)],
    ["(x >= 0 && y || 0) + !(x != x) + (x == y)", (x) => 1 + Number(x >= 0)],
    ["x > 0 ? log(x) : 0", (x) => (x > 0 ? Math.log(x) : 0)],
    ["mod(x, 0.4) + x % 0.4", (x) => 2 * (x - 0.4 * Math.floor(x / 0.4))],
    [
      "min(x, y, 0.2) + max(x, 0) + hypot(x, y, 1) + atan2(x, -y)",
      (x, y) => Math.min(x, y, 0.2) + Math.max(x, 0) + Math.hypot(x, y, 1) + Math.atan2(x, -y),
    ],
    ["sech(3*x*y) + ln(y)", (x, y) => 1 / Math.cosh(3 * x * y) + Math.log(y)],
    ...["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "exp", "abs", "sign", "cbrt"].map(
      (name) => [`${name}(x) + ${name}(0.3)`, (x) => Math[name](x) + Math[name](0.3)],
    ),
    ...["log", "log2", "log10", "sqrt", "floor", "ceil", "round"].map((name) => [
      `${name}(2*y + x)`,
      (x, y) => Math[name](2 * y + x),
    ]),
  ])("%s", async (text, meaning) => {
    expect(largestGap(await fieldOf(text), await fieldOf(meaning))).toBeLessThan(1e-14);
  });

  test("whatever is hoisted or shared, on grids of any shape", () => {
    const leaves = fc.constantFrom(["x", (x) => x], ["y", (_, y) => y], ["t", (_x, _y, t) => t], ["0.7", () => 0.7]);
    const operators = { "+": (a, b) => a + b, "-": (a, b) => a - b, "*": (a, b) => a * b };
    const { tree } = fc.letrec((tie) => ({
      tree: fc.oneof(
        { maxDepth: 6 },
        leaves,
        fc
          .tuple(fc.constantFrom("sin", "cos", "tanh"), tie("tree"))
          .map(([name, [text, f]]) => [`${name}(${text})`, (...at) => Math[name](f(...at))]),
        ...Object.entries(operators).map(([symbol, apply]) =>
          fc
            .tuple(tie("tree"), tie("tree"))
            .map(([[a, f], [b, g]]) => [`(${a} ${symbol} ${b})`, (...at) => apply(f(...at), g(...at))]),
        ),
      ),
    }));
    const property = async ([text, meaning], [nx, ny]) => {
      const errors = await Promise.all(
        [text, meaning].map((exact) =>
          solve(transport({ grid: { nx, ny, x: [-1, 1], y: [0, 1] }, initial: meaning, velocity: { u: 0 }, exact })),
        ),
      );
      expect(errors[0].initial.errorMax).toBeLessThan(1e-12);
      expect(errors[0].final.errorL1).toBeCloseTo(errors[1].final.errorL1, 12);
      for (const { sim } of errors) sim.dispose();
    };
    return fc.assert(fc.asyncProperty(tree, fc.constantFrom([5, 4], [300, 1], [131, 2], [2, 70]), property), {
      seed: 3,
      numRuns: 100,
    });
  });

  test.each([
    "sin(x)*cos(y)/(4 + x*y) + exp(x*y/3)",
    "sqrt(4 + x*y) + log(y + x + 2) + (y + 1)^(x + 0.5)",
    "tanh(x*y) + sinh(x - y)/4 + sech(x + 2*y) + tan(x*y/3)",
    "asin(x*y/4) + 2*acos((x - y)/5) + atan2(x, y + 1)",
    "abs(x - y - 2)*x + min(x*y, 9) + max(x, y + 2)^2 + (x < 5 ? x*y : 0) + floor(x/9 + 0.5)",
  ])("the stream function %s is differentiated exactly", async (text) => {
    const fine = { ...grid, nx: 48, ny: 48, boundaryX: "open", boundaryY: "open" };
    const nodes = await fieldOf(text, { grid: fine });
    const runs = await Promise.all(
      [text, nodes].map((streamFunction) =>
        solve(
          transport({
            grid: fine,
            initial: "exp(-20*(x^2 + (y - 1.2)^2))",
            velocity: { streamFunction },
            time: { end: 0.02, dt: 0.002 },
          }),
        ),
      ),
    );
    expect(largestGap(runs[0].field, runs[1].field)).toBeLessThan(1e-7);
  });

  test.each([
    ["sin(2*(x - t) - y/3)", []],
    ["cos(t)*exp(-((x - t)^2 + y^2)*4/0.3)", []],
    ["exp(900*x - 900*y)", ["exp"]],
    ["sin(x*y)", ["sin"]],
  ])("%s needs only %j at every node", (initial, expected) => {
    const atNodes = termsUnder([separate(resolveProblem(transport({ initial })).fields[0].initial.term)]).filter(
      ({ uses }) => (uses & 3) === 3,
    );
    expect(atNodes.map(({ op }) => op).filter((op) => ["sin", "cos", "exp"].includes(op))).toEqual(expected);
  });

  test("parameters may use each other, in any order, and any alphabet", async () => {
    expect([...new Set(await fieldOf("β*e", { parameters: { β: "2*a", a: "e + 1", e: 3 } }))]).toEqual([24]);
  });
});

describe("expressions reach nothing else", () => {
  test("an unknown name is pointed at", async () => {
    const error = await failure(() => fieldOf("alpha_2 + 1e3*alpah*cos(x)", { parameters: { alpha: 1, alpha_2: 1 } }));
    expect(error).toMatchObject({ code: "INVALID_EXPRESSION", setting: "initial" });
    expect(error.message).toContain('Did you mean "alpha"?');
    expect(error.message).toContain("\n  alpha_2 + 1e3*alpah*cos(x)\n                ^^^^^");
  });

  test.each([
    ["process.exit(1)", /dots/],
    ["Math.sin(x)", /Write sin\(x\)/],
    ["constructor", /unknown name/],
    ["__proto__", /unknown name/],
    ["toString(x)", /unknown function/],
    ["sin(x)(1)", /bracket follows/],
    ["this", /single formula/],
    ["'text'", /not a number/],
    ["[1][0]", /square brackets/],
    ["x; y", /single formula/],
    ["x = 1", /Unexpected "="/],
    ["x & y", /not an operator/],
    ["2x", /2\*x/],
    ["pi(x + 1)", /pi\*\(x/],
    ["sine(x)", /Did you mean "sin"/],
    ["sin", /is a function/],
    ["sin(x, y)", /takes 1 argument/],
    ["sin(x", /Expected \)/],
    ["x^", /Expected expression after \^/],
    ["v", /unknown name "v"/],
    [" ", /empty/],
    [`${"(".repeat(5000)}x${")".repeat(5000)}`, /nested past/],
    [`${"-".repeat(19000)}x`, /nested past/],
    [`x${"+x".repeat(5000)}`, /nested past/],
    ["x".repeat(1e6), /limit is 20000/],
  ])("refuses number %#", async (text, message) => {
    const error = await failure(() => fieldOf(text));
    expect(error.code).toBe("INVALID_EXPRESSION");
    expect(error.message).toMatch(message);
  });

  test("any jumble of tokens gives a field or a SemilagError", () => {
    const token = fc.constantFrom(
      ..."x y t 1 0 .5 1e9 pi + - * / ^ ** % ( ) , ? : < == && ! sin min log . [ ] ' = \\".split(" "),
      " ",
    );
    const property = async (tokens) => {
      const outcome = await fieldOf(tokens.join("")).catch((error) => error);
      expect(outcome instanceof SemilagError || outcome.every(Number.isFinite)).toBe(true);
    };
    return fc.assert(fc.asyncProperty(fc.array(token, { maxLength: 8 }), property), { seed: 5, numRuns: 2000 });
  });
});
