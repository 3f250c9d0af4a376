import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { json, python, root, scratchFolder } from "../../support/helpers.js";
import { commandOf, ENDLESS, hasBegun, soon, start, underLimit } from "../../support/processes.js";

const NETCDF4 = `import numpy as np, xarray as xr
xr.DataArray(np.eye(32), dims=("y", "x"), name="f").to_netcdf("f.nc", format="NETCDF4")`;
const limited = (gibibytes, line, folder?) => start(underLimit(gibibytes, commandOf(line)), folder).ended;

test.for([2, 4, 16])("every kind of command works under a ulimit -v of %i GiB", async (gibibytes, context) => {
  const folder = scratchFolder();
  python(context, NETCDF4, folder);
  const problem = "translation --set initial=f.nc --t-end 0.1";
  json(`run ${problem} --out free --json`, folder);
  for (const line of [
    "inspect f.nc",
    `run ${problem} --threads 2 --out limited`,
    "resume limited",
    "plot limited --frames 2",
    `sweep ${problem} --vary cfl=0.3,0.4,0.5`,
    "converge translation --values 10,20",
  ]) {
    const { status, stderr } = await limited(gibibytes, line, folder);
    expect(status, `${line}: ${stderr}`).toBe(0);
  }
  for (const file of ["result.nc", "final.png"])
    expect(readFileSync(join(folder, "limited", file)).equals(readFileSync(join(folder, "free", file)))).toBe(true);
});

test.each([
  ["run swirl --nx 7000 --ny 7000 --t-end 1e-6 --no-output", 2, /7000 x 7000.*under ulimit -v/],
  [
    "run swirl --nx 256 --ny 256 --t-end 0.01 --threads 64 --no-output",
    1,
    /^error: .*(ulimit -v allows only 2 GiB|set threads to 1)/m,
  ],
  ["run swirl --nx 0", 2, /grid.nx is 0/],
])("under the limit, `%s` says why it fails", async (line, status, message) => {
  expect(await limited(2, line)).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

test("kill -9 ends the run, and not just the process that stands in for it", async () => {
  const folder = scratchFolder();
  const { child } = start(underLimit(4, commandOf(`run ${ENDLESS} --out .`)), folder);
  await hasBegun(folder);
  const [, pid] = readdirSync(folder)
    .find((name) => name.startsWith(".lock"))
    .split("-");
  child.kill("SIGKILL");
  await soon(() =>
    /^Z?$/.test(spawnSync("cut", ["-d ", "-f3", `/proc/${pid}/stat`], { encoding: "utf8" }).stdout.trim()),
  );
});

test.each([
  ["semilag", 'createSimulation({ case: "swirl", grid: { nx: 32, ny: 32 } })'],
  ["semilag/kernels", "createKernels({ nx: 8 })"],
  ["semilag/io", "readField(Uint8Array.of(137, 72, 68, 70))"],
])("%s names the limit and the flag", async (entry, call) => {
  const script = `await (await import("${entry}")).${call}.catch(({ code, message }) => console.log(code, message))`;
  const { stdout } = await start(underLimit(4, [process.execPath, "--input-type=module", "-e", script]), root).ended;
  expect(stdout).toMatch(/^UNSUPPORTED ulimit -v.*--disable-wasm-trap-handler/);
});
