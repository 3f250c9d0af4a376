import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { cases } from "../../../src/index.js";
import { encodeNpy, readField } from "../../../src/io/index.js";
import { fitGrowth } from "../../../src/post/analysis/growth.js";
import { paletteOf } from "../../../src/post/plot/colours.js";
import { json, needProgram, python, scratchFolder, semilag, solve } from "../../support/helpers.js";

const fieldIn = async (path, options?) => (await readField(readFileSync(path), options)).values;

describe("result.nc", () => {
  test("opens in xarray, by either engine, and in ncdump", (context) => {
    const folder = scratchFolder();
    const { final } = json("run landau-strong --nx 16 --ny 48 --t-end 1 --save-every 0.3 --out plasma --json", folder);
    json("run swirl --nx 12 --ny 9 --out flow --json", folder);
    const script = `
import xarray as xr, numpy as np, json
plasma, flow = (xr.open_dataset(name + "/result.nc", engine="netcdf4") for name in ("plasma", "flow"))
xr.testing.assert_identical(plasma, xr.open_dataset("plasma/result.nc", engine="scipy"))
assert (plasma.f[-1] == np.load("plasma/final.npy")).all()
assert abs(plasma.E[0] - np.sin(plasma.x / 2)).max() < 1e-7
assert abs(plasma.f[0] - (1 + np.cos(plasma.x / 2) / 2) * np.exp(-plasma.v**2 / 2) / np.sqrt(2 * np.pi)).max() < 1e-15
assert abs(flow.v - np.sin(flow.x) * np.cos(flow.y / 2) ** 2 * np.pi * np.cos(np.pi * flow.time / 1.5)).max() < 1e-12
assert np.isnan(flow.errorL1[1]) and flow.errorL1[-1] > 0
print(json.dumps([plasma.time.values.tolist(), plasma.f.dims, float(plasma.energy[-1]), json.loads(plasma.settings)["grid"]["ny"], json.loads(plasma.config)["initial"], plasma.source]))`;
    expect(JSON.parse(python(context, script, folder))).toEqual([
      [0, 0.3, 0.6, 0.9, 1],
      ["time", "y", "x"],
      final.energy,
      48,
      cases["landau-strong"].config.initial,
      `semilag ${semilag("--version").stdout.trim()}`,
    ]);
    const ncdump = needProgram(context, ["ncdump"], undefined, []);
    expect(spawnSync(ncdump, ["plasma/result.nc"], { cwd: folder, encoding: "utf8" })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("time = 0, 0.3, 0.6, 0.9, 1 ;"),
    });
  });

  test("starts another run, on its own grid", async () => {
    const folder = scratchFolder();
    const { final } = json("run kelvin-helmholtz --nx 20 --ny 12 --t-end 1 --out first --json", folder);
    writeFileSync(
      join(folder, "next.toml"),
      'model = "guiding-center"\ninitial = { file = "first/result.nc", time = -1 }\n[time]\nend = 0',
    );
    const { initial } = json("run next.toml --no-output --json", folder);
    for (const name of ["l2", "energy", "max"]) expect(initial[name]).toBeCloseTo(final[name], 12);
    expect(json("inspect next.toml --json", folder).settings.grid).toMatchObject({
      x: [0, 4 * Math.PI],
      y: [0, 2 * Math.PI],
    });
    expect(json("inspect first/result.nc --json", folder)).toMatchObject({
      nx: 20,
      ny: 12,
      chosen: { variable: "f", time: 0 },
    });
    expect(semilag("inspect first", folder).stdout).toContain("checkpoint at t = 1,");
  });
});

test("data files are found beside the config, and give the library's result", async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, "case/data"), { recursive: true });
  const [initial, u] = [Math.sin, Math.cos].map((f) =>
    Float64Array.from({ length: 80 }, (_, k) => f(Math.floor(k / 10))),
  );
  writeFileSync(join(folder, "case/data/f.npy"), encodeNpy(initial, 10, 8));
  writeFileSync(
    join(folder, "u.csv"),
    Array.from({ length: 8 }, (_, j) =>
      u
        .subarray(10 * j, 10 * j + 10)
        .join(";")
        .replaceAll(".", ","),
    ).join("\r\n"),
  );
  const config = { model: "transport", grid: { x: [0, 1], y: [0, 1] }, time: { end: 0.5 } };
  writeFileSync(
    join(folder, "case/a.json"),
    JSON.stringify({ $schema: "x", ...config, initial: { file: "data\\f.npy" } }),
  );
  json("run case/a.json --set velocity.u=u.csv --out out --json", folder);
  const { field } = await solve({ ...config, grid: { ...config.grid, nx: 10, ny: 8 }, initial, velocity: { u } });
  expect(await fieldIn(join(folder, "out/final.npy"))).toEqual(field);
  expect(JSON.parse(readFileSync(join(folder, "out/run.json"), "utf8")).config.velocity.u.file).toMatch(/.\/u.csv$/);
  expect(semilag("inspect u.csv", folder).stdout).toMatch(
    /semicolons, with decimal commas.*first is the lowest y.*nx = 10, ny = 8/s,
  );
  expect(semilag("run case/a.json --set velocity.u=1 --nx 8 --ny 10", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Cannot read case\/data\/f.npy for initial: .*transpose = true/),
  });
});

test("with no fit given, the rate is taken from the linear phase", () => {
  const history = (size) => Array.from({ length: 2000 }, (_, k) => ({ time: k / 40, fieldL2: size(k / 40) }));
  const plasma = { model: "vlasov-poisson" } as const;
  const saturating = history((t) => 1e-6 * Math.abs(Math.cos(t)) + 1 / (1 + 1e6 * Math.exp(-0.4 * t)));
  const rebounding = history((t) => Math.abs(Math.cos(1.4 * t)) * Math.exp(-0.3 * Math.min(t, 18 - t / 5)));
  expect(fitGrowth(saturating, plasma).rate).toBeCloseTo(0.4, 1);
  expect(fitGrowth(rebounding, plasma).rate).toBeCloseTo(-0.3, 1);
  expect(fitGrowth(rebounding, plasma).fit.window[1]).toBeLessThan(18);
});

describe("plot", () => {
  test("draws every snapshot, an animation and the histories", () => {
    const folder = scratchFolder();
    json("run vortex-patch --nx 16 --ny 16 --t-end 1 --save-every 0.5 --out . --json", folder);
    const { files } = json("plot . --json", folder);
    expect(files).toEqual([
      "field-000.png",
      "field-001.png",
      "field-002.png",
      "animation.gif",
      "growth.png",
      ...["mass", "l1", "l2", "energy"].map((name) => `drift-${name}.png`),
    ]);
    const gif = readFileSync(join(folder, "plots/animation.gif"));
    const { width, data, channels } = decode(readFileSync(join(folder, "plots/field-000.png")));
    expect([
      gif.toString("latin1", 0, 6),
      gif.readUInt16LE(6),
      gif.toString("latin1").split("\x21\xf9\x04").length - 1,
    ]).toEqual(["GIF89a", width, 3]);
    // The still fluid is the middle of the diverging map.
    expect([...data.subarray(channels * (80 * width + 150)).subarray(0, 3)]).toEqual([
      ...paletteOf("diverging").subarray(3 * 128, 3 * 129),
    ]);
    json("plot . --frames 1 --json", folder);
    expect(readdirSync(join(folder, "plots")).filter((name) => name.startsWith("field"))).toEqual(["field-000.png"]);
    json("run swirl --nx 8 --ny 8 --out . --overwrite --json", folder);
    expect(readdirSync(join(folder, "plots"))).toEqual([]);
  });
});

describe("configs to start from", () => {
  test("init writes one that runs, and never overwrites unasked", () => {
    const folder = scratchFolder();
    expect(json("init --json", folder)).toEqual({ file: "semilag.toml" });
    const text = readFileSync(join(folder, "semilag.toml"), "utf8");
    expect(JSON.parse(readFileSync(join(folder, decodeURI(/^#:schema (.*)/.exec(text)[1])), "utf8")).title).toBe(
      "semilag config",
    );
    writeFileSync(join(folder, "all.toml"), text.replace(/^# (\w+ = |\[)/gm, "$1"));
    const finalOf = (name) => json(`run ${name} --nx 16 --ny 16 --no-output --json`, folder).final;
    expect(finalOf("all.toml")).toEqual(finalOf("semilag.toml"));
    expect(semilag("init", folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("--overwrite") });
  });
});
