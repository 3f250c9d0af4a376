import { rmSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { createSimulation } from "../../src/index.js";
import { encodeNpy, loadFiles, readField } from "../../src/io/index.js";
import { bytesOf, FIELD, folder, outcomeOf, read, SAMPLES, written } from "../support/binary-files.js";
import { failure, largestGap, open, TAU } from "../support/helpers.js";

const KINDS = ["cdf1", "cdf2", "hdf"];
afterAll(() => rmSync(folder, { recursive: true }));

test("every way of storing one field reads as that field", async (context) => {
  const names = written(context, /^(same|placed)/);
  expect(names).toHaveLength(72);
  for (const name of names) {
    const { values, nx, ny, x, y } = await read(name);
    expect([nx, ny], name).toEqual([5, 3]);
    expect(largestGap(values, FIELD), name).toBeLessThanOrEqual(name.includes("unsigned") ? 1e-14 : 0);
    expect([x?.extent, y?.extent], name).toEqual(
      name.startsWith("placed")
        ? [
            [1, 3.5],
            [-3, 3],
          ]
        : [undefined, undefined],
    );
  }
  expect((await read("bool.npy")).values).toEqual(FIELD.map((value) => Number(value > 11)));
  expect((await readField(encodeNpy(FIELD, 5, 3).buffer)).values).toEqual(FIELD);
});

describe("what is ambiguous names the setting that settles it", () => {
  test.for([
    ["swapped.npy", { nx: 5, ny: 3 }, /transpose = true/, { transpose: true }],
    ["flat.npy", { ny: 3 }, /15 x 1 nodes/, { nx: 5 }],
    ["stack.npy", {}, /holds 3 fields.*time = INDEX/, { time: 1 }],
    ["two.npz", {}, /a\(3, 5\), b\(3, 5\).*variable = "a"/, { variable: "a" }],
    ...KINDS.flatMap((kind) => [
      [`odd-${kind}.nc`, {}, /which dimensions.*x = "b", y = "a"/, { x: "a" }],
      [`series-${kind}.nc`, { time: -2 }, /several arrays/, { variable: "u" }],
      [`alone-${kind}.nc`, {}, /time = INDEX, from 0 to 2/, { time: 1 }],
      [`levels-${kind}.nc`, { time: 1 }, /select = { level = INDEX }/, { select: { level: 1 } }],
      [
        `uneven-${kind}.nc`,
        {},
        /x coordinate is not evenly spaced.*from 3 to 4.5 \(index 2 to 3\) is 1.5, and most are 1/,
        { coordinates: false },
      ],
    ]),
  ])("%s", async ([name, options, message, remedy], context) => {
    written(context);
    expect((await failure(() => read(name, options))).message).toMatch(message);
    expect((await read(name, { ...options, ...remedy })).values).toEqual(FIELD);
  });
});

test.for([
  ["nan.npy", {}, /value at \[1, 3\] is NaN/],
  ["pickled.npy", {}, /pickled/],
  ["pickled.npz", {}, /pickled/],
  ["complex.npy", {}, /complex/],
  ["records.npy", {}, /type "record"/],
  ["empty.npy", {}, /empty/],
  ["terabytes.npy", {}, /needs 8000000000128 bytes/],
  ["terabytes.nc", {}, /claims 1000000 x 1000000 values/],
  ["bomb.npz", {}, /bytes more than its array/],
  ["bomb.nc", {}, /corrupt/],
  ["book.xlsx", {}, /as CSV/],
  ["two.npz", { variable: "bb" }, /Did you mean "b"/],
  ["stack.npy", { time: 3 }, /no index 3/],
  ["same-v1.npy", { decimal: "," }, /decimal does not apply/],
  ["same-v1.npy", { tranpose: true }, /Did you mean "transpose"/],
  ["placed-hdf.nc", { flipY: true }, /flipY does not apply/],
  ["placed-hdf.nc", { time: 2 }, /no time axis/],
  ...KINDS.flatMap((kind) => [
    [`gap-${kind}.nc`, {}, /f\[y=1, x=3\] is missing \(marked -999\)/],
    [`unwritten-${kind}.nc`, {}, /f\[y=2, x=0\] is missing/],
  ]),
])("%s with %o is refused", async ([name, options, message], context) => {
  written(context);
  expect((await failure(() => read(name, options))).message).toMatch(message);
});

test("a zip that lies about its size is not inflated to its end", async (context) => {
  written(context);
  const bytes = bytesOf("bomb.npz");
  for (const at of [22, bytes.lastIndexOf("PK\x01\x02") + 24]) bytes.writeUInt32LE(128 + 8 * 15, at);
  let taken = 0;
  const counted = (offset, length) => {
    taken = Math.max(taken, offset < 0.8 * bytes.length ? offset : 0);
    return bytes.subarray(offset, offset + length);
  };
  expect((await failure(() => readField({ size: bytes.length, read: counted }))).message).toMatch(/corrupt/);
  expect(taken).toBeLessThan(bytes.length / 3);
});

describe("damaged files", () => {
  test.for(SAMPLES)("%s, cut anywhere, is refused", async (name, context) => {
    written(context);
    const bytes = bytesOf(name);
    // Classic NetCDF pads its end.
    for (let length = bytes.length - 3; length >= 0; length -= Math.ceil(bytes.length / 100))
      expect(await outcomeOf(bytes.subarray(0, length)), `${length}`).toBeUndefined();
  });
});

describe("a config's files", () => {
  const load = (config) => loadFiles({ model: "transport", velocity: { u: 1 }, time: { end: 1 }, ...config }, bytesOf);

  test("give the grid, the field and the flow", async (context) => {
    written(context);
    const flow = { file: "series-hdf.nc", time: 1 };
    const sim = await open(await load({ initial: { file: "same-v1.npy" }, velocity: { u: flow, v: flow } }));
    expect(sim.settings.grid).toMatchObject({ nx: 5, ny: 3, x: [1, 3.5], y: [-3, 3] });
    expect([sim.field(), sim.velocity().u]).toEqual([FIELD, FIELD]);
    expect(
      largestGap(
        sim.velocity().v,
        FIELD.map((value) => -value),
      ),
    ).toBe(0);
  });

  test("come ahead of a case's grid, and keep its domain if they have none", async (context) => {
    written(context);
    const gridOf = async (file) =>
      (await open(await loadFiles({ case: "euler-steady", initial: { file } }, bytesOf))).settings.grid;
    expect(await gridOf("placed-cdf1.nc")).toMatchObject({ nx: 5, ny: 3, x: [1, 3.5] });
    expect(await gridOf("same-v1.npy")).toMatchObject({ nx: 5, ny: 3, x: [0, TAU] });
  });

  test("are never shifted onto the config's grid", async (context) => {
    written(context);
    const initial = { file: "placed-cdf1.nc" };
    const refusal = (x) => failure(() => load({ initial, grid: { x } }));
    expect(await refusal([1.25, 3.75])).toMatchObject({
      setting: "initial",
      message: expect.stringMatching(/half a cell.*Leave grid.x out/),
    });
    expect((await refusal([1.25, 3.25])).message).toMatch(/on both edges/);
    expect((await load({ initial, grid: { x: [1, "a"] }, parameters: { a: 3.5 } })).grid.x).toEqual([1, "a"]);
    expect((await load({ initial: { ...initial, coordinates: false }, grid: { x: [0, 1] } })).grid.x).toEqual([0, 1]);
    expect((await failure(() => createSimulation({ case: "swirl", initial }))).message).toMatch(/loadFiles/);
  });
});
