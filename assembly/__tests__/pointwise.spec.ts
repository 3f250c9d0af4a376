import { wenoInterpolate, wenoReconstruct } from "../interpolation/weno";
import { all, high, low, pairOf } from "../lanes/basic";
import { cos, exp, log, logFrom, reduceForLog, sin, sinh, tanh } from "../lanes/elementary";
import { expectLanes, expectNear } from "./support";

function parabola(x: f64): v128 {
  return f64x2.splat(2 + x - 3 * x * x);
}

const REDUCED = memory.data(32);

function quickLog(x: v128): v128 {
  reduceForLog(REDUCED, REDUCED + 16, x);
  return logFrom(v128.load(REDUCED), v128.load(REDUCED + 16));
}

describe("WENO", () => {
  test("interpolates a parabola exactly, with either weights", () => {
    for (let z = 0; z < 2; z++) {
      const value = wenoInterpolate(
        parabola(-2),
        parabola(-1),
        parabola(0),
        parabola(1),
        parabola(2),
        pairOf(-0.7, 0.4),
        all(1e-6),
        z === 1,
      );
      expectLanes(value, low(parabola(-0.7)), low(parabola(0.4)));
    }
  });

  test("has the linear weights when epsilon swamps the indicators", () => {
    expectLanes(
      wenoInterpolate(all(16), all(1), all(0), all(1), all(16), pairOf(0.5, -0.25), all(1e20), false),
      1 / 16.0,
      1 / 256.0,
    );
    expectLanes(
      wenoReconstruct(pairOf(1, 0), all(0), pairOf(0, 1), all(0), all(0), all(1e20), false),
      2 / 60.0,
      47 / 60.0,
    );
  });

  test("takes the smooth side of a jump", () => {
    expectLanes(
      wenoInterpolate(
        pairOf(0, 1),
        pairOf(0, 1),
        all(0),
        pairOf(1, 0),
        pairOf(1, 0),
        pairOf(-0.3, 0.3),
        all(4e-6),
        false,
      ),
      0,
      0,
      1e-10,
    );
    expectLanes(
      wenoReconstruct(pairOf(1, 0), pairOf(1, 0), all(1), pairOf(0, 1), pairOf(0, 1), all(4e-6), true),
      1,
      1,
      1e-10,
    );
  });
});

describe("elementary functions", () => {
  test("agree with the scalar ones to a few units in the last place", () => {
    for (let k = -3000; k <= 3000; k++) {
      const x = (k * abs(k)) / 13000.0;
      const pair = pairOf(0.5, x);
      expectNear(high(exp(pair)) / Math.exp(x), 1, 5e-16);
      expectNear(high(sin(pair)), Math.sin(x), 3e-16);
      expectNear(high(cos(pair)), Math.cos(x), 3e-16);
      expectNear(high(tanh(pair)), Math.tanh(x), 9e-16 * abs(Math.tanh(x)));
      expectNear(high(sinh(pair)), Math.sinh(x), 9e-16 * abs(Math.sinh(x)));
      expectNear(high(log(pairOf(2, Math.exp(x)))), Math.log(Math.exp(x)), 5e-16 * abs(x));
      expectNear(high(quickLog(pairOf(2, Math.exp(x)))), Math.log(Math.exp(x)), 4e-16 * (1 + abs(x)));
    }
  });

  test("handle the ends of their ranges", () => {
    expectLanes(exp(pairOf(-1e300, 0)), 0, 1, 0);
    expectLanes(cos(pairOf(0, 1e22)), 1, Math.cos(1e22), 0);
    expectLanes(tanh(pairOf(-1e300, 1e300)), -1, 1, 0);
    expect(Number.isFinite(low(quickLog(all(0))))).toBe(true);
    expect(low(exp(all(710)))).toBe(Number.POSITIVE_INFINITY);
    expect(low(log(all(-1)))).toBeNaN();
    expect(low(exp(all(Number.NaN)))).toBeNaN();
    expect(low(sin(all(Number.NaN)))).toBeNaN();
  });
});
