import { mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "vitest";
import { readField } from "../../src/io/index.js";
import { python } from "./helpers.js";

/** NumPy and xarray write the files, so that the readers meet what users have. */
export const WRITER = `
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
export const FIELD = Float64Array.from({ length: 15 }, (_, k) => 10 * Math.floor(k / 5) + (k % 5));
export const folder = mkdtempSync(join(tmpdir(), "semilag-test-"));

export function written(context, pattern = /./) {
  if (readdirSync(folder).length === 0) python(context, WRITER, folder);
  return readdirSync(folder).filter((name) => pattern.test(name));
}
export const bytesOf = (name) => readFileSync(join(folder, name));
export const read = (name, options = {}) => readField(bytesOf(name), { name, ...options });

/** One of each format, to be damaged. */
export const SAMPLES = [
  "same-v2.npy",
  "placed-plain.npz",
  "placed-deflated.npz",
  "placed-packed-cdf1.nc",
  "placed-cdf2.nc",
  "placed-hdf.nc",
];
export const outcomeOf = (bytes) =>
  readField(bytes).catch((error) => {
    expect(error.name, error.stack).toBe("SemilagError");
  });
