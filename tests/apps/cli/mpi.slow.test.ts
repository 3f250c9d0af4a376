import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, json, python, root, scratchFolder } from "../../support/helpers.js";
import { MPI_KINDS, onRanks } from "../../support/mpi.js";

const RUN = "run kelvin-helmholtz --nx 30 --ny 38 --save-every 0.5 --diagnostics-every 0 --json";
const resultsIn = (folder) =>
  ["final.npy", "diagnostics.csv", "result.nc", "final.png"].map((name) => readFileSync(join(folder, name), "base64"));
const soon = (condition) => expect.poll(condition, { timeout: 60_000, interval: 5 }).toBe(true);

/** Makes a rank note its process number, and then do something more. */
const preloaded = (code = "") => [
  "--import",
  `data:text/javascript,${encodeURIComponent(`import fs from "node:fs"; const rank = process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK; fs.writeFileSync("pid-" + rank, String(process.pid)); ${code}`)}`,
  CLI,
];

describe.each(MPI_KINDS)("%s", (kind) => {
  test("1, 2 and 3 ranks write the bytes of no MPI, and resume each other's checkpoints", async (context) => {
    const folder = scratchFolder();
    const whole = json(`${RUN} --t-end 2 --out whole`, folder);
    const succeed = async (ranks, line) => {
      const { status, stdout, stderr } = await onRanks(context, kind, ranks, `${line} --mpi`, folder);
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    };
    await succeed(3, `${RUN} --t-end 0.5 --out parts`);
    await succeed(2, "resume parts --t-end 1 --threads 2 --json");
    json("resume parts --t-end 1.5 --json", folder);
    await succeed(1, "resume parts --t-end 1.5 --json");
    expect(await succeed(3, "resume parts --t-end 2 --threads 1 --json")).toEqual({
      ...whole,
      seconds: expect.any(Number),
    });
    expect(resultsIn(join(folder, "parts"))).toEqual(resultsIn(join(folder, "whole")));
    expect(readdirSync(join(folder, "parts"))).toEqual(readdirSync(join(folder, "whole")));
  });

  test.for([
    ["is killed", "SIGKILL", 1],
    ["that leads is killed", "SIGKILL", 0],
    ["is asked to end", "SIGTERM", 1],
    ["fails", undefined, 1],
  ])("when a rank %s the job ends, and its checkpoint resumes", async ([, signal, rank], context) => {
    const folder = scratchFolder();
    const line = "run swirl --nx 40 --ny 40 --t-end 30 --save-every 1 --json";
    const failing =
      'if (rank === "1") setInterval(() => { if (fs.existsSync("fail")) Float64Array.of = () => { throw new Error("a fault of its own"); }; }, 1).unref();';
    const ending = onRanks(
      context,
      kind,
      2,
      [...preloaded(signal ? "" : failing), ...`${line} --checkpoint-every 0 --out cut --mpi`.split(" ")],
      folder,
    );
    await soon(() => existsSync(join(folder, "cut/result.nc")));
    if (signal) process.kill(Number(readFileSync(join(folder, `pid-${rank}`), "utf8")), signal);
    else writeFileSync(join(folder, "fail"), "");
    const { status, stderr } = await ending;
    expect(status).not.toBe(0);
    expect(stderr).toMatch(
      {
        SIGKILL: /^/,
        SIGTERM: /resume cut --mpi.*stopped by SIGTERM/s,
        undefined: /Rank 1 failed: a fault of its own/,
      }[signal],
    );
    expect(json("inspect cut --json", folder).time).toBeLessThan(30);
    json(`${line} --out whole`, folder);
    json("resume cut --checkpoint-every 60 --json", folder);
    expect(resultsIn(join(folder, "cut"))).toEqual(resultsIn(join(folder, "whole")));
  });

  test.for([
    ["run swirl --ny 20", 2, /too few rows for 3 ranks: the stencil needs 8 to a rank. Use at most 2 ranks/],
    ["run advection-1d", 2, /Use one rank/],
    [
      "run translation --nx 8 --ny 400 --method advective --cfl 400 --t-end 9 --no-output",
      2,
      /A step reaches \d+ rows.*fewer ranks/,
    ],
    ["run swirl --nx 40000 --ny 40000 --no-output", 2, /Each rank's share/],
    ["run swirl --out taken", 2, /already holds/],
    ["run translation --set initial=y<3 --cfl 4 --t-end 50 --nx 10 --ny 44", 1, /blew up/],
  ])("`%s` ends every rank, and says why once", async ([line, code, message], context) => {
    const folder = scratchFolder();
    cpSync(join(root, "tests/fixtures/folder-v1"), join(folder, "taken"), { recursive: true });
    const { status, stderr } = await onRanks(context, kind, 3, `${line} --mpi`, folder);
    expect([status, stderr.match(/^error: .*/gm)]).toEqual([code, [expect.stringMatching(message)]]);
  });

  test.for([0, 1])("a signal to rank %i stops every run of a sweep", async (rank, context) => {
    const folder = scratchFolder();
    const line = "sweep swirl --nx 40 --ny 40 --t-end 1e6 --vary cfl=0.3,0.4,0.5 --out . --overwrite --mpi --json";
    const ending = onRanks(context, kind, 2, [...preloaded(), ...line.split(" ")], folder);
    await soon(() => ["cfl=0.3", "cfl=0.4"].every((run) => existsSync(join(folder, run, "result.nc"))));
    process.kill(Number(readFileSync(join(folder, `pid-${rank}`), "utf8")), "SIGTERM");
    const { status, stdout, stderr } = await ending;
    expect([status, JSON.parse(stdout).stopped]).toEqual([143, 3]);
    expect(stderr).toMatch(/without --overwrite.*stopped by SIGTERM/s);
  });

  test.for([
    ["run c.toml", /different versions of c.toml/],
    ["sweep c.toml --vary cfl=0.5", /different versions of c.toml/],
    ["resume run", /different versions of run.checkpoint/],
    ["run only.toml", /Cannot read only.toml.*on rank 1/],
  ])("`%s` is refused where the ranks' files differ", async ([line, message], context) => {
    const folder = scratchFolder();
    for (const rank of [0, 1]) {
      mkdirSync(join(folder, `${rank}`));
      const config = `case = "rotation"\n[grid]\nnx = 8\nny = 16\n[time]\nend = ${rank + 1}`;
      for (const name of rank === 0 ? ["c.toml", "only.toml"] : ["c.toml"])
        writeFileSync(join(folder, `${rank}`, name), config);
      if (line.startsWith("resume")) json("run c.toml --out run --json", join(folder, `${rank}`));
    }
    const { status, stderr } = await onRanks(
      context,
      kind,
      2,
      [...preloaded("process.chdir(rank);"), ...`${line} --mpi`.split(" ")],
      folder,
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test("without --mpi the processes are warned, and keep out of each other's folders", async (context) => {
    const folder = scratchFolder();
    const line = "run translation --nx 16 --ny 16 --json";
    const apart = await onRanks(context, kind, 2, line, folder);
    expect([apart.status, apart.stderr.match(/add --mpi/g), readdirSync(join(folder, "runs"))]).toEqual([
      0,
      ["add --mpi"],
      ["translation", "translation-2"],
    ]);
    const clashing = await onRanks(context, kind, 2, `${line} --out same --overwrite`, folder);
    expect([clashing.status === 0, clashing.stderr]).toEqual([
      false,
      expect.stringMatching(/being written by|written since/),
    ]);
  });
});

test("each rank reads its own rows of a file, in any orientation, and a fault in any is reported", async (context) => {
  const folder = scratchFolder();
  const script = `
import numpy as np, xarray as xr
x, y = (np.arange(14) + 0.5) / 14, (np.arange(29) + 0.5) / 29
f = np.sin(2 * np.pi * x) * np.cos(2 * np.pi * y[:, None]) + y[:, None] ** 2
field = xr.DataArray(f, dict(y=y, x=x), ("y", "x"), name="f")
field[::-1].T.to_netcdf("f.nc", format="NETCDF4")
(field / 9)[:, ::-1].to_netcdf("psi.nc", format="NETCDF3_CLASSIC")
np.save("u.npy", np.asfortranarray(f[::-1]))
np.savetxt("v.txt", f)
np.save("bad.npy", np.where(y[:, None] > 0.9, np.nan, f))`;
  python(context, script, folder);
  for (const [k, velocity] of [
    { streamFunction: { file: "psi.nc" } },
    { u: { file: "u.npy", flipY: true }, v: { file: "v.txt" } },
  ].entries()) {
    writeFileSync(
      join(folder, "a.json"),
      JSON.stringify({
        model: "transport",
        initial: { file: "f.nc" },
        velocity,
        exact: { period: 0.1 },
        time: { end: 0.1 },
      }),
    );
    json(`run a.json --save-every 0.05 --out whole${k} --diagnostics-every 0 --json`, folder);
    expect(
      (
        await onRanks(
          context,
          "Open MPI",
          3,
          `run a.json --t-end 0.05 --save-every 0.05 --diagnostics-every 0 --out parts${k} --mpi`,
          folder,
        )
      ).status,
    ).toBe(0);
    expect((await onRanks(context, "Open MPI", 2, `resume parts${k} --t-end 0.1 --mpi`, folder)).status).toBe(0);
    expect(resultsIn(join(folder, `parts${k}`))).toEqual(resultsIn(join(folder, `whole${k}`)));
  }
  expect(await onRanks(context, "Open MPI", 3, "run swirl --set initial=bad.npy --mpi", folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("[26, 0] is NaN"),
  });
});

test("a long fixed step has as much room as a rank has rows", async (context) => {
  const line = "run translation --nx 8 --ny 400 --method advective --dt 2.4 --t-end 4.8 --no-output --json";
  const { stdout, stderr } = await onRanks(context, "Open MPI", 2, `${line} --mpi`);
  expect(JSON.parse(stdout || "{}").final, stderr).toEqual(json(line).final);
});

test("a disk that fills under the first rank leaves no rank waiting", async (context) => {
  const folder = scratchFolder();
  const filling = `const write = fs.writeSync; let room = 150000;
    fs.writeSync = (file, ...rest) => { if (file > 2 && (room -= rest[2]) < 0) throw new Error("ENOSPC"); return write(file, ...rest); };
    (await import("node:module")).syncBuiltinESMExports();`;
  const { status, stderr } = await onRanks(
    context,
    "Open MPI",
    3,
    [...preloaded(filling), ...`${RUN} --out full --mpi`.split(" ")],
    folder,
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("ENOSPC")]);
});

test("with no MPI library, or no koffi, --mpi says what to install and the rest works", () => {
  const folder = scratchFolder();
  const run = (cli, flags, env = {}) =>
    spawnSync(process.execPath, [cli, "run", "translation", "--no-output", ...flags], {
      encoding: "utf8",
      env: { ...process.env, ...env },
    });
  expect(run(CLI, ["--mpi"], { SEMILAG_MPI_LIBRARY: join(folder, "none.so") })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/SEMILAG_MPI_LIBRARY, .*none.so.*apt install openmpi-bin/),
  });
  cpSync(join(root, "dist"), join(folder, "dist"), { recursive: true });
  cpSync(join(root, "package.json"), join(folder, "package.json"));
  cpSync(join(root, "node_modules/commander"), join(folder, "node_modules/commander"), { recursive: true });
  const bare = join(folder, "dist/cli.js");
  expect([run(bare, []).status, run(bare, ["--mpi"]).stderr]).toEqual([
    0,
    expect.stringContaining("npm install koffi"),
  ]);
});
