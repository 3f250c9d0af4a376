import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readField } from "../../../src/io/index.js";
import { readTable } from "../../support/cli.js";
import { expectWithin, json, python, root, scratchFolder, semilag, solve } from "../../support/helpers.js";

const CONVECTION = `model = "euler"
initial = { spectrum = "exp(-K^2/20)", rms = 1e-3, seed = 2 }
viscosity = "Pr"
source = "Ra*Pr*dx(T)"
parameters = { Ra = 1000, Pr = 1 }
grid = { nx = 18, ny = 11, x = [0, "2*sqrt(2)"], y = [0, 1], boundaryY = "wall" }
scheme = { method = "auto" }
time = { end = 2 }
fit = { of = "heat_flux", window = [1, 2] }

[fields.T]
initial = "1 - y"
diffusion = 1
edges = { bottom = { flux = 1 }, top = 0 }

[diagnostics]
heat_flux = "v*T"
`;

function folderWith(text) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "c.toml"), text);
  return folder;
}

test("a run writes the budget and the user's diagnostics, and fits one", (context) => {
  const folder = folderWith(CONVECTION);
  const { stdout, stderr } = semilag("run c.toml --out whole --save-every 1", folder);
  expect([stdout, stderr]).toEqual([expect.stringMatching(/T_supplied.*Growth rate: .*\(heat_flux from/s), ""]);
  const rows = readTable(join(folder, "whole/diagnostics.csv"));
  for (const row of rows) expect(row.T_mass - row.T_supplied).toBeCloseTo(Math.SQRT2, 12);
  expect(JSON.parse(readFileSync(join(folder, "whole/run.json"), "utf8")).format).toBe(3);
  expect(readFileSync(join(folder, "whole/report.html"), "utf8")).toMatch(
    /Your diagnostics.*heat_flux.*mass \+ outflow - supplied/s,
  );
  expect(json("plot whole --frames 1 --json", folder).files).toContain("growth.png");

  const stored = python(
    context,
    "import xarray; d = xarray.open_dataset('whole/result.nc'); print(d.heat_flux.long_name, float(d.heat_flux[-1]))",
    folder,
  );
  expect(stored.trim().split(" ").at(-1)).toBe(String(rows.at(-1).heat_flux));
  expect(stored).toContain("integral of v*T");
});

test("--set and sweeps take a term by its bare name, unless a parameter has it", async () => {
  const grid = "--nx 16 --ny 16 --t-end 1 --no-output --json";
  const l2 = (line, folder?) => json(`run ${line} ${grid}`, folder).final.l2 / Math.PI;
  expectWithin(l2("taylor-green --set viscosity=0.5"), Math.exp(-1), 1e-4);
  expectWithin(l2("taylor-green --set diffusion=0 --set source=-2*f"), Math.exp(-2), 1e-4);
  expectWithin(
    l2("taylor-green --set nu=0 --set hyperdiffusion.power=2 --set hyperdiffusion.coefficient=0.25"),
    Math.exp(-1),
    1e-4,
  );
  const folder = folderWith('case = "euler-steady"\ninitial = "source*sin(x)*sin(y)"\n');
  expectWithin(l2("c.toml --set source=3", folder), 3, 0.02);

  json(
    "sweep taylor-green --nx 16 --ny 16 --t-end 4 --vary viscosity=0.1,0.3 --set diagnostics={rate=1} --jobs 1 --out s --json",
    folder,
  );
  const rates = readTable(join(folder, "s/summary.csv")).map(({ rate }) => rate);
  expect(readTable(join(folder, "s/summary.csv"))[0]["diagnostics.rate"]).toBeCloseTo(4 * Math.PI ** 2, 10);
  expect(rates).toEqual([expect.closeTo(-0.2, 4), expect.closeTo(-0.6, 4)]);

  const line = `plume --set grid.boundaryY=wall,open --set edges.left=y^2 ${grid}`;
  const { final } = await solve({
    case: "plume",
    grid: { nx: 16, ny: 16, boundaryY: ["wall", "open"] },
    edges: { left: "y^2" },
    time: { end: 1 },
  });
  expect(json(`run ${line}`).final).toEqual(final);
});

test("a source that runs away stops the run, and keeps what was written", async () => {
  const folder = scratchFolder();
  const { status, stderr } = semilag(
    "run translation --nx 8 --ny 8 --set initial=1 --set source=f^2 --save-every 0.25 --out .",
    folder,
  );
  expect([status, stderr]).toEqual([1, expect.stringMatching(/results so far.*field f ran away at t = (1\b|0\.99)/s)]);
  const saved = await readField(readFileSync(join(folder, "result.nc")), { variable: "f", time: 3 });
  expectWithin(saved.values[0], 4, 1e-3);
  expect(readTable(join(folder, "diagnostics.csv")).at(-1).time).toBeGreaterThan(0.99);
});

test("a folder of format 3 is plotted and goes on", () => {
  const folder = scratchFolder();
  cpSync(join(root, "tests/fixtures/folder-v3"), folder, { recursive: true });
  const before = readTable(join(folder, "diagnostics.csv"));
  expect(json("plot . --frames 1 --json", folder).files).toContain("drift-T-mass.png");
  const { final } = json("resume . --t-end 1 --json", folder);
  const after = readTable(join(folder, "diagnostics.csv"));
  expect(after.slice(0, before.length)).toEqual(before);
  expect(after.at(-1)).toMatchObject({ time: 1, heat_flux: final.heat_flux });
  expect(final.heat_flux).toBeGreaterThan(before.at(-1).heat_flux);
});

test("what no longer holds is dropped, and what cannot be measured is refused", () => {
  const folder = folderWith('case = "plume"\nsource = "a"\nexact = 0\nfields = { a = { initial = 0 } }\n');
  const small = "--nx 12 --ny 8 --t-end 1.5";
  expect(json(`run c.toml ${small} --no-output --json`, folder).final.errorMax).toBe(0);
  expect(
    json(`run c.toml ${small} --set fields.a.background=1 --no-output --json`, folder).final.errorMax,
  ).toBeUndefined();
  expect(semilag(`run rayleigh-benard ${small} --set fit.of=heatFlux --no-output`).stdout).toMatch(
    /measured [\d.]+ \(heatFlux/,
  );
  expect(semilag(`converge rayleigh-benard ${small} --refine time`).stderr).toMatch(/time.dt is missing/);
  expect(json("run translation --nx 8 --ny 8 --t-end diffusion/10 --set diffusion=2 --no-output --json").time).toBe(
    0.2,
  );
});
