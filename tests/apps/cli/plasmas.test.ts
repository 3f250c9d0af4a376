import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readField } from "../../../src/io/index.js";
import { readTable } from "../../support/cli.js";
import { expectWithin, json, python, root, scratchFolder, semilag, solve } from "../../support/helpers.js";

const SHEATH = "sheath --nx 24 --save-every 0.5 --threads 1";
const bytesOf = (...path) => readFileSync(join(...path));

test("result.nc holds each species on its own axis, with the profiles that the library gives", async (context) => {
  const folder = scratchFolder();
  json("run sheath --nx 24 --t-end 1 --save-every 1 --out a --json", folder);
  const { sim } = await solve({ case: "sheath", grid: { nx: 24 }, time: { end: 1 } });
  const script = `import json, xarray
d = xarray.open_dataset("a/result.nc").isel(time=-1)
names = ["phi", "E", "electrons_density", "ions_velocityX", "ions_temperature", "ions_fluxRight", "momentum"]
print(json.dumps([d.ions.dims, float(d.ions.sum("ions_v")[3] * d.ions_v.diff("ions_v")[0])] + [d[n].values.tolist() for n in names]))`;
  const [dimensions, density, ...read] = JSON.parse(python(context, script, folder));
  expect(dimensions).toEqual(["ions_v", "x"]);
  expectWithin(density, sim.evaluate("density(ions)")[3], 1e-12);
  const profiles = ["phi", "Ex", "density(electrons)", "velocityX(ions)", "temperature(ions)"];
  expect(read).toEqual([
    ...profiles.map((name) => [...sim.evaluate(name)]),
    sim.diagnostics("ions").fluxRight,
    sim.diagnostics().momentum,
  ]);
});

test("a run that is resumed writes the bytes of one that was not, and its report and plots show every species", () => {
  const folder = scratchFolder();
  json(`run ${SHEATH} --t-end 1 --diagnostics-every 0 --out whole --json`, folder);
  json(`run ${SHEATH} --t-end 0.5 --diagnostics-every 0 --out parts --json`, folder);
  json("resume parts --t-end 1 --json", folder);
  for (const file of ["result.nc", "diagnostics.csv", "final-ions.npy"])
    expect(bytesOf(folder, "parts", file).equals(bytesOf(folder, "whole", file)), file).toBe(true);
  const report = String(bytesOf(folder, "parts/report.html"));
  for (const text of ["The species ions", ">phi<", ">ions_temperature<", "ions: flux out through the ends"])
    expect(report).toContain(text);
  expect(json("plot parts --frames 1 --field ions --json", folder).files).toContain("field-ions-000.png");
});

test("flags, --set and a sweep reach every part of a plasma", async () => {
  const folder = scratchFolder();
  const changes =
    "--nx 16 --t-end 1 --set axes.x.boundary=wall,open --set electric.potential=0,sin(t) --set collisions.operator=bgk";
  json(
    `sweep landau-weak ${changes} --vary collisions.frequency=1,2 --vary axes.vx.n=48 --jobs 1 --out s --json`,
    folder,
  );
  const { final } = await solve({
    case: "landau-weak",
    grid: { nx: 16, ny: 48, boundaryX: ["wall", "open"] },
    electric: { potential: [0, "sin(t)"] },
    collisions: { operator: "bgk", frequency: 2 },
    time: { end: 1 },
  });
  expectWithin(readTable(join(folder, "s/summary.csv")).at(-1).outflowRight, final.outflowRight, 1e-4);
  expect(semilag("inspect sheath").stdout).toMatch(/wall and open.*ions +1 +\d+ +\d+ nodes in/s);
});

test("species take their own grids from an earlier result, and a misfit names the species' setting", async () => {
  const folder = scratchFolder();
  json("run ion-sound --nx 8 --t-end 0.2 --out a --json", folder);
  const start = 'initial = { file = "a/result.nc", time = -1 }';
  writeFileSync(
    join(folder, "c.toml"),
    `model = "vlasov-poisson"\ntime = { end = 0 }\n[species.electrons]\ncharge = -1\n${start}\n[species.ions]\n${start}\n`,
  );
  json("run c.toml --out b --json", folder);
  const [before, after] = await Promise.all(["a", "b"].map((run) => readField(bytesOf(folder, run, "final-ions.npy"))));
  expect(after.values).toEqual(before.values);
  expect(semilag("run c.toml --set species.ions.axes.v.n=9 --no-output", folder).stderr).toMatch(
    /species.ions.axes.v.n = 128/,
  );
  expect(semilag("run ion-sound --set species.ions.axes.v.n=1e9 --no-output", folder).stderr).toMatch(
    /x 1000000000 .*an axis's n/,
  );
});

test("a solve that fails stops the run, and what was written is whole", () => {
  const folder = scratchFolder();
  const changes = "--set electric.boltzmann.temperature=1 --set source=-2*exp(-v^2/2)/sqrt(2*pi)";
  const { status, stderr } = semilag(`run landau-weak --nx 16 --ny 32 --save-every 0.1 ${changes} --out a`, folder);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/no potential was found/)]);
  expect(readTable(join(folder, "a/diagnostics.csv")).at(-1).time).toBeGreaterThan(0.39);
  expect(json("plot a --frames 5 --json", folder).files).toContain("field-004.png");
});

test.each([
  ["folder-v1-plasma", 1],
  ["folder-v4", 4],
])("%s is plotted, and goes on in its own format", (name, format) => {
  const folder = scratchFolder();
  cpSync(join(root, "tests/fixtures", name), folder, { recursive: true });
  const before = readTable(join(folder, "diagnostics.csv"));
  expect(json("plot . --frames 1 --json", folder).files).toContain("growth.png");
  const { final } = json("resume . --t-end 1 --json", folder);
  const after = readTable(join(folder, "diagnostics.csv"));
  expect(after.slice(0, before.length)).toEqual(before);
  expect(after.at(-1)).toMatchObject({ time: 1, energy: final.energy });
  expect(JSON.parse(String(bytesOf(folder, "run.json"))).format).toBe(format);
});

test("a study in space shrinks a driven plasma's step with its cells", () => {
  const { rows } = json("converge driven-wave --t-end 2 --nx 32 --ny 128 --levels 3 --json");
  expect(rows[2].steps).toBeGreaterThan(3.5 * rows[0].steps);
});
