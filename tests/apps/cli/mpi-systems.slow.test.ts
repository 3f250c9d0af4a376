// Launchers, bindings and libraries, as clusters have them.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { allowedCores } from "../../../src/apps/cli/mpi/core-share.js";
import { encodeNpy } from "../../../src/io/index.js";
import { CLI, json, needProgram, root, scratchFolder } from "../../support/helpers.js";
import { MPI_KINDS, onRanks } from "../../support/mpi.js";
import { commandOf, ENDLESS, expectCheckpoints, hasBegun, underLimit } from "../../support/processes.js";

const SMALL = "run kelvin-helmholtz --nx 16 --ny 32 --t-end 0.5 --no-output --json";
const RANK = "(process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK)";
const preload = (code) => ["--import", `data:text/javascript,${encodeURIComponent(code)}`];
const NOTING_PID = preload(`(await import("node:fs")).writeFileSync("pid-" + ${RANK}, String(process.pid))`);
const pidOf = (folder, rank) => Number(readFileSync(join(folder, `pid-${rank}`), "utf8"));
const parentOf = (pid) => Number(/PPid:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]);

function boundToOneCore(context) {
  const line = `${needProgram(context, ["taskset"])} -acp ${allowedCores()[0]} `;
  return preload(`(await import("node:child_process")).execSync("${line}" + process.pid)`);
}

describe.each(MPI_KINDS)("%s", (kind) => {
  /** MPICH has a proxy between its launcher and the ranks. */
  const launcherOf = (pid) => (kind === "MPICH" ? parentOf(parentOf(pid)) : parentOf(pid));

  test("a signal to any rank, or to mpirun, makes a checkpoint, and the job goes on", async (context) => {
    const folder = scratchFolder();
    const ending = onRanks(
      context,
      kind,
      2,
      [...NOTING_PID, CLI, ...`run ${ENDLESS} --out . --mpi`.split(" ")],
      folder,
    );
    await hasBegun(folder);
    for (const rank of [0, 1]) await expectCheckpoints(pidOf(folder, rank), ["SIGUSR1", "SIGUSR2", "SIGHUP"], [folder]);
    await expectCheckpoints(launcherOf(pidOf(folder, 0)), ["SIGUSR1"], [folder]);
    process.kill(pidOf(folder, 1), "SIGTERM");
    const { stderr } = await ending;
    expect(stderr).toMatch(/stopped by SIGTERM/);
    expect(stderr).not.toMatch(/debugger/i);
  });

  test("SIGUSR1 to mpirun checkpoints every run of a sweep", async (context) => {
    const folder = scratchFolder();
    const line = `sweep ${ENDLESS} --vary cfl=0.3,0.4 --out . --mpi`;
    const ending = onRanks(context, kind, 2, [...NOTING_PID, CLI, ...line.split(" ")], folder);
    const runs = ["cfl=0.3", "cfl=0.4"].map((run) => join(folder, run));
    await Promise.all(runs.map(hasBegun));
    await expectCheckpoints(launcherOf(pidOf(folder, 0)), ["SIGUSR1"], runs);
    process.kill(pidOf(folder, 0), "SIGTERM");
    expect((await ending).stderr).toMatch(/stopped by SIGTERM/);
  });

  test("through npx a job works, or else says what to start instead", async (context) => {
    const npx = realpathSync(needProgram(context, ["npx"]));
    const args = [npx, "--offline", "-c", `node "${CLI}" ${SMALL} --mpi`];
    const { status, stdout, stderr } = await onRanks(context, kind, 2, args, scratchFolder());
    if (kind === "MPICH") expect([status, stderr]).toEqual([1, expect.stringMatching(/npx.*start .*cli\.js'? itself/)]);
    else expect(JSON.parse(stdout).final).toEqual(json(SMALL).final);
  });

  test("ranks work under ulimit -v", async (context) => {
    // This stands for the launcher's own start of the shell, so it passes the launcher's socket on.
    const [program, ...args] = underLimit(8, commandOf(`${SMALL} --mpi`));
    const script = `const stdio = Array.from({ length: 64 }, (_, k) => (k < 3 || k === Number(process.env.PMI_FD) ? k : "ignore"));
      process.exitCode = require("node:child_process").spawnSync("${program}", ${JSON.stringify(args)}, { stdio }).status`;
    const { stdout, stderr } = await onRanks(context, kind, 2, ["-e", script]);
    expect(JSON.parse(stdout || "{}").final, stderr).toEqual(json(SMALL).final);
  });

  test("ranks that are bound to one core take turns on it", async (context) => {
    const outfile = join(root, "build/ranks-share.js");
    const contents = `import { Mpi } from "./src/apps/cli/mpi/mpi.js"; const mpi = await Mpi.join();
      if (mpi.rank === 0) console.log(JSON.stringify([mpi.cores, mpi.isCrowded])); mpi.leave();`;
    buildSync({
      stdin: { contents, resolveDir: root },
      outfile,
      bundle: true,
      format: "esm",
      platform: "node",
      external: ["koffi"],
    });
    const { stdout, stderr } = await onRanks(context, kind, 2, [...boundToOneCore(context), outfile]);
    expect(JSON.parse(stdout || "0"), stderr).toEqual([1, true]);
  });
});

test("more threads than a rank is bound to cores are warned of", async (context) => {
  const twoCores = preload(`const os = (await import("node:os")).default; os.cpus = () => [{}, {}];
    (await import("node:module")).syncBuiltinESMExports()`);
  const args = [...boundToOneCore(context), ...twoCores, CLI, ...`${SMALL} --threads 2 --mpi`.split(" ")];
  const { status, stderr } = await onRanks(context, "Open MPI", 2, args);
  expect([status, stderr.match(/--bind-to none/g)]).toEqual([0, ["--bind-to none"]]);
});

test.for([
  ["run translation --set initial=f.npy --t-end 0.1 --no-output", "f.npy"],
  ["sweep translation --vary initial.file=g.npy,f.npy --t-end 0.1 --out ../sweep", "f.npy"],
  ["resume run --no-output", "run/checkpoint.semilag"],
])("`%s` takes copies of %s, unless one byte differs", async ([line, name], context) => {
  const folder = scratchFolder();
  const [first, second] = ["0", "1"].map((rank) => join(folder, rank));
  mkdirSync(first);
  for (const file of ["f.npy", "g.npy"])
    writeFileSync(join(first, file), encodeNpy(new Float64Array(512).fill(1), 16, 32));
  json("run translation --set initial=f.npy --t-end 0.1 --out run --json", first);
  cpSync(first, second, { recursive: true });
  const args = [...preload(`process.chdir(${RANK})`), CLI, ...`${line} --mpi`.split(" ")];
  const alike = await onRanks(context, "Open MPI", 2, args, folder);
  expect(alike.status, alike.stderr).toBe(0);
  const bytes = readFileSync(join(second, name));
  bytes[bytes.length - 16] ^= 1;
  writeFileSync(join(second, name), bytes);
  expect(await onRanks(context, "Open MPI", 2, args, folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(`Ranks 0 and 1 have different versions of .*${name}`),
  });
});

const CALLS = "Finalize Abort Comm_rank Comm_size Isend Irecv Waitall Testall Iprobe Get_count Allgatherv Iallgatherv";

test.for([
  ["of another kind", "HPE MPT 2.25", /unknown kind, "HPE MPT 2.25".*SEMILAG_MPI_LIBRARY/],
  ["from before MPI 3", undefined, /does not answer MPI_Get_library_version/],
  ["without threads", "MPICH Version: 4.0", /grants only MPI_THREAD_SINGLE/],
  ["that lacks the handles of its kind", "Open MPI v4.1", /cannot use .*ompi_mpi_comm_world/],
])("a library %s is refused", ([, version, message], context) => {
  const library = join(scratchFolder(), "libmpi.so");
  const input = [
    "#include <string.h>",
    version && `int MPI_Get_library_version(char *text, int *n) { *n = strlen(strcpy(text, "${version}")); return 0; }`,
    "int MPI_Init_thread(void *argc, void *argv, int wanted, int *granted) { return *granted = 0; }",
    ...CALLS.split(" ").map((name) => `int MPI_${name}() { return 0; }`),
  ].join("\n");
  execFileSync(needProgram(context, ["cc", "gcc"]), ["-shared", "-fPIC", "-x", "c", "-", "-o", library], { input });
  const env = { ...process.env, SEMILAG_MPI_LIBRARY: library };
  expect(spawnSync(process.execPath, [CLI, ...SMALL.split(" "), "--mpi"], { env, encoding: "utf8" })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});
