// The command among signals, terminals and other processes.

import { once } from "node:events";
import { existsSync, openSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { json, needProgram, scratchFolder } from "../../support/helpers.js";
import {
  commandOf,
  ENDLESS,
  expectCheckpoints,
  hasBegun,
  savedSteps,
  soon,
  start,
  underLimit,
} from "../../support/processes.js";

const SAVING = ["SIGUSR1", "SIGUSR2", "SIGHUP", "SIGUSR1"];
const SWEEP = `sweep ${ENDLESS} --vary cfl=0.3,0.4 --jobs 2 --out .`;
const COMMANDS = [
  ["a run", commandOf(`run ${ENDLESS} --out .`), ["."]],
  ["a sweep", commandOf(SWEEP), ["cfl=0.3", "cfl=0.4"]],
  ["a run under ulimit -v", underLimit(4, commandOf(`run ${ENDLESS} --out .`)), ["."]],
];

test.each(COMMANDS)(
  "%s checkpoints on SIGUSR1, SIGUSR2 and, under nohup, SIGHUP, and goes on",
  async (_, command, runs) => {
    const folder = scratchFolder();
    const folders = runs.map((run) => join(folder, run));
    const { child, ended } = start(["nohup", ...command], folder);
    await Promise.all(folders.map(hasBegun));
    await expectCheckpoints(child.pid, SAVING, folders);
    await expectCheckpoints(child.pid, ["SIGXCPU"], folders);
    const { status, stderr } = await ended;
    expect([status, stderr]).toEqual([152, expect.stringContaining("stopped by SIGXCPU")]);
    expect(stderr).not.toMatch(/debugger/i);
  },
);

test("a resumed run that is signalled all the way ends with the same bytes", async () => {
  const folder = scratchFolder();
  const line = "run swirl --nx 24 --ny 24 --save-every 1 --diagnostics-every 1 --json";
  json(`${line} --t-end 60 --out whole`, folder);
  json(`${line} --t-end 1 --out parts`, folder);
  const { child, output, ended } = start(commandOf("resume parts --t-end 60"), folder);
  await soon(() => output.stdout !== "");
  // Node lets go of its signals as it ends.
  const signalling = setInterval(() => existsSync(join(folder, "parts/final.npy")) || child.kill("SIGUSR1"), 20);
  const { status, stderr } = await ended.finally(() => clearInterval(signalling));
  expect([status, stderr]).toEqual([0, expect.stringContaining("as a signal asked")]);
  for (const file of ["result.nc", "diagnostics.csv", "final.npy"])
    expect(readFileSync(join(folder, "parts", file)).equals(readFileSync(join(folder, "whole", file)))).toBe(true);
});

/** Runs a command on a terminal, closes that when its own input ends, and prints the command's exit code. */
const TERMINAL = `
import os, pty, select, signal, sys
shielded = sys.argv[1] == "disowned"
master, terminal = pty.openpty()
pid = os.fork()
if pid == 0:
    os.setsid()
    if not shielded:
        os.close(os.open(os.ttyname(terminal), os.O_RDWR))
    for descriptor in range(3):
        os.dup2(terminal, descriptor)
    os.execvp(sys.argv[2], sys.argv[2:])
while 0 not in select.select([0, master], [], [])[0]:
    os.read(master, 65536)
os.close(master)
if not shielded:
    os.kill(pid, signal.SIGHUP)
print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))`;

async function closeTerminalOn(context, kind, command, folder, runs) {
  const { child, ended } = start([needProgram(context, ["python3"]), "-c", TERMINAL, kind, ...command], folder);
  await Promise.all(runs.map((run) => hasBegun(join(folder, run))));
  child.stdin.end();
  const { stdout, stderr } = await ended;
  expect(stderr).toBe("");
  return Number(stdout);
}

test.for(COMMANDS)("%s stops at a checkpoint when its terminal closes", async ([, command, runs], context) => {
  const folder = scratchFolder();
  expect(await closeTerminalOn(context, "controlling", command, folder, runs)).toBe(129);
  for (const run of runs) {
    expect(savedSteps(join(folder, run))).toBeGreaterThan(0);
    expect(readdirSync(join(folder, run)).filter((name) => name.startsWith(".lock"))).toEqual([]);
  }
});

test("a run that is not told of its terminal's end finishes", async (context) => {
  const folder = scratchFolder();
  const command = commandOf("run swirl --nx 24 --ny 24 --t-end 100 --out .");
  expect(await closeTerminalOn(context, "disowned", command, folder, ["."])).toBe(0);
  expect(existsSync(join(folder, "report.html"))).toBe(true);
});

test("a sweep finishes though nobody reads stdout or stderr", async () => {
  const folder = scratchFolder();
  const { child, ended } = start(
    commandOf("sweep translation --nx 8 --ny 8 --vary cfl=0.3,0.4,0.5 --jobs 1 --out ."),
    folder,
  );
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await ended).status).toBe(0);
  expect(readFileSync(join(folder, "summary.csv"), "utf8").match(/,done,/g)).toHaveLength(3);
});

test("a run whose log is on a full disk finishes, and then fails", async () => {
  const folder = scratchFolder();
  const stdio = ["ignore", openSync("/dev/full", "w"), "pipe"];
  expect(await start(commandOf("run translation --nx 8 --ny 8 --out ."), folder, stdio).ended).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: Could not write to stdout \(ENOSPC/),
  });
  expect(existsSync(join(folder, "report.html"))).toBe(true);
});

test("a command with no checkpoints outlives those signals too", async () => {
  const { child, output, ended } = start(commandOf("serve --port 0 --json"));
  await soon(() => output.stdout !== "");
  for (const signal of SAVING) child.kill(signal);
  expect((await fetch(JSON.parse(output.stdout).url)).status).toBe(200);
  child.kill("SIGTERM");
  expect(await ended).toMatchObject({ status: "SIGTERM", stderr: "" });
});

test("serve takes its own name in any letter case, and no other", async () => {
  const { output } = start(commandOf("serve --port 0 --json"));
  await soon(() => output.stdout !== "");
  const statusFor = async (host) =>
    (await once(request(JSON.parse(output.stdout).url, { headers: { host } }).end(), "response"))[0].resume()
      .statusCode;
  expect([await statusFor("LocalHost:80"), await statusFor("LOCALHOST.invalid")]).toEqual([200, 403]);
});

test("inspect and plot read a run that is still going", async () => {
  const folder = scratchFolder();
  start(commandOf("run translation --nx 8 --ny 8 --t-end 1e9 --save-every 0 --out ."), folder);
  await soon(
    () => existsSync(join(folder, "result.nc")) && readFileSync(join(folder, "result.nc")).readUInt32BE(4) > 0,
  );
  expect(json("inspect result.nc --variable f --time -1 --json", folder)).toMatchObject({ nx: 8, ny: 8 });
  expect(json("plot . --frames 2 --json", folder).files).toContain("field-001.png");
});

test("a job that is requeued on another machine waits for its old lock, and can be stopped meanwhile", async () => {
  const folder = scratchFolder();
  json("run translation --nx 8 --ny 8 --t-end 0.1 --out . --json", folder);
  const mark = join(folder, ".lock-12-34-node7-1");
  writeFileSync(mark, "");
  const stopped = start(commandOf("resume . --t-end 0.2"), folder);
  await soon(() => /Waiting up to \d+ s.*process 12 on node7/.test(stopped.output.stderr));
  stopped.child.kill("SIGTERM");
  expect([(await stopped.ended).status, existsSync(mark)]).toEqual([143, true]);
  utimesSync(mark, 0, Date.now() / 1000 - 50);
  expect([json("resume . --t-end 0.2 --json", folder).time, existsSync(mark)]).toEqual([0.2, false]);
});
