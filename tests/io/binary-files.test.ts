import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { createSimulation } from "../../src/index.js";
import { encodeNpy, loadFiles, readField } from "../../src/io/index.js";
import { failure, largestGap, open, python, randomFrom, TAU } from "../support/helpers.js";

/** NumPy and xarray write the files, so that the readers meet what users have. */
const WRITER = `
import numpy as np, xarray as xr, netCDF4, zipfile, io, zlib
x, y = np.arange(5) * 0.5 + 1.25, np.arange(3) * 2.0 - 2
f = 10.0 * np.arange(3)[:, None] + np.arange(5)
for kind in "f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8".split():
    for name, order in [("little", "<"), ("big", ">")]:
        np.save(f"same-{kind}-{name}.npy", f.astype(order + kind))
np.save("same-fortran.npy", np.asfortranarray(f))
np.save("same-squeezed.npy", f[None, :, :, None])
for version in (1, 2, 3):
    with open(f"same-v{version}.npy", "wb") as out:
        np.lib.format.write_array(out, f, version=(version, 0))
np.savez("same-unnamed.npz", f)
np.savez("placed-plain.npz", f=f, x=x, y=y, time=3.0, note="hello")
np.savez_compressed("placed-deflated.npz", rho=np.asfortranarray(f), x=x, v=y)
np.savez("placed-swapped.npz", f=f.T[:, ::-1], x=x, y=y[::-1])
X, Y = np.meshgrid(x, y, indexing="ij")
np.savez("placed-meshgrid.npz", f=f.T, X=X, Y=Y)
np.savez("placed-sparse.npz", f=f.T, x=x[:, None], y=y[None, :])
np.savez("placed-lonlat.npz", f=f[::-1], lon=x, lat=y[::-1])
np.save("placed-points.npy", np.c_[X.ravel(), Y.ravel(), f.T.ravel()])
np.save("bool.npy", f > 11)
np.save("flat.npy", f.ravel())
np.save("swapped.npy", f.T)
np.save("stack.npy", np.asfortranarray([f - 1, f, f + 1]))
np.save("nan.npy", np.where(f == 13, np.nan, f))
np.save("pickled.npy", np.array([{}, []], dtype=object))
np.save("complex.npy", f * 1j)
np.save("records.npy", np.zeros(3, "f8,i4"))
np.save("empty.npy", np.zeros((0, 3)))
np.savez("pickled.npz", f=np.array([[{}, []]] * 2, dtype=object))
np.savez("two.npz", a=f, b=f + 1)
def header(shape):
    out = io.BytesIO()
    np.lib.format.write_array_header_1_0(out, dict(descr="<f8", fortran_order=False, shape=shape))
    return out.getvalue()
open("terabytes.npy", "wb").write(header((10**6, 10**6)) + bytes(64))
with zipfile.ZipFile("bomb.npz", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as z:
    z.writestr("f.npy", header((3, 5)) + bytes(2**27))
with zipfile.ZipFile("book.xlsx", "w") as z:
    z.writestr("[Content_Types].xml", "<Types/>")

field = xr.DataArray(f, dict(y=y, x=x), ("y", "x"), name="f")
for tag, form in [("cdf1", "NETCDF3_CLASSIC"), ("cdf2", "NETCDF3_64BIT"), ("hdf", "NETCDF4")]:
    def save(name, data, unlimited=(), **encoding):
        data.to_netcdf(f"{name}-{tag}.nc", format=form, unlimited_dims=unlimited, encoding=encoding)
    save("placed", field, f=dict(zlib=True) if tag == "hdf" else {})
    save("placed-xy", field.T)
    save("placed-falling", field[::-1, ::-1].T)
    save("placed-lonlat", field.rename(x="lon", y="lat").astype("f4"), lon=dict(dtype="f4"))
    save("placed-packed", field, f=dict(dtype="i2", scale_factor=0.5, add_offset=7, _FillValue=-99))
    save("placed-unsigned", (field * 10).astype("u1").astype("i1").assign_attrs(_Unsigned="true", scale_factor=0.1))
    marked = field.T.rename(x="a", y="b")
    save("odd", marked)
    marked.a.attrs["axis"] = "X"
    save("placed-marked", marked)
    save("placed-counts", xr.Dataset(dict(f=(("ny", "nx"), f[::-1]), x=("nx", x), y=("ny", y[::-1]))))
    save("placed-crossed", xr.Dataset(dict(f=(("row", "col"), f.T), x=("row", x), y=("col", y))))
    save("placed-curvilinear", xr.Dataset(dict(f=(("a", "b"), f), lon=(("b", "a"), X), lat=(("a", "b"), Y.T))))
    save("same-bare", field.T.drop_vars(["x", "y"]))
    save("same-nameless", xr.DataArray(f, name="q"))
    series = xr.concat([field - 1, field, field + 1], "time").astype("i2")
    save("series", xr.Dataset(dict(u=series, v=-series)), ["time"])
    save("alone", series.to_dataset(), ["time"])
    save("levels", xr.concat([series * 0, series], "level").transpose("time", "x", "level", "y"))
    save("gap", field.where(field != 13), f=dict(_FillValue=-999.0))
    save("uneven", field.assign_coords(x=[1, 2, 3, 4.5, 5.5]))
    with netCDF4.Dataset(f"unwritten-{tag}.nc", "w", format=form) as d:
        d.createDimension("y", 3), d.createDimension("x", 5)
        d.createVariable("f", "f4", ("y", "x"))[:2] = f[:2]
with netCDF4.Dataset("placed-group-hdf.nc", "w") as d:
    for name, values in [("x", x), ("y", y)]:
        d.createDimension(name, len(values))
        d.createVariable(name, "f8", name)[:] = values
    d.createGroup("run").createVariable("f", ">f8", ("x", "y"), endian="big")[:] = f.T
with netCDF4.Dataset("noise.nc", "w") as d:
    d.createDimension("y", 256), d.createDimension("x", 256)
    d.createVariable("f", "f8", ("y", "x"), zlib=True, shuffle=False)[:] = np.random.default_rng(0).random((256, 256))
noise = open("noise.nc", "rb").read()
start, endless = noise.index(bytes([0x78, 0x5E]), 2000), zlib.compress(bytes(2**27), 4)
open("bomb.nc", "wb").write(noise[:start] + endless + noise[start + len(endless):])
with netCDF4.Dataset("terabytes.nc", "w") as d:
    d.createDimension("y", 10**6), d.createDimension("x", 10**6)
    d.createVariable("f", "f8", ("y", "x"), chunksizes=(10, 10))
`;
const FIELD = Float64Array.from({ length: 15 }, (_, k) => 10 * Math.floor(k / 5) + (k % 5));
const KINDS = ["cdf1", "cdf2", "hdf"];
const folder = mkdtempSync(join(tmpdir(), "semilag-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

function written(context, pattern = /./) {
  if (readdirSync(folder).length === 0) python(context, WRITER, folder);
  return readdirSync(folder).filter((name) => pattern.test(name));
}
const bytesOf = (name) => readFileSync(join(folder, name));
const read = (name, options = {}) => readField(bytesOf(name), { name, ...options });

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
  const SAMPLES = [
    "same-v2.npy",
    "placed-plain.npz",
    "placed-deflated.npz",
    "placed-packed-cdf1.nc",
    "placed-cdf2.nc",
    "placed-hdf.nc",
  ];
  const outcomeOf = (bytes) =>
    readField(bytes).catch((error) => {
      expect(error.name, error.stack).toBe("SemilagError");
    });

  test.for(SAMPLES)("%s, cut anywhere, is refused", async (name, context) => {
    written(context);
    const bytes = bytesOf(name);
    // Classic NetCDF pads its end.
    for (let length = bytes.length - 3; length >= 0; length -= Math.ceil(bytes.length / 100))
      expect(await outcomeOf(bytes.subarray(0, length)), `${length}`).toBeUndefined();
  });

  test.for(SAMPLES)("%s, with bytes changed, is refused or finite", async (name, context) => {
    written(context);
    const random = randomFrom(name.length);
    for (let trial = 0; trial < (name.endsWith("npy") || name.includes("cdf") ? 1000 : 100); trial++) {
      const bytes = bytesOf(name);
      for (let k = 0; k <= trial % 3; k++)
        bytes[Math.floor(random() * bytes.length)] = [0, 255, 127, 256 * random()][trial % 4];
      const field = await outcomeOf(bytes);
      if (field)
        expect([field.values.length, field.values.every(Number.isFinite)]).toEqual([field.nx * field.ny, true]);
      // A zip has checksums.
      if (field && name.endsWith("npz")) expect(field.values).toEqual(FIELD);
    }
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
